/** Initial-value problems in first-order form. */
import { EPSILON } from "../../core/limits.js";
import { type NdArray, tabulate, zeros } from "../../core/ndarray.js";
import { newPlane } from "../../core/planes.js";

/** Writes some functions of the time and the state into an array. */
export type StateFunction = (t: number, y: Float64Array, out: Float64Array) => void;

/** y′ = f(t, y) for the first components, and 0 = f(t, y) for the others, which those equations must determine. */
export interface Ode {
  readonly f: StateFunction;
  /** The number of components that have a derivative. */
  readonly differential: number;
  /** The number of components that are wanted accurately. Any others only help to state the equations. */
  readonly wanted: number;
  /** The first state, in which the components without a derivative are only guesses. */
  readonly initial: Float64Array;
  /** The start, any times at which f jumps, and the end. They may descend. */
  readonly times: readonly number[];
  /** The longest step that cannot pass over a feature of f. */
  readonly longestStep?: number;
  /** The name of the time in messages, and as the axis of a Fun. */
  readonly name: string;
  readonly axis: string;
}

/** The relative step of a forward difference. */
const DIFFERENCE = Math.sqrt(EPSILON);

/** ∂f/∂y by forward differences, for components of some sizes. `count` is the number of values of f. */
export function jacobianOf(
  f: StateFunction,
  t: number,
  y: Float64Array,
  sizes: Float64Array,
  count = y.length,
): NdArray {
  const [base, moved, state] = [new Float64Array(count), new Float64Array(count), y.slice()];
  const jacobian = zeros([count, y.length]);
  f(t, y, base);
  y.forEach((value, j) => {
    state[j] = value + DIFFERENCE * (Math.max(Math.abs(value), sizes[j]) || 1);
    f(t, state, moved);
    for (let i = 0; i < count; i++)
      jacobian.re[i * y.length + j] = (moved[i] - base[i]) / (state[j] - value) || 0;
    state[j] = value;
  });
  return jacobian;
}

/** The binomial weights of a sixth difference, over their Euclidean norm. */
const SIXTH = [1, -6, 15, -20, 15, -6, 1].map((weight) => weight / Math.sqrt(924));

/**
 * Samples of the rounding errors in f during a step from a state with some slope: two from each of two short stretches,
 * on which nothing else is left in a difference of high order (Moré and Wild 2011). They keep their signs, since errors
 * that cancel in a conserved sum do no harm to it.
 */
export function noiseIn(f: StateFunction, t: number, h: number, y: Float64Array, slope: Float64Array): Noise {
  const n = y.length;
  const [state, value] = [newPlane(n), newPlane(n)];
  return [0.13, 0.29].map((place) => {
    const [even, odd] = [newPlane(n), newPlane(n)];
    for (let k = 0; k <= SIXTH.length; k++) {
      const elapsed = (place + 1e-3 * k) * h;
      // The second term moves a component that is at rest by enough to change its rounding.
      for (let i = 0; i < n; i++) state[i] = y[i] + elapsed * slope[i] + 1.37e-13 * k * y[i];
      f(t + elapsed, state, value);
      for (let i = 0; i < n; i++) {
        if (k < SIXTH.length) even[i] += SIXTH[k] * value[i];
        if (k > 0) odd[i] += SIXTH[k - 1] * value[i];
      }
    }
    for (let i = 0; i < n; i++) if (!Number.isFinite(even[i] + odd[i])) even[i] = odd[i] = 0;
    return [even, odd];
  });
}

export type Noise = readonly (readonly Float64Array[])[];

/** The size of the change in each component that some errors in f make during a step. */
export type Sensitivity = (errors: Float64Array) => Float64Array;

/** What noise does to each component. A kink can lie in only one of the stretches, so the quieter one counts. */
export function driftOf(noise: Noise, response: Sensitivity): Float64Array {
  const [[a, b], [c, d]] = noise.map((samples) => samples.map(response));
  return tabulate(a.length, (i) => Math.min(Math.max(a[i], b[i]), Math.max(c[i], d[i])));
}
