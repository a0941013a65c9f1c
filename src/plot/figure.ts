/** A finished plot, and the ways to get it out. */
import { checkInteger, checkOptions, refuse } from "../core/checks.js";
import type { Media } from "../core/display.js";
import { Printable } from "../core/printable.js";
import { draw } from "./chart.js";
import type { Chart } from "./chart.js";
import type { PlotOptions } from "./options.js";
import { platform } from "./platform/node.js";

/** The key under which Deno's Jupyter kernel looks for an object's media. IJavascript calls `_toMime` instead. */
const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

/** How to turn a plot into pixels. */
export interface PngOptions {
  /** The pixels of the image for each of the plot's, from 1 to 4. The default is 2. */
  readonly scale?: number;
}

/** An immutable picture. It shows inline in Jupyter notebooks. */
export interface Plot {
  /** The text of an SVG file, which needs no other file. */
  toSvg(): string;
  /** The bytes of a PNG file. */
  toPng(options?: PngOptions): Promise<Uint8Array>;
  /** Creates or replaces a file whose name ends in .svg or .png. In a browser this is a download. */
  save(path: string, options?: PngOptions): Promise<void>;
  toString(): string;
}

function scaleOf(options: PngOptions): number {
  checkOptions("A PNG", options, ["scale"]);
  return checkInteger("scale", options.scale ?? 2, 1, 4);
}

class Figure extends Printable implements Plot {
  readonly #svg: string;
  readonly #title: string;

  constructor(svg: string, title: string) {
    super();
    this.#svg = svg;
    this.#title = title;
  }

  toSvg(): string {
    return this.#svg;
  }

  async toPng(options: PngOptions = {}): Promise<Uint8Array> {
    return platform.rasterise(this.#svg, scaleOf(options));
  }

  async save(path: string, options: PngOptions = {}): Promise<void> {
    if (typeof path !== "string" || !/\.(svg|png)$/i.test(path))
      refuse("The path of a plot", "a name that ends in .svg or .png", path);
    const scale = scaleOf(options);
    const bytes = /png$/i.test(path) ? await this.toPng({ scale }) : new TextEncoder().encode(this.#svg);
    await platform.save(path, bytes);
  }

  override toString(): string {
    return `Plot(${this.#title})`;
  }

  [DISPLAY](): Media {
    return { "text/plain": this.toString(), "image/svg+xml": this.#svg };
  }

  _toMime(): Media {
    return this[DISPLAY]();
  }
}

export const toPlot = (chart: Chart, options: PlotOptions): Plot =>
  new Figure(draw(chart, options), options.title ?? "");
