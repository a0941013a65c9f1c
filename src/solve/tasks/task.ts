/** Tasks: what an output records of a simulation. */
import { checkFinite, isRecord, refuse } from "../../core/checks.js";
import { type NdArray, reshape } from "../../core/ndarray.js";
import { Printable } from "../../core/printable.js";
import { type ComplexArray, toNumbers, toValue, type Value } from "../../core/values.js";
import { toText } from "../../equations/expression.js";
import { parseExpression } from "../../equations/parser.js";
import type { Space } from "../../spaces/space.js";
import type { Share } from "../discrete/discretisation.js";
import type { Observer } from "./observer.js";

/** What a task gives: a value where no axis is left, and else a row-major array with a `shape`. */
export type Sample = Value | Float64Array | ComplexArray;

declare const SAMPLE: unique symbol;

/** A quantity built by one of the functions of `Task`, whose samples have the type V. */
export interface Diagnostic<V extends Sample = Sample> {
  readonly [SAMPLE]?: V;
  /** @internal */
  readonly prepare: (observer: Observer) => Measurement;
  toString(): string;
}

/** An axis of a task's samples. One of kind `other` numbers such things as probes and wavenumbers. */
export type TaskAxis = { readonly label: string; readonly coordinates: Float64Array } &
  /** Along a sine or cosine axis, `odd` says which components are odd. */
  (
    | {
        readonly kind: "grid";
        readonly axis: number;
        readonly scale: number;
        readonly odd?: readonly boolean[];
      }
    | { readonly kind: "coefficients"; readonly axis: number }
    /** It has length 1, and stands for an axis of the space that the task does not vary along. */
    | { readonly kind: "constant"; readonly axis: number }
    | { readonly kind: "other" }
  );

/** What a task remembers of earlier steps. */
export interface Memory {
  /** All of it, for checkpoints to copy and fill. */
  readonly numbers: Float64Array;
  /** Called at each iteration, before any sample is taken. A second call at the same time changes nothing. */
  readonly update: (time: number) => void;
}

/** A task compiled for one simulation. */
export interface Measurement {
  readonly valueShape: readonly number[];
  readonly isComplex: boolean;
  /** One for every axis of the space, or else some of kind `other`. */
  readonly axes: readonly TaskAxis[];
  /** For coefficients, their space, which lacks the constant axes. */
  readonly basis?: Space;
  /** The present value, with the axes of `valueShape` and then `axes`. Grids ascend. */
  readonly sample: () => NdArray;
  readonly share?: Share;
  /** In the order in which to update them. */
  readonly memories?: readonly Memory[];
}

export interface PreparedTask extends Measurement {
  readonly text: string;
}

class DiagnosticObject extends Printable implements Diagnostic<never> {
  readonly #text: string;

  constructor(
    text: string,
    readonly prepare: (observer: Observer) => Measurement,
  ) {
    super();
    this.#text = text;
    Object.freeze(this);
  }

  override toString(): string {
    return this.#text;
  }
}

export const isDiagnostic = (value: unknown): value is Diagnostic => value instanceof DiagnosticObject;

/** A diagnostic whose text reads as a call. The text identifies it, so it must list all that the result depends on. */
export function diagnostic(
  name: string,
  args: readonly unknown[],
  prepare: (observer: Observer) => Measurement,
): Diagnostic<never> {
  const texts = args
    .filter((arg) => arg !== undefined)
    .map((arg) => (isDiagnostic(arg) || typeof arg === "string" ? arg.toString() : JSON.stringify(arg)))
    .filter((text) => text !== "{}");
  return new DiagnosticObject(`${name}(${texts.join(", ")})`, prepare);
}

/** The shape of a measurement's samples. */
export const shapeOf = ({ valueShape, axes }: Measurement): number[] => [
  ...valueShape,
  ...axes.map(({ coordinates }) => coordinates.length),
];

/** The axes of a sample as users get it, which lacks the constant ones. */
export const visibleAxes = ({ axes }: Measurement): TaskAxis[] =>
  axes.filter(({ kind }) => kind !== "constant");

/** The present value of a measurement, for a user. */
export function takeSample(measurement: Measurement): Sample {
  const lengths = visibleAxes(measurement).map(({ coordinates }) => coordinates.length);
  const array = reshape(measurement.sample(), [...measurement.valueShape, ...lengths]);
  return lengths.length === 0 ? toValue(array) : toNumbers(array);
}

/** The text of a user's expression, whose syntax is checked at once. */
export function checkExpression(given: unknown): string {
  const text = toText("A task's expression", given);
  parseExpression(text);
  return text;
}

/** A user's numbers for some axes by name, such as `{ z: 0.5 }`. */
export function checkByAxis(what: string, value: unknown): Record<string, number> {
  if (!isRecord(value) || Object.keys(value).length === 0)
    refuse(what, "numbers by axis, such as { x: 1 }", value);
  return Object.fromEntries(
    Object.entries(value).map(([name, x]) => [name, checkFinite(`${what} along ${name}`, x)]),
  );
}
