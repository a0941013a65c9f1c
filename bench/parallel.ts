/** The gain from two threads and from two ranks beside Dedalus's, and a check of the cost model. */
import { spawnSync } from "node:child_process";
import { LAUNCHERS } from "../test/parallel/launch.js";
import { CASES } from "../test/reference/cases.js";
import { nLogN, stepCost } from "./cost-model.js";
import type { Machine } from "./cost-model.js";
import { check, duration, figuresOf, inFreshProcess, pathOf, peer, PYTHON } from "./measure.js";
import { megabytes, printTable } from "./table.js";

interface Figures {
  readonly step: number;
  /** The integral of b² at the end. */
  readonly square: number;
}

const [LAUNCHER, ...FLAGS] = LAUNCHERS["Open MPI"];

const onTwoRanks = <T>(...command: string[]): T => figuresOf(LAUNCHER, [...FLAGS, "-n", "2", ...command]);

const oursOnTwoRanks = <T>(...args: string[]): T =>
  onTwoRanks(process.execPath, ...process.execArgv, pathOf("run-parallel.ts"), ...args);

const gain = (one?: Figures, two?: Figures): string =>
  one && two ? `${duration(two.step)} (${(one.step / two.step).toFixed(2)}×)` : "";

/** A network that this machine lacks: 2 µs a message, and 12.5 GB/s shared by the 32 ranks of a node. */
const NETWORK = { latency: 2e-6, transfer: 32 / 12.5e9 };
const LARGE = [512, 512, 512];
const MESHES = [
  [64, 1],
  [128, 1],
  [256, 1],
  [32, 16],
];

function checkModel(
  machine: Machine,
  runs: readonly { name: string; serial: Figures; ranks?: Figures }[],
): void {
  const { work, copy, latency, transfer } = machine;
  console.log(
    `Measured: c = ${(1e9 * work).toFixed(1)} ns, μ = ${(1e9 * copy).toFixed(2)} ns, ` +
      `α = ${duration(latency)}, β = ${(1e9 * transfer).toFixed(2)} ns.\n`,
  );
  const row = (
    what: string,
    own: Machine,
    modes: readonly number[],
    mesh: readonly number[],
    measured = NaN,
  ): string[] => {
    const { computation, transposes } = stepCost(own, modes, mesh);
    return [what, duration(computation + transposes), duration(measured)];
  };
  const [side, mesh] = [LARGE[0], MESHES[MESHES.length - 1]];
  const share = inFreshProcess<Figures & { bytes: number }>(
    "run-parallel.ts",
    "share",
    ...[side, ...mesh].map(String),
  );
  printTable(
    ["a step", "model", "measured"],
    [
      ...runs.map(({ name, serial, ranks }) => {
        const { modes } = CASES[name];
        return row(
          `${name} on two ranks`,
          { ...machine, work: serial.step / nLogN(modes) },
          modes,
          [2],
          ranks?.step,
        );
      }),
      row(
        `one rank's part of ${side}³ on ${mesh.join(" × ")}, unconnected (${megabytes(share.bytes)})`,
        { ...machine, latency: 0, transfer: 0 },
        LARGE,
        mesh,
        share.step,
      ),
    ],
  );
  printTable(
    [`ranks, predicted for ${side}³`, "mesh", "computation", "transposes", "a step"],
    MESHES.map((parts) => {
      const { computation, transposes } = stepCost({ ...machine, ...NETWORK }, LARGE, parts);
      return [
        `${parts[0] * parts[1]}`,
        parts.join(" × "),
        ...[computation, transposes, computation + transposes].map(duration),
      ];
    }),
  );
}

export function parallel(): void {
  const hasMpi = spawnSync(LAUNCHER, ["--version"]).status === 0;
  if (!hasMpi) console.log(`${LAUNCHER} is not installed, so only threads are measured.`);
  const runs = ["rb2d", "rb3d"].map((name) => {
    const [serial, threads] = ["serial", "threads"].map((how) =>
      inFreshProcess<Figures>("run-parallel.ts", how, name),
    );
    const ranks = hasMpi ? oursOnTwoRanks<Figures>("mpi", name) : undefined;
    const args = [pathOf("../test/reference/simulations.json"), name];
    const one = hasMpi ? peer<Figures>("dedalus", "dedalus_ranks.py", ...args) : undefined;
    const two = one && onTwoRanks<Figures>(PYTHON, pathOf("peers/dedalus_ranks.py"), ...args);
    const compare = (what: string, figures: Figures | undefined, tolerance: number): void =>
      figures && check(`${name} ${what}`, Math.abs(figures.square / serial.square - 1), tolerance);
    compare("on two threads", threads, 1e-12);
    compare("on two ranks", ranks, 1e-12);
    compare("in Dedalus on two ranks", two, CASES[name].tolerance);
    return { name, serial, threads, ranks, one, two };
  });
  printTable(
    ["a step", "serial", "two threads", "two ranks", "Dedalus", "Dedalus, two ranks"],
    runs.map(({ name, serial, threads, ranks, one, two }) => [
      name,
      duration(serial.step),
      gain(serial, threads),
      gain(serial, ranks),
      one ? duration(one.step) : "",
      gain(one, two),
    ]),
  );
  const work = runs[1].serial.step / nLogN(CASES.rb3d.modes);
  if (hasMpi) checkModel({ ...oursOnTwoRanks<Omit<Machine, "work">>("link"), work }, runs);
}
