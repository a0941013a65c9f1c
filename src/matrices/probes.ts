/** Tests of an operator's structure on one random vector, which a linear map without it fails almost surely. */
import { checkInteger } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { imaginaryPart, reshape, scaled, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { reverseAlong } from "../core/axes.js";
import { normals, randomStream } from "../core/random.js";
import { addScaled, conjugate, innerProduct, norm } from "../linalg/dense/matrix.js";
import type { LinearMap, MapWithAdjoint } from "../linalg/krylov/basis.js";

/** The share of a result that may be rounding. It allows for the growth of errors in a solve. */
const NOISE = 1e-11;

/** The share of a result by which a law may fail. It allows for actions that are themselves loose iterations. */
const SLACK = 1e-3;

/** Refuses a map that is not linear, on which Krylov methods would converge to nonsense. */
export function checkLinear({ apply, columns }: LinearMap): void {
  const stream = randomStream();
  const [x, y] = [0, 1].map(() => vector(normals(stream, columns)));
  const [first, second] = [apply(x), apply(y)];
  const defect = addScaled(apply(addScaled(x, -2, y)), -1, addScaled(first, -2, second));
  if (norm(defect) > SLACK * (norm(first) + norm(second)))
    fail("invalid-argument", "The operator is not linear: L(x - 2y) differs from Lx - 2Ly.");
}

/** Refuses a map whose adjoint fails (Lᴴ y, x) = ‖L x‖ for the unit vector y along L x. */
export function checkAdjoint({ apply, applyAdjoint, columns }: MapWithAdjoint): void {
  const x = vector(normals(randomStream(), columns));
  const image = apply(x);
  const length = norm(image);
  if (length === 0) return;
  const { re, im } = innerProduct(applyAdjoint(scaled(image, 1 / length)), x);
  if (Math.hypot(re - length, im) > SLACK * length)
    fail("invalid-argument", "The operator's adjoint is wrong: (Lᴴy, x) differs from (y, Lx).");
}

export function isReal(map: LinearMap): boolean {
  const image = map.apply(vector(normals(randomStream(), map.columns)));
  return norm(imaginaryPart(image)) <= NOISE * norm(image);
}

export function hasConjugateBlocks(map: LinearMap, given: unknown): boolean {
  const count = checkInteger("The number of blocks", given, 1);
  if (count % 2 === 0 || map.rows % count !== 0 || map.columns % count !== 0)
    fail(
      "invalid-argument",
      `The number of blocks must be odd, and divide ${map.rows} and ${map.columns}. ${count} does not.`,
    );
  const mirrored = (x: NdArray): NdArray =>
    reshape(conjugate(reverseAlong(reshape(x, [count, x.re.length / count]), 0)), x.shape);
  const stream = randomStream();
  const x = vector(normals(stream, map.columns), normals(stream, map.columns));
  const image = map.apply(addScaled(x, 1, mirrored(x)));
  return norm(addScaled(image, -1, mirrored(image))) <= NOISE * norm(image);
}
