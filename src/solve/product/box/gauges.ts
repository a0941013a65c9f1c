/**
 * A gauge fixes a constant that the equations leave free. One of them then says nothing new on average, so
 * the gauge displaces its first row. That amounts to a uniform source, which must vanish in a consistent problem.
 */
import { profileAlong, resize } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { entryAt, largest, reshape, scaled, tabulate, unravel, vector } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { uniformAt } from "../../../core/random.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { partAt, partOf, product } from "../../../linalg/sparse/blocks.js";
import type { BlockSystem } from "../../../linalg/sparse/blocks.js";
import type { Weights } from "../../discrete/pencil.js";
import { directInverse } from "./direct.js";
import { combined, discretise } from "./discrete.js";
import type { Discrete } from "./discrete.js";
import type { Equation, Structure } from "./structure.js";

/** Modes along each axis that are enough to show which constants are free. Odd counts show it most sharply. */
const TRIAL_MODES = 11;
/** An inverse that is wrong by this much has hardly a digit to trust. */
const SINGULAR = 1e-4;
/** The relative mismatch that rounding may cause, and the most that is ever put down to truncation. */
const [CONSISTENT, GROSS] = [1e-9, 0.02];
const MAX_TRIALS = 200;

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

/** An unknown that an inverse cannot recover from its image, if there is one. The probe is a random low polynomial. */
export function undetermined(d: Discrete, solve: (b: NdArray) => NdArray): number | undefined {
  const { axes } = d.structure.system.space;
  const probe = vector(
    tabulate(d.size, (k) => {
      const { offset, shape } = d.unknowns[partAt(d.unknowns, k)];
      const isLow = unravel(k - offset, shape).every(
        (i, axis) => i < TRIAL_MODES || axes[axis].domain.isPeriodic,
      );
      return isLow ? uniformAt(0, k) - 0.5 : 0;
    }),
  );
  const error = addScaled(solve(product(d, probe)), -1, probe);
  const errors = d.unknowns.map((part) => largest(partOf(error, part)));
  return errors.every((size) => size <= SINGULAR)
    ? undefined
    : Math.max(0, errors.indexOf(Math.max(...errors)));
}

function* subsets<T>(items: readonly T[], size: number): Generator<T[]> {
  if (size === 0) yield [];
  for (let k = 0; size > 0 && k + size <= items.length; k++) {
    for (const rest of subsets(items.slice(k + 1), size - 1)) yield [items[k], ...rest];
  }
}

/** Conservation laws, in which every term is a derivative, come first, and those of low order first among them. */
function rank({ terms }: Equation): number {
  const orders = terms.map(({ factors }) => factors.reduce((sum, { action }) => sum + action.order, 0));
  return Math.max(...orders) + (orders.includes(0) ? 1000 : 0);
}

export const firstRows = (d: Discrete, equations: readonly number[]): number[] =>
  equations.map((equation) => d.equations[equation].offset);

/** The equations whose first rows the gauges displace: the likeliest choice that is regular at a small size. */
export function displacedEquations(
  structure: Structure,
  modes: readonly number[],
  weights: Weights,
): number[] {
  const { equations } = structure;
  const count = equations.filter(({ role }) => role === "gauge").length;
  const candidates = [...equations.keys()]
    .filter((k) => equations[k].role === "interior")
    .toSorted((i, j) => rank(equations[i]) - rank(equations[j]));
  if (count > candidates.length)
    fail("ill-posed", `There are more gauges than unknowns. Remove ${count - candidates.length}.`);
  if (count === 0 || count === candidates.length) return candidates.slice(0, count);
  const sizes = modes.map((n, axis) =>
    Math.min(n, structure.system.space.axes[axis].domain.isPeriodic ? 3 : TRIAL_MODES),
  );
  const d = combined(discretise(structure, sizes), weights);
  let [trials, free] = [0, undefined as number | undefined];
  for (const choice of subsets(candidates, count)) {
    const inverse = directInverse(d, firstRows(d, choice));
    const failure = typeof inverse === "number" ? inverse : undetermined(d, inverse.solve);
    if (failure === undefined) return choice;
    free ??= failure;
    if (++trials === MAX_TRIALS) break;
  }
  return failSingular(structure, free ?? 0);
}

/** Along each axis, the largest of the last few coefficients of some arrays, other than their first. */
export const tailsOf = (fields: readonly NdArray[], windows: readonly number[]): number[] =>
  windows.map((window, axis) =>
    Math.max(
      ...fields.map((field) => largest(vector(profileAlong(field, axis).subarray(1).subarray(-window)))),
    ),
  );

/** The first row of an equation alone, and the sum of its entries' sizes. */
function firstRow(d: Discrete, equation: number): { row: BlockSystem; size: number } {
  const blocks = d.blocks
    .filter((block) => block.equation === equation)
    .map((block) => ({
      ...block,
      equation: 0,
      matrices: block.matrices.map(({ entries }) => ({
        rows: 1,
        entries: entries.filter(({ row }) => row === 0),
      })),
    }));
  const size = blocks.reduce(
    (sum, { weight, matrices }) =>
      sum +
      matrices.reduce(
        (total, { entries }) => total * entries.reduce((s, { value }) => s + Math.abs(value), 0),
        C.abs(weight),
      ),
    0,
  );
  return {
    row: { ...d, blocks, equations: [{ offset: 0, shape: d.modes.map(() => 1) }], rowCount: 1 },
    size,
  };
}

/**
 * The mean of an equation's residual, counting the rows that truncation drops. For a conservation law this is
 * the imbalance of its sources and boundary fluxes, however poorly the solution is resolved.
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

/** Refuses a solution whose displaced rows are further from holding than rounding and truncation can explain. */
export function checkConsistent(d: Discrete, { weights, displaced }: Gauged, x: NdArray, b: NdArray): void {
  const { axes } = d.structure.system.space;
  for (const equation of displaced) {
    const [{ row, size }, right] = [firstRow(d, equation), partOf(b, d.equations[equation])];
    const miss = C.abs(C.sub(C.toComplex(entryAt(product(row, x), 0)), C.toComplex(entryAt(right, 0))));
    const fields = [...new Set(row.blocks.map(({ unknown }) => unknown))].map((j) =>
      partOf(x, d.unknowns[j]),
    );
    // Fields that should vanish, like the velocity of a fluid at rest, hold only the errors of the others.
    const scale = size * Math.max(...fields.map(largest), 1e-3 * largest(x)) + largest(right);
    if (!(miss > CONSISTENT * scale)) continue;
    const tails = tailsOf(
      fields,
      d.modes.map((n) => Math.max(2, n >> 2)),
    );
    const truncation = Math.max(0, ...tails.filter((_, axis) => !axes[axis].domain.isPeriodic));
    const allowed = Math.min(10 * size * truncation, GROSS * scale);
    if (miss <= allowed || meanResidual(d, weights, equation, x, right) <= allowed) continue;
    fail(
      "ill-posed",
      `The equations contradict each other in the mean, by ${(miss / scale).toExponential(1)}. ` +
        "A gauge may fix only what they leave free, and sources must balance the boundary fluxes.",
    );
  }
}
