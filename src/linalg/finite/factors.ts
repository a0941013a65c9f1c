/** LU and QR of a finite banded matrix, with any dense rows stacked on it. Time and memory are linear in its length. */
import { sliceAlong } from "../../core/axes.js";
import { div } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { mapPlanes, type NdArray, tabulate, zeros } from "../../core/ndarray.js";
import type { Factors } from "../dense/lu.js";
import { checkRows, checkSolution, columnCount, scaleColumns, scaleRows } from "../dense/matrix.js";
import {
  addRun,
  largestOfRun,
  read,
  rotateRuns,
  type Rotation,
  rotationOf,
  sizeAt,
  swapRuns,
  unitScale,
  workingCopy,
  write,
} from "../dense/runs.js";
import { substitutions } from "../dense/triangular.js";
import { type Band, forEachEntry } from "./band.js";
import { BandedTriangle } from "./triangle.js";

/** The least ratio of a pivot to the largest entry that its column began with. */
function pivotRatioOf(triangle: BandedTriangle, band: Band, border: NdArray): number {
  const sizes = tabulate(band.columns, (j) => largestOfRun(border.shape[0], border, j, band.columns));
  forEachEntry(band, (_, j, at) => (sizes[j] = Math.max(sizes[j], sizeAt(band.entries, at))));
  return triangle.pivots().reduce((least, pivot, j) => Math.min(least, pivot / sizes[j] || 0), 1);
}

function rowScales(a: NdArray): Float64Array {
  const [rows, width] = a.shape;
  return tabulate(rows, (i) => unitScale(largestOfRun(width, a, i * width)));
}

/** The factors of a matrix, found with its columns multiplied by some units. */
function luInUnits(band: Band, border: NdArray, units: ArrayLike<number>): Factors {
  const width = band.lower + band.upper + 1;
  const entries = mapPlanes(band.entries, band.entries.shape, (plane) => {
    const out = new Float64Array(plane.length);
    for (let i = 0; i < band.rows; i++) {
      const end = Math.min(band.columns, i + band.upper + 1);
      for (let j = Math.max(0, i - band.lower), at = i * width + j - i + band.lower; j < end; j++, at++)
        out[at] = plane[at] * units[j];
    }
    return out;
  });
  const factors = bandedLu({ ...band, entries }, border.shape[0] > 0 ? scaleColumns(border, units) : border);
  return {
    get pivotRatio() {
      return factors.pivotRatio;
    },
    solve: (b) => scaleRows(factors.solve(b), units),
    solveAdjoint: (x) => factors.solveAdjoint(scaleRows(x, units)),
  };
}

/**
 * LU with partial pivoting, on rows scaled to size 1, of the square matrix that has `border` on top of `band`. The
 * expected size of each unknown may be given as its unit, by which the rows are then measured.
 */
export function bandedLu(
  band: Band,
  border: NdArray = zeros([0, band.columns]),
  units?: ArrayLike<number>,
): Factors {
  if (units) return luInUnits(band, border, units);
  const [n, count] = [band.columns, border.shape[0]];
  if (band.rows + count !== n)
    fail("incompatible", `LU needs a square matrix, not ${band.rows + count} by ${n}. Use QR.`);
  const [top, rest] = [rowScales(border), rowScales(band.entries)];
  const scales = tabulate(n, (i) => (i < count ? top[i] : rest[i - count]));
  const parts = [{ ...band, entries: scaleRows(band.entries, rest) }, scaleRows(border, top)] as const;
  const u = new BandedTriangle(...parts);
  const { window, weights, lower } = u;
  const [swaps, multipliers] = [new Int32Array(n), zeros([n, lower], window.im !== null)];
  u.reduce((j) => {
    const [last, length, at] = [j + u.below(j), u.beyond(j), u.place(j, j)];
    let best = j;
    for (let i = j + 1; i <= last; i++)
      if (sizeAt(window, u.place(i, j)) > sizeAt(window, u.place(best, j))) best = i;
    swaps[j] = best;
    swapRuns(length + 1, window, at, u.place(best, j));
    swapRuns(count, weights, j * count, best * count);
    const pivot = read(window, at);
    for (let i = j + 1; i <= last; i++) {
      if (sizeAt(window, u.place(i, j)) === 0) continue;
      const m = div(read(window, u.place(i, j)), pivot);
      write(multipliers, j * lower + i - j - 1, m);
      addRun(length, -m.re, -m.im, window, at + 1, window, u.place(i, j + 1));
      addRun(count, -m.re, -m.im, weights, j * count, weights, i * count);
    }
  });
  return {
    get pivotRatio() {
      return pivotRatioOf(u, ...parts);
    },
    solve(b) {
      checkRows(b, n);
      const x = workingCopy(scaleRows(b, scales), window.im !== null);
      const [{ scatter }, width] = [substitutions(x, false), columnCount(x)];
      for (let j = 0; j < n; j++) {
        if (swaps[j] !== j) swapRuns(width, x, j * width, swaps[j] * width);
        scatter(u.below(j), multipliers, j * lower, j, j + 1);
      }
      return checkSolution(u.solve(x, false));
    },
    solveAdjoint(b) {
      checkRows(b, n);
      const x = u.solve(b, true);
      const [{ gather }, width] = [substitutions(x, true), columnCount(x)];
      for (let j = n - 1; j >= 0; j--) {
        gather(u.below(j), multipliers, j * lower, j + 1, j);
        swapRuns(width, x, j * width, swaps[j] * width);
      }
      return checkSolution(scaleRows(x, scales));
    },
  };
}

/**
 * QR by Givens rotations of the matrix that has `border` on top of `band`. If it is tall, `solve` gives the
 * least-squares solution and `solveAdjoint` the shortest one.
 */
export function bandedQr(band: Band, border: NdArray = zeros([0, band.columns])): Factors {
  const r = new BandedTriangle(band, border);
  const { rows, columns, window, weights, lower } = r;
  if (rows < columns)
    fail("incompatible", `QR needs at least as many rows as columns, not ${rows} by ${columns}.`);
  const count = border.shape[0];
  const [cosines, sines] = [zeros([columns, lower]).re, zeros([columns, lower], window.im !== null)];
  r.reduce((j) => {
    for (let k = 0, i = j + 1; k < r.below(j); k++, i++) {
      const rotation = rotationOf(read(window, r.place(j, j)), read(window, r.place(i, j)));
      cosines[j * lower + k] = rotation.c;
      write(sines, j * lower + k, rotation);
      rotateRuns(r.beyond(j) + 1, rotation, window, r.place(j, j), r.place(i, j));
      rotateRuns(count, rotation, weights, j * count, i * count);
    }
  });
  const rotate = (x: NdArray, j: number, k: number, sign: number): void => {
    const [{ re, im }, width] = [read(sines, j * lower + k), columnCount(x)];
    const rotation: Rotation = { c: cosines[j * lower + k], re: sign * re, im: sign * im };
    rotateRuns(width, rotation, x, j * width, (j + k + 1) * width);
  };
  return {
    pivotRatio: pivotRatioOf(r, band, border),
    solve(b) {
      checkRows(b, rows);
      const x = workingCopy(b, window.im !== null);
      for (let j = 0; j < columns; j++) for (let k = 0; k < r.below(j); k++) rotate(x, j, k, 1);
      return checkSolution(r.solve(x, false));
    },
    solveAdjoint(b) {
      checkRows(b, columns);
      const x = sliceAlong(r.solve(b, true), 0, 0, rows);
      for (let j = columns - 1; j >= 0; j--) for (let k = r.below(j) - 1; k >= 0; k--) rotate(x, j, k, -1);
      return checkSolution(x);
    },
  };
}
