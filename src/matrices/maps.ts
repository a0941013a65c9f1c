/** The algebra of matrix-free operators. Each has all four actions; one that it cannot do explains why when called. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { scaled, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { IDENTITY, scale } from "../linalg/banded.js";
import { borderedAdjointTimes, borderedTimes } from "../linalg/bordered.js";
import { lu } from "../linalg/dense/lu.js";
import type { Factors } from "../linalg/dense/lu.js";
import { addScaled, identity, multiply, multiplyAdjoint } from "../linalg/dense/matrix.js";
import { bandOf, bandSum } from "../linalg/finite/band.js";
import type { Band } from "../linalg/finite/band.js";
import { bandedLu } from "../linalg/finite/factors.js";
import type { MapWithAdjoint } from "../linalg/krylov/basis.js";
import type { AxisSpace } from "../spaces/space.js";

export type BlockMap = (x: NdArray) => NdArray;

export interface Solves {
  readonly solve: BlockMap;
  readonly solveAdjoint: BlockMap;
}

/** Its actions take a vector or a block. */
export interface FullMap extends MapWithAdjoint, Solves {
  readonly isComplex: boolean;
  /** A - σI, where there is a way to make it that keeps the solves. */
  readonly shifted?: (shift: number | Complex) => FullMap;
  /** The space whose coefficients it acts on, if it acts on Funs. */
  readonly space?: AxisSpace;
}

/** Solves that do their factorising when they are first used. */
export function deferred(prepare: () => Solves): Solves {
  let solves: Solves | undefined;
  return {
    solve: (b) => (solves ??= prepare()).solve(b),
    solveAdjoint: (b) => (solves ??= prepare()).solveAdjoint(b),
  };
}

export const unsolvable = (reason: string): Solves => deferred(() => fail("invalid-argument", reason));

/** Refuses factors whose solves would give only rounding errors. */
export const regular = (factors: Factors): Factors =>
  factors.pivotRatio > 16 * EPSILON
    ? factors
    : fail(
        "ill-posed",
        "The matrix is singular to working precision. If it is shifted, the shift is an eigenvalue.",
      );

export function checkSameSize(a: Pick<FullMap, "rows" | "columns">, b: typeof a): void {
  if (a.rows !== b.rows || a.columns !== b.columns)
    fail(
      "incompatible",
      `A size of ${a.rows} by ${a.columns} cannot be added to one of ${b.rows} by ${b.columns}.`,
    );
}

export function checkChained(a: Pick<FullMap, "rows" | "columns">, b: typeof a): void {
  if (a.columns !== b.rows)
    fail("incompatible", `A factor with ${a.columns} columns cannot multiply one with ${b.rows} rows.`);
}

export const negated = (z: number | Complex): number | Complex =>
  typeof z === "number" ? -z : C.scale(z, -1);
const conjugated = (z: number | Complex): number | Complex => (typeof z === "number" ? z : C.conj(z));

export function denseMap(a: NdArray): FullMap {
  const [rows, columns] = a.shape;
  return {
    rows,
    columns,
    isComplex: a.im !== null,
    apply: (x) => multiply(a, x),
    applyAdjoint: (y) => multiplyAdjoint(a, y),
    ...deferred(() => regular(lu(a))),
    shifted: (shift) => denseMap(addScaled(a, -1, scaled(identity(rows), shift))),
  };
}

/** A banded matrix under some dense rows. */
export function borderedMap(band: Band, border: NdArray): FullMap {
  return {
    rows: band.rows + border.shape[0],
    columns: band.columns,
    isComplex: band.entries.im !== null || border.im !== null,
    apply: (x) => borderedTimes({ border, band }, x),
    applyAdjoint: (y) => borderedAdjointTimes({ border, band }, y),
    ...deferred(() => regular(bandedLu(band, border))),
  };
}

export const bandMap = (band: Band): FullMap => ({
  ...borderedMap(band, zeros([0, band.columns])),
  shifted: (shift) =>
    bandMap(bandSum([band, bandOf(scale(IDENTITY, negated(shift)), band.rows, band.columns)])),
});

/** A multiple of the identity. */
export const scalarMap = (n: number, factor: number | Complex): FullMap =>
  bandMap(bandOf(scale(IDENTITY, factor), n, n));

export const adjointMap = (a: FullMap): FullMap => ({
  ...a,
  rows: a.columns,
  columns: a.rows,
  apply: a.applyAdjoint,
  applyAdjoint: a.apply,
  solve: a.solveAdjoint,
  solveAdjoint: a.solve,
  shifted: (shift) => adjointMap(shiftedMap(a, conjugated(shift))),
});

export const inverseMap = (a: FullMap): FullMap => ({
  ...a,
  rows: a.columns,
  columns: a.rows,
  apply: a.solve,
  applyAdjoint: a.solveAdjoint,
  solve: a.apply,
  solveAdjoint: a.applyAdjoint,
  shifted: undefined,
});

/** The space of an operator that is made from two, if it is still square. */
const sharedSpace = (a: FullMap, b: FullMap): AxisSpace | undefined => {
  if (a.space && b.space && !a.space.equals(b.space))
    fail("incompatible", `Operators on ${String(a.space)} and ${String(b.space)} cannot be combined.`);
  return a.rows === a.columns && b.rows === b.columns ? (a.space ?? b.space) : undefined;
};

/** A after B. */
export function productMap(a: FullMap, b: FullMap): FullMap {
  checkChained(a, b);
  const solves: Solves =
    a.rows === a.columns && b.rows === b.columns
      ? { solve: (y) => b.solve(a.solve(y)), solveAdjoint: (x) => a.solveAdjoint(b.solveAdjoint(x)) }
      : unsolvable("A product can solve only if each factor is square. Use withGmres.");
  return {
    rows: a.rows,
    columns: b.columns,
    isComplex: a.isComplex || b.isComplex,
    space: sharedSpace(a, b),
    apply: (x) => a.apply(b.apply(x)),
    applyAdjoint: (y) => b.applyAdjoint(a.applyAdjoint(y)),
    ...solves,
  };
}

/** c A, for which c A - σI = c (A - σ/c I). */
export function scaledMap(a: FullMap, factor: number | Complex): FullMap {
  const c = C.toComplex(factor);
  const product = productMap(scalarMap(a.rows, factor), a);
  if (C.isZero(c)) return product;
  const over = (shift: number | Complex): number | Complex =>
    typeof shift === "number" && typeof factor === "number" ? shift / factor : C.div(C.toComplex(shift), c);
  return { ...product, shifted: (shift) => scaledMap(shiftedMap(a, over(shift)), factor) };
}

/** A + sign · B. */
export function sumMap(a: FullMap, sign: number, b: FullMap): FullMap {
  checkSameSize(a, b);
  return {
    rows: a.rows,
    columns: a.columns,
    isComplex: a.isComplex || b.isComplex,
    space: sharedSpace(a, b),
    apply: (x) => addScaled(a.apply(x), sign, b.apply(x)),
    applyAdjoint: (y) => addScaled(a.applyAdjoint(y), sign, b.applyAdjoint(y)),
    ...unsolvable(
      "A sum of operators, or a shift of one that is not a matrix, has no direct solve. Use update or withGmres.",
    ),
  };
}

/** A - σI. */
export function shiftedMap(a: FullMap, shift: number | Complex): FullMap {
  if (a.rows !== a.columns)
    fail("incompatible", `Only a square operator can be shifted, not ${a.rows} by ${a.columns}.`);
  return a.shifted?.(shift) ?? sumMap(a, -1, scalarMap(a.rows, shift));
}
