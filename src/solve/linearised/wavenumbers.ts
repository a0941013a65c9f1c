/** Linear equations for perturbations that go as exp(ikx) along some periodic axes, which then drop out. */
import { sliceAlong } from "../../core/axes.js";
import { checkFinite, checkKeys, isRecord } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, largest } from "../../core/ndarray.js";
import { inCanonicalSpace } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { scale } from "../../fun/algebra.js";
import { integrateAlong } from "../../fun/calculus.js";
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

/** A system on the axes that are left, with the places in the whole system of the components and equations that it keeps. */
export interface Reduction {
  readonly system: LinearSystem;
  readonly components: readonly number[];
  readonly equations: readonly number[];
}

/** A derivative becomes ik. What is constant along an axis, such as a gauge, has no part in a wave with k ≠ 0. */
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
    let { weight } = term;
    const steps: Step[] = [];
    for (const step of term.steps) {
      if (step.kind === "multiplication") {
        const level = (UNIFORM * overall * largest(step.by.coefficients)) / sizeOfTerm(term);
        const by = withoutWaveAxes(space, wavenumbers, step.by, level);
        if (isNumber(by)) weight = C.mul(weight, C.toComplex(entryAt(by.coefficients, 0)));
        else steps.push({ ...step, by });
        continue;
      }
      const k = wavenumbers[step.axis];
      if (k === undefined) steps.push({ ...step, axis: places.indexOf(step.axis) });
      else if (step.kind === "derivative") weight = C.mul(weight, { re: 0, im: k });
      else if (step.kind === "integral")
        weight = C.scale(weight, k === 0 ? space.axes[step.axis].domain.length : 0);
      else
        fail(
          "invalid-argument",
          `A condition at a point of ${space.names[step.axis]} couples its waves. To fix a constant, use integ.`,
        );
    }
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
