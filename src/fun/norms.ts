/** Inner products and norms. The size of an array value is its Euclidean one. */
import { broadcast } from "../core/axes.js";
import { refuse } from "../core/checks.js";
import { abs } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { ELEMENTARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import {
  entryAt,
  largest,
  magnitudes,
  realPart,
  reshape,
  sameShape,
  scaled,
  vector,
} from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { hullOf, Interval } from "../domains/interval.js";
import { naturalAxis, spaceOf } from "../spaces/tensor.js";
import { add, divide, multiply, scale } from "./algebra.js";
import { integrate } from "./calculus.js";
import { checkedProduct, recorded } from "./checked.js";
import { approximate } from "./construct.js";
import {
  componentsOf,
  constant,
  inCanonicalSpace,
  interpolant,
  isComplexValued,
  lengthsOf,
  sliceAt,
  valuesOnGrid,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { maximum } from "./extrema.js";
import { hasFormula, takesFormula } from "./formula.js";
import { integral, primitive } from "./integrals.js";
import { withNoise } from "./noise.js";
import { contoursOf, isOnContour, piecesOf, pullBack } from "./parts.js";
import { isolatedRoots } from "./roots.js";
import { squareRoot } from "./singular.js";
import { isSingular } from "./weights.js";

export function conjugate(f: Expansion): Expansion {
  const { space, coefficients } = inCanonicalSpace(f);
  return { space, coefficients: apply(ELEMENTARY.conj, coefficients), noise: f.noise };
}

/** Σ conj(f_k) g_k over the components, as a function. */
function dot(f: Expansion, g: Expansion): Expansion {
  if (!sameShape(f.space.valueShape, g.space.valueShape)) {
    fail("incompatible", "An inner product needs two Funs whose values have the same shape.");
  }
  if (!takesFormula(f) || f.space.axes[0].domain.isBounded)
    return componentsOf(multiply(conjugate(f), g)).reduce(add);
  return checkedProduct(
    isComplexValued(f) ? recorded((values) => apply(ELEMENTARY.conj, values), [f], conjugate(f)) : f,
    g,
  );
}

/** A function of the parameters of its contours, times their speeds, so that its integral is by arc length. */
function byArcLength(f: Expansion): Expansion {
  if (!isOnContour(f.space)) return f;
  return contoursOf(f.space).reduce((g, contour, k) => {
    if (!contour) return g;
    const onGrid = (grids: readonly Float64Array[]): NdArray => {
      const shape = grids.map((grid) => grid.length);
      const speeds = vector(grids[k].map((t) => abs(contour.path.tangent(t))));
      return broadcast(
        reshape(
          speeds,
          shape.map((n, j) => (j === k ? n : 1)),
        ),
        shape,
      );
    };
    const space = spaceOf(
      g.space.axes.map((axis) => naturalAxis(contour.path.corners ? axis.domain : hullOf(axis.domain))),
      g.space.names,
    );
    return multiply(g, approximate({ name: "The speed of the contour", onGrid }, space));
  }, pullBack(f));
}

export const inner = (f: Expansion, g: Expansion): number | Complex =>
  entryAt(integral(byArcLength(dot(f, g))), 0);

function squaredModulus(f: Expansion): Expansion {
  const square = dot(f, f);
  const { space, coefficients, noise } = inCanonicalSpace(square);
  return coefficients.im ? { space, coefficients: realPart(coefficients), noise } : square;
}

const PANEL_POINTS = 32;
/** The most points at which a 1-norm may evaluate, over all its nested integrals. */
const QUADRATURE_BUDGET = 200_000;

/** The integral of a function of size about 1 that may have kinks, by bisecting Chebyshev panels. */
function integrateKinks(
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
  const [axis] = space.axes;
  const { domain } = axis;
  if (axis.pieces.length > 1)
    return piecesOf(f).reduce((sum, piece) => sum + absoluteIntegral(piece, budget), 0);
  if (axis.isDiscrete) return magnitudes(coefficients).reduce((sum, size) => sum + size);
  if (coefficients.shape.length > 1 || coefficients.im) {
    if (!domain.isBounded || isSingular(axis)) return integral(squareRoot(squaredModulus(f))).re[0];
    const panels = Math.ceil(lengthsOf(f)[0] / PANEL_POINTS);
    return integrateKinks((x) => absoluteIntegral(sliceAt(f, 0, x), budget), domain, panels, budget);
  }
  const [total, cuts] = [integral(f).re[0], isolatedRoots(withNoise(f, f.noise))];
  const areas = [0, ...(cuts.length > 0 ? valuesOnGrid(primitive(f, 0), [cuts]).re : []), total];
  return areas.slice(1).reduce((sum, area, k) => sum + Math.abs(area - areas[k]), 0);
}

function unitNorm(f: Expansion, p: unknown): number {
  if (p === 1) return absoluteIntegral(byArcLength(f), { left: QUADRATURE_BUDGET });
  if (p === 2) return Math.sqrt(Math.max(0, integral(byArcLength(squaredModulus(f))).re[0]));
  if (f.coefficients.im || f.space.valueShape.length > 0) return Math.sqrt(maximum(squaredModulus(f)).value);
  return Math.max(maximum(f).value, maximum(scale(f, -1)).value);
}

/** The norm for p = 1, 2 or ∞, taken of a copy scaled by a power of two so that squares cannot overflow. */
export function norm(f: Expansion, p: unknown): number {
  if (p !== 1 && p !== 2 && p !== Infinity) refuse("The order of a norm", "1, 2 or Infinity", p);
  const g = inCanonicalSpace(f);
  const size = 2 ** Math.floor(Math.log2(largest(g.coefficients)));
  if (size === 0) return 0;
  const unit = divide(g, constant(g.space, size));
  // A tail weighs more in an integral than its series can show, so there the formula is kept.
  const hasTail = hasFormula(f) && !f.space.axes[0].domain.isBounded;
  return size * unitNorm(hasTail ? recorded((values) => scaled(values, 1 / size), [f], unit) : unit, p);
}
