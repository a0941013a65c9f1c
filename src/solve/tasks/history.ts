/** Tasks that follow another from step to step: its average in time, and its rate of change. */
import { checkFinite, checkOptions } from "../../core/checks.js";
import { planesOf, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { ExpressionLike } from "../../equations/expression.js";
import { toDiagnostic } from "./fields.js";
import { diagnostic, shapeOf } from "./task.js";
import type { Diagnostic, Measurement, Sample } from "./task.js";

/** The places in a memory of the number of times seen, the first and the latest. The samples follow. */
const [COUNT, FIRST, LATEST, HEAD] = [0, 1, 2, 3];

interface Recurrence {
  /** The result for an entry before any step, given its value. */
  readonly start: (value: number) => number;
  /** The result after a step, given the one before, the values at both ends, the step and the time since the start. */
  readonly next: (result: number, before: number, after: number, step: number, span: number) => number;
}

/** Follows each entry of a measurement. Until the time `from`, it starts afresh at each step. */
function followed(inner: Measurement, from: number, { start, next }: Recurrence): Measurement {
  const shape = shapeOf(inner);
  const size = sizeOf(shape);
  const count = (inner.isComplex ? 2 : 1) * size;
  const numbers = new Float64Array(HEAD + 2 * count);
  const [latest, results] = [numbers.subarray(HEAD, HEAD + count), numbers.subarray(HEAD + count)];
  const update = (time: number): void => {
    if (numbers[COUNT] > 0 && time === numbers[LATEST]) return;
    const step = time - numbers[LATEST];
    // A time that misses `from` by rounding has reached it.
    const isFresh = numbers[COUNT] === 0 || numbers[LATEST] < from - 1e-9 * step;
    const planes = planesOf(inner.sample());
    if (isFresh) numbers[FIRST] = time;
    planes.forEach((plane, p) => {
      for (let i = 0, at = p * size; i < size; i++, at++) {
        results[at] = isFresh
          ? start(plane[i])
          : next(results[at], latest[at], plane[i], step, time - numbers[FIRST]);
      }
      latest.set(plane, p * size);
    });
    numbers[COUNT]++;
    numbers[LATEST] = time;
  };
  const sample = (): NdArray => ({
    shape,
    re: results.slice(0, size),
    im: inner.isComplex ? results.slice(size) : null,
  });
  return { ...inner, sample, share: undefined, memories: [...(inner.memories ?? []), { numbers, update }] };
}

/**
 * The running average of a task, by the trapezoidal rule over every step since its output first ran, or since the
 * time `from`. Before then it is the present value.
 */
export function timeAverage<V extends Sample = Sample>(
  task: ExpressionLike | Diagnostic<V>,
  options: { readonly from?: number } = {},
): Diagnostic<NoInfer<V>> {
  checkOptions("Task.timeAverage", options, ["from"]);
  const [inner, from] = [
    toDiagnostic(task),
    options.from === undefined ? -Infinity : checkFinite("from", options.from),
  ];
  return diagnostic("timeAverage", [task.toString(), options], (observer) =>
    followed(inner.prepare(observer), from, {
      start: (value) => value,
      next: (mean, before, after, step, span) => mean + (step / span) * ((before + after) / 2 - mean),
    }),
  );
}

/** A task's change in the last step over the size of that step, or zero before its output has seen a step. */
export function rate<V extends Sample = Sample>(
  task: ExpressionLike | Diagnostic<V>,
): Diagnostic<NoInfer<V>> {
  const inner = toDiagnostic(task);
  return diagnostic("rate", [task.toString()], (observer) =>
    followed(inner.prepare(observer), -Infinity, {
      start: () => 0,
      next: (_, before, after, step) => (after - before) / step,
    }),
  );
}
