/** The rows that the gauges of a box displace, and the check that those rows hold. */
import { profileAlong, resize } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import {
  entryAt,
  largest,
  reshape,
  scaled,
  sizeOf,
  tabulate,
  unravel,
  vector,
  zeros,
} from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { uniformAt } from "../../../core/random.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { partAt, partOf, product, residual } from "../../../linalg/sparse/blocks.js";
import { CANDIDATE_DEGREES, chooseDisplaced, genericEntry, isSingular } from "../../discrete/gauges.js";
import type { Weights } from "../../discrete/pencil.js";
import {
  isExplained,
  isRounding,
  refuseImbalance,
  solverError,
  tailOfProfile,
} from "../../discrete/solvability.js";
import { directInverse } from "./direct.js";
import { combined, discretise, termSizesOf } from "./discrete.js";
import type { Discrete } from "./discrete.js";
import type { Equation, Structure } from "./structure.js";

/** Modes along each axis that are enough to show which constants are free. Odd counts show it most sharply. */
const TRIAL_MODES = 11;

/** One matrix αM + βL, with the equations whose first rows give way to the gauges. */
export interface Gauged {
  readonly weights: Weights;
  readonly displaced: readonly number[];
}

export function failSingular({ system }: Structure, unknown: number): never {
  const name = system.unknowns[unknown];
  return fail(
    "ill-posed",
    `The problem is singular to working precision: it does not determine ${name}. If that is free to shift by a constant, ` +
      `add a gauge such as integ(${name}) = 0; otherwise change a condition or a parameter.`,
  );
}

/** The error of each unknown, in its unit, when an inverse recovers a random low polynomial from its image. */
function recoveryErrors(d: Discrete, solve: (b: NdArray) => NdArray): number[] {
  const [{ axes }, units] = [d.structure.system.space, termSizesOf(d).units(1, 1)];
  const probe = vector(
    tabulate(d.size, (k) => {
      const unknown = partAt(d.unknowns, k);
      const { offset, shape } = d.unknowns[unknown];
      const isLow = unravel(k - offset, shape).every(
        (i, axis) => i < TRIAL_MODES || axes[axis].domain.isPeriodic,
      );
      return isLow ? units[unknown] * (uniformAt(0, k) - 0.5) : 0;
    }),
  );
  const error = addScaled(solve(product(d, probe)), -1, probe);
  return d.unknowns.map((part, j) => largest(partOf(error, part)) / units[j]);
}

const worstOf = (errors: readonly number[]): number => Math.max(0, errors.indexOf(Math.max(...errors)));

/** An unknown that an inverse cannot recover from its image, if there is one. */
export function undetermined(d: Discrete, solve: (b: NdArray) => NdArray): number | undefined {
  const errors = recoveryErrors(d, solve);
  return errors.some(isSingular) ? worstOf(errors) : undefined;
}

/** Conservation laws, in which every term is a derivative, come first, and those of low order first among them. */
function rank({ terms }: Equation): number {
  const orders = terms.map(({ factors }) => factors.reduce((sum, { action }) => sum + action.order, 0));
  return Math.max(...orders) + (orders.includes(0) ? 1000 : 0);
}

export const firstRows = (d: Discrete, equations: readonly number[]): number[] =>
  equations.map((equation) => d.equations[equation].offset);

/** The equations whose first rows the gauges displace, as a small size shows them. */
export function displacedEquations(
  structure: Structure,
  modes: readonly number[],
  weights: Weights,
): number[] {
  const { equations, system } = structure;
  const count = equations.filter(({ role }) => role === "gauge").length - (system.constants ?? 0);
  const candidates = [...equations.keys()]
    .filter((k) => equations[k].role === "interior")
    .toSorted((i, j) => rank(equations[i]) - rank(equations[j]))
    .map((equation) => ({
      equation,
      degree: 0,
      isEvolving: equations[equation].terms.some(({ isRate }) => isRate),
    }));
  if (count < 0)
    fail(
      "ill-posed",
      "Each unknown constant needs an equation for a single number, such as one for an integral.",
    );
  if (count > candidates.length)
    fail("ill-posed", `There are more gauges than unknowns. Remove ${count - candidates.length}.`);
  const equationsOf = (choice: readonly { equation: number }[]): number[] =>
    choice.map(({ equation }) => equation);
  if (count === 0 || count === candidates.length) return equationsOf(candidates.slice(0, count));
  const sizes = system.space.axes.map(({ domain, pieces }, axis) =>
    Math.min(modes[axis], domain.isPeriodic ? 3 : TRIAL_MODES * pieces.length),
  );
  const d = combined(discretise(structure, sizes), weights);
  let free: number | undefined;
  const chosen = chooseDisplaced(candidates, count, (choice) => {
    const inverse = directInverse(d, firstRows(d, equationsOf(choice)));
    const errors =
      typeof inverse === "number"
        ? d.unknowns.map((_, j) => (j === inverse ? Infinity : 0))
        : recoveryErrors(d, inverse.solve);
    free ??= worstOf(errors);
    return Math.max(...errors);
  });
  return equationsOf(chosen ?? failSingular(structure, free ?? 0));
}

/** The entries of an equation's first row, each with the indices of its coefficient along the axes. */
export function firstRowOf(
  d: Discrete,
  equation: number,
): { unknown: number; indices: number[]; value: Complex; isRate: boolean }[] {
  return d.blocks
    .filter((block) => block.equation === equation)
    .flatMap(({ unknown, weight, isRate, matrices }) =>
      matrices.reduce(
        (partial, { entries }) =>
          entries
            .filter(({ row }) => row === 0)
            .flatMap(({ column, value }) =>
              partial.map((entry) => ({
                ...entry,
                indices: [...entry.indices, column],
                value: C.scale(entry.value, value),
              })),
            ),
        [{ unknown, indices: new Array<number>(), value: weight, isRate }],
      ),
    );
}

/** The place of some indices in a row-major array. */
export const ravel = (indices: readonly number[], shape: readonly number[]): number =>
  indices.reduce((place, index, axis) => place * shape[axis] + index, 0);

/** The rows of every equation that have a low degree along each axis. */
export const lowRowsOf = (d: Discrete): { equation: number; row: number; degree: number }[] =>
  d.equations.flatMap(({ offset, shape }, equation) => {
    const low = shape.map((length) => Math.min(length, CANDIDATE_DEGREES));
    return Array.from({ length: sizeOf(low) }, (_, k) => unravel(k, low)).map((indices) => ({
      equation,
      row: offset + ravel(indices, shape),
      degree: Math.max(...indices),
    }));
  });

/**
 * The mean of an equation's residual, counting the rows that truncation drops. For a conservation law this is the
 * imbalance of its sources and boundary fluxes, however poorly the solution is resolved.
 */
function meanResidual(
  { structure, modes }: Discrete,
  weights: Weights,
  equation: number,
  x: NdArray,
  right: NdArray,
): number {
  const own = structure.equations[equation];
  if (own.ranges.some(({ domain }) => !domain.isBounded)) return Infinity;
  const whole = combined(
    discretise({ ...structure, equations: [{ ...own, deficits: modes.map(() => 0) }] }, modes),
    weights,
  );
  const rest = addScaled(reshape(product(whole, x), modes), -1, resize(right, modes));
  return largest(
    own.ranges.reduce((sum, range) => scaled(range.integrate(sum, 0), 1 / range.domain.length), rest),
  );
}

/** Refuses the solution x of A x = b if its displaced rows show that the problem has none. */
export function checkDisplaced(
  d: Discrete,
  { weights, displaced }: Gauged,
  solve: (b: NdArray) => NdArray,
  x: NdArray,
  b: NdArray,
): void {
  const { axes } = d.structure.system.space;
  for (const equation of displaced) {
    const [entries, rows] = [firstRowOf(d, equation), d.equations[equation]];
    const termsOf = (solution: NdArray, right: NdArray): Complex[] => [
      C.scale(C.toComplex(entryAt(right, rows.offset)), -1),
      ...entries.map(({ unknown, indices, value }) =>
        C.mul(
          value,
          C.toComplex(
            entryAt(solution, d.unknowns[unknown].offset + ravel(indices, d.unknowns[unknown].shape)),
          ),
        ),
      ),
    ];
    const miss = C.abs(termsOf(x, b).reduce(C.add));
    if (isRounding(miss, largest(partOf(b, rows)))) continue;
    const [generic, sizes] = [zeros([d.rowCount]), d.equations.map((part) => largest(partOf(b, part)))];
    for (const low of lowRowsOf(d))
      generic.re[low.row] = sizes[low.equation] * genericEntry(low.row, low.degree);
    const scale = termsOf(solve(generic), generic).reduce((sum, term) => sum + C.abs(term), 0);
    if (isRounding(miss, scale)) continue;
    const tails = d.unknowns.flatMap((part) =>
      axes.flatMap(({ domain }, axis) =>
        domain.isPeriodic ? [] : [tailOfProfile(profileAlong(partOf(x, part), axis))],
      ),
    );
    const imbalance = Math.min(miss, meanResidual(d, weights, equation, x, partOf(b, rows))) / scale;
    if (isExplained(imbalance, Math.max(0, ...tails))) continue;
    const change = termsOf(solve(residual(d, x, b)), b)
      .slice(1)
      .reduce(C.add, C.ZERO);
    if (miss > solverError(C.abs(change))) refuseImbalance(imbalance);
  }
}
