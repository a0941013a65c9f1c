/** Cutting intervals into pieces. */
import { EPSILON } from "../core/limits.js";
import { between, hullOf, partOf, pieceAt, reachOf } from "./interval.js";
import type { Interval } from "./interval.js";

/** A point well inside an unbroken interval. */
export const insideOf = ({ left, right, isBounded, scale, shift }: Interval): number =>
  isBounded ? left / 2 + right / 2 : shift + scale / 2;

/** The distance within which two cuts are one: roots and edges are found to a few units of rounding. */
export const blurOf = (interval: Interval): number =>
  16 * EPSILON * Math.max(reachOf(interval), interval.isBounded ? 0 : Math.abs(hullOf(interval).scale));

/** Whether two cuts are one, judged by their own size, so that pieces may shrink far towards 0. */
export const coincide = (x: number, y: number): boolean =>
  x === y || Math.abs(x - y) <= 16 * EPSILON * Math.min(Math.abs(x), Math.abs(y));

function partsBetween(whole: Interval, points: readonly number[], blur: number): Interval[] {
  const ends = [whole.left];
  const isApart = (a: number, b: number): boolean => b - a > blur && !coincide(a, b);
  for (const x of points)
    if (isApart(ends[ends.length - 1], x) && isApart(x, whole.right))
      ends.push(Math.abs(x) < blur / 4 ? 0 : x);
  if (ends.length === 1) return [whole.isPeriodic ? between(whole.left, whole.right) : whole];
  return ends.map((left, p) => partOf(whole, left, ends[p + 1] ?? whole.right));
}

/** The parts of an unbroken interval between ascending, computed points. A cut at 0, up to rounding, is made exactly there. */
export const cutsOf = (whole: Interval, points: readonly number[]): Interval[] =>
  partsBetween(whole, points, blurOf(whole));

/** The pieces of the first domain, cut at the breakpoints of the others, and without what any of them lacks. */
export function commonPieces([first, ...others]: readonly Interval[]): Interval[] {
  const points = others.flatMap((domain) => domain.breakpoints.slice(1, -1)).toSorted((a, b) => a - b || 0);
  const holds = (domain: Interval, x: number): boolean => domain.pieces[pieceAt(domain, x)].contains(x);
  return first.pieces
    .flatMap((piece) => partsBetween(piece, points, 0))
    .filter((piece) => others.every((domain) => holds(domain, insideOf(piece))));
}
