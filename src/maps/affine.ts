/** Affine maps of numbers and vectors, with the identity, constant, linear and translation maps among them. */
import { multiplyAlong } from "../core/axes.js";
import { checkInteger, refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { entryAt, largest, reshape, scaled, singleton, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { toNdArray, toValue } from "../core/values.js";
import { multipleOfIdentity, pseudoinverse } from "./matrices.js";
import { noInverse, toMap } from "./object.js";
import type { Rule } from "./object.js";
import { COMPLEX_INFINITY, formatPoint, fromColumn, isInfinite, isVectorType, toColumn } from "./points.js";
import type { FunctionMap, MapPoint, PointType } from "./types.js";

type Scalar = number | Complex;
type Vector = readonly number[];

/** The map x ↦ scale·x + shift of the real line. */
export interface AffineMap extends FunctionMap<number, number> {
  (z: Complex): Complex;
  (x: number): number;
  readonly scale: number;
  readonly shift: number;
  inverse(): AffineMap;
  /** The derivative of the map, which is the same at every point. */
  jacobian(x?: number): number;
}

/** The map x ↦ scale·x + shift between other sets than the real line. */
export interface GeneralAffineMap<X extends MapPoint, Y extends MapPoint, A> extends FunctionMap<X, Y> {
  readonly scale: A;
  readonly shift: Y;
}

type OfComplex = GeneralAffineMap<Scalar, Complex, Complex>;
type OfVectors = GeneralAffineMap<Vector, Vector, readonly Vector[]>;

/** a·x + b for scalars. The result is real if all three are. */
function multiplyAdd(a: Scalar, x: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof x === "number" && typeof b === "number") return a === 0 ? b : a * x + b;
  if (C.isZero(C.toComplex(a))) return C.toComplex(b);
  return isInfinite(x) ? COMPLEX_INFINITY : C.add(C.mul(C.toComplex(a), C.toComplex(x)), C.toComplex(b));
}

/** (y - b)/a for scalars. */
function subtractDivide(a: Scalar, y: Scalar, b: Scalar): Scalar {
  if (typeof a === "number" && typeof y === "number" && typeof b === "number") return (y - b) / a;
  return isInfinite(y) ? COMPLEX_INFINITY : C.div(C.sub(C.toComplex(y), C.toComplex(b)), C.toComplex(a));
}

const withImaginaryPart = (a: NdArray): NdArray => (a.im ? a : { ...a, im: zeros(a.shape).re });

const frozen = <T>(value: T): T => Object.freeze(Array.isArray(value) ? (value.map(frozen) as T) : value);

/** The map x ↦ A x + b, for A of shape [m, n] and b of shape [m]. Scalar types follow the data. */
export function affineRule(matrix: NdArray, offset: NdArray, source: PointType, target: PointType): Rule {
  const isComplex = matrix.im !== null || offset.im !== null;
  const [a, b] = isComplex ? [matrix, offset].map(withImaginaryPart) : [matrix, offset];
  const [from, to] = [source, target].map((type) =>
    isVectorType(type) ? type : isComplex ? "complex" : "real",
  );
  const [m, n] = a.shape;
  const isAnalytic = !isVectorType(from) && !isVectorType(to);
  const scale = frozen(toValue(reshape(a, isVectorType(from) ? [m, n] : isAnalytic ? [] : [m])));
  const shift = frozen(fromColumn(b, to));
  const [a0, b0] = [entryAt(a, 0), entryAt(b, 0)];
  const transform = (x: NdArray): NdArray => apply(BINARY.add, multiplyAlong(a, x, 0), b);
  const rule: Rule = {
    family: "affine",
    parameters: [a, b],
    from,
    to,
    isAnalytic,
    isIdentity:
      from === to &&
      !isComplex &&
      largest(b) === 0 &&
      a.re.every((entry, k) => entry === (k % (n + 1) === 0 ? 1 : 0)),
    properties: { scale, shift },
    describe() {
      const factor = !isAnalytic
        ? JSON.stringify(scale)
        : isComplex
          ? `(${formatPoint(a0)})`
          : formatPoint(a0);
      return `x -> ${factor} * x + ${formatPoint(shift)}`;
    },
    apply: (x) =>
      isAnalytic && C.isScalar(x) ? multiplyAdd(a0, x, b0) : fromColumn(transform(toColumn(x)), to),
    jacobian: () => a,
    invert(side) {
      if (m < n && side !== "right inverse") noInverse(rule, side, "it takes many points to one");
      if (m > n && side !== "left inverse") noInverse(rule, side, "it does not reach every point");
      const inverse =
        pseudoinverse(a) ??
        noInverse(rule, side, largest(a) === 0 ? "it is constant" : "its matrix is singular");
      const negated = scaled(b, -1);
      // Subtracting first keeps the inverse accurate on a set far from the origin.
      const undo = (y: MapPoint): MapPoint =>
        isAnalytic && C.isScalar(y)
          ? subtractDivide(a0, y, b0)
          : fromColumn(multiplyAlong(inverse, apply(BINARY.add, toColumn(y), negated), 0), from);
      const plain = affineRule(inverse, multiplyAlong(inverse, negated, 0), to, from);
      return { ...plain, apply: undo, invert: (again) => (m === n ? rule : plain.invert(again)) };
    },
    after(inner) {
      const [c, d] = inner.family === "affine" ? (inner.parameters ?? []) : [];
      return c && affineRule(multiplyAlong(a, c, 0), transform(d), inner.from, to);
    },
  };
  return rule;
}

/** The map x ↦ scale·x + shift. A vector for the scale gives a line in space, and a matrix a map of vectors. */
export function AffineMap(scale: number, shift?: number): AffineMap;
export function AffineMap(scale: Scalar, shift?: Scalar): OfComplex;
export function AffineMap(scale: Vector, shift?: Vector): GeneralAffineMap<number, Vector, Vector>;
export function AffineMap(scale: number | readonly Vector[], shift?: Vector): OfVectors;
export function AffineMap(
  scale: readonly Vector[],
  shift: number,
): GeneralAffineMap<Vector, number, readonly Vector[]>;
export function AffineMap(scale: unknown, shift?: unknown): unknown {
  return affineMap(scale, shift);
}

function affineMap(scale: unknown, shift: unknown): unknown {
  const given = toNdArray("The scale of an affine map", scale);
  const b =
    shift === undefined ? zeros(given.shape.slice(0, 1)) : toNdArray("The shift of an affine map", shift);
  const m = b.re.length;
  const a = given.shape.length === 0 && b.shape.length === 1 ? multipleOfIdentity(m, given.re[0]) : given;
  if (a.shape.length > 2) refuse("The scale of an affine map", "a number, a vector or a matrix", scale);
  if (b.shape.length > 1 || m !== (a.shape[0] ?? 1))
    refuse("The shift of an affine map", `of length ${a.shape[0] ?? 1}, to match the scale`, shift);
  if (a.shape.length > 0 && (given.im || b.im))
    refuse("An affine map of vectors", "real", given.im ? scale : shift);
  const [from, to] = [a.shape[1], b.shape[0]].map((length): PointType => length ?? "real");
  return toMap(affineRule(reshape(a, [m, a.shape[1] ?? 1]), reshape(b, [m]), from, to));
}

/** The rule z ↦ a z + b. */
export const scalarAffineRule = (a: Scalar, b: Scalar): Rule =>
  affineRule(singleton(a, 2), singleton(b, 1), "real", "real");

/** The map x ↦ scale·x. */
export function LinearMap(scale: number): AffineMap;
export function LinearMap(scale: Scalar): OfComplex;
export function LinearMap(scale: Vector): GeneralAffineMap<number, Vector, Vector>;
export function LinearMap(scale: readonly Vector[]): OfVectors;
export function LinearMap(scale: unknown): unknown {
  return affineMap(scale, undefined);
}

/** The map x ↦ x + shift. */
export function Translation(shift: number): AffineMap;
export function Translation(shift: Scalar): OfComplex;
export function Translation(shift: Vector): OfVectors;
export function Translation(shift: unknown): unknown {
  return affineMap(1, toValue(toNdArray("A translation", shift)));
}

const checkDimension = (dimension: unknown): number =>
  checkInteger("The dimension of a map", dimension, 1, 1000);

/** The map x ↦ x of numbers, or of vectors of some length. */
export function IdentityMap(): AffineMap;
export function IdentityMap(dimension: number): OfVectors;
export function IdentityMap(dimension?: number): unknown {
  return affineMap(1, dimension === undefined ? 0 : zeros([checkDimension(dimension)]).re);
}

/** The map that takes every number, or every vector of some length, to one value. */
export function ConstantMap(value: number): AffineMap;
export function ConstantMap(value: Scalar): OfComplex;
export function ConstantMap(value: Vector): FunctionMap<number, Vector>;
export function ConstantMap(value: number, dimension: number): FunctionMap<Vector, number>;
export function ConstantMap(value: Vector, dimension: number): OfVectors;
export function ConstantMap(value: unknown, dimension?: number): unknown {
  const { shape, re } = toNdArray("The value of a constant map", value);
  return affineMap(
    toValue(zeros(dimension === undefined ? shape : [re.length, checkDimension(dimension)])),
    value,
  );
}
