/** Weighted L2 norms of series, as the Euclidean norms of their scaled values on a grid. */
import { multiplyAlong, resize, stack } from "../../core/axes.js";
import { BINARY } from "../../core/elementary.js";
import { reshape, singleton } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { toCanonical } from "../../domains/interval.js";
import type { Interval } from "../../domains/interval.js";
import { cholesky } from "../../linalg/dense/cholesky.js";
import { adjoint, identity, multiply, multiplyAdjoint, scaleRows } from "../../linalg/dense/matrix.js";
import { solveTriangular } from "../../linalg/dense/triangular.js";
import type { CanonicalSpace } from "../../spaces/canonical.js";
import type { AxisSpace, Space } from "../../spaces/space.js";
import { aperiodicAxis } from "../../spaces/tensor.js";

/** A matrix S, with Sᴴ S the Gram matrix of a basis over a region, under some weight. */
export interface Sampling {
  /** The shape of S c. */
  readonly shape: readonly number[];
  readonly apply: (coefficients: NdArray) => NdArray;
  readonly applyAdjoint: (values: NdArray) => NdArray;
}

/** The rule that integrates the interpolant at some number of a space's own points. */
export function interpolatoryRule(
  space: CanonicalSpace,
  count: number,
): { points: Float64Array; weights: Float64Array } {
  const transform = space.analyse(identity(count), 0);
  return {
    points: space.points(count),
    weights: multiplyAdjoint(transform, space.basisIntegrals(transform.shape[0])).re,
  };
}

/** The first functions of a basis at the points of an interpolatory rule, times the roots of its weights. */
function sampleAxis(
  axis: AxisSpace,
  length: number,
  part?: Interval,
): { points: Float64Array; matrix: NdArray } {
  const rule = (part ? aperiodicAxis(part) : axis).canonical;
  // Twice the length is exact for products. A part of a period or of a line needs more.
  const count = rule.gridSize(
    (part || !Number.isFinite(axis.domain.length) ? 4 : 2) * length + 16 * axis.pieces.length,
  );
  const { points, weights } = interpolatoryRule(rule, count);
  const values = stack(Array.from(toCanonical(axis.domain, points), (s) => axis.basisAt(s, length)));
  return {
    points,
    matrix: scaleRows(
      values,
      weights.map((weight) => Math.sqrt(Math.max(0, weight))),
    ),
  };
}

const alongEach = (matrices: readonly NdArray[], a: NdArray): NdArray =>
  matrices.reduce((b, matrix, axis) => multiplyAlong(matrix, b, axis), a);

/** `region` has a part of each axis, or nothing for all of it. `rootWeight` gives the root of the weight on a grid. */
export function sampling(
  { axes }: Space,
  lengths: readonly number[],
  region: readonly (Interval | undefined)[] = [],
  rootWeight: (grids: readonly Float64Array[]) => NdArray = () => singleton(1),
): Sampling {
  const rules = axes.map((axis, k) => sampleAxis(axis, lengths[k], region[k]));
  const matrices = rules.map(({ matrix }) => matrix);
  const [adjoints, root] = [matrices.map(adjoint), rootWeight(rules.map(({ points }) => points))];
  const shape = rules.map(({ points }) => points.length);
  return {
    shape,
    apply: (coefficients) => apply(BINARY.mul, root, alongEach(matrices, resize(coefficients, lengths))),
    applyAdjoint: (values) => alongEach(adjoints, apply(BINARY.mul, root, reshape(values, shape))),
  };
}

/** (Sᴴ S)⁻¹. */
export function inverseGram(s: NdArray): NdArray {
  const root = solveTriangular(cholesky(multiplyAdjoint(s, s)), identity(s.shape[1]));
  return multiply(root, adjoint(root));
}

/** The inverse of the Gram matrix: from the inner products of a function with a basis, to its projection on that basis. */
export function projection({ axes }: Space, lengths: readonly number[]): (moments: NdArray) => NdArray {
  const inverses = axes.map((axis, k) => inverseGram(sampleAxis(axis, lengths[k]).matrix));
  return (moments) => alongEach(inverses, reshape(moments, lengths));
}
