/** Plots in Node: resvg draws the pixels, and files go to disk. */
import { deflateSync } from "node:zlib";
import { fail } from "../../core/errors.js";
import { writeBytes } from "../../io/files.js";
import type { Platform } from "./types.js";

export const platform: Platform = {
  deflate: (bytes) => deflateSync(bytes),
  async rasterise(svg, scale) {
    const { Resvg } = await import("@resvg/resvg-js").catch((error: unknown) =>
      fail("io", "PNG needs the optional package @resvg/resvg-js. Install it, or save as SVG.", error),
    );
    return new Resvg(svg, { fitTo: { mode: "zoom", value: scale }, logLevel: "off" }).render().asPng();
  },
  save: writeBytes,
};
