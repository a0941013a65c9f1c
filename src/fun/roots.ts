/** Zeros and the greatest value of a scalar function of one variable. */
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes, planesOf, vector } from "../core/ndarray.js";
import { blurOf } from "../domains/cuts.js";
import { coarseness, fromCanonical } from "../domains/interval.js";
import type { CanonicalSpace } from "../spaces/space.js";
import { boundsOf, peakOf, zerosOf } from "../transforms/zeros.js";
import { differentiate } from "./calculus.js";
import { polynomialZeros } from "./complex-roots.js";
import { inCanonicalSpace, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { sharpened } from "./multiple-roots.js";
import { piecesOf, pullBack } from "./parts.js";
import { smoothPieces } from "./smooth-pieces.js";
import { isSingular } from "./weights.js";

/** The zeros of a real series, and the uncertainty of its values: rounding in them and in x itself. */
function realRoots(space: CanonicalSpace, series: Float64Array): { roots: number[]; noise: number } {
  const { domain } = space;
  const { cells, pointAt } = space.angularForm(series);
  const { size, slope } = boundsOf(cells);
  const inside = EPSILON * (8 * size + coarseness(domain) * slope);
  const f = { space, coefficients: vector(series) };
  const derivative = differentiate(f, [1]);
  const reach = Math.max(Math.abs(domain.left), Math.abs(domain.right));
  // The first and last angle are the right and left end of an interval, and one point of a period.
  const [first, last] = valuesOnGrid(derivative, [[domain.right, domain.left]]).re.map(
    (endSlope) => inside + 2 * EPSILON * reach * Math.abs(endSlope),
  );
  const angles = zerosOf(cells, { inside, ends: [first, last] });
  const points = angles.map((angle) => fromCanonical(domain, pointAt(angle)));
  const wrapped = domain.isPeriodic
    ? points.map((x, k) => (angles[k] === cells.range ? domain.left : x))
    : points;
  return {
    roots: [...new Set(sharpened(f, derivative, wrapped, inside))].sort((a, b) => a - b),
    noise: Math.max(first, last),
  };
}

/** The real zeros of a smooth series. Those of a complex one are the zeros of either part at which both vanish. */
function seriesRoots(f: Expansion): number[] {
  const { space, coefficients } = inCanonicalSpace(f);
  const axis = space.axes[0].canonical;
  const parts = planesOf(coefficients).filter((plane) => largest(vector(plane)) > 0);
  const found = parts.map((plane) => realRoots(axis, plane));
  if (found.length === 1) return found[0].roots;

  // A zero is sharp in whichever part crosses more steeply, so both parts propose and the values decide.
  const level = 16 * (found[0].noise + found[1].noise);
  const isSmall = (points: readonly number[]): boolean[] =>
    Array.from(magnitudes(valuesOnGrid(f, [points])), (size) => size <= level);
  const proposed = found.flatMap((part) => part.roots).sort((a, b) => a - b);
  const small = isSmall(proposed);
  const zeros = proposed.filter((_, k) => small[k]);
  const repeats = isSmall(zeros.map((x, k) => (k === 0 ? x : x + 0.382 * (zeros[k - 1] - x))));
  return zeros.filter((_, k) => k === 0 || !repeats[k]);
}

/** An eigenvalue this close to the real axis, or to another, is a double zero that rounding has split. */
const SPLIT = 1e-7;

/** The real zeros of a polynomial on an unbounded domain. */
function polynomialRoots(f: Expansion): number[] {
  const { domain } = f.space.axes[0];
  const near = (s: number): number => SPLIT * Math.max(1, Math.abs(s));
  const real = polynomialZeros(f).filter(
    ({ re, im }) => Math.abs(im) <= near(re) && (domain.boundary.length === 0 || re > -16 * EPSILON),
  );
  const ascending = real.map(({ re }) => re).toSorted((a, b) => a - b);
  return ascending
    .filter((s, k) => !(s - ascending[k - 1] <= 2 * near(s)))
    .map((s) => fromCanonical(domain, s));
}

/** The ends of the pieces of a function at which a weight makes it vanish. */
function weightRoots(f: Expansion): number[] {
  return piecesOf(pullBack(f)).flatMap((piece) => {
    const [axis] = piece.space.axes;
    if (!isSingular(axis)) return [];
    const ends = axis.domain.boundary;
    const sizes = magnitudes(valuesOnGrid(piece, [ends]));
    return ends.filter((_, end) => sizes[end] <= 8 * EPSILON * largest(piece.coefficients));
  });
}

/** The real zeros of a scalar function of one variable, ascending, apart from any pieces on which it is zero. */
export function isolatedRoots(f: Expansion): number[] {
  const found = smoothPieces(f).flatMap(({ f: piece, place }) => {
    if (largest(piece.coefficients) === 0) return [];
    return (piece.space.axes[0].grows ? polynomialRoots : seriesRoots)(piece).map((x) => place(x, 0));
  });
  const ascending = [...found, ...weightRoots(f)].filter(Number.isFinite).toSorted((a, b) => a - b);
  const blur = blurOf(f.space.axes[0].domain);
  return ascending.filter((x, k) => !(x - ascending[k - 1] <= blur));
}

/** The real zeros, ascending. On a contour they are values of its parameter. */
export function roots(f: Expansion): number[] {
  if (f.coefficients.shape.length !== 1) {
    fail("invalid-argument", "roots needs a scalar Fun of one variable. Take a slice or a component first.");
  }
  const pieces = piecesOf(pullBack(f));
  const flat = pieces.find((piece) => largest(piece.coefficients) === 0);
  if (!flat) return isolatedRoots(f);
  return fail(
    "ill-posed",
    `The Fun is zero everywhere${pieces.length > 1 ? ` on ${String(flat.space.domain)}` : ""}, so every point is a root.`,
  );
}

/** The point at which a real function of one variable is greatest. */
export function peak(f: Expansion): number {
  const { space, coefficients } = inCanonicalSpace(f);
  const axis = space.axes[0].canonical;
  const { cells, pointAt } = axis.angularForm(coefficients.re);
  const angle = peakOf(cells);
  return axis.domain.isPeriodic && angle === cells.range
    ? axis.domain.left
    : fromCanonical(axis.domain, pointAt(angle));
}
