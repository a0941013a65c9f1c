/** Perturbations on a product of intervals, some of whose periodic axes have a wavenumber. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { BINARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { remembered } from "../../core/memo.js";
import { largest, type NdArray, scaled, singleton } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { warningHandler, type WarningHandler } from "../../core/warnings.js";
import { counted } from "../../core/wording.js";
import { Graph } from "../../equations/graph.js";
import { fromInput, type Input } from "../../equations/inputs.js";
import { modelOf, type Problem } from "../../equations/problem.js";
import { textOf } from "../../equations/source.js";
import type { Field } from "../../equations/symbols.js";
import { scale } from "../../fun/algebra.js";
import { type Expansion, lengthsOf, trim, valuesOnGrid } from "../../fun/expansion.js";
import { conjugate, norm as normOfFunction } from "../../fun/norms.js";
import { norm } from "../../linalg/dense/matrix.js";
import type { Space } from "../../spaces/space.js";
import type { AccuracyOptions } from "../discrete/accuracy.js";
import { checkModes, fixedModesOf } from "../discrete/modes.js";
import { dominantFrom, modesForWavenumber } from "../linearised/dominance.js";
import { linearFailure, rowsOfSystem } from "../linearised/linear-residuals.js";
import { type Base, Linearisation, type Tangent } from "../linearised/linearisation.js";
import type { Matrices } from "../linearised/matrices.js";
import {
  baseState,
  type Mode,
  type Modes,
  overWeight,
  type PerturbationOptions,
  type Perturbations,
  rolesOf,
  type Share,
  sizesToTry,
  warnOfBroken,
} from "../linearised/perturbations.js";
import { projection, sampling, type Sampling } from "../linearised/quadrature.js";
import type { Failure } from "../linearised/residuals.js";
import { readState, toFields } from "../linearised/states.js";
import { closedUnderConjugation, type LinearSystem, type State, type Term } from "../linearised/system.js";
import {
  along,
  approximateIn,
  isNumber,
  numberOf,
  productOf,
  spread,
  subspace,
} from "../linearised/values.js";
import { readWavenumbers, reduce, withoutWaveAxes } from "../linearised/wavenumbers.js";
import { linearSolver } from "./linear.js";
import { isAlgebraic, matricesOf } from "./matrices.js";

/** The fewest and the most modes along each axis, by the number of axes. */
const SIZES = [
  [1, 1],
  [21, 1024],
  [16, 81],
  [8, 18],
] as const;

function checkConditions(
  { model, components, residuals }: Linearisation,
  tangent: Tangent,
  base: Base,
  warn: WarningHandler,
): void {
  const evaluate = tangent.evaluatorAt(base);
  const conditions = residuals.flatMap(({ node, terms, span }) => {
    // A gauge only chooses among base states that have the same perturbations.
    if (
      node.axes === model.graph.allAxes ||
      node.hasTime ||
      terms.some(({ steps }) => steps.some(({ kind }) => kind === "integral"))
    )
      return [];
    const names = terms.map(({ unknown }) => components[unknown % components.length].name);
    const sizes = components.map(({ name }, j) => (names.includes(name) ? largest(base(j).coefficients) : 0));
    return { text: textOf(span), error: largest(evaluate(node).coefficients), size: Math.max(...sizes) };
  });
  warnOfBroken(conditions, warn);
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

/** The modes along a periodic axis that hold every wave that could grow, with a margin of a third. */
function modesForGrowth({ space, equations }: LinearSystem): number {
  const interior = equations.filter(({ axes }) => axes === 2 ** space.axes.length - 1);
  // A rate marks the unknown of an equation, and has no size.
  const terms = interior.map((equation) =>
    equation.terms.map((term) => (term.isRate ? { ...term, weight: C.ZERO } : term)),
  );
  return Math.max(
    0,
    ...space.axes.map((axis, k) =>
      axis.domain.isPeriodic ? modesForWavenumber(axis, (4 / 3) * dominantFrom(space, terms, k)) : 0,
    ),
  );
}

export class ProductPerturbations implements Perturbations {
  readonly system: LinearSystem;
  readonly space: Space;
  readonly names: readonly string[];
  readonly prognostic: readonly number[];
  readonly equationOf: readonly number[];
  readonly isAlgebraic: boolean;
  readonly fixedModes: Modes | undefined;
  readonly sizes: readonly Modes[];
  readonly warn: WarningHandler;
  /** What each equation was multiplied by, to clear singular coefficients. */
  readonly #factors: State;
  readonly #fields: readonly Field[];
  /** The place of each of the problem's components among those of the system, or -1 if a wavenumber removes it. */
  readonly #places: readonly number[];
  readonly #matricesAt: (modes: Modes) => Matrices;
  readonly #matrices = new Map<string, Matrices>();

  constructor(problem: Problem, options: PerturbationOptions) {
    const model = modelOf(problem);
    const { symbols } = model;
    this.warn = warningHandler(options.onWarning);
    const wavenumbers = readWavenumbers(symbols.space, options.wavenumbers);
    const base = readState(symbols, "about", baseState(problem, options));
    const names = symbols.space.names.filter((_, axis) => wavenumbers[axis] === undefined);
    const fixed =
      options.modes === undefined || names.length === 0 ? undefined : checkModes(names, options.modes);
    // Along an axis with a wavenumber, any variation at all is refused below.
    const linearisation = new Linearisation(
      model,
      false,
      fixed && symbols.space.names.map((name) => fixed[names.indexOf(name)] ?? 1),
    );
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
    [this.system, this.space, this.isAlgebraic] = [system, system.space, isAlgebraic(system)];
    this.names = system.components.map(({ name }) => name);
    const factors = linearisation.residuals.map(({ factor }) => tangent.evaluatorAt(base)(factor));
    this.#factors = equations.map((i) =>
      withoutWaveAxes(symbols.space, wavenumbers, factors[i] ?? conjugate(factors[i - factors.length]), 0),
    );
    ({ prognostic: this.prognostic, equationOf: this.equationOf } = rolesOf(
      system.components.length,
      system.equations.map(({ axes, terms }) => ({
        fits: (j) => axes === system.components[j].axes,
        hasRateOf: (j) => terms.some(({ unknown, isRate }) => isRate && unknown === j),
      })),
    ));

    const rank = this.isAlgebraic ? 0 : this.space.axes.length;
    const [least, most] = SIZES[rank];
    this.fixedModes = rank === 0 ? this.space.axes.map(() => 1) : fixedModesOf(this.space, options.modes);
    const [reach, longest] = [reachOf(system), options.maxLength ?? most];
    const waves = this.fixedModes ? 0 : modesForGrowth(system);
    // With uniform coefficients each wave is a mode of its own, and a size that lacks it shows no sign of that.
    const isUniform = reach === 0 && rank === 1;
    if (isUniform && waves > longest / 2)
      this.warn(
        `Waves that need ${waves} modes may matter here, and at most ${longest} are tried, so the result may not be the largest. Give wavenumbers, or use sweep.`,
      );
    this.sizes = sizesToTry(
      this,
      Math.max(least, 2 * reach + 4, isUniform && waves <= longest / 2 ? waves : 0),
      longest,
    );
    this.#matricesAt = matricesOf(system);
  }

  readonly matrices = (modes: Modes): Matrices =>
    remembered(this.#matrices, modes.join(), () => this.#matricesAt(modes));

  spaceOf(component: number): Space {
    return subspace(this.space, this.system.components[component].axes);
  }

  domainOf(component: number): Space {
    return this.spaceOf(component);
  }

  lengthsAt(component: number, modes: Modes): number[] {
    const lengths = this.space.axes.map((axis, k) => axis.canonical.gridSize(modes[k] * axis.pieces.length));
    return along(lengths, this.system.components[component].axes);
  }

  rightsOf(forcing: State): State {
    return this.#factors.map((factor, i) =>
      productOf(this.space, factor, forcing[this.equationOf.indexOf(i)] ?? numberOf(0)),
    );
  }

  sampling({ component, region, weight }: Share, modes: Modes, power: number): Sampling {
    return sampling(this.spaceOf(component), this.lengthsAt(component, modes), region, (grids) =>
      apply(BINARY.pow, weight(grids), singleton(power / 2)),
    );
  }

  projection(component: number, modes: Modes): (moments: NdArray) => NdArray {
    return projection(this.spaceOf(component), this.lengthsAt(component, modes));
  }

  normOf(_component: number, f: Expansion): number {
    return isNumber(f) ? norm(f.coefficients) : normOfFunction(f, 2);
  }

  failureOf(s: Complex, state: State, rights: State, tolerance: number): Failure | undefined {
    return linearFailure(this.space, rowsOfSystem(this.system, s, rights), state, tolerance);
  }

  respond(
    s: Complex,
    forcings: ReadonlyMap<number, Input>,
    { tolerance, maxLength }: AccuracyOptions,
  ): State {
    const harmonic = (term: Term): Term[] =>
      !term.isRate ? [term] : C.isZero(s) ? [] : [{ ...term, isRate: false, weight: C.mul(s, term.weight) }];
    const equations = this.system.equations.map(({ terms, axes }) => ({
      terms: terms.flatMap(harmonic),
      axes,
    }));
    const rights = this.rightsOf(readForcing(this, forcings));
    return linearSolver(
      { ...this.system, equations },
      { modes: this.fixedModes, tolerance, maxLength },
    )(rights);
  }

  toForcing(weighted: State, factor: Complex, shares: readonly Share[]): Mode {
    const state = weighted.map((f, j) => {
      const share = shares.find(({ component }) => component === j);
      if (!share || share.uniform) return scale(f, 1 / (share?.uniform ?? 1));
      return overWeight(f.space, (grids) => valuesOnGrid(f, grids), share.weight, share.region);
    });
    return this.toMode(
      state,
      factor,
      shares.map(({ component }) => component),
    );
  }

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

function readForcing(p: Perturbations, forcing: ReadonlyMap<number, Input>): State {
  const { names } = p;
  const state = names.map(() => numberOf(0));
  for (const [first, given] of forcing) {
    const [name, space] = [names[first], p.spaceOf(first)];
    const what = `The forcing of ${name}`;
    const { components } = fromInput(new Graph(space), what, given, false);
    const count = names.lastIndexOf(name) + 1 - first;
    if (components.length !== count)
      fail("incompatible", `${what} must have ${counted(count, "component")}, not ${components.length}.`);
    components.forEach((node, k) => (state[first + k] = approximateIn(space, node, what)));
  }
  return state;
}
