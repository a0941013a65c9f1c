/** Tests of an operator's structure on one random vector, which a linear map without it fails almost surely. */
import { checkInteger } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { imaginaryPart, reshape, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { reverseAlong } from "../../core/axes.js";
import { normals, randomStream } from "../../core/random.js";
import { addScaled, conjugate, norm } from "../../linalg/dense/matrix.js";
import type { LinearMap } from "../../linalg/krylov/basis.js";

/** The share of a result that may be rounding. It allows for the growth of errors in a solve. */
const NOISE = 1e-11;

export function isReal(map: LinearMap): boolean {
  const image = map.apply(vector(normals(randomStream(), map.columns)));
  return norm(imaginaryPart(image)) <= NOISE * norm(image);
}

export function hasConjugateBlocks(map: LinearMap, given: unknown): boolean {
  const count = checkInteger("The number of blocks", given, 1);
  if (count % 2 === 0 || map.rows % count !== 0 || map.columns % count !== 0)
    fail("invalid-argument", `The number of blocks must be odd, and divide ${map.rows} and ${map.columns}. ${count} does not.`);
  const mirrored = (x: NdArray): NdArray =>
    reshape(conjugate(reverseAlong(reshape(x, [count, x.re.length / count]), 0)), x.shape);
  const stream = randomStream();
  const x = vector(normals(stream, map.columns), normals(stream, map.columns));
  const image = map.apply(addScaled(x, 1, mirrored(x)));
  return norm(addScaled(image, -1, mirrored(image))) <= NOISE * norm(image);
}
