/** Tasks that look at Fourier modes: spectra, and the amplitudes of single modes. */
import { checkInteger, checkOptions, checkPositive, refuse } from "../../core/checks.js";
import { polar } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { planesOf, reshape, sameShape, scaled, tabulate, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { ExpressionLike } from "../../equations/expression.js";
import { collapse, inCanonicalSpace, lengthsOf, valuesOnGrid } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { fourierAxis } from "../discrete/discretisation.js";
import type { Sampler } from "../discrete/discretisation.js";
import { onGrid } from "./fields.js";
import { checkByAxis, checkExpression, diagnostic } from "./task.js";
import type { Diagnostic, Sample } from "./task.js";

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
    const axes = observer.d.harmonicAxes(chosen?.map((name) => observer.axis(name)));
    if (axes.length === 0)
      fail("invalid-argument", "A spectrum needs a periodic axis. Use Task.coefficients.");
    const width = given ?? Math.max(...axes.map(({ unit }) => unit));
    const [first, second] = [text, ...(partner === undefined ? [] : [partner])].map((own) =>
      observer.compile(own),
    );
    if (second && !(sameShape(first.axes, second.axes) && sameShape(first.valueShape, second.valueShape)))
      fail(
        "incompatible",
        `${text} and ${partner} must have the same components, and vary along the same axes.`,
      );
    const [f, g] = [first.orthogonal(), partner === undefined ? undefined : second.orthogonal()];
    const weights = f.weights.map((weight) => (g ? weight : weight / 2));
    const shells = weights.map((_, at) =>
      Math.round(Math.hypot(...axes.map(({ axis, unit }) => unit * (f.harmonics[axis]?.[at] ?? 0))) / width),
    );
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
    const label = axes.length === 1 ? axes[0].label : "k";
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
    const fixed = Object.keys(harmonics).map((name) => fourierAxis(observer.space, observer.axis(name)).axis);
    const axes = quantity.axes.filter((axis) => !fixed.includes(axis));
    const wave = (): Expansion =>
      Object.entries(harmonics).reduce((f, [name, n]) => {
        const k = f.space.names.indexOf(name);
        if (k < 0) return { ...f, coefficients: scaled(f.coefficients, polar(Number(n === 0), 0)) };
        const [{ domain }, highest] = [f.space.axes[k], lengthsOf(f)[k] >> 1];
        checkInteger(`The mode along ${name}`, n, -highest, highest);
        // The series' angle starts from the left end, not from 0.
        const phase = polar(1, (-2 * Math.PI * n * domain.left) / domain.length);
        return collapse(f, k, (length) => scaled(waveWeights(n, length), phase));
      }, inCanonicalSpace(expansion()));
    wave();
    const sampler = (counts: readonly number[]): Sampler => {
      const grids = axes.map((axis) => observer.d.points(axis, counts[axis]));
      const shape = counts.map((_, axis) => grids[axes.indexOf(axis)]?.length ?? 1);
      return { sample: () => reshape(valuesOnGrid(wave(), grids), [...quantity.valueShape, ...shape]) };
    };
    return onGrid(observer, { ...quantity, isComplex: true, axes, sampler });
  });
}
