/**
 * Definite Kronecker sums of two axes, by the alternating direction implicit iteration with Zolotarev's
 * shifts. It takes O(n² log n) operations (Fortunato and Townsend, "Fast Poisson solvers for spectral methods", 2020).
 */
import { permute } from "../../core/axes.js";
import { EPSILON } from "../../core/limits.js";
import { largest, mapPlanes, tabulate, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { eigenvalues } from "../dense/eigen.js";
import { addScaled, innerProduct, norm } from "../dense/matrix.js";
import type { CompressedRows } from "./block-triangular.js";
import { invertedPencil } from "./diagonalisation.js";
import type { AxisPencil, KroneckerSum } from "./diagonalisation.js";
import { bandFactors, compressed, sparseAlong, sparseSum, submatrix } from "./algebra.js";
import { addRow } from "./lu.js";

/** The size at which the lowest eigenvalue is found, and the power iterations that find the highest. */
const [COARSE, POWERS] = [24, 30];
/**
 * The error that one pass aims for, and the residual beyond which the spectra must have been misjudged.
 * Rounding stops a pass near 1e-11, so two short ones, the second a refinement, do better than a long one.
 */
const [GOAL, CONVERGED] = [1e-8, 1e-6];

/** The two ends of a pencil's spectrum, the far one being the largest in size, if its low eigenvalues are real. */
function endsOf({ stiffness, mass }: AxisPencil): { near: number; far: number } | undefined {
  const indices = Array.from({ length: Math.min(COARSE, mass.rows) }, (_, i) => i);
  const { matrix, shift } = invertedPencil(
    submatrix(stiffness, indices, indices),
    submatrix(mass, indices, indices),
  );
  const [inverses, factors] = [eigenvalues(matrix), bandFactors(mass)];
  if (!factors || inverses.some(({ im }) => im !== 0)) return undefined;
  let [x, far] = [vector(tabulate(mass.rows, (i) => Math.cos(i * i))), 0];
  for (let k = 0; k < POWERS; k++) {
    const size = norm(x);
    const image = vector(factors.solve(sparseAlong(stiffness, x, 0).re).map((entry) => entry / size));
    [x, far] = [image, innerProduct(x, image).re / size];
  }
  const sign = Math.sign(far);
  return { near: sign * Math.min(...inverses.map(({ re }) => sign * (1 / re + shift))), far };
}

function arithmeticGeometricMean(first: number, second: number): number {
  let [a, b] = [first, second];
  while (a - b > 4 * EPSILON * a) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return a;
}

/**
 * The J shifts b dn((2j + 1)K/2J) of complementary modulus a/b, which reduce the error on [a, b] by
 * 4 exp(-π²J/log(4b/a)). With the modulus so near to 1, dn is a short sum of shifted sech.
 */
function zolotarevShifts(a: number, b: number): number[] {
  const count = Math.ceil((Math.log((4 * b) / a) * Math.log(4 / GOAL)) / Math.PI ** 2);
  const quarterPeriod = Math.PI / (2 * arithmeticGeometricMean(1, a / b));
  const rate = arithmeticGeometricMean(1, Math.sqrt(1 - (a / b) ** 2));
  return Array.from({ length: count }, (_, j) => {
    let dn = 0;
    for (let n = -4; n <= 4; n++) dn += rate / Math.cosh(rate * quarterPeriod * ((j + 0.5) / count - 2 * n));
    return b * dn;
  });
}

/** Rows are transposed this many at a time, which fills a line of the cache. */
const TILE = 8;

/** outᵀ = f - r + weight · M y. */
function nextSide(
  out: Float64Array,
  f: Float64Array,
  r: Float64Array,
  weight: number,
  { starts, columns, values }: CompressedRows,
  y: Float64Array,
): void {
  const height = starts.length - 1;
  const width = f.length / height;
  const tile = new Float64Array(TILE * width);
  for (let top = 0; top < height; top += TILE) {
    const count = Math.min(TILE, height - top);
    for (let k = 0, at = top * width; k < count * width; k++, at++) tile[k] = f[at] - r[at];
    for (let i = 0; i < count; i++) {
      for (let e = starts[top + i]; e < starts[top + i + 1]; e++)
        addRow(tile, i * width, weight * values[e], y, columns[e] * width, width);
    }
    for (let j = 0; j < width; j++) {
      for (let i = 0; i < count; i++) out[j * height + top + i] = tile[i * width + j];
    }
  }
}

function isSolved({ pencils: [p, q], shift }: KroneckerSum, x: NdArray, f: NdArray): boolean {
  const first = sparseSum(p.mass.rows, [
    [1, p.stiffness],
    [shift.re, p.mass],
  ]);
  const terms = [
    sparseAlong(first, sparseAlong(q.mass, x, 1), 0),
    sparseAlong(p.mass, sparseAlong(q.stiffness, x, 1), 0),
  ];
  const rest = terms.reduce((r, term) => addScaled(r, -1, term), f);
  return largest(rest) <= CONVERGED * Math.max(...terms.map(largest));
}

/** A solver, if the spectra seem real and of one sign. It gives undefined where that proves wrong. */
export function alternatingDirections(sum: KroneckerSum): ((f: NdArray) => NdArray | undefined) | undefined {
  const { pencils, shift } = sum;
  if (pencils.length !== 2 || shift.im !== 0) return undefined;
  const [first, second] = pencils.map(endsOf);
  if (!first || !second || !(first.far * second.far > 0)) return undefined;
  // The shift is shared out so that both spectra begin at the same point.
  const [sign, near] = [Math.sign(first.far), (first.near + second.near + shift.re) / 2];
  const offsets = [near - first.near, near - second.near];
  const far = Math.max(sign * (first.far + offsets[0]), sign * (second.far + offsets[1]));
  if (!(sign * near > 4 * EPSILON * far + 1e-6 * Math.abs(shift.re))) return undefined;
  const shifts = zolotarevShifts((sign * near) / 2, 2 * far).map((p) => sign * p);
  const factors = pencils.map(({ stiffness, mass }, axis) =>
    shifts.flatMap(
      (p) =>
        bandFactors(
          sparseSum(mass.rows, [
            [1, stiffness],
            [offsets[axis] + p, mass],
          ]),
        ) ?? [],
    ),
  );
  const [masses, last] = [pencils.map(({ mass }) => compressed(mass)), bandFactors(pencils[0].mass)];
  if (!last || factors.some(({ length }) => length < shifts.length)) return undefined;

  // Each half step turns one right side into the next, f - r + (p + q) M (A + pM)⁻¹ r, where q is the next shift.
  const iterate = (f: NdArray): Float64Array => {
    const [turned, r] = [permute(f, [1, 0]), f.re.slice()];
    const [across, y] = [new Float64Array(r.length), new Float64Array(r.length)];
    shifts.forEach((p, j) => {
      factors[0][j].solveColumns(r, y);
      nextSide(across, f.re, r, 2 * p, masses[0], y);
      factors[1][j].solveColumns(across, y);
      if (j + 1 < shifts.length) nextSide(r, turned.re, across, p + shifts[j + 1], masses[1], y);
    });
    last.solveColumns(permute({ ...turned, re: y }, [1, 0]).re, r);
    return r;
  };
  return (f) => {
    const x = mapPlanes(f, f.shape, (re) => iterate({ shape: f.shape, re, im: null }));
    return isSolved(sum, x, f) ? x : undefined;
  };
}
