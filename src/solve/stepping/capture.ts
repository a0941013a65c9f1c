/**
 * A simulation as plain data, from which a run goes on bit for bit. Nothing in it depends on how memory is laid out:
 * a multistep scheme's history is kept as the earlier states, from which the rest is worked out again.
 */
import { cut, wholeBox } from "../../core/boxes.js";
import type { Box } from "../../core/boxes.js";
import { isRecord } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sameShape, sizeOf } from "../../core/ndarray.js";
import type { Moment } from "./schedule.js";

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** A step that has been taken: the time at its start, and its size. */
export interface PastStep {
  readonly time: number;
  readonly size: number;
}

/** Where an evolution has got to. */
export interface Position {
  readonly time: number;
  /** What rounding has left out of the time. */
  readonly timeError: number;
  readonly iteration: number;
  /** The latest steps, the newest first: one for each earlier state that the scheme uses. */
  readonly history: readonly PastStep[];
  /** The step that a controller chose last, or chose for next. */
  readonly pace: number | null;
}

export interface CapturedOutput {
  readonly id: string;
  /** The last moment at which its schedule was consulted. */
  readonly asked: Moment | null;
  /** What its recorder saved. */
  readonly saved: Json;
  /** Its tasks' memories: the task's text, and the name of an array. */
  readonly memories: readonly { readonly task: string; readonly array: string }[];
}

export interface CapturedArray {
  readonly shape: readonly number[];
  /** The numbers in the box, or a way to read those in any box. */
  readonly data: Float64Array | ((box: Box) => Float64Array);
  /** The part that this process holds, if that is not the whole. */
  readonly box?: Box;
}

export interface Capture {
  /** It survives JSON exactly. */
  readonly header: Position & {
    /** The options of `Simulation` that fix the discretisation. */
    readonly options: { readonly [name: string]: Json };
    readonly wallTime: number;
    readonly outputs: readonly CapturedOutput[];
  };
  /**
   * `state0` is the present state and `state1` the one before, and so on. Each is row-major, with axes for the
   * components of the unknowns, the directions of a spectrum, and the real and imaginary parts.
   */
  readonly arrays: Readonly<Record<string, CapturedArray>>;
}

export const damaged = (part: string): never =>
  fail("io", `The checkpoint's ${part} is missing or damaged, or belongs to another problem.`);

const isTime = (value: unknown): boolean => typeof value === "number" && Number.isFinite(value);
const isStep = (value: unknown): boolean => isTime(value) && Number(value) > 0;
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isText = (value: unknown): boolean => typeof value === "string";

type Test = (value: unknown) => boolean;
const orNull = (test: Test) => (value: unknown) => value === null || test(value);
const listOf = (test: Test) => (value: unknown) => Array.isArray(value) && value.every(test);
const recordOf = (tests: Readonly<Record<string, Test>>) => (value: unknown) =>
  isRecord(value) && Object.entries(tests).every(([key, test]) => test(value[key]));

const HEADER: Readonly<Record<keyof Capture["header"], Test>> = {
  options: isRecord,
  time: isTime,
  timeError: isTime,
  iteration: isCount,
  wallTime: isTime,
  history: listOf(recordOf({ time: isTime, size: isStep })),
  pace: orNull(isStep),
  outputs: listOf(
    recordOf({
      id: isText,
      asked: orNull(recordOf({ time: isTime, iteration: isCount, wallTime: isTime })),
      memories: listOf(recordOf({ task: isText, array: isText })),
    }),
  ),
};

/** Refuses a header that a file has spoilt. */
export function checkHeader(header: unknown): void {
  if (!isRecord(header)) return damaged("header");
  for (const [key, test] of Object.entries(HEADER)) if (!test(header[key])) damaged(key);
}

/** A box of one of a capture's arrays, which must be finite and of the given shape. */
export function arrayIn(
  arrays: Capture["arrays"],
  name: string,
  shape: readonly number[],
  box = wholeBox(shape),
): Float64Array {
  const { data, shape: stored } = Object.hasOwn(arrays, name) ? arrays[name] : damaged(`array ${name}`);
  if (!sameShape(stored, shape) || (typeof data !== "function" && data.length !== sizeOf(shape)))
    damaged(`array ${name}`);
  const part = typeof data === "function" ? data(box) : cut({ shape, re: data, im: null }, box).re;
  return part.every(Number.isFinite) ? part : damaged(`array ${name}`);
}
