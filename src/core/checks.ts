/** Checks of users' arguments. Each takes `unknown`, since JavaScript callers are not bound by our types. */
import { fail } from "./errors.js";
import { counted, describe, suggestion } from "./wording.js";

/** Refuses an argument, in the form "<what> must be <expected>, not <value>". */
export function refuse(what: string, expected: string, value: unknown): never {
  return fail("invalid-argument", `${what} must be ${expected}, not ${describe(value)}.`);
}

export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === "object" && value !== null && !isList(value);

/** Whether a value is an array or a typed array. */
export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** Refuses anything but an object whose keys are all known, and names the nearest known key. */
export function checkKeys(owner: string, noun: string, value: unknown, known: readonly string[]): void {
  if (!isRecord(value)) refuse(`The ${noun}s of ${owner}`, "an object", value);
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) {
      fail("invalid-argument", `${owner} has no ${noun} ${describe(key)}.${suggestion(key, known)}`);
    }
  }
}

export function checkOptions<T>(owner: string, options: T, known: readonly (keyof T & string)[]): void {
  checkKeys(owner, "option", options, known);
}

export function checkFinite(what: string, value: unknown): number {
  if (typeof value !== "number") refuse(what, "a number", value);
  return Number.isFinite(value) ? value : fail("non-finite", `${what} must be finite, not ${value}.`);
}

export function checkPositive(what: string, value: unknown): number {
  const valid = typeof value === "number" && value > 0 && value < Infinity;
  return valid ? value : refuse(what, "a positive number", value);
}

/** A relative tolerance: strictly between 0 and 1. */
export function checkTolerance(value: unknown): number {
  const valid = typeof value === "number" && value > 0 && value < 1;
  return valid ? value : refuse("tolerance", "a number between 0 and 1", value);
}

export function checkInteger(what: string, value: unknown, least = 0, most = Infinity): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  return refuse(what, `an integer ${range}`, value);
}

/** One of a fixed set of names. */
export function checkChoice<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  const hint = typeof value === "string" ? suggestion(value, choices) : "";
  return (
    choices.find((choice) => choice === value) ??
    fail("invalid-argument", `${what} must be one of ${choices.join(", ")}, not ${describe(value)}.${hint}`)
  );
}

/** Refuses arguments past those that a function takes, unless they are the index and the array that map and reduce add. */
export function checkSurplus(owner: string, given: readonly unknown[], most: number): void {
  const [index, list] = given.slice(-2);
  const count = given.findLastIndex((value) => value !== undefined) + 1;
  if (count > most && !(typeof index === "number" && isList(list) && index < list.length))
    fail("invalid-argument", `${owner} takes at most ${counted(most, "argument")}, not ${count}.`);
}
