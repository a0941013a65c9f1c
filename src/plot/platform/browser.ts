/** Plots in a browser: a canvas draws the pixels, and files are downloads. SVG text alone also works in a worker. */
import { fail } from "../../core/errors.js";
import type { Platform } from "./types.js";

/** The most bytes in one stored block of a deflate stream. */
const BLOCK = 0xffff;
const ADLER_MODULUS = 65521;

const page = (): Document =>
  globalThis.document ?? fail("io", "A worker cannot draw or save a plot. Send toSvg() to the page.");

export const platform: Platform = {
  /** Browsers compress only asynchronously, so the blocks are stored as they are (RFC 1951, 3.2.4). */
  deflate(bytes) {
    const blocks = Math.ceil(bytes.length / BLOCK);
    const stream = new Uint8Array(bytes.length + 5 * blocks + 6);
    const view = new DataView(stream.buffer);
    view.setUint16(0, 0x7801);
    for (let k = 0; k < blocks; k++) {
      const [block, at] = [bytes.subarray(k * BLOCK, (k + 1) * BLOCK), 2 + k * (BLOCK + 5)];
      stream[at] = Number(k === blocks - 1);
      view.setUint16(at + 1, block.length, true);
      view.setUint16(at + 3, ~block.length, true);
      stream.set(block, at + 5);
    }
    let [sum, sumOfSums] = [1, 0];
    for (const byte of bytes) {
      sum = (sum + byte) % ADLER_MODULUS;
      sumOfSums = (sumOfSums + sum) % ADLER_MODULUS;
    }
    view.setUint32(stream.length - 4, (sumOfSums << 16) | sum);
    return stream;
  },

  async rasterise(svg, scale) {
    const image = page().createElement("img");
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await image.decode();
    const canvas = new OffscreenCanvas(Math.round(scale * image.width), Math.round(scale * image.height));
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
  },

  async save(path, bytes) {
    const link = page().createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes.slice()]));
    link.download = path.slice(path.lastIndexOf("/") + 1);
    link.click();
    URL.revokeObjectURL(link.href);
  },
};
