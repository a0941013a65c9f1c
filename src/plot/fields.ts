/** Values over a plane: heat maps, contours and arrows. */
import * as Marks from "@observablehq/plot";
import type { Markish, MarkOptions } from "@observablehq/plot";
import { unstack } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { magnitudes, tabulate } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { aspectOf, backdrop, INK, sizeOfPlot } from "./chart.js";
import type { Chart } from "./chart.js";
import { colouringOf } from "./colours.js";
import type { ColourOptions } from "./options.js";
import { centres, extent } from "./scales.js";
import type { Axis, Range } from "./scales.js";

/** Something with a value at each point of a rectangle. */
export interface Surface {
  readonly x: Axis;
  readonly y: Axis;
  /** Whether x and y are lengths in the same unit. */
  readonly isToScale: boolean;
  /** The values on a product of ascending grids, after the two components of a vector if it is one. */
  readonly sample: (x: Float64Array, y: Float64Array) => NdArray;
  /** The region to show, if it is not the whole rectangle. */
  readonly region?: Region;
}

export interface Region {
  /** Its closed boundaries: the outer one anticlockwise, then any hole clockwise. */
  readonly outline: Range[][];
  /** Lines to draw faintly over it. */
  readonly graticule: Range[][];
  readonly contains: (x: number, y: number) => boolean;
}

/** The pixels between arrows, and between the samples that contours follow. */
const [ARROW_SPACING, CONTOUR_SPACING] = [26, 3];
const MOST_PIXELS = 1200;

const clipOf = (region?: Region): MarkOptions["clip"] =>
  region ? { type: "Polygon", coordinates: region.outline } : true;

const isVector = ({ shape }: NdArray): boolean => shape.length === 3;

/** What colour shows: a real value itself, and otherwise its modulus or length. */
function heightsOf(values: NdArray): Float64Array {
  if (!isVector(values)) return values.im ? magnitudes(values) : values.re;
  if (values.shape[0] !== 2 || values.im)
    fail("invalid-argument", "Arrows need a real vector of two components. Plot one component.");
  return magnitudes({ ...unstack(values, 0), im: unstack(values, 1).re });
}

function arrowsOf({ sample, region }: Surface, ranges: readonly Range[], size: readonly number[]): Markish {
  const [x, y] = ranges.map((range, k) => centres(range, Math.max(2, Math.round(size[k] / ARROW_SPACING))));
  const values = sample(x, y);
  // Each component is measured in the pixels of its own axis, so that arrows follow the flow as it is drawn.
  const [u, v] = ranges.map(([from, to], k) =>
    unstack(values, k).re.map((value) => (value * size[k]) / (to - from)),
  );
  const longest = extent([u.map((_, k) => Math.hypot(u[k], v[k]))])[1];
  const arrows = Array.from(u, (_, k) => ({
    x: x[Math.floor(k / y.length)],
    y: y[k % y.length],
    length: (0.8 * ARROW_SPACING * Math.hypot(u[k], v[k])) / longest,
    rotate: (Math.atan2(u[k], v[k]) * 180) / Math.PI,
  })).filter((arrow) => arrow.length > 1 && (region?.contains(arrow.x, arrow.y) ?? true));
  const length = { value: "length", scale: null };
  return Marks.vector(arrows, {
    x: "x",
    y: "y",
    length,
    rotate: "rotate",
    stroke: INK,
    strokeWidth: 1.2,
    clip: clipOf(region),
  });
}

function contoursOf(
  { sample, region }: Surface,
  ranges: readonly Range[],
  size: readonly number[],
  levels: readonly number[],
): Markish {
  const [width, height] = size.map((pixels) => Math.ceil(pixels / CONTOUR_SPACING));
  const [[x1, x2], [y1, y2]] = ranges;
  const heights = heightsOf(sample(centres(ranges[0], width), centres(ranges[1], height)));
  const byRow = tabulate(heights.length, (k) => heights[(k % width) * height + Math.floor(k / width)]);
  const clip = clipOf(region);
  return Marks.contour(byRow, {
    width,
    height,
    x1,
    x2,
    y1,
    y2,
    thresholds: [...levels],
    stroke: INK,
    strokeWidth: 0.7,
    clip,
  });
}

/** A heat map with its colour bar, under any contours, and under arrows if the values are vectors. */
export function fieldChart(surface: Surface, options: ColourOptions): Chart {
  const { x, y, region, isToScale } = surface;
  const ranges = [options.xRange ?? x.range, options.yRange ?? y.range];
  const aspect = isToScale ? aspectOf(ranges[0], ranges[1]) : undefined;
  const [width, height] = sizeOfPlot(options);
  const size = aspect
    ? [Math.min(width, height * aspect), Math.min(height, width / aspect)]
    : [width, height];
  const pixels = size.map((length) => Math.min(MOST_PIXELS, Math.ceil(length)));

  const values = surface.sample(centres(ranges[0], pixels[0]), centres(ranges[1], pixels[1]));
  if (values.shape.length > 3)
    fail("invalid-argument", "A matrix cannot be shown as a colour. Plot one component.");
  const heights = heightsOf(values);
  const colouring = colouringOf(heights, options, isVector(values));
  const image = colouring.paint(pixels, (column, row) => heights[(column + 1) * pixels[1] - 1 - row]);
  const marks = [
    backdrop(image, region?.outline),
    colouring.levels.length > 0 ? contoursOf(surface, ranges, size, colouring.levels) : null,
    ...(region?.graticule ?? []).map((line) =>
      Marks.line(line, { stroke: INK, strokeOpacity: 0.25, strokeWidth: 0.7, clip: true }),
    ),
    ...(region?.outline ?? []).map((ring) => Marks.line(ring, { stroke: INK, strokeWidth: 1, clip: true })),
    isVector(values) ? arrowsOf(surface, ranges, size) : null,
  ];
  return { x, y, marks, colouring, isToScale, isBare: region !== undefined };
}
