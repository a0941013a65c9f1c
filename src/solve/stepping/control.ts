/** Ways to choose the size of each step: what they share, a fixed step, and the CFL condition. */
import { checkInteger, checkOptions, checkPositive, isRecord, refuse } from "../../core/checks.js";
import { checkVelocity, crossingRate } from "../tasks/courant.js";
import type { Velocity } from "../tasks/courant.js";
import type { Observer } from "../tasks/observer.js";
import type { Evolution } from "./evolution.js";

/** Chooses and takes the steps of one run. All that it remembers is the evolution's `stepSize`. */
export interface Controller {
  /** The size of the next step. Asking changes nothing. */
  readonly propose: () => number;
  /** Takes the proposed step, or the shorter one that ends at `landing`, or a shorter one still. */
  readonly step: (proposed: number, size: number, landing: number | undefined) => void;
}

/** A rule for the size of each step, made by `Cfl` or `ErrorControl`, and given to a run as `dt`. */
export interface StepControl {
  /** @internal */
  readonly attach: (evolution: Evolution, observer: Observer) => Controller;
}

/** How `Cfl` chooses a step. */
export interface CflOptions {
  /** The largest step, which is also the one taken while the fluid is at rest. */
  readonly max: number;
  /** The smallest step, which is taken even if the flow is too fast for it. By default there is none. */
  readonly min?: number;
  /** The most that the first step may be. */
  readonly initial?: number;
  /** A vector expression, or several whose speeds add. The default is the problem's one vector unknown. */
  readonly velocity?: Velocity;
  /** The CFL number to aim for. The default is 0.5. */
  readonly safety?: number;
  /** The relative change below which the step is kept, and with it the factors of the left sides. The default is 0.1. */
  readonly threshold?: number;
  /** The largest ratio of a step to the one before. The default is 1.5. */
  readonly maxChange?: number;
  /** The smallest such ratio. The default is 0. */
  readonly minChange?: number;
  /** The number of steps from one measurement of the flow to the next. The default is 1. */
  readonly cadence?: number;
}

export const clamp = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, value));

export function checkRange(what: string, value: unknown, least: number, most: number): void {
  if (typeof value === "number" && value >= least && value <= most) return;
  refuse(what, most === Infinity ? `at least ${least}` : `from ${least} to ${most}`, value);
}

const fixed = (dt: number): StepControl => ({
  attach: (evolution) => ({
    propose: () => dt,
    step(_, size, landing) {
      evolution.step(size, landing);
      evolution.stepSize = null;
    },
  }),
});

/** A user's `dt`. */
export const toControl = (dt: number | StepControl): StepControl =>
  isRecord(dt) && typeof dt.attach === "function"
    ? (dt as StepControl)
    : typeof dt === "number"
      ? fixed(checkPositive("dt", dt))
      : refuse("dt", "a positive number, Cfl({...}) or ErrorControl({...})", dt);

/** Steps in which the flow crosses a set fraction of a grid cell: `safety` over the largest Σ |u_i| / Δx_i. */
export function Cfl(options: CflOptions): StepControl {
  checkOptions("Cfl", options, [
    "max",
    "min",
    "initial",
    "velocity",
    "safety",
    "threshold",
    "maxChange",
    "minChange",
    "cadence",
  ]);
  const {
    max,
    min = 0,
    initial = max,
    safety = 0.5,
    threshold = 0.1,
    maxChange = 1.5,
    minChange = 0,
    cadence = 1,
  } = options;
  checkRange("min", min, 0, checkPositive("max, the largest step,", max));
  checkPositive("initial", initial);
  checkPositive("safety", safety);
  checkRange("threshold", threshold, 0, 1);
  checkRange("maxChange", maxChange, 1, Infinity);
  checkRange("minChange", minChange, 0, 1);
  checkInteger("cadence", cadence, 1);
  const velocities = checkVelocity(options.velocity);

  function attach(evolution: Evolution, observer: Observer): Controller {
    const rate = crossingRate(observer, velocities);
    const choose = (stepSize: number | null): number => {
      if (stepSize === null) return Math.min(initial, safety / rate());
      if (evolution.iteration % cadence !== 0) return stepSize;
      const wanted = safety / rate();
      return Math.abs(wanted - stepSize) <= threshold * stepSize
        ? stepSize
        : clamp(wanted, minChange * stepSize, maxChange * stepSize);
    };
    return {
      propose: () => clamp(choose(evolution.stepSize), min, max),
      step(proposed, size, landing) {
        evolution.step(size, landing);
        evolution.stepSize = proposed;
      },
    };
  }
  return Object.freeze({ attach });
}
