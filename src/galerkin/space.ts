/** Finite spaces of functions that have their boundary conditions built in. */
import { concatenate, multiplyAlong, permute, resize, stack } from "../core/axes.js";
import { checkInteger, checkKeys, checkOptions, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { largest, sizeOf, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { counted } from "../core/wording.js";
import { convert } from "../fun/conversion.js";
import type { Expansion } from "../fun/expansion.js";
import { Fun } from "../fun/fun.js";
import type { PointOf } from "../fun/fun.js";
import { expansionOf, toExpansion } from "../fun/object.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import { addScaled, inverseOrder } from "../linalg/dense/matrix.js";
import { alongAxis, bandOfSparse } from "../linalg/finite/band.js";
import { bandedQr } from "../linalg/finite/factors.js";
import { functionalRecipe } from "../operators/object.js";
import type { Functional } from "../operators/types.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { spaceOf, toSpace } from "../spaces/tensor.js";
import type { SpaceLike } from "../spaces/tensor.js";
import { sparseAlong } from "../linalg/sparse/algebra.js";
import { axisBasis, checkOrthogonal, dualBasis } from "./basis.js";
import type { AxisBasis } from "./basis.js";

/** The real value of a condition. On a face it may vary with the other coordinates. */
export type BoundaryValue = number | ((...point: number[]) => number);

/** A list for the only axis, or a list for each of some axes by name. */
type PerAxis<T> = readonly T[] | Readonly<Record<string, readonly T[]>>;

/** The size of a Galerkin space, and the conditions built into it. */
export interface GalerkinOptions {
  /** The number of orthogonal functions along each axis. Each condition leaves one basis function fewer. */
  readonly modes: number | readonly number[];
  /** Real functionals at the ends of an axis, such as `Dirichlet()` or `Evaluation(1, 1).add(Evaluation(1))`. */
  readonly conditions?: PerAxis<Functional>;
  /** One for each condition, or a list where a condition has several rows. The default is zero. */
  readonly values?: PerAxis<BoundaryValue | readonly BoundaryValue[]>;
}

/** A finite set of functions that satisfy some boundary conditions. */
export interface GalerkinSpace<P extends Coordinates = number> {
  /** The space in which its functions are held. */
  readonly space: Space<P>;
  /** The number of basis functions along each axis. */
  readonly shape: readonly number[];
  /** The test space of the same shape in which every form is banded, up to as many derivatives as there are conditions. */
  petrovGalerkin(): GalerkinSpace<P>;
  toString(): string;
}

export class GalerkinBasis extends Printable {
  readonly shape: readonly number[];

  /** The lifting has the coefficients of one function that takes the boundary values, unless those are zero. */
  constructor(
    readonly space: Space,
    readonly axes: readonly AxisBasis[],
    readonly lifting?: NdArray,
  ) {
    super();
    this.shape = Object.freeze(axes.map(({ size }) => size));
    Object.freeze(this);
  }

  /** The function with given coefficients in the basis. */
  expand(x: NdArray): Expansion {
    const inner = this.axes.reduce((c, { stencil }, axis) => sparseAlong(stencil, c, axis), x);
    return { space: this.space, coefficients: this.lifting ? addScaled(inner, 1, this.lifting) : inner };
  }

  petrovGalerkin(): GalerkinBasis {
    return new GalerkinBasis(
      this.space,
      this.axes.map((axis) => (axis.conditions.shape[0] > 0 ? dualBasis(axis) : axis)),
    );
  }

  override toString(): string {
    return `GalerkinSpace(${String(this.space)}, ${this.shape.join(" by ")} functions)`;
  }
}

/** A user's number, Fun or function of the coordinates, in a scalar space. */
export function readFunction(what: string, value: unknown, space: Space): Expansion {
  const isPlain = typeof value === "function" && !expansionOf(value);
  if (typeof value === "function" && space.axes.length === 0) refuse(what, "a number", value);
  const f = toExpansion(isPlain ? Fun(value as (...point: number[]) => number, space) : value, space);
  return f.space.valueShape.length === 0 ? convert(f, space) : refuse(what, "scalar", value);
}

function listsByAxis(noun: string, given: unknown, { names }: Space): (readonly unknown[] | undefined)[] {
  if (given === undefined) return names.map(() => undefined);
  const lists: object = Array.isArray(given) && names.length === 1 ? { [names[0]]: given } : (given ?? []);
  checkKeys(`GalerkinSpace's ${noun}`, "axis name", lists, names);
  const byName = new Map<string, unknown>(Object.entries(lists));
  return names.map((name) => {
    const list = byName.get(name);
    return list === undefined || Array.isArray(list)
      ? list
      : refuse(`The ${noun} along ${name}`, "an array", list);
  });
}

/** The values of the conditions across an axis, as coefficients along the others, with one condition at each index of it. */
function faceData(
  space: Space,
  modes: readonly number[],
  axis: number,
  rows: readonly DenseRows[],
  values: readonly unknown[],
): NdArray {
  if (values.length !== rows.length)
    fail(
      "invalid-argument",
      `There are ${counted(rows.length, "condition")} along ${space.names[axis]}, but ${counted(values.length, "value")}.`,
    );
  const face = spaceOf(space.axes.toSpliced(axis, 1), space.names.toSpliced(axis, 1));
  const faces = rows.flatMap(({ count }, k) => {
    const value = values[k];
    if (isList(value) && value.length !== count)
      refuse("The values of a condition", `a list of ${count}`, value);
    return Array.from({ length: count }, (_, i) =>
      readFunction("A boundary value", isList(value) ? value[i] : value, face),
    );
  });
  const data = stack(faces.map(({ coefficients }) => resize(coefficients, modes.toSpliced(axis, 1))));
  if (data.im)
    fail("incompatible", "Boundary values must be real. Solve for the real and imaginary parts in turn.");
  return permute(data, inverseOrder([axis, ...[...modes.keys()].filter((other) => other !== axis)]));
}

/**
 * Meets the values one axis at a time. Each correction is fitted within the bases of the earlier axes, so that
 * it keeps their conditions. Where values disagree at a corner, those of the earlier axis therefore hold.
 */
function liftingOf(axes: readonly AxisBasis[], data: readonly (NdArray | undefined)[]): NdArray | undefined {
  if (data.every((face) => !face || largest(face) === 0)) return undefined;
  const fit = (x: NdArray, { stencil, size }: AxisBasis, axis: number): NdArray =>
    sparseAlong(stencil, alongAxis(x, axis, bandedQr(bandOfSparse(stencil, size)).solve), axis);
  return axes.reduce(
    (lifting, { conditions, liftings }, axis) => {
      if (conditions.shape[0] === 0) return lifting;
      const met = multiplyAlong(conditions, lifting, axis);
      const rest = axes.slice(0, axis).reduce(fit, addScaled(data[axis] ?? zeros(met.shape), -1, met));
      return addScaled(lifting, 1, multiplyAlong(liftings, rest, axis));
    },
    zeros(axes.map(({ stencil }) => stencil.rows)),
  );
}

/** The functions among the first modes of a space that satisfy some conditions, in a basis that keeps matrices banded. */
export function GalerkinSpace<const S extends SpaceLike>(
  where: S,
  options: GalerkinOptions,
): GalerkinSpace<PointOf<S>> {
  checkOptions("GalerkinSpace", options, ["modes", "conditions", "values"]);
  const space = toSpace(where);
  const { axes, names, valueShape } = space;
  if (valueShape.length > 0)
    fail("invalid-argument", "A GalerkinSpace is scalar. Give TrialFunction a list of them for a vector.");
  axes.forEach(checkOrthogonal);
  const given = isList(options.modes) ? options.modes : axes.map(() => options.modes);
  if (given.length !== axes.length) refuse("modes", counted(axes.length, "number"), options.modes);
  const rows = listsByAxis("conditions", options.conditions, space).map((list = [], k) => {
    if (list.length > 0 && axes[k].domain.isPeriodic)
      fail("invalid-argument", `The periodic axis ${names[k]} takes no conditions.`);
    return list.map((condition) => functionalRecipe(condition).on(axes[k]));
  });
  const modes = axes.map((axis, k) =>
    axis.canonical.gridSize(
      checkInteger(
        "modes",
        given[k],
        rows[k].reduce((least, { count }) => least + count, 1),
        2 ** 20,
      ),
    ),
  );
  checkLength(sizeOf(modes));
  const bases = axes.map((axis, k) => {
    const conditions = concatenate([zeros([0, modes[k]]), ...rows[k].map((row) => row.columns(modes[k]))]);
    return conditions.im
      ? fail("incompatible", "The conditions of a GalerkinSpace must be real.")
      : axisBasis(axis, conditions);
  });
  const data = listsByAxis("values", options.values, space).map((values, k) =>
    values && values.length + rows[k].length > 0 ? faceData(space, modes, k, rows[k], values) : undefined,
  );
  return new GalerkinBasis(space, bases, liftingOf(bases, data)) as unknown as GalerkinSpace<PointOf<S>>;
}
