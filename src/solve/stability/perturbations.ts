/** The equations for small perturbations of a base state, from which every analysis in this folder starts. */
import { format } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, scaled } from "../../core/ndarray.js";
import { warningHandler } from "../../core/warnings.js";
import type { WarningHandler } from "../../core/warnings.js";
import { modelOf } from "../../equations/problem.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { textOf } from "../../equations/source.js";
import type { Field } from "../../equations/symbols.js";
import { lengthsOf, trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { conjugate } from "../../fun/norms.js";
import type { Space } from "../../spaces/space.js";
import { checkAccuracy } from "../coupled/factor.js";
import { resolutions } from "../eigs/refine.js";
import { Linearisation } from "../linearised/linearisation.js";
import type { Base, Tangent } from "../linearised/linearisation.js";
import { isAlgebraic, matricesOf } from "../linearised/matrices.js";
import type { Matrices } from "../linearised/matrices.js";
import { checkModes, readState, toFields } from "../linearised/states.js";
import type { Fields, StateLike } from "../linearised/states.js";
import { closedUnderConjugation } from "../linearised/system.js";
import type { LinearSystem, State } from "../linearised/system.js";
import { numberOf, spread, subspace } from "../linearised/values.js";
import { readWavenumbers, reduce, withoutWaveAxes } from "./wavenumbers.js";

/** What to perturb, and how accurately. */
export interface PerturbationOptions<U extends Unknowns = Unknowns> {
  /** The base state, in which unknowns that are left out are zero; or a function that gives it from the problem. */
  readonly about?: StateLike<U> | ((problem: Problem<U, never, never>) => StateLike<U>);
  /** Perturbations go as exp(ikx) along these periodic axes, for any real k, and are functions of the others. */
  readonly wavenumbers?: Readonly<Record<string, number>>;
  /** The number of modes along each axis that has no wavenumber. By default they grow until the results settle. */
  readonly modes?: number | readonly number[];
  /** The relative change between two resolutions up to which a result counts as converged. */
  readonly tolerance?: number;
  /** The most modes to try along an axis. */
  readonly maxLength?: number;
  /** Receives doubts, such as a base state that breaks a condition. By default they go to the console. */
  readonly onWarning?: WarningHandler;
}

export const PERTURBATION_OPTIONS = [
  "about",
  "wavenumbers",
  "modes",
  "tolerance",
  "maxLength",
  "onWarning",
] as const;

/** Complex Funs of the axes that have no wavenumber, or complex values if there is no such axis. */
export type Mode<U extends Unknowns = Unknowns> = Fields<U, true>;

/** The number of modes along each axis of the perturbations, on each of its pieces. */
export type Modes = readonly number[];

/** The fewest and the most modes along each axis, by the number of axes. */
const SIZES = [
  [1, 1],
  [21, 1024],
  [16, 81],
  [8, 18],
] as const;
/** The error in a condition, relative to its fields, that earns a warning. */
const BROKEN = 1e-6;

export const baseState = (problem: Problem, { about }: PerturbationOptions): unknown =>
  typeof about === "function" ? about(problem as Problem<Unknowns, never, never>) : about;

function checkConditions(
  { model, components, residuals }: Linearisation,
  tangent: Tangent,
  base: Base,
  warn: WarningHandler,
): void {
  const evaluate = tangent.evaluatorAt(base);
  const broken = new Map<string, number>();
  for (const { node, terms, span } of residuals) {
    // A gauge only chooses among base states that have the same perturbations.
    if (
      node.axes === model.graph.allAxes ||
      node.hasTime ||
      terms.some(({ steps }) => steps.some(({ kind }) => kind === "integral"))
    )
      continue;
    const names = terms.map(({ unknown }) => components[unknown % components.length].name);
    const sizes = components.map(({ name }, j) => (names.includes(name) ? largest(base(j).coefficients) : 0));
    const error = largest(evaluate(node).coefficients);
    if (error > BROKEN * Math.max(...sizes))
      broken.set(textOf(span), Math.max(error, broken.get(textOf(span)) ?? 0));
  }
  const list = Array.from(broken, ([text, error]) => `"${text}" by ${format(error, 2)}`).join(", ");
  if (list)
    warn(
      `The base state breaks ${list}. The perturbations meet the linearised conditions all the same. Check about.`,
    );
}

/** For each component, the equation that it steps: one with its derivative in time, or else the first that is left. */
function pairEquations({ components, equations }: LinearSystem): number[] {
  const paired = components.map(() => -1);
  for (const needsRate of [true, false]) {
    components.forEach(({ axes }, j) => {
      if (paired[j] >= 0) return;
      paired[j] = equations.findIndex(
        (equation, i) =>
          equation.axes === axes &&
          !paired.includes(i) &&
          (!needsRate || equation.terms.some((term) => term.isRate && term.unknown === j)),
      );
    });
  }
  return paired;
}

/**
 * The highest mode that matters in any coefficient, which carries a mode of the unknowns that far. Two sizes below
 * that could agree only because the modes between them stay empty.
 */
function reachOf({ equations }: LinearSystem): number {
  const steps = equations.flatMap(({ terms }) => terms.flatMap((term) => term.steps));
  const factors = steps.flatMap((step) => (step.kind === "multiplication" ? [step.by] : []));
  return Math.max(0, ...factors.flatMap((f) => lengthsOf(trim(f, 1e-4 * largest(f.coefficients)))));
}

/** The equations M u′ + L u = 0 for perturbations u, on the axes that have no wavenumber. */
export class Perturbations {
  readonly system: LinearSystem;
  readonly space: Space;
  /** The components whose derivatives in time appear. They make up the state, and the others follow from them. */
  readonly prognostic: readonly number[];
  /** The equation that belongs to each component, or -1. A forcing of the component is added to its right side. */
  readonly equationOf: readonly number[];
  /** What each equation was multiplied by, to clear singular coefficients. */
  readonly factors: State;
  /** The size that the user has fixed, if any, and the sizes to try otherwise. */
  readonly fixedModes: Modes | undefined;
  readonly sizes: readonly Modes[];
  readonly warn: WarningHandler;
  readonly #fields: readonly Field[];
  /** The place of each of the problem's components among those of the system, or -1 if a wavenumber removes it. */
  readonly #places: readonly number[];
  readonly #matricesAt: (modes: Modes) => Matrices;
  readonly #matrices = new Map<string, Matrices>();

  constructor(problem: Problem, options: PerturbationOptions) {
    const model = modelOf(problem);
    const { symbols } = model;
    checkAccuracy(options);
    this.warn = warningHandler(options.onWarning);
    const wavenumbers = readWavenumbers(symbols.space, options.wavenumbers);
    const base = readState(symbols, "about", baseState(problem, options));
    const linearisation = new Linearisation(model, false);
    const tangent = linearisation.at(linearisation.space, base);
    checkConditions(linearisation, tangent, base, this.warn);

    const whole = closedUnderConjugation(tangent.system);
    const { system, components, equations } = reduce(whole, wavenumbers);
    const count = linearisation.components.length;
    const mirrors = symbols.fields.map((field) => ({
      ...field,
      name: `conj(${field.name})`,
      first: field.first + count,
    }));
    this.#fields = whole === tangent.system ? symbols.fields : [...symbols.fields, ...mirrors];
    this.#places = whole.components.map((_, j) => components.indexOf(j));
    [this.system, this.space, this.equationOf] = [system, system.space, pairEquations(system)];
    const factors = linearisation.residuals.map(({ factor }) => tangent.evaluatorAt(base)(factor));
    this.factors = equations.map((i) =>
      withoutWaveAxes(symbols.space, wavenumbers, factors[i] ?? conjugate(factors[i - factors.length]), 0),
    );
    const rates = system.equations.flatMap(({ terms }) =>
      terms.flatMap(({ unknown, isRate }) => (isRate ? [unknown] : [])),
    );
    this.prognostic = system.components.flatMap((_, j) => (rates.includes(j) ? [j] : []));
    if (rates.length === 0)
      fail(
        "ill-posed",
        "No derivative in time is left in the linearised equations. Write dt(u) where the eigenvalue multiplies u.",
      );

    const rank = isAlgebraic(system) ? 0 : this.space.axes.length;
    const [least, most] = SIZES[rank];
    this.fixedModes = rank === 0 ? this.space.axes.map(() => 1) : checkModes(this.space, options.modes);
    this.sizes = this.fixedModes
      ? [this.fixedModes]
      : resolutions(Math.max(least, 2 * reachOf(system) + 4), Math.max(8, options.maxLength ?? most)).map(
          (n) => this.space.axes.map(() => n),
        );
    this.#matricesAt = matricesOf(system);
  }

  readonly matrices = (modes: Modes): Matrices => {
    const found = this.#matrices.get(modes.join()) ?? this.#matricesAt(modes);
    this.#matrices.set(modes.join(), found);
    return found;
  };

  /** The space of one component. */
  spaceOf(component: number): Space {
    return subspace(this.space, this.system.components[component].axes);
  }

  /** A state times a factor, as a user's record of complex fields, or of those of them that hold some components. */
  toMode(state: State, factor: Complex, only?: readonly number[]): Mode {
    const complex = state.map((f, j) => {
      const { space, coefficients } = spread(f, this.spaceOf(j));
      const product = scaled(coefficients, factor);
      return trim({ space, coefficients: product }, (EPSILON / 8) * largest(product));
    });
    const absent: Expansion = numberOf({ re: 0, im: 0 });
    const fields = this.#fields.filter(({ first }) => !only || only.includes(this.#places[first]));
    return toFields(
      fields,
      this.#places.map((j) => (j < 0 ? absent : complex[j])),
    ) as Mode;
  }
}
