import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { Resvg } from "@resvg/resvg-js";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Derivative, Fun, TensorSpace } from "funspace";
import { plot, plotCurve, plotEigenvalues, plotGains, plotSpaceTime, plotSparsity } from "funspace/plot";
import { platform as browser } from "../../src/plot/platform/browser.js";
import { expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { read } from "./reading.js";

const x = Fun.identity();
const plane = Fun((a) => a, TensorSpace([0, 1], [0, 1]));
const solid = Fun((a) => a, TensorSpace([0, 1], [0, 1], [0, 1]));

const labelled = (text) => plot(x, { title: text, xLabel: text, yLabel: text, labels: [text] });
const skeletonOf = ({ svg }) =>
  new Set([...svg.querySelectorAll("*")].flatMap((node) => [node.localName, ...node.getAttributeNames()]));
/** Throws unless the text is well-formed XML. */
const parseStrictly = (picture) => new Resvg(picture.toSvg(), { font: { loadSystemFonts: false } });

it.each([
  "<script>alert(1)</script>",
  '"/><image href="x" onerror="alert(1)',
  "]]><!-- &amp; &nbsp; $& ${x}",
  "url(#plot-clip-1)",
])("the label %s stays text", (text) => {
  const seen = read(labelled(text));
  expect(seen.texts.filter((shown) => shown === text)).toHaveLength(4);
  expect(skeletonOf(seen)).toEqual(skeletonOf(read(labelled("plain"))));
});

it("any label gives well-formed XML", () => {
  const unit = fc.oneof(
    fc.constantFrom(..."<>&\"'\0\v\u00a0\uffff".split(""), "\ud800"),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  fc.assert(
    fc.property(fc.string({ unit }), (text) => parseStrictly(labelled(text)).height === 400),
    { numRuns: 30 },
  );
});

it("saves SVG and PNG, the same each time", async () => {
  const [picture, svg, png] = [plot(x, { width: 300, height: 200 }), scratch("a.svg"), scratch("a.PNG")];
  await picture.save(svg);
  await picture.save(png, { scale: 3 });
  expect(readFileSync(svg, "utf8")).toBe(plot(x, { width: 300, height: 200 }).toSvg());
  expect([16, 20].map((at) => readFileSync(png).readUInt32BE(at))).toEqual([900, 600]);
  await expectRejection(picture.save(scratch("a.pdf")), "invalid-argument", /\.svg or \.png/);
  await expectRejection(picture.save(scratch("missing/a.svg")), "io", /missing/);
});

it("an independent renderer shows a heat map's colours", () => {
  const { pixels, width } = parseStrictly(plot(plane, { palette: "greys" })).render();
  const [light, dark] = [0.2, 0.75].map((across) => pixels[4 * (200 * width + Math.round(across * width))]);
  expect([light > 220, dark < 60]).toEqual([true, true]);
});

it("zlib reads what a browser stores", () => {
  for (const length of [1, 65_535, 65_536, 200_000]) {
    const bytes = Buffer.from(Array.from({ length }, (_, k) => (k * k) % 251));
    expect(inflateSync(browser.deflate(bytes)).equals(bytes)).toBe(true);
  }
});

it("plots and Funs offer SVG to notebooks, and a Fun with no picture offers text", () => {
  expect([read(x._toMime()["image/svg+xml"]).lines.length, solid._toMime()]).toEqual([
    1,
    { "text/plain": String(solid) },
  ]);
  const picture = plot(x);
  for (const media of [picture._toMime(), picture[Symbol.for("Jupyter.display")]()])
    expect(media["image/svg+xml"]).toBe(picture.toSvg());
});

it.each([
  [() => plot(Math.sin), /a Fun or an array/],
  [() => plot([]), /a Fun or an array/],
  [() => plot(solid), /slice/],
  [() => plot(x, { titel: "" }), /"title"/],
  [() => plot(x, { title: 3 }), /a string/],
  [() => plot(x, { width: 1e9 }), /200 to 4000/],
  [() => plot(x, { xRange: [1, 1] }), /ascending/],
  [() => plot(x, { labels: ["a", "b"] }), /1 string/],
  [() => plot(plane, { contours: 1e6 }), /1 to 100/],
  [() => plot(plane, { palette: "virdis" }), /"viridis"/],
  [() => plot(Fun((a, b) => [a, b, a], plane.space)), /two components/],
  [() => plotCurve(x), /complex/],
  [() => plotSpaceTime([1, 0], [x, x]), /ascending/],
  [() => plotSpaceTime([0, 1], [x]), /each time/],
  [() => plotEigenvalues([]), /non-empty/],
  [() => plotGains([1, 2], [1]), /2 results/],
  [() => plotGains([1], [-1]), /positive/],
  [() => plotGains([1], [1], { yRange: [0, 1] }), /logarithmic/],
  [() => plotSparsity(Derivative()), /space/],
])("refuses %s", (work, message) => expectFailure(work, "invalid-argument", message));
