/** A Galerkin basis along one axis: combinations of a few orthogonal functions, and their inner products. */
import { fail } from "../core/errors.js";
import { tabulate, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { lu } from "../linalg/dense/lu.js";
import { identity, selectColumns } from "../linalg/dense/matrix.js";
import { bandOfSparse, bandProduct, forEachEntry, trimBand } from "../linalg/finite/band.js";
import type { Band } from "../linalg/finite/band.js";
import { IDENTITY, widthOf } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { sparseCorner, sparseOf } from "../linalg/sparse/matrix.js";
import type { Entry, Sparse } from "../linalg/sparse/matrix.js";
import { conversion, derivative, into } from "../operators/action.js";
import type { Action } from "../operators/action.js";
import { Fourier } from "../spaces/fourier.js";
import type { AxisSpace } from "../spaces/space.js";
import { jacobiMass } from "../transforms/gauss.js";
import { recombine, stencilMatrix } from "../linalg/sparse/recombination.js";
import { byRow, CANCELLED, sparseAlong, sparseProduct } from "../linalg/sparse/algebra.js";

export interface AxisBasis {
  readonly space: AxisSpace;
  /** The number of basis functions. */
  readonly size: number;
  /** The coefficients of each of them in the space, as a column. */
  readonly stencil: Sparse;
  /** The conditions as an array [count, modes], and for each a column that meets it alone with the value 1. */
  readonly conditions: NdArray;
  readonly liftings: NdArray;
  /** For Petrov-Galerkin tests, the space in which the inner product with function k is coefficient k. */
  readonly dual?: AxisSpace;
}

/** Entries of one dense matrix along an axis, beyond which its products would take minutes. */
const MAX_ENTRIES = 1e6;

/** The share of a sum's terms that may be rounding. Stencils come from recurrences, whose errors grow at this empirical rate. */
const noiseAt = (degree: number): number => CANCELLED * (1 + degree / 16);

const transposed = ({ entries }: Sparse, rows: number): Sparse => ({
  rows,
  entries: entries
    .map(({ row, column, value }) => ({ row: column, column: row, value }))
    .sort((a, b) => a.row - b.row || a.column - b.column),
});

/** The integral of the square of each of the first functions of a space, against their weight. */
function squaredNorms(space: AxisSpace, length: number): Float64Array {
  const { domain, jacobiBasis } = space;
  if (!jacobiBasis) return tabulate(length, (k) => domain.length / (k === 0 ? 1 : 2));
  // Multiplication by s is a tridiagonal J, and is self-adjoint: h_k J[k, k + 1] = h_(k+1) J[k + 1, k].
  const j = space.multiplication(vector(Float64Array.of(0, 1))).rows(0, length).re;
  let norm =
    (jacobiMass(jacobiBasis.beta, jacobiBasis.alpha) * space.basisAt(0, 1).re[0] ** 2 * domain.length) / 2;
  return tabulate(length, (k) => (k === 0 ? norm : (norm *= j[3 * k - 1] / j[3 * k])));
}

/** Refuses an axis whose squared norms are not known. */
export function checkOrthogonal(space: AxisSpace): void {
  const { domain } = space;
  if (domain.isPeriodic ? space.equals(Fourier(domain).axes[0]) : space.jacobiBasis) return;
  fail(
    "incompatible",
    `A Galerkin basis needs Fourier, Chebyshev, Legendre, ultraspherical or Jacobi axes, not ${String(space)}.`,
  );
}

/** The functions on which some real functionals vanish, among the first in a space. */
export function axisBasis(space: AxisSpace, conditions: NdArray): AxisBasis {
  const [count, modes] = conditions.shape;
  const functionals = byRow(sparseOf(conditions)[0]).map((entries) => ({ rows: 1, entries }));
  const recombination = recombine(functionals, modes);
  const { liftings: lifted } = recombination;
  if (lifted.length !== count)
    fail(
      "ill-posed",
      "The conditions of a Galerkin basis must be independent, and hold at the ends of the axis.",
    );
  const kept = [...recombination.columns.keys()].filter((k) => !lifted.includes(k));
  const inverse = lu(selectColumns(conditions, lifted)).solve(identity(count));
  return {
    space,
    size: kept.length,
    stencil: stencilMatrix(recombination, kept),
    conditions,
    liftings: sparseAlong(stencilMatrix(recombination, lifted), inverse, 0),
  };
}

/**
 * For a basis with m conditions, the polynomials that are dual to the space of m-th derivatives, and so vanish m times
 * at each end. With S the conversion to that space and H the squared norms, they are the columns of H⁻¹ Sᵀ.
 */
export function dualBasis({ space, size, conditions }: AxisBasis): AxisBasis {
  const dual = derivative(space, conditions.shape[0]).range;
  const { matrix } = conversion(space, dual);
  const modes = size + matrix.upper;
  const [norms, { entries }] = [
    squaredNorms(space, modes),
    transposed(sparseCorner(matrix, size, modes)[0], modes),
  ];
  const stencil = {
    rows: modes,
    entries: entries.map((entry) => ({ ...entry, value: entry.value / norms[entry.row] })),
  };
  return { space, size, stencil, conditions: zeros([0, modes]), liftings: zeros([modes, 0]), dual };
}

/** The images of the basis functions under a matrix, as columns. */
const images = (
  matrix: LazyBanded,
  { stencil }: AxisBasis,
  rows = stencil.rows + Math.max(0, matrix.lower),
): Sparse => sparseProduct(sparseCorner(matrix, rows, stencil.rows)[0], stencil);

/**
 * The images of the basis functions under an action, as rows of coefficients in the basis's own space. Each comes back
 * from the action's range by substitution, which ends early if the terms cancel, as they do for Shen's bases.
 */
function imagesInSpace(action: Action, basis: AxisBasis): Sparse {
  const image = images(action.matrix, basis);
  const { matrix } = conversion(basis.space, action.range);
  const width = widthOf(matrix);
  // Rounding errors in a diagonal that should be zero would keep the substitution going.
  const triangle = matrix
    .rows(0, image.rows)
    .re.map((entry, at, band) =>
      Math.abs(entry) > CANCELLED * Math.abs(band[at - (at % width)]) ? entry : 0,
    );
  const line = new Float64Array(image.rows + width);
  const entries: Entry[] = [];
  byRow(transposed(image, basis.size)).forEach((given, row) => {
    if (given.length === 0) return;
    for (const { column, value } of given) line[column] = value;
    const last = given[given.length - 1].column;
    let [i, zerosInRun, size] = [last, 0, 0];
    for (; i >= 0 && (i >= given[0].column || zerosInRun < width - 1); i--) {
      let rest = line[i];
      for (let k = 1; k < width; k++) {
        rest -= triangle[i * width + k] * line[i + k];
        size = Math.max(size, Math.abs(triangle[i * width + k] * line[i + k]));
      }
      line[i] = Math.abs(rest) > noiseAt(last) * size ? rest / triangle[i * width] : 0;
      zerosInRun = line[i] === 0 ? zerosInRun + 1 : 0;
    }
    for (let column = i + 1; column <= last; column++)
      if (line[column] !== 0) entries.push({ row, column, value: line[column] });
    line.fill(0, i + 1, last + 1);
    if (entries.length > Math.max(MAX_ENTRIES, 4 * image.entries.length))
      fail(
        "limit",
        `This form is dense in ${String(basis.space)}, and too large. Use fewer modes, or petrovGalerkin().`,
      );
  });
  return { rows: basis.size, entries };
}

/** The matrix that takes the coefficients of f to its inner products with the images of the test functions. */
export function testing(
  action: Action,
  basis: AxisBasis,
): { readonly matrix: Sparse; readonly length: number } {
  const { rows, entries } = imagesInSpace(action, basis);
  const length = basis.stencil.rows + Math.max(0, action.matrix.lower);
  const norms = squaredNorms(basis.space, length);
  return {
    matrix: {
      rows,
      entries: entries.map((entry) => ({ ...entry, value: entry.value * norms[entry.column] })),
    },
    length,
  };
}

/** The inner products of the images of test functions, by row, with those of trial functions, by column. */
export function pairing(onTest: Action, test: AxisBasis, onTrial: Action, trial: AxisBasis): Band {
  if (test.dual && onTest.matrix === IDENTITY && onTrial.range.conversionTo(test.dual)) {
    return bandOfSparse(images(into(onTrial, test.dual).matrix, trial, test.size), trial.size);
  }
  const { matrix, length } = testing(onTest, test);
  const trialLength = trial.stencil.rows + Math.max(0, onTrial.matrix.lower);
  const factors = [
    bandOfSparse(matrix, length),
    bandOfSparse(transposed(imagesInSpace(onTrial, trial), trialLength), trial.size),
  ];
  const [left, right] = factors.map((band) => ({
    ...band,
    entries: { ...band.entries, re: band.entries.re.map(Math.abs) },
  }));
  const [result, sizes] = [bandProduct(factors[0], factors[1]), bandProduct(left, right).entries.re];
  const { re } = result.entries;
  forEachEntry(
    result,
    (i, j, at) => (re[at] = Math.abs(re[at]) > noiseAt(Math.max(i, j)) * sizes[at] ? re[at] : 0),
  );
  return trimBand(result);
}
