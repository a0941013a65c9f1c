/** Banded factorisations of a block, and the rows that its gauges replace. */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, magnitudes, tabulate, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { uniformAt } from "../../core/random.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import type { Factors } from "../../linalg/dense/lu.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { placeIn } from "../../linalg/finite/band.js";
import type { Band } from "../../linalg/finite/band.js";
import { bandedLu, bandedQr } from "../../linalg/finite/factors.js";
import { BandedTriangle } from "../../linalg/finite/triangle.js";
import { Records, recordSolve } from "../../linalg/records.js";
import { multiplied, times } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import type { BlockSystem } from "./truncation.js";

/** A pivot this much smaller than its column is zero but for rounding. */
const LEAST_PIVOT = 16 * EPSILON;

/** A condition is the best row to give up: data that do not balance then still give a smooth solution, which shows it. */
const PREFERENCE = { wall: 1e4, interior: 1, number: 0 };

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

/** The first rows of a matrix, each divided by its largest entry. */
function equilibrated(matrix: Triplets, height: number): { scaled: Triplets; sizes: Float64Array } {
  const [entries, sizes] = [
    matrix.filter(({ row }) => row < height),
    new Float64Array(height).fill(Number.MIN_VALUE),
  ];
  for (const { row, re, im } of entries) sizes[row] = Math.max(sizes[row], Math.abs(re), Math.abs(im));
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

export const factorsOf = ({ columns: { length }, border }: BlockSystem, entries: Triplets): Factors =>
  bandedLu(...almostBanded(entries, length, length, border));

function singular({ name }: BlockSystem): never {
  return fail(
    "ill-posed",
    `The equations are singular at ${name}. If they leave a constant free, add a gauge such as integ(p) = 0; otherwise check the conditions.`,
  );
}

export function regularFactors(system: BlockSystem, entries: Triplets): Factors {
  const factors = factorsOf(system, entries);
  return factors.pivotRatio > LEAST_PIVOT ? factors : singular(system);
}

/**
 * The same system with a row that the others imply moved last, for each gauge, so that the rest are square. The
 * residual of any least-squares solution is a combination of the rows that vanishes, and its largest part is taken.
 */
export function withGauges(given: BlockSystem, equations: readonly LinearEquation[]): BlockSystem {
  let system = given;
  for (let height = given.rows.length; height > given.columns.length; height--) {
    const { rows, columns, border, mass, stiffness } = system;
    const { scaled } = equilibrated([...times(Math.SQRT2, mass), ...stiffness], height);
    const factors = bandedQr(...almostBanded(scaled, height, columns.length, border));
    if (factors.pivotRatio <= LEAST_PIVOT) singular(system);
    const b = vector(tabulate(height, (row) => uniformAt(0, row)));
    const shares = magnitudes(addScaled(b, -1, multiplied(scaled, height, factors.solve(b)))).map(
      (share, row) => share * PREFERENCE[equations[rows[row].owner].place],
    );
    const implied = shares.indexOf(shares.reduce((most, share) => Math.max(most, share)));
    const moved = (matrix: Triplets): Triplets =>
      matrix.map((entry) => ({
        ...entry,
        row: entry.row === implied ? rows.length - 1 : entry.row - Number(entry.row > implied),
      }));
    const order = [...rows.toSpliced(implied, 1), rows[implied]];
    system = {
      ...system,
      rows: order,
      mass: moved(mass),
      stiffness: moved(stiffness),
      border: border - Number(implied < border),
    };
  }
  return system;
}

/** Refuses a solution whose residual, in the rows that gauges replace, is more than is allowed. */
export function checkImplied(residual: NdArray, allowed: number): void {
  if (largest(residual) > allowed)
    fail(
      "ill-posed",
      "The equations contradict each other: either the sources and the fluxes through the walls do not balance, or a gauge fixes what is not free.",
    );
}

/** The solve of a block as records, which leave their residuals in the rows that gauges replace. */
export function recordedSolve(
  system: BlockSystem,
  entries: Triplets,
  at: Parameters<typeof recordSolve>[3],
): Records {
  const [size, records] = [system.columns.length, new Records()];
  const { scaled, sizes } = equilibrated(entries, size);
  const columnSizes = new Float64Array(size);
  for (const { column, re, im } of scaled)
    columnSizes[column] = Math.max(columnSizes[column], Math.abs(re) + Math.abs(im));
  const triangle = new BandedTriangle(...almostBanded(scaled, size, size, system.border));
  recordSolve(records, triangle, sizes, at);
  if (!triangle.pivots().every((pivot, j) => pivot > LEAST_PIVOT * columnSizes[j])) singular(system);
  return records.addMatrix(
    times(
      -1,
      entries.filter(({ row }) => row >= size),
    ),
    at.row,
    at.column,
  );
}
