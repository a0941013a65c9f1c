/** All that the search for steady states, and continuation, know of a geometry. */
import type { NewtonOptions, Nonlinear, StateSpace } from "./newton.js";

/** How far a search goes. */
export interface SteadyOptions extends NewtonOptions {
  readonly guess?: unknown;
  readonly modes?: unknown;
  readonly maxLength?: number;
}

/** The states x with ⟨normal, x⟩ = value, in the inner product with the given weight for each part. */
export interface Hyperplane<P> {
  readonly normal: readonly P[];
  readonly weights: readonly number[];
  readonly value: number;
}

/** The steady equations at one resolution, or at whichever each linear solve finds that it needs. */
export interface SearchEquations<P> extends Nonlinear<P> {
  /** The state from which to iterate. */
  readonly start: readonly P[];
  /** A solution of these equations as the answer, or else finer equations that start from it. */
  review(solution: readonly P[]): { readonly answer: readonly P[] } | { readonly finer: SearchEquations<P> };
}

/** Equations along whose solutions continuation can move. */
export interface SteadyEquations<P> extends SearchEquations<P> {
  /** The v with R′(start) v = 0 and ⟨normal, v⟩ = 1, for equations on a hyperplane. */
  tangent(): readonly P[];
}

/** One way to look for a solution. */
export interface Search<P> {
  /** They start from the user's guess. */
  readonly equations: SearchEquations<P>;
  /** States to try if Newton's method fails from a guess that is absent, or only constant. */
  otherGuesses(): (readonly P[])[];
}

/** A Problem without its derivatives in time. */
export interface SteadyProblem<P> extends StateSpace<P> {
  /** The solution, if the problem is of a kind that is better solved without a guess. */
  direct(): readonly P[] | undefined;
  /** The ways to look for a solution, in the order in which to try them. */
  searches(): (() => Search<P>)[];
  /** The equations from some state on, with one more if the solution must lie on a hyperplane. */
  equations(start: readonly P[], plane?: Hyperplane<P>): SteadyEquations<P>;
  /** For each of the problem's equations, its residual at a user's record of fields, relative to the size of its terms. */
  residuals(fields: unknown): number[];
  /** Σ weight · mean(a b) over the parts of two real states. */
  inner(weights: readonly number[], a: readonly P[], b: readonly P[]): number;
  /** The part of an unknown constant, and back. */
  constant(value: number): P;
  valueOf(part: P): number;
  /** A state as a user's record of Funs and numbers. Parts beyond the problem's own are ignored. */
  fields(state: readonly P[]): Readonly<Record<string, unknown>>;
}
