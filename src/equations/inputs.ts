/** Users' numbers, Funs and functions as expressions: the values of parameters and initial conditions. */
import { permute, unstack } from "../core/axes.js";
import { isList, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { entryAt, reshape, sameShape, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import type { Value } from "../core/values.js";
import { describe } from "../core/wording.js";
import { sameEnds } from "../domains/interval.js";
import { differentiate } from "../fun/calculus.js";
import { checkSamples } from "../fun/construct.js";
import { componentsOf, valuesOnGrid } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { valuesOfParts } from "../fun/curved/evaluation.js";
import { partsOf } from "../fun/curved/object.js";
import { expansionOf, toFun } from "../fun/object.js";
import { isFunction, probeShape, sampleFunction } from "../fun/sampling.js";
import type { UserFunction } from "../fun/sampling.js";
import type { Space } from "../spaces/space.js";
import { spaceOf } from "../spaces/tensor.js";
import { isExpressionLike } from "./expression.js";
import type { Graph } from "./graph.js";
import { build, scalar } from "./tensors.js";
import type { Tensor } from "./tensors.js";

/** A number, a Fun, a function of the coordinates, or an array of these for a vector. */
export type Input = number | Complex | ((...point: number[]) => Value) | readonly Input[];

/** The axes of a space along which those of a Fun lie: by name where the Fun names them, and else by domain. */
function placeAxes(what: string, { space: own }: Expansion, space: Space): number[] {
  const fits = (k: number, axis: number): boolean =>
    axis >= 0 && sameEnds(own.axes[k].domain, space.axes[axis].domain);
  const byName = own.names.map((name) => space.names.indexOf(name));
  const isNamed = own.names.join("") !== "xyz".slice(0, own.names.length);
  if (isNamed && byName.every((axis, k) => fits(k, axis))) return byName;
  if (own.axes.length === space.axes.length && own.axes.every((_, k) => fits(k, k)))
    return own.axes.map((_, k) => k);
  const options = own.axes.map((_, k) => space.axes.flatMap((_axis, axis) => (fits(k, axis) ? [axis] : [])));
  if (options.every((found) => found.length === 1) && new Set(options.flat()).size === options.length)
    return options.flat();
  const problem = options.some((found) => found.length === 0)
    ? "does not match"
    : "could lie along several axes of";
  return fail(
    "incompatible",
    `${what} is a Fun on ${String(own.domain)}, which ${problem} the domain ${String(space.domain)}. ` +
      `Restrict it, or give a function of (${space.names.join(", ")}).`,
  );
}

/** A Fun whose axes lie along the given axes of the graph's space. */
export function funAlong(g: Graph, f: Expansion, axes: readonly number[]): Tensor {
  const order = axes.map((_, k) => k).sort((j, k) => axes[j] - axes[k]);
  const mask = axes.reduce((bits, axis) => bits | (1 << axis), 0);
  const parts = componentsOf(f);
  return build(f.space.valueShape, (index) =>
    g.data(
      (grids) => {
        const values = permute(
          valuesOnGrid(
            parts[index],
            axes.map((axis) => grids[axis]),
          ),
          order,
        );
        return reshape(
          values,
          grids.map((grid, axis) => (axes.includes(axis) ? grid.length : 1)),
        );
      },
      mask,
      f.coefficients.im === null,
    ),
  );
}

/** A function of the coordinates whose bits are set. Its components share one sampling of each grid. */
function functionOfPosition(g: Graph, what: string, f: UserFunction, isReal: boolean, axes: number): Tensor {
  const isOwn = (_: unknown, axis: number): boolean => (axes & (1 << axis)) !== 0;
  const space = spaceOf(g.space.axes.filter(isOwn), g.space.names.filter(isOwn));
  const curved = partsOf(f);
  if (curved && String(curved[0].basis.space) !== String(g.space))
    fail(
      "incompatible",
      `${what} is a Fun on ${String(curved[0].basis.space)}, not on ${String(g.space)}. Give a function of (${g.space.names.join(", ")}).`,
    );
  const shape = probeShape(f, space);
  const samples = new WeakMap<readonly Float64Array[], NdArray>();
  const sampleAll = (grids: readonly Float64Array[]): NdArray => {
    const own = grids.filter(isOwn);
    const values =
      samples.get(grids) ??
      (curved
        ? valuesOfParts(curved, grids)
        : checkSamples(what, space, own, sampleFunction(what, f, shape, own)));
    if (isReal && values.im)
      fail("incompatible", `${what} has complex values. Give the Problem complex: true.`);
    samples.set(grids, values);
    return reshape(values, [
      sizeOf(shape),
      ...grids.map((grid, axis) => (isOwn(grid, axis) ? grid.length : 1)),
    ]);
  };
  return build(shape, (index) => g.data((grids) => unstack(sampleAll(grids), index), axes, isReal));
}

/** The entries of a vector or the rows of a tensor, joined. */
export function joinEntries(what: string, entries: readonly Tensor[]): Tensor {
  if (entries.length === 0 || !entries.every((entry) => sameShape(entry.shape, entries[0].shape))) {
    fail("incompatible", `${what} needs one or more entries, all of one shape.`);
  }
  const components = entries.flatMap((entry) => entry.components);
  return build([entries.length, ...entries[0].shape], (index) => components[index]);
}

/**
 * A user's value as an expression, where a function takes the coordinates of `axes`.
 * Strings and Expressions count only where `fromText` is given to read them.
 */
export function fromInput(
  g: Graph,
  what: string,
  value: unknown,
  isReal: boolean,
  fromText?: (text: string) => Tensor,
  axes = g.allAxes,
): Tensor {
  const read = (item: unknown, depth: number): Tensor => {
    const f = expansionOf(item);
    if (f) return funAlong(g, f, placeAxes(what, f, g.space));
    if (isScalar(item)) return scalar(g.constant(entryAt(toNdArray(what, item), 0)));
    if (isFunction(item)) return functionOfPosition(g, what, item, isReal, axes || g.allAxes);
    if (isExpressionLike(item) && fromText) return fromText(item.toString());
    if (isList(item) && depth < 4)
      return joinEntries(
        what,
        Array.from(item, (entry) => read(entry, depth + 1)),
      );
    return refuse(what, "a number, a Fun, a function, or an array of those", item);
  };
  return read(value, 0);
}

/** A user's function, or a Fun, as a function of real values. A Fun knows its derivatives. */
export function toPointwise(name: string, f: UserFunction): Pointwise {
  const expansion = expansionOf(f);
  const real = (...x: number[]): number => {
    const value = expansion && !x.every(Number.isFinite) ? NaN : f(...x);
    return typeof value === "number"
      ? value
      : fail("invalid-argument", `${name} returned ${describe(value)}, not a real number.`);
  };
  if (!expansion) return { name, real };
  let slopes: Pointwise[] | undefined;
  const slopeAlong = (axis: number): Pointwise =>
    toPointwise(
      name,
      toFun(
        differentiate(
          expansion,
          expansion.space.axes.map((_, k) => Number(k === axis)),
        ),
      ),
    );
  return {
    name,
    real,
    partials: (k, ...x) =>
      (slopes ??= x.map((_, axis) => slopeAlong(axis))).map((slope) => k.call(slope, ...x)),
  };
}
