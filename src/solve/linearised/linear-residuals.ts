/** The acceptance test for linear equations on a product of intervals, which are given by what their terms do to functions. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { largest, reshape, sizeOf, tabulate, vector } from "../../core/ndarray.js";
import { uniformAt } from "../../core/random.js";
import { scale } from "../../fun/algebra.js";
import { type Expansion, inCanonicalSpace } from "../../fun/expansion.js";
import type { Space } from "../../spaces/space.js";
import { naturalSizes, scalesOf } from "../discrete/units.js";
import { disturbed, meanModulus } from "./mean-modulus.js";
import { type Failure, firstFailure, passingResidual } from "./residuals.js";
import { applyTerms, type LinearSystem, type State } from "./system.js";
import { isNumber, sumOf } from "./values.js";

/** One equation or condition: a sum of terms, less a right side. */
export interface LinearRow {
  readonly terms: readonly { readonly unknown: number; readonly imageOf: (f: Expansion) => Expansion }[];
  readonly right?: Expansion;
  /** Whether it holds throughout the space. */
  readonly isInterior: boolean;
}

const sizeOfValues = (f: Expansion): number => largest(inCanonicalSpace(f).coefficients);

/** A function of size 1 and low degree in the space of another, on which no term is likely to vanish. */
function probeLike({ space, coefficients }: Expansion): Expansion {
  const shape = coefficients.shape.map((_, k) => 5 * space.axes[k].pieces.length);
  return {
    space,
    coefficients: reshape(vector(tabulate(sizeOf(shape), (k) => 0.5 + uniformAt(0, k) / 2)), shape),
  };
}

/** For each row, the size of its term in a unit of each unknown, which is to be in the space of one of some functions. */
export function termSizesIn(rows: readonly LinearRow[], like: State): number[][] {
  const probes = like.map(probeLike);
  return rows.map(({ terms }) =>
    probes.map((probe, j) =>
      Math.max(0, ...terms.map(({ unknown, imageOf }) => (unknown === j ? sizeOfValues(imageOf(probe)) : 0))),
    ),
  );
}

/** An unknown that nothing drives holds the rounding errors of the others, so it is judged by this share of the largest. It is empirical. */
const FAINTEST = 1e-5;

/** For each row, the size that its terms would have if nothing cancelled. */
function uncancelledSizes(rows: readonly LinearRow[], state: State): number[] {
  const order = [...state.keys()].sort((j, k) => Number(isNumber(state[j])) - Number(isNumber(state[k])));
  const terms = termSizesIn(rows, state).map((row) => order.map((j) => row[j]));
  const sizes = order.map((j) => largest(state[j].coefficients));
  const [inside, outside] = [true, false].map((kind) => terms.filter((_, i) => rows[i].isInterior === kind));
  const scales = scalesOf(sizes, naturalSizes([...inside, ...outside], sizes, inside.length));
  const least = FAINTEST * Math.max(...sizes);
  return terms.map((row) => Math.max(...row.map((size, j) => size * Math.max(scales[j], least))));
}

/** The first row that a solution fails, by the rule of `firstFailure`. */
export function linearFailure(
  space: Space,
  rows: readonly LinearRow[],
  solution: State,
  tolerance: number,
): Failure | undefined {
  let natural: number[] | undefined;
  const residualsWith = (error: number): number[] => {
    const state = solution.map((f) => disturbed(f, error));
    return rows.map(({ terms, right }, i) => {
      const images = terms.map(({ unknown, imageOf }) => inCanonicalSpace(imageOf(state[unknown])));
      const parts = right ? [...images, scale(right, -1)] : images;
      const [miss, size] = [meanModulus(sumOf(space, parts)), Math.max(0, ...parts.map(sizeOfValues))];
      if (miss <= passingResidual(tolerance) * size) return miss / size || 0;
      return miss / Math.max(miss, size, (natural ??= uncancelledSizes(rows, solution))[i]);
    });
  };
  return firstFailure(residualsWith, tolerance);
}

/** The rows of a system whose solution goes as exp(st). */
export const rowsOfSystem = (
  { space, equations }: LinearSystem,
  s: Complex,
  rights: State = [],
): LinearRow[] =>
  equations.map(({ terms, axes }, i) => ({
    terms: terms.map((term) => ({
      unknown: term.unknown,
      imageOf: (f) =>
        applyTerms(
          space,
          [{ ...term, unknown: 0, weight: term.isRate ? C.mul(s, term.weight) : term.weight }],
          [f],
        ),
    })),
    right: rights[i],
    isInterior: axes === 2 ** space.axes.length - 1,
  }));
