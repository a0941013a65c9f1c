/** Polynomials times a weight that is singular at the ends: (1 + s)^β (1 - s)^α, with or without a logarithm. */
import { contract, stack } from "../core/axes.js";
import { largest, mapPlanes, scaled, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { samePoint } from "../domains/interval.js";
import { applyAlong, IDENTITY, product, scale, sum } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { interlace } from "../linalg/interlace.js";
import { jacobiMoments } from "../transforms/moments.js";
import type { Proxy } from "./canonical.js";
import { sumOf } from "./piecewise.js";
import { wholeSteps } from "./polynomial.js";
import { diverges, lacks, scaleAlong } from "./space.js";
import type { AxisSpace, Mapping, Series } from "./space.js";
import { WrappedSpace } from "./wrapped.js";

/** A number for the left end, and one for the right. */
export type Ends = readonly [number, number];

/** (1 + s)^β (1 - s)^α for the powers [β, α], times b log(1 + s) + a log(1 - s) if there are logs [b, a]. */
export interface Weight {
  readonly powers: Ends;
  readonly logs?: Ends;
}

/** The weight from the distances 1 + s and 1 - s. A positive power beats a logarithm. */
export function weightAt({ powers: [beta, alpha], logs }: Weight, left: number, right: number): number {
  const algebraic = left ** beta * right ** alpha;
  if (!logs || algebraic === 0) return algebraic;
  return algebraic * ((logs[0] && logs[0] * Math.log(left)) + (logs[1] && logs[1] * Math.log(right)));
}

const linear = (space: AxisSpace, constant: number, slope: number): LazyBanded =>
  space.multiplication(vector(Float64Array.of(constant, slope)));

/** Multiplication by (1 + s)^m (1 - s)^n within a space of polynomials. */
export function endFactors(space: AxisSpace, [m, n]: Ends): LazyBanded {
  let matrix = IDENTITY;
  for (let k = 0; k < m + n; k++) matrix = product(linear(space, 1, k < m ? 1 : -1), matrix);
  return matrix;
}

/** The whole numbers by which one weight's powers exceed another's, if they differ in no other way. */
export function excessOf(a: Weight, b: Weight): Ends | undefined {
  const [left, right] = [0, 1].map((end) => wholeSteps(a.powers[end] - b.powers[end]));
  const sameLogs = a.logs?.[0] === b.logs?.[0] && a.logs?.[1] === b.logs?.[1];
  return sameLogs && left !== undefined && right !== undefined ? [left, right] : undefined;
}

function weightConversion(source: AxisSpace, target: AxisSpace): LazyBanded | undefined {
  const [excess, base] = [excessOf(weightOf(source), weightOf(target)), unweighted(target)];
  const conversion = excess?.every((n) => n >= 0) ? unweighted(source).conversionTo(base) : undefined;
  return excess && conversion && product(endFactors(base, excess), conversion);
}

class Weighted extends WrappedSpace {
  constructor(
    readonly weight: Weight,
    base: AxisSpace,
  ) {
    const { powers, logs } = weight;
    const family = !logs
      ? "JacobiWeight"
      : powers[0] === 0 && powers[1] === 0
        ? "LogWeight"
        : "JacobiLogWeight";
    super(base.domain, family, [...(family === "LogWeight" ? [] : powers), ...(logs ?? [])], base);
    Object.freeze(this);
  }

  protected around(base: AxisSpace): WrappedSpace {
    return new Weighted(this.weight, base);
  }

  override get multipliers(): AxisSpace {
    return this.base.multipliers;
  }

  override get startsWithConstant(): boolean {
    return false;
  }

  override get hasFreeEnds(): boolean {
    return false;
  }

  /** The distances to the ends come from x itself, since 1 ± s would lose its digits there. */
  #atPoint(x: number): number {
    const { left, right, scale } = this.domain;
    const inside =
      samePoint(this.domain, x, left) || samePoint(this.domain, x, right)
        ? Math.max(left, Math.min(right, x))
        : x;
    return weightAt(this.weight, (inside - left) / scale, (right - inside) / scale);
  }

  override get proxy(): Proxy {
    return { space: this.base, factor: (x) => 1 / this.#atPoint(x) };
  }

  override valuesAt(
    coefficients: NdArray,
    axis: number,
    x: ArrayLike<number>,
    extrapolate: boolean,
  ): NdArray {
    const smooth = this.base.valuesAt(coefficients, axis, x, extrapolate);
    return scaleAlong(
      smooth,
      axis,
      tabulate(x.length, (i) => this.#atPoint(x[i])),
    );
  }

  #at(s: Float64Array): Float64Array {
    return s.map((point) => weightAt(this.weight, 1 + point, 1 - point));
  }

  override analyse(values: NdArray, axis: number): NdArray {
    const weights = this.#at(this.nodes(values.shape[axis]));
    if (weights.includes(0))
      lacks(this, `transform from ${weights.length} values, as its weight is zero at one`, "Use one more.");
    return super.analyse(
      scaleAlong(
        values,
        axis,
        weights.map((weight) => 1 / weight),
      ),
      axis,
    );
  }

  override synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return scaleAlong(super.synthesise(coefficients, axis, count), axis, this.#at(this.nodes(count)));
  }

  /** A logarithm that is odd in s vanishes at the middle of an odd grid. */
  override gridSize(length: number): number {
    return this.weight.logs ? length + (length % 2) : length;
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return scaleAlong(this.base.evaluate(coefficients, s), 0, this.#at(s));
  }

  basisAt(s: number, length: number): NdArray {
    return scaled(this.base.basisAt(s, length), weightAt(this.weight, 1 + s, 1 - s));
  }

  #moments(length: number): NdArray {
    const { powers, logs } = this.weight;
    if (Math.min(...powers) <= -1)
      diverges(this, `the function grows like a power ${Math.min(...powers)} of the distance to an end`);
    return scaled(vector(jacobiMoments(length, powers, logs)), this.domain.scale);
  }

  override integrate(coefficients: NdArray, axis: number): NdArray {
    if (largest(coefficients) === 0) return this.base.integrate(coefficients, axis);
    return contract(this.#moments(coefficients.shape[axis]), this.base.toCanonical(coefficients, axis), axis);
  }

  /** The moments of T_k give the weights of a rule on the Chebyshev grid that is exact for any other basis. */
  basisIntegrals(length: number): NdArray {
    const { base } = this;
    const moments = this.#moments(length);
    if (base === base.canonical) return moments;
    const series = mapPlanes(moments, [length], (m) =>
      tabulate(length, (k) => ((k === 0 ? 1 : 2) * m[k]) / length),
    );
    const basis = stack(Array.from(this.nodes(length), (s) => base.basisAt(s, length)));
    return contract(base.canonical.synthesise(series, 0, length), basis, 0);
  }

  /** With w the algebraic weight and q the product of the factors 1 ± s that are in it, (wf)' = (w/q)(q f' + (q w'/w) f). */
  #algebraicDerivative(): Mapping {
    const { base, weight, domain } = this;
    const [beta, alpha] = weight.powers;
    const [m, n] = [beta === 0 ? 0 : 1, alpha === 0 ? 0 : 1];
    const { matrix, range } = base.derivative();
    const conversion = base.conversionTo(range) ?? lacks(this, "banded derivative");
    const logarithmic = scale(linear(range, beta - alpha, -n * beta - m * alpha), 1 / domain.scale);
    return {
      matrix: sum(product(endFactors(range, [m, n]), matrix), product(logarithmic, conversion)),
      range: withWeight({ ...weight, powers: [beta - m, alpha - n] }, range),
    };
  }

  derivative(): Mapping {
    return this.weight.logs
      ? lacks(this, "banded derivative", "A Fun's derivative gives a sum of two terms.")
      : this.#algebraicDerivative();
  }

  override differentiate(coefficients: NdArray, axis: number): Series {
    const { base, weight, domain } = this;
    const { matrix, range } = this.#algebraicDerivative();
    const space = withWeight(weightOf(range), base);
    const main = base.convertBack(unweighted(range), applyAlong(matrix, coefficients, axis), axis);
    if (!weight.logs) return { space, coefficients: main };
    const [b, a] = weight.logs;
    const [m, n] = [b === 0 ? 0 : 1, a === 0 ? 0 : 1];
    const rest = applyAlong(scale(linear(base, b - a, -n * b - m * a), 1 / domain.scale), coefficients, axis);
    return {
      space: sumOf([space, withWeight({ powers: [weight.powers[0] - m, weight.powers[1] - n] }, base)]),
      coefficients: interlace([main, rest], axis),
    };
  }

  multiplication(coefficients: NdArray): LazyBanded {
    return this.base.multiplication(coefficients);
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    return weightConversion(this, target);
  }

  override conversionFrom(source: AxisSpace): LazyBanded | undefined {
    return weightConversion(source, this);
  }

  override above(other: AxisSpace): AxisSpace | undefined {
    const [mine, theirs] = [this.weight, weightOf(other)];
    const base = excessOf(mine, theirs) && this.base.join(unweighted(other));
    const least = (end: number): number => Math.min(mine.powers[end], theirs.powers[end]);
    return base && withWeight({ powers: [least(0), least(1)], logs: mine.logs }, base);
  }
}

const NO_WEIGHT: Weight = { powers: [0, 0] };

export const weightOf = (space: AxisSpace): Weight => (space instanceof Weighted ? space.weight : NO_WEIGHT);

export const unweighted = (space: AxisSpace): AxisSpace => (space instanceof Weighted ? space.base : space);

export const isWeighted = (space: AxisSpace): boolean => space instanceof Weighted;

/** Whether a space is one of polynomials on a bounded interval, and so can take a weight. */
export const takesWeight = (space: AxisSpace): boolean => space.canonical.jacobiBasis !== undefined;

/** A space times a weight, on top of any that it has. Powers that are whole but for rounding are made so. */
export function withWeight({ powers, logs }: Weight, space: AxisSpace): AxisSpace {
  const [own, base] = [weightOf(space), unweighted(space)];
  const [beta, alpha] = [0, 1]
    .map((end) => own.powers[end] + powers[end])
    .map((p) => (wholeSteps(p) ?? p) + 0);
  if (logs && own.logs)
    lacks(space, "product with a second logarithm", "Approximate the product with splitting: true.");
  if (beta === 0 && alpha === 0 && !logs && !own.logs) return base;
  if (!takesWeight(base))
    lacks(base, "ends at which to put a weight", "Use polynomials on one bounded interval.");
  return new Weighted({ powers: [beta, alpha], logs: logs ?? own.logs }, base);
}
