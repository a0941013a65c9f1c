/**
 * Repeatable random numbers. Draw k of a seed is a hash of the pair, so a stream is two integers of plain
 * data, and any part of it can be made alone, in any order and on any thread.
 */
import { checkInteger } from "./checks.js";
import { tabulate } from "./ndarray.js";

/** A place in the sequence of a seed. Drawing from it moves `position` on. */
export interface RandomStream {
  readonly seed: number;
  position: number;
}

const WORD = 2 ** 32;

/** The start of the sequence of a user's seed. */
export const randomStream = (seed: unknown = 0): RandomStream => ({
  seed: checkInteger("seed", seed, 0, Number.MAX_SAFE_INTEGER),
  position: 0,
});

/** A bijection of 32-bit words in which each input bit flips half the output bits: MurmurHash3's finaliser. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** Draw number `index` of a seed, uniform in (0, 1). Four Feistel rounds, keyed by the seed, mix the index. */
export function uniformAt(seed: number, index: number): number {
  let [high, low] = [(index / WORD) | 0, index | 0];
  let key = scramble((seed / WORD) | 0) ^ seed;
  for (let round = 0; round < 4; round++) {
    key = scramble(key + 0x9e3779b9);
    const mixed = high ^ scramble(low ^ key);
    high = low;
    low = mixed;
  }
  return ((high >>> 12) * WORD + (low >>> 0) + 0.5) / 2 ** 52;
}

/** Draw number `index` of a seed, normal with variance 1, by the transform of Box and Muller. */
export const normalAt = (seed: number, index: number): number =>
  Math.sqrt(-2 * Math.log(uniformAt(seed, 2 * index))) *
  Math.cos(2 * Math.PI * uniformAt(seed, 2 * index + 1));

/** The next numbers of a stream, uniform in (0, 1). Each takes the room of a normal draw, so the two never overlap. */
export const uniforms = (stream: RandomStream, count: number): Float64Array =>
  tabulate(count, () => uniformAt(stream.seed, 2 * stream.position++));

/** The next numbers of a stream, normal with mean 0 and variance 1. */
export const normals = (stream: RandomStream, count: number): Float64Array =>
  tabulate(count, () => normalAt(stream.seed, stream.position++));
