/** Arithmetic and composition. Array values combine entry by entry, and a scalar combines with every entry. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest, reshape, sameShape, scaled, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { describe } from "../core/wording.js";
import { reachOf } from "../domains/interval.js";
import type { Contour } from "../domains/types.js";
import { applyAlong } from "../linalg/banded.js";
import { silenceTails } from "../spaces/mapped.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { aperiodicAxis, naturalAxis, spaceOf, withAxes, withValueShape } from "../spaces/tensor.js";
import { weightOf, withWeight } from "../spaces/weighted.js";
import { fastLength } from "../transforms/plans.js";
import { approximate } from "./construct.js";
import type { Source } from "./construct.js";
import { checkSameDomain, commonSpace, convert, magnitudeOf } from "./conversion.js";
import {
  alongAxes,
  canonicalSpace,
  componentsOf,
  constant,
  denoise,
  fromComponents,
  gridSizesOf,
  inCanonicalSpace,
  interpolant,
  isComplexValued,
  lengthsOf,
  trim,
  valuesOnGrid,
  valuesOnNodes,
  withLengths,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { termsOf } from "./parts.js";
import { byPieces } from "./restriction.js";
import { approximateInPieces } from "./splitting.js";
import { addAlike, sumUp } from "./sums.js";
import { isSingular, simplify, smoothPart } from "./weights.js";

/** The value of a constant scalar expansion. */
export const constantValue = (f: Expansion): number | Complex | undefined =>
  f.coefficients.re.length === 1 &&
  f.space.valueShape.length === 0 &&
  f.space.axes.every((axis) => axis.startsWithConstant)
    ? entryAt(inCanonicalSpace(f).coefficients, 0)
    : undefined;

function mismatch(a: readonly number[], b: readonly number[]): never {
  const [first, second] = [a, b].map((shape) =>
    shape.length === 0 ? "scalar values" : `values of shape ${describe(shape)}`,
  );
  return fail("incompatible", `A Fun with ${first} cannot be combined in this way with one with ${second}.`);
}

/** The shape of the entry-by-entry combination of some operands. */
const combinedShape = (operands: readonly Expansion[]): readonly number[] =>
  operands
    .map((f) => f.space.valueShape)
    .reduce((a, b) => (a.length === 0 ? b : b.length === 0 || sameShape(a, b) ? a : mismatch(a, b)));

/** Whether the products and compositions of a space's functions lie in its canonical space. */
const isClosed = (axis: AxisSpace): boolean =>
  axis.isDiscrete || (!axis.grows && axis.canonical.startsWithConstant);

/** The operands in one space, and that space with the shape of their combination. */
function align(operands: readonly Expansion[]): { space: Space; aligned: Expansion[] } {
  const common = operands.map((f) => f.space).reduce(commonSpace);
  return {
    space: withValueShape(common, combinedShape(operands)),
    aligned: operands.map((f) => convert(f, common)),
  };
}

export const scale = (f: Expansion, factor: number | Complex): Expansion =>
  trim({ space: f.space, coefficients: scaled(f.coefficients, factor) });

export function add(f: Expansion, g: Expansion): Expansion {
  if (!sameShape(f.space.valueShape, g.space.valueShape)) mismatch(f.space.valueShape, g.space.valueShape);
  checkSameDomain(f.space, g.space);
  if (f.space.axes.every((axis, k) => axis.equals(g.space.axes[k]))) return simplify(addAlike(f, g));
  return byPieces([f, g], (...terms) => sumUp(terms));
}

/** The exact product of smooth series, from values on a grid fine enough to hold it. */
function productOnGrid(f: Expansion, g: Expansion): Expansion {
  const { space, aligned } = align([f, g]);
  const [a, b] = aligned.map(inCanonicalSpace);
  const [m, n] = [a, b].map(lengthsOf);
  const lengths = space.axes.map((axis, k) => axis.canonical.productLength(m[k], n[k]));
  const counts = lengths.map(fastLength);
  const values = valuesOnNodes(a, counts);
  const product = apply(
    BINARY.mul,
    values,
    f.coefficients === g.coefficients ? values : valuesOnNodes(b, counts),
  );
  const result = withLengths(interpolant(canonicalSpace(space), product), lengths);
  return denoise(result, EPSILON * largest(result.coefficients));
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
  return simplify({ space: withAxes(smooth.space, axes), coefficients: smooth.coefficients });
}

export function multiply(f: Expansion, g: Expansion): Expansion {
  checkSameDomain(f.space, g.space);
  const [first, second] = [f, g].map(constantValue);
  if (second !== undefined) return scale(f, second);
  return first === undefined ? byPieces([f, g], unbrokenProduct) : scale(g, first);
}

type OfValues = (...values: NdArray[]) => NdArray;

function unbrokenCombination(
  name: string,
  operands: readonly Expansion[],
  f: OfValues,
  isRough: boolean,
): Expansion {
  const axes = operands.flatMap((g) => g.space.axes);
  if (axes.every(isClosed) && !isRough) {
    const { space, aligned } = align(operands);
    const sizes = aligned.map(gridSizesOf);
    const least = space.axes.map((_, k) => Math.max(...sizes.map((size) => size[k])));
    const onGrid: Source["onGrid"] = (grids) => f(...aligned.map((g) => valuesOnGrid(g, grids)));
    const onNodes = {
      least,
      values: (counts: readonly number[]) => f(...aligned.map((g) => valuesOnNodes(g, counts))),
    };
    return approximate({ name, onGrid, onNodes }, canonicalSpace(space));
  }
  // A factor that grows would magnify the rounding errors in the tail of one that decays.
  const sizes = operands.map((g) => (axes.some((axis) => axis.grows) ? magnitudeOf(g) : undefined));
  const valuesOf = (g: Expansion, size: number | undefined, grids: readonly Float64Array[]): NdArray =>
    alongAxes(g.space, valuesOnGrid(g, grids), (values, { domain }, at) =>
      size && !domain.isBounded ? silenceTails(values, at, 2 * EPSILON * size) : values,
    );
  const source: Source = {
    name,
    onGrid: (grids) => f(...operands.map((g, j) => valuesOf(g, sizes[j], grids))),
  };
  const [{ space }] = operands;
  const natural = space.axes.map((axis, k) =>
    (operands.every((g) => g.space.axes[k].domain.isPeriodic) ? naturalAxis : aperiodicAxis)(axis.domain),
  );
  const target = spaceOf(natural, space.names, combinedShape(operands));
  return (natural.length === 1 && (isRough || axes.some(isSingular)) ? approximateInPieces : approximate)(
    source,
    target,
  );
}

/** Approximates a function of the values of some expansions. If it is rough, the result may be in pieces. */
export const combine = (
  name: string,
  operands: readonly Expansion[],
  f: OfValues,
  isRough = false,
): Expansion => byPieces(operands, (...unbroken) => unbrokenCombination(name, unbroken, f, isRough));

export const applyPointwise = (f: Pointwise, ...operands: readonly Expansion[]): Expansion =>
  combine(`The result of ${f.name}`, operands, (...values) => apply(f, ...values));

/** A quotient that is expected to be smooth. `quotient` also finds singularities. */
export function divide(f: Expansion, g: Expansion): Expansion {
  const divisor = constantValue(g);
  if (divisor === undefined) return applyPointwise(BINARY.div, f, g);
  if (C.isZero(C.toComplex(divisor))) fail("non-finite", "A Fun cannot be divided by zero.");
  checkSameDomain(f.space, g.space);
  const { space, coefficients } = f;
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

/** The parameters of the points of a contour that some values are. */
const parametersOf = (contour: Contour, values: NdArray): Float64Array =>
  values.re.map((_, i) => contour.parameterOf(entryAt(values, i)));

/** outer(inner(x)), for an inner function whose values lie in the outer one's domain. */
export function compose(outer: Expansion, inner: Expansion): Expansion {
  const { axes, valueShape } = outer.space;
  if (axes.length !== 1 || (isComplexValued(inner) && !axes[0].domain.contour)) {
    fail(
      "incompatible",
      "In f.compose(g), f must be a function of one variable, and g must be real unless f is on a contour.",
    );
  }
  if (valueShape.length > 0) {
    if (inner.space.valueShape.length > 0) mismatch(valueShape, inner.space.valueShape);
    return gather(
      valueShape,
      componentsOf(outer).map((component) => compose(component, inner)),
    );
  }
  // The inner values carry rounding errors of their own, which may cross an end of the outer domain.
  const [{ domain, pieces }] = axes;
  const { left, right, isPeriodic, contour } = domain;
  const slack = isPeriodic ? 0 : 1000 * EPSILON * Math.max(Math.abs(domain.pieces[0].scale), reachOf(domain));
  const clamp = (y: number): number =>
    y < left && y > left - slack ? left : y > right && y < right + slack ? right : y;
  const values = (y: NdArray): NdArray =>
    reshape(valuesOnGrid(outer, [contour ? parametersOf(contour, y) : y.re.map(clamp)]), y.shape);
  return combine("The composition", [inner], values, pieces.length > 1 || isSingular(axes[0]));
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
  const [shape, entries] = [combinedShape(operands), operands.map(componentsOf)];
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
