/**
 * Bases with the conditions built in (after Shen, "Efficient spectral-Galerkin method", 1994 and 1995).
 * Each basis function is combined with a few before it, so that some given functionals vanish on it.
 * That fails for only a few, the liftings, so the functionals' dense rows become sparse.
 */
import type { Entry, Sparse } from "./matrix.js";
import { CANCELLED } from "./algebra.js";

export interface Recombination {
  /** For each new basis function, its terms in the old basis. The matrix of them is unit upper triangular. */
  readonly columns: readonly (readonly Entry[])[];
  /** The new basis functions on which the functionals do not all vanish. */
  readonly liftings: readonly number[];
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, x, i) => sum + x * b[i], 0);

/** Weights, the first being 1, of as few leading vectors as sum to zero; found by Gram-Schmidt. */
function dependence(given: readonly (readonly number[])[]): number[] | undefined {
  const scales = given[0].map((_, i) => Math.max(...given.map((v) => Math.abs(v[i]))) || 1);
  const tracked = given.map((v, k) => ({
    vector: v.map((entry, i) => entry / scales[i]),
    weights: given.map((_, j): number => (j === k ? 1 : 0)),
  }));
  type Tracked = (typeof tracked)[number];
  const reduce = (a: Tracked, by: Tracked): Tracked => {
    const share = dot(a.vector, by.vector) / dot(by.vector, by.vector);
    return {
      vector: a.vector.map((entry, i) => entry - share * by.vector[i]),
      weights: a.weights.map((weight, j) => weight - share * by.weights[j]),
    };
  };
  const vanishes = ({ vector }: Tracked): boolean =>
    vector.every((entry) => Math.abs(entry) <= CANCELLED / 8);
  const basis: Tracked[] = [];
  let [target] = tracked;
  for (const candidate of tracked.slice(1)) {
    if (vanishes(target)) break;
    const fresh = [...basis, ...basis].reduce(reduce, candidate);
    if (vanishes(fresh)) continue;
    basis.push(fresh);
    target = [fresh, ...basis].reduce(reduce, target);
  }
  return vanishes(target) ? target.weights : undefined;
}

/** The recombination of `length` basis functions for some functionals, each a matrix of one row. They may be those of several pieces, interlaced. */
export function recombine(functionals: readonly Sparse[], length: number, pieces = 1): Recombination {
  const values = Array.from({ length }, () => functionals.map(() => 0));
  functionals.forEach(({ entries }, i) =>
    entries.forEach(({ column, value }) => (values[column][i] = value)),
  );
  const liftings: number[] = [];
  const columns = values.map((_, column) => {
    const stencil = (stride: number, count: number): Entry[] | undefined => {
      const rows = Array.from({ length: count + 1 }, (_slot, k) => column - stride * k).filter(
        (row) => row >= 0,
      );
      return dependence(rows.map((row) => values[row]))
        ?.map((value, k) => ({ row: rows[k], column, value }))
        .filter(({ value }) => value !== 0);
    };
    // Symmetric conditions never mix even and odd functions, which halves the problem along this axis.
    // A function that stays within its piece keeps the basis well conditioned.
    const own = pieces > 1 ? stencil(pieces, functionals.length) : stencil(2, Math.ceil(liftings.length / 2));
    const found = own ?? stencil(1, 2 * functionals.length);
    if (found === undefined) liftings.push(column);
    return found ?? [{ row: column, column, value: 1 }];
  });
  return { columns, liftings };
}

/** The matrix that takes coefficients in some of the new basis functions to those in the old basis. */
export function stencilMatrix(
  { columns }: Recombination,
  chosen: readonly number[] = [...columns.keys()],
): Sparse {
  const entries = chosen.flatMap((k, column) => columns[k].map((entry) => ({ ...entry, column })));
  return { rows: columns.length, entries: entries.toSorted((a, b) => a.row - b.row || a.column - b.column) };
}
