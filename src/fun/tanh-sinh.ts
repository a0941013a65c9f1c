/** Double exponential quadrature (Takahasi and Mori 1974), which needs few samples whatever happens at the ends. */
import { contract } from "../core/axes.js";
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Interval } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import type { Estimate } from "./probes.js";

/** The rule runs over |u| up to this, where the distance to an end is about 1e-100 of the length. */
const REACH = 5;
/** The step is halved from the first of these to the second. */
const [COARSEST, FINEST] = [1 / 8, 1 / 256];

/**
 * The integral over a bounded interval or a ray, which matters only beside some size times the length; or nothing if
 * the rule does not converge, or if rounding hides a part of the integral beside an end.
 */
export function doubleExponential(
  at: (x: Float64Array) => Estimate,
  part: Interval,
  size: number,
): NdArray | undefined {
  const { left, right, isBounded, length, scale, shift } = part;
  const nodeAt = (u: number): { x: number; weight: number } => {
    const [ratio, rate] = [Math.exp(Math.PI * Math.sinh(u)), Math.PI * Math.cosh(u)];
    if (!isBounded)
      return { x: shift + scale * Math.sqrt(ratio), weight: (Math.abs(scale) * Math.sqrt(ratio) * rate) / 2 };
    const [fromLeft, fromRight] = [length / (1 + 1 / ratio), length / (1 + ratio)];
    return { x: u < 0 ? left + fromLeft : right - fromRight, weight: (rate * fromLeft) / (1 + ratio) };
  };
  let before: NdArray | undefined;
  for (let step = COARSEST; step >= FINEST; step /= 2) {
    const nodes = Array.from({ length: (2 * REACH) / step + 1 }, (_, k) => nodeAt(k * step - REACH)).filter(
      ({ x }) => x > left && x < right,
    );
    const [values, weights] = [
      at(Float64Array.from(nodes, ({ x }) => x)),
      Float64Array.from(nodes, ({ weight }) => step * weight),
    ];
    const terms = magnitudes(values).map((value, k) => value * weights[k]);
    const rounding = terms.reduce((sum, term) => sum + 8 * EPSILON * term, EPSILON * size * Math.abs(scale));
    const noise = weights.reduce((sum, weight, k) => sum + weight * (values.errors?.[k] ?? 0), rounding);
    const sum = contract(vector(weights), values, 0);
    if (!(Math.max(terms[0], terms[terms.length - 1]) <= 64 * step * rounding)) return undefined;
    if (before && largest(addScaled(sum, -1, before)) <= noise) return sum;
    before = sum;
  }
  return undefined;
}
