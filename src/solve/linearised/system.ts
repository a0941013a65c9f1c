/** Linear equations whose coefficients are numbers and expansions: what a linearisation becomes at one state. */
import * as C from "../../core/complex.js";
import { narrow } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { scale } from "../../fun/algebra.js";
import type { Expansion } from "../../fun/expansion.js";
import { conjugate } from "../../fun/norms.js";
import type { Space } from "../../spaces/space.js";
import { applyStep, sumOf } from "./values.js";
import type { Step } from "./values.js";

/** A weight times some steps, applied in order to an unknown or to its derivative in time. */
export interface Term {
  readonly unknown: number;
  readonly isRate: boolean;
  readonly weight: Complex;
  readonly steps: readonly Step[];
}

/** One scalar component of the unknowns. Bit k of `axes` is set if it varies along axis k. */
export interface Component {
  readonly name: string;
  readonly axes: number;
}

/** A sum of terms, which holds at all points of the axes whose bits are set. */
export interface LinearEquation {
  readonly terms: readonly Term[];
  readonly axes: number;
}

/** Scalar equations and conditions, in any order. */
export interface LinearSystem {
  readonly space: Space;
  readonly components: readonly Component[];
  readonly equations: readonly LinearEquation[];
}

/** A value for each component or for each equation of a system, on some or all of its axes. */
export type State = readonly Expansion[];

export function applyTerms(space: Space, terms: readonly Term[], state: State): Expansion {
  const applied = terms.map(({ unknown, weight, steps }) =>
    scale(
      steps.reduce((f, step) => applyStep(space, f, step), state[unknown]),
      narrow(weight),
    ),
  );
  return sumOf(space, applied);
}

/**
 * Equations that hold the conjugates of the unknowns, numbered after the unknowns themselves, are not linear over
 * the complex numbers. With their own conjugates appended they are, as a system of twice the size.
 */
export function closedUnderConjugation(system: LinearSystem): LinearSystem {
  const { space, components, equations } = system;
  const count = components.length;
  if (equations.every(({ terms }) => terms.every(({ unknown }) => unknown < count))) return system;
  const mirror = ({ unknown, isRate, weight, steps }: Term): Term => ({
    unknown: (unknown + count) % (2 * count),
    isRate,
    weight: C.conj(weight),
    steps: steps.map((step) => (step.kind === "multiplication" ? { ...step, by: conjugate(step.by) } : step)),
  });
  return {
    space,
    components: [...components, ...components.map(({ name, axes }) => ({ name: `conj(${name})`, axes }))],
    equations: [...equations, ...equations.map(({ terms, axes }) => ({ terms: terms.map(mirror), axes }))],
  };
}

/** A derivative of an unknown of one variable as a sum of terms, or its value at a point. */
export function derivativeOf(unknown: number, order: number, at?: number): Term[] {
  const steps = Array.from({ length: order }, (): Step => ({ kind: "derivative", axis: 0 }));
  return [
    {
      unknown,
      isRate: false,
      weight: C.ONE,
      steps: at === undefined ? steps : [...steps, { kind: "restriction", axis: 0, at }],
    },
  ];
}
