/** Paths with corners: segments and arcs, run through one after another. */
import { checkInteger, refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { EPSILON } from "../core/limits.js";
import { tabulate } from "../core/ndarray.js";
import { contourOf, isContour } from "./contour.js";
import { between, isInterval } from "./interval.js";
import { PATHS, Segment } from "./paths.js";
import type { Contour, Path } from "./types.js";

/** The kinds of link, by their numbers in the `data` of a chain. These are part of the file format. */
const LINKS = ["Segment", "Arc", "Circle"];

/** A bounded real interval or a contour as a link, or nothing if it can be none. */
export function linkOf(set: unknown): Contour | undefined {
  const link = isInterval(set)
    ? (set.contour ??
      (set.isBounded && set.pieces.length === 1 ? Segment(C.toComplex(set.left), set.right) : undefined))
    : set;
  return isContour(link) && LINKS.includes(link.path.kind) ? link : undefined;
}

/** The contour that runs along link k as its parameter goes from k to k + 1. The links need not meet. */
export function chainOf(links: readonly Contour[]): Contour {
  const paths = links.map(({ path }) => path);
  const along =
    <T>(f: (path: Path, own: number) => T) =>
    (t: number): T => {
      const k = Math.max(0, Math.min(links.length - 1, Math.floor(t)));
      return f(paths[k], paths[k].interval.left + (t - k) * paths[k].interval.length);
    };
  const at = along((path, own) => path.at(own));
  const size = links.length * Math.max(...paths.map((path) => path.size));
  const meets = (path: Path, k: number): boolean =>
    C.abs(C.sub(path.at(path.interval.right), at((k + 1) % links.length))) <= 16 * EPSILON * size;
  const isClosed = paths.every(meets);
  // The sign of the area of an inscribed polygon tells which way a closed chain runs.
  const corner = (j: number): Complex => C.sub(at(j / 16), at(0));
  const area = tabulate(16 * links.length, (j) => C.mul(C.conj(corner(j)), corner(j + 1)).im).reduce(
    (sum, term) => sum + term,
  );
  const chord = corner(16 * links.length);
  return contourOf({
    kind: "Chain",
    data: paths.flatMap(({ kind, data }) => [LINKS.indexOf(kind), data.length, ...data]),
    text: links.join(" ∪ "),
    interval: between(0, links.length),
    corners: [...links.keys()].slice(1),
    isClosed,
    isReal: false,
    orientation: (isClosed ? area : chord.re || chord.im) > 0 ? 1 : -1,
    size,
    at,
    tangent: along((path, own) => C.scale(path.tangent(own), path.interval.length)),
    nearest(z) {
      // The end of a link is taken just before the start of the next, which may lie elsewhere.
      const found = paths.map(({ nearest, interval }, k) =>
        Math.min((k + 1) * (1 - EPSILON), k + Math.max(0, (nearest(z) - interval.left) / interval.length)),
      );
      return found.reduce((best, t) => (C.abs(C.sub(at(t), z)) < C.abs(C.sub(at(best), z)) ? t : best));
    },
    length: () => links.reduce((sum, link) => sum + link.length, 0),
    reverse: () => chainOf(links.toReversed().flatMap((link) => linkOf(link.reverse()) ?? [])),
  });
}

/** A chain from the `data` of its path. */
export function chainFrom(data: readonly number[]): Contour {
  const links: Contour[] = [];
  for (
    let at = 0;
    at < data.length || at === 0;
    at += 2 + checkInteger("The size of a link", data[at + 1], 1)
  ) {
    const link = PATHS.get(LINKS[data[at]])?.(data.slice(at + 2, at + 2 + data[at + 1]));
    links.push(linkOf(link) ?? refuse("The data of a chain", "those of segments and arcs", data));
  }
  return chainOf(links);
}

/** The closed contour through some vertices in turn. Its parameter is k at vertex k. */
export function Polygon(vertices: readonly (number | Complex)[]): Contour {
  if (!Array.isArray(vertices) || vertices.length < 3 || !vertices.every(C.isScalar))
    refuse("The vertices of a Polygon", "three or more real or complex numbers", vertices);
  const points = vertices.map(C.toComplex);
  // A last vertex that repeats the first only closes the polygon.
  const count = points.length - Number(C.isZero(C.sub(points[0], points[points.length - 1])));
  return chainOf(points.slice(0, count).map((z, k) => Segment(z, points[(k + 1) % count])));
}
