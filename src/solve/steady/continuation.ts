/**
 * Branches of solutions by Keller's pseudo-arclength method. The parameter becomes an unknown constant, and one more
 * equation fixes the distance along the tangent. That system stays regular at a fold.
 */
import { zeroBetween } from "../../core/bracket.js";
import { checkFinite, checkInteger, checkOptions, checkPositive, isList, refuse } from "../../core/checks.js";
import { toComplex } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { modelOf } from "../../equations/problem.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import type { Coordinates } from "../../spaces/space.js";
import type { Fields } from "../discrete/values.js";
import { Linearisation } from "../linearised/linearisation.js";
import { attempt, combination, newton } from "../linearised/newton.js";
import { parameterValue, revised, toFields } from "../linearised/states.js";
import { applyTerms } from "../linearised/system.js";
import type { State, Term } from "../linearised/system.js";
import { isNumber, numberOf } from "../linearised/values.js";
import type { Step } from "../linearised/values.js";
import { steadyEquations } from "../product/steady.js";
import type { Steady } from "../product/steady.js";
import { checkIteration, ITERATION_OPTIONS, linearOptions, steadyState } from "./solve.js";
import type { BvpOptions } from "./solve.js";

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

/** A solution, whose last component is the parameter, with the unit tangent there. */
interface Station {
  readonly state: State;
  readonly tangent: State;
}

const parameterIn = (state: State): number => state[state.length - 1].coefficients.re[0];

/** The solutions of equations in which the parameter is the last unknown. */
class Curve {
  /** The weight of the mean square of each component in the squared length of a step. */
  #weights: readonly number[];
  /** The direction in which only the parameter changes. */
  readonly alongParameter: State;

  constructor(
    readonly linearisation: Linearisation,
    readonly problem: Problem,
    readonly options: BvpOptions,
  ) {
    const { components } = linearisation;
    this.#weights = components.map(() => 1);
    this.alongParameter = components.map((_, j) => numberOf(Number(j === components.length - 1)));
  }

  /** The inner product with a direction, as terms. */
  #functional(direction: State): Term[] {
    const { axes } = this.problem.space;
    const volume = sizeOf(axes.map(({ domain }) => (Number.isFinite(domain.length) ? domain.length : 1)));
    const integrals = axes.map((_, axis): Step => ({ kind: "integral", axis }));
    return direction.flatMap((by, unknown) => {
      const isField = this.linearisation.components[unknown].axes !== 0;
      const weight =
        (this.#weights[unknown] * (isNumber(by) ? by.coefficients.re[0] : 1)) / (isField ? volume : 1);
      const steps: Step[] = [
        ...(isNumber(by) ? [] : [{ kind: "multiplication", by } as const]),
        ...(isField ? integrals : []),
      ];
      return weight === 0 ? [] : [{ unknown, isRate: false, weight: toComplex(weight), steps }];
    });
  }

  inner(a: State, b: State): number {
    return applyTerms(this.problem.space, this.#functional(a), b).coefficients.re[0];
  }

  /** The equations, on the plane through a point that is normal to a direction. */
  #onPlane(point: State, normal: State): Steady {
    const constraint = {
      terms: this.#functional(normal),
      axes: 0,
      right: numberOf(this.inner(normal, point)),
    };
    return steadyEquations(
      this.linearisation,
      this.linearisation.space,
      linearOptions(this.problem, this.options),
      [constraint],
    );
  }

  correct(point: State, normal: State): State {
    return newton(this.#onPlane(point, normal), point, {
      maxIterations: 8,
      ...this.options,
      leastDamping: 0.4,
    });
  }

  /** The tangent whose inner product with a direction is 1. */
  #slope(state: State, direction: State): State {
    return this.#onPlane(state, direction).inverse(state)([
      ...this.linearisation.residuals.map(() => numberOf(0)),
      numberOf(1),
    ]);
  }

  #unit(v: State, sign = 1): State {
    return combination(this.problem.space, [sign / Math.sqrt(this.inner(v, v)), v]);
  }

  /** Fixes the units: the way to go for the parameter, and for the rest their size or their first-order change over it. */
  start(state: State, way: number): Station {
    const slope = this.#slope(state, this.alongParameter);
    const last = state.length - 1;
    this.#weights = state.map((_, j) => Number(j < last));
    const square = Math.max(
      this.inner(state, state),
      Math.min(way ** 2, parameterIn(state) ** 2 || Infinity) * this.inner(slope, slope),
    );
    this.#weights = state.map((_, j) => 1 / (j < last ? square || 1 : way ** 2));
    return { state, tangent: this.#unit(slope, Math.sign(way)) };
  }

  advance({ state, tangent }: Station, distance: number): Station {
    const next = this.correct(combination(this.problem.space, [1, state], [distance, tangent]), tangent);
    return { state: next, tangent: this.#unit(this.#slope(next, tangent)) };
  }

  /** The size of a solution without its parameter. */
  size(state: State): number {
    const fields = state.with(-1, numberOf(0));
    return Math.sqrt(this.inner(fields, fields));
  }
}

/** The station within a step at which some measure changes sign, with its distance. */
function locate(
  curve: Curve,
  from: Station,
  to: Station,
  step: number,
  measure: (station: Station) => number,
): [Station, number] {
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
  const model = modelOf(problem);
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
  const curve = new Curve(new Linearisation(modelOf(extended), true), extended, options);
  const pointOf = (state: State): BranchPoint<Fields<U, false, P>> => ({
    value: parameterIn(state),
    solution: toFields(model.symbols.fields, state) as Fields<U, false, P>,
  });
  const isInside = ({ state }: Station): boolean => parameterIn(state) > low && parameterIn(state) < high;

  let here = curve.start(
    [...steadyState(problem, new Linearisation(model, true), options), numberOf(first)],
    to - first,
  );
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
    const hasFold = parameterIn(from.tangent) * parameterIn(next.tangent) < 0;
    const [fold, toFold] = hasFold
      ? locate(curve, from, next, step, ({ tangent }) => parameterIn(tangent))
      : [];
    if (fold && isInside(fold)) folds.push(pointOf(fold.state));
    const [beyond, distance] = fold && toFold && !isInside(fold) ? [fold, toFold] : [next, step];
    if (!isInside(beyond)) {
      const edge = parameterIn(beyond.state) >= high ? high : low;
      const [last] = locate(curve, from, beyond, distance, ({ state }) => parameterIn(state) - edge);
      const landed = curve.correct(last.state.with(-1, numberOf(edge)), curve.alongParameter);
      return { points: [...points, { ...pointOf(landed), value: edge }], folds, end: "range" };
    }
    points.push(pointOf((here = next).state));
    step = Math.min(turn > GENTLE ? 1.6 * step : step, longest * Math.max(1, curve.size(here.state)));
  }
  return { points, folds, end: "maxSteps" };
}
