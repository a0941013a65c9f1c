/** The powers with which the eigenfunctions of a second-order operator vanish at its singular ends. */
import { FunspaceError } from "../../core/errors.js";
import { vector } from "../../core/ndarray.js";
import { valuesOnGrid } from "../../fun/expansion.js";
import type { Action } from "../../operators/action.js";
import { imageOf } from "../../operators/object.js";
import type { UnboundOperator } from "../../operators/recipe.js";
import type { Space } from "../../spaces/space.js";
import { isWeighted, withWeight } from "../../spaces/weighted.js";
import { attempt } from "../linearised/newton.js";

/** The distance from an end, as a share of the interval, at which limits are extrapolated from. */
const NEAR = 1e-4;
/** An exponent within this of a twelfth is that fraction. */
const BLUR = 1e-7;

/**
 * For a u″ + b u′ + c u, with t the distance from an end, the exponents solve r (r - 1) + p r + q = 0, where p and q
 * are the limits of t b/a and t² c/a (Frobenius). The larger is that of Friedrichs's extension. This gives its
 * fractional part, or 0 if the end is not a regular singular one.
 */
function exponentAt(operator: UnboundOperator<Action>, space: Space, end: -1 | 1): number {
  const { domain } = space.axes[0];
  // The images of 1, t and t², where t runs from 0 to 2, show the coefficients.
  const powers = [[1], [1, -end], [1.5, -2 * end, 0.5]];
  const images = powers.map((series) =>
    imageOf(operator, { space, coefficients: vector(Float64Array.from(series)) }),
  );
  const [first, second, third] = [1, 2, 4].map((multiple) => {
    const t = multiple * NEAR;
    const [c, once, twice] = images.map(
      (f) => valuesOnGrid(f, [[(end < 0 ? domain.left : domain.right) - end * t * domain.scale]]).re[0],
    );
    const b = once - c * t;
    const a = (twice - 2 * b * t - c * t * t) / 2;
    return [(t * b) / a, (t * t * c) / a];
  });
  const [p, q] = [0, 1].map((k) => (8 * first[k] - 6 * second[k] + third[k]) / 3);
  const r = (1 - p) / 2 + Math.sqrt(Math.max(0, ((1 - p) / 2) ** 2 - q));
  const isRegular = [0, 1].every((k) => Math.abs(first[k] - second[k]) < 0.01 * (1 + Math.abs(first[k])));
  if (!isRegular || Math.abs(q) < BLUR || ((1 - p) / 2) ** 2 < q - BLUR) return 0;
  return (Math.abs(12 * r - Math.round(12 * r)) < 12 * BLUR ? Math.round(12 * r) / 12 : r) % 1;
}

/** A space of plain polynomials, times the weight that a scalar operator's singular ends call for. */
export function withEndExponents(operator: UnboundOperator<Action>, space: Space): Space {
  const [axis] = space.axes;
  if (space.axes.length > 1 || axis.family !== "Chebyshev" || !axis.domain.isBounded) return space;
  const { order, range, matrix } = operator.on(axis);
  if (order !== 2 || matrix.isComplex || !isWeighted(range)) return space;
  const powers = attempt(() => [exponentAt(operator, space, -1), exponentAt(operator, space, 1)] as const);
  return powers instanceof FunspaceError ? space : withWeight({ powers }, axis);
}
