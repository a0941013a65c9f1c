/** Operators, linear solves and eigenproblems, data-last. */
import type { Fun, Scalar } from "../fun/types.js";
import * as Eigs from "../solve/eigen/eigs.js";
import type { Eigenfunctions, EigsOptions } from "../solve/eigen/eigs.js";
import * as Linear from "../solve/linear.js";
import type {
  AccuracyOptions,
  BlockSystem,
  Factorisation,
  PointIn,
  RightHandSides,
  ScalarIn,
  SolveOptions,
  System,
} from "../solve/linear.js";
import type { Coordinates } from "../spaces/space.js";
import { attempt } from "./attempt.js";
import type { Result } from "./attempt.js";

/** f ↦ the image of f under an operator or a functional. */
export const apply =
  <A, B>(operator: { apply(f: A): B }) =>
  (f: A): Result<B> =>
    attempt(() => operator.apply(f));

/** Right-hand sides ↦ the solution. The system is factored once, however often the step is used. */
export function solve<const S extends BlockSystem, const O extends Omit<SolveOptions, "unknowns"> = object>(
  system: S,
  options?: O,
): <B extends RightHandSides>(rightHandSides: B) => Result<Fun<ScalarIn<S | B>, PointIn<O>>[]>;
export function solve<const S extends System, const O extends SolveOptions = object>(
  system: S,
  options?: O,
): <B extends RightHandSides>(rightHandSides: B) => Result<Fun<ScalarIn<S | B>, PointIn<O>>>;
export function solve(system: unknown, options?: SolveOptions): unknown {
  let factors: Factorisation<System, Coordinates> | undefined;
  return (rightHandSides: RightHandSides) =>
    attempt(() => (factors ??= Linear.qr(system as System, options)).solve(rightHandSides));
}

/** System ↦ its factors. */
export const qr =
  <const O extends SolveOptions = object>(options?: O) =>
  <const S extends System>(system: S): Result<Factorisation<S, PointIn<O>>> =>
    attempt(() => Linear.qr(system, options));

/** Factors ↦ the solution for some right-hand sides. */
export const solveFor =
  <const B extends RightHandSides>(rightHandSides: B, options?: AccuracyOptions) =>
  <S extends System, P extends Coordinates>(factors: Factorisation<S, P>): Result<Fun<ScalarIn<S | B>, P>> =>
    attempt(() => factors.solve(rightHandSides, options));

/** System ↦ its eigenvalues and eigenfunctions. */
export const eigs =
  <const O extends EigsOptions = object>(options?: O) =>
  (system: System): Result<Eigenfunctions<Fun<Scalar, PointIn<O>>>> =>
    attempt(() => Eigs.eigs(system, options));
