/** Steps chosen by an estimate of their error. */
import { checkOptions, checkPositive, checkTolerance, refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { hasLaggingRows } from "./consistency.js";
import { checkRange, clamp } from "./control.js";
import type { Controller, StepControl } from "./control.js";
import type { Evolution } from "./evolution.js";
import { matrixCount, ONE_STEP_NAMES } from "./schemes.js";

/** How `ErrorControl` chooses a step. */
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

/** The spans of the state that hold fields under dt. The others follow from those, often at a lower order. */
function evolvingSpans({ d }: Evolution): [number, number][] {
  return d.symbols.fields
    .map(({ first, shape }) => [first, first + sizeOf(shape)])
    .filter(([from, to]) => d.pencil.evolving.slice(from, to).includes(true))
    .map(([from, to]) => [(from * d.spectrumBytes) / 8, (to * d.spectrumBytes) / 8]);
}

/** The bounds on the ratio of one trial to the last, and the part of the largest acceptable step that is tried. */
const [SHRINK, GROW, SAFETY_FACTOR] = [0.2, 2, 0.9];
/** A step that could grow by less than this is kept, and with it the factors of the left sides. */
const WORTHWHILE = 1.2;

/**
 * Steps as large as a tolerance allows. Each is taken whole and then in two halves, and is taken again smaller unless
 * the two agree. The halves are kept: for a scheme of order p their error is about the difference over 2^p - 1, which
 * leaves a margin for steps where the leading term of the error vanishes.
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
    const { scheme, system } = evolution;
    const { kind, order } = scheme;
    if (kind === "multistep")
      fail(
        "incompatible",
        `ErrorControl needs a scheme without history: one of ${ONE_STEP_NAMES.join(", ")}.`,
      );
    if (kind === "runge-kutta") system.keepFactors(2 * matrixCount(scheme));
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
        const sums = Float64Array.of(difference, norm);
        evolution.d.sharing.sum(sums);
        [difference, norm] = sums;
        const ratio = Math.sqrt(difference) / (absolute + tolerance * Math.sqrt(norm));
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
      propose: () => clamp(evolution.stepSize ?? initial, min, max),
      step(proposed, first, landing) {
        const least = Math.max(min, 4 * Number.EPSILON * Math.max(first, Math.abs(evolution.time)));
        for (let size = first; ;) {
          const error = errorOf(size);
          const ratio = clamp(SAFETY_FACTOR * error ** (-1 / (order + 1)), SHRINK, GROW);
          const next = ratio >= 1 && ratio < WORTHWHILE ? size : size * ratio;
          if (error <= 1) {
            evolution.accept(size, size === first ? landing : undefined);
            // A step that was cut short to land says nothing against the one proposed.
            evolution.stepSize = size === first && first < proposed ? proposed : next;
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
          // A condition that lags behind the state leaves a residual that no smaller step would shrink.
          if (hasLaggingRows(system.pencil)) evolution.project(size);
        }
      },
    };
  }
  return Object.freeze({ attach });
}
