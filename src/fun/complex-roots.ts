/** Zeros off the real axis, as the eigenvalues of a companion matrix. */
import { mapLines, sliceAlong } from "../core/axes.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest, magnitudes, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { corner, diagonals } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { eigenvalues } from "../linalg/dense/eigen.js";
import { circleOf, Laurent } from "../spaces/laurent.js";
import { plainInterval } from "../spaces/mapped.js";
import { lacks } from "../spaces/space.js";
import { inCanonicalSpace, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { linearIn } from "./identity.js";
import { pullBack } from "./parts.js";

/** The eigenvalues take a few seconds at this degree. */
const HIGHEST_DEGREE = 800;
/** A zero is the function's, and not its truncation's, if rounding errors there are this much smaller than its values. */
const TRUSTED = 1e-6;

/** The zeros of Σ c_k p_k, where `times` multiplies by the variable. At a zero, the last p is a combination of the others. */
function companionZeros(c: NdArray, times: LazyBanded): Complex[] {
  const n = c.re.length - 1;
  if (n === 0) return [];
  if (n > HIGHEST_DEGREE)
    fail(
      "limit",
      `Complex roots are found up to degree ${HIGHEST_DEGREE}, not ${n}. Restrict the Fun first.`,
    );
  const { re } = corner(times, n + 1, n);
  const matrix = { shape: [n, n], re: re.slice(0, n * n), im: c.im && new Float64Array(n * n) };
  const last = C.scale(C.toComplex(entryAt(c, n)), -1 / re[n * n + n - 1]);
  for (let k = 0; k < n; k++) {
    const entry = C.div(C.toComplex(entryAt(c, k)), last);
    matrix.re[k * n + n - 1] += entry.re;
    if (matrix.im) matrix.im[k * n + n - 1] = entry.im;
  }
  return eigenvalues(matrix);
}

/**
 * Whether a zero stands clear of the rounding errors of the coefficients, which are magnified there by exp(growth).
 * By Rouché's theorem it does if the series is far larger than those on a small circle about it. Where terms cancel
 * it is not, however large each is. The series is found from its zeros and exp(leading), its leading coefficient.
 */
function isTrusted(
  z: Complex,
  radius: number,
  zeros: readonly Complex[],
  leading: number,
  growth: number,
): boolean {
  const logSize = (w: Complex): number =>
    zeros.reduce((sum, zero) => sum + Math.log(C.abs(C.sub(w, zero))), leading);
  const most = Math.max(...[0, 1, 2].map((k) => logSize(C.add(z, C.polar(radius, 0.5 + 2.1 * k)))));
  return Math.log(EPSILON / TRUSTED) + growth <= most;
}

/** The logarithm of the last coefficient's share of the largest. */
const leadingOf = (c: NdArray): number => Math.log(magnitudes(c)[c.re.length - 1] / largest(c));

/** The zeros of a series of polynomials of one real variable, in its canonical coordinate. */
export function polynomialZeros(f: Expansion): Complex[] {
  const { space, coefficients } = trim(inCanonicalSpace(f));
  const [axis] = space.axes;
  const zeros = companionZeros(coefficients, axis.multiplication(vector(linearIn(axis, 0, 1))));
  const n = zeros.length;
  if (axis.grows) return zeros;
  // T_n is 2^(n-1) s^n + ..., and grows like the nth power of |s + √(s² - 1)|.
  return zeros.filter((s) => {
    const root = C.mul(C.sqrt(C.sub(s, C.ONE)), C.sqrt(C.add(s, C.ONE)));
    const growth = n * Math.abs(Math.log(C.abs(C.add(s, root))));
    return isTrusted(
      s,
      (C.abs(root) + 1 / n) / n,
      zeros,
      leadingOf(coefficients) + (n - 1) * Math.LN2,
      growth,
    );
  });
}

/** The zeros of a periodic series in w = exp(iθ), and the order of the one at w = 0. */
function waveZeros(f: Expansion): { zeros: Complex[]; atOrigin: number } {
  const { space, coefficients } = inCanonicalSpace(f);
  const waves = Laurent(plainInterval(space.axes[0].domain)).axes[0].fromCanonical(coefficients, 0);
  const degree = waves.re.length >> 1;
  const ascending = mapLines(waves, 0, 2 * degree + 1, (c, out) =>
    out.forEach((_, j) => (out[j] = c[j >= degree ? 2 * (j - degree) : 2 * (degree - j) - 1])),
  );
  const isKept = (size: number): boolean => size > 2 * EPSILON * largest(waves);
  const [first, last] = [
    magnitudes(ascending).findIndex(isKept),
    magnitudes(ascending).findLastIndex(isKept),
  ];
  const c = sliceAlong(ascending, 0, first, last - first + 1);
  const all = companionZeros(c, diagonals({ [-1]: () => 1 }));
  const zeros = all.filter((w) =>
    isTrusted(w, C.abs(w) / all.length, all, leadingOf(c), all.length * Math.max(0, Math.log(C.abs(w)))),
  );
  return { zeros, atOrigin: Math.max(0, first - degree) };
}

/** The zeros in the part of the plane, around the domain, where the series still represents the function. Each repeats by its order. */
export function complexRoots(f: Expansion): Complex[] {
  if (f.coefficients.shape.length !== 1)
    fail("invalid-argument", "complexRoots needs a scalar Fun of one variable.");
  if (largest(f.coefficients) === 0)
    fail("ill-posed", "The Fun is zero everywhere, so every point is a root.");
  const [axis] = f.space.axes;
  const g = pullBack(f);
  const [{ domain, canonical }] = g.space.axes;
  const { contour } = axis.domain;
  const onward =
    contour?.path.continued ??
    (contour
      ? lacks(axis, "continuation into the plane", "Use a segment, an arc or a circle.")
      : (z: Complex) => z);
  const placed = (s: Complex): Complex => onward({ re: domain.map(s.re), im: domain.scale * s.im });
  let roots: Complex[];
  if (domain.isPeriodic && canonical.parts.length === 0) {
    const { zeros, atOrigin } = waveZeros(g);
    const angles = zeros
      .map(C.log)
      .map(({ re, im }) => ({ re: im < -8 * EPSILON ? im + 2 * Math.PI : im, im: -re }));
    const centre = circleOf(axis.domain)?.centre;
    roots = [...angles.map(placed), ...(centre ? Array.from({ length: atOrigin }, () => centre) : [])];
  } else if (canonical.jacobiBasis ?? (canonical.grows && canonical.parts.length === 0)) {
    roots = polynomialZeros(g).map(placed);
  } else
    return lacks(
      axis,
      "continuation into the plane",
      "Restrict the Fun to a bounded interval on which it is smooth.",
    );
  return roots.toSorted((a, b) => a.re - b.re || a.im - b.im);
}
