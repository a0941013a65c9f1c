/** The points at which two functions of two variables both vanish. */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest } from "../../core/ndarray.js";
import { coarseness, fromCanonical } from "../../domains/interval.js";
import { polynomialPieces, scalarOperand } from "../approximation/operands.js";
import { differentiate } from "../calculus.js";
import { commonSpace } from "../conversion.js";
import { valueAt } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { toFun } from "../object.js";
import type { Fun } from "../types.js";
import { lowRankExpansion } from "./low-rank.js";
import type { LowRankFun } from "./low-rank.js";
import { zeroBoxes } from "./subdivision.js";
import type { Box } from "./subdivision.js";

/** Rounding blurs a zero of multiplicity four over about this part of the domain. A wider blur is taken for a curve. */
const WIDEST = 2e-3;

const notIsolated = (): never =>
  fail(
    "ill-posed",
    "The common zeros are not isolated points: the functions share a curve of zeros, or both are as small as rounding somewhere. " +
      "Divide out a common factor, or restrict the domain.",
  );

/** Joins the boxes that lie within their own width of one another. */
function clustered(boxes: readonly Box[]): Box[] {
  const isNear = (a: Box, b: Box): boolean =>
    a.every(([low, high], k) => {
      const reach = high - low + (b[k][1] - b[k][0]) + 4 * EPSILON * Math.abs(low);
      return b[k][0] <= high + reach && b[k][1] >= low - reach;
    });
  const hull = (a: Box, b: Box): Box =>
    a.map(([low, high], k) => [Math.min(low, b[k][0]), Math.max(high, b[k][1])]);
  const clusters: Box[] = [];
  for (let box of boxes) {
    const neighbour = (): number => clusters.findLastIndex((cluster) => isNear(cluster, box));
    for (let k = neighbour(); k >= 0; k = neighbour()) box = hull(box, clusters.splice(k, 1)[0]);
    clusters.push(box);
  }
  return clusters;
}

/** The middle of a box, moved by one step of Newton's method if that stays inside. */
function polisher(pair: readonly Expansion[]): (box: Box) => number[] {
  const scales = pair[0].space.axes.map(({ domain }) => domain.length);
  const jets = pair.map((f) => [f, differentiate(f, [1, 0]), differentiate(f, [0, 1])]);
  return (box) => {
    const at = box.map(([low, high]) => low / 2 + high / 2);
    const [[f, fx, fy], [g, gx, gy]] = jets.map((jet) =>
      jet.map((h, k) => (valueAt(h, at).re[0] * (scales[k - 1] ?? 1)) / largest(jet[0].coefficients)),
    );
    const steps = [f * gy - g * fy, g * fx - f * gx].map(
      (cross, k) => (scales[k] * cross) / (fx * gy - fy * gx),
    );
    const moved = at.map((x, k) => x - steps[k]);
    return moved.every((x, k) => x >= box[k][0] && x <= box[k][1]) ? moved : at;
  };
}

/** The isolated common zeros [x, y] of two real functions on a rectangle, ordered by x and then by y. */
export function commonZeros(
  first: Fun<number, number[]> | LowRankFun,
  second: Fun<number, number[]> | LowRankFun,
): [number, number][] {
  const given = [first, second].map((value) => {
    const lowRank = lowRankExpansion(value);
    return scalarOperand("commonZeros", lowRank ? toFun(lowRank) : value, {
      variables: 2,
      isReal: true,
      isBounded: true,
    });
  });
  const space = commonSpace(given[0].space, given[1].space);
  const domains = space.axes.map((axis) => axis.domain);
  const [fs, gs] = given.map((f) => polynomialPieces(f, space));
  const found = fs.flatMap((f, p) => {
    const [pair, sides] = [[f, gs[p]], f.space.axes.map((axis) => axis.domain)];
    const series = pair.map((h) => h.coefficients);
    const mostSteps = 20_000 + 50 * (series[0].re.length + series[1].re.length);
    const boxes = zeroBoxes(series, Math.max(...sides.map(coarseness)), mostSteps) ?? notIsolated();
    const polish = polisher(pair);
    return clustered(boxes).map((canonical) => {
      if (canonical.some(([low, high]) => high - low > WIDEST)) notIsolated();
      const box: Box = canonical.map(([low, high], k) => [
        fromCanonical(sides[k], low),
        fromCanonical(sides[k], high),
      ]);
      return { box, point: polish(box) };
    });
  });
  // A zero on a breakpoint is found from both sides, and one at the end of a period is found at its start.
  const margins = domains.map(({ left, right }) => 16 * EPSILON * Math.max(Math.abs(left), Math.abs(right)));
  const overlaps = (a: Box, b: Box, k: number): boolean =>
    a[k][0] <= b[k][1] + margins[k] && b[k][0] <= a[k][1] + margins[k];
  return found
    .filter(
      ({ box }) => !domains.some(({ isPeriodic, right }, k) => isPeriodic && box[k][1] >= right - margins[k]),
    )
    .filter(
      ({ box }, i, all) =>
        fs.length === 1 ||
        !all.slice(0, i).some((other) => overlaps(box, other.box, 0) && overlaps(box, other.box, 1)),
    )
    .sort((a, b) => (overlaps(a.box, b.box, 0) ? a.point[1] - b.point[1] : a.point[0] - b.point[0]))
    .map(({ point: [x, y] }) => [x, y]);
}
