/** The linear solve inside each Newton step. */
import { stack } from "../../core/axes.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { entryAt } from "../../core/ndarray.js";
import { scale } from "../../fun/algebra.js";
import { trim } from "../../fun/expansion.js";
import { conjugate } from "../../fun/norms.js";
import { addScaled, checkSolution, transpose } from "../../linalg/dense/matrix.js";
import { leastSquares } from "../../linalg/dense/qr.js";
import { STIFFNESS } from "../discrete/pencil.js";
import { breakpointsOf } from "../linearised/bisection.js";
import type { Right } from "../linearised/deltas.js";
import { attempt } from "../linearised/newton.js";
import { combination, sizesOf } from "../linearised/states.js";
import {
  applyTerms,
  closedUnderConjugation,
  type LinearEquation,
  type LinearSystem,
  type State,
} from "../linearised/system.js";
import { joined, numberOf, sumOf } from "../linearised/values.js";
import { type PdeOptions, pdeSolver } from "./box/solve.js";
import { elementSolver } from "./line/elements.js";
import { factorSystem } from "./line/factor.js";
import { fixedSizeFactors } from "./line/fixed-size.js";
import { CoupledForm } from "./line/form.js";
import { expander } from "./line/leibniz.js";
import { isAlgebraic, matricesOf, toPdeSystem } from "./matrices.js";

/** Gives the components from one right-hand side for each equation. */
export type LinearSolver = (rights: readonly Right[]) => State;
/** How much larger than a solution the parts that add up to it may be, before it is refined. */
const MAX_CANCELLATION = 100;
const MAX_REFINEMENTS = 4;

const sizeOf = (state: State): number => Math.max(...sizesOf(state));

function onNumbers(system: LinearSystem): LinearSolver {
  const matrices = matricesOf(system)([]);
  const factors = matrices.factor(STIFFNESS);
  return (rights) =>
    matrices.stateOf(checkSolution(factors.solve(matrices.rows(rights)))).map((f) => trim(f));
}

/** Adaptive QR costs the square of the band, which is a coefficient's length times the functions. Past this, elements are cheaper. */
const WIDEST_BAND = 300;

function bySeries(system: LinearSystem, { modes, ...accuracy }: PdeOptions): LinearSolver {
  const form = new CoupledForm(system);
  const steady = form.part(false);
  // Adaptive factoring refuses a singular problem, which a fixed size could hide.
  const adaptive = factorSystem(steady);
  const factors = modes ? fixedSizeFactors(steady, modes[0]) : adaptive;
  return (rights) => form.stateOf(factors.solve(form.sides(rights), accuracy));
}

/** A longer iterate is as a rule singular, and would make every later step slow. Elements tell that at once. */
const LONGEST_ITERATE = 2 ** 13;
/** Where elements cannot take over, a step with a longer coefficient would take a minute. */
const LONGEST_FACTOR = 2 ** 11;

export interface LinearOptions extends PdeOptions {
  /** Whether the solution will be a coefficient of the next system, as in Newton's method. */
  readonly isIterate?: boolean;
}

function onLine(system: LinearSystem, options: LinearOptions): LinearSolver {
  const expand = options.modes ? undefined : expander(system);
  const lengths = system.equations.flatMap(({ terms, axes }) =>
    axes === 0
      ? []
      : terms.flatMap(({ steps }) =>
          steps.map((step) => (step.kind === "multiplication" ? step.by.coefficients.re.length : 0)),
        ),
  );
  if (
    !expand &&
    options.isIterate &&
    !options.modes &&
    Math.max(...lengths) > (options.maxLength ?? LONGEST_FACTOR)
  )
    fail(
      "unresolved",
      `A coefficient has grown to ${Math.max(...lengths)} terms, so the solution may be singular. Try the options maxLength and tolerance.`,
    );
  if (!expand) return bySeries(system, options);
  let elements: LinearSolver | undefined;
  const byElements: LinearSolver = (rights) => (elements ??= elementSolver(expand(), options))(rights);
  const [{ pieces }] = system.space.axes;
  if (
    Math.max(8 * pieces.length, ...lengths) * system.components.filter(({ axes }) => axes !== 0).length >
    WIDEST_BAND
  )
    return byElements;
  const series = bySeries(
    system,
    options.isIterate ? { ...options, maxLength: options.maxLength ?? LONGEST_ITERATE } : options,
  );
  const joints = new Set(pieces.map(({ domain }) => domain.left));
  return (rights) => {
    if (!breakpointsOf(rights).every((x) => joints.has(x))) return byElements(rights);
    const found = attempt(() => series(rights));
    if (!(found instanceof FunspaceError)) return found;
    if (found.code !== "unresolved" || options.maxLength !== undefined) throw found;
    return byElements(rights);
  };
}

/** Whether an equation fixes the level of an unknown that the equations for all points see only through derivatives. */
const isGauge = ({ equations }: LinearSystem, { terms }: LinearEquation): boolean =>
  terms.every(({ unknown }) =>
    equations.every(
      (other) =>
        other.axes === 0 ||
        other.terms.every((term) => term.unknown !== unknown || term.steps[0]?.kind === "derivative"),
    ),
  );

/**
 * Unknown constants c on a box, by block elimination. As many equations for single numbers are set aside. The others
 * give the fields as u₀ + Σ c_k u_k, and those set aside then determine c.
 */
function bordered(system: LinearSystem, options: PdeOptions): LinearSolver {
  const { space, components, equations } = system;
  const constants = components.flatMap(({ axes }, j) => (axes === 0 ? [j] : []));
  const fields = components.flatMap(({ axes }, j) => (axes === 0 ? [] : [j]));
  const scalars = equations.filter(({ axes }) => axes === 0);
  const border = scalars
    .toSorted((a, b) => Number(isGauge(system, b)) - Number(isGauge(system, a)))
    .slice(-constants.length);
  if (border.length < constants.length)
    fail(
      "ill-posed",
      "Each unknown constant needs an equation for a single number, such as one for an integral.",
    );
  const inner = equations.filter((equation) => !border.includes(equation));
  const solveInner = linearSolver(
    {
      space,
      components: fields.map((j) => components[j]),
      equations: inner.map(({ terms, axes }) => ({
        terms: terms.flatMap((term) =>
          fields.includes(term.unknown) ? [{ ...term, unknown: fields.indexOf(term.unknown) }] : [],
        ),
        axes,
      })),
    },
    options,
  );
  const withFields = (state: State, solved: State): State =>
    state.map((value, j) => solved[fields.indexOf(j)] ?? value);
  const responses = constants.map((k) => {
    const unit = components.map((_, j) => numberOf(Number(j === k)));
    return withFields(unit, solveInner(inner.map(({ terms }) => scale(applyTerms(space, terms, unit), -1))));
  });
  const onBorder = (state: State): ReturnType<typeof joined> =>
    joined(border.map(({ terms }) => applyTerms(space, terms, state)));
  const complement = transpose(stack(responses.map(onBorder)));
  /** The solution, and the size of the parts that add up to it. */
  const eliminate = (rights: readonly Right[]): { state: State; parts: number } => {
    const rightsOf = (some: readonly LinearEquation[]): State =>
      some.map((equation) => rights[equations.indexOf(equation)]);
    const start = withFields(
      components.map(() => numberOf(0)),
      solveInner(rightsOf(inner)),
    );
    const c = leastSquares(complement, addScaled(joined(rightsOf(border)), -1, onBorder(start)));
    const state = start.map((f, j) =>
      sumOf(space, [f, ...responses.map((response, k) => scale(response[j], entryAt(c, k)))]),
    );
    return { state, parts: sizeOf(start) };
  };
  return (rights) => {
    let { state, parts } = eliminate(rights);
    // Near a fold the parts are large and cancel. Refinement restores the digits (Govaerts and Pryce 1990).
    for (let step = 0; step < MAX_REFINEMENTS && parts > MAX_CANCELLATION * sizeOf(state); step++) {
      const residuals = equations.map(({ terms }, i) =>
        sumOf(space, [rights[i], scale(applyTerms(space, terms, state), -1)]),
      );
      const correction = attempt(() => eliminate(residuals));
      if (correction instanceof FunspaceError) break;
      state = combination(space, [1, state], [1, correction.state]);
      parts = correction.parts;
    }
    return state;
  };
}

/** Factors a system without derivatives in time. */
export function linearSolver(system: LinearSystem, options: LinearOptions): LinearSolver {
  const closed = closedUnderConjugation(system);
  if (closed !== system) {
    const solve = linearSolver(closed, options);
    return (rights) => solve([...rights, ...rights.map(conjugate)]).slice(0, system.components.length);
  }
  if (isAlgebraic(system)) return onNumbers(system);
  if (system.space.axes.length === 1) return onLine(system, options);
  if (system.components.some(({ axes }) => axes === 0)) return bordered(system, options);
  const solver = pdeSolver(toPdeSystem(system));
  return (rights) => solver.solve(rights, options);
}
