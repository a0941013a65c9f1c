/** Global extrema of real functions of any number of variables. */
import { viewAlong } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, unravel, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { multiply, multiplyAdjoint } from "../linalg/dense/matrix.js";
import { svd } from "../linalg/dense/svd.js";
import { fastLength } from "../transforms/plans.js";
import { differentiate } from "./calculus.js";
import { gridSizesOf, sliceAt, valueAt, valuesOnNodes } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { hasFormula } from "./formula.js";
import { checkReal, SMALL, turningPoints } from "./local-extrema.js";
import { accuracyOf } from "./noise.js";
import { piecesOf, pullBack, unmapped } from "./parts.js";
import { isolatedRoots } from "./roots.js";
import { peak } from "./series-roots.js";
import { smoothPieces } from "./smooth-pieces.js";
import { isAlgebraicTail, isSingular, simplify } from "./weights.js";

/** A point, with the value there. */
export interface Summit {
  readonly at: readonly number[];
  readonly value: number;
}

const summitAt = (f: Expansion, at: readonly number[]): Summit => ({ at, value: valueAt(f, at).re[0] });

/** The grid points that beat their neighbours, each with a generous bound on the peak beside it, highest first. */
function candidates(f: Expansion, { shape, re }: NdArray): { index: number; bound: number }[] {
  const views = shape.map((_, axis) => ({
    ...viewAlong(shape, axis),
    wraps: f.space.axes[axis].domain.isPeriodic,
  }));
  const found: { index: number; bound: number }[] = [];
  for (let index = 0; index < re.length; index++) {
    let bound = re[index];
    const isPeak = views.every(({ length, inner, wraps }) => {
      const k = Math.floor(index / inner) % length;
      const before = re[index + inner * (k > 0 ? -1 : wraps ? length - 1 : 0)];
      const after = re[index + inner * (k < length - 1 ? 1 : wraps ? 1 - length : 0)];
      bound += re[index] - (before + after) / 2;
      return re[index] >= before && re[index] >= after;
    });
    if (isPeak) found.push({ index, bound });
  }
  return found.sort((a, b) => b.bound - a.bound);
}

/** A climb that alternates exact searches along each axis, which find edges, with Newton steps, which follow ridges. */
function climber(f: Expansion, noise: number): (start: readonly number[]) => Summit {
  const { axes } = f.space;
  const along = (g: Expansion, k: number): Expansion =>
    differentiate(
      g,
      axes.map((_, j) => (j === k ? 1 : 0)),
    );
  const gradient = axes.map((_, k) => along(f, k));
  const hessian = gradient.map((g) => axes.map((_, k) => along(g, k)));
  const unit = axes.map(({ domain }) => domain.length);

  const searchAxis = (at: readonly number[], k: number): readonly number[] =>
    at.with(k, peak(at.reduceRight((g, x, j) => (j === k ? g : sliceAt(g, j, x)), f)));

  /** The points along a Newton step, from its whole length down by halves. */
  const newtonPath = (at: readonly number[]): (readonly number[])[] => {
    const free = axes.flatMap(({ domain }, k) => (domain.boundary.includes(at[k]) ? [] : [k]));
    if (free.length < 2) return [];
    const entry = (g: Expansion, factor: number): number => (valueAt(g, at).re[0] * factor * EPSILON) / noise;
    const curvature = toNdArray(
      "A curvature",
      free.map((j) => free.map((k) => entry(hessian[j][k], unit[j] * unit[k]))),
    );
    // The pseudoinverse steps across a ridge, along which the curvature vanishes.
    const { u, values, v } = svd(curvature);
    const slopes = multiplyAdjoint(u, vector(Float64Array.from(free, (k) => entry(gradient[k], unit[k])))).re;
    const isCurved = (value: number): boolean => value > 2 * EPSILON * values[0];
    const step = multiply(v, vector(values.map((value, j) => (isCurved(value) ? slopes[j] / value : 0)))).re;
    return Array.from({ length: 12 }, (_, halvings) =>
      at.map((x, k) => {
        const { left, right, length, isPeriodic } = axes[k].domain;
        const moved = free.includes(k) ? x - (unit[k] * step[free.indexOf(k)]) / 2 ** halvings : x;
        return isPeriodic
          ? moved - length * Math.floor((moved - left) / length)
          : Math.min(right, Math.max(left, moved));
      }),
    );
  };

  return (start) => {
    let best = summitAt(f, start);
    for (let round = 0; round < 200; round++) {
      const searched = summitAt(
        f,
        axes.reduce((at, _, k) => searchAxis(at, k), best.at),
      );
      const stepped = newtonPath(searched.at).find((at) => summitAt(f, at).value >= searched.value - noise);
      const next = stepped ? summitAt(f, stepped) : searched;
      if (next.value <= best.value + noise) return next;
      best = next;
    }
    return fail(
      "no-convergence",
      `The search for an extremum stalled near (${best.at.join(", ")}). Restrict the Fun and try again.`,
    );
  };
}

/** The greatest value of a polynomial on an unbounded domain, which is at a finite end or a stationary point if anywhere. */
function polynomialMaximum(f: Expansion): Summit {
  const [{ domain }] = f.space.axes;
  const places = [...domain.boundary, ...isolatedRoots(differentiate(f, [1]))];
  const best = highest([...places, domain.shift].map((x) => summitAt(f, [x])));
  const reach = 2 * Math.max(Math.abs(domain.scale), ...places.map((x) => Math.abs(x - domain.shift)));
  const beyond = [-reach, reach].map((x) => domain.shift + x).filter((x) => domain.contains(x));
  return beyond.some((x) => summitAt(f, [x]).value > best.value) ? unboundedNear("infinity") : best;
}

const highest = (summits: readonly Summit[]): Summit =>
  summits.reduce((best, summit) => (summit.value > best.value ? summit : best));

const unboundedNear = (place: string): never =>
  fail("non-finite", `The Fun is unbounded towards ${place}, so it has no such extremum. Restrict it first.`);

/** The values at the singular ends of a function's pieces. Where one is infinite, a point just inside tells its sign. */
function singularEnds(f: Expansion): Summit[] {
  if (f.space.axes.length !== 1) return [];
  return piecesOf(pullBack(f)).flatMap((piece) => {
    const [axis] = piece.space.axes;
    if (!isSingular(axis)) return [];
    const base = simplify(unmapped(piece));
    const { boundary, length } = base.space.axes[0].domain;
    const places = isAlgebraicTail(axis) ? [axis.domain.shift, axis.domain.scale * Infinity] : boundary;
    return boundary.flatMap((u, end) => {
      const { value } = summitAt(base, [u]);
      if (Number.isFinite(value)) return [{ at: [places[end]], value }];
      const least = Math.max(1e-9 * length, 4 * EPSILON * Math.abs(u));
      const [near, nearer] = [16 * least, least].map(
        (gap) => summitAt(base, [u + (1 - 2 * end) * gap]).value,
      );
      return nearer > near ? unboundedNear(String(places[end])) : [];
    });
  });
}

export function maximum(f: Expansion): Summit {
  checkReal(f);
  if (f.space.axes.length > 1 && f.space.axes.some((axis) => axis.grows || axis.pieces.some(isSingular)))
    fail(
      "incompatible",
      "Extrema in several variables need a Fun that is smooth and bounded. Restrict it first.",
    );
  const ends = singularEnds(f);
  const summits = smoothPieces(f).map(({ f: piece, place }) => {
    const { at, value } = piece.space.axes[0].grows ? polynomialMaximum(piece) : smoothMaximum(piece);
    return { at: at.map(place), value };
  });
  const best = highest([...ends, ...summits]);
  if (!hasFormula(f) || Math.abs(best.value) > SMALL * accuracyOf(f).noise) return best;
  // The greatest value is small beside the noise, so it is sought again on a finer scale.
  const finer = highest([...ends, ...turningPoints(f).map(({ at, value }) => ({ at: [at], value }))]);
  return finer.value < best.value + 64 * accuracyOf(f).noise ? finer : best;
}

function smoothMaximum(f: Expansion): Summit {
  if (f.space.axes.length === 1) return summitAt(f, [peak(f)]);
  const counts = gridSizesOf(f).map((size) => fastLength(Math.max(3 * size, 16)));
  const grids = f.space.axes.map((axis, k) => axis.points(counts[k]));
  const values = valuesOnNodes(f, counts);
  const pointOf = (index: number): number[] => unravel(index, counts).map((j, k) => grids[k][j]);
  const noise = 4 * EPSILON * largest(values);
  if (noise === 0) return summitAt(f, pointOf(0));
  const climb = climber(f, noise);
  let best: Summit = { at: [], value: -Infinity };
  for (const { index, bound } of candidates(f, values)) {
    if (bound <= best.value + 4 * noise) break;
    const summit = climb(pointOf(index));
    if (summit.value > best.value) best = summit;
  }
  return best;
}
