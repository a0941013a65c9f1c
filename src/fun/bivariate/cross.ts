/**
 * A function of two variables as a short sum of products, by Gaussian elimination with complete pivoting
 * (Townsend and Trefethen 2013). A coarse grid finds the pivots, and only the lines through them are resolved.
 */
import { sliceAlong, unstack } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { entryAt, largest, planesOf, singleton, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { insideOf } from "../../domains/cuts.js";
import { coarseness } from "../../domains/interval.js";
import {
  addScaled,
  conjugate,
  multiply,
  scaleRows,
  selectRows,
  transpose,
} from "../../linalg/dense/matrix.js";
import { qr } from "../../linalg/dense/qr.js";
import { addRun, workingCopy } from "../../linalg/dense/runs.js";
import { svd } from "../../linalg/dense/svd.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf, withValueShape } from "../../spaces/tensor.js";
import { fastLength } from "../../transforms/plans.js";
import { approximate, checkSamples } from "../construct.js";
import type { FunOptions, Source } from "../construct.js";
import { valuesOnGrid, valuesOnNodes } from "../expansion.js";

/** The function Σ_k x_k(x) y_k(y). Row k of each matrix holds the coefficients of factor k. */
export interface Factored {
  readonly space: Space;
  readonly x: NdArray;
  readonly y: NdArray;
}

const FIRST_GRID = 32;
/** A grid is trusted for a rank of up to a quarter of its size. */
const LAST_GRID = 1024;
const MOST_RANK = 400;
const PROBES = 29;
/** The most times that points at which an approximation was wrong are added to the grid. */
const MOST_ROUNDS = 12;

/** The values of the factors along one axis, a row for each. */
export function factorValues({ space, x, y }: Factored, axis: number, points: ArrayLike<number>): NdArray {
  const coefficients = axis === 0 ? x : y;
  return valuesOnGrid({ space: withValueShape(space.axes[axis], [coefficients.shape[0]]), coefficients }, [
    points,
  ]);
}

export const gridValues = (f: Factored, [xs, ys]: readonly ArrayLike<number>[]): NdArray =>
  multiply(transpose(factorValues(f, 0, xs)), factorValues(f, 1, ys));

/** Xᵀ Y = Σ values_k x_k y_kᵀ with orthonormal rows x_k and y_k, without the terms below a share of the largest. */
export function singularTerms(
  x: NdArray,
  y: NdArray,
  tolerance: number,
): { values: Float64Array; x: NdArray; y: NdArray } {
  const [a, b] = [x, y].map((factors) => qr(transpose(factors)));
  const { u, values, v } = svd(multiply(a.r, transpose(b.r)));
  const rank = Math.max(1, values.filter((value) => value > tolerance * values[0]).length);
  const leading = (m: NdArray): NdArray => transpose(sliceAlong(m, 1, 0, rank));
  return {
    values: values.slice(0, rank),
    x: leading(multiply(a.q, u)),
    y: leading(multiply(b.q, conjugate(v))),
  };
}

/** Subtracts from every row of a matrix, from `first` on, its multiple of one row. */
function eliminateRow(a: NdArray, row: NdArray, first: number, multiplier: (i: number) => C.Complex): void {
  const n = row.re.length;
  for (let i = first; i < a.shape[0]; i++) {
    const { re, im } = multiplier(i);
    addRun(n, -re, -im, row, 0, a, i * n);
  }
}

/** A step of the elimination: the pivot's place and size, and its row and column at that time. */
interface Pivot {
  readonly i: number;
  readonly j: number;
  readonly size: number;
  readonly row: NdArray;
  readonly column: NdArray;
}

function largestAt(a: NdArray): { index: number; size: number } {
  let [index, size] = [0, 0];
  for (const plane of planesOf(a))
    for (let k = 0; k < plane.length; k++)
      if (Math.abs(plane[k]) > size) [index, size] = [k, Math.abs(plane[k])];
  return { index, size };
}

/** Pivots that fail to halve in this many steps, within this factor of the level, are a function's rounding errors. */
const STALL = { steps: 4, factor: 64 };

/** Eliminates until no entry is above a level or the pivots stall just over it, or gives up at a rank. */
function pivotsOf(values: NdArray, level: number, most: number): Pivot[] | undefined {
  const [rest, n, pivots] = [workingCopy(values), values.shape[1], [] as Pivot[]];
  for (let { index, size } = largestAt(rest); size > level; { index, size } = largestAt(rest)) {
    const earlier = pivots.at(-STALL.steps);
    if (earlier && size < STALL.factor * level && size > earlier.size / 2)
      return pivots.slice(0, -STALL.steps);
    if (pivots.length === most) return undefined;
    const [i, j] = [Math.floor(index / n), index % n];
    const [row, column] = [workingCopy(sliceAlong(rest, 0, i, 1)), workingCopy(sliceAlong(rest, 1, j, 1))];
    eliminateRow(rest, row, 0, (k) => ratio(column, k, i));
    pivots.push({ i, j, size, row, column });
  }
  return pivots;
}

const ratio = (a: NdArray, top: number, bottom: number): C.Complex =>
  C.div(C.toComplex(entryAt(a, top)), C.toComplex(entryAt(a, bottom)));

/** Resolves the lines through the pivots, and repeats the elimination on their coefficients. */
function skeleton(
  source: Source,
  space: Space,
  grids: readonly Float64Array[],
  pivots: readonly Pivot[],
  options: FunOptions,
): Factored {
  const xs = Float64Array.from(pivots, ({ i }) => grids[0][i]);
  const ys = Float64Array.from(pivots, ({ j }) => grids[1][j]);
  const lines = [
    (t: Float64Array) => transpose(source.onGrid([t, ys])),
    (t: Float64Array) => source.onGrid([xs, t]),
  ];
  const [x, y] = lines.map((line, axis) => {
    const along = spaceOf([space.axes[axis]], [space.names[axis]], [pivots.length]);
    const { coefficients } = approximate({ name: source.name, onGrid: ([t]) => line(t) }, along, options);
    return workingCopy(coefficients, pivots[0].row.im !== null);
  });
  pivots.forEach(({ i, j, row, column }, k) => {
    eliminateRow(x, workingCopy(selectRows(x, [k])), k + 1, (later) => ratio(row, pivots[later].j, j));
    eliminateRow(y, workingCopy(selectRows(y, [k])), k + 1, (later) => ratio(column, pivots[later].i, i));
  });
  const reciprocals = pivots
    .map(({ j, row }) => entryAt(row, j))
    .map((z) => (typeof z === "number" ? 1 / z : C.div(C.ONE, z)));
  return { space, x, y: scaleRows(y, reciprocals) };
}

/** The size of the rounding errors in a function's values: its own, and those that it inherits from x and y. */
function roundingOf(
  source: Source,
  space: Space,
  probes: readonly Float64Array[],
  values: NdArray,
  size: number,
): number {
  const nudge = 2 ** -26;
  const slopes = space.axes.map(({ domain }, k) => {
    const moved = source.onGrid(
      probes.with(
        k,
        probes[k].map((t) => t + nudge * domain.scale * (t < insideOf(domain) ? 1 : -1)),
      ),
    );
    return (coarseness(domain) * largest(addScaled(moved, -1, values))) / nudge;
  });
  return EPSILON * Math.max(size, ...slopes.filter(Number.isFinite));
}

/**
 * The points along an axis at which an approximation is likeliest to be wrong. It is exact on the lines through its
 * pivots, so these lie midway between those, and where its last factors are greatest.
 */
function weakPoints(f: Factored, axis: number, pivots: readonly number[]): number[] {
  const [space, factors] = [f.space.axes[axis], axis === 0 ? f.x : f.y];
  const [rank, length] = factors.shape;
  const lines = [space.domain.left, ...pivots.toSorted((a, b) => a - b), space.domain.right];
  const grid = space.points(fastLength(2 * length));
  const peaks = Array.from({ length: Math.min(rank, 4) }, (_, k) => {
    const values = valuesOnNodes({ space, coefficients: unstack(factors, rank - 1 - k) }, [grid.length]);
    return grid[largestAt(values).index];
  });
  return [...peaks, ...lines.slice(1).map((line, k) => lines[k] + 0.45 * (line - lines[k]))];
}

/** Approximates a source. `least` is a size of grid on which it is known that nothing hides. */
export function crossApproximate(source: Source, space: Space, options: FunOptions, least = 0): Factored {
  const sample = (grids: readonly Float64Array[]): NdArray =>
    checkSamples(source.name, space, grids, source.onGrid(grids));
  // Multiples of the golden ratio lie on no grid.
  const probes = space.axes.map(({ domain }, axis) =>
    tabulate(
      PROBES,
      (k) => domain.left + domain.length * (((k + 1 + axis * PROBES) * 0.6180339887498949) % 1),
    ),
  );
  const expected = sample(probes);
  let n = Math.min(LAST_GRID, Math.max(FIRST_GRID, 2 ** Math.ceil(Math.log2(least))));
  for (let [added, rounds] = [[[], []] as number[][], 0]; n <= LAST_GRID && rounds < MOST_ROUNDS;) {
    const grids = space.axes.map((axis, k) => Float64Array.from(new Set([...axis.points(n), ...added[k]])));
    const values = sample(grids);
    const scale = Math.max(largest(values), largest(expected), options.scale ?? 0);
    const level = Math.max(
      4 * roundingOf(source, space, probes, expected, scale),
      (options.tolerance ?? 0) * scale,
    );
    const pivots = pivotsOf(values, level, n < LAST_GRID ? n / 4 : MOST_RANK);
    if (!pivots) {
      n *= 2;
      continue;
    }
    const f =
      pivots.length > 0
        ? skeleton(source, space, grids, pivots, { ...options, scale })
        : { space, x: singleton(0, 2), y: singleton(1, 2) };
    const checks = probes.map((own, k) =>
      Float64Array.of(
        ...own,
        ...weakPoints(
          f,
          k,
          pivots.map(({ i, j }) => grids[k][k === 0 ? i : j]),
        ),
      ),
    );
    const found = sample(checks);
    // Each step of the elimination adds rounding errors of its own.
    const allowed =
      (STALL.factor + 4 * pivots.length) * Math.max(level, roundingOf(source, space, checks, found, scale));
    if (largest(addScaled(gridValues(f, checks), -1, found)) <= allowed) return f;
    [added, rounds] = [added.map((own, k) => [...own, ...checks[k]]), rounds + 1];
  }
  return fail(
    "unresolved",
    `${source.name} is not resolved by rank ${MOST_RANK}. It may be singular or noisy. Try a smaller domain, or the option tolerance.`,
  );
}
