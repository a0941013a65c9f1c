/** Prepared transforms of batches of lines that lie in an arena. */
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";
import { ENTRY, fftPlan, isSmooth, rootsOfUnity, tileLength } from "./plans.js";

const KINDS = ["real", "complex", "cosine", "sine"] as const;

/**
 * How n values x_j relate to coefficients c_k:
 * - `complex`: x_j = Σ c_k exp(2πijk/n), with k in the order 0, 1, ..., -2, -1;
 * - `real`: the same for real values, keeping only k ≥ 0;
 * - `cosine`: x_j = Σ c_k cos(k(2j + 1)π/2n), all real;
 * - `sine`: the same with sines, so that c_0 is zero.
 */
export type TransformKind = (typeof KINDS)[number];

/** Where a batch of lines lies, as distances in bytes. Lines are taken in pairs. */
export interface Layout {
  /** From one entry of a line to the next. */
  readonly step: number;
  /** From the first line of a pair to the second. */
  readonly lane: number;
  /** From one pair to the next. */
  readonly pair: number;
  /** From a real part to its imaginary part, where there is one. */
  readonly imaginary: number;
}

/** The layout of lines that start `gap` bytes apart. */
export const evenlySpaced = (step: number, gap: number, imaginary = 0): Layout => ({
  step,
  lane: gap,
  pair: 2 * gap,
  imaginary,
});

export interface TransformSize {
  readonly kind: TransformKind;
  readonly points: number;
  /** Coefficients kept on the way forward; the others count as zero on the way back. */
  readonly modes: number;
}

/** Each direction takes the addresses of the first line's values and coefficients, and a number of lines. */
export interface LineTransform {
  readonly forward: (values: Address, coefficients: Address, count: number) => void;
  readonly backward: (values: Address, coefficients: Address, count: number) => void;
}

const fftLength = ({ kind, points }: TransformSize): number =>
  kind === "complex" || points % 2 === 1 ? points : points / 2;

/** The transform of the even and odd values of a real line, which serves a line that has no partner. */
const halved = ({ kind, points }: TransformSize): TransformSize | undefined =>
  kind === "real" && points % 4 === 0 && points > 4 && isSmooth(points)
    ? { kind, points: points / 2, modes: points / 4 + 1 }
    : undefined;

type Tables = readonly [plan: Address, turns: Address];

/** Makes the lasting tables of a transform, for callers that prepare it inside `arena.scoped`. */
export function prepareTables(arena: Arena, size: TransformSize): Tables {
  const turns = size.kind === "complex" ? 0 : rootsOfUnity(arena, 4 * size.points, size.points + 1);
  return [fftPlan(arena, fftLength(size)), turns];
}

export function lineTransform(
  arena: Arena,
  size: TransformSize,
  values: Layout,
  coefficients: Layout,
  tables = prepareTables(arena, size),
): LineTransform {
  // A real spectrum has one entry more than its half-length FFT.
  const tileBytes = (tileLength(fftLength(size)) + 1) * ENTRY;
  const [tile, spare] = [arena.allocate(tileBytes), arena.allocate(tileBytes)];
  const [valueLayout, coefficientLayout] = [values, coefficients].map(({ step, lane, pair, imaginary }) =>
    arena.record([step, lane, pair, imaginary]),
  );
  const jobOf = ({ points, modes }: TransformSize, [plan, turns]: Tables, halves: Address): Address =>
    arena.record([points, modes, plan, turns, tile, spare, valueLayout, coefficientLayout, halves]);
  const half = values.step === 8 && coefficients.imaginary === 8 ? halved(size) : undefined;
  const job = jobOf(size, tables, half ? jobOf(half, prepareTables(arena, half), 0) : 0);
  const { transformLines } = arena.kernels;
  const operation = 2 * KINDS.indexOf(size.kind);
  return {
    forward: (v, c, count) => transformLines(job, operation, v, c, count),
    backward: (v, c, count) => transformLines(job, operation + 1, v, c, count),
  };
}
