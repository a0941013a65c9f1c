/** Lays out marks with their axes, title, legend and colour bar, as one SVG. */
import * as Marks from "@observablehq/plot";
import type { Markish, RenderFunction } from "@observablehq/plot";
import { DOMParser } from "linkedom/worker";
import { refuse } from "../core/checks.js";
import { seriesColour } from "./colours.js";
import type { Colouring } from "./colours.js";
import type { PlotOptions } from "./options.js";
import { crc32 } from "./png.js";
import { centres, tickFormat, ticksOf } from "./scales.js";
import type { Axis, Range } from "./scales.js";

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: readonly Markish[];
  /** A name for each series. */
  readonly legend?: readonly string[];
  readonly colouring?: Colouring;
  /** Whether a unit is as long on one axis as on the other. */
  readonly isToScale?: boolean;
  /** Whether to leave out the axes and the frame, as on a map. */
  readonly isBare?: boolean;
}

const SVG = "http://www.w3.org/2000/svg";
const FONTS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
export const INK = "#222";
/** In pixels: the height of a line of text, the width of an average character, and that of the colour bar. */
const [LINE, CHARACTER, BAR] = [16, 7, 14];
const LONGEST_LABEL = 200;
const SLENDER = 6;

/** The width over the height of a rectangle, unless it is too slender to draw to scale. */
export function aspectOf(x: Range, y: Range): number | undefined {
  const aspect = Math.abs((x[1] - x[0]) / (y[1] - y[0]));
  return Math.max(aspect, 1 / aspect) <= SLENDER ? aspect : undefined;
}

export const sizeOfPlot = ({ width = 640, height = 400 }: PlotOptions): Range => [width, height];

/** Text on one line, without the characters that XML forbids. */
const legible = (text: string): string =>
  text
    .slice(0, LONGEST_LABEL)
    .replace(/\s/g, " ")
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD");

const widthOf = (texts: readonly string[]): number =>
  CHARACTER * texts.reduce((most, text) => Math.max(most, text.length), 0);

function element(document: Document, tag: string, attributes: object, text?: string): SVGElement {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  if (text !== undefined) node.textContent = legible(text);
  return node;
}

const stretched = (document: Document, href: string, [x, y, width, height]: readonly number[]): SVGElement =>
  element(document, "image", { x, y, width, height, preserveAspectRatio: "none", href });

/** A mark that stretches an image over the frame, inside an outline if one is given. */
export function backdrop(href: string, outline?: readonly (readonly Range[])[]): RenderFunction {
  return (_index, { x, y }, _values, frame, { document }) => {
    const { marginLeft: left, marginTop: top, width, height, marginRight, marginBottom } = frame;
    const group = element(document, "g", {});
    group.append(
      stretched(document, href, [left, top, width - left - marginRight, height - top - marginBottom]),
    );
    if (!outline) return group;
    const rings = outline.map((ring) => `M${ring.map(([a, b]) => [x?.(a), y?.(b)].join()).join("L")}Z`);
    const outside = `M${left - 1},${top - 1}H${width}V${height}H${left - 1}Z${rings.join("")}`;
    group.append(element(document, "path", { d: outside, fill: "white", "fill-rule": "evenodd" }));
    return group;
  };
}

function scaleOf(
  axis: Axis,
  count: number,
): { ticks: number[]; texts: string[]; options: Marks.ScaleOptions } {
  if (axis.isLog && axis.range[0] <= 0) refuse("The range of a logarithmic axis", "positive", axis.range);
  const ticks = ticksOf(axis, Math.max(3, count));
  const format = tickFormat(ticks);
  const type = axis.isLog ? "log" : "linear";
  return {
    ticks,
    texts: ticks.map(format),
    options: { type, domain: axis.range, ticks, tickFormat: format, label: null },
  };
}

function colourBar(
  document: Document,
  { range, paint }: Colouring,
  [x, y, height]: readonly number[],
): SVGElement[] {
  const [low, high] = range;
  const values = centres([high, low], Math.ceil(2 * height));
  const { ticks, texts } = scaleOf({ label: "", range }, Math.min(8, height / 25));
  return [
    stretched(
      document,
      paint([1, values.length], (_, row) => values[row]),
      [x, y, BAR, height],
    ),
    element(document, "rect", { x, y, width: BAR, height, fill: "none", stroke: INK }),
    ...ticks.flatMap((tick, k) => {
      const at = y + (height * (high - tick)) / (high - low);
      return [
        element(document, "path", { d: `M${x + BAR},${at}h4`, stroke: INK }),
        element(document, "text", { x: x + BAR + 7, y: at + 4, "text-anchor": "start" }, texts[k]),
      ];
    }),
  ];
}

/** Names clip paths by their content, so that the text repeats exactly and plots that share a page cannot clash. */
function nameClips(svg: Element): void {
  for (const clip of svg.querySelectorAll("[id]")) {
    const id = `clip-${crc32(new TextEncoder().encode(clip.innerHTML)).toString(36)}`;
    for (const user of svg.querySelectorAll(`[clip-path="url(#${clip.id})"]`))
      user.setAttribute("clip-path", `url(#${id})`);
    clip.id = id;
  }
}

/** The frame and the margins around it, in pixels, with the scales of its axes. */
interface Layout extends Readonly<Record<"left" | "right" | "top" | "bottom" | "width" | "height", number>> {
  readonly x: Marks.ScaleOptions;
  readonly y: Marks.ScaleOptions;
}

function layoutOf(chart: Chart, title: string, [mostWidth, mostHeight]: Range): Layout {
  const { legend = [], colouring, isBare } = chart;
  const aspect = chart.isToScale ? aspectOf(chart.x.range, chart.y.range) : undefined;
  const [top, bottom] = [title ? 36 : 14, isBare ? 14 : chart.x.label ? 46 : 30];
  const fitted = (room: number): number =>
    Math.min(mostHeight - top - bottom, aspect ? room / aspect : Infinity);
  const y = scaleOf(chart.y, fitted(mostWidth) / 50);
  const left = isBare ? 14 : widthOf(y.texts) + (chart.y.label ? 36 : 16);
  const aside = colouring ? scaleOf({ label: "", range: colouring.range }, 10).texts : legend.map(legible);
  const right = aside.length > 0 ? Math.min(Math.floor(mostWidth / 3), widthOf(aside) + 44) : 22;
  const room = Math.max(50, mostWidth - left - right);
  const height = Math.round(fitted(room));
  const width = aspect ? Math.round(height * aspect) : room;
  const x = scaleOf(chart.x, width / Math.max(80, 1.6 * widthOf(scaleOf(chart.x, 8).texts)));
  return { left, right, top, bottom, width, height, x: x.options, y: y.options };
}

/** What stands in the margins. */
function* marginalia(document: Document, chart: Chart, title: string, layout: Layout): Generator<SVGElement> {
  const { x, y, legend = [], colouring, isBare } = chart;
  const { left, right, top, width, height } = layout;
  const text = (content: string, attributes: object): SVGElement =>
    element(document, "text", attributes, content);
  const middle = left + width / 2;
  // A long title shrinks to fit. Its characters are about 0.55 as wide as they are high.
  const fit = Math.floor((width + 2 * Math.min(left, right)) / (0.55 * title.length));
  if (title)
    yield text(title, {
      x: middle,
      y: 23,
      "font-size": Math.max(8, Math.min(15, fit)),
      "font-weight": "bold",
    });
  if (x.label && !isBare) yield text(x.label, { x: middle, y: top + height + 38, "font-size": 13 });
  if (y.label && !isBare)
    yield text(y.label, { transform: `translate(17,${top + height / 2}) rotate(-90)`, "font-size": 13 });
  for (const [k, name] of legend.slice(0, height / LINE).entries()) {
    const [start, at] = [left + width + 10, top + LINE * (k + 0.5)];
    yield element(document, "path", { d: `M${start},${at}h18`, stroke: seriesColour(k), "stroke-width": 3 });
    yield text(name, { x: start + 23, y: at + 4, "text-anchor": "start" });
  }
  if (colouring) yield* colourBar(document, colouring, [left + width + 14, top, height]);
}

/** The SVG text of a chart. The user's labels and ranges take the place of its own. */
export function draw(own: Chart, options: PlotOptions): string {
  const {
    title = "",
    xLabel = own.x.label,
    yLabel = own.y.label,
    xRange = own.x.range,
    yRange = own.y.range,
  } = options;
  const chart = {
    ...own,
    x: { ...own.x, label: xLabel, range: xRange },
    y: { ...own.y, label: yLabel, range: yRange },
  };
  const layout = layoutOf(chart, title, sizeOfPlot(options));
  const { left, right, top, bottom, width, height, x, y } = layout;
  const document = new DOMParser().parseFromString("<svg/>", "image/svg+xml") as unknown as Document;
  const axes = { axis: chart.isBare ? null : true, grid: !chart.colouring } as const;
  const svg = Marks.plot({
    document,
    width: left + width + right,
    height: top + height + bottom,
    marginLeft: left,
    marginRight: right,
    marginTop: top,
    marginBottom: bottom,
    x: { ...x, ...axes },
    y: { ...y, ...axes },
    marks: [...chart.marks, chart.isBare ? null : Marks.frame()],
  });
  svg.append(...marginalia(document, chart, title, layout));

  // Attributes take the place of the style sheet, so that the file looks the same in every renderer.
  svg.querySelector("style")?.remove();
  svg.prepend(element(document, "rect", { width: "100%", height: "100%", fill: "white" }));
  const style = { xmlns: SVG, color: INK, "font-family": FONTS, "font-size": "12" };
  for (const [name, value] of Object.entries(style)) svg.setAttribute(name, value);
  nameClips(svg);
  return svg.outerHTML;
}
