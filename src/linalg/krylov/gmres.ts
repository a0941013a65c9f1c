/** Restarted GMRES with a right preconditioner (Saad and Schultz 1986). */
import { resize } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { reshape, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { randomStream } from "../../core/random.js";
import { addScaled, norm, realIfPossible } from "../dense/matrix.js";
import { read, rotateRuns, rotationOf, write } from "../dense/runs.js";
import type { Rotation } from "../dense/runs.js";
import { solveTriangular } from "../dense/triangular.js";
import { Basis } from "./basis.js";

type Apply = (x: NdArray) => NdArray;

export interface GmresOptions {
  /** A linear map near A⁻¹. */
  readonly precondition?: Apply;
  /** The residual at which to stop, relative to the right side. The default is 1e-12. */
  readonly tolerance?: number;
  /** Steps between restarts. The default is 100. */
  readonly size?: number;
  /** The default is 50. */
  readonly maxRestarts?: number;
}

/** The x in the Krylov space of r that minimises ‖r - A x‖, after m steps or once that is below `goal`. */
function cycle(apply: Apply, r: NdArray, m: number, goal: number): NdArray {
  const basis = new Basis(r.re.length, m + 1, randomStream());
  const [h, g] = [zeros([m + 1, m], true), zeros([m + 1], true)];
  g.re[0] = basis.extend(r)[0].re;
  const rotations: Rotation[] = [];
  for (let j = 0; j < m && C.abs(read(g, j)) > goal; j++) {
    basis.extend(apply(basis.vectors[j])).forEach((entry, i) => write(h, i * m + j, entry));
    rotations.forEach((rotation, i) => rotateRuns(1, rotation, h, i * m + j, (i + 1) * m + j));
    const rotation = rotationOf(read(h, j * m + j), read(h, (j + 1) * m + j));
    rotateRuns(1, rotation, h, j * m + j, (j + 1) * m + j);
    if (C.isZero(read(h, j * m + j))) break;
    rotateRuns(1, rotation, g, j, j + 1);
    rotations.push(rotation);
  }
  const steps = rotations.length;
  if (steps === 0) return zeros(r.shape);
  const y = reshape(solveTriangular(resize(h, [steps, steps]), resize(g, [steps])), [steps, 1]);
  return basis.combine(realIfPossible(y))[0];
}

/** The solution of A x = b, where x and b are arrays of one shape. It is `no-convergence` if the residual stalls. */
export function gmres(apply: Apply, b: NdArray, options: GmresOptions = {}): NdArray {
  const { precondition = (x: NdArray) => x, tolerance = 1e-12, size = 100, maxRestarts = 50 } = options;
  const goal = tolerance * norm(b);
  let [x, residual] = [zeros(b.shape), b];
  for (let restarts = 0, before = Infinity; !(norm(residual) <= goal); restarts++) {
    if (restarts > maxRestarts || norm(residual) > 0.99 * before) {
      const reached = (norm(residual) / norm(b)).toExponential(1);
      fail(
        "no-convergence",
        `GMRES stalled at a relative residual of ${reached}. The system may be singular, or need a better preconditioner.`,
      );
    }
    before = norm(residual);
    const step = cycle((v) => apply(precondition(v)), residual, Math.min(size, b.re.length), goal / 2);
    x = addScaled(x, 1, precondition(step));
    residual = addScaled(b, -1, apply(x));
  }
  return x;
}
