/** The function that takes each point of a domain to itself. */
import { vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { pointOf } from "../domains/contour.js";
import type { Interval } from "../domains/interval.js";
import { polynomialAxis } from "../spaces/choice.js";
import { plainInterval } from "../spaces/mapped.js";
import type { AxisSpace } from "../spaces/space.js";
import { naturalAxis } from "../spaces/tensor.js";
import { add, scale } from "./algebra.js";
import { approximate } from "./construct.js";
import { constant, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { joinPieces, pushForward } from "./parts.js";

/** The coefficients of offset + slope·s in polynomials that start with 1. */
export function linearIn(axis: AxisSpace, offset: number, slope: number): Float64Array {
  const [atZero, atOne] = [0, 1].map((s) => axis.basisAt(s, 2).re[1]);
  const second = slope / (atOne - atZero);
  return Float64Array.of(offset - second * atZero, second);
}

/** It is a polynomial, except on a bent contour; so on a period it is not periodic. */
export function identityOn(domain: Interval): Expansion {
  const { contour } = domain;
  if (contour && domain.isBounded) {
    const onGrid = ([grid]: readonly Float64Array[]): NdArray =>
      toNdArray(
        "A point",
        Array.from(grid, (t) => pointOf(contour, t)),
      );
    return trim(approximate({ name: "The contour", onGrid }, naturalAxis(domain)));
  }
  const pieces = polynomialAxis(plainInterval(domain)).pieces.map((space) => {
    const { scale, shift } = space.domain;
    return { space, coefficients: vector(linearIn(space, shift, scale)) };
  });
  const t = joinPieces(pieces);
  if (!contour) return t;
  const [origin, step] = [pointOf(contour, 0), contour.path.tangent(0)];
  return pushForward(add(scale(t, contour.path.isReal ? step.re : step), constant(t.space, origin)), [
    contour,
  ]);
}
