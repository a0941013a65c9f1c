/** The points of maps, and their types. */
import { isList, refuse } from "../core/checks.js";
import { format, isComplex, isFinite, isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { entryAt, singleton, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import type { MapPoint, PointType } from "./types.js";

/** The one point at infinity of the complex plane. */
export const COMPLEX_INFINITY: Complex = Object.freeze({ re: Infinity, im: 0 });

export const isVectorType = (type: PointType): type is number => typeof type === "number";

export const lengthOfType = (type: PointType): number => (isVectorType(type) ? type : 1);

export const nameOfType = (type: PointType): string =>
  isVectorType(type) ? `a vector of ${type} real numbers` : `a ${type} number`;

export const isInfinite = (z: number | Complex): boolean =>
  typeof z === "number" ? !Number.isFinite(z) : !isFinite(z);

export const formatPoint = (x: MapPoint): string =>
  isScalar(x) ? format(x, 17) : `[${x.map((entry) => format(entry, 17)).join(", ")}]`;

/** Checks a point of a type. A scalar may be infinite. A real number passes for a complex one. */
export function checkPoint(what: string, x: unknown, type: PointType): MapPoint {
  if (isVectorType(type)) {
    const entries = isList(x) && x.length === type ? toNdArray(what, x) : undefined;
    return entries?.re.length === type && !entries.im
      ? Array.from(entries.re)
      : refuse(what, nameOfType(type), x);
  }
  if (typeof x !== "number" && !(type === "complex" && isComplex(x))) refuse(what, nameOfType(type), x);
  const isNaN = typeof x === "number" ? Number.isNaN(x) : Number.isNaN(x.re) || Number.isNaN(x.im);
  return isNaN ? fail("non-finite", `${what} is NaN.`) : x;
}

/** A point as an array of one axis. */
export const toColumn = (x: MapPoint): NdArray =>
  isScalar(x) ? singleton(x, 1) : vector(Float64Array.from(x));

/** The inverse of `toColumn`. */
export const fromColumn = (column: NdArray, type: PointType): MapPoint =>
  isVectorType(type) ? Array.from(column.re) : entryAt(column, 0);
