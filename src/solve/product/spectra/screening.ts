/** A quick test that some modes hold a known function. It needs no transform, and does not read a simulation's state. */
import { concatenate } from "../../../core/axes.js";
import { planesOf, sizeOf, tabulate, vector } from "../../../core/ndarray.js";
import type { Interval } from "../../../domains/interval.js";
import { type Node, variesAlong } from "../../../equations/graph.js";
import { sampleKnown } from "../../../equations/known.js";
import type { Space } from "../../../spaces/space.js";

/** The coefficients that truncation takes from an unknown along an axis, in any usual problem. */
const MOST_CONDITIONS = 2;
/** The lines along an axis that are tested, for each other axis. */
const LINES = 5;

function thinned(grid: Float64Array): Float64Array {
  const count = Math.min(LINES, grid.length);
  return tabulate(count, (k) => grid[Math.floor(((k + 0.5) * grid.length) / count)]);
}

/** Equispaced or Chebyshev points, and the terms of the barycentric formula on them (Berrut and Trefethen 2004). */
function barycentric(
  { isPeriodic, left, length }: Interval,
  modes: number,
): { points: Float64Array; term: (x: number, j: number) => number } {
  const n = isPeriodic ? (modes - 1) | 1 : modes - MOST_CONDITIONS;
  const angles = tabulate(n, (j) => (Math.PI * (j + 0.5)) / n);
  const points = angles.map(
    (angle) => left + length * (isPeriodic ? angle / Math.PI : (1 - Math.cos(angle)) / 2),
  );
  const weights = angles.map((angle, j) => (j % 2 === 0 ? 1 : -1) * (isPeriodic ? 1 : Math.sin(angle)));
  return {
    points,
    term: (x, j) =>
      weights[j] / (isPeriodic ? Math.sin((Math.PI * (x - points[j])) / length) : x - points[j]),
  };
}

/** Whether interpolation along each axis in turn is within some error at the points of a grid. */
export function interpolatesWell(
  space: Space,
  modes: readonly number[],
  node: Node,
  grids: readonly Float64Array[],
  error: number,
): boolean {
  return space.axes.every(({ parity, pieces, domain }, k) => {
    if (!variesAlong(node, k)) return true;
    if (parity !== undefined || pieces.length > 1 || !domain.isBounded || modes[k] <= MOST_CONDITIONS)
      return false;
    const { points, term } = barycentric(domain, modes[k]);
    const both = concatenate([vector(points), vector(grids[k])]).re;
    const values = sampleKnown(space, node, grids.map(thinned).with(k, both), 0);
    const inner = sizeOf(values.shape.slice(k + 1));
    return grids[k].every((x, i) => {
      const terms = points.map((_, j) => term(x, j));
      const total = terms.reduce((sum, own) => sum + own);
      return planesOf(values).every((plane) => {
        for (let line = 0; line < plane.length / both.length; line++) {
          const first = Math.floor(line / inner) * inner * both.length + (line % inner);
          let sum = 0;
          for (let j = 0; j < terms.length; j++) sum += terms[j] * plane[first + j * inner];
          if (!(Math.abs(sum / total - plane[first + (terms.length + i) * inner]) <= error / grids.length))
            return false;
        }
        return true;
      });
    });
  });
}
