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

/** About the most terms to sum along a line. Many modes need few probes, since an error at any of their points spreads to all. */
const MOST_TERMS = 2 ** 14;

function thinned(grid: Float64Array, most = LINES): Float64Array {
  const count = Math.min(most, grid.length);
  return tabulate(count, (k) => grid[Math.floor(((k + 0.5) * grid.length) / count)]);
}

/** Equispaced or Chebyshev points, and the terms of the barycentric formula on them (Berrut and Trefethen 2004). */
function barycentric(
  { isPeriodic, left, length }: Interval,
  modes: number,
): { points: Float64Array; termsAt: (x: number) => { terms: Float64Array; total: number } } {
  const n = isPeriodic ? (modes - 1) | 1 : modes - MOST_CONDITIONS;
  const angles = tabulate(n, (j) => (Math.PI * (j + 0.5)) / n);
  const [sines, cosines] = [angles.map(Math.sin), angles.map(Math.cos)];
  const points = angles.map(
    (angle, j) => left + length * (isPeriodic ? angle / Math.PI : (1 - cosines[j]) / 2),
  );
  function termsAt(x: number): { terms: Float64Array; total: number } {
    const [terms, angle] = [new Float64Array(n), (Math.PI * (x - left)) / length];
    const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
    let total = 0;
    for (let j = 0, sign = 1; j < n; j++, sign = -sign)
      total += terms[j] = isPeriodic
        ? sign / (sine * cosines[j] - cosine * sines[j])
        : (sign * sines[j]) / (x - points[j]);
    return { terms, total };
  }
  return { points, termsAt };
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
    const { points, termsAt } = barycentric(domain, modes[k]);
    const probes = thinned(grids[k], Math.max(32, Math.floor(MOST_TERMS / points.length)));
    const both = concatenate([vector(points), vector(probes)]).re;
    const values = sampleKnown(space, node, grids.map((grid) => thinned(grid)).with(k, both), 0);
    const inner = sizeOf(values.shape.slice(k + 1));
    return probes.every((x, i) => {
      const { terms, total } = termsAt(x);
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
