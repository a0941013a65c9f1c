/** Moving powers of the distance to an end between an expansion's weight and its smooth part. */
import { mapLines, resize } from "../core/axes.js";
import { EPSILON } from "../core/limits.js";
import { largest } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { coarseness } from "../domains/interval.js";
import { applyAlong } from "../linalg/banded.js";
import { chartOf } from "../spaces/mapped.js";
import { valuesAlong } from "../spaces/space.js";
import type { AxisSpace } from "../spaces/space.js";
import { withAxes } from "../spaces/tensor.js";
import { endFactors, isWeighted, unweighted, weightOf, withWeight } from "../spaces/weighted.js";
import type { Ends, Weight } from "../spaces/weighted.js";
import { inCanonicalSpace, trim, worstOf } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { noiseOf } from "./noise.js";
import { relabel } from "./parts.js";

/** Whether a space has a weight or is a sum, so that its functions need not be smooth at the ends. */
export const isSingular = (axis: AxisSpace): boolean =>
  isWeighted(axis) || axis.terms.length > 1 || isAlgebraicTail(axis);

/** Whether a space on a ray has a weight under its map, so that its functions may behave like any power of x. */
export const isAlgebraicTail = (axis: AxisSpace): boolean =>
  !axis.domain.isBounded && chartOf(axis) !== undefined && isSingular(axis.parts[0]);

/** An expansion without its weights. */
export const smoothPart = ({ space, coefficients, noise }: Expansion): Expansion => ({
  space: withAxes(space, space.axes.map(unweighted)),
  coefficients,
  noise,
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

/** A Chebyshev series of one variable, less its value at an end, over the distance to that end. */
export function overEnd({ space, coefficients }: Expansion, end: number): Expansion {
  const at = space.valueShape.length;
  return {
    space,
    coefficients: deflate(
      resize(coefficients, coefficients.shape.with(at, coefficients.shape[at] + 1)),
      at,
      end,
    ),
  };
}

/** Empirical: the most by which a dropped remainder may change a function, relative to its noise. */
const LARGEST_CHANGE = 400;

/**
 * Writes a polynomial series of one variable as (1 + s)^m (1 - s)^n times the rest, for the largest orders up to `most`
 * that its noise allows.
 */
export function factorEnds(f: Expansion, most: Ends): { orders: Ends; rest: Expansion } {
  const { space, coefficients } = inCanonicalSpace(f);
  const [[axis], at] = [space.axes, space.valueShape.length];
  const orders: [number, number] = [0, 0];
  const noise = noiseOf({ space, coefficients, noise: f.noise });
  let series = coefficients;
  for (const end of [0, 1]) {
    const endValue = (c: NdArray): number => largest(valuesAlong(axis, c, at, Float64Array.of(2 * end - 1)));
    // Each division magnifies errors at the end by about the square of the degree.
    let growth = 4 * (1 + orders[0] * series.shape[at]);
    for (; orders[end] < most[end] && series.shape[at] > 1; orders[end]++) {
      const quotient = deflate(series, at, end);
      const level = growth * noise + 2 * EPSILON * coarseness(axis.domain) * endValue(quotient);
      if (endValue(series) > Math.min(level, (LARGEST_CHANGE * noise) / 2 ** (orders[0] + orders[1]))) break;
      growth *= series.shape[at] ** 2 + coarseness(axis.domain);
      series = quotient;
    }
  }
  const gain = series.shape[at] ** Math.max(...orders);
  return { orders, rest: { space, coefficients: series, noise: worstOf(f.noise) * gain } };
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
  return weigh(trim({ ...rest, coefficients }), { powers: [raised[0] - m, raised[1] - n], logs });
}
