/** Möbius maps z ↦ (az + b)/(cz + d) of the complex plane and its point at infinity. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { multiplyAlong } from "../core/axes.js";
import { refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest, scaled, singleton } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { scalarAffineRule } from "./affine.js";
import { toMap } from "./object.js";
import type { Rule } from "./object.js";
import { COMPLEX_INFINITY, formatPoint, isInfinite } from "./points.js";
import type { FunctionMap, MapPoint } from "./types.js";

type Scalar = number | Complex;

/** A Möbius map with real coefficients, which takes real numbers to real numbers. */
export interface RealMobiusMap extends FunctionMap<number, number> {
  (z: Complex): Complex;
  (x: number): number;
  inverse(): RealMobiusMap;
}

const matrixOf = (a: unknown, b: unknown, c: unknown, d: unknown): NdArray =>
  toNdArray("The coefficients of a Möbius map", [
    [a, b],
    [c, d],
  ]);

/** The matrix of a Möbius or invertible scalar affine map. Composing maps multiplies their matrices. */
function matrixOfRule({ family, isAnalytic, parameters = [] }: Rule): NdArray | undefined {
  const [a, b, c, d] = parameters.map((parameter) => entryAt(parameter, 0));
  if (family === "mobius") return matrixOf(a, b, c, d);
  return family === "affine" && isAnalytic && largest(parameters[0]) > 0 ? matrixOf(a, b, 0, 1) : undefined;
}

function mobiusRule(given: NdArray): Rule {
  // A power of two rescales exactly, and keeps products of the coefficients in range.
  const matrix = scaled(given, 2 ** -Math.round(Math.log2(largest(given))));
  const entries = [0, 1, 2, 3].map((k) => entryAt(matrix, k));
  const [a, b, c, d] = entries.map(C.toComplex);
  const determinant = C.sub(C.mul(a, d), C.mul(b, c));
  const type = matrix.im ? "complex" : "real";
  const narrow = (w: Complex, z: MapPoint = 0): Scalar =>
    type === "real" && typeof z === "number" ? w.re : w;
  const scalar = (z: MapPoint): Complex =>
    C.isScalar(z) ? C.toComplex(z) : refuse("A point", "a number", z);
  const quotient = (p: Complex, q: Complex): Complex => (C.isZero(q) ? COMPLEX_INFINITY : C.div(p, q));
  const linear = (p: Complex, z: Complex, q: Complex): Complex => C.add(C.mul(p, z), q);
  const merge = (outer: NdArray | undefined, inner: NdArray | undefined): Rule | undefined =>
    outer && inner && mobiusRule(multiplyAlong(outer, inner, 0));
  const rule: Rule = {
    family: "mobius",
    parameters: entries.map((entry) => singleton(entry)),
    from: type,
    to: type,
    isAnalytic: true,
    describe() {
      const [p, q, r, s] = [0, 1, 2, 3].map((k) => formatPoint(entryAt(given, k)));
      return `z -> ((${p}) * z + (${q})) / ((${r}) * z + (${s}))`;
    },
    apply(point) {
      const z = scalar(point);
      return narrow(isInfinite(z) ? quotient(a, c) : quotient(linear(a, z, b), linear(c, z, d)), point);
    },
    jacobian(point) {
      const denominator = linear(c, scalar(point), d);
      return singleton(narrow(C.div(C.div(determinant, denominator), denominator), point), 2);
    },
    invert: () =>
      mobiusRule(
        matrixOf(...([narrow(d), narrow(C.scale(b, -1)), narrow(C.scale(c, -1)), narrow(a)] as const)),
      ),
    after: (inner) => merge(matrix, matrixOfRule(inner)),
    before: (outer) => merge(matrixOfRule(outer), matrix),
    canonical() {
      const [p, q, , s] = [a, b, c, d].map((entry) => narrow(C.div(entry, C.isZero(c) ? d : c)));
      if (C.isZero(c)) return scalarAffineRule(p, q);
      return { ...rule, parameters: [p, q, type === "real" ? 1 : C.ONE, s].map((entry) => singleton(entry)) };
    },
  };
  return rule;
}

/** The map z ↦ (az + b)/(cz + d). It takes its pole to Infinity, and Infinity to a/c. */
export function MobiusMap(a: number, b: number, c: number, d: number): RealMobiusMap;
export function MobiusMap(a: Scalar, b: Scalar, c: Scalar, d: Scalar): FunctionMap<Scalar, Complex>;
export function MobiusMap(...given: readonly unknown[]): unknown {
  const [a, b, c, d] = [0, 1, 2, 3].map((k) =>
    C.isScalar(given[k]) ? given[k] : refuse("A coefficient of a Möbius map", "a number", given[k]),
  );
  const matrix = matrixOf(a, b, c, d);
  const [p, q, r, s] = [a, b, c, d].map((entry) => C.scale(C.toComplex(entry), 1 / largest(matrix)));
  const [first, second] = [C.mul(p, s), C.mul(q, r)];
  if (!(C.abs(C.sub(first, second)) > EPSILON * C.abs(first))) {
    fail("invalid-argument", "A Möbius map needs ad - bc ≠ 0, or else it is constant. Use ConstantMap.");
  }
  return toMap(mobiusRule(matrix));
}
