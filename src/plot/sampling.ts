/** Where to evaluate a Fun so that its picture misses nothing. */
import { magnitudes, tabulate } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { componentsOf, gridSizesOf, valuesOnGrid } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { piecesOf } from "../fun/parts.js";
import type { AxisSpace } from "../spaces/space.js";
import { extent } from "./scales.js";
import type { Range } from "./scales.js";

/** Samples for each coefficient. A wave needs two coefficients or more, so its peaks are met to within 2%. */
const OVERSAMPLING = 8;
const [FEWEST_SAMPLES, MOST_SAMPLES] = [600, 2 ** 21];
/** A tail is left out from where it stays within this fraction of the function's variation from its limit. */
const SETTLED = 0.02;

/** The points of an unbroken piece, ascending, and the values there, which are not finite at a pole. */
export interface Samples {
  readonly x: Float64Array;
  readonly values: NdArray;
}

/** How far from its origin a function on a ray or the line goes on changing, along axis k in one direction. */
function reachOf(f: Expansion, k: number, direction: number): number {
  const axis = f.space.axes[k];
  const { shift, scale } = axis.domain.map;
  const size = gridSizesOf(f)[k];
  if (axis.isDiscrete) return size;
  // A polynomial has no limit, but oscillates only among the points of its own grid.
  if (axis.grows)
    return Math.max(Math.abs(scale), extent([axis.points(size + 1).map((x) => direction * (x - shift))])[1]);
  const distances = tabulate(2000, (j) => Math.abs(scale) * Math.sinh(j / 100) * 0.01);
  const grids = f.space.axes.map((other, j) =>
    j === k ? distances.map((d) => shift + direction * d) : other.points(33),
  );
  const last = distances.length - 1;
  const reaches = componentsOf(f).map((component) => {
    const { re, im, shape } = valuesOnGrid(component, grids);
    const stride = k === shape.length - 1 ? 1 : shape[1];
    const placeOf = (at: number): number => Math.floor(at / stride) % distances.length;
    const fromLimit = (plane: Float64Array): Float64Array =>
      plane.map((value, at) => value - plane[at + stride * (last - placeOf(at))]);
    const gaps = magnitudes({ shape, re: fromLimit(re), im: im && fromLimit(im) });
    const level = SETTLED * extent([gaps])[1];
    return distances[gaps.reduce((far, gap, at) => (gap > level ? Math.max(far, placeOf(at)) : far), 0)];
  });
  return 1.5 * Math.max(...reaches) || Math.abs(scale);
}

/** The part of an axis to show: all of it if it is bounded, and else out to where the function has settled. */
export function windowOf(f: Expansion, k: number): Range {
  const pieces = piecesOf(f, k);
  const endOf = (piece: Expansion, direction: number): number => {
    const { left, right, shift } = piece.space.axes[k].domain;
    const end = direction < 0 ? left : right;
    return Number.isFinite(end) ? end : shift + direction * reachOf(piece, k, direction);
  };
  return [endOf(pieces[0], -1), endOf(pieces[pieces.length - 1], 1)];
}

/** Polynomials resolve most near the ends of an interval, so their samples crowd there too. */
function pointsIn({ domain, isDiscrete }: AxisSpace, [from, to]: Range, count: number): Float64Array {
  if (isDiscrete)
    return tabulate(Math.min(count, Math.floor(to) - Math.ceil(from) + 1), (j) => Math.ceil(from) + j);
  const fraction = (j: number): number =>
    domain.isPeriodic ? j / count : Math.sin((Math.PI * j) / (2 * count)) ** 2;
  return tabulate(count + 1, (j) => (j === count ? to : from + (to - from) * fraction(j)));
}

/** Samples of each piece of a scalar function of one variable that a window shows. A period repeats to fill it. */
export function samplesOf(f: Expansion, [from, to]: Range): Samples[] {
  const pieces = piecesOf(f);
  return pieces.flatMap((piece) => {
    const [axis] = piece.space.axes;
    const { left, right, length, isPeriodic } = axis.domain;
    const part: Range = isPeriodic ? [from, to] : [Math.max(from, left), Math.min(to, right)];
    if (part[0] >= part[1]) return [];
    const wanted =
      OVERSAMPLING * gridSizesOf(piece)[0] * (isPeriodic ? Math.max(1, (to - from) / length) : 1);
    const x = pointsIn(
      axis,
      part,
      Math.ceil(Math.min(MOST_SAMPLES, Math.max(wanted, FEWEST_SAMPLES / Math.sqrt(pieces.length)))),
    );
    return [{ x, values: valuesOnGrid(piece, [x]) }];
  });
}
