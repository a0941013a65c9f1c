/** The things that colour can show: Funs of two variables, histories of Funs of one, and tables. */
import { permute, stack } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { mapPlanes, tabulate } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { valuesOnGrid } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { pullBack } from "../fun/parts.js";
import type { Surface } from "./fields.js";
import { axisOf } from "./graphs.js";
import { windowOf } from "./sampling.js";
import { extent, padded } from "./scales.js";

/** For a point, the entry of an ascending grid at or before it, and the fraction of the way to the next. */
export function locate(grid: Float64Array, point: number): readonly [index: number, fraction: number] {
  let [low, high] = [0, grid.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (grid[middle] <= point) low = middle;
    else high = middle;
  }
  return [low, Math.min(1, Math.max(0, (point - grid[low]) / (grid[high] - grid[low]) || 0))];
}

/** The entries of a row-major table between its points, bilinearly, and beyond them the nearest. */
export function interpolate(
  table: Float64Array,
  columns: number,
  [i, s]: readonly number[],
  [j, t]: readonly number[],
): number {
  const along = (at: number): number => (t > 0 ? (1 - t) * table[at] + t * table[at + 1] : table[at]);
  const before = along(i * columns + j);
  return s > 0 ? (1 - s) * before + s * along((i + 1) * columns + j) : before;
}

/** Values on a product of two ascending grids, after any components. */
export function tableSurface(
  values: NdArray,
  grids: readonly Float64Array[],
  labels: readonly string[],
  isToScale = false,
): Surface {
  const [x, y] = grids.map((grid, k) => ({ label: labels[k], range: padded(extent([grid]), 0) }));
  const cells = grids[0].length * grids[1].length;
  return {
    x,
    y,
    isToScale,
    sample(...points) {
      const [rows, columns] = points.map((list, k) => Array.from(list, (point) => locate(grids[k], point)));
      const size = rows.length * columns.length;
      return mapPlanes(values, [...values.shape.slice(0, -2), rows.length, columns.length], (plane) => {
        const tables = Array.from({ length: plane.length / cells }, (_, k) => plane.subarray(k * cells));
        return tabulate(tables.length * size, (at) =>
          interpolate(
            tables[Math.floor(at / size)],
            grids[1].length,
            rows[Math.floor((at % size) / columns.length)],
            columns[at % columns.length],
          ),
        );
      });
    },
  };
}

export function funSurface(given: Expansion): Surface {
  const f = pullBack(given);
  const [x, y] = [0, 1].map((k) => axisOf(f, k, windowOf(f, k)));
  return { x, y, isToScale: true, sample: (...grids) => valuesOnGrid(f, grids) };
}

/** Space runs across and time upwards. Between two times the values are interpolated. */
export function historySurface(times: Float64Array, given: readonly Expansion[]): Surface {
  if (times.length < 2 || times.some((time, k) => time <= times[k - 1]))
    fail("invalid-argument", "A space-time diagram needs two or more times, ascending.");
  if (given.some(({ space }) => space.valueShape.length > 0))
    fail("invalid-argument", "A space-time diagram needs scalar Funs. Take a component.");
  const funs = given.map(pullBack);
  return {
    x: axisOf(funs[0], 0, windowOf(funs[0], 0)),
    y: { label: "t", range: extent([times]) },
    isToScale: false,
    sample(x, t) {
      const table = permute(stack(funs.map((f) => valuesOnGrid(f, [x]))), [1, 0]);
      return tableSurface(table, [x, times], ["", ""]).sample(x, t);
    },
  };
}
