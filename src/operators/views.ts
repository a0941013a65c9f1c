/** The infinite matrix of an operator as a user sees it: its entries, its corner and its printed form. */
import { Matrix } from "ml-matrix";
import { resize, sliceAlong, stack } from "../core/axes.js";
import { checkInteger } from "../core/checks.js";
import { format } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { entryAt, mapPlanes, planesOf, sizeOf, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Expansion } from "../fun/expansion.js";
import { corner } from "../linalg/banded.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import { transpose } from "../linalg/dense/matrix.js";
import { interlace } from "../linalg/interlace.js";
import type { Space } from "../spaces/space.js";
import { spaceOf } from "../spaces/tensor.js";
import { addPadded } from "./action.js";
import type { Action } from "./action.js";
import { applyTerms } from "./terms.js";
import type { Term } from "./terms.js";

export interface View {
  readonly range: () => Space;
  readonly bandwidths: readonly [number, number];
  /** The number of rows, which is finite only for functionals. */
  readonly height: number;
  readonly corner: (rows: number, columns: number) => NdArray;
  /** One entry, where that costs less than the corner that holds it. */
  readonly entry?: (i: number, j: number) => number | Complex;
}

/** The view of an action, given how to make one that is right in some number of columns. */
export function actionView(upTo: (columns: number) => Action): View {
  const { range, matrix, head } = upTo(1);
  const isBanded = !head && upTo(2).matrix.upper === matrix.upper;
  const { lower, upper, rows, isComplex } = matrix;
  const inBand = (i: number, j: number): number | Complex =>
    j - i < -lower || j - i > upper
      ? entryAt(zeros([], isComplex), 0)
      : entryAt(rows(i, i + 1), j - i + lower);
  return {
    range: () => range,
    bandwidths: [Math.max(lower, head ? head.count - 1 : lower), isBanded ? upper : Infinity],
    height: Infinity,
    corner(m, n) {
      const action = isBanded ? { matrix, head } : upTo(n);
      const local = corner(action.matrix, m, n);
      return action.head ? resize(addPadded(local, action.head.columns(n)), [m, n]) : local;
    },
    entry: isBanded ? inBand : undefined,
  };
}

export const rowsView = ({ count, columns }: DenseRows): View => ({
  range: () => spaceOf([], [], [count]),
  bandwidths: [count - 1, Infinity],
  height: count,
  corner: (m, n) => sliceAlong(columns(n), 0, 0, m),
});

function* ofDegree(rank: number, degree: number): Generator<number[]> {
  if (rank === 1) return yield [degree];
  for (let first = 0; first <= degree; first++)
    for (const rest of ofDegree(rank - 1, degree - first)) yield [first, ...rest];
}

/** The first multi-indices in order of their sum: (0, 0), (0, 1), (1, 0), (0, 2), ... */
function gradedIndices(rank: number, count: number): number[][] {
  if (rank === 0) return [[]];
  const indices: number[][] = [];
  for (let degree = 0; indices.length < count; degree++) indices.push(...ofDegree(rank, degree));
  return indices.slice(0, count);
}

function graded(a: NdArray, count: number): NdArray {
  const place = (index: readonly number[]): number =>
    index.reduce((at, i, k) => (i < a.shape[k] ? at * a.shape[k] + i : Infinity), 0);
  const places = gradedIndices(a.shape.length, count).map(place);
  return mapPlanes(a, [places.length], (plane) => Float64Array.from(places, (at) => plane[at] ?? 0));
}

/** In several variables, basis functions are counted by total degree, and the rows of several results are interlaced. */
export function termsView(space: Space, results: readonly (readonly Term[])[]): View {
  const images = (index: readonly number[]): Expansion[] => {
    const coefficients = zeros(index.map((i) => i + 1));
    coefficients.re[sizeOf(coefficients.shape) - 1] = 1;
    return results.map((terms) => applyTerms(terms, { space, coefficients }));
  };
  const ranges = images(space.axes.map(() => 0)).map((image) => image.space);
  return {
    range: () =>
      ranges.length === 1
        ? ranges[0]
        : fail("incompatible", "A condition on several faces has a space for each."),
    bandwidths: [Infinity, Infinity],
    height: ranges.every(({ axes }) => axes.length === 0) ? ranges.length : Infinity,
    corner(m, n) {
      checkLength(m * n);
      const columns = gradedIndices(space.axes.length, n).map((index) =>
        resize(interlace(images(index).map(({ coefficients }) => graded(coefficients, m))), [m]),
      );
      return transpose(stack(columns));
    },
  };
}

export function entryOf(view: View, i: unknown, j: unknown): number | Complex {
  const [row, column] = [checkInteger("A row", i, 0, view.height - 1), checkInteger("A column", j)];
  return view.entry?.(row, column) ?? entryAt(view.corner(row + 1, column + 1), (row + 1) * (column + 1) - 1);
}

export function matrixOf(
  view: Pick<View, "corner" | "height">,
  rows: unknown,
  columns: unknown,
): Matrix | { re: Matrix; im: Matrix } {
  const [m, n] = [
    checkInteger("The number of rows", rows, 1, view.height),
    checkInteger("The number of columns", columns, 1),
  ];
  const [re, im] = planesOf(view.corner(m, n)).map((plane) => Matrix.from1DArray(m, n, plane));
  return im ? { re, im } : re;
}

const [SHOWN_ROWS, SHOWN_COLUMNS] = [6, 8];

/** The top-left corner as a table, with a dot for each zero. */
export function printCorner(view: Pick<View, "corner" | "height">): string {
  const count = Math.min(SHOWN_ROWS, view.height);
  const entries = view.corner(count, SHOWN_COLUMNS);
  const cell = (at: number): string =>
    entries.re[at] === 0 && !entries.im?.[at] ? "·" : format(entryAt(entries, at), 4);
  const table = Array.from({ length: count }, (_, i) => [
    ...Array.from({ length: SHOWN_COLUMNS }, (__, j) => cell(i * SHOWN_COLUMNS + j)),
    "⋯",
  ]);
  if (view.height > count) table.push([...Array.from({ length: SHOWN_COLUMNS }, () => "⋮"), "⋱"]);
  const widths = table[0].map((_, j) => Math.max(...table.map((row) => row[j].length)));
  return table.map((row) => row.map((text, j) => text.padStart(widths[j] + 2)).join("")).join("\n");
}
