/** Operators in several variables, as sums of products of steps that each act along one axis or multiply. */

import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { multiply, scale } from "../fun/algebra.js";
import { integrateAlong } from "../fun/calculus.js";
import { convert } from "../fun/conversion.js";
import { sliceAt, trim } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { spaceOf, withAxes } from "../spaces/tensor.js";
import { addPadded, applyAction, higher, multiplication } from "./action.js";
import type { Action } from "./action.js";

/** A step that leaves one axis fewer. */
export type Reduction =
  | { readonly kind: "restriction"; readonly axis: number; readonly at: number }
  | { readonly kind: "integral"; readonly axis: number };

/** A step of calculus along one axis. */
export type CalculusStep = Reduction | { readonly kind: "derivative"; readonly axis: number };

/** Multiplication by a function of some or all of the axes, which are matched by name. */
export interface FactorStep {
  readonly kind: "multiplication";
  readonly by: Expansion;
}

export type Step =
  | {
      readonly kind: "operator";
      readonly axis: number;
      readonly on: (space: AxisSpace, columns?: number) => Action;
    }
  | Reduction
  | FactorStep;

/** A weight times some steps, taken in order. */
export interface Term {
  readonly weight: Complex;
  readonly steps: readonly Step[];
}

const MAX_TERMS = 4096;

export const termOf = (...steps: readonly Step[]): Term => ({ weight: C.ONE, steps });

/** One sum of terms after another, multiplied out. */
export function termsAfter(outer: readonly Term[], inner: readonly Term[]): Term[] {
  if (outer.length * inner.length > MAX_TERMS)
    fail(
      "limit",
      `The operator multiplies out to more than ${MAX_TERMS} terms. Apply its factors one at a time.`,
    );
  return outer.flatMap((a) =>
    inner.map((b) => ({ weight: C.mul(a.weight, b.weight), steps: [...b.steps, ...a.steps] })),
  );
}

/** A function with its axes named as those of a space, by position. */
export const namedAs = ({ space, coefficients }: Expansion, { names }: Space): Expansion => ({
  space: spaceOf(space.axes, names.slice(0, space.axes.length), space.valueShape),
  coefficients,
});

/** `names` are those of the whole space, of which f may have lost some. */
function applyStep(f: Expansion, step: Step, names: readonly string[]): Expansion {
  const { space, coefficients } = f;
  if (step.kind === "multiplication") {
    const { by } = step;
    if (by.space.axes.length > 1) return convert(multiply(f, by), space);
    const axis = names.indexOf(by.space.names[0]);
    return applyStep(
      f,
      { kind: "operator", axis, on: (own) => multiplication(own, namedAs(by, own)) },
      names,
    );
  }
  const k = space.names.indexOf(names[step.axis]);
  if (step.kind !== "operator")
    return step.kind === "integral" ? integrateAlong(f, k) : sliceAt(f, k, step.at);
  const action = step.on(space.axes[k], coefficients.shape[k]);
  return {
    space: withAxes(space, space.axes.with(k, action.range)),
    coefficients: applyAction(action, coefficients, k),
  };
}

/** The sum of functions in the least space to which all of theirs convert. */
export function sumInRange(parts: readonly Expansion[]): Expansion {
  const [{ space }] = parts;
  if (parts.some((part) => String(part.space.names) !== String(space.names)))
    fail("incompatible", "Functionals that leave different axes cannot be added.");
  const range = withAxes(
    space,
    space.axes.map((_, k) => parts.map((part) => part.space.axes[k]).reduce(higher)),
  );
  return trim({
    space: range,
    coefficients: parts.map((part) => convert(part, range).coefficients).reduce(addPadded),
  });
}

export const applyTerms = (terms: readonly Term[], f: Expansion): Expansion =>
  sumInRange(
    terms.map(({ weight, steps }) =>
      scale(
        steps.reduce((g, step) => applyStep(g, step, f.space.names), f),
        weight.im === 0 ? weight.re : weight,
      ),
    ),
  );
