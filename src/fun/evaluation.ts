/** The values of a function at users' points, which on a contour are points of the plane. */
import { permute, stack } from "../core/axes.js";
import { isList, refuse } from "../core/checks.js";
import { format, isComplex, isScalar, toComplex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { firstNonFinite, magnitudes, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { counted } from "../core/wording.js";
import { lacks } from "../spaces/space.js";
import type { AxisSpace } from "../spaces/space.js";
import { naturalAxis, withAxes } from "../spaces/tensor.js";
import { convert } from "./conversion.js";
import { inCanonicalSpace, isComplexValued, valueAt, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { takesFormula } from "./formula.js";
import { bulkOf, noiseOf, noiseSampler } from "./noise.js";

export function checkArity(f: Expansion, given: number): void {
  const { names } = f.space;
  if (given === names.length) return;
  fail(
    "invalid-argument",
    `A Fun of (${names.join(", ")}) takes ${counted(names.length, "coordinate")}, not ${given}.`,
  );
}

/** A user's point as the real coordinate of an axis. */
export function coordinateOf({ domain }: AxisSpace, point: unknown): number {
  if (domain.contour && isScalar(point)) return domain.contour.parameterOf(point);
  return typeof point === "number" ? point : refuse("A point", "a number", point);
}

/** Empirical: the relative error past which the value of a series that grows is refused. */
const MAGNIFIED = 1e-7;

/** Refuses a point so far out that polynomials magnify the noise of a series that was cut off, and swamp its value. */
function checkReach(f: Expansion, points: ArrayLike<number>, values: NdArray): void {
  if (!f.noise || !takesFormula(f) || !f.space.axes[0].grows || f.space.axes[0].pieces.length > 1) return;
  const series = inCanonicalSpace(f);
  if (magnitudes(series.coefficients)[series.coefficients.re.length - 1] > 1e3 * noiseOf(series)) return;
  const [sizes, least] = [magnitudes(values), bulkOf(series)];
  const far = noiseSampler(f)(Float64Array.from(points)).findIndex(
    (noise, i) => noise > MAGNIFIED * Math.max(sizes[i], least),
  );
  if (far >= 0)
    fail(
      "unresolved",
      `At ${points[far]} the polynomials of ${String(f.space)} magnify the Fun's noise past its value. Make it on ${String(f.space.domain)}, with no space.`,
    );
}

function checkValues(values: NdArray, place: (index: number) => string): NdArray {
  const bad = firstNonFinite(values);
  return bad < 0 ? values : fail("non-finite", `The Fun overflows at (${place(bad)}), or is singular there.`);
}

/** The value off a contour, in a basis that can be continued there. */
function continued(f: Expansion, z: unknown): NdArray {
  const { axes, valueShape } = f.space;
  const at = ({ space, coefficients }: Expansion): NdArray | undefined =>
    isScalar(z)
      ? space.axes[0].continueTo(coefficients, valueShape.length, toComplex(z))
      : refuse("A point", "a number", z);
  return (
    at(f) ??
    at(convert(f, withAxes(f.space, [naturalAxis(axes[0].domain)]))) ??
    lacks(axes[0], "values off its contour", "Use a Circle.")
  );
}

/** The finite value at one point. */
export function valueAtPoint(f: Expansion, point: readonly unknown[], extrapolate: boolean): NdArray {
  checkArity(f, point.length);
  const { axes } = f.space;
  const isOffContour =
    extrapolate &&
    axes.length === 1 &&
    isScalar(point[0]) &&
    axes[0].domain.contour?.contains(point[0]) === false;
  const value = isOffContour
    ? continued(f, point[0])
    : valueAt(
        f,
        axes.map((axis, k) => coordinateOf(axis, point[k])),
        extrapolate,
      );
  if (axes[0].grows && !extrapolate && typeof point[0] === "number") checkReach(f, [point[0]], value);
  return checkValues(value, () => point.map((x) => (isComplex(x) ? format(x) : String(x))).join(", "));
}

/** The values at many points, given as one list for each coordinate. The points run along the last axis of the result. */
export function valuesAtPoints(f: Expansion, lists: readonly unknown[]): NdArray {
  checkArity(f, lists.length);
  const { axes, valueShape } = f.space;
  const coordinates = lists.map((list, k): ArrayLike<number> => {
    if (!isList(list)) refuse("Points", "arrays of one length", list);
    return list instanceof Float64Array && !axes[k].domain.contour
      ? list
      : Array.from(list, (x) => coordinateOf(axes[k], x));
  });
  const [{ length }] = coordinates;
  for (const list of coordinates) if (list.length !== length) refuse("Points", "arrays of one length", list);
  if (length === 0) return zeros([...valueShape, 0], isComplexValued(f));
  const pointAt = (i: number): number[] => coordinates.map((list) => list[i]);
  const values =
    axes.length === 1
      ? valuesOnGrid(f, coordinates)
      : permute(stack(Array.from({ length }, (_, i) => valueAt(f, pointAt(i)))), [
          ...valueShape.map((_, k) => k + 1),
          0,
        ]);
  checkReach(f, coordinates[0], values);
  return checkValues(values, (index) => pointAt(index % length).join(", "));
}
