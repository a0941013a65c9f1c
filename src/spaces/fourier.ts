/** Fourier series in the order 1, sin θ, cos θ, sin 2θ, cos 2θ, ..., with θ from 0 to 2π over a period. */
import { mapLines, sliceAlong } from "../core/axes.js";
import { I } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { EPSILON } from "../core/limits.js";
import { imaginaryPart, largest, mapPlanes, realPart, scaled, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { applyAlong, diagonals, fromRows } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { toCoefficients, toValues } from "../transforms/arrays.js";
import type { GaussRule } from "../transforms/gauss.js";
import { sumFourier } from "../transforms/series.js";
import { cellsPayOff, sumCells, taylorCells } from "../transforms/taylor-cells.js";
import { onAnyDomain } from "./mapped.js";
import { CanonicalSpace } from "./canonical.js";
import type { AngularForm, Spectrum } from "./canonical.js";
import type { Mapping, Space } from "./space.js";

const wavenumber = (index: number): number => (index + 1) >> 1;
const isSine = (index: number): boolean => index % 2 === 1;

/** The map sin kθ ↦ g(k) cos kθ, cos kθ ↦ -g(k) sin kθ, 1 ↦ 0. */
const quarterTurn = (g: (k: number) => number): LazyBanded =>
  diagonals({
    [-1]: (i) => (isSine(i) ? 0 : g(wavenumber(i))),
    1: (i) => (isSine(i) ? -g(wavenumber(i)) : 0),
  });

/** The c_k, for k ≥ 0, of a real series written as Σ c_k exp(ikθ): 2 c_k = a_k - i b_k. */
function halfSpectrum(series: NdArray, axis: number): NdArray {
  const length = series.shape[axis];
  const [cosines, sines] = [0, 1].map((parity) =>
    mapLines(series, axis, wavenumber(length - 1) + 1, (c, out) => {
      for (let i = parity; i < length; i += 2) out[wavenumber(i)] = i === 0 ? c[0] : (0.5 - parity) * c[i];
    }),
  );
  return { shape: cosines.shape, re: cosines.re, im: sines.re };
}

/** The real series through real values. An even number of them ends in a cosine, whose sine is zero on the grid. */
function analyseReal(values: NdArray, axis: number): Float64Array {
  const count = values.shape[axis];
  const spectrum = toCoefficients("real", values, axis);
  const [cosines, sines] = [realPart(spectrum), imaginaryPart(spectrum)].map((part, parity) =>
    mapLines(part, axis, count | 1, (c, out) => {
      for (let i = parity; i < count - parity; i += 2)
        out[i] = i === 0 ? c[0] : (2 - 4 * parity) * c[wavenumber(i)];
      if (parity === 0 && count % 2 === 0) out[count] = c[count / 2];
    }),
  );
  return cosines.re.map((cosine, i) => cosine + sines.re[i]);
}

/** c_k exp(ikθ) + c_-k exp(-ikθ) = (c_k + c_-k) cos kθ + i (c_k - c_-k) sin kθ, for an odd number of waves. */
function fromExponentials(waves: NdArray, axis: number): NdArray {
  const length = waves.shape[axis];
  const [cosines, sines] = [0, 1].map((parity) =>
    mapLines(waves, axis, length, (c, out) => {
      for (let i = parity; i < length; i += 2) {
        out[i] = i === 0 ? c[0] : c[wavenumber(i)] + (1 - 2 * parity) * c[length - wavenumber(i)];
      }
    }),
  );
  return apply(BINARY.add, cosines, scaled(sines, I));
}

class FourierSpace extends CanonicalSpace {
  constructor(domain: Interval) {
    super(domain, "Fourier");
    Object.freeze(this);
  }

  nodes(count: number): Float64Array {
    return tabulate(count, (j) => (2 * Math.PI * j) / count);
  }

  override get spectrum(): Spectrum {
    return { kind: "exponential", toBasis: fromExponentials };
  }

  /** The trapezium rule. */
  override gaussRule(count: number): GaussRule {
    return { nodes: this.nodes(count), weights: tabulate(count, () => (2 * Math.PI) / count) };
  }

  override gridSize(length: number): number {
    return length | 1;
  }

  override productLength(m: number, n: number): number {
    return (m | 1) + (n | 1) - 1;
  }

  analyse(values: NdArray, axis: number): NdArray {
    const shape = values.shape.with(axis, values.shape[axis] | 1);
    return mapPlanes(values, shape, (re) => analyseReal({ shape: values.shape, re, im: null }, axis));
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return mapPlanes(coefficients, coefficients.shape.with(axis, count), (re) => {
      const spectrum = halfSpectrum({ shape: coefficients.shape, re, im: null }, axis);
      return toValues("real", spectrum, axis, count).re;
    });
  }

  evaluate(coefficients: NdArray, s: Float64Array, isSpare = false): NdArray {
    const out = isSpare && coefficients.im === null ? s : undefined;
    const byCells = cellsPayOff(coefficients.re.length, s.length);
    return mapPlanes(coefficients, [s.length], (c) =>
      byCells ? sumCells(this.angularForm(c).cells, s, "angles", out) : sumFourier(c, s),
    );
  }

  override angularForm(c: Float64Array): AngularForm {
    return { cells: taylorCells(halfSpectrum(vector(c), 0), 2), pointAt: (angle) => angle };
  }

  basisAt(s: number, length: number): NdArray {
    return vector(tabulate(length, (i) => (isSine(i) ? Math.sin : Math.cos)(wavenumber(i) * s)));
  }

  basisIntegrals(length: number): NdArray {
    return vector(tabulate(length, (i) => (i === 0 ? this.domain.length : 0)));
  }

  derivative(): Mapping {
    return { matrix: quarterTurn((k) => k / this.domain.scale), range: this };
  }

  /** Only a function whose mean is zero, to rounding, has a periodic antiderivative. */
  override antiderivative(coefficients: NdArray, axis: number): NdArray | undefined {
    if (largest(sliceAlong(coefficients, axis, 0, 1)) > 4 * EPSILON * largest(coefficients)) return undefined;
    return applyAlong(
      quarterTurn((k) => -this.domain.scale / k),
      coefficients,
      axis,
    );
  }

  /** The product formulas for sines and cosines, with A even and B odd in f = Σ A_m cos mθ + B_m sin mθ over all m. */
  multiplication(coefficients: NdArray): LazyBanded {
    const length = coefficients.re.length;
    const reach = length === 1 ? 0 : length | 1;
    return fromRows(reach, reach, coefficients, (row, i, c) => {
      const term = (index: number): number => (index < length ? c[index] / 2 : 0);
      const a = (m: number): number => (m === 0 ? c[0] : term(2 * Math.abs(m)));
      const b = (m: number): number => (m === 0 ? 0 : Math.sign(m) * term(2 * Math.abs(m) - 1));
      const k = wavenumber(i);
      for (let j = Math.max(0, i - reach); j <= i + reach; j++) {
        const [l, sign] = [wavenumber(j), isSine(j) ? -1 : 1];
        const entry = isSine(i) === isSine(j) ? a(k - l) + sign * a(k + l) : b(k + l) + sign * b(k - l);
        row[j - i + reach] = i === 0 ? entry / 2 : entry;
      }
    });
  }
}

/** Fourier series on a plain period. */
export const fourierOn = (period: Interval): CanonicalSpace => new FourierSpace(period);

/** Fourier series 1, sin θ, cos θ, sin 2θ, ... with θ = 2π(x - a)/(b - a) on a period [a, b], by default [0, 2π]. */
export const Fourier = (domain: IntervalLike = [0, 2 * Math.PI]): Space<number> =>
  onAnyDomain(domain, true, fourierOn);
