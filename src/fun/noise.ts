/**
 * The noise of a series: an estimate of how far its values are from those of the function that it stands for.
 * Under a weight it is the noise of the smooth factor. Whatever must tell a value from zero asks here.
 */
import { EPSILON } from "../core/limits.js";
import { magnitudes, singleton } from "../core/ndarray.js";
import { pieceAt, toCanonical } from "../domains/interval.js";
import type { AxisSpace } from "../spaces/space.js";
import { isWeighted } from "../spaces/weighted.js";
import { inCanonicalSpace, lengthsOf, worstOf } from "./expansion.js";
import type { Expansion, Noise } from "./expansion.js";
import { piecesOf, pullBack, remapped, termsOf, unmapped } from "./parts.js";

/** The sum of the sizes of the coefficients, which bounds a Chebyshev or Fourier series. */
export const bulkOf = ({ coefficients: { re, im } }: Expansion): number =>
  sumOfSizes(re) + (im ? sumOfSizes(im) : 0);

function sumOfSizes(plane: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < plane.length; k++) sum += Math.abs(plane[k]);
  return sum;
}

/** The rounding error of a sum of terms of some size. Below the normal numbers it is no longer relative. */
export const roundingOf = (size: number): number =>
  size > 0 ? 2 * EPSILON * size + 4 * Number.MIN_VALUE : 0;

/** The worst noise of any piece or term. A series that carries none, such as one from coefficients, has only rounding. */
export const noiseOf = (f: Expansion): number => Math.max(roundingOf(bulkOf(f)), worstOf(f.noise));

export const withNoise = ({ space, coefficients }: Expansion, noise: Noise | undefined): Expansion => ({
  space,
  coefficients,
  noise,
});

export const scaledNoise = (noise: Noise | undefined, factor: number): Noise =>
  typeof noise === "object" ? noise.map((part) => scaledNoise(part, factor)) : (noise ?? 0) * factor;

/** An operand of some size, and that size times the factor by which an operation magnifies its errors. */
export interface Contribution {
  readonly f: Expansion;
  readonly size: number;
  readonly effect: number;
}

/** The size of an operand. One that has sunk below its noise, and been cut to nothing, may still be as large as that. */
export const sizeWithNoise = (f: Expansion, size: number): number => size || worstOf(f.noise);

/** Empirical: the loss of relative accuracy in one operation that is not held against earlier errors. */
const FORGIVEN = 4;

/**
 * The noise of a result of some size. Errors of successive steps are correlated, so plain bounds would grow
 * exponentially along a stable recurrence or a convergent iteration. Hence small losses do not compound, while a
 * real cancellation or magnification counts, as does the rounding of each operand.
 */
export function carriedNoise(operands: readonly Contribution[], size: number): number {
  let [inherited, fresh, relative] = [0, 0, 0];
  for (const { f, size: own, effect } of operands) {
    if (own === 0) continue;
    const noise = Math.max(roundingOf(own), worstOf(f.noise));
    const finite = Math.min(effect, Number.MAX_VALUE);
    inherited += finite * (noise / own);
    fresh += finite * (roundingOf(own) / own);
    relative = Math.max(relative, noise / own);
  }
  const loss = inherited / (relative * size) || 1;
  return Math.max(fresh, inherited / Math.min(FORGIVEN, Math.max(1, loss))) + (EPSILON / 2) * size;
}

/** Σ |p_k(x)|, by which polynomials on an unbounded domain magnify the errors of their coefficients. */
const growthAt = (axis: AxisSpace, x: ArrayLike<number>, length: number): Float64Array =>
  toCanonical(axis.domain, x, true).map((s) =>
    magnitudes(axis.canonical.basisAt(s, length)).reduce((sum, size) => sum + size),
  );

/** The noise of a function of one variable at each of some points, with the weights that multiply it there. */
export function noiseSampler(f: Expansion): (x: Float64Array) => Float64Array {
  const plain = pullBack(f);
  const pieces = piecesOf(plain).map((piece) => {
    const [axis] = piece.space.axes;
    const terms = termsOf(unmapped(piece)).map((term) => {
      const space = remapped(axis, term.space.axes[0]);
      const noise = noiseOf(axis.grows ? inCanonicalSpace(term) : term);
      if (space.grows) return (x: number) => noise * growthAt(space, [x], lengthsOf(piece)[0])[0];
      if (!isWeighted(term.space.axes[0])) return () => noise;
      return (x: number) => noise * magnitudes(space.canonical.valuesAt(singleton(1, 1), 0, [x], true))[0];
    });
    return (x: number): number => terms.reduce((sum, at) => sum + at(x), 0);
  });
  return (x) => x.map((point) => pieces[pieceAt(plain.space.axes[0].domain, point)](point));
}

/** Empirical: a piece shorter than this share of its domain lies beside a singularity, and is not typical. */
const SLIVER = 1e-5;
/** Likewise a ray beyond this many pieces. */
const GRADED = 8;

/** The size and the noise of a function away from its singularities. */
export function accuracyOf(f: Expansion): { size: number; noise: number } {
  if (f.space.axes.length !== 1 || f.space.axes[0].domain.pieces.length === 1) {
    const size = bulkOf(f);
    return { size, noise: Math.max(roundingOf(size), worstOf(f.noise)) };
  }
  const pieces = piecesOf(pullBack(f));
  const lengthOf = (piece: Expansion): number => piece.space.axes[0].domain.length;
  const { length } = pullBack(f).space.axes[0].domain;
  const unit = Number.isFinite(length) ? length : Math.min(1, Math.max(...pieces.map(lengthOf)));
  const typical = pieces.filter(
    (piece) => lengthOf(piece) >= SLIVER * unit && (lengthOf(piece) < Infinity || pieces.length < GRADED),
  );
  // A short piece may be large only because a pole is near, so it counts in proportion.
  const longest = Math.min(unit, Math.max(...pieces.map(lengthOf)));
  const sizes = typical.map((piece) => bulkOf(piece) * Math.min(1, (16 * lengthOf(piece)) / longest));
  const size = Math.max(...sizes);
  return {
    size,
    noise: Math.max(...typical.map((piece) => noiseOf(piece) * Math.min(1, size / bulkOf(piece) || 1))),
  };
}

/** A power of two by which values of some size can be divided, so that work on them neither overflows nor underflows. */
export const unitOf = (size: number): number =>
  size > 1e150 ? 2 ** 600 : size > 0 && size < 1e-150 ? 2 ** -600 : 1;
