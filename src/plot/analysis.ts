/** Plots of what operators and problems give: eigenvalues, gains and sparsity. */
import * as Marks from "@observablehq/plot";
import { checkInteger, isList, isRecord, refuse } from "../core/checks.js";
import { EPSILON } from "../core/limits.js";
import { imaginaryPart, magnitudes, tabulate } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { counted } from "../core/wording.js";
import type { Scalar } from "../fun/types.js";
import { seriesColour } from "./colours.js";
import { toPlot } from "./figure.js";
import type { Plot } from "./figure.js";
import { checkPlotOptions, PLOT_OPTIONS, SERIES_OPTIONS, toReals } from "./options.js";
import type { PlotOptions, SeriesOptions } from "./options.js";
import { extent, logAxis } from "./scales.js";
import { axisAround, coordinatesOf, graphChart, picked, planeChart } from "./series.js";
import type { Series } from "./series.js";

/** Eigenvalues as points of the complex plane: a list of them, or what `eigs` or `stability` returns. */
export function plotEigenvalues(
  spectrum: ArrayLike<Scalar> | { readonly values: readonly Scalar[] },
  options: PlotOptions = {},
): Plot {
  checkPlotOptions("plotEigenvalues", options, PLOT_OPTIONS);
  const values = toNdArray(
    "The eigenvalues",
    isList(spectrum) ? spectrum : isRecord(spectrum) ? spectrum.values : spectrum,
  );
  // Parts that are rounding error beside the values themselves are drawn as zero.
  const noise = 1e4 * EPSILON * extent([magnitudes(values)])[1];
  const [x, y] = [values, imaginaryPart(values)].map(({ re }) =>
    re.map((part) => (Math.abs(part) > noise ? part : 0)),
  );
  const series = Array.of<Series>({ name: "", traces: [{ x, y }], isDotted: true });
  const style = { stroke: "#888", clip: true };
  const axes = [Marks.ruleX([0], style), Marks.ruleY([0], style)];
  return toPlot(
    planeChart(series, axisAround(series, "x", "Re"), axisAround(series, "y", "Im"), options, axes),
    options,
  );
}

/** One gain, several from the largest down, or what `resolvent` or `transientGrowth` returns. */
export type Gains =
  number | readonly number[] | { readonly gains: readonly number[] } | { readonly growth: number };

/** Gains against frequency, or growth against time, on a logarithmic scale. Each rank of gain is a line. */
export function plotGains(
  at: ArrayLike<number>,
  results: ArrayLike<Gains>,
  options: SeriesOptions = {},
): Plot {
  checkPlotOptions("plotGains", options, SERIES_OPTIONS);
  const x = toReals("The frequencies or times", at);
  if (!isList(results) || results.length !== x.length)
    refuse("The gains", `an array of ${counted(x.length, "result")}`, results);
  const entries = Array.from<unknown>(results);
  const rows = entries.map((entry) => {
    const gains = isRecord(entry) ? (entry.gains ?? entry.growth) : entry;
    return toReals("A gain", isList(gains) ? gains : [gains]);
  });
  if (rows.some((row) => row.some((gain) => gain < 0))) refuse("The gains", "positive or zero", results);
  const order = Array.from(x.keys()).sort((j, k) => x[j] - x[k]);
  const series = Array.from({ length: extent([rows.map(({ length }) => length)])[1] }, (_, rank): Series => {
    const y = tabulate(x.length, (k) => rows[k][rank] ?? 0);
    return {
      name: `gain ${rank + 1}`,
      traces: [
        picked(
          { x, y },
          order.filter((k) => y[k] > 0),
        ),
      ],
    };
  });
  const isGrowth = isRecord(entries[0]) && "growth" in entries[0];
  const y = logAxis(isGrowth ? "growth" : "gain", coordinatesOf(series, "y"));
  return toPlot(graphChart(series, axisAround(series, "x", isGrowth ? "t" : "ω", 0), y, options), options);
}

interface Entries {
  readonly rows: number;
  readonly columns: number;
  to1DArray(): number[];
}

/** An operator or block operator that has a space. */
export interface HasMatrix {
  toMatrix(rows: number, columns?: number): Entries | { readonly re: Entries; readonly im: Entries };
}

/** The options of `plotSparsity`. */
export interface SparsityOptions extends PlotOptions {
  /** The number of rows and columns to show, by default 40. */
  readonly size?: number;
}

/** The entries in the top-left corner of an operator's matrix that are more than rounding error in their row. */
export function plotSparsity(operator: HasMatrix, options: SparsityOptions = {}): Plot {
  checkPlotOptions("plotSparsity", options, [...PLOT_OPTIONS, "size"]);
  const size = checkInteger("size", options.size ?? 40, 1, 300);
  if (typeof operator?.toMatrix !== "function")
    refuse("The subject of plotSparsity", "an operator on a space, such as L.on(Chebyshev())", operator);
  const matrix = operator.toMatrix(size, size);
  const [re, im] = ("re" in matrix ? [matrix.re, matrix.im] : [matrix]).map((part) =>
    Float64Array.from(part.to1DArray()),
  );
  const sizes = magnitudes({ shape: [re.length], re, im: im ?? null });
  const cells = Array.from({ length: sizes.length / size }, (_, i) => {
    const row = sizes.subarray(i * size, (i + 1) * size);
    const noise = 4 * EPSILON * extent([row])[1];
    return Array.from(row.keys()).flatMap((j) =>
      row[j] > noise ? [{ x1: j - 0.42, x2: j + 0.42, y1: i - 0.42, y2: i + 0.42 }] : [],
    );
  }).flat();
  const marks = [
    Marks.rect(cells, { x1: "x1", x2: "x2", y1: "y1", y2: "y2", fill: seriesColour(0), clip: true }),
  ];
  const x = { label: "column", range: [-0.5, size - 0.5], isCount: true } as const;
  const y = { label: "row", range: [size - 0.5, -0.5], isCount: true } as const;
  return toPlot({ x, y, marks, isToScale: true }, options);
}
