/** How stability changes with a parameter or a wavenumber. */
import { zeroBetween } from "../../core/bracket.js";
import type { Sample } from "../../core/bracket.js";
import { checkChoice, checkOptions } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { warningHandler } from "../../core/warnings.js";
import { symbolsOf } from "../../equations/problem.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { innerProduct } from "../../linalg/dense/matrix.js";
import type { Coordinates } from "../../spaces/space.js";
import { perturb } from "../geometry.js";
import { parameterValue, revised } from "../linearised/states.js";
import { leftVectors } from "./adjoint.js";
import { checkList } from "./resolvent.js";
import { eigenmodesOf, stability, STABILITY_OPTIONS } from "./stability.js";
import type { Stability, StabilityOptions } from "./stability.js";

/** Here and below, a quantity is named by a real parameter of the problem, or by an axis for its entry in `wavenumbers`. */
export interface SweepOptions<U extends Unknowns = Unknowns> extends StabilityOptions<U> {
  /** The quantity that is swept. */
  readonly over: string;
  readonly values: ArrayLike<number>;
}

/** The options of `stability`, with a quantity to vary. */
export interface ParameterOptions<U extends Unknowns = Unknowns> extends StabilityOptions<U> {
  /** The quantity that is varied. It starts from the value that the problem, or `wavenumbers`, gives it. */
  readonly parameter: string;
}

/** A point at which the leading growth rate is zero. */
export interface NeutralPoint {
  /** The value of the quantity `parameter`. */
  readonly value: number;
  readonly wavenumbers: Readonly<Record<string, number>>;
  /** The value of the quantity `over`, if one was named. */
  readonly at?: number;
  /** The neutral eigenvalue, whose imaginary part is minus the frequency. */
  readonly eigenvalue: Complex;
}

/** A problem with the options of its analysis. */
class Case {
  constructor(
    readonly problem: Problem,
    readonly options: StabilityOptions,
  ) {}

  /** Checks a user's options, and keeps those of `stability`. A warning that would come at every point comes once. */
  static of(owner: string, problem: unknown, options: object, extra: readonly string[]): Case {
    symbolsOf(problem);
    checkOptions<Record<string, unknown>>(owner, options as Record<string, unknown>, [
      ...STABILITY_OPTIONS,
      ...extra,
    ]);
    const own: StabilityOptions = Object.fromEntries(
      Object.entries(options).filter(([key]) => !extra.includes(key)),
    );
    const [warn, seen] = [warningHandler(own.onWarning), new Set<string>()];
    const onWarning = (message: string): void => {
      if (!seen.has(message)) warn(message);
      seen.add(message);
    };
    return new Case(problem as Problem, { ...own, onWarning });
  }

  #isWavenumber(name: string): boolean {
    const { parameters, space } = this.problem;
    return !Object.hasOwn(
      parameters,
      checkChoice("A quantity to vary", name, [
        ...new Set([
          ...Object.keys(parameters),
          ...space.names,
          ...Object.keys(this.options.wavenumbers ?? {}),
        ]),
      ]),
    );
  }

  get(name: string): number {
    if (!this.#isWavenumber(name)) return parameterValue(this.problem, name);
    return (
      this.options.wavenumbers?.[name] ??
      fail("invalid-argument", `Give wavenumbers a value of ${name} to start from.`)
    );
  }

  with(name: string, value: number): Case {
    const { problem, options } = this;
    if (this.#isWavenumber(name))
      return new Case(problem, { ...options, wavenumbers: { ...options.wavenumbers, [name]: value } });
    return new Case(revised(problem, { parameters: { ...problem.parameters, [name]: value } }), options);
  }

  /** The eigenvalue of largest growth among those that the options ask for. */
  leading(): Complex {
    const { found } = eigenmodesOf(perturb(this.problem, this.options), this.options);
    const values = found.map(({ value }) => value).toSorted((a, b) => b.re - a.re);
    return (
      values[0] ??
      fail("no-convergence", "No eigenvalue has converged at one of the points tried. Use more modes.")
    );
  }
}

const MAX_STEPS = 40;

/** Secant steps of limited length, until the growth changes sign or vanishes. `growth` is last called at the result. */
function neutralValue(name: string, start: number, growth: (value: number) => number): number {
  const unit = Math.abs(start) || 1;
  const sample = (at: number): Sample => ({ at, value: growth(at) });
  let [a, b] = [sample(start), sample(start + 0.01 * unit)];
  for (let count = 0; count < MAX_STEPS; count++) {
    const close = 1e-11 * Math.max(Math.abs(b.at), 0.01 * unit);
    if (a.value * b.value <= 0) return zeroBetween(growth, a, b, close);
    const step = (b.value * (a.at - b.at)) / (b.value - a.value);
    if (Math.abs(step) <= close) return b.at;
    // A step may halve a value, so that a positive one, such as a Reynolds number, stays so until it is tiny.
    const longest = Math.max(Math.abs(b.at) / (step * b.at < 0 ? 2 : 1), 0.01 * unit);
    if (!Number.isFinite(step) || Math.abs(b.at) > 1e6 * unit) break;
    [a, b] = [b, sample(b.at + Math.sign(step) * Math.min(Math.abs(step), longest))];
  }
  return fail(
    "no-convergence",
    `No neutral value of ${name} was found from ${C.format(start)}: the growth is still ${C.format(b.value)} at ${C.format(b.at)}. Start from another value.`,
  );
}

/** The place near a start at which the growth is greatest, by Newton steps on parabolas through three close points. */
function fastest(name: string, start: number, growth: (value: number) => number): number {
  for (let [at, count] = [start, 0]; count < MAX_STEPS; count++) {
    const unit = Math.max(Math.abs(at), 0.01 * (Math.abs(start) || 1));
    const h = 5e-4 * unit;
    const [below, middle, above] = [at - h, at, at + h].map(growth);
    const bend = 2 * middle - above - below;
    const step = bend > 0 ? (h * (above - below)) / (2 * bend) : (above >= below ? 1 : -1) * unit;
    at += Math.sign(step) * Math.min(Math.abs(step), unit / 4);
    if (Math.abs(step) < h / 4) return at;
  }
  return fail(
    "no-convergence",
    `The growth has no maximum over ${name} near ${C.format(start)}. Start from another value.`,
  );
}

/** The neutral value of one quantity, where another may first be moved to make the growth greatest. */
function neutralPoint(start: Case, parameter: string, over?: string): NeutralPoint {
  let [latest, eigenvalue] = [start, C.ZERO];
  const value = neutralValue(parameter, start.get(parameter), (trial) => {
    const moved = latest.with(parameter, trial);
    latest = over
      ? moved.with(
          over,
          fastest(over, moved.get(over), (at) => moved.with(over, at).leading().re),
        )
      : moved;
    return (eigenvalue = latest.leading()).re;
  });
  return {
    value,
    wavenumbers: latest.options.wavenumbers ?? {},
    ...(over && { at: latest.get(over) }),
    eigenvalue,
  };
}

/** The result of `stability` at each of some values of a parameter or a wavenumber. */
export function stabilitySweep<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: SweepOptions<NoInfer<U>>,
): Stability<U>[] {
  const start = Case.of("stabilitySweep", problem, options, ["over", "values"]);
  const cases = checkList("values", options.values).map((value) => start.with(options.over, value));
  return cases.map((one) => stability(one.problem, one.options) as Stability<U>);
}

/** For each of some values of one quantity, the neutral value of another. Each search starts from the last result. */
export function neutralCurve<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: ParameterOptions<NoInfer<U>> & SweepOptions<NoInfer<U>>,
): NeutralPoint[] {
  let latest = Case.of("neutralCurve", problem, options, ["parameter", "over", "values"]);
  const { parameter, over } = options;
  return checkList("values", options.values).map((at) => {
    const point = neutralPoint(latest.with(over, at), parameter);
    latest = latest.with(parameter, point.value);
    return { ...point, at };
  });
}

/** The value of a parameter at which growth sets in. With `over`, that is at the most unstable wavenumber near the given one. */
export function criticalPoint<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: ParameterOptions<NoInfer<U>> & { readonly over?: string },
): NeutralPoint {
  return neutralPoint(
    Case.of("criticalPoint", problem, options, ["parameter", "over"]),
    options.parameter,
    options.over,
  );
}

/** The weights of the central difference of fourth order, by the offset of each point. */
const STENCIL = [
  [-2, 1 / 12],
  [-1, -8 / 12],
  [1, 8 / 12],
  [2, -1 / 12],
] as const;

/**
 * Simple eigenvalues with their derivatives by a parameter or a wavenumber: ds = -yᴴ (s dM + dL) x for left and right
 * vectors with yᴴ M x = 1. Only the matrices are differenced, so close eigenvalues are never confused.
 */
export function sensitivity<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: ParameterOptions<NoInfer<U>>,
): { readonly values: Complex[]; readonly derivatives: Complex[] } {
  const [here, { parameter }] = [Case.of("sensitivity", problem, options, ["parameter"]), options];
  const [at, p] = [here.get(parameter), perturb(here.problem, here.options)];
  const { found, size } = eigenmodesOf(p, here.options);
  const [matrices, h] = [p.matrices(size), 1e-3 * (Math.abs(at) || 1)];
  const left = leftVectors(matrices, found);
  const parts = STENCIL.map(([offset, weight]) => {
    const moved = here.with(parameter, at + offset * h);
    const nearby = perturb(moved.problem, moved.options).matrices(size);
    if (nearby.size !== matrices.size || nearby.rowCount !== matrices.rowCount)
      fail(
        "ill-posed",
        `The equations change their order at ${parameter} = ${at}, so the eigenvalues have no derivative there.`,
      );
    return found.map(({ value, state }, k) =>
      C.scale(
        innerProduct(left[k], nearby.apply({ mass: value, stiffness: C.ONE }, matrices.vectorOf(state))),
        -weight / h,
      ),
    );
  });
  return {
    values: found.map(({ value }) => value),
    derivatives: found.map((_, k) => parts.map((part) => part[k]).reduce(C.add)),
  };
}
