/** Sparse complex matrices of differential operators, as unordered lists of entries. */
import type { Complex } from "../../core/complex.js";
import type { NdArray } from "../../core/ndarray.js";
import { newPlane } from "../../core/planes.js";

export interface Triplet extends Complex {
  readonly row: number;
  readonly column: number;
  /** The order of the highest derivative that contributes to it. */
  readonly order: number;
}

export type Triplets = readonly Triplet[];

/** A sum this much smaller than its terms is what rounding leaves of zero. */
const CANCELLED = 1e-13;

/** The real matrix with entry(n) at row n - offset of each column n. */
export function diagonal(size: number, offset: number, entry: (n: number) => number, order = 0): Triplets {
  return Array.from({ length: Math.max(0, size - offset) }, (_, row) => {
    return { row, column: row + offset, re: entry(row + offset), im: 0, order };
  });
}

/** A multiple of a matrix, moved down and to the right. */
export const placed = (a: Triplets, { re, im }: Complex, down = 0, right = 0): Triplets =>
  a.map((e) => ({
    row: e.row + down,
    column: e.column + right,
    re: re * e.re - im * e.im,
    im: re * e.im + im * e.re,
    order: e.order,
  }));

export const times = (factor: number, a: Triplets): Triplets => placed(a, { re: factor, im: 0 });

/** The conjugate transpose. */
export const transposed = (a: Triplets): Triplets =>
  a.map((e) => ({ ...e, row: e.column, column: e.row, im: 0 - e.im }));

/** A x, for a matrix with some number of rows. */
export function multiplied(a: Triplets, rows: number, x: NdArray): NdArray {
  const [re, im] = [newPlane(rows), newPlane(rows)];
  for (const e of a) {
    const [real, imaginary] = [x.re[e.column], x.im ? x.im[e.column] : 0];
    re[e.row] += e.re * real - e.im * imaginary;
    im[e.row] += e.re * imaginary + e.im * real;
  }
  return { shape: [rows], re, im: im.some((part) => part !== 0) ? im : null };
}

function byRow(terms: readonly Triplets[]): Map<number, Triplet[]> {
  const rows = new Map<number, Triplet[]>();
  for (const term of terms)
    for (const entry of term) if (!rows.get(entry.row)?.push(entry)) rows.set(entry.row, [entry]);
  return rows;
}

type Total = { -readonly [Key in keyof Triplet]: number } & { size: number };

/** Adds up terms that come a row at a time (Gustavson 1978). */
class Accumulator {
  readonly #totals: Total[] = [];
  /** The latest total in each column. */
  readonly #latest: (Total | undefined)[] = [];

  add(row: number, column: number, re: number, im: number, order: number): void {
    const size = Math.abs(re) + Math.abs(im);
    while (this.#latest.length <= column) this.#latest.push(undefined);
    const known = this.#latest[column];
    if (known?.row !== row) this.#totals.push((this.#latest[column] = { row, column, re, im, order, size }));
    else {
      known.re += re;
      known.im += im;
      known.size += size;
      known.order = Math.max(known.order, order);
    }
  }

  result(): Triplets {
    return this.#totals.filter(({ re, im, size }) => Math.abs(re) + Math.abs(im) > CANCELLED * size);
  }
}

/** The sum, with one entry for each place and none where the terms cancel. */
export function sum(...terms: readonly Triplets[]): Triplets {
  const out = new Accumulator();
  for (const line of byRow(terms).values())
    for (const e of line) out.add(e.row, e.column, e.re, e.im, e.order);
  return out.result();
}

export function product(a: Triplets, b: Triplets): Triplets {
  const [out, rows] = [new Accumulator(), byRow([b])];
  for (const line of byRow([a]).values()) {
    for (const { row, column: inner, re, im, order } of line) {
      for (const e of rows.get(inner) ?? [])
        out.add(row, e.column, re * e.re - im * e.im, re * e.im + im * e.re, order + e.order);
    }
  }
  return out.result();
}
