/** Rational functions in barycentric form: r(z) = Σ w_k f_k/(z - z_k) ÷ Σ w_k/(z - z_k). */
import { checkInteger, isList, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt } from "../../core/ndarray.js";
import { INSPECT } from "../../core/printable.js";
import { toNdArray } from "../../core/values.js";
import { generalisedEigenvalues } from "../../linalg/dense/generalised.js";
import type { Scalar } from "../types.js";

/** A rational function. Call it at any real or complex point; V is the type of its values at real ones. */
export interface Rational<V extends Scalar = number> {
  (z: Complex): Complex;
  (x: number): V;
  /** The most that the degree of its numerator and of its denominator can be. */
  readonly degree: number;
  /** Its greatest distance from the samples, or from the Fun. */
  readonly error: number;
  /** Nearest the middle of the samples first. */
  readonly poles: readonly Complex[];
  /** The residue at each pole. */
  readonly residues: readonly Complex[];
  readonly zeros: readonly Complex[];
}

/** The degrees of a numerator and of a denominator. */
export type RationalType = readonly [number, number];

export function checkType(type: unknown): RationalType {
  if (!isList(type) || type.length !== 2)
    refuse("The type of a rational function", "two degrees [m, n]", type);
  return [checkInteger("The degree m", type[0], 0, 150), checkInteger("The degree n", type[1], 0, 150)];
}

export interface Barycentric {
  readonly support: readonly Complex[];
  readonly values: readonly Complex[];
  readonly weights: readonly Complex[];
}

const numerators = ({ values, weights }: Barycentric): Complex[] =>
  weights.map((w, k) => C.mul(w, values[k]));

/** Σ a_k/(z - z_k)^power. */
function poleSum(a: readonly Complex[], support: readonly Complex[], z: Complex, power = 1): Complex {
  return support.reduce((sum, point, k) => {
    const gap = C.sub(z, point);
    const term = C.div(a[k], gap);
    return C.add(sum, power === 1 ? term : C.div(term, gap));
  }, C.ZERO);
}

/** The function z ↦ r(z). */
export function evaluator(r: Barycentric): (z: Complex) => Complex {
  const top = numerators(r);
  return (z) => {
    const denominator = poleSum(r.weights, r.support, z);
    if (C.isFinite(denominator)) return C.div(poleSum(top, r.support, z), denominator);
    const gaps = r.support.map((point) => C.abs(C.sub(z, point)));
    return r.values[gaps.indexOf(Math.min(...gaps))];
  };
}

/** Numbers as real ones if they all are, so that real problems get real arithmetic. */
export const narrowed = (numbers: readonly Complex[]): readonly (number | Complex)[] =>
  numbers.every(({ im }) => im === 0) ? numbers.map(({ re }) => re) : numbers;

/**
 * The zeros of Σ a_k/(z - z_k): the finite eigenvalues of an arrowhead pencil. Newton's method on the sum
 * then restores the relative accuracy of those that cluster at a singularity.
 */
function zerosOfSum(a: readonly Complex[], support: readonly Complex[]): Complex[] {
  const n = support.length;
  const size = Math.max(...a.map(C.abs));
  if (n < 2 || size === 0) return [];
  const centre = C.scale(support.reduce(C.add), 1 / n);
  const radius = Math.max(...support.map((z) => C.abs(C.sub(z, centre))));
  const matrix = (entry: (i: number, j: number) => Complex): ReturnType<typeof toNdArray> => ({
    ...toNdArray(
      "A pencil",
      narrowed(Array.from({ length: (n + 1) ** 2 }, (_, k) => entry(Math.floor(k / (n + 1)), k % (n + 1)))),
    ),
    shape: [n + 1, n + 1],
  });
  const arrowhead = matrix((i, j) => {
    if (i === 0) return j === 0 ? C.ZERO : C.scale(a[j - 1], 1 / size);
    return j === 0 ? C.ONE : i === j ? C.scale(C.sub(support[i - 1], centre), 1 / radius) : C.ZERO;
  });
  const mass = matrix((i, j) => (i === j && i > 0 ? C.ONE : C.ZERO));
  const polish = (z: Complex): Complex => {
    for (let step = 0; step < 8; step++) {
      const value = poleSum(a, support, z);
      const next = C.add(z, C.div(value, poleSum(a, support, z, 2)));
      if (!(C.abs(poleSum(a, support, next)) < C.abs(value) / 2)) break;
      z = next;
    }
    return z;
  };
  return generalisedEigenvalues(arrowhead, mass)
    .map((z) => polish(C.add(centre, C.scale(z, radius))))
    .sort((p, q) => C.abs(C.sub(p, centre)) - C.abs(C.sub(q, centre)));
}

export const polesOf = ({ weights, support }: Barycentric): Complex[] => zerosOfSum(weights, support);

export const zerosOf = (r: Barycentric): Complex[] => zerosOfSum(numerators(r), r.support);

/** The residue at a simple pole: the numerator over the derivative of the denominator. */
export const residueAt = (r: Barycentric, pole: Complex): Complex =>
  C.scale(C.div(poleSum(numerators(r), r.support, pole), poleSum(r.weights, r.support, pole, 2)), -1);

export function realBarycentric(...lists: readonly ArrayLike<number>[]): Barycentric {
  const [support, values, weights] = lists.map((list) => Array.from(list, (x) => C.toComplex(x)));
  return { support, values, weights };
}

/** The values of a real rational function at real points. */
export const realValuesOf = ({ support, values, weights }: Barycentric, points: Float64Array): Float64Array =>
  points.map((x) => {
    let [above, below] = [0, 0];
    for (let k = 0; k < support.length; k++) {
      const term = weights[k].re / (x - support[k].re);
      if (!Number.isFinite(term)) return values[k].re;
      above += term * values[k].re;
      below += term;
    }
    return above / below;
  });

/** The function that users get. Of a type, it has only so many zeros and poles; the rest lie at infinity but for rounding. */
export function toRational<V extends Scalar>(
  r: Barycentric,
  error: number,
  isReal: boolean,
  type?: RationalType,
): Rational<V> {
  const [at, poles, degree] = [evaluator(r), polesOf(r).slice(0, type?.[1]), r.support.length - 1];
  const rational = (z: unknown): Scalar => {
    const point = C.isScalar(z) ? entryAt(toNdArray("A point", z), 0) : refuse("A point", "a number", z);
    const value = at(C.toComplex(point));
    if (!C.isFinite(value)) fail("non-finite", "The point is a pole of the rational function.");
    return isReal && typeof z === "number" ? value.re : value;
  };
  const toString = (): string => `Rational(degree ${degree}, error ${error.toExponential(1)})`;
  const [residues, zeros] = [poles.map((pole) => residueAt(r, pole)), zerosOf(r).slice(0, type?.[0])].map(
    (list) => Object.freeze(list),
  );
  const members = {
    degree,
    error,
    poles: Object.freeze(poles),
    residues,
    zeros,
    toString,
    [INSPECT]: toString,
  };
  return Object.freeze(Object.assign(rational, members)) as unknown as Rational<V>;
}
