/** The square root of a positive definite matrix. */
import { fail } from "../../core/errors.js";
import type { NdArray } from "../../core/ndarray.js";
import { checkSquare } from "./matrix.js";
import { addRun, read, scaleRun, workingCopy } from "./runs.js";

/** The upper triangular R with A = Rᴴ R. Only the upper triangle of A is read. */
export function cholesky(a: NdArray): NdArray {
  const n = checkSquare(a);
  const r = workingCopy(a);
  for (let k = 0; k < n; k++) {
    const diagonal = k * n + k;
    if (r.re[diagonal] <= 0)
      fail("ill-posed", `The matrix is not positive definite: pivot ${k} is not positive.`);
    r.re.fill(0, k * n, diagonal);
    r.im?.fill(0, k * n, diagonal + 1);
    scaleRun(n - k, { re: 1 / Math.sqrt(r.re[diagonal]), im: 0 }, r, diagonal);
    for (let i = k + 1; i < n; i++) {
      const { re, im } = read(r, k * n + i);
      addRun(n - i, -re, im, r, k * n + i, r, i * n + i);
    }
  }
  return r;
}
