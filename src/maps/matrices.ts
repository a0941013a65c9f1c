/** The small matrices of maps, held as arrays of shape [m, n]. Only one of size 1 × 1 may be complex. */
import {
  determinant as realDeterminant,
  inverse,
  Matrix,
  QrDecomposition,
  SingularValueDecomposition,
} from "ml-matrix";
import { permute } from "../core/axes.js";
import { abs, div, isZero, ONE, toComplex } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, singleton, tabulate, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";

const toMatrix = ({ shape: [m, n], re }: NdArray): Matrix => Matrix.from1DArray(m, n, re);

const fromMatrix = (a: Matrix): NdArray => ({
  shape: [a.rows, a.columns],
  re: Float64Array.from(a.to1DArray()),
  im: null,
});

export const matrixOfRows = (rows: number[][]): NdArray => fromMatrix(new Matrix(rows));

export const multipleOfIdentity = (n: number, factor: number): NdArray => ({
  shape: [n, n],
  re: tabulate(n * n, (k) => (k % (n + 1) === 0 ? factor : 0)),
  im: null,
});

export function blockDiagonal(blocks: readonly NdArray[]): NdArray {
  const [rows, columns] = [0, 1].map((axis) => blocks.reduce((sum, { shape }) => sum + shape[axis], 0));
  const whole = zeros([rows, columns]);
  let corner = 0;
  for (const { shape, re } of blocks) {
    const [m, n] = shape;
    for (let i = 0; i < m; i++) whole.re.set(re.subarray(i * n, (i + 1) * n), corner + i * columns);
    corner += m * columns + n;
  }
  return whole;
}

export const determinant = (a: NdArray): number | Complex =>
  a.re.length === 1 ? entryAt(a, 0) : realDeterminant(toMatrix(a));

/** √det(AᴴA), which is |det R| for A = QR. */
export function volume(a: NdArray): number {
  const [m, n] = a.shape;
  if (m <= n) return m < n ? 0 : abs(toComplex(determinant(a)));
  const r = new QrDecomposition(toMatrix(a)).upperTriangularMatrix;
  return Math.abs(r.diag().reduce((product, entry) => product * entry, 1));
}

/** The pseudoinverse, if the matrix has full rank. Rank is judged after scaling, so that units do not matter. */
export function pseudoinverse(a: NdArray): NdArray | undefined {
  const [m, n] = a.shape;
  if (a.im) {
    const z = toComplex(entryAt(a, 0));
    return isZero(z) ? undefined : singleton(div(ONE, z), 2);
  }
  if (m < n) {
    const transposed = pseudoinverse(permute(a, [1, 0]));
    return transposed && permute(transposed, [1, 0]);
  }
  const b = toMatrix(a);
  const unitOf = (line: number[]): number => 2 ** -Math.round(Math.log2(Math.hypot(...line) || 1));
  const rowUnits = Array.from({ length: m }, (_, i) => (m === n ? unitOf(b.getRow(i)) : 1));
  b.mulColumnVector(rowUnits);
  const columnUnits = Array.from({ length: n }, (_, j) => unitOf(b.getColumn(j)));
  b.mulRowVector(columnUnits);
  const sizes = new SingularValueDecomposition(b).diagonal;
  if (sizes[n - 1] <= m * EPSILON * sizes[0]) return undefined;
  return fromMatrix(inverse(b).mulColumnVector(columnUnits).mulRowVector(rowUnits));
}
