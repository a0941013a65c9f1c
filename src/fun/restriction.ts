/** A function on a part of its domain, and operations that go piece by piece. */
import { fail } from "../core/errors.js";
import type { NdArray } from "../core/ndarray.js";
import { coincide, commonPieces, cutsOf, insideOf } from "../domains/cuts.js";
import { between, outside, pieceAt, toCanonical } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { isBuiltIn, movedTo } from "../spaces/catalogue.js";
import { polynomialAxis } from "../spaces/choice.js";
import { scaleAlong } from "../spaces/space.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { isWeighted, weightOf } from "../spaces/weighted.js";
import type { Ends } from "../spaces/weighted.js";
import { approximate } from "./construct.js";
import { checkSameDomain, commonAxis, convert, magnitudeOf, resample } from "./conversion.js";
import { valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { inheriting, seriesFormula, sourceOf } from "./formula.js";
import { bulkOf, noiseOf, withNoise } from "./noise.js";
import {
  brokenAxis,
  contoursOf,
  isOnContour,
  joinPieces,
  piecesOf,
  pullBack,
  pushForward,
  relabel,
  termsOf,
} from "./parts.js";
import { approximateInPieces } from "./splitting.js";
import { sumUp } from "./sums.js";
import { isAlgebraicTail, isSingular, smoothPart, weigh } from "./weights.js";

/** Whether a part reaches the left and the right end of its interval. */
const keptEnds = (whole: Interval, { left, right }: Interval): boolean[] => [
  left < whole.left || coincide(left, whole.left),
  right > whole.right || coincide(right, whole.right),
];

/** A series resolves a singularity that is this many of its own distances from the far end of a part. */
const REACH = 1024;

/** A part cut in two, if it comes too near an end of its interval that it does not keep. */
function gradedNearEnds(whole: Interval, part: Interval): Interval[] {
  const gaps = [part.left - whole.left, whole.right - part.right];
  const end = keptEnds(whole, part).findIndex((keeps, j) => !keeps && 2 * REACH * gaps[j] < part.length);
  if (end < 0 || !part.isBounded) return [part];
  const cut = end === 0 ? part.left + REACH * gaps[0] : part.right - REACH * gaps[1];
  return [between(part.left, cut), between(cut, part.right)];
}

/** The weight at an end that the part keeps stays a weight. That at an end that it leaves joins the smooth factor. */
function restrictWeighted(f: Expansion, k: number, part: Interval): Expansion {
  const [axis, smooth] = [f.space.axes[k], smoothPart(f)];
  const { domain } = axis;
  const { powers, logs } = weightOf(axis);
  const keeps = keptEnds(domain, part);
  /** 1 ± s in the whole, over its like in the part if that end is kept. */
  const distance = (x: number, end: number): number =>
    keeps[end]
      ? part.length / domain.length
      : (end === 0 ? x - domain.left : domain.right - x) / domain.scale;
  const term = (factor: (x: number) => number, kept?: readonly number[]): Expansion => {
    const weight = (x: number): number =>
      distance(x, 0) ** powers[0] * distance(x, 1) ** powers[1] * factor(x);
    const onGrid = (grids: readonly Float64Array[]): NdArray =>
      scaleAlong(valuesOnGrid(smooth, grids), f.space.valueShape.length + k, grids[k].map(weight));
    const scale =
      (magnitudeOf(smooth) ?? 0) *
      Math.max(
        ...aperiodicAxis(part)
          .points(5)
          .map((x) => Math.abs(weight(x))),
      );
    const found = approximate(
      { name: "The Fun", onGrid },
      withAxes(f.space, smooth.space.axes.with(k, aperiodicAxis(part))),
      { scale },
    );
    const g = withNoise(found, Math.max(noiseOf(found), (scale * noiseOf(smooth)) / bulkOf(smooth) || 0));
    const only = (ends: readonly number[]): Ends => [keeps[0] ? ends[0] : 0, keeps[1] ? ends[1] : 0];
    return f.space.axes.reduce(
      (h, other, j) =>
        weigh(h, j === k ? { powers: only(powers), logs: kept && only(kept) } : weightOf(other), j),
      g,
    );
  };
  if (!logs) return term(() => 1);
  const rest = term((x) => logs[0] * Math.log(distance(x, 0)) + logs[1] * Math.log(distance(x, 1)));
  return logs.some((factor, end) => keeps[end] && factor !== 0) ? sumUp([term(() => 1, logs), rest]) : rest;
}

/** Restricts an unbroken function to unbroken parts. A part may be tiny beside the whole, whose rounding errors it inherits. */
function restrictor(f: Expansion, k: number): (part: Interval) => Expansion {
  const axis = f.space.axes[k];
  let scale: number | undefined;
  return (part) => {
    const { domain } = axis;
    if (!domain.isPeriodic && !keptEnds(domain, part).includes(false)) {
      // Neighbouring pieces must meet exactly, so an end that differs by rounding is moved.
      const differs = domain.left !== part.left || domain.right !== part.right;
      return differs && domain.isBounded && isBuiltIn(axis) ? relabel(f, k, movedTo(axis, part)) : f;
    }
    if (isAlgebraicTail(axis))
      return approximateInPieces(
        sourceOf("The Fun", seriesFormula(f)),
        withAxes(f.space, [aperiodicAxis(part)]),
      );
    const graded = isSingular(axis) ? gradedNearEnds(domain, part) : [part];
    if (graded.length > 1) return assemble(onParts(f, k, graded), k);
    if (axis.terms.length > 1) return sumUp(termsOf(f, k).map((term) => restrictor(term, k)(part)));
    if (isWeighted(axis)) return restrictWeighted(f, k, part);
    scale ??= magnitudeOf(f);
    return resample(f, f.space.axes.with(k, (axis.grows ? polynomialAxis : aperiodicAxis)(part)), scale);
  };
}

/** The function on each of some intervals along axis k, none of which has one of its breakpoints inside. */
export function onParts(f: Expansion, k: number, parts: readonly Interval[]): Expansion[] {
  const restrictors = piecesOf(f, k).map((piece) => restrictor(piece, k));
  return parts.map((part) => restrictors[pieceAt(f.space.axes[k].domain, insideOf(part))](part));
}

/** Joins pieces along axis k, after bringing their other axes to common spaces. */
export function assemble(parts: readonly Expansion[], k = 0): Expansion {
  const common = parts[0].space.axes.map((first, j) =>
    j === k ? first : parts.reduce((axis, part) => commonAxis(axis, part.space.axes[j]), first),
  );
  return joinPieces(
    parts.map((part) => convert(part, withAxes(part.space, common.with(k, part.space.axes[k])))),
    k,
  );
}

/** The same function on a part of its domain along axis k, with the breakpoints of both. */
export function restrict(f: Expansion, k: number, part: Interval): Expansion {
  const { domain } = f.space.axes[k];
  if (domain.contour ?? part.contour)
    fail(
      "incompatible",
      "Only a Fun on a real interval can be restricted. Make a new Fun on the shorter contour.",
    );
  toCanonical(domain, part.breakpoints);
  const parts = domain.isPeriodic ? part.pieces : commonPieces([part, domain]);
  const covered = parts.reduce((sum, piece) => sum + piece.length, 0);
  if (covered < part.length * (1 - 1e-9)) outside(`set ${String(part)}`, domain);
  return assemble(onParts(f, k, parts), k);
}

/** Cuts an unbroken function of one variable at ascending points, leaving out those at an end or at the point before. */
export function cutAt(f: Expansion, points: readonly number[]): Expansion[] {
  const { domain } = f.space.axes[0];
  const parts = cutsOf(domain, points);
  return parts.length === 1 ? [f] : onParts(f, 0, parts);
}

/** An operation on operands with one domain, which it is given on each of their common pieces, and off any contour. */
export function byPieces(
  operands: readonly Expansion[],
  operation: (...unbroken: Expansion[]) => Expansion,
): Expansion {
  const [{ space }] = operands;
  for (const f of operands) checkSameDomain(space, f.space);
  if (isOnContour(space))
    return pushForward(
      byPieces(
        operands.map((f) => inheriting(f, pullBack(f))),
        operation,
      ),
      contoursOf(space),
    );
  const k = Math.max(...operands.map((f) => brokenAxis(f.space)));
  if (k < 0) return operation(...operands);
  const parts = commonPieces(operands.map((f) => f.space.axes[k].domain));
  const restricted = operands.map((f) => onParts(f, k, parts).map((piece) => inheriting(f, piece)));
  return assemble(
    parts.map((_, p) =>
      byPieces(
        restricted.map((pieces) => pieces[p]),
        operation,
      ),
    ),
    k,
  );
}
