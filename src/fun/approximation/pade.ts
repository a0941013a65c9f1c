/** Chebyshev-Padé approximation (Clenshaw and Lord 1974). */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { reshape, tabulate, vector } from "../../core/ndarray.js";
import { between } from "../../domains/interval.js";
import { column } from "../../linalg/dense/matrix.js";
import { svd } from "../../linalg/dense/svd.js";
import type { AxisSpace } from "../../spaces/space.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { multiply } from "../algebra.js";
import { integrate } from "../calculus.js";
import { convert } from "../conversion.js";
import { constant, realValues, withLengths } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { accuracyOf, bulkOf } from "../noise.js";
import type { Fun } from "../types.js";
import { isSingular, weigh } from "../weights.js";
import { scalarOperand } from "./operands.js";
import { checkType, realBarycentric, realValuesOf, toRational } from "./rational.js";
import type { Rational } from "./rational.js";
import { errorPeaks } from "./remez.js";

/** Whether a polynomial has all its zeros outside the unit circle, by the test of Schur and Cohn. */
function isStable(b: Float64Array): boolean {
  const ratio = b[b.length - 1] / b[0];
  return (
    b.length === 1 ||
    (Math.abs(ratio) < 1 && isStable(b.slice(0, -1).map((term, k) => term - ratio * b[b.length - 1 - k])))
  );
}

/**
 * With f = Σ c_k z^k over all integers k, the denominator is b(z) b(1/z), where Σ_j b_j c_(k-j) = 0 for m < k ≤ m + n.
 * If that system has too low a rank, both degrees fall by as much, which avoids spurious poles (Gonnet, Güttel and
 * Trefethen 2013).
 */
function denominatorFactor(
  series: Float64Array,
  m: number,
  n: number,
  level: number,
): { b: Float64Array; m: number } {
  if (n === 0) return { b: Float64Array.of(1), m };
  const c = (k: number): number => (series[Math.abs(k)] ?? 0) / (k === 0 ? 1 : 2);
  const entries = tabulate((n + 1) ** 2, (at) =>
    at < n * (n + 1) ? c(m + 1 + Math.floor(at / (n + 1)) - (at % (n + 1))) : 0,
  );
  const { values, v } = svd(reshape(vector(entries), [n + 1, n + 1]));
  const defect = n - values.filter((value) => value > level).length;
  if (defect > 0) return denominatorFactor(series, Math.max(0, m - defect), n - defect, level);
  // Terms that vanish at either end, as for an even or odd function, lower the degrees too.
  const b = column(v, n).re;
  const isKept = (term: number): boolean => Math.abs(term) > 1e-14;
  const first = b.findIndex(isKept);
  return { b: b.slice(first, b.findLastIndex(isKept) + 1), m: Math.max(0, m - first) };
}

/** The rational function of a type [m, n] whose Chebyshev series agrees with a real Fun's up to degree m + n. */
export function pade(fun: Fun, type: readonly [number, number]): Rational {
  const given = scalarOperand("pade", fun, { variables: 1, isReal: true, isBounded: true });
  const [degree, n] = checkType(type);
  const { left, right } = given.space.axes[0].domain;
  const space = aperiodicAxis(between(left, right));
  const f = { space, coefficients: vector(chebyshevSeries(given, space, degree + 2 * n + 1)) };
  const { b, m } = denominatorFactor(
    f.coefficients.re,
    degree,
    n,
    Math.max(accuracyOf(given).noise / 4, EPSILON * bulkOf(f)),
  );
  if (!isStable(b))
    fail(
      "ill-posed",
      `The Fun has no Chebyshev-Padé approximant of type [${degree}, ${n}] without poles on its interval. Try another type.`,
    );
  const square = b.map(
    (_, k) => (k === 0 ? 1 : 2) * b.subarray(k).reduce((sum, term, j) => sum + term * b[j], 0),
  );
  const q = { space, coefficients: vector(square) };
  const p = withLengths(multiply(q, f), [m + 1]);
  const count = Math.max(m + 1, b.length);
  const support = space.points(count);
  const [above, below] = [p, q].map((g) => realValues(g, support));
  // These are the barycentric weights of Chebyshev's points of the first kind.
  const weights = below.map((value, j) => value * (-1) ** j * Math.sin((Math.PI * (j + 0.5)) / count));
  const r = realBarycentric(
    support,
    above.map((value, j) => value / below[j]),
    weights,
  );
  const { peaks } = errorPeaks(given, (x) => realValuesOf(r, x), [...support].reverse());
  return toRational(r, Math.max(0, ...peaks.map(({ value }) => Math.abs(value))), true, [m, b.length - 1]);
}

/** The first coefficients of the Chebyshev series of a function, which need not be smooth. */
function chebyshevSeries(f: Expansion, space: AxisSpace, length: number): Float64Array {
  const [axis] = f.space.axes;
  if (axis.pieces.length === 1 && !isSingular(axis))
    return withLengths(convert(f, withAxes(f.space, [space])), [length]).coefficients.re;
  const weighted = multiply(
    f,
    weigh(constant(space, 2 / Math.PI / space.domain.scale), { powers: [-0.5, -0.5] }),
  );
  const term = (k: number): Expansion => ({
    space,
    coefficients: vector(tabulate(k + 1, (j) => Number(j === k))),
  });
  return tabulate(length, (k) => integrate(multiply(weighted, term(k))).re[0] / (k === 0 ? 2 : 1));
}
