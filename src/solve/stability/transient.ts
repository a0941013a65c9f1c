/** Transient growth: the perturbation whose energy has grown most after some time. */
import { sliceAlong } from "../../core/axes.js";
import { checkOptions, checkPositive, isList } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { scaled } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { withLengths } from "../../fun/expansion.js";
import { exponential } from "../../linalg/dense/exponential.js";
import { lu } from "../../linalg/dense/lu.js";
import {
  addScaled,
  adjoint,
  column,
  columnsOf,
  identity,
  joinColumns,
  multiply,
  scaleColumns,
} from "../../linalg/dense/matrix.js";
import { qr, rankRevealingQr } from "../../linalg/dense/qr.js";
import { svd } from "../../linalg/dense/svd.js";
import { solveTriangular } from "../../linalg/dense/triangular.js";
import type { Coordinates } from "../../spaces/space.js";
import { tailOf } from "../discrete/accuracy.js";
import { perturb } from "../geometry.js";
import { settler } from "../linearised/convergence.js";
import type { Estimate } from "../linearised/convergence.js";
import { countAt, PERTURBATION_OPTIONS, shortened } from "../linearised/perturbations.js";
import type { Mode, Modes, PerturbationOptions, Perturbations, Share } from "../linearised/perturbations.js";
import type { State } from "../linearised/system.js";
import { hasRegion, Measure, readNorm } from "./measure.js";
import type { Norm } from "./measure.js";
import { reduced } from "./reduced.js";
import { checkList } from "./resolvent.js";
import type { Swept } from "./resolvent.js";
import { normalisingFactor } from "./stability.js";

/** The options of `transientGrowth`. */
export interface TransientGrowthOptions<
  U extends Unknowns = Unknowns,
  T = number,
> extends PerturbationOptions<U> {
  /** When the energy is measured. An array gives one result for each time. */
  readonly time: T;
  /** The fields whose squared norm is the energy, with any weights. Others that can be chosen freely start at zero. */
  readonly fields?: Norm<U>;
}

/** The optimal perturbation for one time. */
export interface TransientGrowth<U extends Unknowns = Unknowns> {
  /** The greatest ratio of the final energy to the initial one. */
  readonly growth: number;
  /** The perturbation that reaches it, with energy 1. */
  readonly initial: Mode<U>;
  /** What that becomes, with energy `growth`. */
  readonly final: Mode<U>;
}

const TOLERANCE = 1e-8;
/** The most prognostic coefficients, since the exponential is a dense matrix. */
const MAX_SIZE = 1300;
/** States whose energy is below the square of this, relative to their size, count as having none. */
const UNSEEN = 1e-7;

interface Optimum extends Estimate {
  readonly initial: () => State;
  readonly final: () => State;
}

/** Prepares for one size, and gives the optimum at any time. */
function atSize(
  p: Perturbations,
  shares: readonly Share[],
  modes: Modes,
  shift: number,
): (time: number) => Optimum {
  const matrices = p.matrices(modes);
  const { matrix, images } = reduced(p, modes, shift);
  if (images.length === 0)
    fail("ill-posed", "The conditions and constraints leave no perturbation free to evolve.");
  const one = identity(images.length);
  const inverse = lu(matrix).solve(one);
  // The states V = (T V) H⁻¹ evolve by the generator σ - H⁻¹.
  const [states, generator] = [
    multiply(joinColumns(images), inverse),
    addScaled(scaled(inverse, -1), shift, one),
  ];
  const rootOfGram = (measure: Measure): NdArray =>
    qr(joinColumns(columnsOf(states).map((x) => measure.sample(matrices.stateOf(x))))).r;
  const [energy, whole] = [shares, readNorm(p, "fields")].map((parts) =>
    rootOfGram(new Measure(p, parts, modes)),
  );

  // Initial states are short series, since truncation misjudges what the last coefficients feed into slow modes.
  const all = solveTriangular(whole, one);
  const tails = columnsOf(multiply(states, all)).map((x) => {
    const short = matrices
      .stateOf(x)
      .map((f, j) => (p.prognostic.includes(j) ? withLengths(f, p.lengthsAt(j, shortened(p, modes))) : f));
    return addScaled(x, -1, matrices.vectorOf(short));
  });
  const { q: long } = rankRevealingQr(adjoint(joinColumns(tails)), UNSEEN);
  const orthonormal = addScaled(all, -1, multiply(multiply(all, long), adjoint(long)));
  // They are also orthogonal to all that have no energy, and are scaled to be orthonormal in energy.
  const { values, v } = svd(multiply(energy, orthonormal));
  const seen = Array.from(values).filter((value) => value > UNSEEN * values[0]);
  const starts = scaleColumns(
    multiply(orthonormal, sliceAlong(v, 1, 0, seen.length)),
    seen.map((value) => 1 / value),
  );
  const stateOf = (block: NdArray, weights: NdArray): State =>
    matrices.stateOf(multiply(states, multiply(block, weights)));
  return (time) => {
    const ends = multiply(exponential(scaled(generator, time)), starts);
    const best = svd(multiply(energy, ends));
    const weights = column(best.v, 0);
    return {
      values: [best.values[0] ** 2],
      noise: 0,
      tail: () => tailOf(matrices.fieldsOf(multiply(states, multiply(starts, weights)))),
      initial: () => stateOf(starts, weights),
      final: () => stateOf(ends, weights),
    };
  };
}

/** The greatest growth in energy that the equations, linearised about a base state, allow by a given time. */
export function transientGrowth<
  U extends Unknowns,
  C extends boolean,
  P extends Coordinates,
  T extends number | ArrayLike<number>,
>(problem: Problem<U, C, P>, options: TransientGrowthOptions<NoInfer<U>, T>): Swept<T, TransientGrowth<U>> {
  checkOptions("transientGrowth", options, [...PERTURBATION_OPTIONS, "time", "fields"]);
  const { time: given, fields, tolerance = TOLERANCE } = options;
  const times = (isList(given) ? checkList("time", given) : [given]).map((time) =>
    checkPositive("time", time),
  );
  const p = perturb(problem, options as PerturbationOptions);
  const shares = readNorm(p, "fields", fields);
  if (hasRegion(shares))
    fail(
      "invalid-argument",
      "The energy of transientGrowth takes weights, but no region: what lies outside it could be of any size.",
    );
  const sizes = p.sizes.filter((modes) => countAt(p, modes, p.prognostic) <= MAX_SIZE);
  if (sizes.length < Math.min(2, p.sizes.length))
    fail(
      "limit",
      `transientGrowth takes up to ${MAX_SIZE} coefficients of fields with derivatives in time. Give fewer modes, or a wavenumber.`,
    );

  const [settle, prepared] = [
    settler(p, "growth", tolerance, sizes),
    new Map<Modes, (time: number) => Optimum>(),
  ];
  const results = times.map((time): TransientGrowth => {
    const optimum = settle((modes) => {
      const optimumAt = prepared.get(modes) ?? atSize(p, shares, modes, Math.E / Math.max(...times));
      prepared.set(modes, optimumAt);
      return optimumAt(time);
    });
    const initial = optimum.initial();
    const factor = normalisingFactor(p, initial);
    const phase = C.scale(factor, 1 / C.abs(factor));
    return {
      growth: optimum.values[0],
      initial: p.toMode(initial, phase),
      final: p.toMode(optimum.final(), phase),
    };
  });
  return (isList(given) ? results : results[0]) as Swept<T, TransientGrowth<U>>;
}
