/** Funs from values in files, whose grids may run either way or be another program's. */
import { LuDecomposition, Matrix } from "ml-matrix";
import { multiplyAlong, reverseAlong, sliceAlong } from "../core/axes.js";
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { firstNonFinite } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toCanonical } from "../domains/interval.js";
import { alongAxes, interpolant } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import type { AxisSpace, Space } from "../spaces/space.js";

/** Coordinates may have been stored in single precision. */
const SAME_POINT = 2e-7;
/** The most that interpolation from a foreign grid may amplify errors: its Lebesgue constant. */
const MAX_AMPLIFICATION = 100;
const MAX_FOREIGN_POINTS = 2048;

function matches(a: Float64Array, b: Float64Array): boolean {
  const size = Math.max(Math.abs(b[0]), Math.abs(b[b.length - 1]));
  return a.every((x, k) => Math.abs(x - b[k]) <= SAME_POINT * size);
}

/** The matrix that takes values at some points to values on a space's grid, if that is well conditioned. */
function transfer(
  { canonical, domain }: AxisSpace,
  from: Float64Array,
  to: Float64Array,
): NdArray | undefined {
  const n = from.length;
  const isEven = from.every(
    (x, k) => Math.abs(Math.abs(x - from[0]) - (k * domain.length) / n) <= SAME_POINT * domain.length,
  );
  if (n > MAX_FOREIGN_POINTS || !from.every((x) => domain.contains(x)) || (domain.isPeriodic && !isEven))
    return undefined;
  const [given, wanted] = [from, to].map(
    (points) => new Matrix(Array.from(toCanonical(domain, points), (s) => canonical.basisAt(s, n).re)),
  );
  if (domain.isPeriodic && n % 2 === 0) {
    // The last wave is the one that alternates in sign on the given points.
    given.setColumn(
      n - 1,
      Array.from(from, (_, k) => (-1) ** k),
    );
    wanted.setColumn(
      n - 1,
      Array.from(to, (x) => Math.cos((Math.PI * n * (x - from[0])) / domain.length)),
    );
  }
  const factors = new LuDecomposition(given.transpose());
  if (factors.isSingular()) return undefined;
  const matrix = factors.solve(wanted.transpose()).transpose();
  const amplification = Math.max(...Matrix.abs(matrix).sum("row"));
  return amplification <= MAX_AMPLIFICATION
    ? { shape: [n, n], re: Float64Array.from(matrix.to1DArray()), im: null }
    : undefined;
}

/** Values at some points along an axis as values at as many others, if they determine those stably. */
export function regridded(
  axis: AxisSpace,
  values: NdArray,
  at: number,
  from: Float64Array,
  to: Float64Array,
  mayInterpolate = true,
): NdArray | undefined {
  if (matches(from, to)) return values;
  if (matches(from.toReversed(), to)) return reverseAlong(values, at);
  const matrix = mayInterpolate ? transfer(axis, from, to) : undefined;
  return matrix && multiplyAlong(matrix, values, at);
}

/** Without coordinates, an axis is taken to be the space's own grid, ascending. */
export function ontoOwnGrid(
  what: string,
  axis: AxisSpace,
  name: string,
  values: NdArray,
  at: number,
  stored: Float64Array | undefined,
): NdArray {
  const { domain } = axis;
  const n = values.shape[at];
  if (
    stored &&
    domain.isPeriodic &&
    Math.abs(Math.abs(stored[n - 1] - stored[0]) - domain.length) <= SAME_POINT * domain.length
  ) {
    return ontoOwnGrid(what, axis, name, sliceAlong(values, at, 0, n - 1), at, stored.subarray(0, -1));
  }
  const own = axis.points(n);
  const coordinates = stored ?? own.toSorted();
  return (
    regridded(axis, values, at, coordinates, own) ??
    fail(
      "incompatible",
      `${what} has ${n} points from ${name} = ${format(coordinates[0])} to ${format(coordinates[n - 1])}, which do not determine a function in ${String(axis)}. ` +
        "Check the space and the order of the axes; for evenly spaced or scattered points, use Fun.fit on what readArray gives.",
    )
  );
}

/** The function through stored values. */
export function fromStoredValues(
  what: string,
  space: Space,
  values: NdArray,
  coordinates: readonly (Float64Array | undefined)[],
): Expansion {
  if (firstNonFinite(values) >= 0) fail("non-finite", `${what} has values that are missing or not finite.`);
  return interpolant(
    space,
    alongAxes(space, values, (v, axis, at, k) =>
      ontoOwnGrid(what, axis, space.names[k], v, at, coordinates[k]),
    ),
  );
}
