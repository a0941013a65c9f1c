/** The colours of series, and of values. */
import { scale } from "@observablehq/plot";
import type { ColourOptions } from "./options.js";
import { imageUrl } from "./png.js";
import { extent, padded, roundNumbers } from "./scales.js";
import type { Range } from "./scales.js";

/** Okabe and Ito's colours, which stay distinct under colour blindness, less their yellow. */
const SERIES = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const SHADES = 256;
/** Values count as of both signs if the lesser side reaches this fraction of the greater. */
const BALANCE = 0.2;

export const seriesColour = (index: number): string => SERIES[index % SERIES.length];

export interface Colouring {
  readonly range: Range;
  /** The contour levels, ascending. Between two of them the colour does not change. */
  readonly levels: readonly number[];
  /** An image of values as a data URL. */
  readonly paint: (size: readonly number[], valueAt: (column: number, row: number) => number) => string;
}

/** Red, green and blue from "#rrggbb" or "rgb(r, g, b)". */
const channels = (colour: string): number[] =>
  colour.startsWith("#")
    ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
    : Array.from(colour.matchAll(/\d+/g), Number);

/** A pale colouring, for dark marks to stand on, stops short of the end of its palette. */
export function colouringOf(values: Float64Array, options: ColourOptions, isPale = false): Colouring {
  const [least, most] = options.range ?? extent([values]);
  const reach = Math.max(-least, most);
  const isSigned = Math.min(-least, most) > BALANCE * reach;
  const { contours = [], palette = isPale ? "gnbu" : isSigned ? "burd" : "viridis" } = options;
  const range = options.range ?? padded(isSigned ? [-reach, reach] : [least, most], 0);
  const [low, high] = range;
  const levels = (typeof contours === "number" ? roundNumbers(range, contours) : Array.from(contours))
    .filter((level) => level > low && level < high)
    .sort((a, b) => a - b);

  const ramp = scale({
    color: { type: "linear", scheme: palette, domain: [low, high], range: [0, isPale ? 0.7 : 1] },
  });
  const edges = [low, ...levels, high];
  const shown =
    levels.length > 0
      ? edges.slice(1).map((edge, k) => (edges[k] + edge) / 2)
      : Array.from({ length: SHADES }, (_, k) => low + ((high - low) * k) / (SHADES - 1));
  const colours = shown.map((value) => channels(ramp.apply(value)));
  const indexOf = (value: number): number =>
    levels.length > 0
      ? levels.findLastIndex((level) => level <= value) + 1
      : Math.round((SHADES - 1) * Math.min(1, Math.max(0, (value - low) / (high - low))));
  return {
    range,
    levels,
    paint: (size, valueAt) => imageUrl(size, colours, (column, row) => indexOf(valueAt(column, row))),
  };
}
