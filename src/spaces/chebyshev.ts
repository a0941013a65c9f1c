/**
 * Chebyshev polynomials T_k, and the ultraspherical polynomials C_k^(λ) that their derivatives lead to.
 * They are one ladder, with T on the rung λ = 0: each derivative and each conversion goes one rung up.
 */
import { checkFinite, refuse } from "../core/checks.js";
import { LIMITS } from "../core/limits.js";
import { remembered } from "../core/memo.js";
import { largest, mapPlanes, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { detached, newPlane } from "../core/planes.js";
import { sameEnds } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import {
  applyAlong,
  backSubstitute,
  diagonals,
  fromRows,
  IDENTITY,
  product,
  similar,
} from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { toCoefficients, toValues } from "../transforms/arrays.js";
import { CHEBYSHEV_BASIS, ultrasphericalBasis } from "../transforms/jacobi-conversion.js";
import type { JacobiBasis } from "../transforms/jacobi-conversion.js";
import { polynomialsAt, sumChebyshev } from "../transforms/series.js";
import type { Recurrence } from "../transforms/series.js";
import { cellsPayOff, sumCells, taylorCells } from "../transforms/taylor-cells.js";
import { onAnyDomain } from "./mapped.js";
import { CHEBYSHEV, jacobiConversion, PolynomialSpace, wholeSteps } from "./polynomial.js";
import { CanonicalSpace } from "./canonical.js";
import type { AngularForm, Spectrum } from "./canonical.js";
import type { AxisSpace, Mapping, Space } from "./space.js";

/** One rung up: 2T_k = U_k - U_(k-2), and (k + λ) C_k^(λ) = λ (C_k^(λ+1) - C_(k-2)^(λ+1)) (DLMF 18.9.7). */
const rung = (lambda: number): LazyBanded =>
  lambda === 0
    ? diagonals({ 0: (i) => (i === 0 ? 1 : 0.5), 2: () => -0.5 })
    : diagonals({ 0: (i) => lambda / (lambda + i), 2: (i) => -lambda / (lambda + i + 2) });

/** The rungs from one λ up to another, a whole number above it. */
const climb = (from: number, to: number): LazyBanded =>
  to - from < 0.5 ? IDENTITY : product(rung(to - 1), climb(from, to - 1));

function conversion(lambda: number, domain: Interval, target: AxisSpace): LazyBanded | undefined {
  if (!(target instanceof UltrasphericalSpace) || !sameEnds(domain, target.domain)) return undefined;
  return (wholeSteps(target.lambda - lambda) ?? -1) >= 0 ? climb(lambda, target.lambda) : undefined;
}

/** 2 T_j T_k = T_(j+k) + T_|j-k|, which gives a Toeplitz matrix plus a Hankel one. */
function chebyshevMultiplication(coefficients: NdArray): LazyBanded {
  const degree = coefficients.re.length - 1;
  return fromRows(degree, degree, coefficients, (row, i, c) => {
    for (let j = Math.max(0, i - degree); j <= i + degree; j++) {
      const toeplitz = j === i ? c[0] : c[Math.abs(i - j)] / 2;
      row[j - i + degree] = toeplitz + (i > 0 && i + j <= degree ? c[i + j] / 2 : 0);
    }
  });
}

/** cos((2j + 1)π/2n), written as a sine so that the points are exactly symmetric. */
function nodesOf(count: number): Float64Array {
  const nodes = newPlane(count);
  for (let j = 0; 2 * j + 1 < count; j++) {
    nodes[j] = Math.sin((Math.PI * (count - 1 - 2 * j)) / (2 * count));
    nodes[count - 1 - j] = -nodes[j];
  }
  return nodes;
}

/** The short grids that every adaptive construction passes through. */
const COMMON_NODES = new Map<number, Float64Array>();

class ChebyshevSpace extends CanonicalSpace {
  constructor(domain: Interval) {
    super(domain, "Chebyshev");
    Object.freeze(this);
  }

  nodes(count: number): Float64Array {
    const isCommon = count <= 1024 && Number.isInteger(Math.log2(count));
    return isCommon ? remembered(COMMON_NODES, count, () => detached(nodesOf(count))) : nodesOf(count);
  }

  override get spectrum(): Spectrum {
    return { kind: "cosine" };
  }

  override get jacobiBasis(): JacobiBasis {
    return CHEBYSHEV_BASIS;
  }

  analyse(values: NdArray, axis: number): NdArray {
    return toCoefficients("cosine", values, axis);
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return toValues("cosine", coefficients, axis, count);
  }

  evaluate(coefficients: NdArray, s: Float64Array, isSpare = false): NdArray {
    const out = isSpare && coefficients.im === null ? s : undefined;
    const byCells = cellsPayOff(coefficients.re.length, s.length) && largest(vector(s)) <= 1;
    return mapPlanes(coefficients, [s.length], (c) =>
      byCells ? sumCells(this.angularForm(c).cells, s, "cosines", out) : sumChebyshev(c, s),
    );
  }

  override angularForm(c: Float64Array): AngularForm {
    const cells = taylorCells(vector(c.map((term, k) => (k === 0 ? term : term / 2))), 1);
    return { cells, pointAt: Math.cos };
  }

  basisAt(s: number, length: number): NdArray {
    return vector(polynomialsAt(CHEBYSHEV, s, length));
  }

  basisIntegrals(length: number): NdArray {
    return vector(tabulate(length, (k) => (k % 2 === 0 ? this.domain.length / (1 - k * k) : 0)));
  }

  /** T_k' = k U_(k-1). */
  derivative(): Mapping {
    const { scale } = this.domain;
    return {
      matrix: diagonals({ 1: (i) => (i + 1) / scale }),
      range: new UltrasphericalSpace(1, this.domain),
    };
  }

  override antiderivative(coefficients: NdArray, axis: number): NdArray {
    const { scale } = this.domain;
    return applyAlong(product(diagonals({ [-1]: (i) => scale / i }), rung(0)), coefficients, axis);
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    return conversion(0, this.domain, target) ?? super.conversionTo(target);
  }

  override conversionFrom(source: AxisSpace): LazyBanded | undefined {
    return jacobiConversion(source, this);
  }

  multiplication(coefficients: NdArray): LazyBanded {
    return chebyshevMultiplication(coefficients);
  }
}

/** For a whole λ the ladder reaches down to T, and changes of basis cost O(λn). */
class UltrasphericalSpace extends PolynomialSpace {
  readonly canonical: CanonicalSpace;

  constructor(
    readonly lambda: number,
    domain: Interval,
  ) {
    super(domain, "Ultraspherical", [lambda]);
    this.canonical = new ChebyshevSpace(domain);
    Object.freeze(this);
  }

  get jacobiBasis(): JacobiBasis {
    return ultrasphericalBasis(this.lambda);
  }

  /** DLMF Table 18.9.1. */
  protected get recurrence(): Recurrence {
    const { lambda } = this;
    return { a: (k) => (2 * (k + lambda)) / (k + 1), b: () => 0, c: (k) => (k + 2 * lambda - 1) / (k + 1) };
  }

  override toCanonical(coefficients: NdArray, axis: number): NdArray {
    if (!Number.isInteger(this.lambda)) return super.toCanonical(coefficients, axis);
    for (let lambda = this.lambda - 1; lambda >= 0; lambda--)
      coefficients = backSubstitute(rung(lambda), coefficients, axis);
    return coefficients;
  }

  override fromCanonical(coefficients: NdArray, axis: number): NdArray {
    if (!Number.isInteger(this.lambda)) return super.fromCanonical(coefficients, axis);
    return applyAlong(climb(0, this.lambda), coefficients, axis);
  }

  /** The mean of C_k, for even k > 0, is C_k(1) (2λ - 1)/((k + 1)(k + 2λ - 1)), by 2(k + λ) C_k = C_(k+1)' - C_(k-1)'. */
  basisIntegrals(length: number): NdArray {
    const atOne = this.basisAt(1, length).re;
    const { lambda, domain } = this;
    const integral = (k: number): number =>
      k === 0 ? 1 : (atOne[k] * (2 * lambda - 1)) / ((k + 1) * (k + 2 * lambda - 1));
    return vector(tabulate(length, (k) => (k % 2 === 0 ? domain.length * integral(k) : 0)));
  }

  /** d/dx C_k^(λ) = 2λ C_(k-1)^(λ+1) (DLMF 18.9.19). */
  derivative(): Mapping {
    const entry = (2 * this.lambda) / this.domain.scale;
    return {
      matrix: diagonals({ 1: () => entry }),
      range: new UltrasphericalSpace(this.lambda + 1, this.domain),
    };
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    return conversion(this.lambda, this.domain, target) ?? super.conversionTo(target);
  }

  override multiplication(coefficients: NdArray): LazyBanded {
    if (!Number.isInteger(this.lambda)) return super.multiplication(coefficients);
    let matrix = chebyshevMultiplication(coefficients);
    for (let lambda = 0; lambda < this.lambda; lambda++) matrix = similar(rung(lambda), matrix);
    return matrix;
  }
}

/** The Chebyshev polynomials on a plain, bounded interval. */
export const chebyshevOn = (interval: Interval): CanonicalSpace => new ChebyshevSpace(interval);

/** The Chebyshev polynomials T_k on a domain, by default [-1, 1]. Its grid is of the first kind, descending. */
export const Chebyshev = (domain: IntervalLike = [-1, 1]): Space<number> =>
  onAnyDomain(domain, false, chebyshevOn);

/** The ultraspherical polynomials C_k^(λ) on an interval, for λ > -1/2 other than 0. */
export function Ultraspherical(lambda: number, domain: IntervalLike = [-1, 1]): Space<number> {
  if (checkFinite("lambda", lambda) <= -0.5 || lambda === 0 || lambda > LIMITS.order) {
    refuse("lambda", `above -1/2, at most ${LIMITS.order}, and not 0 (for which use Chebyshev)`, lambda);
  }
  return onAnyDomain(domain, false, (interval) => new UltrasphericalSpace(lambda, interval));
}
