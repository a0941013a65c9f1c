/** The local maxima and minima of a real function of one variable. */
import { fail } from "../core/errors.js";
import { largest } from "../core/ndarray.js";
import { differentiate } from "./calculus.js";
import { isComplexValued, realValues } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { noiseOf, withNoise } from "./noise.js";
import { piecesOf, pullBack } from "./parts.js";
import { holds, patchesOf } from "./patches.js";
import { polynomialRoots, seriesZeros, sizesAt } from "./series-roots.js";
import type { Extremum, LocalExtremum } from "./types.js";
import { isSingular } from "./weights.js";

/** A point such that a function is monotonic from the one before up to it, with the value and the noise there. */
interface Knot extends Extremum {
  readonly noise: number;
}

export function checkReal(f: Expansion): void {
  if (isComplexValued(f) || f.space.valueShape.length > 0)
    fail(
      "invalid-argument",
      "Only a real, scalar Fun has extrema. Take its real part, a component, or norm(Infinity).",
    );
}

/** Empirical: a value below this many times the noise has too few digits, and is found again on a finer scale. */
export const SMALL = 2 ** 32;

/** The ends and stationary points of every smooth piece, ascending, each from the finest patch that holds it. */
export function turningPoints(whole: Expansion): Knot[] {
  const patches = patchesOf(whole, { margin: SMALL, followsTails: false });
  const knots = patches.flatMap(({ f, place, noise, holes, hints }) => {
    const [{ domain, grows }] = f.space.axes;
    const slope = differentiate(withNoise(f, 0), [1]);
    const { zeros: turns, noise: level } =
      largest(slope.coefficients) === 0
        ? { zeros: [], noise: 0 }
        : grows
          ? { zeros: polynomialRoots(slope), noise: 0 }
          : seriesZeros(slope);
    const flat = hints.filter((u) => sizesAt(slope, [u])[0] <= level + noise / domain.length);
    const reach = 2 * Math.max(Math.abs(domain.scale), ...turns.map((u) => Math.abs(u - domain.shift)));
    const ends = [
      Math.max(domain.left, grows ? domain.shift - reach : -Infinity),
      Math.min(domain.right, grows ? domain.shift + reach : Infinity),
    ];
    const points = [ends[0], ...turns, ends[1]].filter((u) => !holes.some((hole) => holds(hole, u)));
    return Array.from(realValues(f, points), (value, k) => {
      // The coarsest patch that holds a flat turn has placed it best.
      const hint = flat.find(
        (u) => k > 0 && k + 1 < points.length && Math.abs(realValues(f, [u])[0] - value) <= noise,
      );
      return { at: place(hint ?? points[k], 0), value, noise: Math.max(noise, noiseOf(f)) };
    });
  });
  return knots.toSorted((a, b) => a.at - b.at || 0);
}

/** The interior extrema, ascending: those from which the function retreats by more than its noise on both sides. */
export function localExtrema(f: Expansion): LocalExtremum[] {
  checkReal(f);
  if (f.space.axes.length !== 1)
    fail("invalid-argument", "extrema needs a Fun of one variable. Take a slice first.");
  const { left, right, isPeriodic } = pullBack(f).space.axes[0].domain;
  const knots = turningPoints(f);
  // A period is run through three times, and the extrema of the middle one are kept.
  const period = isPeriodic ? knots.filter(({ at }) => at < right) : [];
  const all = [...period, ...(isPeriodic ? period : knots), ...period];
  const found: LocalExtremum[] = [];
  let [best, direction] = [0, 0];
  all.forEach((knot, k) => {
    const rise = knot.value - all[best].value;
    if (direction * rise > 0) best = k;
    else if (Math.abs(rise) > 2 * (knot.noise + all[best].noise)) {
      const { at, value } = all[best];
      const isInside = isPeriodic
        ? best >= period.length && best < 2 * period.length
        : at > left && at < right;
      if (direction !== 0 && isInside) found.push({ at, value, kind: direction > 0 ? "maximum" : "minimum" });
      [best, direction] = [k, Math.sign(rise)];
    }
  });
  // Beside a singular point the knots stop short: an extremum there is at the point itself, unless it is infinite.
  const singular = piecesOf(pullBack(f)).filter((piece) => isSingular(piece.space.axes[0]));
  return found.flatMap((extremum) => {
    for (const piece of singular) {
      const at = piece.space.axes[0].domain.boundary.find(
        (x) => Math.abs(x - extremum.at) < 1e-12 * (Math.abs(x) + Math.min(1, right - left)),
      );
      if (at === undefined) continue;
      const [value] = realValues(piece, [at]);
      return Number.isFinite(value) ? [{ ...extremum, at, value }] : [];
    }
    return [extremum];
  });
}
