/** Contours traced by Funs. */
import { refuse } from "../core/checks.js";
import type { Complex } from "../core/complex.js";
import type { Contour } from "../domains/types.js";
import { curveOf } from "../spaces/curve.js";
import { inCanonicalSpace } from "./expansion.js";
import { expansionOf } from "./object.js";
import type { Fun } from "./types.js";

/** The path of a complex Fun, whose variable is its parameter. It is closed if the Fun is periodic. */
export function Curve(path: Fun<Complex>): Contour {
  const f = expansionOf(path);
  const axis = f?.space.axes[0].canonical;
  if (!f || !axis || f.coefficients.shape.length !== 1 || axis.parts.length > 0 || !axis.domain.isBounded)
    refuse("The path of a Curve", "a smooth, scalar Fun on a bounded interval", f ? String(path) : path);
  return curveOf(axis, inCanonicalSpace(f).coefficients);
}
