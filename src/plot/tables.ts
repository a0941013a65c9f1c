/** Plots of values on grids, as a file holds them. */
import { mapLines, unstack } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { firstNonFinite, planesOf, reshape, sizeOf, unravel, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { fieldChart } from "./fields.js";
import { toPlot } from "./figure.js";
import type { Plot } from "./figure.js";
import type { ColourOptions } from "./options.js";
import { axisAround, graphChart } from "./series.js";
import type { Series } from "./series.js";
import { tableSurface } from "./surfaces.js";

/** The points along an axis. They need not ascend. */
export interface Grid {
  readonly label: string;
  readonly points: Float64Array;
}

function tableSeries(name: string, values: NdArray, x: Float64Array): Series[] {
  const shape = values.shape.slice(0, -1);
  const rows = reshape(values, [sizeOf(shape), x.length]);
  return Array.from({ length: sizeOf(shape) }, (_, k) => {
    const own = shape.length > 0 ? `${name}[${unravel(k, shape).join(", ")}]` : name;
    return planesOf(unstack(rows, k)).map((y, part) => ({
      name: values.im ? `${part ? "Im" : "Re"} ${own}` : own,
      traces: [{ x, y }],
    }));
  }).flat();
}

/** The entries along an axis, put in a given order. */
function sortedAlong(values: NdArray, axis: number, order: readonly number[]): NdArray {
  return mapLines(values, axis, order.length, (line, out) =>
    order.forEach((from, to) => (out[to] = line[from])),
  );
}

/** Graphs over one grid, or a heat map over two. The array's axes are those of any components, then the grids. */
export function plotTable(
  name: string,
  given: NdArray,
  grids: readonly Grid[],
  options: ColourOptions,
): Plot {
  if ([given, ...grids.map(({ points }) => vector(points))].some((array) => firstNonFinite(array) >= 0))
    fail("non-finite", `${name} or its grid has values that are not finite. Choose another write.`);
  const values = grids.reduce((array, { points }, k) => {
    const order = Array.from(points.keys()).sort((i, j) => points[i] - points[j]);
    return sortedAlong(array, given.shape.length - grids.length + k, order);
  }, given);
  const [points, labels] = [grids.map((grid) => grid.points.toSorted()), grids.map(({ label }) => label)];
  if (grids.length === 2)
    return toPlot(fieldChart(tableSurface(values, points, labels, labels[1] !== "t"), options), options);
  const series = tableSeries(name, values, points[0]);
  return toPlot(
    graphChart(series, axisAround(series, "x", labels[0], 0), axisAround(series, "y", ""), {}),
    options,
  );
}
