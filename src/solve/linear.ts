/** Linear equations with conditions: by adaptive QR in one variable, and by their Kronecker structure in more. */
import { checkOptions } from "../core/checks.js";
import * as C from "../core/complex.js";
import { entryAt, zeros } from "../core/ndarray.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Fun, Scalar } from "../fun/types.js";
import { constraintsOf, toScalarSpace } from "../operators/inference.js";
import type { BlockOperator, Functional, Operator, OperatorLike, ScalarIn } from "../operators/types.js";
import type { Coordinates, Space } from "../spaces/space.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { type AccuracyOptions, checkAccuracy } from "./discrete/accuracy.js";
import { checkModes } from "./discrete/modes.js";
import { linearFailure } from "./linearised/linear-residuals.js";
import { refuseResidual } from "./linearised/residuals.js";
import { ALGEBRAIC, pdeSolver } from "./product/box/solve.js";
import { type CoupledFactors, factorSystem } from "./product/line/factor.js";
import { fixedSizeFactors } from "./product/line/fixed-size.js";
import type { CoupledSolution } from "./product/line/system.js";
import { coupledOn, coupledSides } from "./systems/one-variable.js";
import { readSides, readSystem, spacesOf, type UnknownKind, type WrittenSystem } from "./systems/reading.js";
import { rowsInBox } from "./systems/rows.js";
import { pdeOn, pdeSides } from "./systems/several-variables.js";

export type { AccuracyOptions, ScalarIn };

/** Where `solve` and `qr` seek a solution, and how far they go. */
export interface SolveOptions extends AccuracyOptions {
  /** The space of the solution. By default it is inferred from the Funs involved, or is Chebyshev on [-1, 1]. */
  readonly space?: SpaceLike;
  /** A fixed number of coefficients, for every axis or for each. The solution is then not checked to be resolved. */
  readonly modes?: number | readonly number[];
  /** For a system of rows, whether the unknown of each column is a function, as by default, or a number. */
  readonly unknowns?: readonly UnknownKind[];
}

type Part = Functional<Scalar> | OperatorLike<Scalar>;

/** For one unknown: conditions first and the equation last, or an equation alone. */
export type System = Operator<Scalar> | readonly Part[];

/** For several unknowns: rows with an entry for each, or block operators that stand for their rows. */
export type BlockSystem =
  BlockOperator<Scalar> | readonly (BlockOperator<Scalar> | readonly (Part | readonly Scalar[])[])[];

type Side = Fun<Scalar, Coordinates> | Fun<Scalar[], Coordinates> | Scalar;

/** One right-hand side for each part of a system. A number serves for every value of a condition. */
export type RightHandSides = Side | readonly (Side | ArrayLike<Side>)[];

/** The type of the points of the space that some options give. */
export type PointIn<O> = [O] extends [{ readonly space: infer W }]
  ? W extends AxisLike
    ? number
    : number[]
  : number;

/** One value for each column: a number for an unknown constant, and otherwise a Fun. */
type Unknowns<V extends Scalar, O> = O extends { readonly unknowns: infer K }
  ? { -readonly [J in keyof K]: K[J] extends "constant" ? V : Fun<V, PointIn<O>> }
  : Fun<V, PointIn<O>>[];

/** The factors of a system, which grow as far as each solve needs and are kept for the next. */
export interface Factorisation<S extends System = System, P extends Coordinates = number> {
  solve<const B extends RightHandSides>(
    rightHandSides: B,
    options?: AccuracyOptions,
  ): Fun<ScalarIn<S | B>, P>;
}

/** The factors of a system with several unknowns, which are kept for the next solve. */
export interface BlockFactorisation<S extends BlockSystem = BlockSystem, O = object> {
  solve<const B extends RightHandSides>(
    rightHandSides: B,
    options?: AccuracyOptions,
  ): Unknowns<ScalarIn<S | B>, O>;
}

type Solver = (sides: readonly unknown[], accuracy: AccuracyOptions) => CoupledSolution;

function solverOn(written: WrittenSystem, spaces: readonly Space[], size: unknown): Solver {
  const [space] = spaces;
  const modes = size === undefined ? undefined : checkModes(space.names, size);
  if (space.axes.length > 1) {
    const pde = pdeOn(written, space);
    const solver = pdeSolver(pde);
    return (sides, accuracy) => {
      const rights = pdeSides(written, space, sides);
      const functions = solver.solve(rights, { ...accuracy, modes });
      const failure =
        !modes &&
        linearFailure(space, rowsInBox(pde, C.ZERO, rights), functions, accuracy.tolerance ?? ALGEBRAIC);
      return failure ? refuseResidual([], failure) : { functions, constants: zeros([0]) };
    };
  }
  const system = coupledOn(
    written,
    spaces.map(({ axes }) => axes[0]),
  );
  const factors: CoupledFactors = modes ? fixedSizeFactors(system, modes[0]) : factorSystem(system);
  return (sides, accuracy) => factors.solve(coupledSides(written, system, sides), accuracy);
}

function inColumnOrder(
  { kinds, isCoupled }: WrittenSystem,
  { functions, constants }: CoupledSolution,
): unknown {
  const next = { scalar: 0, constant: 0 };
  const unknowns = kinds.map((kind) =>
    kind === "scalar" ? toFun(functions[next.scalar++]) : entryAt(constants, next.constant++),
  );
  return isCoupled ? unknowns : unknowns[0];
}

function factor(
  system: unknown,
  options: SolveOptions,
): { readonly solve: (given: unknown, accuracy?: AccuracyOptions) => unknown } {
  checkOptions("solve", options, ["space", "tolerance", "maxLength", "modes", "unknowns"]);
  checkAccuracy(options);
  const { tolerance, maxLength, modes } = options;
  const written = readSystem(system, options.unknowns);
  const chosen =
    options.space === undefined ? undefined : toScalarSpace("The space of a solve", options.space);
  const solvers = new Map<string, Solver>();
  const solverFor = (spaces: readonly Space[]): Solver => {
    const solver = solvers.get(String(spaces)) ?? solverOn(written, spaces, modes);
    solvers.set(String(spaces), solver);
    return solver;
  };
  if (chosen) solverFor(spacesOf(written, chosen, []));

  return Object.freeze({
    solve(given: unknown, accuracy: AccuracyOptions = {}): unknown {
      checkOptions("solve", accuracy, ["tolerance", "maxLength"]);
      checkAccuracy(accuracy);
      const sides = readSides(written, given);
      const fromEquations = written.equations.map(({ index }) => constraintsOf(sides[index]));
      const inferred = spacesOf(written, chosen, fromEquations);
      // Boundary data are most often Funs of a face, so they name the space only where nothing else has several axes.
      const wider = written.conditions
        .map(({ index }) => sides[index])
        .filter((side) => inferred[0].axes.length === 1 && (expansionOf(side)?.space.axes.length ?? 0) > 1);
      const solver = solverFor(
        wider.length > 0
          ? spacesOf(written, chosen, [...fromEquations, ...wider.map(constraintsOf)])
          : inferred,
      );
      return inColumnOrder(
        written,
        solver(sides, {
          tolerance: accuracy.tolerance ?? tolerance,
          maxLength: accuracy.maxLength ?? maxLength,
        }),
      );
    },
  });
}

/** Factors a system once, to solve it for many right-hand sides. */
export function qr<const S extends BlockSystem, const O extends SolveOptions = object>(
  system: S,
  options?: O,
): BlockFactorisation<S, O>;
export function qr<const S extends System, const O extends SolveOptions = object>(
  system: S,
  options?: O,
): Factorisation<S, PointIn<O>>;
export function qr(system: unknown, options: SolveOptions = {}): unknown {
  return factor(system, options);
}

/** Solves linear equations with their conditions, choosing the number of coefficients itself. */
export function solve<
  const S extends BlockSystem,
  const B extends RightHandSides,
  const O extends SolveOptions = object,
>(system: S, rightHandSides: B, options?: O): Unknowns<ScalarIn<S | B>, O>;
export function solve<
  const S extends System,
  const B extends RightHandSides,
  const O extends SolveOptions = object,
>(system: S, rightHandSides: B, options?: O): Fun<ScalarIn<S | B>, PointIn<O>>;
export function solve(system: unknown, rightHandSides: unknown, options: SolveOptions = {}): unknown {
  return factor(system, options).solve(rightHandSides);
}
