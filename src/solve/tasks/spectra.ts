/** Tasks that look at Fourier modes: spectra, and the amplitudes of single modes. */
import { multiplyAlong } from "../../core/axes.js";
import { checkChoice, checkInteger, checkOptions, checkPositive, refuse } from "../../core/checks.js";
import { polar } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import {
  largest,
  planesOf,
  reshape,
  sameShape,
  scaled,
  sizeOf,
  tabulate,
  unravel,
  vector,
  zeros,
} from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Complex } from "../../core/complex.js";
import type { ExpressionLike } from "../../equations/expression.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { meanByHarmonic } from "../../fun/curved/spectrum.js";
import { alongAxes, collapse, inCanonicalSpace, lengthsOf, valuesOnGrid } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { isCurved } from "../../spaces/curved/space.js";
import { onGrid } from "./fields.js";
import type { Observer, Sampler } from "./observer.js";
import { quadratureOf } from "./points.js";
import { checkByAxis, checkExpression, diagnostic } from "./task.js";
import type { Diagnostic, Measurement, Sample } from "./task.js";

export interface SpectrumOptions {
  /**
   * The periodic axes whose wavenumbers count. The default is all of them. Several give shells of |k|. A curved space
   * takes one axis, by default theta or else phi.
   */
  readonly along?: string | readonly string[];
  /** The width of a shell. The default is the largest of the lowest wavenumbers along those axes. */
  readonly width?: number;
  /** A second expression g, for the spectrum of the mean of Re(f̄ · g): a flux or a transfer of energy. */
  readonly against?: ExpressionLike;
}

/** The multiple of the lowest wavenumber at an index of the series 1, sin θ, cos θ, sin 2θ, ... */
const harmonicOf = (index: number): number => (index + 1) >> 1;

function periodicAxis(observer: Observer, name: string): number {
  const axis = observer.axis(name);
  if (observer.space.axes[axis].domain.isPeriodic) return axis;
  return fail(
    "invalid-argument",
    `${name} is not periodic, so it has no wavenumbers. Use Task.coefficients.`,
  );
}

/**
 * Prepares to expand an expression so that the mean of a product is a weighted sum of the products of entries. Fourier
 * series are orthogonal already; along a bounded axis the entries are the values at Gauss's points, times √weight.
 */
function orthogonal(observer: Observer, text: string): { like: Expansion; entries: () => NdArray } {
  const expansion = observer.compile(text).expander();
  const like = inCanonicalSpace(expansion());
  const matrices = like.space.axes.map((axis, k) => {
    if (axis.domain.isPeriodic) return undefined;
    const length = lengthsOf(like)[k];
    const { points, weights, basis } = quadratureOf(axis, length, length);
    return {
      ...basis,
      re: basis.re.map(
        (value, i) => value * Math.sqrt(weights[Math.floor(i / points.length)] / axis.domain.length),
      ),
    };
  });
  const entries = (): NdArray =>
    alongAxes(like.space, inCanonicalSpace(expansion()).coefficients, (c, _, at, k) =>
      matrices[k] ? multiplyAlong(matrices[k], c, at) : c,
    );
  return { like, entries };
}

/** A spectrum on a curved space: by m along phi, by the degree along theta, or by the wavenumber along z. */
function byHarmonic(
  observer: Observer,
  name: string,
  text: string,
  partner: string | undefined,
): Measurement {
  const fieldsOf = (expression: string): Parts => {
    const value = observer.evaluate(expression);
    if (!("space" in value)) return value;
    return fail(
      "incompatible",
      `${expression} must vary along every axis to have a spectrum on a curved space.`,
    );
  };
  const [{ basis, rank }] = fieldsOf(text);
  if (partner !== undefined && fieldsOf(partner)[0].rank !== rank)
    fail("incompatible", `${text} and ${partner} must have the same components.`);
  const { space, keys, orders } = basis;
  const binOf = (key: number, order: number): number =>
    name === "z" ? Math.abs(basis.waves(order)) : name === "phi" && space.isSpherical ? order : key;
  const bins = tabulate(keys * orders, (at) => binOf(Math.floor(at / orders), at % orders));
  const count = 1 + largest(vector(bins));
  const sample = (): NdArray => {
    const [energy, f] = [new Float64Array(count), fieldsOf(text)];
    const [g, weight] = partner === undefined ? [f, 0.5] : [fieldsOf(partner), 1];
    f.slice(0, g.length).forEach((part, p) =>
      meanByHarmonic(part, g[p]).re.forEach((share, at) => (energy[bins[at]] += weight * share)),
    );
    return vector(energy);
  };
  const step = name === "z" ? (2 * Math.PI) / space.axes[observer.axis(name)].domain.length : 1;
  const label = name === "theta" ? "ell" : `k${name}`;
  return {
    valueShape: [],
    isComplex: false,
    axes: [{ kind: "other", label, coordinates: tabulate(count, (n) => n * step) }],
    sample,
  };
}

/**
 * The energy at each wavenumber along an axis, or in each shell, summed over components. It adds up to the mean of
 * |f|²/2. Shell n holds the modes whose |k| is nearest to n widths.
 */
export function spectrum(
  expression: ExpressionLike,
  options: SpectrumOptions = {},
): Diagnostic<Float64Array> {
  checkOptions("Task.spectrum", options, ["along", "width", "against"]);
  const text = checkExpression(expression);
  const partner = options.against === undefined ? undefined : checkExpression(options.against);
  const given = options.width === undefined ? undefined : checkPositive("width", options.width);
  const chosen = options.along === undefined ? undefined : [...new Set([options.along].flat())];
  return diagnostic("spectrum", [text, { ...options, against: partner }], (observer) => {
    const { space } = observer;
    if (isCurved(space)) {
      const angles = space.names.filter((name) => name !== "r");
      if (given !== undefined || (chosen && chosen.length !== 1))
        fail("invalid-argument", "On a curved space, a spectrum is along one axis, and takes no width.");
      const name = checkChoice("along", chosen?.[0] ?? (space.isSpherical ? "theta" : "phi"), angles);
      return byHarmonic(observer, name, text, partner);
    }
    const names = chosen ?? space.names.filter((_, axis) => space.axes[axis].domain.isPeriodic);
    if (names.length === 0)
      fail("invalid-argument", "A spectrum needs a periodic axis. Use Task.coefficients.");
    const lowest = new Map(
      names.map((name) => [name, (2 * Math.PI) / space.axes[periodicAxis(observer, name)].domain.length]),
    );
    const width = given ?? Math.max(...lowest.values());
    const f = orthogonal(observer, text);
    const g = partner === undefined ? undefined : orthogonal(observer, partner);
    const { like } = f;
    if (
      g &&
      (g.like.space.names.join() !== like.space.names.join() ||
        !sameShape(g.like.space.valueShape, like.space.valueShape))
    )
      fail(
        "incompatible",
        `${text} and ${partner} must have the same components, and vary along the same axes.`,
      );

    const lengths = lengthsOf(like);
    const [shells, weights] = [0, 1].map(() => new Float64Array(sizeOf(lengths)));
    shells.forEach((_, flat) => {
      const index = unravel(flat, lengths);
      const wave = index.map((j, k) => harmonicOf(j) * (lowest.get(like.space.names[k]) ?? 0));
      shells[flat] = Math.round(Math.hypot(...wave) / width);
      // The mean square of a sine or cosine is 1/2.
      weights[flat] = index.reduce(
        (weight, j, k) => (j > 0 && like.space.axes[k].domain.isPeriodic ? weight / 2 : weight),
        g ? 1 : 0.5,
      );
    });
    const count = checkLength(1 + shells.reduce((most, shell) => Math.max(most, shell)));
    const sample = (): NdArray => {
      const [energy, left] = [new Float64Array(count), planesOf(f.entries())];
      (g ? planesOf(g.entries()) : left)
        .slice(0, left.length)
        .forEach((plane, p) =>
          plane.forEach(
            (entry, i) =>
              (energy[shells[i % shells.length]] += weights[i % shells.length] * left[p][i] * entry),
          ),
        );
      return observer.checkFinite(`The spectrum of ${text}`, vector(energy));
    };
    const label = names.length === 1 ? `k${names[0]}` : "k";
    return {
      valueShape: [],
      isComplex: false,
      axes: [{ kind: "other", label, coordinates: tabulate(count, (n) => n * width) }],
      sample,
    };
  });
}

/** The weights that pick from a Fourier series the coefficient of exp(inθ), which is (a_n - i sign(n) b_n)/2. */
function waveWeights(harmonic: number, length: number): NdArray {
  const [weights, at] = [zeros([length], true), 2 * Math.abs(harmonic)];
  weights.re[at] = harmonic === 0 ? 1 : 0.5;
  if (harmonic !== 0) weights.im?.set([-Math.sign(harmonic) / 2], at - 1);
  return weights;
}

/**
 * The complex coefficient of exp(i k · x), where k is given as multiples of the lowest wavenumbers, such as
 * `{ x: 1, y: -2 }`. It is on the grid along any other axes.
 */
export function amplitude<V extends Sample = Complex>(
  expression: ExpressionLike,
  mode: Readonly<Record<string, number>>,
): Diagnostic<NoInfer<V>> {
  const [text, harmonics] = [checkExpression(expression), checkByAxis("A mode", mode)];
  for (const n of Object.values(harmonics))
    if (!Number.isInteger(n)) refuse("A mode", "whole multiples of the lowest wavenumbers", n);
  return diagnostic("amplitude", [text, harmonics], (observer) => {
    const quantity = observer.compile(text);
    const expansion = quantity.expander();
    const fixed = Object.keys(harmonics).map((name) => periodicAxis(observer, name));
    const axes = quantity.axes.filter((axis) => !fixed.includes(axis));
    const wave = (): Expansion =>
      Object.entries(harmonics).reduce((f, [name, n]) => {
        const k = f.space.names.indexOf(name);
        if (k < 0) return { ...f, coefficients: scaled(f.coefficients, polar(Number(n === 0), 0)) };
        const [{ domain }, highest] = [f.space.axes[k], harmonicOf(lengthsOf(f)[k] - 1)];
        checkInteger(`The mode along ${name}`, n, -highest, highest);
        // The series' angle starts from the left end, not from 0.
        const phase = polar(1, (-2 * Math.PI * n * domain.left) / domain.length);
        return collapse(f, k, (length) => scaled(waveWeights(n, length), phase));
      }, inCanonicalSpace(expansion()));
    wave();
    const sampler = (counts: readonly number[]): Sampler => {
      const grids = axes.map((axis) => observer.grid(axis, counts[axis]));
      return { sample: () => reshape(valuesOnGrid(wave(), grids), [...quantity.valueShape, ...counts]) };
    };
    return onGrid(observer, { ...quantity, isComplex: true, axes, sampler });
  });
}
