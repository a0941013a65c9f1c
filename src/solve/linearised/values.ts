/** Expressions evaluated at a state. Each value is an expansion on exactly the axes along which its node varies. */
import { broadcast, concatenate } from "../../core/axes.js";
import { type Complex, narrow } from "../../core/complex.js";
import { BINARY, ELEMENTARY, type Pointwise } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { entryAt, largest, type NdArray, reshape, singleton, zeros } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { type Interval, pieceAt } from "../../domains/interval.js";
import { constantOf, descendants, memoised, type Node } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import { add, applyPointwise, multiply, scale } from "../../fun/algebra.js";
import { differentiate, integrateAlong } from "../../fun/calculus.js";
import { approximate, interpolate, type Source, tryApproximate } from "../../fun/construct.js";
import {
  constant,
  type Expansion,
  inCanonicalSpace,
  lengthsOf,
  sliceAt,
  trim,
  valuesOnGrid,
  withLengths,
} from "../../fun/expansion.js";
import { piecesOf } from "../../fun/parts.js";
import { approximateInPieces } from "../../fun/splitting.js";
import type { CalculusStep, FactorStep } from "../../operators/terms.js";
import { polynomialAxis } from "../../spaces/choice.js";
import type { Space } from "../../spaces/space.js";
import { aperiodicAxis, spaceOf, withAxes } from "../../spaces/tensor.js";

/** One linear operation, whose axis is one of the whole space. */
export type Step = CalculusStep | FactorStep;

/** The entries of a list, one for each axis, whose bits are set. */
export const along = <T>(list: readonly T[], axes: number): T[] =>
  list.filter((_, axis) => axes & (1 << axis));

export const subspace = (space: Space, axes: number): Space =>
  spaceOf(along(space.axes, axes), along(space.names, axes));

/** The bits of those axes of a space that a part of it has. */
export const axesIn = (space: Space, part: Space): number =>
  part.names.reduce((bits, name) => bits | (1 << space.names.indexOf(name)), 0);

/** A number as a function of no axes. */
export const numberOf = (value: number | Complex): Expansion => ({
  space: spaceOf([], []),
  coefficients: singleton(value),
});

export const isNumber = (f: Expansion): boolean => f.space.axes.length === 0;

/** Functions of no axes as one vector. */
export const joined = (numbers: readonly Expansion[]): NdArray =>
  concatenate([zeros([0]), ...numbers.map(({ coefficients }) => reshape(coefficients, [1]))]);

/** A function as one of more axes, along which it is constant. */
export function spread(f: Expansion, target: Space): Expansion {
  if (f.space.axes.length === target.axes.length) return f;
  if (isNumber(f)) return constant(target, entryAt(f.coefficients, 0));
  const { space, coefficients } = inCanonicalSpace(f);
  const places = target.names.map((name) => space.names.indexOf(name));
  return {
    space: spaceOf(
      places.map((k, axis) => space.axes[k] ?? constant(target, 1).space.axes[axis].canonical),
      target.names,
    ),
    coefficients: reshape(
      coefficients,
      places.map((k) => coefficients.shape[k] ?? 1),
    ),
  };
}

/** Some functions as functions of all the axes that any of them has. */
function together(space: Space, operands: readonly Expansion[]): Expansion[] {
  const target = subspace(
    space,
    operands.reduce((bits, f) => bits | axesIn(space, f.space), 0),
  );
  return operands.map((f) => spread(f, target));
}

export const sumOf = (space: Space, terms: readonly Expansion[]): Expansion =>
  terms.length === 0 ? numberOf(0) : together(space, terms).reduce(add);

export function productOf(space: Space, a: Expansion, b: Expansion): Expansion {
  if (isNumber(a)) return scale(b, entryAt(a.coefficients, 0));
  if (isNumber(b)) return productOf(space, b, a);
  return together(space, [a, b]).reduce(multiply);
}

/** A polynomial has a limit at infinity only if it is constant. */
function valueOrLimit(f: Expansion, k: number, at: number): Expansion {
  if (Number.isFinite(at) || f.space.axes.length > 1 || !f.space.axes[0].grows) return sliceAt(f, k, at);
  const piece = trim(piecesOf(f)[pieceAt(f.space.axes[0].domain, at)]);
  return sliceAt(
    piece,
    0,
    piece.coefficients.re.length === 1 && piece.space.axes[0].grows ? piece.space.axes[0].domain.shift : at,
  );
}

export function applyStep(space: Space, f: Expansion, step: Step): Expansion {
  if (step.kind === "multiplication") return productOf(space, step.by, f);
  const k = f.space.names.indexOf(space.names[step.axis]);
  if (step.kind === "restriction") return k < 0 ? f : valueOrLimit(f, k, step.at);
  if (step.kind === "integral" && isNumber(f) && largest(f.coefficients) === 0) return f;
  if (step.kind === "integral")
    return k < 0 ? scale(f, space.axes[step.axis].domain.length) : integrateAlong(f, k);
  const orders = f.space.axes.map((_, axis) => Number(axis === k));
  return k < 0 ? numberOf(0) : differentiate(f, orders);
}

/** Whether a function on a ray or the line is much larger far out than near the middle. */
function grows(domain: Interval, onGrid: (grids: readonly Float64Array[]) => NdArray): boolean {
  const near = aperiodicAxis(domain).points(8);
  const [centre = 0] = domain.boundary;
  return largest(onGrid([near.map((x) => centre + 1e6 * (x - centre))])) > 1e3 * largest(onGrid([near]));
}

export const BREAKING = [
  ELEMENTARY.abs,
  ELEMENTARY.sign,
  ELEMENTARY.floor,
  ELEMENTARY.ceil,
  ELEMENTARY.round,
  BINARY.max,
  BINARY.min,
];
export const isBreaking = (node: Node): boolean => node.kind === "call" && BREAKING.includes(node.f);

export const takesPieces = ({ axes: [{ domain }, other] }: Space): boolean =>
  !other && domain.isBounded && !domain.isPeriodic && !domain.contour;

/** An expression without unknowns, as a function of the axes that it varies along. */
export function knownSource(space: Space, node: Node, name: string): Source {
  const own = along([...space.axes.keys()], node.axes);
  const onGrid = (given: readonly Float64Array[]): NdArray => {
    const grids = space.axes.map((axis, k) => given[own.indexOf(k)] ?? axis.pieces[0].points(1));
    const values = broadcast(
      sampleKnown(space, node, grids, 0),
      grids.map((grid) => grid.length),
    );
    return reshape(values, along(values.shape, node.axes));
  };
  return { name, onGrid, advice: "Smooth it, or give modes, on which it is then projected." };
}

/** The most coefficients to try for a function that may be cut short anyway, and the most samples to take of it otherwise. */
const [LONGEST_KEPT, ROUGH_SAMPLES] = [2 ** 13, 2 ** 17];

/**
 * The part of a function that a discretisation with some modes sees: twice as many coefficients, and a few for the
 * conversions. They come from far more samples, so that a kink or a jump costs no more than truncation does.
 */
function projected(source: Source, target: Space, modes: readonly number[]): Expansion {
  const lengths = modes.map((count, k) => (2 * count + 17) * target.axes[k].pieces.length);
  const found = tryApproximate(
    source,
    target,
    modes.length === 1 ? { maxLength: Math.max(LONGEST_KEPT, 2 * lengths[0]) } : {},
  );
  const samples = 2 ** Math.floor(Math.log2(ROUGH_SAMPLES) / modes.length);
  const f =
    "coefficients" in found
      ? found
      : interpolate(
          source,
          target,
          lengths.map((length) => Math.max(length, samples)),
        );
  return withLengths(
    f,
    lengthsOf(f).map((length, k) => Math.min(length, lengths[k])),
  );
}

/**
 * An expression without unknowns, in the bases of the space. In one variable it is a polynomial if it grows towards
 * infinity, and is in pieces if it has kinks or jumps. Given the modes along each axis of the space, it need not be smooth.
 */
export function approximateIn(
  space: Space,
  node: Node,
  name: string,
  modes?: readonly number[],
  takesBreaks = takesPieces(space),
): Expansion {
  const target = subspace(space, node.axes);
  const source = knownSource(space, node, name);
  const { onGrid } = source;
  const value = constantOf(node);
  if (value) return numberOf(narrow(value));
  if (node.axes === 0) return trim({ space: target, coefficients: onGrid([]) });
  const [{ domain }] = target.axes;
  const isPolynomial = target.axes.length === 1 && !domain.isBounded && grows(domain, onGrid);
  if (isPolynomial) return trim(approximate({ name, onGrid }, withAxes(target, [polynomialAxis(domain)])));
  if (takesBreaks && descendants([node]).some(isBreaking))
    return trim(approximateInPieces({ name, onGrid }, target));
  const isCut = modes && target.axes.every((axis) => axis.domain.isBounded);
  return trim(
    isCut ? projected({ name, onGrid }, target, along(modes, node.axes)) : approximate(source, target),
  );
}

/** Where an evaluation ends: the value of a node, if it is not to be computed from its parts. */
export type Leaves = (node: Node) => Expansion | undefined;

/**
 * Sums and products are exact, so a residual may cancel down to rounding errors. Other functions are approximated
 * adaptively, or interpolated at twice the number of modes where that is fixed.
 */
export function evaluator(
  space: Space,
  leaves: Leaves,
  modes?: readonly number[],
  compose: (f: Pointwise, args: readonly Expansion[], space: Space) => Expansion = (f, args) =>
    applyPointwise(f, ...args),
): (node: Node) => Expansion {
  const compute = (node: Node): Expansion => {
    switch (node.kind) {
      case "sum": {
        const terms = node.terms.map(({ weight, node: term }) => scale(evaluate(term), narrow(weight)));
        const offset = narrow(node.constant);
        return sumOf(space, offset === 0 ? terms : [...terms, numberOf(offset)]);
      }
      case "product":
        return productOf(space, evaluate(node.factors[0]), evaluate(node.factors[1]));
      case "call": {
        const { f } = node;
        const args = together(space, node.args.map(evaluate));
        const { space: own } = args[0];
        if (isNumber(args[0]))
          return trim({ space: own, coefficients: apply(f, ...args.map((arg) => arg.coefficients)) });
        if (!modes) return compose(f, args, space);
        const onGrid = (grids: readonly Float64Array[]): NdArray =>
          apply(f, ...args.map((arg) => valuesOnGrid(arg, grids)));
        const isUniform = (k: number): boolean => args.every((arg) => lengthsOf(arg)[k] === 1);
        const lengths = along(modes, axesIn(space, own)).map((count, k) =>
          isUniform(k) ? 1 : 2 * count * own.axes[k].pieces.length,
        );
        return interpolate({ name: `The result of ${f.name}`, onGrid }, own, lengths);
      }
      case "derivative":
      case "integral":
      case "restriction":
        return applyStep(space, evaluate(node.operand), node);
      case "rate":
        return numberOf(0);
      default:
        return fail("invalid-argument", `An expression with a ${node.kind} has no value at a steady state.`);
    }
  };
  const evaluate = memoised((node: Node): Expansion => leaves(node) ?? compute(node));
  return evaluate;
}
