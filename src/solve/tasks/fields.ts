/** Tasks that give an expression on a grid or as coefficients, whole or reduced along some axes. */
import { checkOptions, checkPositive, isList, refuse } from "../../core/checks.js";
import { ELEMENTARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { mapPlanes, sizeOf, tabulate } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import type { ExpressionLike } from "../../equations/expression.js";
import type { Graph, Node } from "../../equations/graph.js";
import * as T from "../../equations/tensors.js";
import type { Quantity } from "../discrete/discretisation.js";
import type { Observer, Recipe } from "./observer.js";
import {
  checkByAxis,
  checkExpression,
  diagnostic,
  type Diagnostic,
  isDiagnostic,
  type Measurement,
  type Sample,
  type TaskAxis,
} from "./task.js";

export interface GridOptions {
  /** Grid points for each mode, along all axes of the space or along each. The default is 1. */
  readonly scale?: number | readonly number[];
}

export interface AverageOptions extends GridOptions {
  /** The axes to average over. The default is all of them. */
  readonly over?: string | readonly string[];
}

export function checkScale({ scale = 1 }: GridOptions): number | number[] {
  return isList(scale) ? Array.from(scale, (s) => checkPositive("scale", s)) : checkPositive("scale", scale);
}

const constantAxis = (label: string, axis: number): TaskAxis => ({
  kind: "constant",
  axis,
  label,
  coordinates: Float64Array.of(0),
});

/** An axis for each of the space's: the given one where a quantity varies, and a constant one elsewhere. */
const spaceAxes = (
  { space }: Observer,
  varying: readonly number[],
  describe: (axis: number, label: string) => TaskAxis,
): TaskAxis[] =>
  space.names.map((label, axis) =>
    varying.includes(axis) ? describe(axis, label) : constantAxis(label, axis),
  );

/** A real measurement that varies along no axis. */
export const uniform = (
  observer: Observer,
  valueShape: readonly number[],
  values: () => ArrayLike<number>,
): Measurement => ({
  valueShape,
  isComplex: false,
  axes: observer.space.names.map(constantAxis),
  sample: () => ({
    shape: [...valueShape, ...observer.modes.map(() => 1)],
    re: Float64Array.from(values()),
    im: null,
  }),
});

export function onGrid(
  observer: Observer,
  quantity: Pick<Quantity, "valueShape" | "isComplex" | "axes" | "parities" | "sampler">,
  scale: number | readonly number[] = 1,
): Measurement {
  const { modes } = observer;
  const { valueShape, isComplex } = quantity;
  const scales = typeof scale === "number" ? modes.map(() => scale) : scale;
  if (scales.length !== modes.length)
    refuse("scale", `a number or ${counted(modes.length, "number")}`, scale);
  const counts = modes.map((count, axis) =>
    quantity.axes.includes(axis) ? Math.max(1, Math.ceil(scales[axis] * count - 1e-9)) : 1,
  );
  checkLength(Math.ceil(sizeOf([...valueShape, ...counts]) / observer.ranks.size));
  const axes = spaceAxes(observer, quantity.axes, (axis, label) => {
    const isMirrored = observer.space.axes[axis].parity !== undefined;
    const odd = isMirrored ? quantity.parities?.().map((bits) => (bits & (1 << axis)) !== 0) : undefined;
    return {
      kind: "grid",
      axis,
      label,
      scale: scales[axis],
      coordinates: observer.d.points(axis, counts[axis]),
      odd,
    };
  });
  return { valueShape, isComplex, axes, ...quantity.sampler(counts) };
}

/** An expression's values on a grid. An expression by itself is this task at scale 1. */
export function grid<V extends Sample = Float64Array>(
  expression: ExpressionLike,
  options: GridOptions = {},
): Diagnostic<NoInfer<V>> {
  checkOptions("Task.grid", options, ["scale"]);
  const [text, scale] = [checkExpression(expression), checkScale(options)];
  return diagnostic("grid", [text, options], (observer) => onGrid(observer, observer.compile(text), scale));
}

export const toDiagnostic = (task: ExpressionLike | Diagnostic): Diagnostic =>
  isDiagnostic(task) ? task : grid(task);

/** An expression's coefficients: those of its Fun, or on a curved space those of its harmonics. */
export function coefficients<V extends Sample = Float64Array>(
  expression: ExpressionLike,
): Diagnostic<NoInfer<V>> {
  const text = checkExpression(expression);
  return diagnostic("coefficients", [text], (observer) => {
    const quantity = observer.compile(text);
    const { lengths, ...rest } = quantity.coefficients();
    const indices = (axis: number): Float64Array => tabulate(lengths[axis], (k) => k);
    // Without a basis they are no product of series, so their axes are plain indices.
    const axes = rest.basis
      ? spaceAxes(observer, quantity.axes, (axis, label) => ({
          kind: "coefficients",
          axis,
          label,
          coordinates: indices(axis),
        }))
      : observer.space.names.map((name, axis): TaskAxis => ({
          kind: "other",
          label: `k${name}`,
          coordinates: indices(axis),
        }));
    return { ...rest, axes };
  });
}

/** A task on the grid, of what a recipe makes of some expressions. */
function derived(
  name: string,
  args: readonly unknown[],
  options: GridOptions,
  recipe: (observer: Observer) => Recipe,
  finish = (measurement: Measurement): Measurement => measurement,
): Diagnostic<never> {
  const scale = checkScale(options);
  const task: Diagnostic<never> = diagnostic(name, [...args, options], (observer) =>
    finish(onGrid(observer, observer.compile(task.toString(), recipe(observer)), scale)),
  );
  return task;
}

const averaged = (g: Graph, axes: readonly number[], node: Node): Node =>
  axes.reduce((sum, axis) => g.scale(1 / g.measure(axis), g.integral(axis, sum)), node);

const squared = (g: Graph, node: Node): Node => g.multiply(node, g.call(ELEMENTARY.conj, node));

/** The average over some axes of a function of each component of the product of some expressions. */
function statistic(
  name: string,
  factors: readonly ExpressionLike[],
  options: AverageOptions,
  integrand: (g: Graph, node: Node, average: (node: Node) => Node) => Node,
  finish?: (measurement: Measurement) => Measurement,
): Diagnostic<never> {
  checkOptions(`Task.${name}`, options, ["over", "scale"]);
  const [texts, { over }] = [factors.map(checkExpression), options];
  const names = over === undefined ? undefined : [over].flat();
  const recipe =
    (observer: Observer): Recipe =>
    (lower, g) => {
      const axes = [...new Set(names ?? observer.space.names)].map((axis) => observer.axis(axis));
      const average = (node: Node): Node => averaged(g, axes, node);
      const product = texts.map(lower).reduce((a, b) => T.multiply(g, a, b));
      return T.map(product, (node) => average(integrand(g, node, average)));
    };
  return derived(name, texts, options, recipe, finish);
}

/** The mean over some axes. */
export const mean = <V extends Sample = number>(
  expression: ExpressionLike,
  options: AverageOptions = {},
): Diagnostic<NoInfer<V>> => statistic("mean", [expression], options, (_, node) => node);

/** The mean of |f - mean f|² over some axes, for each component. */
export const variance = <V extends Sample = number>(
  expression: ExpressionLike,
  options: AverageOptions = {},
): Diagnostic<NoInfer<V>> =>
  statistic("variance", [expression], options, (g, node, average) =>
    // A sine series less a constant has no parity, so there the mean is taken out after squaring.
    g.space.axes.some((axis) => axis.parity !== undefined)
      ? g.subtract(squared(g, node), squared(g, average(node)))
      : squared(g, g.subtract(node, average(node))),
  );

/** Truncation can take a mean square a little below zero where it should vanish. */
const rooted = (squares: Measurement): Measurement => ({
  ...squares,
  share: undefined,
  sample() {
    const values = squares.sample();
    return mapPlanes(values, values.shape, (plane) => plane.map((square) => Math.sqrt(Math.max(0, square))));
  },
});

/** The root of the mean of |f|² over some axes, for each component. */
export const rms = <V extends Sample = number>(
  expression: ExpressionLike,
  options: AverageOptions = {},
): Diagnostic<NoInfer<V>> => statistic("rms", [expression], options, squared, rooted);

/** The mean over some axes of a density times the velocity that carries it, which is a vector or one component. */
export const flux = <V extends Sample = number>(
  density: ExpressionLike,
  velocity: ExpressionLike,
  options: AverageOptions = {},
): Diagnostic<NoInfer<V>> => statistic("flux", [density, velocity], options, (_, node) => node);

/** The mean over all axes but one. */
export function profile<V extends Sample = Float64Array>(
  expression: ExpressionLike,
  axis: string,
  options: GridOptions = {},
): Diagnostic<NoInfer<V>> {
  checkOptions("Task.profile", options, ["scale"]);
  const text = checkExpression(expression);
  if (typeof axis !== "string") refuse("The axis of a profile", "its name", axis);
  return derived("profile", [text, axis], options, (observer) => (lower, g) => {
    const others = observer.modes.map((_, k) => k).toSpliced(observer.axis(axis), 1);
    return T.map(lower(text), (node) => averaged(g, others, node));
  });
}

/** The values where some coordinates are fixed, as in `slice("b", { z: 0.5 })`. */
export function slice<V extends Sample = Float64Array>(
  expression: ExpressionLike,
  at: Readonly<Record<string, number>>,
  options: GridOptions = {},
): Diagnostic<NoInfer<V>> {
  checkOptions("Task.slice", options, ["scale"]);
  const [text, position] = [checkExpression(expression), checkByAxis("The position of a slice", at)];
  return derived(
    "slice",
    [text, position],
    options,
    (observer) => (lower, g) =>
      Object.entries(position).reduce((value, [name, x]) => {
        const axis = observer.axis(name);
        const { domain } = g.space.axes[axis];
        if (!domain.contains(x))
          fail("outside-domain", `The slice at ${name} = ${x} is outside ${String(domain)}.`);
        return T.map(value, (node) => g.restriction(axis, x, node));
      }, lower(text)),
  );
}
