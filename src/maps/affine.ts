/** Affine maps of the real line. */
import { checkFinite } from "../core/checks.js";
import { fail } from "../core/errors.js";

/** The map x ↦ scale·x + shift. */
export interface AffineMap {
  (x: number): number;
  readonly scale: number;
  readonly shift: number;
  /** The map that undoes this one. */
  inverse(): AffineMap;
  /** The derivative of the map, which is the same at every point. */
  jacobian(x?: number): number;
}

function build(f: (x: number) => number, scale: number, shift: number, inverse: () => AffineMap): AffineMap {
  const toString = (): string => `x -> ${scale} * x + ${shift}`;
  return Object.freeze(Object.assign(f, { scale, shift, inverse, jacobian: () => scale, toString }));
}

/** The map x ↦ scale·x + shift. */
export function AffineMap(scale: number, shift = 0): AffineMap {
  checkFinite("The scale of an affine map", scale);
  checkFinite("The shift of an affine map", shift);
  // Subtracting first keeps the inverse accurate on an interval far from the origin.
  const inverse = (): AffineMap =>
    scale === 0
      ? fail("ill-posed", "An affine map with scale 0 is constant, and has no inverse.")
      : build(
          (y) => (y - shift) / scale,
          1 / scale,
          -shift / scale,
          () => map,
        );
  const map = build((x) => scale * x + shift, scale, shift, inverse);
  return map;
}
