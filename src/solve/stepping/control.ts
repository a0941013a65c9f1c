/** Ways to choose the size of each step. */
import { checkInteger, checkOptions, checkPositive, checkTolerance, isRecord, refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { descendants } from "../../equations/graph.js";
import { checkVelocity, crossingRate } from "../tasks/courant.js";
import type { Velocity } from "../tasks/courant.js";
import type { Observer } from "../tasks/observer.js";
import type { Evolution } from "./evolution.js";
import { ONE_STEP_NAMES } from "./schemes.js";

/** Chooses and takes the steps of one run. All that it remembers is the evolution's `pace`. */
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

export interface ErrorControlOptions {
  /** The error allowed in one step, relative to each field's size. */
  readonly tolerance: number;
  /** An error that is allowed however small a field is. The default is the tolerance. */
  readonly absolute?: number;
  /** The step to try first. The default is 0.001. */
  readonly initial?: number;
  /** The smallest step. To need a smaller one is an error. */
  readonly min?: number;
  readonly max?: number;
}

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

function checkRange(what: string, value: unknown, least: number, most: number): void {
  if (typeof value === "number" && value >= least && value <= most) return;
  refuse(what, most === Infinity ? `at least ${least}` : `from ${least} to ${most}`, value);
}

const fixed = (dt: number): StepControl => ({
  attach: (evolution) => ({
    propose: () => dt,
    step(_, size, landing) {
      evolution.step(size, landing);
      evolution.pace = null;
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
  checkOptions("Cfl", options, ["max", "min", "initial", "velocity", "safety", "threshold", "maxChange", "minChange", "cadence"]);
  const { max, min = 0, initial = max, safety = 0.5, threshold = 0.1, maxChange = 1.5, minChange = 0, cadence = 1 } = options;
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
    const choose = (pace: number | null): number => {
      if (pace === null) return Math.min(initial, safety / rate());
      if (evolution.iteration % cadence !== 0) return pace;
      const wanted = safety / rate();
      return Math.abs(wanted - pace) <= threshold * pace ? pace : clamp(wanted, minChange * pace, maxChange * pace);
    };
    return {
      propose: () => clamp(choose(evolution.pace), min, max),
      step(proposed, size, landing) {
        evolution.step(size, landing);
        evolution.pace = proposed;
      },
    };
  }
  return Object.freeze({ attach });
}

/** The spans of the state that hold fields under dt. The others follow from those, often at a lower order. */
function evolvingSpans({ model, d }: Evolution): [number, number][] {
  const rates = descendants(model.equations.map(({ left }) => left.node)).filter(({ kind }) => kind === "rate");
  const indices = descendants(rates).flatMap((node) => (node.kind === "unknown" ? [node.index] : []));
  return model.symbols.fields
    .map(({ first, shape }) => [first, first + sizeOf(shape)])
    .filter(([from, to]) => indices.some((index) => index >= from && index < to))
    .map(([from, to]) => [(from * d.spectrumBytes) / 8, (to * d.spectrumBytes) / 8]);
}

/** The bounds on the ratio of one trial to the last, and the part of the largest acceptable step that is tried. */
const [SHRINK, GROW, CAUTION] = [0.2, 4, 0.9];

/**
 * Steps as large as a tolerance allows. Each is taken whole and then in two halves; for a scheme of order p, the error
 * of the halves is their difference from the whole over 2^p - 1. A step whose error is too large is taken again.
 */
export function ErrorControl(options: ErrorControlOptions): StepControl {
  checkOptions("ErrorControl", options, ["tolerance", "absolute", "initial", "min", "max"]);
  const { tolerance, absolute = tolerance, initial = 1e-3, min = 0, max = Number.MAX_VALUE } = options;
  checkTolerance(tolerance);
  checkPositive("absolute", absolute);
  checkPositive("initial", initial);
  checkRange("min", min, 0, checkPositive("max", max));
  if (tolerance < 1e-14) refuse("tolerance", "at least 1e-14, to stand clear of rounding", tolerance);

  function attach(evolution: Evolution): Controller {
    const { kind, order } = evolution.scheme;
    if (kind === "multistep")
      fail("incompatible", `ErrorControl needs a scheme without history: one of ${ONE_STEP_NAMES.join(", ")}.`);
    const [spans, whole] = [evolvingSpans(evolution), new Float64Array(evolution.numbers.length)];

    /** Advances, and gives the largest ratio of a field's error to what is allowed, in the 2-norm of coefficients. */
    const attempt = (size: number): number => {
      evolution.advance(size);
      whole.set(evolution.numbers);
      evolution.undo();
      evolution.advance(size, 2);
      const halves = evolution.numbers;
      return spans.reduce((worst, [from, to]) => {
        let [difference, norm] = [0, 0];
        for (let i = from; i < to; i++) {
          difference += (halves[i] - whole[i]) ** 2;
          norm += halves[i] ** 2;
        }
        const ratio = Math.sqrt(difference) / (2 ** order - 1) / (absolute + tolerance * Math.sqrt(norm));
        return Math.max(worst, norm < Infinity ? ratio : Infinity);
      }, 0);
    };
    const errorOf = (size: number): number => {
      try {
        return attempt(size);
      } catch (error) {
        if (error instanceof FunspaceError && error.code === "non-finite") return Infinity;
        throw error;
      }
    };

    return {
      propose: () => clamp(evolution.pace ?? initial, min, max),
      step(proposed, first, landing) {
        const least = Math.max(min, 4 * Number.EPSILON * Math.max(first, Math.abs(evolution.time)));
        for (let size = first; ; ) {
          const error = errorOf(size);
          const next = size * clamp(CAUTION * error ** (-1 / (order + 1)), SHRINK, GROW);
          if (error <= 1) {
            evolution.accept(size, size === first ? landing : undefined);
            // A step that was cut short to land says nothing against the one proposed.
            evolution.pace = size === first && first < proposed ? proposed : next;
            return;
          }
          evolution.undo();
          if (size <= least) {
            fail(
              "no-convergence",
              `At t = ${format(evolution.time, 10)} even a step of ${format(size, 3)} misses the tolerance. The simulation ` +
                "stays at that time. The solution may be blowing up; if not, loosen the tolerance or lower min.",
            );
          }
          size = Math.max(least, next);
        }
      },
    };
  }
  return Object.freeze({ attach });
}
