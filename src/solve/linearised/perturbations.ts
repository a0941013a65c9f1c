/** The equations for small perturbations of a base state, from which every analysis in this folder starts. */
import { type Complex, format } from "../../core/complex.js";
import { BINARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { largest, type NdArray, sizeOf } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import type { WarningHandler } from "../../core/warnings.js";
import type { Interval } from "../../domains/interval.js";
import type { Input } from "../../equations/inputs.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { approximate } from "../../fun/construct.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Space } from "../../spaces/space.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { type AccuracyOptions, resolutions } from "../discrete/accuracy.js";
import type { Fields, StateLike } from "../discrete/values.js";
import type { Matrices } from "./matrices.js";
import type { Sampling } from "./quadrature.js";
import type { Failure } from "./residuals.js";
import type { State } from "./system.js";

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

/** One component's share in a norm. */
export interface Share {
  readonly component: number;
  readonly region: readonly (Interval | undefined)[];
  readonly weight: (grids: readonly Float64Array[]) => NdArray;
  /** The weight, if it is one number over the whole domain. */
  readonly uniform: number | undefined;
}

/**
 * The equations M u′ + L u = 0 for perturbations u, on the axes that have no wavenumber. This is all that the
 * analyses know about a geometry. A state has an array of coefficients for each component.
 */
export interface Perturbations {
  /** The axes that modes are counted along. */
  readonly space: Space;
  /** The field that each component belongs to. */
  readonly names: readonly string[];
  /** The components whose derivatives in time appear. They make up the state, and the others follow from them. */
  readonly prognostic: readonly number[];
  /** The equation that belongs to each component, or -1. A forcing of the component is added to its right side. */
  readonly equationOf: readonly number[];
  /** Whether the unknowns are a few numbers, which leaves nothing to resolve. */
  readonly isAlgebraic: boolean;
  /** The size that is fixed, if any, and the sizes to try otherwise. */
  readonly fixedModes: Modes | undefined;
  readonly sizes: readonly Modes[];
  readonly warn: WarningHandler;
  readonly matrices: (modes: Modes) => Matrices;
  spaceOf(component: number): Space;
  /** The space of the weights of a component, and of its regions. */
  domainOf(component: number): Space;
  /** The shape of a component's coefficients. */
  lengthsAt(component: number, modes: Modes): number[];
  /** The right sides that force each component by some function. */
  rightsOf(forcing: State): State;
  /** The square root of a share's Gram matrix, with its weight raised to a power. */
  sampling(share: Share, modes: Modes, power: number): Sampling;
  /** The inverse of a component's Gram matrix. */
  projection(component: number, modes: Modes): (moments: NdArray) => NdArray;
  normOf(component: number, f: Expansion): number;
  /** The acceptance test of a state that goes as exp(st), with some right sides, where its equations can be evaluated. */
  failureOf?(s: Complex, state: State, rights: State, tolerance: number): Failure | undefined;
  /** A state times a factor, as a user's record of complex fields. */
  toMode(state: State, factor: Complex): Mode;
  /** The same for a forcing, of which the state is the product with its weights: the fields of some shares, on their regions. */
  toForcing(weighted: State, factor: Complex, shares: readonly Share[]): Mode;
  /** The response to users' forcings that go as exp(st), each given by the first component of its field. */
  respond(s: Complex, forcings: ReadonlyMap<number, Input>, accuracy: AccuracyOptions): State;
}

/** The part of that which a search for eigenvalues needs. */
export type Dynamics = Pick<
  Perturbations,
  | "space"
  | "names"
  | "prognostic"
  | "isAlgebraic"
  | "fixedModes"
  | "sizes"
  | "warn"
  | "matrices"
  | "spaceOf"
  | "lengthsAt"
>;

/** How a mode is added to a base state. */
export interface Superposition {
  readonly about: unknown;
  readonly wavenumbers: unknown;
  readonly amplitude: number;
}

/** Refuses a wave that does not fit a period. */
export function checkCommensurate(name: string, period: number, k: number): void {
  const waves = (k * period) / (2 * Math.PI);
  if (k !== 0 && Math.abs(waves - Math.round(waves)) > 1e-12 * Math.abs(waves))
    fail(
      "incompatible",
      `The period along ${name} holds ${waves} waves of wavenumber ${k}. Make it a multiple of 2π/${k}.`,
    );
}

/** A function over its weight, on its region. `dual` gives its values on a grid of a space, and `weight` the weight's. */
export function overWeight(
  space: Space,
  dual: Share["weight"],
  weight: Share["weight"],
  region: Share["region"],
): Expansion {
  const onGrid = (grids: readonly Float64Array[]): NdArray => apply(BINARY.div, dual(grids), weight(grids));
  if (space.axes.length === 0) return { space, coefficients: onGrid([]) };
  const target = withAxes(
    space,
    space.axes.map((axis, k) => (region[k] ? aperiodicAxis(region[k]) : axis)),
  );
  return approximate({ name: "A forcing mode", onGrid }, target, {
    scale: largest(onGrid(space.axes.map((axis) => axis.points(16)))) || undefined,
  });
}

export const baseState = (problem: Problem, { about }: PerturbationOptions): unknown =>
  typeof about === "function" ? about(problem as Problem<Unknowns, never, never>) : about;

/** The sizes that an analysis passes through: the one that is fixed, or else growing ones, alike along every axis. */
export const sizesToTry = (
  { space, fixedModes }: Pick<Perturbations, "space" | "fixedModes">,
  least: number,
  most: number,
): Modes[] =>
  fixedModes ? [fixedModes] : resolutions(least, Math.max(8, most)).map((n) => space.axes.map(() => n));

/** The number of coefficients of some components, by default of all. */
export const countAt = (p: Dynamics, modes: Modes, components: Iterable<number> = p.names.keys()): number =>
  Array.from(components).reduce((count, j) => count + sizeOf(p.lengthsAt(j, modes)), 0);

/** The size of the inputs that matrices of some size treat well. Their highest rows hold truncation error. */
export const shortened = (p: Perturbations, modes: Modes): Modes =>
  modes.map((count, k) => (p.space.axes[k].domain.isPeriodic ? count : Math.ceil((2 * count) / 3)));

/** An equation, by the components that it may belong to. */
interface Candidate {
  readonly fits: (component: number) => boolean;
  readonly hasRateOf: (component: number) => boolean;
}

/** Which components are prognostic, and the equation of each: one with its rate, or else the first that is left. */
export function rolesOf(
  count: number,
  equations: readonly Candidate[],
): Pick<Perturbations, "prognostic" | "equationOf"> {
  const equationOf = Array.from({ length: count }, () => -1);
  for (const needsRate of [true, false]) {
    equationOf.forEach((paired, j) => {
      if (paired >= 0) return;
      equationOf[j] = equations.findIndex(
        ({ fits, hasRateOf }, i) => fits(j) && !equationOf.includes(i) && (!needsRate || hasRateOf(j)),
      );
    });
  }
  const prognostic = [...equationOf.keys()].filter((j) => equations.some(({ hasRateOf }) => hasRateOf(j)));
  if (prognostic.length > 0) return { prognostic, equationOf };
  return fail(
    "ill-posed",
    "No derivative in time is left in the linearised equations. Write dt(u) where the eigenvalue multiplies u.",
  );
}

/** The error in a condition, relative to its fields, that earns a warning. */
const BROKEN = 1e-6;

/** Warns of the conditions that a base state breaks. Each comes with its error and the size of its fields. */
export function warnOfBroken(
  conditions: readonly { text: string; error: number; size: number }[],
  warn: WarningHandler,
): void {
  const broken = new Map<string, number>();
  for (const { text, error, size } of conditions)
    if (error > BROKEN * size) broken.set(text, Math.max(error, broken.get(text) ?? 0));
  const list = Array.from(broken, ([text, error]) => `"${text}" by ${format(error, 2)}`).join(", ");
  if (list)
    warn(
      `The base state breaks ${list}. The perturbations meet the linearised conditions all the same. Check about.`,
    );
}
