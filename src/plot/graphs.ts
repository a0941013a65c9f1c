/** Funs of one variable: their graphs, the curves that they trace, and their coefficients. */
import * as Marks from "@observablehq/plot";
import type { Markish } from "@observablehq/plot";
import { profileAlong } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { imaginaryPart, tabulate, unravel } from "../core/ndarray.js";
import { componentsOf, isComplexValued } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { piecesOf, pullBack } from "../fun/parts.js";
import { roots } from "../fun/roots.js";
import { INK } from "./chart.js";
import type { Chart } from "./chart.js";
import { seriesColour } from "./colours.js";
import type { GraphOptions, SeriesOptions } from "./options.js";
import { samplesOf, windowOf } from "./sampling.js";
import { extent, logAxis, padded } from "./scales.js";
import type { Axis, Range } from "./scales.js";
import { axisAround, coordinatesOf, graphChart, picked, planeChart } from "./series.js";
import type { Series, Trace } from "./series.js";

/** The fraction of the window, beside a pole, whose values may run off the chart. */
const NEAR_POLE = 0.025;
/** The least jump that is marked, as a fraction of the chart's height. */
const VISIBLE = 0.005;

/** An axis of a Fun, with an arrow towards each infinite end. */
export function axisOf({ space }: Expansion, k: number, range: Range): Axis {
  const { domain, isDiscrete } = space.axes[k];
  const label = `${domain.left === -Infinity ? "−∞ ← " : ""}${space.names[k]}${domain.right === Infinity ? " → ∞" : ""}`;
  return { label, range, isCount: isDiscrete };
}

/** One series for each real part of each component. */
function seriesOf(f: Expansion, window: Range, name: string): Series[] {
  const { valueShape, axes } = f.space;
  return componentsOf(f).flatMap((component, index) => {
    const own = valueShape.length > 0 ? `${name}[${unravel(index, valueShape).join(", ")}]` : name;
    const samples = samplesOf(component, window);
    const part = (prefix: string, isImaginary: boolean): Series => ({
      name: prefix + own,
      traces: samples.map(({ x, values }) => ({ x, y: (isImaginary ? imaginaryPart(values) : values).re })),
      isDotted: axes[0].isDiscrete,
    });
    return isComplexValued(f) ? [part("Re ", false), part("Im ", true)] : [part("", false)];
  });
}

const where = (trace: Trace, keep: (x: number, y: number) => boolean): Trace =>
  picked(
    trace,
    Array.from(trace.x.keys()).filter((k) => keep(trace.x[k], trace.y[k])),
  );

const isFinitePoint = (x: number, y: number): boolean => Number.isFinite(x) && Number.isFinite(y);

const finitePart = (series: Series): Series => ({
  ...series,
  traces: series.traces.map((trace) => where(trace, isFinitePoint)),
});

/** Dotted lines across the jumps between neighbouring pieces. */
function jumpsOf({ traces }: Series, [low, high]: Range, stroke: string): Markish {
  const jumps = traces.slice(1).flatMap(({ x, y }, k) => {
    const [before, gap] = [traces[k].y.at(-1) ?? NaN, x[0] - (traces[k].x.at(-1) ?? NaN)];
    const size = Math.abs(y[0] - before);
    return gap === 0 && size > VISIBLE * (high - low) && size < Infinity
      ? [{ x: x[0], y1: before, y2: y[0] }]
      : [];
  });
  return Marks.ruleX(jumps, { x: "x", y1: "y1", y2: "y2", stroke, strokeDasharray: "1,3", clip: true });
}

const ringsAt = (places: readonly number[]): Markish =>
  Marks.dot(
    places.map((x) => [x, 0]),
    { stroke: INK, strokeWidth: 1.2, r: 3.5, clip: true },
  );

const nameOf = (index: number, count: number): string => (count > 1 ? `f${index + 1}` : "f");

/** Graphs. A function on a contour is drawn against the contour's parameter. */
export function graphsOf(given: readonly Expansion[], options: GraphOptions): Chart {
  const funs = given.map(pullBack);
  const window = options.xRange ?? extent(funs.map((f) => windowOf(f, 0)));
  const series = funs.flatMap((f, k) => seriesOf(f, window, nameOf(k, funs.length)));
  const traces = series.flatMap((one) => one.traces);
  const poles = [...new Set(traces.flatMap((trace) => [...where(trace, (x, y) => !isFinitePoint(x, y)).x]))];
  const margin = (NEAR_POLE * (window[1] - window[0])) / Math.max(1, poles.length / 4);
  const calm = traces.map(
    (trace) => where(trace, (x) => poles.every((pole) => Math.abs(x - pole) > margin)).y,
  );
  const range = options.yRange ?? padded(extent(calm), 0.05);
  const guides = [
    Marks.ruleX(poles, { stroke: "#888", strokeDasharray: "5,4" }),
    ...series.map((one, k) => jumpsOf(one, range, seriesColour(k))),
    options.roots ? ringsAt(funs.flatMap((f) => roots(f))) : null,
  ];
  const isDiscrete = series.some(({ isDotted }) => isDotted);
  const x = axisOf(funs[0], 0, isDiscrete ? padded(window, 0.03) : window);
  return graphChart(
    series.map(finitePart),
    given[0].space.axes[0].domain.contour ? { ...x, label: "parameter" } : x,
    { label: "", range },
    options,
    guides,
  );
}

/** Curves in the plane, to scale. Neither side of the chart is less than half the other. */
export function curvesOf(funs: readonly Expansion[], options: SeriesOptions): Chart {
  const series = funs.map(pullBack).map((f, k): Series => {
    const [x, y, extra] = seriesOf(f, windowOf(f, 0), "");
    if (!y || extra)
      fail("invalid-argument", "A curve needs a complex Fun, or a real one with two components. Use plot.");
    return finitePart({
      name: nameOf(k, funs.length),
      traces: x.traces.map((trace, p) => ({ x: trace.y, y: y.traces[p].y })),
    });
  });
  const labels = isComplexValued(funs[0]) ? ["Re", "Im"] : ["x", "y"];
  const tight = (["x", "y"] as const).map((axis) => extent(coordinatesOf(series, axis)));
  const longest = Math.max(...tight.map(([low, high]) => high - low));
  const [x, y] = tight.map(([low, high], k): Axis => {
    const room = Math.max(0, longest / 2 - (high - low)) / 2;
    return { label: labels[k], range: padded([low - room, high + room], 0.05) };
  });
  return { ...planeChart(series, x, y, options), isToScale: true };
}

/** The sizes of coefficients: for each piece in one variable, and the largest at each index of each axis in more. */
export function coefficientsOf(funs: readonly Expansion[], options: SeriesOptions): Chart {
  const series = funs.flatMap((f, index) => {
    const { names, valueShape } = f.space;
    return names.map((name, k): Series => {
      const traces = piecesOf(f, k).map(({ coefficients }) => {
        const y = profileAlong(coefficients, valueShape.length + k);
        return where({ x: tabulate(y.length, (j) => j), y }, (_, size) => size > 0);
      });
      const own = nameOf(index, funs.length);
      return { name: names.length > 1 ? `${own} along ${name}` : own, traces, isDotted: true };
    });
  });
  const x = { ...axisAround(series, "x", "index", 0.02), isCount: true };
  return graphChart(series, x, logAxis("size of coefficient", coordinatesOf(series, "y")), options);
}
