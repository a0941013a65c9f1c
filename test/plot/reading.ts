/** Reads a plot as a person would: by the numbers on its axes and its colour bar. */
import { inflateSync } from "node:zlib";
import { DOMParser } from "linkedom";

const numbersIn = (text) => Array.from(text.matchAll(/-?[\d.]+(e[-+]?\d+)?/g), ([digits]) => Number(digits));
const valueOf = (text) => Number(text.textContent.replaceAll("−", "-"));

/** The straight line through two points, as a function. */
const through =
  ([a, p], [b, q]) =>
  (x) =>
    p + ((q - p) * (x - a)) / (b - a);

/** The rows of palette indices in an image element. */
function pixelsOf(image) {
  const file = Buffer.from(image.getAttribute("href").split(",")[1], "base64");
  const [width, height, data] = [file.readUInt32BE(16), file.readUInt32BE(20), file.indexOf("IDAT")];
  const bytes = inflateSync(file.subarray(data + 4, data + 4 + file.readUInt32BE(data - 4)));
  return Array.from({ length: height }, (_, row) =>
    bytes.subarray(row * (width + 1) + 1, (row + 1) * (width + 1)),
  );
}

const boxOf = (image) => ["x", "y", "width", "height"].map((name) => Number(image.getAttribute(name)));

export function read(plot, { isLog = false } = {}) {
  const svg = new DOMParser().parseFromString(plot.toSvg?.() ?? plot, "image/svg+xml").documentElement;
  const all = (selector) => [...svg.querySelectorAll(selector)];
  const placeOf = (node) => numbersIn(node.getAttribute("transform"));
  const ticks = ["x", "y"].map((axis, k) =>
    all(`[aria-label="${axis}-axis tick label"] text`).map((text) => [
      placeOf(text)[k],
      isLog && k ? Math.log10(valueOf(text)) : valueOf(text),
    ]),
  );
  const toData = (pixel) => pixel.map((at, k) => through(ticks[k][0], ticks[k].at(-1))(at));
  const pointsOf = (path) =>
    Array.from(path.matchAll(/[ML]([^MLZ]+)/g), ([, pair]) => toData(numbersIn(pair)));

  /** The value that the colour bar gives to the colour at some fractions of the way across and up the map. */
  function valueWithin(across, up) {
    const [map, bar] = all("image");
    const rows = pixelsOf(map);
    const colour = rows[Math.floor((1 - up) * rows.length)][Math.floor(across * rows[0].length)];
    const [shades, [left, top, , height]] = [pixelsOf(bar).map(([shade]) => shade), boxOf(bar)];
    const row =
      (shades.findIndex((shade) => shade <= colour) + shades.findLastIndex((shade) => shade >= colour) + 1) /
      2;
    const marks = all("text")
      .filter((text) => Number(text.getAttribute("x")) > left)
      .map((text) => [Number(text.getAttribute("y")) - 4, valueOf(text)]);
    return through(marks[0], marks.at(-1))(top + (height * row) / shades.length);
  }

  return {
    svg,
    ticks,
    valueWithin,
    texts: all("text").map((text) => text.textContent),
    get lines() {
      return all('[aria-label="line"] path').map((path) => pointsOf(path.getAttribute("d")));
    },
    get contours() {
      return all('[aria-label="contour"] path').map((path) => pointsOf(path.getAttribute("d")));
    },
    get dots() {
      return all("circle").map((dot) => toData(["cx", "cy"].map((name) => Number(dot.getAttribute(name)))));
    },
    get cells() {
      return all('[aria-label="rect"] rect')
        .map(boxOf)
        .map(([x, y, width, height]) => toData([x + width / 2, y + height / 2]));
    },
    /** The x of each vertical rule with some dashes. */
    rules: (dashes) =>
      all(`[stroke-dasharray="${dashes}"] line`).map((line) => toData([Number(line.getAttribute("x1"))])[0]),
    /** Each arrow's place in pixels from the middle of the map, with y upwards, and its direction. */
    get arrows() {
      const [left, top, width, height] = boxOf(all("image")[0]);
      return all('[aria-label="vector"] path').map((path) => {
        const [x, y] = placeOf(path);
        const angle =
          (Number(/rotate\((.*?)\)/.exec(path.getAttribute("transform"))?.[1] ?? 0) * Math.PI) / 180;
        return {
          at: [x - left - width / 2, top + height / 2 - y],
          direction: [Math.sin(angle), Math.cos(angle)],
        };
      });
    },
    valueAt(x, y) {
      const [left, top, width, height] = boxOf(all("image")[0]);
      const [[x0, y0], [x1, y1]] = [toData([left, top + height]), toData([left + width, top])];
      return valueWithin((x - x0) / (x1 - x0), (y - y0) / (y1 - y0));
    },
  };
}
