/** Shallow water on the sphere and convection in a shell, beside Dedalus. */
import { Problem, Simulation } from "funspace";
import { RUNS } from "../test/curved/dedalus.js";
import { check, median, peer, timed } from "./measure.js";
import { printComparisons } from "./table.js";

interface Figures {
  readonly version: string;
  readonly setup: number;
  readonly step: number;
  readonly values: Readonly<Record<string, number>>;
}

const SIZES = [
  ["shallowWater", [256, 128]],
  ["shellConvection", [64, 32, 24]],
] as const;

export function curved(): void {
  const rows: Comparison[] = [];
  let version = "";
  for (const [name, modes] of SIZES) {
    const { problem, options, dt, steps } = RUNS[name];
    const { seconds: setup, result: sim } = timed(() => {
      const started = Simulation(Problem(problem), { ...options, modes });
      started.step(dt);
      return started;
    });
    const step = median(Array.from({ length: steps - 1 }, () => timed(() => sim.step(dt)).seconds));
    const theirs = peer<Figures>("dedalus", "dedalus_curved.py", name, ...[steps, ...modes].map(String));
    for (const [text, value] of Object.entries(theirs?.values ?? {}))
      check(`Dedalus's ${text}`, Math.abs(sim.evaluate(text) / value - 1), 1e-8);
    version = theirs?.version ?? version;
    rows.push(
      { work: `${name}: a step`, ours: step, theirs: theirs?.step, target: 2 },
      { work: `${name}: set-up through the first step`, ours: setup, theirs: theirs?.setup },
    );
  }
  printComparisons(`Dedalus ${version}`, rows);
}
