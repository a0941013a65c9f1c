/** What a simulation needs of the threads or processes that share its work. src/parallel supplies them. */
import { paste } from "../../core/boxes.js";
import { isRecord, refuse } from "../../core/checks.js";
import { planesOf, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Engine } from "../../kernels/arena.js";

export interface Message {
  readonly peer: number;
  readonly data: Float64Array;
}

/** The processes of one job. Every one of them must make each call, in the same order. */
export interface Ranks {
  readonly size: number;
  readonly rank: number;
  /** The numbers of processes along the first two directions, if the user chose them. */
  readonly mesh?: readonly number[];
  /** The largest of each of up to four values, where NaN is the largest of all. */
  readonly max: (...values: number[]) => number[];
  /** Replaces each value by its sum. */
  readonly sum: (values: Float64Array) => void;
  /** Sends some messages and fills others, all at once. A process sends none to itself. */
  readonly exchange: (sent: readonly Message[], received: readonly Message[]) => void;
  /** Does some work on each process. If it throws on any, it throws on all. */
  readonly together: <T>(work: () => T) => T;
}

export const ALONE: Ranks = {
  size: 1,
  rank: 0,
  max: (...values) => values,
  sum() {},
  exchange() {},
  together: (work) => work(),
};

/** Threads or processes to share a simulation among, made by `threads` or `mpi` of funspace/parallel. */
export interface Parallel {
  /** The number of threads or processes. */
  readonly size: number;
  /** The number of this process, from 0. With threads it is 0. */
  readonly rank: number;
  /** Ends the threads, after which their simulations go on with one; or leaves the job, after which its cannot. */
  close(): Promise<void>;
  /** @internal What one more simulation gets. */
  readonly enlist: () => Helpers;
}

export interface Helpers {
  readonly engine?: Engine;
  readonly ranks?: Ranks;
}

/** A user's option `parallel`. */
export function toHelpers(parallel: Parallel | undefined): Helpers {
  if (parallel === undefined) return {};
  if (isRecord(parallel) && typeof parallel.enlist === "function") return parallel.enlist();
  return refuse("parallel", "the result of await threads(n) or await mpi()", parallel);
}

/** The sum of each process's block, put at its place in an array of the given shape. Every process gets it. */
export function assemble(
  ranks: Ranks,
  block: NdArray,
  start: readonly number[],
  shape: readonly number[],
): NdArray {
  if (ranks.size === 1) return block;
  const whole = zeros(shape, block.im !== null);
  paste(whole, block, start);
  for (const plane of planesOf(whole)) ranks.sum(plane);
  return whole;
}

/** Work that each process awaits by itself. If it fails on any, it fails on all. */
export async function allAwait<T>(ranks: Ranks, work: () => T | Promise<T>): Promise<T> {
  let result: T;
  try {
    result = await work();
  } catch (error) {
    return ranks.together(() => {
      throw error;
    });
  }
  return ranks.together(() => result);
}

/** One process of a job that holds all of some data, as every other does. They still agree on failures and extremes. */
export const replicaOf = (ranks: Ranks): Ranks => ({
  ...ALONE,
  max: (...values) => ranks.max(...values),
  together: (work) => ranks.together(work),
});
