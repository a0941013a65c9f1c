/** Arithmetic. Array values combine entry by entry, and a scalar combines with every entry. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest, sameShape, scaled, sizeOf } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { applyAlong } from "../linalg/banded.js";
import { withAxes } from "../spaces/tensor.js";
import { weightOf, withWeight } from "../spaces/weighted.js";
import { fastLength } from "../transforms/plans.js";
import { align, applyPointwise, combinedShape, isClosed, mismatch } from "./combination.js";
import { checkSameDomain, convert } from "./conversion.js";
import {
  canonicalSpace,
  componentsOf,
  constant,
  denoise,
  fromComponents,
  inCanonicalSpace,
  interpolant,
  lengthsOf,
  trim,
  valuesOnNodes,
  withLengths,
  worstOf,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { inheriting } from "./formula.js";
import { accuracyOf, carriedNoise, scaledNoise, sizeWithNoise, withNoise } from "./noise.js";
import { termsOf } from "./parts.js";
import { byPieces } from "./restriction.js";
import { addAlike, sumUp } from "./sums.js";
import { isAlgebraicTail, simplify, smoothPart } from "./weights.js";

export { applyPointwise };

/** The value of a constant scalar expansion. */
export const constantValue = (f: Expansion): number | Complex | undefined =>
  f.coefficients.re.length === 1 &&
  f.space.valueShape.length === 0 &&
  f.space.axes.every((axis) => axis.startsWithConstant)
    ? entryAt(inCanonicalSpace(f).coefficients, 0)
    : undefined;

export const scale = (f: Expansion, factor: number | Complex): Expansion =>
  trim({
    space: f.space,
    coefficients: scaled(f.coefficients, factor),
    noise: scaledNoise(f.noise, C.abs(C.toComplex(factor))),
  });

export function add(f: Expansion, g: Expansion): Expansion {
  if (!sameShape(f.space.valueShape, g.space.valueShape)) mismatch(f.space.valueShape, g.space.valueShape);
  checkSameDomain(f.space, g.space);
  if (f.space.axes.every((axis, k) => axis.equals(g.space.axes[k]))) return simplify(addAlike(f, g));
  return byPieces([f, g], (...terms) =>
    terms.some((term) => term.space.axes.some(isAlgebraicTail))
      ? applyPointwise(BINARY.add, ...terms)
      : sumUp(terms),
  );
}

/** The exact product of smooth series, from values on a grid fine enough to hold it. */
function productOnGrid(f: Expansion, g: Expansion): Expansion {
  const { space, aligned } = align([f, g]);
  const [a, b] = aligned.map(inCanonicalSpace);
  const [m, n] = [a, b].map(lengthsOf);
  const lengths = space.axes.map((axis, k) => axis.canonical.productLength(m[k], n[k]));
  const counts = lengths.map(fastLength);
  const values = valuesOnNodes(a, counts);
  const others = f.coefficients === g.coefficients ? values : valuesOnNodes(b, counts);
  const product = apply(BINARY.mul, values, others);
  const result = withLengths(interpolant(canonicalSpace(space), product), lengths);
  const first = sizeWithNoise(a, largest(values));
  const second = others === values ? first : sizeWithNoise(b, largest(others));
  const size = others === values && !values.im ? first * first : largest(product);
  const operands = [
    { f: a, size: first, effect: first * second },
    { f: b, size: second, effect: first * second },
  ];
  return withNoise(
    denoise(result, EPSILON * largest(result.coefficients)),
    space.axes.some((axis) => axis.grows) ? 0 : carriedNoise(operands, size),
  );
}

/** A polynomial of one unbounded variable times a series in the same polynomials or in their functions, if they are such. */
function productByMatrix(polynomial: Expansion, f: Expansion): Expansion | undefined {
  const [[own], [axis]] = [polynomial.space.axes, f.space.axes];
  if (polynomial.coefficients.shape.length !== 1 || !own.grows || !axis.multipliers.grows) return undefined;
  const matrix = axis.multiplication(convert(polynomial, axis.multipliers).coefficients);
  return trim({
    space: f.space,
    coefficients: applyAlong(matrix, f.coefficients, f.space.valueShape.length),
  });
}

function unbrokenProduct(f: Expansion, g: Expansion): Expansion {
  const k = f.space.axes.findIndex((axis, j) => axis.terms.length + g.space.axes[j].terms.length > 2);
  if (k >= 0)
    return termsOf(f, k)
      .flatMap((a) => termsOf(g, k).map((b) => multiply(a, b)))
      .reduce(add);
  // No space holds the square of a logarithm.
  if (f.space.axes.length === 1 && [f, g].every((h) => weightOf(h.space.axes[0]).logs))
    return applyPointwise(BINARY.mul, f, g);
  const [a, b] = [smoothPart(f), smoothPart(g)];
  const isExact = a.space.axes.every(
    (axis, j) => (isClosed(axis) && isClosed(b.space.axes[j])) || (axis.grows && b.space.axes[j].grows),
  );
  const smooth =
    productByMatrix(a, b) ??
    productByMatrix(b, a) ??
    (isExact ? productOnGrid(a, b) : applyPointwise(BINARY.mul, a, b));
  const axes = smooth.space.axes.map((axis, j) =>
    [f, g].reduce((base, h) => withWeight(weightOf(h.space.axes[j]), base), axis),
  );
  return simplify({
    space: withAxes(smooth.space, axes),
    coefficients: smooth.coefficients,
    noise: smooth.noise,
  });
}

/** The product with a constant that has noise of its own, as one that is left by cancellation does. */
function timesConstant(f: Expansion, value: number | Complex, noise: number): Expansion {
  const product = scale(f, value);
  const isNoisy = noise > 64 * EPSILON * C.abs(C.toComplex(value));
  return isNoisy ? withNoise(product, worstOf(product.noise) + noise * accuracyOf(f).size) : product;
}

export function multiply(f: Expansion, g: Expansion): Expansion {
  checkSameDomain(f.space, g.space);
  const [first, second] = [f, g].map(constantValue);
  if (second !== undefined) return timesConstant(f, second, worstOf(g.noise));
  return first === undefined ? byPieces([f, g], unbrokenProduct) : timesConstant(g, first, worstOf(f.noise));
}

/** A quotient that is expected to be smooth. `quotient` also finds singularities. */
export function divide(f: Expansion, g: Expansion): Expansion {
  const divisor = constantValue(g);
  if (divisor === undefined) return applyPointwise(BINARY.div, f, g);
  if (C.isZero(C.toComplex(divisor))) fail("non-finite", "A Fun cannot be divided by zero.");
  checkSameDomain(f.space, g.space);
  const { space, coefficients } = f;
  // The reciprocal of a subnormal divisor overflows, but that of its root does not.
  const root = 1 / Math.sqrt(C.abs(C.toComplex(divisor)));
  return trim({
    space,
    coefficients: apply(BINARY.div, coefficients, inCanonicalSpace(g).coefficients),
    noise: scaledNoise(scaledNoise(f.noise, root), root),
  });
}

/** Small whole powers are exact products; the others are approximated. */
export function power(f: Expansion, exponent: Expansion): Expansion {
  const n = constantValue(exponent);
  const isProduct = typeof n === "number" && Number.isInteger(n) && n >= 0 && n <= 64;
  if (!isProduct || (n === 0 && f.space.valueShape.length > 0))
    return applyPointwise(BINARY.pow, f, exponent);
  if (n === 0 && f.space.axes.some(({ domain }) => domain.contour?.path.corners))
    return add(scale(f, 0), constant(f.space, 1));
  const raise = (k: number): Expansion => {
    if (k <= 1) return k === 1 ? f : constant(f.space, 1);
    const half = raise(k >> 1);
    return k % 2 === 0 ? multiply(half, half) : multiply(multiply(half, half), f);
  };
  return raise(n);
}

/** The array of the given shape with some scalar expansions as its entries, in whatever spaces they are. */
export function gather(valueShape: readonly number[], entries: readonly Expansion[]): Expansion {
  const [{ space }] = entries;
  const isAlike = (f: Expansion): boolean =>
    f.space.axes.length === space.axes.length && f.space.axes.every((axis, k) => axis.equals(space.axes[k]));
  if (entries.every(isAlike)) return fromComponents(valueShape, entries);
  return entries
    .map((f, k) =>
      fromComponents(
        valueShape,
        entries.map((_, j) => (j === k ? f : scale(f, 0))),
      ),
    )
    .reduce(add);
}

/** An operation on unbroken scalar expansions, applied to each entry and each piece of its operands. */
export function entrywise(
  operands: readonly Expansion[],
  operation: (...scalars: Expansion[]) => Expansion,
): Expansion {
  const [shape, entries] = [
    combinedShape(operands),
    operands.map((f) => componentsOf(f).map((entry) => inheriting(f, entry))),
  ];
  return gather(
    shape,
    Array.from({ length: sizeOf(shape) }, (_, k) =>
      byPieces(
        entries.map((own) => own[k] ?? own[0]),
        operation,
      ),
    ),
  );
}
