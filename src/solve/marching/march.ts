/**
 * Steps along an initial-value problem, each as long as the tail of its polynomial allows. Every component is judged by
 * its own size during the step, so it keeps its digits through a dip, or else by the rounding errors that drive it.
 */
import { format } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, type NdArray, tabulate, vector } from "../../core/ndarray.js";
import { attempt } from "../linearised/newton.js";
import { driftOf, noiseIn, type Ode, type Sensitivity } from "./ode.js";
import { STAGES, tableau } from "./radau.js";
import {
  type Attempt,
  converges,
  fullNewton,
  type Iteration,
  jacobianAt,
  picard,
  simplifiedNewton,
  sizesDuring,
} from "./stages.js";
import { errorOf, predicted, type Step, stepOf, unseenDefect } from "./step.js";

export const TOLERANCE = 1e-13;

/** As shares of the span: the first step, and the longest. */
const [FIRST, LONGEST] = [1e-2, 1 / 8];
/** A component that starts at zero is judged by this share of the largest, until it has risen above that. It is empirical. */
const UNRISEN = 1e-20;
/** One that reaches zero in a finite time is judged there by this share of its peak, since it looks alike at any length. */
const EXTINCT = 1e-10;
/** Below this a component is as good as zero, and its arithmetic would lose digits. */
const TINY = 1e-280;
/** Steps as shares of the time: that below which its rounding counts as an error in the state, and the shortest of all. */
const [BLURRED, SHORTEST] = [1e-11, 16 * EPSILON];
/** The most components for which a Jacobian is factored, and for which all stages are factored together. */
const [MOST_STIFF, MOST_COUPLED] = [400, 30];

/** Both empirical: the recent failures of Picard's iteration that show stiffness, and the step times the rate at which it would converge. */
const [STIFF_FAILURES, MILD] = [3, 4];
/** The share of the tolerance to which stages are solved. The end of a step is far more accurate than its polynomial. */
const ITERATED = 1e-3;

/** A bound on the rates in a Jacobian that no units affect. */
function rateOf({ re, shape: [n] }: NdArray): number {
  const sums = tabulate(n, (i) =>
    tabulate(n, (j) => Math.sqrt(Math.abs(re[i * n + j] * re[j * n + i]))).reduce((a, b) => a + b),
  );
  return largest(vector(sums));
}

/** Solves for the stages of each step: by Picard's iteration until that keeps failing, and by Newton's while it would. */
function stageSolver(
  ode: Ode,
  tolerance: number,
): (trial: Attempt, isFirst: boolean) => Sensitivity | undefined {
  const n = ode.initial.length;
  const share = Math.max(ITERATED * tolerance, 8 * EPSILON);
  let failures = 0;
  const run = (trial: Attempt, make: () => Iteration): Sensitivity | undefined => {
    const response = attempt(() => {
      const iteration = make();
      return converges(ode, trial, iteration, share) ? iteration.response : undefined;
    });
    return response instanceof FunspaceError ? undefined : response;
  };
  return (trial, isFirst) => {
    if (ode.differential === n && (failures < STIFF_FAILURES || n > MOST_STIFF)) {
      const response = run(trial, () => picard(trial));
      failures = response ? 0.8 * failures : failures + 1;
      return response;
    }
    const jacobian = jacobianAt(ode, trial, STAGES >> 1);
    const response = run(trial, () => simplifiedNewton(ode, trial, jacobian));
    if (response && Math.abs(trial.h) * rateOf(jacobian) < MILD) failures = 0;
    if (response || !isFirst || n > MOST_COUPLED) return response;
    trial.changes.fill(0);
    return run(trial, () => fullNewton(ode, trial));
  };
}

/** The error of a march that can go no further. Its `cause` has the `time`. */
function stall({ name }: Ode, time: number, y: Float64Array, first: number, isStart: boolean): never {
  const [size, place] = [largest(vector(y)), `${name} = ${format(time, 10)}`];
  const reason = isStart
    ? "The equations may have no finite value there, or be singular. Check the initial values."
    : size > 1e6 * first
      ? `It blows up there, having reached ${size.toExponential(0)}. End the interval sooner.`
      : "It may blow up or have an infinite slope there, or the equations no finite value. End the interval sooner.";
  return fail("no-convergence", `The solution cannot be continued past ${place}. ${reason}`, { time });
}

/** The steps from the start to the end, in order. */
export function* march(ode: Ode, tolerance = TOLERANCE): Generator<Step> {
  const { times, initial } = ode;
  const [n, span] = [initial.length, times[times.length - 1] - times[0]];
  const longest = Math.min(LONGEST * Math.abs(span), ode.longestStep ?? Infinity);
  const solveStages = stageSolver(ode, tolerance);
  const [isUnrisen, peaks] = [Array.from(initial, (value) => value === 0), initial.map(Math.abs)];
  let [t, y, length] = [times[0], initial, FIRST * Math.abs(span)];
  let first = largest(vector(initial));

  for (const stop of times.slice(1)) {
    let before: Step | undefined;
    /** The sizes of the components in longer tries of this step. From zero, a power of t looks alike at any length. */
    let tried: Float64Array = new Float64Array(n);
    while (t !== stop) {
      length = Math.min(length, longest);
      const end = 1.1 * length >= Math.abs(stop - t) ? stop : t + Math.sign(span) * length;
      const h = end - t;
      if (end !== stop && Math.abs(h) <= Math.max(SHORTEST * Math.abs(t), TINY))
        stall(ode, t, y, first, t === times[0]);

      const changes = before ? predicted(before, h) : new Float64Array(STAGES * n);
      const slope = changes.slice(0, n).map((change) => change / (h * tableau().nodes[0]));
      const least = Math.max(UNRISEN * largest(vector(y)), TINY);
      const isBlurred = Math.abs(h) < BLURRED * Math.abs(t);
      const floors = y.map((value, i) =>
        isUnrisen[i]
          ? Math.max(least, value === 0 ? tried[i] : 0)
          : Math.max(TINY, isBlurred ? EXTINCT * peaks[i] : 0),
      );
      const last =
        end === stop && stop !== times[times.length - 1]
          ? end - Math.sign(h) * 4 * EPSILON * Math.max(Math.abs(end), TINY)
          : end;
      const trial = { t, h, y, last, changes, floors, noise: noiseIn(ode.f, t, h, y, slope) };
      const response = solveStages(trial, !before);
      if (!response) {
        length = Math.abs(h) * (before ? 0.5 : 0.1);
        continue;
      }

      const [step, sizes] = [stepOf(ode, trial), sizesDuring(trial)];
      const next = y.map((value, i) => value + changes[(STAGES - 1) * n + i]);
      const blur = isBlurred ? EPSILON * Math.abs(t / h) : 0;
      const drift = driftOf(trial.noise, response).map((size, i) => size + blur * Math.abs(next[i] - y[i]));
      const { actual, smooth } = errorOf(
        ode,
        step,
        sizes,
        drift,
        response(unseenDefect(ode, step, y)),
        tolerance,
      );
      const factor = 0.85 * (actual > 1 ? actual : smooth) ** (-1 / (STAGES - 1));
      length = Math.abs(h) * Math.max(0.1, Math.min(4, factor || 0));
      if (!(actual <= 1)) {
        // A step that is not resolved at all says nothing of the sizes.
        if (smooth * tolerance < 0.1) tried = sizes;
        continue;
      }
      yield step;
      next.forEach((value, i) => {
        isUnrisen[i] &&= Math.abs(value) <= least;
        peaks[i] = Math.max(peaks[i], Math.abs(value));
      });
      [t, y, before, tried] = [end, next, step, new Float64Array(n)];
      first ||= largest(vector(y));
    }
  }
}
