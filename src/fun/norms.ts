/** Inner products and norms. The size of an array value is its Euclidean one. */
import { refuse } from "../core/checks.js";
import type { Complex } from "../core/complex.js";
import { ELEMENTARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { entryAt, largest, magnitudes, realPart, sameShape, vector } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { Interval } from "../domains/interval.js";
import { naturalAxis } from "../spaces/tensor.js";
import { add, divide, multiply, scale } from "./algebra.js";
import { antidifferentiate, integrate } from "./calculus.js";
import {
  componentsOf,
  constant,
  inCanonicalSpace,
  interpolant,
  lengthsOf,
  sliceAt,
  valuesOnGrid,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { maximum } from "./extrema.js";
import { roots } from "./roots.js";

export function conjugate(f: Expansion): Expansion {
  if (f.coefficients.im === null) return f;
  const { space, coefficients } = inCanonicalSpace(f);
  return { space, coefficients: apply(ELEMENTARY.conj, coefficients) };
}

/** Σ conj(f_k) g_k over the components, as a function. */
function dot(f: Expansion, g: Expansion): Expansion {
  if (!sameShape(f.space.valueShape, g.space.valueShape)) {
    fail("incompatible", "An inner product needs two Funs whose values have the same shape.");
  }
  return componentsOf(multiply(conjugate(f), g)).reduce(add);
}

export const inner = (f: Expansion, g: Expansion): number | Complex => entryAt(integrate(dot(f, g)), 0);

function squaredModulus(f: Expansion): Expansion {
  const { space, coefficients } = dot(f, f);
  return { space, coefficients: realPart(coefficients) };
}

const PANEL_POINTS = 32;
/** The most points at which a 1-norm may evaluate, over all its nested integrals. */
const QUADRATURE_BUDGET = 200_000;

/** The integral of a function of size about 1 that may have kinks, by bisecting Chebyshev panels. */
function quadrature(
  g: (x: number) => number,
  domain: Interval,
  panels: number,
  budget: { left: number },
): number {
  const panel = (a: number, b: number): number => {
    if ((budget.left -= PANEL_POINTS) < 0)
      fail("unresolved", "This 1-norm has too many kinks to integrate. Use norm(2).");
    const space = naturalAxis(Interval(a, b));
    const fit = interpolant(space, vector(space.points(PANEL_POINTS).map(g)));
    const error = largest(vector(fit.coefficients.re.subarray(-6))) * (b - a);
    return error <= 1e-15 * domain.length
      ? integrate(fit).re[0]
      : panel(a, (a + b) / 2) + panel((a + b) / 2, b);
  };
  const edge = (k: number): number =>
    k === panels ? domain.right : domain.left + (k * domain.length) / panels;
  return Array.from({ length: panels }, (_, k) => panel(edge(k), edge(k + 1))).reduce(
    (sum, part) => sum + part,
  );
}

/** ∫|f|. A real function of one variable has a constant sign between its roots, so that case is exact. */
function absoluteIntegral(f: Expansion, budget: { left: number }): number {
  const { space, coefficients } = f;
  if (space.axes.length === 0 || largest(coefficients) === 0) return Math.hypot(...magnitudes(coefficients));
  const { domain } = space.axes[0];
  if (coefficients.shape.length > 1 || coefficients.im) {
    const panels = Math.ceil(lengthsOf(f)[0] / PANEL_POINTS);
    return quadrature((x) => absoluteIntegral(sliceAt(f, 0, x), budget), domain, panels, budget);
  }
  const cuts = [domain.left, ...roots(f)];
  const areas = [...valuesOnGrid(antidifferentiate(f, 0), [cuts]).re, integrate(f).re[0]];
  return cuts.reduce((sum, _, k) => sum + Math.abs(areas[k + 1] - areas[k]), 0);
}

function unitNorm(f: Expansion, p: unknown): number {
  if (p === 1) return absoluteIntegral(f, { left: QUADRATURE_BUDGET });
  if (p === 2) return Math.sqrt(Math.max(0, integrate(squaredModulus(f)).re[0]));
  if (f.coefficients.im || f.space.valueShape.length > 0) return Math.sqrt(maximum(squaredModulus(f)).value);
  return Math.max(maximum(f).value, maximum(scale(f, -1)).value);
}

/** The norm for p = 1, 2 or ∞, taken of a copy scaled by a power of two so that squares cannot overflow. */
export function norm(f: Expansion, p: unknown): number {
  if (p !== 1 && p !== 2 && p !== Infinity) refuse("The order of a norm", "1, 2 or Infinity", p);
  const size = 2 ** Math.floor(Math.log2(largest(inCanonicalSpace(f).coefficients)));
  return size === 0 ? 0 : size * unitNorm(divide(f, constant(f.space, size)), p);
}
