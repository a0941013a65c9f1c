/**
 * Perturbations on a curved space, of one azimuthal wavenumber or one harmonic degree. Each field is one component,
 * whose coefficients have the shape [spin or regularity component, degree, radial index].
 */
import { concatenate, resize, sliceAlong } from "../../core/axes.js";
import { checkFinite, checkInteger, checkKeys, isRecord, refuse } from "../../core/checks.js";
import { isScalar, ONE } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import { reshape, scaled, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { warningHandler } from "../../core/warnings.js";
import type { WarningHandler } from "../../core/warnings.js";
import { curvedModelOf } from "../../equations/curved/model.js";
import type { Problem } from "../../equations/problem.js";
import { rankName } from "../../fun/curved/algebra.js";
import { curvedFun } from "../../fun/curved/construct.js";
import { partsOf } from "../../fun/curved/object.js";
import type { Expansion } from "../../fun/expansion.js";
import { isFunction } from "../../fun/sampling.js";
import { adjoint, checkSolution, multiply, norm, scaleRows, transpose } from "../../linalg/dense/matrix.js";
import type { Geometry } from "../../spaces/curved/space.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import { COEFFICIENTS, WaveEquations } from "./pencil.js";
import type { Waves } from "./pencil.js";
import { checkCounts } from "./states.js";
import { tailOf } from "../eigen/refine.js";
import type { Matrices } from "../linearised/matrices.js";
import type { State } from "../linearised/system.js";
import { isNumber, numberOf } from "../linearised/values.js";
import { settler } from "../linearised/convergence.js";
import { baseState, rolesOf, sizesToTry, warnOfBroken } from "../linearised/perturbations.js";
import type { Mode, Modes, PerturbationOptions, Perturbations, Share } from "../linearised/perturbations.js";
import { inverseGram } from "../linearised/quadrature.js";
import type { Sampling } from "../linearised/quadrature.js";

/** The fewest and the most modes along each axis, by the number of axes. */
const SIZES = [
  [1, 1],
  [24, 275],
  [12, 42],
] as const;

/** The share of a forcing at other wavenumbers that passes for rounding error. */
const OTHER_WAVES = 1e-10;

function readWaves(space: Geometry, given: unknown = {}): Waves {
  const names = ["phi", ...(space.isSpherical ? ["ell"] : space.extent.length ? ["z"] : [])];
  checkKeys("wavenumbers", "axis", given, names);
  const { phi, z, ell } = isRecord(given)
    ? given
    : fail("invalid-argument", "wavenumbers must be an object.");
  if ((phi ?? ell) === undefined || (z === undefined && names.includes("z"))) {
    const example = space.isSpherical
      ? "{ phi: 1 } or { ell: 1 }"
      : `{ phi: 1${space.extent.length ? ", z: 1" : ""} }`;
    fail(
      "invalid-argument",
      `On ${String(space)}, modes are found one wavenumber at a time. Give wavenumbers such as ${example}.`,
    );
  }
  const m = checkInteger("The wavenumber along phi", phi ?? 0, -600, 600);
  return {
    m,
    k: checkFinite("The wavenumber along z", z ?? 0),
    ell: ell === undefined ? ell : checkInteger("ell", ell, Math.abs(m), 600),
  };
}

/** Multiplies each radial line of an array by a matrix of its own. */
function alongRadius(matrices: readonly NdArray[], a: NdArray): NdArray {
  const [flat, [, length]] = [reshape(a, [a.re.length]), matrices[0].shape];
  return concatenate(matrices.map((matrix, k) => multiply(matrix, sliceAlong(flat, 0, k * length, length))));
}

export class CurvedPerturbations implements Perturbations {
  readonly space: Space;
  readonly names: readonly string[];
  readonly prognostic: readonly number[];
  readonly equationOf: readonly number[];
  readonly isAlgebraic: boolean;
  readonly fixedModes: Modes | undefined;
  readonly sizes: readonly Modes[];
  readonly warn: WarningHandler;
  readonly #waves: WaveEquations;
  readonly #matrices = new Map<string, Matrices>();

  constructor(problem: Problem, options: PerturbationOptions) {
    const model = curvedModelOf(problem);
    const [{ space, symbols }, waves] = [model, readWaves(model.space, options.wavenumbers)];
    this.warn = warningHandler(options.onWarning);
    this.#waves = new WaveEquations(model, waves, baseState(problem, options));
    this.names = symbols.fields.map(({ name }) => name);
    ({ prognostic: this.prognostic, equationOf: this.equationOf } = rolesOf(
      symbols.fields.length,
      this.#waves.equations.map(({ place, rank, terms }) => ({
        fits: (j) =>
          place === "interior" && !symbols.fields[j].isConstant && rank === symbols.fields[j].shape.length,
        hasRateOf: (j) => terms.some(({ field, isRate }) => isRate && field === j),
      })),
    ));

    const free = space.names.filter((name) => name === "r" || (name === "theta" && waves.ell === undefined));
    const [least, most] = SIZES[free.length];
    this.space = spaceOf(
      free.map((name) => space.axes[space.names.indexOf(name)]),
      free,
    );
    this.isAlgebraic = free.length === 0;
    if (this.isAlgebraic) this.fixedModes = [];
    else if (options.modes !== undefined) this.fixedModes = checkCounts(free, options.modes);
    this.sizes = sizesToTry(this, least, options.maxLength ?? most);
    warnOfBroken(this.#waves.conditions(this.sizes[Math.min(3, this.sizes.length - 1)]), this.warn);
  }

  readonly matrices = (modes: Modes): Matrices =>
    remembered(this.#matrices, modes.join(), () => this.#waves.matrices(modes));

  spaceOf(): Space {
    return COEFFICIENTS;
  }

  lengthsAt(component: number, modes: Modes): number[] {
    return this.#waves.shapeOf(component, modes);
  }

  rightsOf(forcing: State): State {
    return this.#waves.equations.map((_, i) => forcing[this.equationOf.indexOf(i)] ?? numberOf(0));
  }

  /** Harmonics and components are orthonormal, so a norm is a sum over radial lines. These give their scaled values. */
  #lines(component: number, [count, keys, length]: readonly number[], weight = 1): NdArray[] {
    const [{ radial, angles }, degrees] = [this.#waves.space, this.#waves.degrees(component, keys)];
    const { nodes, volume = Float64Array.of(1) } =
      radial?.rule(length + (Math.max(...degrees) >> 1) + 2) ?? {};
    const roots = volume.map((part) => Math.sqrt(weight * angles * part));
    return Array.from({ length: count * keys }, (_, line) => {
      const re = (nodes && radial?.table(0, degrees[line], length, nodes)) ?? Float64Array.of(1);
      return scaleRows(transpose({ shape: [length, roots.length], re, im: null }), roots);
    });
  }

  sampling({ component, uniform }: Share, modes: Modes, power: number): Sampling {
    if (uniform === undefined)
      fail("invalid-argument", "On a curved space, a norm takes numbers for its weights, and no region.");
    const shape = this.lengthsAt(component, modes);
    const lines = this.#lines(component, shape, uniform ** power);
    const adjoints = lines.map(adjoint);
    return {
      shape: [lines.length * lines[0].shape[0]],
      apply: (coefficients) => alongRadius(lines, resize(coefficients, shape)),
      applyAdjoint: (values) => reshape(alongRadius(adjoints, values), shape),
    };
  }

  projection(component: number, modes: Modes): (moments: NdArray) => NdArray {
    const shape = this.lengthsAt(component, modes);
    const inverses = this.#lines(component, shape).map(inverseGram);
    return (moments) => reshape(alongRadius(inverses, moments), shape);
  }

  normOf(component: number, { coefficients }: Expansion): number {
    return norm(alongRadius(this.#lines(component, coefficients.shape), coefficients));
  }

  /** The coefficients of a user's forcing, which is a function on the whole space, wave and all. */
  #forcingOf(component: number, given: unknown): Expansion {
    const [waves, what] = [this.#waves, `The forcing of ${this.names[component]}`];
    if (!isFunction(given) && !isScalar(given))
      refuse(what, "a number, or one function of all the coordinates", given);
    const f = curvedFun(given, waves.space, {});
    const parts = partsOf(f) ?? [];
    const rank = waves.model.symbols.fields[component].shape.length;
    if (parts[0].rank !== rank)
      fail("incompatible", `${what} must be ${rankName(rank)}, not ${rankName(parts[0].rank)}.`);
    const coefficients = waves.coefficientsOf(parts);
    if (f.sub(waves.fieldOf(component, coefficients) as typeof f).norm() > OTHER_WAVES * f.norm())
      fail(
        "incompatible",
        `${what} has wavenumbers other than those given. On a curved space it includes its wave, such as exp(i m phi).`,
      );
    return { space: COEFFICIENTS, coefficients };
  }

  /** The response to some users' forcings that go as exp(st). */
  respond(s: Complex, given: ReadonlyMap<number, unknown>, tolerance = 1e-11): State {
    const forcing = this.names.map((_, j) => (given.has(j) ? this.#forcingOf(j, given.get(j)) : numberOf(0)));
    const holdsForcing = (modes: Modes): boolean =>
      forcing.every(({ coefficients }, j) =>
        coefficients.shape.every((n, k) => n <= this.lengthsAt(j, modes)[k]),
      );
    const first = Math.min(
      this.sizes.length - 2,
      this.sizes.findLastIndex((modes) => !holdsForcing(modes)) + 1,
    );
    if (!this.fixedModes && !holdsForcing(this.sizes[this.sizes.length - 1]))
      fail("unresolved", "The forcing needs more modes than are tried. Raise maxLength, or give modes.");
    const settle = settler(this, "response", tolerance, this.sizes.slice(Math.max(0, first)));
    return settle((modes) => {
      const matrices = this.matrices(modes);
      const { solve } = matrices.factor({ mass: s, stiffness: ONE });
      const x = checkSolution(solve(matrices.rows(this.rightsOf(forcing))));
      const tail = tailOf(matrices.fieldsOf(x)) || 0;
      // A norm settles sooner than the function, so the last coefficients must settle too.
      return { values: [norm(x), 1 + tail], noise: 0, tail: () => tail, state: matrices.stateOf(x) };
    }).state;
  }

  toMode(state: State, factor: Complex, only: readonly number[] = [...this.names.keys()]): Mode {
    const arrayOf = (j: number): NdArray =>
      isNumber(state[j]) ? zeros([1, 1, 1]) : scaled(state[j].coefficients, factor);
    const fields = only.map((j) => [this.names[j], this.#waves.fieldOf(j, arrayOf(j))]);
    return Object.freeze(Object.fromEntries(fields));
  }
}
