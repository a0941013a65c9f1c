/** Test and trial functions, and the linear expressions in them. */
import { checkInteger, isList, refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { sameShape } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { counted } from "../core/wording.js";
import { expansionOf } from "../fun/object.js";
import { spaceOf } from "../spaces/tensor.js";
import type { PdeStep, PdeTerm } from "../solve/product/box/system.js";
import { byField, checkSameLayout, readLayout } from "./layout.js";
import type { FieldLayout } from "./layout.js";
import { readFunction } from "./space.js";
import type { Forms, Layout } from "./types.js";

type Sum = readonly PdeTerm[];

const followedBy = (sum: Sum, steps: readonly PdeStep[]): Sum =>
  sum.map((term) => ({ ...term, steps: [...term.steps, ...steps] }));

const along = (axis: number, order = 1): PdeStep[] =>
  Array.from({ length: order }, () => ({ kind: "derivative", axis }));

export class FormObject extends Printable {
  /** `entries` has a sum of terms for each entry of the value, in row-major order. */
  constructor(
    readonly role: "test" | "trial",
    readonly layout: FieldLayout,
    readonly shape: readonly number[],
    readonly entries: readonly Sum[],
    readonly isComplex = false,
  ) {
    super();
    Object.freeze(shape);
    Object.freeze(this);
  }

  #with(shape: readonly number[], entries: readonly Sum[], isComplex = false): FormObject {
    return new FormObject(this.role, this.layout, shape, entries, this.isComplex || isComplex);
  }

  #then(steps: readonly PdeStep[], isComplex = false): FormObject {
    return this.#with(
      this.shape,
      this.entries.map((sum) => followedBy(sum, steps)),
      isComplex,
    );
  }

  derivative(order: unknown = 1): FormObject {
    const { axes } = this.layout.space;
    const orders = isList(order) ? Array.from(order) : [order];
    if (orders.length !== axes.length)
      refuse("The order of a derivative", counted(axes.length, "number"), order);
    return this.#then(
      orders.flatMap((n, axis) => along(axis, checkInteger("The order of a derivative", n, 0, LIMITS.order))),
    );
  }

  grad(): FormObject {
    const { axes } = this.layout.space;
    return this.#with(
      [axes.length, ...this.shape],
      axes.flatMap((_, axis) => this.#then(along(axis)).entries),
    );
  }

  div(): FormObject {
    const { axes } = this.layout.space;
    if (this.shape[0] !== axes.length)
      fail("incompatible", `div needs ${counted(axes.length, "component")}, and this is ${String(this)}.`);
    return axes
      .map((_, axis) => this.component(axis).#then(along(axis)))
      .reduce((sum, term) => sum.add(term));
  }

  lap(): FormObject {
    return this.grad().div();
  }

  transpose(): FormObject {
    if (this.shape.length !== 2)
      fail("incompatible", `transpose needs a matrix, and this is ${String(this)}.`);
    const [m, n] = this.shape;
    return this.#with(
      [n, m],
      this.entries.map((_, at) => this.entries[(at % m) * n + Math.floor(at / m)]),
    );
  }

  component(index: unknown): FormObject {
    if (this.shape.length === 0) fail("incompatible", "A scalar has no components.");
    const [k, size] = [
      checkInteger("A component", index, 0, this.shape[0] - 1),
      this.entries.length / this.shape[0],
    ];
    return this.#with(this.shape.slice(1), this.entries.slice(k * size, (k + 1) * size));
  }

  #alike(other: unknown): FormObject {
    if (!(other instanceof FormObject) || other.role !== this.role)
      refuse("A term", `an expression in the ${this.role} functions`, other);
    checkSameLayout(this.role, this.layout, other.layout);
    return sameShape(this.shape, other.shape)
      ? other
      : fail("incompatible", `Cannot add ${String(other)} to ${String(this)}.`);
  }

  add(other: unknown): FormObject {
    const { entries, isComplex } = this.#alike(other);
    return this.#with(
      this.shape,
      this.entries.map((sum, k) => [...sum, ...entries[k]]),
      isComplex,
    );
  }

  sub(other: unknown): FormObject {
    return this.add(this.#alike(other).neg());
  }

  /** A Fun of fewer variables is matched to the axes by name. */
  mul(factor: unknown): FormObject {
    const { space } = this.layout;
    const names = expansionOf(factor)?.space.names ?? space.names;
    const isPartial = names.length < space.names.length && names.every((name) => space.names.includes(name));
    const axes = names.map((name) => space.axes[space.names.indexOf(name)]);
    const by = readFunction("A coefficient", factor, isPartial ? spaceOf(axes, names) : space);
    const named = { ...by, space: spaceOf(by.space.axes, isPartial ? names : space.names) };
    return this.#then([{ kind: "multiplication", by: named }], by.coefficients.im !== null);
  }

  neg(): FormObject {
    return this.mul(-1);
  }

  override toString(): string {
    return `a ${this.role} form ${this.shape.length === 0 ? "that is scalar" : `of shape ${this.shape.join(" by ")}`}`;
  }
}

function formsOf(role: "test" | "trial", spaces: unknown): unknown {
  const layout = readLayout(spaces);
  return byField(layout, ({ valueShape, components }) => {
    const entries = components.map((unknown) => [{ unknown, weight: C.ONE, steps: [] }]);
    return new FormObject(role, layout, valueShape, entries);
  });
}

/** The test function of a space. A list of spaces gives a vector, and an object of those gives one for each name. */
export const TestFunction = <const L extends Layout>(spaces: L): Forms<"test", L> =>
  formsOf("test", spaces) as Forms<"test", L>;

/** The unknown function in a space. A list of spaces gives a vector, and an object of those gives one for each name. */
export const TrialFunction = <const L extends Layout>(spaces: L): Forms<"trial", L> =>
  formsOf("trial", spaces) as Forms<"trial", L>;
