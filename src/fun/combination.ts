/** Functions of the values of expansions, approximated from samples of their series. */
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, sameShape } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { describe } from "../core/wording.js";
import { commonPieces } from "../domains/cuts.js";
import { onContour, silenceTails } from "../spaces/mapped.js";
import { piecewiseOf } from "../spaces/piecewise.js";
import type { AxisSpace } from "../spaces/space.js";
import type { Space } from "../spaces/space.js";
import { aperiodicAxis, naturalAxis, spaceOf, withValueShape } from "../spaces/tensor.js";
import { approximate } from "./construct.js";
import { commonSpace, convert, magnitudeOf } from "./conversion.js";
import { alongAxes, canonicalSpace, gridSizesOf, valuesOnGrid, valuesOnNodes } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { composedFormula, propagate, seriesFormula, sourceOf } from "./formula.js";
import type { OfValues } from "./formula.js";
import { bulkOf, carriedNoise, noiseOf, sizeWithNoise, withNoise } from "./noise.js";
import { pullBack } from "./parts.js";
import { errorsOf } from "./probes.js";
import type { Estimate, Source } from "./probes.js";
import { byPieces } from "./restriction.js";
import { approximateInPieces } from "./splitting.js";
import { isSingular } from "./weights.js";

export function mismatch(a: readonly number[], b: readonly number[]): never {
  const [first, second] = [a, b].map((shape) =>
    shape.length === 0 ? "scalar values" : `values of shape ${describe(shape)}`,
  );
  return fail("incompatible", `A Fun with ${first} cannot be combined in this way with one with ${second}.`);
}

/** The shape of the entry-by-entry combination of some operands. */
export const combinedShape = (operands: readonly Expansion[]): readonly number[] =>
  operands
    .map((f) => f.space.valueShape)
    .reduce((a, b) => (a.length === 0 ? b : b.length === 0 || sameShape(a, b) ? a : mismatch(a, b)));

/** Whether the products and compositions of a space's functions lie in its canonical space. */
export const isClosed = (axis: AxisSpace): boolean =>
  axis.isDiscrete || (!axis.grows && axis.canonical.startsWithConstant);

/** The operands in one space, and that space with the shape of their combination. */
export function align(operands: readonly Expansion[]): { space: Space; aligned: Expansion[] } {
  const common = operands.map((f) => f.space).reduce(commonSpace);
  return {
    space: withValueShape(common, combinedShape(operands)),
    aligned: operands.map((f) => convert(f, common)),
  };
}

/** The space for any smooth function of some operands, with the breakpoints of all. */
export function naturalSpace(operands: readonly Expansion[]): Space {
  const [{ space }] = operands;
  const axes = space.axes.map(({ domain }, k) => {
    const domains = operands.map((f) => f.space.axes[k].domain);
    if (domains.every(({ isPeriodic }) => isPeriodic)) return naturalAxis(domain);
    const parts = commonPieces(operands.map((f) => pullBack(f).space.axes[k].domain));
    return onContour(domain.contour, piecewiseOf(parts.map(aperiodicAxis)));
  });
  return spaceOf(axes, space.names, combinedShape(operands));
}

/**
 * A smooth function of series in one space. A series is smooth however noisy it is, so only its rounding limits how
 * far the result is resolved; its noise is then passed on, by the most that the function magnifies it on the grid.
 */
function inOneSpace(name: string, operands: readonly Expansion[], f: OfValues): Expansion {
  const { space, aligned } = align(operands);
  const grids = aligned.map(gridSizesOf);
  const least = space.axes.map((_, k) => Math.max(...grids.map((grid) => grid[k])));
  const noises = aligned.map(noiseOf);
  const share = Math.max(...aligned.map((g, j) => (EPSILON * bulkOf(g)) / noises[j] || 0));
  let last: { args: Estimate[]; inherited: number; size: number } | undefined;
  const estimate = (values: NdArray[], isGrid: boolean): Estimate => {
    const args = values.map((v, j) => ({ ...v, errors: v.re.map(() => noises[j]) }));
    const result = propagate(f, args);
    if (isGrid) last = { args, inherited: errorsOf(result, 1).worst, size: largest(result) };
    return { ...result, errors: result.errors.map((error) => share * error) };
  };
  const source: Source = {
    name,
    onGrid: (points) =>
      estimate(
        aligned.map((g) => valuesOnGrid(g, points)),
        false,
      ),
    onNodes: {
      least,
      values: (counts) =>
        estimate(
          aligned.map((g) => valuesOnNodes(g, counts)),
          true,
        ),
    },
  };
  const result = approximate(source, canonicalSpace(space));
  if (!last) return result;
  const { args, inherited, size } = last;
  const parts = aligned.map((g, j) => {
    const own = sizeWithNoise(g, largest(args[j]));
    return { f: g, size: own, effect: (inherited * (own / noises[j])) / args.length || 0 };
  });
  return withNoise(result, Math.max(noiseOf(result), carriedNoise(parts, size)));
}

function unbrokenCombination(
  name: string,
  operands: readonly Expansion[],
  f: OfValues,
  isRough: boolean,
): Expansion {
  const axes = operands.flatMap((g) => g.space.axes);
  if (axes.every(isClosed) && !isRough) return inOneSpace(name, operands, f);
  const target = naturalSpace(operands);
  if (target.axes.length === 1 && (isRough || axes.some(isSingular)))
    return approximateInPieces(sourceOf(name, composedFormula(f, operands.map(seriesFormula))), target);
  // A factor that grows would magnify the rounding errors in the tail of one that decays.
  const sizes = operands.map((g) => (axes.some((axis) => axis.grows) ? magnitudeOf(g) : undefined));
  const valuesOf = (g: Expansion, size: number | undefined, grids: readonly Float64Array[]): NdArray =>
    alongAxes(g.space, valuesOnGrid(g, grids), (values, { domain }, at) =>
      size && !domain.isBounded ? silenceTails(values, at, 2 * EPSILON * size) : values,
    );
  return approximate(
    { name, onGrid: (grids) => f(...operands.map((g, j) => valuesOf(g, sizes[j], grids))) },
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
