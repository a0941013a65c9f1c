/** The tables that the FFT kernel reads, made once for each length and arena. */
import { PAIR } from "../kernels/arena.js";
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";

/** Bytes in one complex entry of a tile, which holds two lines. */
export const ENTRY = 2 * PAIR;

export function isSmooth(n: number): boolean {
  for (const prime of [2, 3, 5]) while (n % prime === 0) n /= prime;
  return n === 1;
}

/** The least even length of the form 2^a 3^b 5^c that is at least n. */
export function fastLength(n: number): number {
  let length = Math.max(2, n + (n % 2));
  while (!isSmooth(length)) length += 2;
  return length;
}

/** Entries in each of the two tiles that an FFT of length n works in. */
export const tileLength = (n: number): number => (isSmooth(n) ? n : fastLength(2 * n - 1));

/** Writes exp(-2πik/n), with k reduced exactly to an angle within π/4 so that no accuracy is lost. */
function putRoot(out: Float64Array, at: number, k: number, n: number): void {
  const quarter = Math.round((4 * k) / n);
  const angle = (Math.PI * (4 * k - quarter * n)) / (2 * n);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const sign = quarter % 4 < 2 ? 1 : -1;
  out[at] = sign * (quarter % 2 === 0 ? cos : -sin);
  out[at + 1] = -sign * (quarter % 2 === 0 ? sin : cos);
}

/** exp(-2πik/n) for k < count, interleaved. */
export function rootsOfUnity(arena: Arena, n: number, count: number): Address {
  return arena.table(`roots ${n} ${count}`, () => {
    const address = arena.allocate(count * PAIR);
    for (let k = 0; k < count; k++) putRoot(arena.doubles, address / 8 + 2 * k, k, n);
    return address;
  });
}

/** Bluestein's chirp exp(-iπk²/n), and the transform of its conjugate as a cyclic kernel, over m. */
function bluesteinPlan(arena: Arena, n: number): Address {
  const m = tileLength(n);
  const convolution = fftPlan(arena, m);
  const [chirp, kernel] = [arena.allocate(n * PAIR), arena.allocate(m * PAIR)];
  arena.scoped(() => {
    const [tile, spare] = [arena.allocate(m * ENTRY), arena.allocate(m * ENTRY)];
    const memory = arena.doubles;
    for (let k = 0, square = 0; k < n; square = (square + 2 * k + 1) % (2 * n), k++) {
      const at = chirp / 8 + 2 * k;
      putRoot(memory, at, square, 2 * n);
      for (const entry of [k, (m - k) % m]) {
        memory[tile / 8 + 4 * entry] = memory[at] / m;
        memory[tile / 8 + 4 * entry + 2] = -memory[at + 1] / m;
      }
    }
    const spectrum = arena.kernels.fft(convolution, tile, spare) >>> 0;
    for (let k = 0; k < 2 * m; k++) memory[kernel / 8 + k] = memory[spectrum / 8 + 2 * k];
  });
  return arena.record([n, 0, convolution, chirp, kernel]);
}

/** The kernel's `FftPlan` for a length. */
export function fftPlan(arena: Arena, n: number): Address {
  return arena.table(`fft ${n}`, () =>
    isSmooth(n) ? arena.record([n, rootsOfUnity(arena, n, n), 0, 0, 0]) : bluesteinPlan(arena, n),
  );
}
