/** Banded factorisations of a block, and the rows that its gauges replace. */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { magnitudes, tabulate, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { uniformAt } from "../../core/random.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import type { Factors } from "../../linalg/dense/lu.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { placeIn } from "../../linalg/finite/band.js";
import type { Band } from "../../linalg/finite/band.js";
import { bandedLu, bandedQr } from "../../linalg/finite/factors.js";
import { multiplied, times } from "../../linalg/triplets.js";
import type { Triplets } from "../../linalg/triplets.js";
import type { BlockSystem } from "./truncation.js";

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

export const factorsOf = ({ columns: { length }, border }: BlockSystem, entries: Triplets): Factors =>
  bandedLu(...almostBanded(entries, length, length, border));

export function singular({ name }: BlockSystem): never {
  return fail(
    "ill-posed",
    `The equations are singular at ${name}. If they leave a constant free, add a gauge such as integ(p) = 0; otherwise check the conditions.`,
  );
}

export function regularFactors(system: BlockSystem, entries: Triplets): Factors {
  const factors = factorsOf(system, entries);
  return factors.pivotRatio > 16 * EPSILON ? factors : singular(system);
}

/**
 * The same system with a row that the others imply moved last, for each gauge, so that the rest are square. The
 * residual of any least-squares solution is a combination of the rows that vanishes, and its largest part is taken.
 */
export function withGauges(given: BlockSystem, equations: readonly LinearEquation[]): BlockSystem {
  let system = given;
  for (let height = given.rows.length; height > given.columns.length; height--) {
    const { rows, columns, border, mass, stiffness } = system;
    const entries = [...times(Math.SQRT2, mass), ...stiffness].filter(({ row }) => row < height);
    const sizes = new Float64Array(height);
    for (const { row, re, im } of entries) sizes[row] = Math.max(sizes[row], Math.hypot(re, im));
    const scaled = entries.flatMap((entry) => times(1 / sizes[entry.row], [entry]));
    const factors = bandedQr(...almostBanded(scaled, height, columns.length, border));
    if (factors.pivotRatio <= 16 * EPSILON) singular(system);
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

/** Refuses a solution x of the square part of A x = b that breaks the rows which gauges replace by more than a share. */
export function checkImplied(
  { rows, columns }: BlockSystem,
  a: Triplets,
  x: NdArray,
  residual: NdArray,
  share: number,
  floor: number,
): void {
  const size = magnitudes(x).reduce((most, entry) => Math.max(most, entry), 0);
  const scale = a.reduce(
    (most, { row, re, im }) => (row < columns.length ? most : Math.max(most, size * Math.hypot(re, im))),
    floor,
  );
  if (
    magnitudes(residual)
      .subarray(columns.length, rows.length)
      .some((error) => error > share * scale)
  )
    fail(
      "ill-posed",
      "The equations contradict each other: either the sources and the fluxes through the walls do not balance, or a gauge fixes what is not free.",
    );
}
