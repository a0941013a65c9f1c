/** Arithmetic and composition. Array values combine entry by entry, and a scalar combines with every entry. */
import { resize } from "../core/axes.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest, sameShape, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { describe } from "../core/wording.js";
import type { Space } from "../spaces/space.js";
import { withValueShape } from "../spaces/tensor.js";
import { fastLength } from "../transforms/plans.js";
import { approximate } from "./construct.js";
import { commonSpace, convert } from "./conversion.js";
import {
  canonicalSpace,
  constant,
  denoise,
  gridSizesOf,
  inCanonicalSpace,
  interpolant,
  lengthsOf,
  trim,
  valuesOnGrid,
  valuesOnNodes,
  withLengths,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";

/** The value of a constant scalar expansion. */
export const constantValue = (f: Expansion): number | Complex | undefined =>
  f.coefficients.re.length === 1 && f.space.valueShape.length === 0
    ? entryAt(inCanonicalSpace(f).coefficients, 0)
    : undefined;

function mismatch(a: readonly number[], b: readonly number[]): never {
  const [first, second] = [a, b].map((shape) =>
    shape.length === 0 ? "scalar values" : `values of shape ${describe(shape)}`,
  );
  return fail("incompatible", `A Fun with ${first} cannot be combined in this way with one with ${second}.`);
}

/** The operands in one space, and that space with the shape of their entry-by-entry combination. */
function align(operands: readonly Expansion[]): { space: Space; aligned: Expansion[] } {
  const common = operands.map((f) => f.space).reduce(commonSpace);
  const shape = operands
    .map((f) => f.space.valueShape)
    .reduce((a, b) => (a.length === 0 ? b : b.length === 0 || sameShape(a, b) ? a : mismatch(a, b)));
  return { space: withValueShape(common, shape), aligned: operands.map((f) => convert(f, common)) };
}

export const scale = (f: Expansion, factor: number | Complex): Expansion =>
  trim({ space: f.space, coefficients: scaled(f.coefficients, factor) });

export function add(f: Expansion, g: Expansion): Expansion {
  if (!sameShape(f.space.valueShape, g.space.valueShape)) mismatch(f.space.valueShape, g.space.valueShape);
  const { space, aligned } = align([f, g]);
  const [a, b] = aligned.map((h) => h.coefficients);
  const shape = a.shape.map((length, axis) => Math.max(length, b.shape[axis]));
  return trim({ space, coefficients: apply(BINARY.add, resize(a, shape), resize(b, shape)) });
}

/** The exact product, from values on a grid fine enough to hold it. */
export function multiply(f: Expansion, g: Expansion): Expansion {
  const { space, aligned } = align([f, g]);
  const [a, b] = aligned;
  const [first, second] = aligned.map(constantValue);
  if (second !== undefined) return scale(a, second);
  if (first !== undefined) return scale(b, first);
  const [m, n] = aligned.map(lengthsOf);
  const lengths = space.axes.map((axis, k) => axis.canonical.productLength(m[k], n[k]));
  const counts = lengths.map(fastLength);
  const values = valuesOnNodes(a, counts);
  const product = apply(BINARY.mul, values, f === g ? values : valuesOnNodes(b, counts));
  const result = withLengths(interpolant(canonicalSpace(space), product), lengths);
  return denoise(result, EPSILON * largest(result.coefficients));
}

/** Approximates a function of the values of some expansions. */
export function combine(
  name: string,
  operands: readonly Expansion[],
  f: (...values: NdArray[]) => NdArray,
): Expansion {
  const { space, aligned } = align(operands);
  const sizes = aligned.map(gridSizesOf);
  const least = space.axes.map((_, k) => Math.max(...sizes.map((size) => size[k])));
  return approximate(
    {
      name,
      onGrid: (grids) => f(...aligned.map((g) => valuesOnGrid(g, grids))),
      onNodes: { least, values: (counts) => f(...aligned.map((g) => valuesOnNodes(g, counts))) },
    },
    canonicalSpace(space),
  );
}

export const applyPointwise = (f: Pointwise, ...operands: readonly Expansion[]): Expansion =>
  combine(`The result of ${f.name}`, operands, (...values) => apply(f, ...values));

export function divide(f: Expansion, g: Expansion): Expansion {
  const divisor = constantValue(g);
  if (divisor === undefined) return applyPointwise(BINARY.div, f, g);
  if (C.isZero(C.toComplex(divisor))) fail("non-finite", "A Fun cannot be divided by zero.");
  const { space, coefficients } = align([f, g]).aligned[0];
  return trim({ space, coefficients: apply(BINARY.div, coefficients, inCanonicalSpace(g).coefficients) });
}

/** Small whole powers are exact products; the others are approximated. */
export function power(f: Expansion, exponent: Expansion): Expansion {
  const n = constantValue(exponent);
  const isProduct = typeof n === "number" && Number.isInteger(n) && n >= 0 && n <= 64;
  if (!isProduct || (n === 0 && f.space.valueShape.length > 0))
    return applyPointwise(BINARY.pow, f, exponent);
  const raise = (k: number): Expansion => {
    if (k <= 1) return k === 1 ? f : constant(f.space, 1);
    const half = raise(k >> 1);
    return k % 2 === 0 ? multiply(half, half) : multiply(multiply(half, half), f);
  };
  return raise(n);
}

/** outer(inner(x)), for a real inner function whose values lie in the outer one's domain. */
export function compose(outer: Expansion, inner: Expansion): Expansion {
  if (outer.coefficients.shape.length !== 1 || inner.coefficients.im) {
    fail("incompatible", "In f.compose(g), f must be a scalar function of one variable, and g must be real.");
  }
  // The inner values carry rounding errors of their own, which may cross an end of the outer domain.
  const { left, right, length, isPeriodic } = outer.space.axes[0].domain;
  const slack = isPeriodic ? 0 : 1000 * EPSILON * Math.max(length, Math.abs(left));
  const clamp = (y: number): number =>
    y < left && y > left - slack ? left : y > right && y < right + slack ? right : y;
  return combine("The composition", [inner], ({ shape, re }) => ({
    ...valuesOnGrid(outer, [re.map(clamp)]),
    shape,
  }));
}
