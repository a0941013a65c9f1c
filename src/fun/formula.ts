/**
 * The formula that a scalar Fun of one variable came from: the user's function, and the operations since.
 * A series is accurate only relative to its largest value, while its formula keeps the small ones.
 * It is consulted where the series cannot answer, and is never part of a Fun's value.
 */
import { BINARY } from "../core/elementary.js";
import { EPSILON } from "../core/limits.js";
import { magnitudes, reshape, scaled, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { insideOf } from "../domains/cuts.js";
import { pieceAt } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import type { Space } from "../spaces/space.js";
import { valuesOnGrid } from "./expansion.js";
import type { Expansion, Noise } from "./expansion.js";
import { noiseSampler, withNoise } from "./noise.js";
import { probesOf, quietly } from "./probes.js";
import type { Estimate, Source } from "./probes.js";

/** A function of arrays, entry by entry or point by point. */
export type OfValues = (...values: NdArray[]) => NdArray;

export interface Formula {
  /** The number of its operations. */
  readonly cost: number;
  /** Whether a function of the user is in it. */
  readonly hasUser?: boolean;
  /** Its values. Unless `callsUser`, each user's function is replaced by its series. */
  readonly sampler: (callsUser: boolean) => (x: Float64Array) => Estimate;
}

/** Past this cost a formula starts afresh from the series, which bounds the time and memory of a long calculation. */
const MOST_COST = 200;

/** An expansion with its formula. The field is private, so that no copy with other coefficients can inherit it. */
class Derived implements Expansion {
  readonly #formula: Formula;

  constructor(
    readonly space: Space,
    readonly coefficients: NdArray,
    readonly noise: Noise | undefined,
    formula: Formula,
  ) {
    this.#formula = formula;
  }

  static formulaOf(f: Expansion): Formula | undefined {
    return #formula in f ? f.#formula : undefined;
  }
}

export const takesFormula = ({ coefficients, space }: Expansion): boolean =>
  coefficients.shape.length === 1 && space.axes.length === 1 && !space.axes[0].isDiscrete;

export const hasFormula = (f: Expansion): boolean => f instanceof Derived;

export function withFormula(f: Expansion, formula: Formula | undefined): Expansion {
  if (!formula || formula.cost > MOST_COST || !takesFormula(f)) return f;
  return new Derived(f.space, f.coefficients, f.noise, formula);
}

/** Another form of a function, or a part of it, with its formula. */
export const inheriting = (f: Expansion, form: Expansion): Expansion =>
  f === form ? f : withFormula(form, Derived.formulaOf(f));

/** A series as its own formula. */
export function seriesFormula(given: Expansion): Formula {
  const f = withNoise(given, given.noise);
  return {
    cost: 1,
    sampler() {
      const noiseAt = noiseSampler(f);
      return (x) => {
        const [values, noise] = [valuesOnGrid(f, [x]), noiseAt(x)];
        return { ...values, errors: values.re.map((_, i) => noise[i % x.length]) };
      };
    },
  };
}

export const formulaOf = (f: Expansion): Formula => Derived.formulaOf(f) ?? seriesFormula(f);

/** A formula whose values have no error. */
export const exactFormula = (at: (x: Float64Array) => NdArray): Formula => ({ cost: 1, sampler: () => at });

/** A formula as something to approximate. */
export function sourceOf(name: string, formula: Formula, callsUser = true): Source {
  const at = formula.sampler(callsUser);
  return { name, onGrid: ([x]) => at(x) };
}

/**
 * The function from which a series was made. It may read variables that change later, or cease to work, so it
 * serves only while it repeats the values that it gave at first.
 */
export function userFormula(f: Expansion, { onGrid }: Source): Formula {
  const [series, { domain }] = [seriesFormula(f), f.space.axes[0]];
  const probes = probesOf(domain.pieces[0]);
  const first = onGrid([probes]).re;
  const isIntact = (): boolean =>
    quietly(() => onGrid([probes]))?.re.every((y, k) => y === first[k]) ?? false;
  return {
    cost: 1,
    hasUser: true,
    sampler(callsUser) {
      if (!callsUser || !isIntact()) return series.sampler(false);
      const noiseAt = noiseSampler(f);
      return (x) => {
        // Its error is taken as that of rounding x and the result. The step is towards the inside of the piece.
        const inward = (t: number): number => Math.sign(insideOf(domain.pieces[pieceAt(domain, t)]) - t);
        const [values, moved] = [x, x.map((t) => t + EPSILON * Math.abs(t) * inward(t))].map((t) =>
          onGrid([t]),
        );
        const [changes, noise] = [magnitudes(addScaled(values, -1, moved)), noiseAt(x)];
        const errors = magnitudes(values).map(
          (size, i) => EPSILON * size + Number.MIN_VALUE + (Math.min(changes[i], noise[i]) || 0),
        );
        return { ...values, errors };
      };
    },
  };
}

/**
 * A function of uncertain values, with the change that moving each by its error makes (running error analysis).
 * An argument that only its error takes out of the function's domain, as for √(-1e-17), is moved back in.
 */
export function propagate(f: OfValues, args: readonly Estimate[]): Required<Estimate> {
  const result = f(...args);
  const [re, errors] = [result.re.slice(), magnitudes(result).map((size) => (EPSILON / 2) * size || 0)];
  args.forEach((arg, j) => {
    if (!arg.errors) return;
    const step = reshape(
      vector(arg.errors.map((error, i) => error && Math.max(error, EPSILON * Math.abs(arg.re[i])))),
      arg.shape,
    );
    const moved = (by: number): NdArray => f(...args.with(j, apply(BINARY.add, arg, scaled(step, by))));
    const changes = magnitudes(addScaled(result, -1, moved(1)));
    let far: NdArray[] | undefined;
    changes.forEach((change, i) => {
      if (Number.isFinite(change)) return void (errors[i] += change);
      far ??= [-1, -8, 1, 8].map(moved);
      const side = Number.isFinite(far[1].re[i]) ? 0 : 2;
      const [near, further] = [far[side].re[i], far[side + 1].re[i]];
      const isOutside = Number.isNaN(re[i]) && !result.im;
      if (isOutside) re[i] = Number.isFinite(near) ? near : further;
      errors[i] +=
        Math.abs((isOutside || !Number.isFinite(near) ? further : near) - re[i]) ||
        Math.abs(re[i]) * Number(isOutside);
    });
  });
  return { shape: result.shape, re, im: result.im, errors };
}

/** The formula of a function of some others. */
export function composedFormula(f: OfValues, operands: readonly Formula[]): Formula {
  return {
    cost: operands.reduce((sum, { cost }) => sum + cost, 1),
    hasUser: operands.some(({ hasUser }) => hasUser),
    sampler(callsUser) {
      const samplers = operands.map((operand) => operand.sampler(callsUser));
      return (x) =>
        propagate(
          f,
          samplers.map((at) => at(x)),
        );
    },
  };
}
