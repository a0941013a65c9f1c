/** Banded factorisations of a block, and the rows that its gauges displace. */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, type NdArray, vector, zeros } from "../../core/ndarray.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import { addScaled, inverseOrder, scaleRows } from "../../linalg/dense/matrix.js";
import { type Band, placeIn } from "../../linalg/finite/band.js";
import { bandedLu } from "../../linalg/finite/factors.js";
import { BandedTriangle } from "../../linalg/finite/triangle.js";
import { Records, recordSolve } from "../../linalg/records.js";
import { multiplied, times, type Triplets } from "../../linalg/sparse/triplets.js";
import { CANDIDATE_DEGREES, chooseDisplaced, genericEntry } from "../discrete/gauges.js";
import type { Pencil } from "../discrete/pencil.js";
import type { BlockSystem } from "./truncation.js";

/** A pivot this much smaller than its column is zero but for rounding. */
const LEAST_PIVOT = 16 * EPSILON;

/** The first rows of a matrix, as a band below some dense rows. */
export function almostBanded(
  entries: Triplets,
  rows: number,
  columns: number,
  border: number,
): [Band, NdArray] {
  const kept = entries.filter(({ row }) => row < rows);
  const isComplex = kept.some(({ im }) => im !== 0);
  let [lower, upper] = [0, border];
  for (const { row, column } of kept) {
    if (row < border) continue;
    lower = Math.max(lower, row - border - column);
    upper = Math.max(upper, column - row + border);
  }
  const band = {
    rows: rows - border,
    columns,
    lower,
    upper,
    entries: zeros([rows - border, lower + upper + 1], isComplex),
  };
  const dense = zeros([border, columns], isComplex);
  for (const { row, column, re, im } of kept) {
    const [target, at] =
      row < border ? [dense, row * columns + column] : [band.entries, placeIn(band, row - border, column)];
    target.re[at] += re;
    if (target.im) target.im[at] += im;
  }
  return [band, dense];
}

/** The first rows of a matrix, each divided by its largest entry when the columns are in some units. */
function equilibrated(
  matrix: Triplets,
  height: number,
  units: Float64Array,
): { scaled: Triplets; sizes: Float64Array } {
  const [entries, sizes] = [
    matrix.filter(({ row }) => row < height),
    new Float64Array(height).fill(Number.MIN_VALUE),
  ];
  for (const { row, column, re, im } of entries)
    sizes[row] = Math.max(sizes[row], units[column] * Math.max(Math.abs(re), Math.abs(im)));
  return {
    sizes,
    scaled: entries.map(({ row, column, re, im }) => ({
      row,
      column,
      re: re / sizes[row],
      im: im / sizes[row],
      order: 0,
    })),
  };
}

function singular({ name }: BlockSystem): never {
  return fail(
    "ill-posed",
    `The equations are singular at ${name}. If they leave a constant free, add a gauge such as integ(p) = 0; otherwise check the conditions.`,
  );
}

/** The factors of αM + βL, which has some entries, without the rows that gauges displace. */
export function factorsOf(system: BlockSystem, entries: Triplets, alpha: number, beta: number): BlockFactors {
  const [{ length }, units] = [system.columns, system.unitsAt(alpha, beta)];
  return bandedLu(...almostBanded(entries, length, length, system.border), units);
}

type BlockFactors = Required<ReturnType<Pencil["factor"]>>;

/** The solve with L alone. */
export function steadySolve(system: BlockSystem): BlockFactors["solve"] {
  const factors = factorsOf(system, system.stiffness, 0, 1);
  return factors.pivotRatio > LEAST_PIVOT ? factors.solve : singular(system);
}

/** The same system with some rows of the interior moved last. */
function withLast(system: BlockSystem, last: readonly number[]): BlockSystem {
  const order = [...[...system.rows.keys()].filter((row) => !last.includes(row)), ...last];
  const places = inverseOrder(order);
  const [mass, stiffness] = [system.mass, system.stiffness].map((matrix) =>
    matrix.map((entry) => ({ ...entry, row: places[entry.row] })),
  );
  return { ...system, rows: order.map((row) => system.rows[row]), mass, stiffness };
}

/** The same system with the rows that its gauges displace moved last, so that the rest are square. */
export function withGauges(given: BlockSystem, equations: readonly LinearEquation[]): BlockSystem {
  const { rows, columns, sizes, block } = given;
  if (rows.length === columns.length) return given;
  const [gamma, { length }] = [sizes.genericStep, columns];
  const units = given.unitsAt(1, gamma);
  const probe = vector(units.map((unit, j) => unit * genericEntry(j, columns[j].n)));
  const candidates = rows.flatMap(({ owner, key, n }, row) => {
    const { place, terms } = equations[owner];
    return place === "interior" && key === block.keys[0] && n < CANDIDATE_DEGREES
      ? [{ row, degree: n, isEvolving: terms.some(({ isRate }) => isRate) }]
      : [];
  });
  const without = (choice: readonly { row: number }[]): BlockSystem =>
    withLast(
      given,
      choice.map(({ row }) => row),
    );
  const chosen = chooseDisplaced(candidates, rows.length - length, (choice) => {
    if (length === 0) return 0;
    const system = without(choice);
    const entries = [...system.mass, ...times(gamma, system.stiffness)].filter(({ row }) => row < length);
    const factors = factorsOf(system, entries, 1, gamma);
    if (!(factors.pivotRatio > LEAST_PIVOT)) return Infinity;
    return largest(
      scaleRows(
        addScaled(factors.solve(multiplied(entries, length, probe)), -1, probe),
        units.map((unit) => 1 / unit),
      ),
    );
  });
  return chosen ? without(chosen) : singular(given);
}

/** The solve with M + γL, which has some entries, as records. */
export function recordedSolve(
  system: BlockSystem,
  entries: Triplets,
  gamma: number,
  at: Parameters<typeof recordSolve>[3],
): Records {
  const [size, records] = [system.columns.length, new Records()];
  const { scaled, sizes } = equilibrated(entries, size, system.unitsAt(1, gamma));
  const columnSizes = new Float64Array(size);
  for (const { column, re, im } of scaled)
    columnSizes[column] = Math.max(columnSizes[column], Math.abs(re) + Math.abs(im));
  const triangle = new BandedTriangle(...almostBanded(scaled, size, size, system.border));
  recordSolve(records, triangle, sizes, at);
  if (!triangle.pivots().every((pivot, j) => pivot > LEAST_PIVOT * columnSizes[j])) singular(system);
  return records;
}
