/** What a user may ask of a plot. */
import { checkChoice, checkInteger, checkKeys, isList, refuse } from "../core/checks.js";
import { toNdArray } from "../core/values.js";
import type { Range } from "./scales.js";

/** The options of every plot. Text is shown as it is, and never read as markup. */
export interface PlotOptions {
  readonly title?: string;
  /** The size in pixels, by default 640 by 400. A plot with equal scales may take less. */
  readonly width?: number;
  readonly height?: number;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** The part of an axis to show. */
  readonly xRange?: readonly [number, number];
  readonly yRange?: readonly [number, number];
}

/** The options of a plot of several series. */
export interface SeriesOptions extends PlotOptions {
  /** A name for each series, to show in a legend. */
  readonly labels?: readonly string[];
}

/** The options of the graphs of Funs. */
export interface GraphOptions extends SeriesOptions {
  /** Whether to ring the roots. */
  readonly roots?: boolean;
}

const PALETTES = ["viridis", "inferno", "cividis", "turbo", "greys", "gnbu", "burd", "buylrd"] as const;

/** The options of a plot that shows values as colours. */
export interface ColourOptions extends PlotOptions {
  /** Draws contours: about so many, or at these levels. */
  readonly contours?: number | readonly number[];
  /** The default is "burd", centred on zero, for values of both signs, "gnbu" under arrows, and else "viridis". */
  readonly palette?: (typeof PALETTES)[number];
  /** The values at the ends of the colour bar. */
  readonly range?: readonly [number, number];
}

export const PLOT_OPTIONS = ["title", "width", "height", "xLabel", "yLabel", "xRange", "yRange"] as const;
export const SERIES_OPTIONS = [...PLOT_OPTIONS, "labels"] as const;
export const COLOUR_OPTIONS = [...PLOT_OPTIONS, "contours", "palette", "range"] as const;

const MOST_CONTOURS = 100;

/** A user's non-empty list of finite, real numbers. */
export function toReals(what: string, value: unknown): Float64Array {
  const { shape, re, im } = toNdArray(what, value);
  return shape.length === 1 && !im ? re : refuse(what, "an array of real numbers", value);
}

function checkRange(what: string, value: unknown): Range {
  const [low, high, extra] = toReals(what, value);
  const isApart = high - low > 1e-13 * Math.abs(low) + 1e-300 && high - low < Infinity;
  return isApart && extra === undefined ? [low, high] : refuse(what, "two ascending numbers", value);
}

const checkText = (what: string, value: unknown): string =>
  typeof value === "string" ? value : refuse(what, "a string", value);

const checkSize = (what: string, value: unknown): number => checkInteger(what, value, 200, 4000);

const CHECKS: Readonly<Record<string, (what: string, value: unknown) => unknown>> = {
  title: checkText,
  xLabel: checkText,
  yLabel: checkText,
  width: checkSize,
  height: checkSize,
  xRange: checkRange,
  yRange: checkRange,
  range: checkRange,
  roots: (what, value) => typeof value === "boolean" || refuse(what, "true or false", value),
  palette: (what, value) => checkChoice(what, value, PALETTES),
  labels: (what, value) =>
    isList(value)
      ? Array.from(value, (label) => checkText("A label", label))
      : refuse(what, "an array", value),
  contours: (what, value) =>
    checkInteger(
      `The number of ${what}`,
      isList(value) ? toReals(what, value).length : value,
      1,
      MOST_CONTOURS,
    ),
};

export function checkPlotOptions(owner: string, options: PlotOptions, known: readonly string[]): void {
  checkKeys(owner, "option", options, known);
  for (const [name, value] of Object.entries(options)) if (value !== undefined) CHECKS[name]?.(name, value);
}
