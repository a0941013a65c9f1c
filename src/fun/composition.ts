/** One function after another. */
import { unstack } from "../core/axes.js";
import * as C from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, reshape, sameShape } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { Interval, reachOf } from "../domains/interval.js";
import { lacks } from "../spaces/space.js";
import { withValueShape } from "../spaces/tensor.js";
import { gather } from "./algebra.js";
import { combine, mismatch, naturalSpace } from "./combination.js";
import { approximate } from "./construct.js";
import { valuesAtPoints } from "./evaluation.js";
import { componentsOf, inCanonicalSpace, isComplexValued, trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import type { OfValues } from "./formula.js";
import { accuracyOf, bulkOf, noiseOf, withNoise } from "./noise.js";
import { approximateInPieces } from "./splitting.js";
import { isSingular } from "./weights.js";

/** A coordinate brought back into an interval that it leaves by no more than its noise. */
function clamped(domain: Interval, noise: number): (y: number) => number {
  const { left, right, isPeriodic } = domain;
  const reach = Math.max(Math.abs(domain.pieces[0].scale), reachOf(domain));
  const slack = isPeriodic ? 0 : 1000 * EPSILON * reach + 16 * noise;
  return (y) => (y < left && y > left - slack ? left : y > right && y < right + slack ? right : y);
}

/** A series of polynomials or waves at complex points, which must be near enough for its noise to stay small. */
function continued(f: Expansion, z: NdArray): NdArray {
  const { space, coefficients } = inCanonicalSpace(f);
  const [axis] = space.axes;
  if (!axis.jacobiBasis)
    lacks(f.space.axes[0], "values off the real line", "Use a Fun on one bounded interval, or on a contour.");
  const { scale, shift } = axis.domain;
  const { length } = coefficients.re;
  // A last coefficient at the noise shows a series that was cut off, whose missing terms grow as fast as its own.
  const noise = C.abs(C.toComplex(entryAt(coefficients, length - 1))) < 1e3 * noiseOf(f) ? noiseOf(f) : 0;
  const values = Array.from(z.re, (_, i) => {
    const point = C.toComplex(entryAt(z, i));
    const s = C.scale(C.sub(point, C.toComplex(shift)), 1 / scale);
    let [previous, current, sum] = [s, C.ONE, C.ZERO];
    for (let k = 0; k < length; k++) {
      sum = C.add(sum, C.mul(current, C.toComplex(entryAt(coefficients, k))));
      [previous, current] = [current, C.sub(C.scale(C.mul(s, current), 2), previous)];
    }
    if (!(noise * C.abs(previous) <= 1e-8 * Math.max(C.abs(sum), bulkOf(f))))
      fail(
        "outside-domain",
        `The point ${C.format(point)} is too far from ${String(axis.domain)} for the series to hold. Make the Fun on a contour.`,
      );
    return sum;
  });
  return toNdArray("A value", values);
}

/** A scalar function at the values of another, which for several variables are vectors. */
function evaluator(outer: Expansion, inner: Expansion): OfValues {
  const { axes } = outer.space;
  const clamps = axes.map(({ domain }) => clamped(domain, noiseOf(inner)));
  const [{ contour }] = axes.map(({ domain }) => domain);
  const isVector = sameShape(inner.space.valueShape, [axes.length]) && !isComplexValued(inner);
  if (axes.length > 1 && !isVector)
    fail(
      "incompatible",
      `In f.compose(g), g must be a real vector with one entry for each of (${outer.space.names.join(", ")}).`,
    );
  if (axes.length > 1)
    return (y) =>
      reshape(
        valuesAtPoints(
          outer,
          clamps.map((clamp, k) => unstack(y, k).re.map(clamp)),
        ),
        y.shape.slice(1),
      );
  if (contour)
    return (y) =>
      reshape(valuesOnGrid(outer, [y.re.map((_, i) => contour.parameterOf(entryAt(y, i)))]), y.shape);
  return (y) => reshape(y.im ? continued(outer, y) : valuesOnGrid(outer, [y.re.map(clamps[0])]), y.shape);
}

/** outer(inner(x)), for an inner function whose values lie in the outer one's domain. */
export function compose(outer: Expansion, inner: Expansion): Expansion {
  const { axes, valueShape } = outer.space;
  if (valueShape.length > 0) {
    if (axes.length === 1 && inner.space.valueShape.length > 0) mismatch(valueShape, inner.space.valueShape);
    return gather(
      valueShape,
      componentsOf(outer).map((component) => compose(component, inner)),
    );
  }
  const [name, values] = ["The composition", evaluator(outer, inner)];
  const isRough = axes.some((axis) => axis.pieces.length > 1 || isSingular(axis));
  // The outer function has noise of its own, and a perturbed point may leave a contour: so errors are given, not traced.
  const onGrid = (grids: readonly Float64Array[]): NdArray => values(valuesOnGrid(inner, grids));
  const target = withValueShape(naturalSpace([inner]), axes.length > 1 ? [] : inner.space.valueShape);
  const isSampled = axes.length > 1 || axes[0].domain.contour !== undefined;
  const inPieces = target.axes.length === 1 && (isRough || inner.space.axes[0].pieces.some(isSingular));
  const result = isSampled
    ? (inPieces ? approximateInPieces : approximate)({ name, onGrid }, target)
    : combine(name, [inner], values, isRough);
  return withNoise(trim(result), Math.max(accuracyOf(result).noise, accuracyOf(outer).noise));
}
