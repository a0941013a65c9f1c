/** The collocation equations of one step, A⁻¹ Z/h = f(y + Z), for the changes Z at its stages. */
import { contract } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { largest, magnitudes, type NdArray, reshape, tabulate, vector, zeros } from "../../core/ndarray.js";
import { newPlane } from "../../core/planes.js";
import { type Factors, lu } from "../../linalg/dense/lu.js";
import { conjugate } from "../../linalg/dense/matrix.js";
import { driftOf, jacobianOf, type Noise, type Ode, type Sensitivity } from "./ode.js";
import { combineStages, STAGES, tableau } from "./radau.js";

/** A step to be tried. */
export interface Attempt {
  readonly t: number;
  readonly h: number;
  readonly y: Float64Array;
  /** The time of the last stage, which falls just short of a jump in f. */
  readonly last: number;
  /** A guess at Z, by stage and component, which becomes the solution. */
  readonly changes: Float64Array;
  /** The rounding errors in f. */
  readonly noise: Noise;
  /** For each component, the least size by which it is judged. */
  readonly floors: Float64Array;
}

/** Each pass of an iteration gives the next Z from the slopes at the last. */
export interface Iteration {
  readonly pass: (slopes: Float64Array, changes: Float64Array) => Float64Array;
  readonly response: Sensitivity;
  readonly mostPasses: number;
}

/** The largest modulus of each component during a step, or its floor. */
export function sizesDuring({ y, changes, floors }: Attempt): Float64Array {
  const [n, sizes] = [y.length, floors.slice()];
  for (let i = 0; i < n; i++) {
    let size = Math.max(sizes[i], Math.abs(y[i]));
    for (let k = i; k < changes.length; k += n) size = Math.max(size, Math.abs(y[i] + changes[k]));
    sizes[i] = size;
  }
  return sizes;
}

const timeOf = ({ t, h, last }: Attempt, stage: number): number =>
  stage === STAGES - 1 ? last : t + h * tableau().nodes[stage];

const stateAt = ({ y, changes }: Attempt, stage: number): Float64Array =>
  y.map((value, i) => value + changes[stage * y.length + i]);

/** Picard's iteration, Z ← h A f, which needs no matrix and converges unless the equations are stiff. */
export function picard({ h, y }: Attempt): Iteration {
  const next = new Float64Array(STAGES * y.length);
  return {
    pass(slopes) {
      combineStages(tableau().integration, h, slopes, y.length, next);
      return next;
    },
    response: (errors) => tabulate(errors.length, (i) => Math.abs(h * errors[i])),
    mostPasses: 40,
  };
}

/** The Jacobian at one stage. A component near zero is moved by a share of what it may become. */
export function jacobianAt(ode: Ode, attempt: Attempt, stage: number): NdArray {
  const [sizes, state, slope] = [
    sizesDuring(attempt),
    stateAt(attempt, stage),
    new Float64Array(attempt.y.length),
  ];
  const overall = largest(vector(sizes));
  ode.f(timeOf(attempt, stage), state, slope);
  const reach = sizes.map((size, i) =>
    Math.max(
      size,
      i < ode.differential ? Math.min(Math.abs(attempt.h * slope[i]), 1e-4 * overall) || 0 : 1e-4 * overall,
    ),
  );
  return jacobianOf(ode.f, timeOf(attempt, stage), state, reach);
}

/** f less the slopes of the collocation polynomial. */
function defectOf(
  { differential }: Ode,
  h: number,
  slopes: Float64Array,
  changes: Float64Array,
): Float64Array {
  const [n, defect] = [changes.length / STAGES, new Float64Array(changes.length)];
  combineStages(tableau().differentiation, 1 / h, changes, n, defect);
  for (let k = 0; k < defect.length; k++) defect[k] = slopes[k] - (k % n < differential ? defect[k] : 0);
  return defect;
}

/** Newton's method with one Jacobian for all stages, whose matrix falls into one block for each eigenvalue of A. */
export function simplifiedNewton(ode: Ode, { h, y }: Attempt, jacobian: NdArray): Iteration {
  const [n, { modes }] = [y.length, tableau()];
  const factorAt = (value: Complex): Factors => {
    const matrix = { shape: [n, n], re: jacobian.re.map((entry) => -entry), im: new Float64Array(n * n) };
    for (let i = 0; i < ode.differential; i++) {
      matrix.re[i * n + i] += value.re / h;
      matrix.im[i * n + i] = value.im / h;
    }
    return lu(matrix);
  };
  const [factors, euler] = [modes.map(({ value }) => factorAt(value)), factorAt(C.ONE)];
  return {
    pass(slopes, changes) {
      const [defect, next] = [
        reshape(vector(defectOf(ode, h, slopes, changes)), [STAGES, n]),
        changes.slice(),
      ];
      modes.forEach(({ left, right }, m) => {
        const { re, im } = factors[m].solve(contract(conjugate(left), defect, 0));
        for (let k = 0; k < STAGES; k++)
          for (let i = 0; i < n; i++)
            next[k * n + i] += right.re[k] * re[i] - (right.im?.[k] ?? 0) * (im?.[i] ?? 0);
      });
      return next;
    },
    response: (errors) => magnitudes(euler.solve(vector(errors))),
    mostPasses: 14,
  };
}

/** Newton's method in full. It is for a first step, where the guess is poor and the equations may be singular. */
export function fullNewton(ode: Ode, attempt: Attempt): Iteration {
  const [{ h }, n] = [attempt, attempt.y.length];
  const size = STAGES * n;
  return {
    pass(slopes, changes) {
      const matrix = zeros([size, size]);
      for (let k = 0; k < STAGES; k++) {
        const jacobian = jacobianAt(ode, attempt, k).re;
        for (let i = 0; i < n; i++) {
          const row = (k * n + i) * size;
          for (let j = 0; j < n; j++) matrix.re[row + k * n + j] = -jacobian[i * n + j];
          for (let l = 0; i < ode.differential && l < STAGES; l++)
            matrix.re[row + l * n + i] += tableau().differentiation[k * STAGES + l] / h;
        }
      }
      return lu(matrix)
        .solve(vector(defectOf(ode, h, slopes, changes)))
        .re.map((change, k) => changes[k] + change);
    },
    response: picard(attempt).response,
    mostPasses: 25,
  };
}

/** The passes without progress after which an iteration is given up. */
const PATIENCE = 5;

/** Iterates until no pass changes a component by more than a share of its size, or than rounding does. */
export function converges(
  { f }: Ode,
  attempt: Attempt,
  { pass, response, mostPasses }: Iteration,
  share: number,
): boolean {
  const { y, changes, noise, floors } = attempt;
  const drift = driftOf(noise, response);
  const [n, slopes] = [y.length, new Float64Array(changes.length)];
  const [state, slope] = [newPlane(n), newPlane(n)];
  for (let [count, least, stalls] = [0, Infinity, 0]; count < mostPasses && stalls < PATIENCE; count++) {
    for (let k = 0; k < STAGES; k++) {
      for (let i = 0; i < n; i++) state[i] = y[i] + changes[k * n + i];
      f(timeOf(attempt, k), state, slope);
      for (let i = 0; i < n; i++) {
        if (!Number.isFinite(slope[i])) return false;
        slopes[k * n + i] = slope[i];
      }
    }
    const next = pass(slopes, changes);
    let worst = 0;
    for (let i = 0; i < n; i++) {
      let moved = 0;
      let size = Math.max(floors[i], Math.abs(y[i]));
      for (let k = i; k < next.length; k += n) {
        const change = Math.abs(next[k] - changes[k]);
        const value = Math.abs(y[i] + next[k]);
        if (!(change <= moved)) moved = change;
        if (value > size) size = value;
        changes[k] = next[k];
      }
      worst = Math.max(worst, moved / (share * size + 4 * drift[i]));
    }
    if (!(worst > 1)) return worst <= 1;
    [least, stalls] = worst < least ? [worst, 0] : [least, stalls + 1];
  }
  return false;
}
