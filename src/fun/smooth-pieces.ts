/** Any function as smooth pieces in Chebyshev or Fourier series, which is where zeros and extrema are found. */
import { fail } from "../core/errors.js";
import { blurOf, cutsOf } from "../domains/cuts.js";
import { fromCanonical, toCanonical } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { chartOf } from "../spaces/mapped.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { weightOf } from "../spaces/weighted.js";
import { convert } from "./conversion.js";
import type { Expansion } from "./expansion.js";
import { brokenAxis, isOnContour, piecesOf, pullBack, relabel } from "./parts.js";
import { onParts } from "./restriction.js";
import { isSingular } from "./weights.js";

/** A part of a function, in a variable of its own along each axis. */
export interface SmoothPiece {
  readonly f: Expansion;
  /** The original coordinate along axis k, from the piece's. */
  readonly place: (x: number, k: number) => number;
}

/** Near a singular end, each piece is this share of the one before. */
const GRADING = 1 / 16;

/** Pieces that shrink towards the singular ends of an interval, up to where rounding hides the distance to them. */
function gradedParts(domain: Interval, isSingularAt: readonly boolean[]): Interval[] {
  const { left, right, length } = domain;
  const gaps: number[] = [];
  for (let gap = length * GRADING; gap > Math.max(16 * blurOf(domain), 1e-15 * length); gap *= GRADING)
    gaps.push(gap);
  const [starts, ends] = [gaps.map((gap) => left + gap).toReversed(), gaps.map((gap) => right - gap)];
  const parts = cutsOf(domain, [...(isSingularAt[0] ? starts : []), ...(isSingularAt[1] ? ends : [])]);
  return parts.slice(isSingularAt[0] ? 1 : 0, isSingularAt[1] ? -1 : undefined);
}

/** The smooth pieces of a function. They stop just short of a singular end, and leave polynomials on unbounded domains as they are. */
export function smoothPieces(f: Expansion): SmoothPiece[] {
  if (isOnContour(f.space)) return smoothPieces(pullBack(f));
  const broken = brokenAxis(f.space);
  if (broken >= 0) return piecesOf(f, broken).flatMap(smoothPieces);
  for (const [k, axis] of f.space.axes.entries()) {
    const { domain } = axis;
    const chart = chartOf(axis);
    if (axis.isDiscrete)
      fail("incompatible", "A sequence has no zeros or extrema of its own. Search its coefficients.");
    if (chart) {
      const [base] = axis.parts;
      const outward = (u: number): number =>
        fromCanonical(domain, chart.fromBase(toCanonical(base.domain, [u])[0]));
      return smoothPieces(relabel(f, k, base)).map(({ f: g, place }) => ({
        f: g,
        place: (x, j) => (j === k ? outward(place(x, j)) : place(x, j)),
      }));
    }
    if (isSingular(axis) && domain.isBounded) {
      const isSingularAt = [0, 1].map((end) =>
        axis.terms.map(weightOf).some(({ powers, logs }) => powers[end] !== 0 || logs?.[end]),
      );
      if (isSingularAt.includes(true))
        return onParts(f, k, gradedParts(domain, isSingularAt)).flatMap(smoothPieces);
    }
    if (axis.terms.length > 1 || (!domain.isBounded && !axis.grows))
      return smoothPieces(convert(f, withAxes(f.space, f.space.axes.with(k, aperiodicAxis(domain)))));
  }
  return [{ f, place: (x) => x }];
}
