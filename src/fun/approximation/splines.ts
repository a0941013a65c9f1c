/** Piecewise cubic and linear interpolation, in Hermite's form: by the values and the slopes at the points. */
import { checkChoice, checkOptions, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { mapPlanes, sameShape, tabulate } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { toInterval } from "../../domains/interval.js";
import { sortedIndices } from "../../linalg/dense/matrix.js";
import { aperiodicAxis } from "../../spaces/tensor.js";
import { trim } from "../expansion.js";
import type { Expansion } from "../expansion.js";

/** How data are interpolated. */
export interface InterpolationOptions {
  /** A cubic spline (the default), a broken line, or cubics that rise and fall only where the data do. */
  readonly method?: "spline" | "linear" | "monotone";
  /** The slopes of a real spline at its two ends. Without them it is not-a-knot. */
  readonly slopes?: readonly [number, number];
}

/** A Fun works on each piece in turn, so more than this many make it slow. */
export const MOST_KNOTS = 50_000;

/** The slopes at the points, from the widths h of the intervals and the slopes d of their chords. */
type Slopes = (h: Float64Array, d: Float64Array, ends?: readonly number[]) => Float64Array;

/** The slope at an end of the parabola through the three points there. */
const endSlope = (h: Float64Array, d: Float64Array): number => d[0] + (h[0] * (d[0] - d[1])) / (h[0] + h[1]);

/** Continuity of the second derivative is a tridiagonal system, whose end rows join the first two cubics (de Boor 1978). */
const splineSlopes: Slopes = (h, d, ends) => {
  const n = h.length;
  const [back, backSlopes] = [h.toReversed(), d.toReversed()];
  if (!ends && n < 3)
    return n === 1
      ? Float64Array.of(d[0], d[0])
      : Float64Array.of(
          endSlope(h, d),
          (h[1] * d[0] + h[0] * d[1]) / (h[0] + h[1]),
          endSlope(back, backSlopes),
        );
  const endRow = ([a, b]: Float64Array, [p, q]: Float64Array, slope?: number): number[] =>
    slope === undefined ? [b, a + b, ((3 * a + 2 * b) * b * p + a * a * q) / (a + b)] : [1, 0, slope];
  const [first, last] = [endRow(h, d, ends?.[0]), endRow(back, backSlopes, ends?.[1])];
  const [upper, slopes] = [new Float64Array(n + 1), new Float64Array(n + 1)];
  [upper[0], slopes[0]] = [first[1] / first[0], first[2] / first[0]];
  for (let k = 1; k <= n; k++) {
    const [below, diagonal, above, right] =
      k < n
        ? [h[k], 2 * (h[k - 1] + h[k]), h[k - 1], 3 * (h[k] * d[k - 1] + h[k - 1] * d[k])]
        : [last[1], last[0], 0, last[2]];
    const pivot = diagonal - below * upper[k - 1];
    [upper[k], slopes[k]] = [above / pivot, (right - below * slopes[k - 1]) / pivot];
  }
  for (let k = n - 1; k >= 0; k--) slopes[k] -= upper[k] * slopes[k + 1];
  return slopes;
};

/** A weighted harmonic mean of the chords, and 0 where they change sign (Fritsch and Butland 1984). */
const monotoneSlopes: Slopes = (h, d) => {
  const atEnd = (widths: Float64Array, chords: Float64Array): number => {
    const slope = h.length > 1 ? endSlope(widths, chords) : d[0];
    return Math.sign(slope) === Math.sign(chords[0])
      ? Math.sign(slope) * Math.min(Math.abs(slope), 3 * Math.abs(chords[0]))
      : 0;
  };
  return tabulate(h.length + 1, (k) => {
    if (k === 0 || k === h.length) return k === 0 ? atEnd(h, d) : atEnd(h.toReversed(), d.toReversed());
    const [a, b] = [2 * h[k] + h[k - 1], h[k] + 2 * h[k - 1]];
    return Math.sign(d[k - 1]) * Math.sign(d[k]) > 0 ? (a + b) / (a / d[k - 1] + b / d[k]) : 0;
  });
};

/** The interpolant of real or complex values at distinct points, which may come in any order. */
export function interpolateData(xs: unknown, ys: unknown, options: InterpolationOptions = {}): Expansion {
  checkOptions("Fun.interpolate", options, ["method", "slopes"]);
  const method = checkChoice("method", options.method ?? "spline", ["spline", "linear", "monotone"]);
  const [points, values] = [toNdArray("The points", xs), toNdArray("The values", ys)];
  const n = points.re.length - 1;
  if (points.im || n < 1 || !sameShape(points.shape, [n + 1]))
    refuse("The points to interpolate", "two or more real numbers", xs);
  if (!sameShape(values.shape, [n + 1])) refuse("The values", "one number for each point", ys);
  if (n >= MOST_KNOTS)
    fail("limit", `Fun.interpolate takes up to ${MOST_KNOTS} points, not ${n + 1}. Use Fun.fit.`);
  const ends = options.slopes && toNdArray("slopes", options.slopes).re;
  if (ends && (ends.length !== 2 || method !== "spline" || values.im))
    refuse("slopes", "two numbers, for a real spline", options.slopes);
  const order = sortedIndices(n + 1, (k) => points.re[k]);
  const x = order.map((k) => points.re[k]);
  const h = tabulate(n, (k) => x[k + 1] - x[k]);
  if (h.includes(0))
    fail("ill-posed", `The point ${x[h.indexOf(0)]} is given twice. Average its values, or use Fun.fit.`);
  const length = method === "linear" ? 2 : 4;
  const coefficients = mapPlanes(values, [length * n], (plane) => {
    const y = order.map((k) => plane[k]);
    const chords = h.map((width, k) => (y[k + 1] - y[k]) / width);
    const slopes = (method === "spline" ? splineSlopes : monotoneSlopes)(h, chords, ends && [...ends]);
    const series = new Float64Array(length * n);
    h.forEach((width, k) => {
      // On [-1, 1], T_2 and T_3 have the end slopes ∓4 and 9.
      const [mean, rise] = [y[k] / 2 + y[k + 1] / 2, y[k + 1] / 2 - y[k] / 2];
      const second = length > 2 ? (width * (slopes[k + 1] - slopes[k])) / 16 : 0;
      const third = length > 2 ? ((width * (slopes[k + 1] + slopes[k])) / 4 - rise) / 8 : 0;
      [mean - second, rise - third, second, third]
        .slice(0, length)
        .forEach((term, j) => (series[j * n + k] = term));
    });
    return series;
  });
  return trim({ space: aperiodicAxis(toInterval(x)), coefficients });
}
