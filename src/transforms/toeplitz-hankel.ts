/**
 * Fast products with an upper triangular matrix of entries T(j - i) H(j + i), where T and H are smooth like
 * powers. A block as far from the diagonal as it is wide equals its Chebyshev interpolant in i and j to
 * rounding error (Alpert and Rokhlin 1991). Such blocks, doubling in width, tile all but a band: O(n log n).
 */
import { tabulate } from "../core/ndarray.js";

export interface ToeplitzHankel {
  /** T at the integers from 0, and at any real number past 32. */
  readonly toeplitz: (difference: number) => number;
  readonly hankel: (sum: number) => number;
}

/** The width of the smallest blocks. */
const LEAF = 64;
/** Interpolation converges as (3 + √8)^-ORDER. */
const ORDER = 22;
const ANGLES = tabulate(ORDER, (p) => ((p + 0.5) * Math.PI) / ORDER);

/** The interpolation nodes of a block, as offsets from its first index. */
const nodesOf = (width: number): Float64Array =>
  ANGLES.map((angle) => ((width - 1) * (1 - Math.cos(angle))) / 2);

/** Each Lagrange polynomial at each index of a block, by the barycentric formula. */
function cardinals(nodes: Float64Array, width: number): Float64Array {
  const weights = ANGLES.map((angle, p) => (-1) ** p * Math.sin(angle));
  const table = new Float64Array(width * ORDER);
  for (let i = 0, at = 0; i < width; i++, at += ORDER) {
    let sum = 0;
    for (let p = 0; p < ORDER; p++) sum += table[at + p] = weights[p] / (i - nodes[p]);
    for (let p = 0; p < ORDER; p++) table[at + p] /= sum;
  }
  return table;
}

/** Adds the blocks of one width: those that are clear of the diagonal, and lie in no such block of twice the width. */
function addLevel(
  { toeplitz, hankel }: ToeplitzHankel,
  x: Float64Array,
  y: Float64Array,
  width: number,
): void {
  const [n, nodes] = [x.length, nodesOf(width)];
  const blocks = Math.ceil(n / width);
  const table = cardinals(nodes, width);
  const [sources, targets] = [new Float64Array(blocks * ORDER), new Float64Array(blocks * ORDER)];
  for (let j = 2 * width; j < n; j++) {
    const block = Math.floor(j / width) * ORDER;
    for (let p = 0, at = (j % width) * ORDER; p < ORDER; p++) sources[block + p] += table[at + p] * x[j];
  }
  for (const gap of [2, 3]) {
    const t = tabulate(ORDER ** 2, (k) =>
      toeplitz(gap * width + nodes[k % ORDER] - nodes[Math.floor(k / ORDER)]),
    );
    for (let row = 0; row + gap < blocks; row += gap - 1) {
      const [to, from, corner] = [row * ORDER, (row + gap) * ORDER, (2 * row + gap) * width];
      for (let p = 0; p < ORDER; p++) {
        for (let q = 0; q <= p; q++) {
          const h = hankel(corner + nodes[p] + nodes[q]);
          targets[to + p] += t[p * ORDER + q] * h * sources[from + q];
          if (q < p) targets[to + q] += t[q * ORDER + p] * h * sources[from + p];
        }
      }
    }
  }
  for (let i = 0; i < n; i++) {
    const block = Math.floor(i / width) * ORDER;
    let sum = 0;
    for (let p = 0, at = (i % width) * ORDER; p < ORDER; p++) sum += table[at + p] * targets[block + p];
    y[i] += sum;
  }
}

/** The product with the matrix of size n, as a function of the vector. */
export function toeplitzHankelProduct(matrix: ToeplitzHankel, n: number): (x: Float64Array) => Float64Array {
  const [t, h] = [tabulate(Math.min(n, 2 * LEAF), matrix.toeplitz), tabulate(2 * n, matrix.hankel)];
  return (x) => {
    const y = new Float64Array(n);
    for (let width = LEAF; 2 * width < n; width *= 2) addLevel(matrix, x, y, width);
    for (let i = 0; i < n; i++) {
      let sum = y[i];
      for (let j = Math.min(n, i - (i % LEAF) + 2 * LEAF) - 1; j >= i; j--) sum += t[j - i] * h[j + i] * x[j];
      y[i] = sum;
    }
    return y;
  };
}
