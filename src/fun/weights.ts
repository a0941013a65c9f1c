/** Moving powers of the distance to an end between an expansion's weight and its smooth part. */
import { mapLines } from "../core/axes.js";
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { coarseness } from "../domains/interval.js";
import { applyAlong } from "../linalg/banded.js";
import { valuesAlong } from "../spaces/space.js";
import type { AxisSpace } from "../spaces/space.js";
import { withAxes } from "../spaces/tensor.js";
import { endFactors, isWeighted, unweighted, weightOf, withWeight } from "../spaces/weighted.js";
import type { Ends, Weight } from "../spaces/weighted.js";
import { inCanonicalSpace, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { relabel } from "./parts.js";

/** Whether a space has a weight or is a sum, so that its functions need not be smooth at the ends. */
export const isSingular = (axis: AxisSpace): boolean => isWeighted(axis) || axis.terms.length > 1;

/** An expansion without its weights. */
export const smoothPart = ({ space, coefficients }: Expansion): Expansion => ({
  space: withAxes(space, space.axes.map(unweighted)),
  coefficients,
});

/** An expansion times a weight along an axis. */
export const weigh = (f: Expansion, weight: Weight, k = 0): Expansion =>
  relabel(f, k, withWeight(weight, f.space.axes[k]));

/** A Chebyshev series over 1 + s (at end 0) or 1 - s (at end 1), less the remainder, from 2s T_k = T_(k+1) + T_(k-1). */
function deflate(series: NdArray, axis: number, end: number): NdArray {
  const [root, length] = [2 * end - 1, series.shape[axis] - 1];
  return mapLines(series, axis, length, (f, q) => {
    for (let k = length; k >= 1; k--)
      q[k - 1] = (2 * (root * (q[k] ?? 0) - root * f[k]) - (q[k + 1] ?? 0)) / (k === 1 ? 2 : 1);
  });
}

/** The most by which a dropped remainder may change a function, relative to its size, however rounding may have grown. */
const LARGEST_CHANGE = 2e-13;

/**
 * Writes a polynomial series of one variable as (1 + s)^m (1 - s)^n times the rest, for the largest orders up to `most`.
 * If it is a part of a larger function, it has the rounding errors of that one's size.
 */
export function factorEnds(f: Expansion, most: Ends, inherited = 0): { orders: Ends; rest: Expansion } {
  const { space, coefficients } = inCanonicalSpace(f);
  const [[axis], at] = [space.axes, space.valueShape.length];
  const orders: [number, number] = [0, 0];
  const sizeOf = (c: NdArray): number => magnitudes(c).reduce((sum, term) => sum + term);
  const allowed = LARGEST_CHANGE * Math.max(sizeOf(coefficients), inherited);
  let series = coefficients;
  for (const end of [0, 1]) {
    const endValue = (c: NdArray): number => largest(valuesAlong(axis, c, at, Float64Array.of(2 * end - 1)));
    // Each division magnifies rounding errors at the end by about the square of the degree.
    let rounding = 8 * EPSILON * (1 + orders[0] * series.shape[at]);
    for (; orders[end] < most[end] && series.shape[at] > 1; orders[end]++) {
      const [size, quotient] = [sizeOf(series), deflate(series, at, end)];
      const noise =
        rounding * Math.max(size, inherited) + 2 * EPSILON * coarseness(axis.domain) * endValue(quotient);
      if (endValue(series) > Math.min(noise, allowed / 2 ** (orders[0] + orders[1]))) break;
      rounding *= series.shape[at] ** 2 + coarseness(axis.domain);
      series = quotient;
    }
  }
  return { orders, rest: { space, coefficients: series } };
}

/** The same function of one variable with no negative power that a zero cancels, and no whole positive one. */
export function simplify(f: Expansion): Expansion {
  const { axes, valueShape } = f.space;
  if (axes.length !== 1 || !isWeighted(axes[0])) return f;
  if (largest(f.coefficients) === 0) return smoothPart(f);
  const { powers, logs } = weightOf(axes[0]);
  // Only a positive power keeps a logarithm finite.
  const needed = (end: number): number =>
    logs?.[end] ? Math.floor(1 - powers[end]) : Math.ceil(-powers[end]);
  const { orders, rest } = factorEnds(smoothPart(f), [needed(0), needed(1)]);
  const raised = [0, 1].map((end) => powers[end] + orders[end]);
  const [m, n] = raised.map((power, end) =>
    Number.isInteger(power) && power > 0 && !logs?.[end] ? power : 0,
  );
  if (orders[0] + orders[1] + m + n === 0) return f;
  const coefficients = applyAlong(
    endFactors(rest.space.axes[0], [m, n]),
    rest.coefficients,
    valueShape.length,
  );
  return weigh(trim({ space: rest.space, coefficients }), { powers: [raised[0] - m, raised[1] - n], logs });
}
