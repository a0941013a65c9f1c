import { expect } from "vitest";
import { FunspaceError } from "funspace";

export const EPS = Number.EPSILON;

/** The entries of a number, a complex number, or any nesting of arrays of them, as [re, im] pairs. */
function entries(value) {
  if (typeof value === "number") return [[value, 0]];
  if (typeof value.re === "number") return [[value.re, value.im]];
  if (value.re) return Array.from(value.re, (re, k) => [re, value.im ? value.im[k] : 0]);
  return Array.from(value).flatMap(entries);
}

/** The largest distance between corresponding entries. NaN if any is NaN. */
export function distance(actual, expected) {
  const [a, b] = [entries(actual), entries(expected)];
  expect(a.length, "number of entries").toBe(b.length);
  return a.reduce((most, [re, im], k) => Math.max(most, Math.hypot(re - b[k][0], im - b[k][1])), 0);
}

export function expectClose(actual, expected, tolerance) {
  expect(distance(actual, expected)).toBeLessThanOrEqual(tolerance);
}

function checkFailure(error, code, message) {
  if (!(error instanceof FunspaceError)) throw error ?? new Error(`Expected ${code}, but nothing failed.`);
  expect(error.code, error.message).toBe(code);
  expect(error.message).toMatch(message);
}

/** Expects a FunspaceError with a code, and a message that matches. */
export function expectFailure(work, code, message) {
  try {
    work();
  } catch (error) {
    return checkFailure(error, code, message);
  }
  checkFailure(undefined, code, message);
}

export async function expectRejection(promise, code, message) {
  checkFailure(
    await promise.then(
      () => undefined,
      (error) => error,
    ),
    code,
    message,
  );
}
