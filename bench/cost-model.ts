/** The cost model of docs/parallel.md, for a step of RK222 of convection between two walls. */
import { sizeOf } from "../src/core/ndarray.js";

export interface Machine {
  /** Seconds of computation for each N log2 N, where N is the number of modes. */
  readonly work: number;
  /** Seconds for each byte that a transpose packs and unpacks. */
  readonly copy: number;
  /** Seconds for each message, and for each byte that one rank sends. */
  readonly latency: number;
  readonly transfer: number;
}

export const nLogN = (modes: readonly number[]): number => sizeOf(modes) * Math.log2(sizeOf(modes));

/** Each of two stages takes u, grad u and grad b to the grid, and brings back a term for u and one for b. */
const fieldsInStep = (axes: number): number => 2 * (axes + axes * axes + axes + axes + 1);

/** Each stage goes to the grid and back, in groups of about 8 MiB. A step has four roll calls besides theirs. */
const [WAYS, GROUP_BYTES, OTHER_CALLS] = [4, 2 ** 23, 4];

/** The seconds in a step on a mesh of ranks, spent on computation and on transposes. */
export function stepCost(
  { work, copy, latency, transfer }: Machine,
  modes: readonly number[],
  mesh: readonly number[],
): { computation: number; transposes: number } {
  const ranks = sizeOf(mesh);
  const rollCall = latency * Math.ceil(Math.log2(ranks));
  const transposes = mesh.reduce((sum, peers, axis) => {
    if (peers === 1) return sum;
    // The axes after this one are already on the grid, which has 3/2 points a mode.
    const bytes = (fieldsInStep(modes.length) * 8 * sizeOf(modes) * 1.5 ** (modes.length - 1 - axis)) / ranks;
    const groups = Math.min(fieldsInStep(modes.length), WAYS + bytes / GROUP_BYTES);
    return sum + bytes * (copy + transfer * (1 - 1 / peers)) + groups * ((peers - 1) * latency + rollCall);
  }, OTHER_CALLS * rollCall);
  return { computation: (work * nLogN(modes)) / ranks, transposes };
}
