/** The kernels of integral operators, which may have a kink or a jump along the diagonal, as Green's functions do. */
import { concatenate, resize, stack } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { largest, mapPlanes, reshape, scaled, unravel, vector } from "../../core/ndarray.js";
import { pointsOf } from "../../domains/interval.js";
import { addScaled, identity, multiply, multiplyAdjoint } from "../../linalg/dense/matrix.js";
import { qr } from "../../linalg/dense/qr.js";
import { solveTriangular } from "../../linalg/dense/triangular.js";
import type { Space } from "../../spaces/space.js";
import { takesWeight } from "../../spaces/weighted.js";
import { tryApproximate } from "../construct.js";
import type { Expansion } from "../expansion.js";
import type { Source } from "../probes.js";

/** The total degrees that are tried on a triangle. The work grows as their sixth power. */
const DEGREES = [4, 8, 14, 20, 28];
/** Empirical: the penalty on the coefficients, and the misfit that passes, relative to the kernel's size. */
const [PENALTY, MISFIT] = [1e-14, 1e-12];

/**
 * A series on the square that equals a function on one side of the diagonal: y < x for side 0. Many series do, and
 * regularised least squares picks one with small coefficients.
 */
function extension(source: Source, square: Space, side: number): Expansion | undefined {
  const [axis] = square.axes;
  for (const degree of DEGREES) {
    const grid = Array.from(axis.canonical.nodes(degree + 6));
    const pairs = grid
      .flatMap((s) => grid.map((u) => [s, -1 + ((1 + s) * (1 + u)) / 2]))
      .map((pair) => (side === 0 ? pair : pair.toReversed()));
    const terms = Array.from({ length: (degree + 1) ** 2 }, (_, at) =>
      unravel(at, [degree + 1, degree + 1]),
    ).filter(([i, j]) => i + j <= degree);
    const values = concatenate(
      pairs.map((pair) => reshape(source.onGrid(pair.map((s) => pointsOf(axis.domain, [s]))), [1])),
    );
    const design = stack(
      pairs.map((pair) => {
        const [x, y] = pair.map((s) => axis.basisAt(s, degree + 1).re);
        return vector(Float64Array.from(terms, ([i, j]) => x[i] * y[j]));
      }),
    );
    const { q, r } = qr(concatenate([design, scaled(identity(terms.length), PENALTY * degree)]));
    const fit = solveTriangular(r, multiplyAdjoint(q, resize(values, [q.shape[0]])));
    if (!(largest(addScaled(values, -1, multiply(design, fit))) <= MISFIT * largest(values))) continue;
    const coefficients = mapPlanes(fit, [degree + 1, degree + 1], (c) => {
      const plane = new Float64Array((degree + 1) ** 2);
      terms.forEach(([i, j], k) => (plane[i * (degree + 1) + j] = c[k]));
      return plane;
    });
    return { space: square, coefficients };
  }
  return undefined;
}

/** A kernel as one series on a square; or else as two, which hold below the diagonal and above it. */
export function approximateKernel(source: Source, square: Space): Expansion[] {
  const whole = tryApproximate(source, square);
  if ("coefficients" in whole) return [whole];
  const below = takesWeight(square.axes[0]) ? extension(source, square, 0) : undefined;
  const above = below && extension(source, square, 1);
  return above ? [below, above] : fail("unresolved", whole.reason());
}
