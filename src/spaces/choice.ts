/** The space that suits a purpose, where the natural space of the domain may not. */
import { commonPieces } from "../domains/cuts.js";
import type { Interval } from "../domains/interval.js";
import { hermiteOn } from "./hermite.js";
import { laguerreOn } from "./laguerre.js";
import { chartOf } from "./mapped.js";
import { onPieces, piecewiseOf } from "./piecewise.js";
import type { AxisSpace } from "./space.js";
import { aperiodicAxis } from "./tensor.js";
import type { Scaling } from "./unbounded.js";

function classicalAxis(interval: Interval, scaling: Scaling): AxisSpace {
  if (interval.isBounded) return aperiodicAxis(interval);
  return interval.boundary.length === 0 ? hermiteOn(scaling, interval) : laguerreOn(scaling, 0, interval);
}

/** The polynomials on a real domain: Chebyshev's on each bounded piece, Laguerre's on a ray and Hermite's on the line. */
export const polynomialAxis = (domain: Interval): AxisSpace =>
  onPieces(domain, (piece) => classicalAxis(piece, "classical"));

/**
 * The space in which to seek the solution of an equation, given the spaces of its coefficients. It takes their
 * breakpoints; and where they grow towards infinity, the solution is sought among the functions that decay there.
 */
export function spaceForUnknown(space: AxisSpace, coefficients: readonly AxisSpace[]): AxisSpace {
  if (space.domain.isPeriodic || space.domain.contour) return space;
  const grows = coefficients.some((axis) => axis.grows);
  const parts = commonPieces([space.domain, ...coefficients.map((axis) => axis.domain)]);
  if (parts.length > space.pieces.length)
    return piecewiseOf(
      parts.map((part) => (grows || space.grows ? classicalAxis(part, "functions") : aperiodicAxis(part))),
    );
  return piecewiseOf(
    space.pieces.map((piece) => {
      if (piece.canonical.proxy && piece.grows) return piece.canonical.proxy.space;
      return grows && !piece.domain.isBounded && chartOf(piece)
        ? classicalAxis(piece.domain, "functions")
        : piece;
    }),
  );
}
