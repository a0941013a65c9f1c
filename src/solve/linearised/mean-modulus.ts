/** The measure of a residual on a product of intervals, and the errors against which it is judged. */
import { contract } from "../../core/axes.js";
import { largest, magnitudes, mapPlanes, reshape, sizeOf, vector } from "../../core/ndarray.js";
import { type Expansion, gridSizesOf, lengthsOf, valuesOnNodes } from "../../fun/expansion.js";
import { sortedIndices } from "../../linalg/dense/matrix.js";
import { AxisSpace } from "../../spaces/space.js";
import { isNumber } from "./values.js";
/** The points along each piece of an axis beyond those that determine a function. An odd number falls between the solver's. */
const MORE_POINTS = 9;

/** The share of an axis that is nearest to each of some points. They count alike on an unbounded one. */
function sharesOf({ domain }: AxisSpace, points: Float64Array): Float64Array {
  if (!Number.isFinite(domain.length)) return points.map(() => 1 / points.length);
  const [order, shares] = [sortedIndices(points.length, (k) => points[k]), new Float64Array(points.length)];
  order.forEach((k, i) => {
    const below = i === 0 ? domain.left : (points[order[i - 1]] + points[k]) / 2;
    const above = i === order.length - 1 ? domain.right : (points[k] + points[order[i + 1]]) / 2;
    shares[k] = (above - below) / domain.length;
  });
  return shares;
}

export function meanModulus(f: Expansion): number {
  if (isNumber(f)) return magnitudes(f.coefficients)[0];
  const { axes } = f.space;
  const counts = gridSizesOf(f).map((size, k) =>
    axes[k].canonical.gridSize(size + MORE_POINTS * axes[k].pieces.length),
  );
  const values = valuesOnNodes(f, counts);
  return axes.reduce(
    (sum, axis, k) => contract(vector(sharesOf(axis, axis.grid(counts[k]))), sum, 0),
    reshape(vector(magnitudes(values)), values.shape),
  ).re[0];
}

/** A function with some share of its size added to its last coefficient along each axis. */
export function disturbed(f: Expansion, share: number): Expansion {
  if (share === 0) return f;
  const coefficients = mapPlanes(f.coefficients, f.coefficients.shape, (plane) => plane.slice());
  const error = share * largest(coefficients);
  lengthsOf(f).forEach((length, k) => {
    const stride = sizeOf(coefficients.shape.slice(k + 1));
    for (let p = 1; p <= Math.min(length, f.space.axes[k].pieces.length); p++)
      coefficients.re[(length - p) * stride] += error;
  });
  return { space: f.space, coefficients };
}
