/** The polynomial of one step, and what it says of the error and of the next step. */
import { EPSILON } from "../../core/limits.js";
import { tabulate } from "../../core/ndarray.js";
import type { Ode } from "./ode.js";
import { combineStages, STAGES, tableau } from "./radau.js";
import type { Attempt } from "./stages.js";

/** The solution from t to t + h, as Chebyshev series in a variable that runs from -1 to 1 that way. */
export interface Step {
  readonly t: number;
  readonly h: number;
  /** By degree and component. */
  readonly coefficients: Float64Array;
}

/** A component without a derivative may jump at the start, so only its stages count. */
export function stepOf(
  { differential }: Pick<Ode, "differential">,
  { t, h, y, changes }: Pick<Attempt, "t" | "h" | "y" | "changes">,
): Step {
  const [n, { fromChanges, fromValues }] = [y.length, tableau()];
  const coefficients = new Float64Array((STAGES + 1) * n);
  combineStages(fromChanges, 1, changes, n, coefficients);
  if (differential < n) {
    const others = new Float64Array(coefficients.length);
    combineStages(fromValues, 1, changes, n, others);
    for (let k = 0; k < others.length; k++) if (k % n >= differential) coefficients[k] = others[k];
  }
  for (let i = 0; i < n; i++) coefficients[i] += y[i];
  return { t, h, coefficients };
}

/** The state at a share of a step, by Clenshaw's recurrence. */
export function stateDuring({ coefficients }: Step, share: number): Float64Array {
  const [n, s] = [coefficients.length / (STAGES + 1), 2 * share - 1];
  return tabulate(n, (i) => {
    let [b, c] = [0, 0];
    for (let k = STAGES; k > 0; k--) [b, c] = [coefficients[k * n + i] + 2 * s * b - c, b];
    return coefficients[i] + s * b - c;
  });
}

/** The larger of a component's coefficients of some degree and the next. */
const sizeAt = ({ coefficients }: Step, n: number, i: number, degree: number): number =>
  Math.max(Math.abs(coefficients[degree * n + i]), Math.abs(coefficients[(degree + 1) * n + i]));

/** The degree, half way to the tail, whose coefficient shows how fast a series falls when its tail is only rounding. */
const MIDDLE = STAGES >> 1;

/** The error of a step over what is allowed, in the worst component; and the same as it would be without rounding. */
export function errorOf(
  ode: Ode,
  step: Step,
  sizes: Float64Array,
  drift: Float64Array,
  unseen: Float64Array,
  tolerance: number,
): { actual: number; smooth: number } {
  let [actual, smooth] = [0, 0];
  for (let i = 0; i < ode.wanted; i++) {
    const rounding = 8 * (EPSILON * sizes[i] + drift[i]);
    const allowed = tolerance * sizes[i] + rounding;
    const tail = sizeAt(step, sizes.length, i, i < ode.differential ? STAGES - 1 : STAGES - 2);
    const middle = Math.max(0, sizeAt(step, sizes.length, i, MIDDLE) - rounding);
    actual = Math.max(actual, Math.max(tail, unseen[i]) / allowed);
    smooth = Math.max(
      smooth,
      (tail > rounding ? tail : Math.min(tail, (middle * middle) / sizes[i])) / allowed,
    );
  }
  return { actual, smooth };
}

/** The share of a step at which its slope is tested. */
const JUST_AFTER = 1e-13;

/**
 * How far the polynomial's slope at the start is from f, times the share of the step before its first stage. No stage
 * would see a jump in f there.
 */
export function unseenDefect(
  { f, differential }: Ode,
  { t, h, coefficients }: Step,
  y: Float64Array,
): Float64Array {
  const [n, elapsed] = [
    y.length,
    Math.sign(h) * Math.max(JUST_AFTER * Math.abs(h), 4 * EPSILON * Math.abs(t)),
  ];
  const [slope, value] = [new Float64Array(n), new Float64Array(n)];
  for (let degree = 1, sign = 1; degree <= STAGES; degree++, sign = -sign)
    for (let i = 0; i < differential; i++)
      slope[i] += (2 * sign * degree * degree * coefficients[degree * n + i]) / h;
  f(
    t + elapsed,
    y.map((entry, i) => entry + JUST_AFTER * h * slope[i]),
    value,
  );
  return slope.map((own, i) =>
    i < differential && Number.isFinite(value[i]) ? (tableau().nodes[0] * (value[i] - own)) / 4 : 0,
  );
}

/** A guess at the changes in a step that follows another: its series continued, as far as the terms keep falling there. */
export function predicted(before: Step, h: number): Float64Array {
  const [{ coefficients }, { nodes }] = [before, tableau()];
  const n = coefficients.length / (STAGES + 1);
  const changes = new Float64Array(STAGES * n);
  const table = new Float64Array(STAGES * (STAGES + 1));
  nodes.forEach((node, k) => {
    const s = 1 + (2 * node * h) / before.h;
    for (let [degree, previous, current] = [1, 1, s]; degree <= STAGES; degree++) {
      table[degree * STAGES + k] = current - 1;
      const next = 2 * s * current - previous;
      previous = current;
      current = next;
    }
  });
  for (let i = 0; i < n; i++) {
    let [best, least] = [1, Infinity];
    for (let degree = 1; degree < STAGES; degree++) {
      const term = sizeAt(before, n, i, degree) * table[(degree + 1) * STAGES - 1];
      if (term < least) [best, least] = [degree, term];
    }
    for (let degree = 1; degree <= best; degree++)
      for (let k = 0; k < STAGES; k++)
        changes[k * n + i] += coefficients[degree * n + i] * table[degree * STAGES + k];
  }
  return changes;
}

/** The first share of a step, as a step. */
export function shortenedStep(step: Step, share: number): Step {
  const y = stateDuring(step, 0);
  const changes = Float64Array.from(
    Array.from(tableau().nodes).flatMap((node) =>
      Array.from(stateDuring(step, share * node), (value, i) => value - y[i]),
    ),
  );
  return stepOf({ differential: y.length }, { t: step.t, h: share * step.h, y, changes });
}
