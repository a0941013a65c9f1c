/**
 * Branches of solutions by Keller's pseudo-arclength method. The parameter becomes an unknown constant, and one more
 * equation fixes the distance along the tangent. That system stays regular at a fold.
 */
import { zeroBetween } from "../../core/bracket.js";
import { checkFinite, checkInteger, checkOptions, checkPositive, isList, refuse } from "../../core/checks.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { type Problem, symbolsOf, type Unknowns } from "../../equations/problem.js";
import type { Coordinates } from "../../spaces/space.js";
import type { Fields } from "../discrete/values.js";
import { steadyProblem } from "../geometry.js";
import { attempt, type NewtonOptions } from "../linearised/newton.js";
import { parameterValue, revised } from "../linearised/states.js";
import type { SteadyEquations, SteadyProblem } from "../linearised/steady-problem.js";
import { converge, steadyState } from "./refinement.js";
import { type BvpOptions, checkIteration, ITERATION_OPTIONS } from "./solve.js";

/** The options of `continuation`. Those of `solveBvp` apply to every point, and `guess` to the first. */
export interface ContinuationOptions<U extends Unknowns = Unknowns> extends BvpOptions<U> {
  /** The name of a real parameter. The branch starts at the problem's own value of it. */
  readonly parameter: string;
  /** The value to set out towards. */
  readonly to: number;
  /** The branch ends where the parameter leaves this interval, by default that from its first value to `to`. */
  readonly range?: readonly [number, number];
  /** The longest step, as a share of the way to `to` or of the size of the solution. The default is 0.1. */
  readonly step?: number;
  /** The most steps, by default 200. */
  readonly maxSteps?: number;
}

/** A solution, with the value of the parameter at which it holds. */
export interface BranchPoint<F> {
  readonly value: number;
  readonly solution: F;
}

/** A curve of solutions. */
export interface Branch<F> {
  /** Solutions in order along the branch. */
  readonly points: BranchPoint<F>[];
  /** The solutions at which the parameter turns back. */
  readonly folds: BranchPoint<F>[];
  /** Why it ends: at an end of the range, after `maxSteps`, or where no step converges, as at a bifurcation. */
  readonly end: "range" | "maxSteps" | "stalled";
}

/** The cosine of the angle between tangents: a step that turns more than SHARP is cut, and one under GENTLE grows. */
const [SHARP, GENTLE] = [Math.cos(0.5), Math.cos(0.15)];
const SHORTEST_STEP = 1e-7;

/** A solution, whose last part is the parameter, with the unit tangent there. */
interface Station<P> {
  readonly state: readonly P[];
  readonly tangent: readonly P[];
}

/** The solutions of equations in which the parameter is the last unknown. */
class Curve<P> {
  /** The weight of the mean square of each part in the squared length of a step. */
  #weights: readonly number[];
  /** The direction in which only the parameter changes. */
  readonly alongParameter: readonly P[];

  constructor(
    readonly problem: SteadyProblem<P>,
    readonly first: readonly P[],
    readonly options: NewtonOptions,
  ) {
    this.#weights = first.map(() => 1);
    this.alongParameter = this.withParameter(problem.combine([0, first]), 1);
  }

  parameterIn(state: readonly P[]): number {
    return this.problem.valueOf(state[state.length - 1]);
  }

  withParameter(state: readonly P[], value: number): readonly P[] {
    return state.with(-1, this.problem.constant(value));
  }

  inner(a: readonly P[], b: readonly P[]): number {
    return this.problem.inner(this.#weights, a, b);
  }

  /** The equations, on the hyperplane through a point that is normal to a direction. */
  #onPlane(point: readonly P[], normal: readonly P[]): SteadyEquations<P> {
    return this.problem.equations(point, {
      normal,
      weights: this.#weights,
      value: this.inner(normal, point),
    });
  }

  correct(point: readonly P[], normal: readonly P[]): readonly P[] {
    return converge(this.#onPlane(point, normal), { maxIterations: 8, ...this.options, leastDamping: 0.4 });
  }

  #unit(v: readonly P[], sign = 1): readonly P[] {
    return this.problem.combine([sign / Math.sqrt(this.inner(v, v)), v]);
  }

  /** Fixes the units: the way to go for the parameter, and for the rest their size or their first-order change over it. */
  start(way: number): Station<P> {
    const state = this.first;
    const slope = this.#onPlane(state, this.alongParameter).tangent();
    const last = state.length - 1;
    this.#weights = state.map((_, j) => Number(j < last));
    const square = Math.max(
      this.inner(state, state),
      Math.min(way ** 2, this.parameterIn(state) ** 2 || Infinity) * this.inner(slope, slope),
    );
    this.#weights = state.map((_, j) => 1 / (j < last ? square || 1 : way ** 2));
    return { state, tangent: this.#unit(slope, Math.sign(way)) };
  }

  advance({ state, tangent }: Station<P>, distance: number): Station<P> {
    const next = this.correct(this.problem.combine([1, state], [distance, tangent]), tangent);
    return { state: next, tangent: this.#unit(this.#onPlane(next, tangent).tangent()) };
  }

  /** The size of a solution without its parameter. */
  size(state: readonly P[]): number {
    const fields = this.withParameter(state, 0);
    return Math.sqrt(this.inner(fields, fields));
  }
}

/** The station within a step at which some measure changes sign, with its distance. */
function locate<P>(
  curve: Curve<P>,
  from: Station<P>,
  to: Station<P>,
  step: number,
  measure: (station: Station<P>) => number,
): [Station<P>, number] {
  let found = to;
  let reached = step;
  const at = (distance: number): number => {
    const next = attempt(() => curve.advance(from, distance));
    // On a box the fields are eliminated before the parameter, which fails within rounding of a fold.
    if (next instanceof FunspaceError) {
      if (Math.abs(distance - reached) < 1e-4 * step) return 0;
      throw next;
    }
    [found, reached] = [next, distance];
    return measure(next);
  };
  zeroBetween(at, { at: 0, value: measure(from) }, { at: step, value: measure(to) }, 1e-11 * step);
  return [found, reached];
}

/** Steps below this are not cut for a dip, since at a cusp there would be no end of it. */
const SHORTEST_DIP = 1e-4;

/**
 * Whether a step may hide a pair of folds. The parameter's slope along the branch has one sign at both ends, but the
 * cubic that fits them has a slope that dips between them by half, or to within its own error of zero.
 */
function mayHideFolds(first: number, last: number, mean: number): boolean {
  if (first * last < 0) return false;
  const [a, b, m] = [first, last, mean].map((slope) => slope * Math.sign(first + last));
  const bulge = 6 * (m - (a + b) / 2);
  // The slope is a + (b - a) t + bulge · t (1 - t).
  const t = (1 + (b - a) / bulge) / 2;
  return (
    bulge < 0 &&
    t > 0 &&
    t < 1 &&
    a + (b - a) * t + bulge * t * (1 - t) < Math.min(a, b) / 2 + Math.max(a, b) / 50
  );
}

function checkRange(range: unknown, start: number): [number, number] {
  const [low, high] = isList(range) && range.length === 2 ? [range[0], range[1]] : [];
  const holds =
    typeof low === "number" && typeof high === "number" && low <= start && start <= high && low < high;
  return holds
    ? [low, high]
    : refuse("range", `an interval [low, high] that holds the first value ${start}`, range);
}

/** Follows the steady solutions of a real problem as a parameter changes, around any folds. */
export function continuation<U extends Unknowns, P extends Coordinates>(
  problem: Problem<U, false, P>,
  options: ContinuationOptions<NoInfer<U>>,
): Branch<Fields<U, false, P>> {
  symbolsOf(problem);
  checkOptions("continuation", options, [
    "parameter",
    "to",
    "range",
    "step",
    "maxSteps",
    "guess",
    "modes",
    ...ITERATION_OPTIONS,
  ]);
  checkIteration(options);
  const { parameter, to, step: longest = 0.1, maxSteps = 200 } = options;
  const first = parameterValue(problem, parameter);
  if (checkFinite("to", to) === first) refuse("to", `other than the first value of ${parameter}`, to);
  const [low, high] = checkRange(options.range ?? [Math.min(first, to), Math.max(first, to)], first);
  checkPositive("step", longest);
  checkInteger("maxSteps", maxSteps, 1);
  if (problem.complex)
    fail(
      "invalid-argument",
      "Continuation needs a real problem. Write the real and imaginary parts as unknowns.",
    );

  const extended = revised(problem, {
    unknowns: { ...problem.unknowns, [parameter]: "constant" },
    parameters: Object.fromEntries(Object.entries(problem.parameters).filter(([name]) => name !== parameter)),
  });
  const [fixed, free] = [
    steadyProblem(problem, options),
    steadyProblem(extended, { ...options, guess: undefined }),
  ];
  const curve = new Curve(free, [...steadyState(fixed, options), free.constant(first)], options);
  const parameterIn = (state: readonly unknown[]): number => curve.parameterIn(state);
  const pointOf = (state: readonly unknown[]): BranchPoint<Fields<U, false, P>> => ({
    value: parameterIn(state),
    solution: fixed.fields(state) as Fields<U, false, P>,
  });
  const isInside = ({ state }: Station<unknown>): boolean =>
    parameterIn(state) > low && parameterIn(state) < high;

  let here = curve.start(to - first);
  const [points, folds] = [[pointOf(here.state)], new Array<BranchPoint<Fields<U, false, P>>>()];
  for (let step = longest / 4; points.length <= maxSteps;) {
    if (step < SHORTEST_STEP) return { points, folds, end: "stalled" };
    const [from, length] = [here, step];
    const next = attempt(() => curve.advance(from, length));
    const turn = next instanceof FunspaceError ? -1 : curve.inner(from.tangent, next.tangent);
    if (next instanceof FunspaceError || turn < SHARP) {
      step /= 2;
      continue;
    }
    const mean = (parameterIn(next.state) - parameterIn(from.state)) / step;
    // The step is measured along the first tangent.
    if (
      step > SHORTEST_DIP &&
      mayHideFolds(parameterIn(from.tangent), parameterIn(next.tangent) / turn, mean)
    ) {
      step /= 2;
      continue;
    }
    const hasFold = parameterIn(from.tangent) * parameterIn(next.tangent) < 0;
    const [fold, toFold] = hasFold
      ? locate(curve, from, next, step, ({ tangent }) => parameterIn(tangent))
      : [];
    if (fold && isInside(fold)) folds.push(pointOf(fold.state));
    const [beyond, distance] = fold && toFold && !isInside(fold) ? [fold, toFold] : [next, step];
    if (!isInside(beyond)) {
      const edge = parameterIn(beyond.state) >= high ? high : low;
      const [last] = locate(curve, from, beyond, distance, ({ state }) => parameterIn(state) - edge);
      const landed = curve.correct(curve.withParameter(last.state, edge), curve.alongParameter);
      return { points: [...points, { ...pointOf(landed), value: edge }], folds, end: "range" };
    }
    points.push(pointOf((here = next).state));
    step = Math.min(turn > GENTLE ? 1.6 * step : step, longest * Math.max(1, curve.size(here.state)));
  }
  return { points, folds, end: "maxSteps" };
}
