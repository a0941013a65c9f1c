/** Charts of lines and dots. */
import * as Marks from "@observablehq/plot";
import type { Markish } from "@observablehq/plot";
import { refuse } from "../core/checks.js";
import { counted } from "../core/wording.js";
import { sizeOfPlot } from "./chart.js";
import type { Chart } from "./chart.js";
import { seriesColour } from "./colours.js";
import type { SeriesOptions } from "./options.js";
import { extent, padded } from "./scales.js";
import type { Axis, Range } from "./scales.js";

/** Points in order. */
export interface Trace {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** Traces of one colour, which are not joined to each other. */
export interface Series {
  readonly name: string;
  readonly traces: readonly Trace[];
  readonly isDotted?: boolean;
}

/** Past this many, dots would merge, and are drawn as the line through them. */
const MOST_DOTS = 3000;

export const coordinatesOf = (series: readonly Series[], axis: keyof Trace): Float64Array[] =>
  series.flatMap(({ traces }) => traces.map((trace) => trace[axis]));

export const picked = ({ x, y }: Trace, indices: readonly number[]): Trace => ({
  x: Float64Array.from(indices, (k) => x[k]),
  y: Float64Array.from(indices, (k) => y[k]),
});

/** A graph that looks the same with fewer points: the first, least, greatest and last in each of some columns. */
function thinned(trace: Trace, [from, to]: Range, columns: number): Trace {
  const { x, y } = trace;
  const columnOf = (k: number): number =>
    Math.max(-1, Math.min(columns, Math.floor((columns * (x[k] - from)) / (to - from))));
  const kept: number[] = [];
  for (let first = 0, k = 0; first < x.length; first = k) {
    let [least, greatest] = [first, first];
    for (const column = columnOf(first); k < x.length && columnOf(k) === column; k++) {
      if (y[k] < y[least]) least = k;
      if (y[k] > y[greatest]) greatest = k;
    }
    kept.push(...new Set([first, least, greatest, k - 1].sort((a, b) => a - b)));
  }
  return picked(trace, kept);
}

function marksOf({ traces, isDotted }: Series, colour: string, simplify: (trace: Trace) => Trace): Markish[] {
  return traces.map((trace) => {
    const { length } = trace.x;
    if (length === 1 || (isDotted && length <= MOST_DOTS))
      return Marks.dot({ length }, { ...trace, fill: colour, r: length > 200 ? 1.6 : 3, clip: true });
    const line = simplify(trace);
    return Marks.line({ length: line.x.length }, { ...line, stroke: colour, strokeWidth: 1.6, clip: true });
  });
}

/** The user's labels, or else the series' own names if there are several and all have one. */
function legendOf(series: readonly Series[], { labels }: SeriesOptions): readonly string[] {
  if (labels && labels.length !== series.length) refuse("labels", counted(series.length, "string"), labels);
  return (
    labels ?? (series.length > 1 && series.every(({ name }) => name) ? series.map(({ name }) => name) : [])
  );
}

/** Graphs of y against ascending x. Values far off the chart are brought nearer, since renderers drop such lines. */
export function graphChart(
  series: readonly Series[],
  x: Axis,
  y: Axis,
  options: SeriesOptions,
  guides: readonly Markish[] = [],
): Chart {
  const [low, high] = options.yRange ?? y.range;
  const room = y.isLog ? Infinity : 100 * (high - low);
  const simplify = (trace: Trace): Trace => {
    const few = thinned(trace, options.xRange ?? x.range, 2 * sizeOfPlot(options)[0]);
    return { x: few.x, y: few.y.map((value) => Math.max(low - room, Math.min(high + room, value))) };
  };
  const marks = series.flatMap((one, k) => marksOf(one, seriesColour(k), simplify));
  return { x, y, marks: [...guides, ...marks], legend: legendOf(series, options) };
}

/** The axis that holds one coordinate of some series, with a fraction to spare. */
export const axisAround = (
  series: readonly Series[],
  axis: keyof Trace,
  label: string,
  spare = 0.05,
): Axis => ({
  label,
  range: padded(extent(coordinatesOf(series, axis)), spare),
});

/** Curves or points in a plane. */
export function planeChart(
  series: readonly Series[],
  x: Axis,
  y: Axis,
  options: SeriesOptions,
  guides: readonly Markish[] = [],
): Chart {
  const marks = series.flatMap((one, k) => marksOf(one, seriesColour(k), (trace) => trace));
  return { x, y, marks: [...guides, ...marks], legend: legendOf(series, options) };
}
