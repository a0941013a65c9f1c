/**
 * The real zeros and stationary points of a trigonometric polynomial, in O(n log n) and without
 * eigenvalues. Between two zeros of its derivative a polynomial is monotonic (Rolle), so each Taylor
 * cell is cut at those, found the same way, and then signs tell where the zeros are.
 */
import { CellSeries } from "./cell-series.js";
import type { TaylorCells } from "./taylor-cells.js";

/** The most that a cell's series can differ from its value at the centre. */
function spread({ terms, table }: TaylorCells, cell: number): number {
  let sum = 0;
  for (let at = cell * terms + 1; at < (cell + 1) * terms; at++) sum += Math.abs(table[at]);
  return sum;
}

/** A point such that the function is monotonic from the knot before up to it. */
interface Knot {
  readonly angle: number;
  readonly value: number;
  readonly turns: boolean;
  /** The zero between the knot before and this one, given that their signs differ. It serves only during the visit. */
  readonly crossing: () => number;
}

/** Visits knots in ascending order, not cutting cells for which `matters(centre value, spread)` is false. */
function visitKnots(
  cells: TaylorCells,
  matters: (centre: number, spread: number) => boolean,
  visit: (knot: Knot) => void,
): void {
  const { count, halfWidth, range, terms, table } = cells;
  const series = new CellSeries(cells);
  let [centre, from, to] = [0, 0, 0];
  const crossing = (): number => centre + series.zeroBetween(0, from, to) * halfWidth;
  visit({ angle: 0, value: table[0], turns: false, crossing: () => 0 });
  for (let cell = 0; cell < count; cell++) {
    series.moveTo(cell);
    centre = cell === count - 1 ? range : 2 * cell * halfWidth;
    from = cell === 0 ? 0 : -1;
    const high = cell === count - 1 ? 0 : 1;
    const cuts = matters(table[cell * terms], spread(cells, cell)) ? series.turningPoints(from, high) : [];
    for (let k = 0; k <= cuts.length; k++, from = to) {
      to = k < cuts.length ? cuts[k] : high;
      visit({
        angle: centre + to * halfWidth,
        value: series.valueAt(0, to),
        turns: k < cuts.length,
        crossing,
      });
    }
  }
}

/** Upper estimates of |f| and |df/dθ|. */
export function boundsOf(cells: TaylorCells): { size: number; slope: number } {
  let [size, step] = [0, 0];
  for (let cell = 0; cell < cells.count; cell++) {
    const change = spread(cells, cell);
    size = Math.max(size, Math.abs(cells.table[cell * cells.terms]) + change);
    step = Math.max(step, change);
  }
  return { size, slope: step / cells.halfWidth };
}

/** The uncertainty in a function's values: in general, and at the first and last angle. */
export interface Noise {
  readonly inside: number;
  readonly ends: readonly [number, number];
}

/**
 * The zeros, as ascending angles. A stretch on which the function is zero to within its noise counts
 * once, so a multiple zero is neither missed nor repeated. A zero at an end is exactly that end.
 */
export function zerosOf(cells: TaylorCells, noise: Noise): number[] {
  const end = cells.range;
  const zeros: number[] = [];
  let before: Knot | undefined;
  let stretch: { fromStart: boolean; turns: number[]; crossing?: number; last: number } | undefined;
  const matters = (centre: number, spread: number): boolean => Math.abs(centre) <= spread + noise.inside;
  visitKnots(cells, matters, (knot) => {
    const level = knot.angle === 0 ? noise.ends[0] : knot.angle === end ? noise.ends[1] : noise.inside;
    const crossing = before && before.value > 0 !== knot.value > 0 ? knot.crossing() : undefined;
    if (Math.abs(knot.value) <= level) {
      stretch ??= { fromStart: before === undefined, turns: [], last: 0 };
      stretch.crossing ??= crossing;
      stretch.last = knot.angle;
      if (knot.turns) stretch.turns.push(knot.angle);
    } else if (stretch) {
      const { fromStart, turns, last } = stretch;
      const middle = turns.length > 0 ? (turns[0] + turns[turns.length - 1]) / 2 : undefined;
      zeros.push(fromStart ? 0 : (middle ?? stretch.crossing ?? crossing ?? last));
      stretch = undefined;
    } else if (crossing !== undefined) {
      zeros.push(crossing);
    }
    before = knot;
  });
  return stretch ? [...zeros, end] : zeros;
}

/** The angle at which the function is greatest. */
export function peakOf(cells: TaylorCells): number {
  let floor = -Infinity;
  for (let cell = 0; cell < cells.count; cell++) floor = Math.max(floor, cells.table[cell * cells.terms]);
  let best = { angle: 0, value: -Infinity };
  visitKnots(
    cells,
    (centre, spread) => centre + spread >= floor,
    (knot) => {
      if (knot.value > best.value) best = knot;
    },
  );
  return best.angle;
}
