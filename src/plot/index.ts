/** Plots as SVG or PNG. Once this is imported, Funs show as plots in notebooks. */
import { lendPainter } from "../core/display.js";
import { thumbnail } from "./funs.js";

export { plotEigenvalues, plotGains, plotSparsity } from "./analysis.js";
export type { SparsityOptions } from "./analysis.js";
export type { Plot, PngOptions } from "./figure.js";
export { plot, plotCoefficients, plotCurve, plotSpaceTime } from "./funs.js";
export type { ColourOptions, GraphOptions, PlotOptions, SeriesOptions } from "./options.js";

lendPainter(thumbnail);
