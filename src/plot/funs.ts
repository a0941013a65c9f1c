/** Plots of Funs: the public face, which checks what it is given and chooses the chart. */
import { isList, refuse } from "../core/checks.js";
import { fail, FunspaceError } from "../core/errors.js";
import type { Value } from "../core/values.js";
import { counted } from "../core/wording.js";
import { partsOf } from "../fun/curved/object.js";
import type { CurvedFun } from "../fun/curved/types.js";
import type { Expansion } from "../fun/expansion.js";
import { expansionOf } from "../fun/object.js";
import type { Space } from "../spaces/space.js";
import { curvedSurface } from "./curved.js";
import { fieldChart } from "./fields.js";
import { toPlot } from "./figure.js";
import type { Plot } from "./figure.js";
import { coefficientsOf, curvesOf, graphsOf } from "./graphs.js";
import { checkPlotOptions, COLOUR_OPTIONS, SERIES_OPTIONS, toReals } from "./options.js";
import type { ColourOptions, GraphOptions, SeriesOptions } from "./options.js";
import { funSurface, historySurface } from "./surfaces.js";

/** A Fun with values and points of any kind. */
export interface AnyFun {
  (...point: number[]): Value;
  readonly space: Space;
}

/** The expansions of one Fun or of a list. */
function toExpansions(owner: string, given: unknown): Expansion[] {
  const funs = isList(given) && given.length > 0 ? Array.from(given) : [given];
  if (funs.some(partsOf)) fail("invalid-argument", "A Fun on a curved space is drawn alone, by plot(f).");
  return funs.map((f) => expansionOf(f) ?? refuse(`The subject of ${owner}`, "a Fun or an array of Funs", f));
}

function ofOneVariable(owner: string, given: unknown): Expansion[] {
  const funs = toExpansions(owner, given);
  const other = funs.find(({ space }) => space.axes.length !== 1);
  if (other)
    fail(
      "invalid-argument",
      `${owner} cannot draw this Fun of (${other.space.names.join(", ")}). Take a slice of it.`,
    );
  return funs;
}

/**
 * Draws Funs of one variable as graphs, with a line for each real part of each component. Draws a Fun of two as a
 * heat map: of its modulus if it is complex, and of its length, under arrows, if it is a vector. A sphere is
 * drawn as an equal-area map, and a ball, shell or cylinder by its middle plane.
 */
export function plot(subject: AnyFun | readonly AnyFun[], options: GraphOptions & ColourOptions = {}): Plot {
  const f = expansionOf(subject);
  if (partsOf(subject) || f?.space.axes.length === 2) {
    checkPlotOptions("A heat map", options, COLOUR_OPTIONS);
    return toPlot(
      fieldChart(f ? funSurface(f) : curvedSurface(subject as CurvedFun<Value>), options),
      options,
    );
  }
  checkPlotOptions("plot", options, [...SERIES_OPTIONS, "roots"]);
  return toPlot(graphsOf(ofOneVariable("plot", subject), options), options);
}

/** Draws the curves in the plane that complex Funs, or Funs with two components, trace. */
export function plotCurve(subject: AnyFun | readonly AnyFun[], options: SeriesOptions = {}): Plot {
  checkPlotOptions("plotCurve", options, SERIES_OPTIONS);
  return toPlot(curvesOf(ofOneVariable("plotCurve", subject), options), options);
}

/** Draws the sizes of the coefficients of Funs on a logarithmic scale. Zeros are left out. */
export function plotCoefficients(subject: AnyFun | readonly AnyFun[], options: SeriesOptions = {}): Plot {
  checkPlotOptions("plotCoefficients", options, SERIES_OPTIONS);
  return toPlot(coefficientsOf(toExpansions("plotCoefficients", subject), options), options);
}

/** Draws a Fun of one variable at each of some ascending times, as a heat map with time running upwards. */
export function plotSpaceTime(
  times: ArrayLike<number>,
  funs: readonly AnyFun[],
  options: ColourOptions = {},
): Plot {
  checkPlotOptions("plotSpaceTime", options, COLOUR_OPTIONS);
  const [t, states] = [toReals("The times", times), ofOneVariable("plotSpaceTime", funs)];
  if (t.length !== states.length)
    refuse("The Funs", `an array of ${counted(t.length, "Fun")}, one for each time`, funs);
  return toPlot(fieldChart(historySurface(t, states), options), options);
}

/** A Fun's picture for a notebook, if it has one. */
export function thumbnail(f: unknown): string | undefined {
  try {
    return plot(f as AnyFun, { width: 480, height: 280 }).toSvg();
  } catch (error) {
    if (error instanceof FunspaceError) return undefined;
    throw error;
  }
}
