/** Linear equations for perturbations that go as exp(ikx) along some periodic axes, which then drop out. */
import { sliceAlong } from "../../core/axes.js";
import { checkFinite, checkKeys, isRecord } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, largest } from "../../core/ndarray.js";
import { scale } from "../../fun/algebra.js";
import { integrateAlong } from "../../fun/calculus.js";
import { inCanonicalSpace } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import type { CalculusStep, FactorStep } from "../../operators/terms.js";
import type { Space } from "../../spaces/space.js";
import type { LinearSystem, Term } from "./system.js";
import { along, isNumber, subspace } from "./values.js";
import type { Step } from "./values.js";

/** The wavenumber along each axis of a space that has one. */
export type Wavenumbers = readonly (number | undefined)[];

/** Variation below this share of a system's largest coefficient is the rounding error of a computed base state. */
const UNIFORM = 1e-8;

export function readWavenumbers({ axes, names }: Space, given: unknown = {}): Wavenumbers {
  checkKeys("wavenumbers", "axis", given, names);
  return names.map((name, axis) => {
    if (!isRecord(given) || given[name] === undefined) return undefined;
    if (!axes[axis].domain.isPeriodic)
      fail("invalid-argument", `${name} is not periodic, so it takes no wavenumber.`);
    return checkFinite(`The wavenumber along ${name}`, given[name]);
  });
}

/** The bits of the axes that have no wavenumber. */
const keptAxes = (wavenumbers: Wavenumbers): number =>
  wavenumbers.reduce<number>((bits, k, axis) => (k === undefined ? bits | (1 << axis) : bits), 0);

/** A function without the axes that have wavenumbers, along which it may vary by no more than a level. */
export function withoutWaveAxes(
  space: Space,
  wavenumbers: Wavenumbers,
  f: Expansion,
  level: number,
): Expansion {
  return space.names.reduce((g, name, axis) => {
    const k = g.space.names.indexOf(name);
    if (k < 0 || wavenumbers[axis] === undefined) return g;
    const { coefficients } = inCanonicalSpace(g);
    if (largest(sliceAlong(coefficients, k, 1, coefficients.shape[k])) > level) {
      fail(
        "invalid-argument",
        `The base state or a coefficient varies along ${name}, which couples its waves. Give no wavenumber for ${name}, to find global modes.`,
      );
    }
    return scale(integrateAlong(g, k), 1 / space.axes[axis].domain.length);
  }, f);
}

const sizeOfTerm = ({ weight, steps }: Term): number =>
  steps.reduce(
    (size, step) => (step.kind === "multiplication" ? size * largest(step.by.coefficients) : size),
    C.abs(weight),
  );

/** What a term does to a wave: weight · Π k^power, unless it takes the mean along an axis where k ≠ 0. */
export interface WaveSymbol {
  readonly weight: Complex;
  readonly powers: readonly number[];
  /** The bits of the axes along which it takes the mean. */
  readonly means: number;
}

/** The factor that one axis gives a symbol. */
export const factorAlong = ({ powers, means }: WaveSymbol, axis: number, k: number): number =>
  k !== 0 && means & (1 << axis) ? 0 : k ** powers[axis];

export const symbolAt = (symbol: WaveSymbol, wavenumbers: Wavenumbers): Complex =>
  wavenumbers.reduce(
    (z: Complex, k, axis) => (k === undefined ? z : C.scale(z, factorAlong(symbol, axis, k))),
    symbol.weight,
  );

/** The bits of the axes that have waves; and of those among them whose waves are cosines, or sines, and not exponentials. */
export interface WaveAxes {
  readonly waves: number;
  readonly mirrored?: number;
  readonly odd?: number;
}

/**
 * Takes the calculus along some axes out of a term. A derivative becomes ik, or ±k as it turns sines into cosines and
 * back. The steps that are left count only the other axes, and `odd` says where the result has sines.
 */
export function separateWaves<F extends { readonly kind: "multiplication" }>(
  { axes, names }: Space,
  term: { readonly weight: Complex; readonly steps: readonly (CalculusStep | F)[] },
  { waves, mirrored = 0, odd: given = 0 }: WaveAxes,
): { symbol: WaveSymbol; steps: (CalculusStep | F)[]; odd: number } {
  let [weight, means, odd] = [term.weight, 0, given];
  const [powers, places] = [axes.map(() => 0), along([...axes.keys()], ~waves)];
  const steps = term.steps.flatMap((step): (CalculusStep | F)[] => {
    if (step.kind === "multiplication") return [step];
    const bit = 1 << step.axis;
    if (!(waves & bit)) return [{ ...step, axis: places.indexOf(step.axis) }];
    if (step.kind === "restriction")
      fail(
        "invalid-argument",
        `${names[step.axis]} is ${mirrored & bit ? "a sine or cosine axis" : "periodic"}, so it takes no condition at a point, which couples its waves. To fix a constant, use integ.`,
      );
    if (step.kind === "integral")
      [weight, means, odd] = [C.scale(weight, axes[step.axis].domain.length), means | bit, odd & ~bit];
    else {
      weight = mirrored & bit ? C.scale(weight, odd & bit ? 1 : -1) : C.mul(weight, C.I);
      odd ^= mirrored & bit;
      powers[step.axis]++;
    }
    return [];
  });
  return { symbol: { weight, powers, means }, steps, odd };
}

/** A system on the axes that are left, with the places in the whole system of the components and equations that it keeps. */
export interface Reduction {
  readonly system: LinearSystem;
  readonly components: readonly number[];
  readonly equations: readonly number[];
}

/** What is constant along an axis, such as a gauge, has no part in a wave with k ≠ 0. */
export function reduce({ space, components, equations }: LinearSystem, wavenumbers: Wavenumbers): Reduction {
  const kept = keptAxes(wavenumbers);
  const places = along(
    space.axes.map((_, axis) => axis),
    kept,
  );
  const packed = (axes: number): number =>
    places.reduce((bits, axis, k) => bits | (((axes >> axis) & 1) << k), 0);
  const survivors = (list: readonly { axes: number }[]): number[] =>
    list.flatMap(({ axes }, index) =>
      wavenumbers.every((k, axis) => !k || axes & (1 << axis)) ? [index] : [],
    );
  const [unknowns, rows] = [survivors(components), survivors(equations)];
  const overall = Math.max(...equations.flatMap(({ terms }) => terms.map(sizeOfTerm)));

  const reduceTerm = (term: Term): Term[] => {
    const separated = separateWaves<FactorStep>(space, term, { waves: ~kept });
    let weight = symbolAt(separated.symbol, wavenumbers);
    const steps = separated.steps.flatMap((step): Step[] => {
      if (step.kind !== "multiplication") return [step];
      const level = (UNIFORM * overall * largest(step.by.coefficients)) / sizeOfTerm(term);
      const by = withoutWaveAxes(space, wavenumbers, step.by, level);
      if (!isNumber(by)) return [{ ...step, by }];
      weight = C.mul(weight, C.toComplex(entryAt(by.coefficients, 0)));
      return [];
    });
    const unknown = unknowns.indexOf(term.unknown);
    return unknown < 0 || C.isZero(weight) ? [] : [{ ...term, unknown, weight, steps }];
  };
  return {
    system: {
      space: subspace(space, kept),
      components: unknowns.map((j) => ({ ...components[j], axes: packed(components[j].axes) })),
      equations: rows.map((i) => ({
        terms: equations[i].terms.flatMap(reduceTerm),
        axes: packed(equations[i].axes),
      })),
    },
    components: unknowns,
    equations: rows,
  };
}
