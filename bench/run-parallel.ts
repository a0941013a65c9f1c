/**
 * One measurement for parallel.ts, printed as JSON. Usage: run-parallel.ts followed by
 * - `serial NAME`, `threads NAME` or `mpi NAME`, for a step of a reference simulation, which is checked;
 * - `link`, on two ranks, for the costs of messages;
 * - `share SIDE P Q`, for what the first rank of a P × Q mesh computes and holds of rb3d with SIDE³ modes.
 */
import { mpi, threads } from "funspace/parallel";
import type { Parallel } from "funspace/parallel";
import { Arena } from "../dist/kernels/arena.js";
import { ALONE } from "../src/solve/discrete/ranks.js";
import { caseError, CASES, startCase } from "../test/reference/cases.js";
import { check, median, timed } from "./measure.js";

/** Ranks must agree on the number of rounds, so no clock decides it. */
const medianOf = (rounds: number, work: () => void): number =>
  median(Array.from({ length: rounds }, () => timed(work).seconds));

function step(name: string, parallel?: Parallel): object {
  const [{ dt, steps, tolerance }, sim] = [CASES[name], startCase(name, { parallel })];
  for (let k = 0; k < steps; k++) sim.step(dt);
  check(name, caseError(name, sim), tolerance);
  const square = sim.evaluate("integ(b*b)");
  return { square, step: medianOf(2 * steps, () => sim.step(dt)) };
}

function link(parallel: Parallel): object {
  const [{ ranks = ALONE }, arena, bytes] = [parallel.enlist(), new Arena(), 2 ** 24];
  const [from, to] = [arena.allocate(bytes), arena.allocate(bytes)];
  const [sent, received] = [from, to].map((at) => [
    { peer: 1 - ranks.rank, data: arena.view(at, bytes / 8) },
  ]);
  return {
    latency: medianOf(5000, () => ranks.max(0)),
    transfer: medianOf(20, () => ranks.exchange(sent, received)) / bytes,
    copy: (2 * medianOf(20, () => arena.kernels.scale(to, 1, from, bytes))) / bytes,
  };
}

/** With no peers to hear from, the fields stay zero, which costs what any numbers do. */
function share(side: number, mesh: readonly number[]): object {
  const ranks = { ...ALONE, size: mesh[0] * mesh[1], mesh };
  const sim = startCase("rb3d", {
    modes: [side, side, side],
    initial: {},
    parallel: { enlist: () => ({ ranks }) },
  });
  return { step: medianOf(3, () => sim.step(1e-3)), bytes: 1024 * process.resourceUsage().maxRSS };
}

const [how, ...args] = process.argv.slice(2);
const parallel =
  how === "threads" ? await threads(2) : how === "mpi" || how === "link" ? await mpi() : undefined;
const [side, ...mesh] = args.map(Number);
const figures =
  how === "share" ? share(side, mesh) : how === "link" && parallel ? link(parallel) : step(args[0], parallel);
if (!parallel?.rank) console.log(JSON.stringify(figures));
await parallel?.close();
