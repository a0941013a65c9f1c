/** Derivatives and integrals. Axes are numbered as in the space. */
import { multiplyAlong, resize } from "../core/axes.js";
import { BINARY } from "../core/elementary.js";
import { reshape, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { toCanonical } from "../domains/interval.js";
import { applyAlong } from "../linalg/banded.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { convert } from "./conversion.js";
import { alongAxes, collapse, inCanonicalSpace, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";

/** The partial derivative of the given order along each axis, in the same space. */
export function differentiate(f: Expansion, orders: readonly number[]): Expansion {
  const coefficients = alongAxes(f.space, f.coefficients, (c, axis, at, k) => {
    const { matrix, range } = axis.derivative();
    for (let order = 0; order < orders[k]; order++)
      c = axis.convertBack(range, applyAlong(matrix, c, at), at);
    return c;
  });
  return trim({ space: f.space, coefficients });
}

/** The integral along axis k from its left end. A periodic function with a mean stops being periodic. */
export function antidifferentiate(f: Expansion, k: number): Expansion {
  const { space, coefficients } = inCanonicalSpace(f);
  const [axis, at] = [space.axes[k].canonical, space.valueShape.length + k];
  const primitive = axis.antiderivative(coefficients, at);
  if (primitive === undefined) {
    return antidifferentiate(convert(f, withAxes(space, space.axes.with(k, aperiodicAxis(axis.domain)))), k);
  }
  const length = primitive.shape[at];
  const atLeft = axis.basisAt(toCanonical(axis.domain, [axis.domain.left])[0], length);
  const offset = multiplyAlong(reshape(scaled(atLeft, -1), [1, length]), primitive, at);
  return trim({ space, coefficients: apply(BINARY.add, primitive, resize(offset, primitive.shape)) });
}

/** The integral along axis k, as a function of the other axes. */
export const integrateAlong = (f: Expansion, k: number): Expansion =>
  collapse(f, k, (length) => f.space.axes[k].basisIntegrals(length));

/** The integral over the domain, as an array of the space's `valueShape`. */
export const integrate = (f: Expansion): NdArray =>
  trim(f.space.axes.reduce((g) => integrateAlong(g, 0), f)).coefficients;
