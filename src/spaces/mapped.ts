/** A space carried to another domain by a nonlinear or complex map, with the chain rule for its calculus. */
import { mapLines, profileAlong, sliceAlong } from "../core/axes.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, reshape, scaled, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { contourChart, unboundedChart } from "../domains/charts.js";
import type { Chart } from "../domains/charts.js";
import { cutsOf } from "../domains/cuts.js";
import { between, joined, sameCoordinate, sameEnds, toInterval, traitsOf } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { applyAlong, product } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { timesBanded } from "../linalg/dense-rows.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { strandOf } from "../linalg/interlace.js";
import { fastLength } from "../transforms/plans.js";
import { plateauCut } from "../transforms/plateau.js";
import { onPieces } from "./piecewise.js";
import { diverges, lacks, placeOf, scaleAlong, valuesAlong } from "./space.js";
import type { AxisSpace, Mapping, Series } from "./space.js";
import { isWeighted, unweighted, weightAt, weightOf } from "./weighted.js";
import { WrappedSpace } from "./wrapped.js";

/** The coefficients, in a space, of a smooth function of its canonical coordinate. */
export function resolve(space: AxisSpace, f: (t: number) => number | Complex): NdArray {
  const { canonical } = space;
  for (let count = 32 * space.pieces.length; count <= 2 ** 14; count *= 2) {
    const values = toNdArray(
      "The derivative of a map, and its reciprocal,",
      Array.from(canonical.nodes(count), f),
    );
    const coefficients = canonical.analyse(values, 0);
    const cut = plateauCut(profileAlong(coefficients, 0), EPSILON);
    if (cut !== undefined) return sliceAlong(coefficients, 0, 0, cut);
  }
  return fail(
    "unresolved",
    "The derivative of a map is not smooth, or vanishes. Choose another parametrisation.",
  );
}

/** A value at infinity below this relative size is zero. */
const VANISHES = 1e-10;
/** A tail below this many times the noise is searched for the point where it sinks into that noise. */
const FAINT = 256;

/** Sets to zero the ends of each line of values that are only noise, which a far point would magnify. */
export const silenceTails = (values: NdArray, axis: number, noise: number): NdArray =>
  mapLines(values, axis, values.shape[axis], (line, out) => {
    out.set(line);
    for (let end = 0; end < 2; end++, out.reverse()) {
      let silent = 0;
      for (let j = 0; j < out.length && Math.abs(out[j]) <= FAINT * noise; j++)
        if (Math.abs(out[j]) <= noise) silent = j + 1;
      out.fill(0, 0, silent);
    }
  });

class Mapped extends WrappedSpace {
  constructor(
    base: AxisSpace,
    readonly chart: Chart,
  ) {
    super(chart.domain, "MappedSpace", [], base);
    Object.freeze(this);
  }

  protected around(base: AxisSpace): WrappedSpace {
    return new Mapped(base, this.chart);
  }

  #sharesChart(other: AxisSpace): other is Mapped {
    return (
      other instanceof Mapped &&
      sameCoordinate(this.domain, other.domain) &&
      (this.chart.map === other.chart.map ||
        (this.chart.map !== undefined && other.chart.map?.equals(this.chart.map) === true))
    );
  }

  override get multipliers(): AxisSpace {
    return this.around(this.base.multipliers);
  }

  override get startsWithConstant(): boolean {
    return this.base.startsWithConstant;
  }

  override nodes(count: number): Float64Array {
    return super.nodes(count).map(this.chart.fromBase);
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    const [{ terms }, t] = [this.base, s.map(this.chart.toBase)];
    if (this.#poles.length !== 1 || !terms.some(isWeighted)) return this.base.evaluate(coefficients, t);
    // Far out on a ray, 1 - t would lose its digits, so a weight takes it as 2/(1 + s).
    return terms
      .map((term, p) =>
        scaleAlong(
          unweighted(term).evaluate(strandOf(coefficients, 0, p, terms.length), t),
          0,
          s.map((point, i) => weightAt(weightOf(term), 1 + t[i], 2 / (1 + point))),
        ),
      )
      .reduce((a, b) => addScaled(a, 1, b));
  }

  basisAt(s: number, length: number): NdArray {
    return this.base.basisAt(this.chart.toBase(s), length);
  }

  /** The canonical coordinates of the base at which the map is infinite. */
  get #poles(): number[] {
    return this.domain.contour || this.domain.isBounded
      ? []
      : this.domain.left === -this.domain.right
        ? [-1, 1]
        : [1];
  }

  /** f dx/du in the base's canonical space. The map has a pole at an infinite end, so there f must vanish twice. */
  density(coefficients: NdArray, axis: number): NdArray {
    const { canonical } = this.base;
    const [series, poles] = [this.base.toCanonical(coefficients, axis), Float64Array.from(this.#poles)];
    if (poles.length === 0)
      return applyAlong(
        canonical.multiplication(resolve(canonical.multipliers, this.chart.slope)),
        series,
        axis,
      );
    const [length, level] = [series.shape[axis], VANISHES * largest(series)];
    const [value, rate] = [series, canonical.differentiate(series, axis).coefficients].map((c) =>
      largest(valuesAlong(canonical, c, axis, poles)),
    );
    if (value > level || rate > level * length ** 2)
      diverges(this, "on the scale of this domain, the function does not fall like 1/x² or faster");
    const count = fastLength(length + 3);
    const values = canonical.synthesise(series, axis, count);
    const slopes = toNdArray("A slope", Array.from(canonical.nodes(count), this.chart.slope)).re;
    // The true value at infinity is zero, so the computed one is a sample of the noise.
    const noise = 2 * Math.max(EPSILON * largest(values), value);
    return canonical.analyse(scaleAlong(silenceTails(values, axis, noise), axis, slopes), axis);
  }

  override integrate(coefficients: NdArray, axis: number): NdArray {
    return scaled(this.base.canonical.integrate(this.density(coefficients, axis), axis), this.chart.sign);
  }

  override antiderivative(coefficients: NdArray, axis: number): NdArray | undefined {
    return this.base.canonical.antiderivative(this.density(coefficients, axis), axis);
  }

  basisIntegrals(length: number): NdArray {
    if (this.#poles.length > 0 || !this.base.domain.isBounded)
      return lacks(
        this,
        "basis functions with finite integrals",
        "Use HermiteFunctions or LaguerreFunctions.",
      );
    const { base, chart } = this;
    const matrix = base.multiplication(resolve(base.multipliers, chart.slope));
    const row = timesBanded(
      { count: 1, isComplex: false, columns: (n) => reshape(base.basisIntegrals(n), [1, n]) },
      matrix,
    ).columns(length);
    return scaled(vector(row.re, row.im), chart.sign);
  }

  /** d/dx = (dt/dx) d/dt. */
  derivative(): Mapping {
    const { matrix, range } = this.base.derivative();
    return {
      matrix: product(range.multiplication(resolve(range.multipliers, this.chart.rate)), matrix),
      range: this.around(range),
    };
  }

  override differentiate(coefficients: NdArray, axis: number): Series {
    const { space, coefficients: slope } = this.base.differentiate(coefficients, axis);
    const rate = resolve(space.multipliers, this.chart.rate);
    return { space: this.around(space), coefficients: applyAlong(space.multiplication(rate), slope, axis) };
  }

  multiplication(coefficients: NdArray): LazyBanded {
    return this.base.multiplication(coefficients);
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    return this.#sharesChart(target) ? this.base.conversionTo(target.base) : undefined;
  }

  override above(other: AxisSpace): AxisSpace | undefined {
    const base = this.#sharesChart(other) ? this.base.join(other.base) : undefined;
    return base && this.around(base);
  }

  override equals(other: AxisSpace): boolean {
    return this.#sharesChart(other) && this.base.equals(other.base);
  }

  override toString(): string {
    return `MappedSpace(${String(this.base)}, ${this.chart.map ? String(this.chart.map) : `onto ${placeOf(this.domain)}`})`;
  }
}

/** A space carried by a chart. */
export const mappedBy = (chart: Chart, base: AxisSpace): AxisSpace => new Mapped(base, chart);

/** The chart of a space that has one. */
export const chartOf = (space: AxisSpace): Chart | undefined =>
  space instanceof Mapped ? space.chart : undefined;

/** For a series in a canonical space on a contour, f dz/du as a series in its parameter u; for any other, nothing. */
export const densityOf = (space: AxisSpace, coefficients: NdArray, axis: number): Series | undefined =>
  space instanceof Mapped && space.domain.contour
    ? { space: space.base, coefficients: space.density(coefficients, axis) }
    : undefined;

/** An interval without the contour whose parameter it is. */
export const plainInterval = (interval: Interval): Interval =>
  interval.contour
    ? between(interval.left, interval.right, { ...traitsOf(interval), contour: undefined })
    : interval;

/** A space on the interval of a contour's parameter, carried onto the contour. Without one it stays as it is. */
export const onContour = (contour: Interval["contour"], base: AxisSpace): AxisSpace =>
  contour ? new Mapped(base, contourChart(contour, base.domain)) : base;

/** A space carried onto a contour, a ray or the line by the chart that the domain implies. */
export function mappedOnto(domain: Interval, base: AxisSpace): AxisSpace {
  const fits = domain.contour
    ? sameEnds(plainInterval(domain), base.domain)
    : !domain.isBounded && sameEnds(between(-1, 1), base.domain);
  if (!fits) fail("invalid-argument", `${String(base)} cannot be carried onto ${String(domain)}.`);
  return domain.contour ? onContour(domain.contour, base) : new Mapped(base, unboundedChart(domain));
}

/** A family of bounded intervals on a user's domain: on each of its pieces, and through a map where one is needed. */
export function onAnyDomain(
  where: unknown,
  isPeriodic: boolean,
  make: (interval: Interval) => AxisSpace,
): AxisSpace {
  const domain = toInterval(where, isPeriodic);
  const onPiece = (piece: Interval): AxisSpace =>
    piece.isBounded ? make(piece) : mappedOnto(piece, make(between(-1, 1)));
  const [plain, corners] = [plainInterval(domain), domain.contour?.path.corners];
  const parts = corners ? joined(plain.pieces.flatMap((piece) => cutsOf(piece, corners))) : plain;
  return onContour(domain.contour, onPieces(parts, onPiece));
}
