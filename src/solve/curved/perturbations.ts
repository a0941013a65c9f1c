/**
 * Perturbations on a curved space, of one azimuthal wavenumber or one harmonic degree. Each field is one component,
 * whose coefficients have the shape [spin or regularity component, degree, radial index].
 */
import { checkFinite, checkInteger, checkKeys, isRecord, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { type Complex, isScalar, ONE } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import { type NdArray, reshape, scaled, zeros } from "../../core/ndarray.js";
import { warningHandler, type WarningHandler } from "../../core/warnings.js";
import { curvedModelOf } from "../../equations/curved/model.js";
import type { Problem } from "../../equations/problem.js";
import { type Parts, rankName } from "../../fun/curved/algebra.js";
import { curvedFun } from "../../fun/curved/construct.js";
import { valuesOfParts } from "../../fun/curved/evaluation.js";
import { partsOf, toCurvedFun } from "../../fun/curved/object.js";
import type { Expansion } from "../../fun/expansion.js";
import { toFun } from "../../fun/object.js";
import { isFunction } from "../../fun/sampling.js";
import { checkSolution, norm } from "../../linalg/dense/matrix.js";
import type { Geometry } from "../../spaces/curved/space.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import { type AccuracyOptions, tailOf } from "../discrete/accuracy.js";
import { checkModes } from "../discrete/modes.js";
import { settler } from "../linearised/convergence.js";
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
import { inverseGram, type Sampling } from "../linearised/quadrature.js";
import type { State } from "../linearised/system.js";
import { isNumber, numberOf } from "../linearised/values.js";
import { alongRadius, radialLines, samplingOf } from "./norms.js";
import { toUnknown } from "./states.js";
import { COEFFICIENTS, WaveEquations, type Waves } from "./waves.js";

/** The fewest and the most modes along each axis, by the number of axes. */
const SIZES = [
  [1, 1],
  [24, 275],
  [12, 42],
] as const;
/** The same on a sphere, whose matrices have one entry for each degree. */
const SPHERE_SIZES = [24, 620] as const;

/** The share of a forcing at other wavenumbers that passes for rounding error. */
const OTHER_WAVES = 1e-10;

export function readWaves(space: Geometry, given: unknown = {}): Waves {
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
    const [{ space }, waves] = [model, readWaves(model.space, options.wavenumbers)];
    this.warn = warningHandler(options.onWarning);
    this.#waves = new WaveEquations(model, waves, baseState(problem, options));
    const { fields } = this.#waves;
    this.names = fields.map(({ name }) => name);
    ({ prognostic: this.prognostic, equationOf: this.equationOf } = rolesOf(
      fields.length,
      this.#waves.equations.map(({ place, rank, terms }) => ({
        fits: (j) => place === "interior" && !fields[j].isConstant && rank === fields[j].shape.length,
        hasRateOf: (j) => terms.some(({ field, isRate }) => isRate && field === j),
      })),
    ));

    const free = space.names.filter((name) => name === "r" || (name === "theta" && waves.ell === undefined));
    const [least, most] = free.join() === "theta" ? SPHERE_SIZES : SIZES[free.length];
    this.space = spaceOf(
      free.map((name) => space.axes[space.names.indexOf(name)]),
      free,
    );
    this.isAlgebraic = free.length === 0;
    if (this.isAlgebraic) this.fixedModes = [];
    else if (options.modes !== undefined) this.fixedModes = checkModes(free, options.modes);
    this.sizes = sizesToTry(this, least, options.maxLength ?? most);
    warnOfBroken(this.#waves.conditions(this.sizes[Math.min(3, this.sizes.length - 1)]), this.warn);
  }

  readonly matrices = (modes: Modes): Matrices =>
    remembered(this.#matrices, modes.join(), () => this.#waves.matrices(modes));

  spaceOf(): Space {
    return COEFFICIENTS;
  }

  domainOf(): Space {
    return this.space;
  }

  lengthsAt(component: number, modes: Modes): number[] {
    return this.#waves.shapeOf(component, modes);
  }

  rightsOf(forcing: State): State {
    return this.#waves.equations.map((_, i) => forcing[this.equationOf.indexOf(i)] ?? numberOf(0));
  }

  sampling(share: Share, modes: Modes, power: number): Sampling {
    return samplingOf(this.#waves, this.space, share, this.lengthsAt(share.component, modes), power);
  }

  projection(component: number, modes: Modes): (moments: NdArray) => NdArray {
    const shape = this.lengthsAt(component, modes);
    const inverses = radialLines(this.#waves, component, shape).lines.map(inverseGram);
    return (moments) => reshape(alongRadius(inverses, moments), shape);
  }

  normOf(component: number, { coefficients }: Expansion): number {
    return norm(alongRadius(radialLines(this.#waves, component, coefficients.shape).lines, coefficients));
  }

  /** The coefficients of a user's forcing, which is a function on the whole space, wave and all. */
  #forcingOf(component: number, given: unknown): Expansion {
    const [waves, what] = [this.#waves, `The forcing of ${this.names[component]}`];
    if (!isFunction(given) && !isScalar(given))
      refuse(what, "a number, or one function of all the coordinates", given);
    const f = curvedFun(given, waves.space, {});
    const parts = partsOf(f) ?? [];
    const rank = waves.fields[component].shape.length;
    if (parts[0].rank !== rank)
      fail("incompatible", `${what} must be ${rankName(rank)}, not ${rankName(parts[0].rank)}.`);
    const coefficients = waves.coefficientsOf(parts);
    if (f.sub(toCurvedFun(waves.partsOf(component, coefficients))).norm() > OTHER_WAVES * f.norm())
      fail(
        "incompatible",
        `${what} has wavenumbers other than those given. On a curved space it includes its wave, such as exp(i m phi).`,
      );
    return { space: COEFFICIENTS, coefficients };
  }

  respond(s: Complex, given: ReadonlyMap<number, unknown>, { tolerance = 1e-11 }: AccuracyOptions): State {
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

  #partsOf(state: State, factor: Complex, j: number): Parts {
    return this.#waves.partsOf(
      j,
      isNumber(state[j]) ? zeros([1, 1, 1]) : scaled(state[j].coefficients, factor),
    );
  }

  toMode(state: State, factor: Complex): Mode {
    const entries = this.#waves.fields.map((field, j) => [
      field.name,
      toUnknown(field, this.#partsOf(state, factor, j)),
    ]);
    return Object.freeze(Object.fromEntries(entries));
  }

  /** A weight or a region leaves no field that is regular on the whole space, so the forcing is then a Fun of the coordinates. */
  toForcing(weighted: State, factor: Complex, shares: readonly Share[]): Mode {
    const { space, fields } = this.#waves;
    const places = this.space.names.map((name) => space.names.indexOf(name));
    const entries = shares.map(({ component, region, weight, uniform }) => {
      const [field, parts] = [
        fields[component],
        this.#partsOf(weighted, C.scale(factor, 1 / (uniform ?? 1)), component),
      ];
      if (uniform !== undefined || field.isConstant) return [field.name, toUnknown(field, parts)];
      const weightOn = (grids: readonly Float64Array[]): NdArray => {
        const values = weight(places.map((axis) => grids[axis]));
        return reshape(
          values,
          grids.map((_, axis) => values.shape[places.indexOf(axis)] ?? 1),
        );
      };
      const chart = spaceOf(space.axes, space.names, field.shape);
      return [
        field.name,
        toFun(
          overWeight(
            chart,
            (grids) => valuesOfParts(parts, grids),
            weightOn,
            space.axes.map((_, axis) => region[places.indexOf(axis)]),
          ),
        ),
      ];
    });
    return Object.freeze(Object.fromEntries(entries));
  }
}
