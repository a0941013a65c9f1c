/** Least squares through any points. */
import { contract, resize, stack } from "../../core/axes.js";
import { checkInteger, checkOptions, isList, refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import {
  firstNonFinite,
  largest,
  magnitudes,
  reshape,
  scaled,
  sizeOf,
  tabulate,
  vector,
} from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import { toNdArray, toValue } from "../../core/values.js";
import { counted } from "../../core/wording.js";
import { toCanonical } from "../../domains/interval.js";
import {
  addScaled,
  column,
  multiply,
  multiplyAdjoint,
  norm,
  scaleColumns,
  selectRows,
  sortedIndices,
} from "../../linalg/dense/matrix.js";
import { qr } from "../../linalg/dense/qr.js";
import type { Qr } from "../../linalg/dense/qr.js";
import { solveTriangular } from "../../linalg/dense/triangular.js";
import type { Space } from "../../spaces/space.js";
import { TensorSpace, toSpace } from "../../spaces/tensor.js";
import { trim, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { interpolateData, MOST_KNOTS } from "./splines.js";

/** How data are fitted. */
export interface FitOptions {
  /** The number of coefficients (along each axis). By default, the one that best predicts each point from the others. */
  readonly length?: number | readonly number[];
}

/** A fit of m points by n coefficients costs a few times m n². These bound that product. */
const WORK = { search: 2 ** 26, stubborn: 2 ** 28, most: 2 ** 33 };
/** The most by which a fit may magnify errors in the data: one that is asked for, and one that is chosen. */
const CONDITION = { given: 1e13, chosen: 1e10 };

/** The QR factors of the basis at the points, with the columns scaled by `units` to length 1. */
interface Design extends Qr {
  readonly units: number[];
}

function design({ axes }: Space, points: readonly Float64Array[], lengths: readonly number[]): Design {
  const [m, n] = [points[0].length, sizeOf(lengths)];
  if (m * n * n > WORK.most)
    fail(
      "limit",
      `A fit of ${m} points by ${n} coefficients is too large. Give a smaller length, or fewer points.`,
    );
  const outer = (a: NdArray, b: NdArray): NdArray =>
    reshape(multiply(reshape(a, [a.re.length, 1]), reshape(b, [1, b.re.length])), [
      a.re.length * b.re.length,
    ]);
  const basis = stack(
    Array.from(points[0], (_, i) =>
      axes.map((axis, k) => axis.basisAt(points[k][i], lengths[k])).reduce(outer),
    ),
  );
  const bad = firstNonFinite(basis);
  if (bad >= 0)
    fail(
      "non-finite",
      `The basis is not finite at point ${Math.floor(bad / n)} of the fit. Leave that point out.`,
    );
  const units = Array.from({ length: n }, (_, j) => 1 / (norm(column(basis, j)) || 1));
  return { ...qr(scaleColumns(basis, units)), units };
}

/** Whether the first n columns have a condition number, judged by one random solve, below a bound. */
function isDetermined({ r }: Design, n: number, bound: number): boolean {
  for (let k = 0; k < n; k++) if (!(Math.abs(r.re[k * r.shape[1] + k]) * bound > 1)) return false;
  const probe = vector(normals(randomStream(), n));
  return norm(solveTriangular(resize(r, [n, n]), probe)) <= bound * norm(probe);
}

function solve({ q, r, units }: Design, values: NdArray, n: number): NdArray {
  const solution = solveTriangular(resize(r, [n, n]), resize(multiplyAdjoint(q, values), [n]));
  return scaleColumns(reshape(solution, [1, n]), units.slice(0, n));
}

/**
 * The length with the least leave-one-out error. The fit to the other points misses point i by
 * r_i/(1 - h_i), for the residual r and the leverage h = diag(QQᴴ). On equispaced points the leverage of the
 * ends tends to 1 just as the fit grows unstable, so one test guards against both noise and Runge's phenomenon.
 */
function crossValidate(
  factors: Design,
  values: NdArray,
  weights: Float64Array,
): { length: number; isFinal: boolean } {
  const [m, n] = factors.q.shape;
  const freedom = new Float64Array(m).fill(1);
  const rounding = 16 * EPSILON * norm(values);
  let [residual, best] = [values, { length: 1, error: Infinity }];
  let usable = n;
  while (usable > 1 && !isDetermined(factors, usable, CONDITION.chosen)) usable -= Math.ceil(usable / 32);
  for (let k = 0; k < usable; k++) {
    const direction = column(factors.q, k);
    residual = addScaled(
      residual,
      -1,
      multiply(reshape(direction, [m, 1]), multiplyAdjoint(direction, residual)),
    );
    if (k + 1 < m && norm(residual) <= rounding) return { length: k + 1, isFinal: true };
    magnitudes(direction).forEach((size, i) => (freedom[i] -= size * size));
    const error = norm(
      vector(
        magnitudes(residual).map(
          (miss, i) => (weights[i] * (miss + rounding / Math.sqrt(m))) / Math.max(freedom[i], EPSILON),
        ),
      ),
    );
    // Three points are too few to leave one out.
    if (m <= 3 || error < best.error) best = { length: k + 1, error };
  }
  return { ...best, isFinal: usable < n };
}

const span = (x: Float64Array): number[] => [
  x.reduce((a, b) => Math.min(a, b)),
  x.reduce((a, b) => Math.max(a, b)),
];

/** Tries ever more columns: as many as come cheaply, and more while the best length grows or no trend shows. */
function adaptiveFit(space: Space, points: readonly Float64Array[], values: NdArray): NdArray {
  const m = values.re.length;
  const most = Math.min(m, space.axes[0].dimension);
  // To predict an outermost point is to extrapolate, which is far harder than anything asked of the fit.
  const ends = span(points[0]);
  const weights = points[0].map((s) => (ends.includes(s) ? 0.1 : 1));
  for (let n = Math.min(32, most); ; n = Math.min(2 * n, most)) {
    const factors = design(space, points, [n]);
    const { length, isFinal } = crossValidate(factors, values, weights);
    const isSettled = m * n * n > (length > 3 ? WORK.search : WORK.stubborn) && length <= 0.85 * n;
    if (isFinal || isSettled || n === most) return fixedFit(factors, values, length);
  }
}

const fixedFit = (factors: Design, values: NdArray, n: number): NdArray =>
  isDetermined(factors, n, CONDITION.given)
    ? solve(factors, values, n)
    : fail(
        "ill-posed",
        `These points do not determine ${counted(n, "coefficient")}. Give a smaller length, or none.`,
      );

/** Empirical: a fit misses more than the noise of its data if its residuals are this many times their scatter. */
const UNDERFIT = 30;
/** Empirical: the miss, relative to the data, past which such a fit gives way to a spline; or, in a chosen space, is refused. */
const MISS = { spline: 1e-6, refusal: 1e-3 };
/** A value is predicted from this many points on each side. */
const NEIGHBOURS = 3;

const median = (sizes: Float64Array): number => sizes.toSorted()[sizes.length >> 1];

/** The noise of data at distinct points: the typical distance of a value from the polynomial through its neighbours. */
function scatterOf(x: Float64Array, values: NdArray): number {
  const order = sortedIndices(x.length, (k) => x[k]);
  const misses = tabulate(Math.max(0, x.length - 2 * NEIGHBOURS), (first) => {
    const near = order.slice(first, first + 2 * NEIGHBOURS + 1);
    const width = x[near[2 * NEIGHBOURS]] - x[near[0]];
    const weights = vector(
      Float64Array.from(near, (i) => near.reduce((w, j) => (j === i ? w : (w * width) / (x[i] - x[j])), 1)),
    );
    return norm(contract(weights, selectRows(values, near), 0)) / norm(weights);
  });
  return misses.every(Number.isFinite) ? median(misses) : NaN;
}

/** A fit, unless it smooths away what the data show clearly, as one polynomial must on a very uneven grid. */
function checkFit(f: Expansion, x: Float64Array, values: NdArray, isFree: boolean): Expansion {
  const misses = magnitudes(addScaled(values, -1, valuesOnGrid(f, [x])));
  const miss = largest(vector(misses)) / largest(values);
  if (!(miss > MISS.spline && median(misses) > UNDERFIT * scatterOf(x, values))) return f;
  if (isFree && x.length <= MOST_KNOTS) return interpolateData(x, toValue(values));
  if (miss <= MISS.refusal) return f;
  return fail(
    "unresolved",
    `No series in ${String(f.space)} is both stable on these points and near their values: the best misses by ${format(miss * largest(values), 2)}. ` +
      "Use Fun.interpolate, or give the option length.",
  );
}

/** The Fun nearest to values at points, which come as one array, or one for each axis. By default its domain is their span. */
export function fit(xs: unknown, ys: unknown, where: unknown, options: FitOptions = {}): Expansion {
  checkOptions("Fun.fit", options, ["length"]);
  const [given, values] = [toNdArray("The points of a fit", xs), toNdArray("The values of a fit", ys)];
  const m = values.re.length;
  if (given.im || given.shape.length > 2 || given.shape.at(-1) !== m || values.shape.length !== 1)
    refuse(
      "The points of a fit",
      `an array of ${counted(m, "real number")}, one for each value, or such an array for each axis`,
      xs,
    );
  const coordinates = Array.from({ length: given.re.length / m }, (_, k) =>
    given.re.subarray(k * m, (k + 1) * m),
  );
  const space = where === undefined ? TensorSpace(...coordinates.map(span)) : toSpace(where);
  const { axes } = space;
  if (axes.length !== coordinates.length || space.valueShape.length > 0)
    refuse(
      "The space of this fit",
      `of scalar functions of ${counted(coordinates.length, "variable")}`,
      String(space),
    );
  const points = coordinates.map((x, k) => toCanonical(axes[k].domain, x));
  const unit = largest(values) || 1;
  const data = scaled(values, 1 / unit);
  const { length } = options;
  if (length === undefined && axes.length === 1) {
    const coefficients = adaptiveFit(space, points, data);
    const f = trim({ space, coefficients: reshape(scaled(coefficients, unit), [coefficients.re.length]) });
    return checkFit(f, coordinates[0], values, where === undefined);
  }
  const listed = isList(length) ? Array.from(length) : axes.map(() => length);
  if (listed.length !== axes.length)
    refuse("length", `a number, or ${counted(axes.length, "number")}`, length);
  const lengths = listed.map((n, k) => checkInteger("length", n, 1, axes[k].dimension));
  const n = sizeOf(lengths);
  if (n > m)
    fail("ill-posed", `${counted(m, "point")} cannot determine ${n} coefficients. Give a smaller length.`);
  return {
    space,
    coefficients: reshape(scaled(fixedFit(design(space, points, lengths), data, n), unit), lengths),
  };
}
