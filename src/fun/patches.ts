/**
 * A function split by scale. Where a series sinks into its noise, the formula is approximated afresh on that stretch
 * alone, and so on down, until each zero is sharp or the formula has no more to give.
 */
import { largest, magnitudes } from "../core/ndarray.js";
import { blurOf, insideOf } from "../domains/cuts.js";
import { between } from "../domains/interval.js";
import { aperiodicAxis } from "../spaces/tensor.js";
import { fastLength } from "../transforms/plans.js";
import { tryApproximate } from "./construct.js";
import { gridSizesOf, lengthsOf, valuesOnNodes } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { formulaOf, hasFormula } from "./formula.js";
import type { Formula } from "./formula.js";
import { bulkOf, noiseOf } from "./noise.js";
import { quietly } from "./probes.js";
import type { Source } from "./probes.js";
import { polynomialRoots, seriesZeros, sizesAt } from "./series-roots.js";
import { smoothPieces } from "./smooth-pieces.js";
import type { SmoothPiece } from "./smooth-pieces.js";

/** A closed stretch of a piece's own coordinate. */
export type Stretch = readonly [from: number, to: number];

/** A smooth series, with its zeros, and the stretches of it that finer patches replace. */
export interface Patch extends SmoothPiece {
  readonly noise: number;
  readonly holes: readonly Stretch[];
  /** The zeros outside the holes that the noise leaves sharp, and the others. */
  readonly sharp: readonly number[];
  readonly blurred: readonly number[];
  /** The blurred zeros of the coarser patch in whose hole this one lies. */
  readonly hints: readonly number[];
}

/** The constants here are empirical. A zero is sharp if the noise moves it by less than this share of its piece. */
const SHARP = 2 ** -43;
/** A series is faint where it is below this many times its noise. */
const FAINT = 2 ** 20;
/** A finer patch must have this many times less noise. */
const GAIN = 16;
/** Values below this are about to underflow. */
export const UNDERFLOW = 1e-285;

/** For each of some ascending points, the stretch around it on which a series stays below a level. They come merged. */
export function stretchesBelow(f: Expansion, points: readonly number[], level: number): Stretch[] {
  if (points.length === 0) return [];
  const [axis] = f.space.axes;
  const { left, right, length } = axis.domain;
  // The nearest points of a grid at which the series is above the level bound a stretch, and bisection finds its edges.
  const count = fastLength(2 * gridSizesOf(f)[0] + 8);
  const [grid, sizes] = [
    [left, right, ...axis.grid(count)],
    [...sizesAt(f, [left, right]), ...magnitudes(valuesOnNodes(f, [count]))],
  ];
  const loud = grid.filter((_, k) => sizes[k] > level).sort((a, b) => a - b);
  const inner = points.flatMap((x) => [x, x]);
  let next = 0;
  const outer = points.flatMap((x) => {
    while (loud[next] < x) next++;
    return [loud[next - 1] ?? left, loud[next] ?? right];
  });
  let open = [...outer.keys()].filter((k) =>
    k % 2 === 0 ? loud[0] <= outer[k] : loud[loud.length - 1] >= outer[k],
  );
  while (open.length > 0) {
    const middles = open.map((k) => inner[k] + (outer[k] - inner[k]) / (inner[k] === points[k >> 1] ? 8 : 2));
    const found = sizesAt(f, middles);
    open = open.filter((k, j) => {
      (found[j] <= level ? inner : outer)[k] = middles[j];
      const isEdge = found[j] > level && found[j] < 1.5 * level;
      return !isEdge && Math.abs(outer[k] - inner[k]) > Math.max(1e-15 * length, blurOf(axis.domain));
    });
  }
  const found = points.map((_, j): Stretch => [outer[2 * j], outer[2 * j + 1]]);
  const merged: Stretch[] = [];
  for (const [from, to] of found.toSorted((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from <= last[1]) merged[merged.length - 1] = [last[0], Math.max(last[1], to)];
    else merged.push([from, to]);
  }
  return merged;
}

export const holds = ([from, to]: Stretch, x: number): boolean => x >= from && x <= to;

/** How far to look. */
export interface Search {
  /** A series is refined where it comes within this many times its noise of zero. */
  readonly margin: number;
  /** Whether a tail is followed towards infinity. */
  readonly followsTails: boolean;
}

/** The patches of a scalar function of one variable. Polynomials on unbounded domains have one each. */
export function patchesOf(whole: Expansion, { margin, followsTails }: Search): Patch[] {
  let sampler: ReturnType<Formula["sampler"]> | undefined;
  const refined = ({ f, place }: SmoothPiece, [from, to]: Stretch, noise: number): Expansion | undefined => {
    if (!followsTails && !Number.isFinite(place(from, 0) + place(to, 0))) return undefined;
    const at = (sampler ??= formulaOf(whole).sampler(true));
    const share = (to - from) / f.space.axes[0].domain.length;
    const source: Source = { name: "The Fun", onGrid: ([u]) => at(u.map((point) => place(point, 0))) };
    const maxLength = 200 + Math.ceil(8 * share * lengthsOf(f)[0]);
    const found = quietly(() => tryApproximate(source, aperiodicAxis(between(from, to)), { maxLength }));
    return found && "coefficients" in found && bulkOf(found) > 0 && GAIN * noiseOf(found) < noise
      ? found
      : undefined;
  };
  const visit = (piece: SmoothPiece, tolerance: number, hints: readonly number[]): Patch[] => {
    const { f } = piece;
    const [{ domain, grows }] = f.space.axes;
    const isZero = largest(f.coefficients) === 0;
    if (grows && !isZero)
      return [{ ...piece, noise: 0, holes: [], sharp: polynomialRoots(f), blurred: [], hints }];
    const { zeros, slopes, noise } = isZero
      ? { zeros: [insideOf(domain)], slopes: [0], noise: noiseOf(f) }
      : seriesZeros(f, hasFormula(whole) ? margin : 1);
    const isSharp = (_: number, k: number): boolean => noise < tolerance * slopes[k];
    const blurred = zeros.filter((x, k) => !isSharp(x, k));
    // A series that is exactly zero may have cancelled or underflowed, with no record of its noise.
    const known = isZero && hints.length === 0 && noise === 0 ? Infinity : noise;
    const faint =
      hasFormula(whole) && known > UNDERFLOW && domain.isBounded
        ? stretchesBelow(f, blurred, Math.max(FAINT, GAIN * margin) * noise)
        : [];
    const finer = faint.flatMap((hole) => {
      const g =
        hole[1] - hole[0] > Math.max(tolerance, 1024 * blurOf(domain))
          ? refined(piece, hole, known)
          : undefined;
      return g ? [{ hole, piece: { f: g, place: piece.place } }] : [];
    });
    const holes = finer.map(({ hole }) => hole);
    const isOutside = (x: number): boolean => !holes.some((hole) => holds(hole, x));
    return [
      {
        ...piece,
        noise,
        holes,
        sharp: blurred.length === 0 ? zeros : zeros.filter(isSharp).filter(isOutside),
        blurred: blurred.filter(isOutside),
        hints,
      },
      ...finer.flatMap((part) => {
        const own = blurred.filter((x) => holds(part.hole, x));
        return visit(part.piece, tolerance, [...hints.filter((x) => holds(part.hole, x)), ...own]);
      }),
    ];
  };
  return smoothPieces(whole).flatMap((piece) => {
    const { domain } = piece.f.space.axes[0];
    return visit(piece, Math.max(SHARP * domain.length, 16 * blurOf(domain)), []);
  });
}
