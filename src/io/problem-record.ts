/** A Problem as plain data: for the attributes of a file, and to tell whether two problems are the same. */
import { isList, isRecord } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import { planesOf } from "../core/ndarray.js";
import type { Problem } from "../equations/problem.js";
import { partsOf } from "../fun/curved/object.js";
import { expansionOf } from "../fun/object.js";
import { isFunction } from "../fun/sampling.js";
import type { UserFunction } from "../fun/sampling.js";
import type { Space } from "../spaces/space.js";

/** FNV-1a, which is enough to tell apart numbers that nobody has contrived to collide. */
function digest(planes: readonly Float64Array[]): string {
  let hash = 0x811c9dc5;
  for (const plane of planes) {
    for (const byte of new Uint8Array(plane.buffer, plane.byteOffset, plane.byteLength))
      hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return (hash >>> 0).toString(16);
}

/** A function cannot be compared, so its value at one point stands for it, if that value is repeatable. */
function describeFunction(f: UserFunction, space: Space): string {
  const point = space.axes.map((axis) => axis.points(5)[1]);
  const probe = (): string =>
    JSON.stringify(f(...point), (_, x: unknown) => (typeof x === "number" ? Number(x.toPrecision(12)) : x));
  try {
    const value = probe();
    return value === probe() ? `a function with the sample value ${value}` : "a function";
  } catch {
    return "a function";
  }
}

/** With `samplesCurved`, a curved Fun is recorded like a plain function, as the first release's checkpoints have it. */
function plain(value: unknown, space: Space, samplesCurved: boolean): unknown {
  const parts = samplesCurved ? undefined : partsOf(value);
  if (parts)
    return `a Fun in ${String(parts[0].basis.space)} with digest ${digest(parts.map(({ data }) => data))}`;
  const f = expansionOf(value);
  if (f) return `a Fun in ${String(f.space)} with digest ${digest(planesOf(f.coefficients))}`;
  if (isFunction(value)) return describeFunction(value, space);
  if (isScalar(value)) return value;
  if (isList(value)) return Array.from(value, (entry) => plain(entry, space, samplesCurved));
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype)
    return typeof value === "boolean" ? value : String(value);
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [name, plain(entry, space, samplesCurved)]),
  );
}

/** Every part of a problem's definition. */
export const recordOf = (problem: Problem, samplesCurved = false): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(problem).flatMap(([name, part]) =>
      part === undefined
        ? []
        : [[name, name === "space" ? String(part) : plain(part, problem.space, samplesCurved)]],
    ),
  );

/** The first way in which a record differs from a stored one, in words. Spaces in text do not count. */
function differenceBetween(stored: unknown, given: unknown, place = ""): string | undefined {
  const [a, b] = [stored, given].map((value) => JSON.stringify(value) ?? "absent");
  if (a.replace(/\s/g, "") === b.replace(/\s/g, "")) return undefined;
  const isNested = (value: unknown): value is object =>
    typeof value === "object" && value !== null && !isScalar(value);
  if (!isNested(stored) || !isNested(given)) return `${place} was ${a}, but is now ${b}`;
  const [was, is] = [stored, given].map((value) => new Map<string, unknown>(Object.entries(value)));
  for (const key of new Set([...was.keys(), ...is.keys()])) {
    const difference = differenceBetween(
      was.get(key),
      is.get(key),
      Array.isArray(given) ? `${place}[${key}]` : place === "" ? key : `${place}.${key}`,
    );
    if (difference) return difference;
  }
  // The state is stored in the order of the unknowns.
  return place === "unknowns" ? `the unknowns were in the order ${[...was.keys()].join(", ")}` : undefined;
}

/** The first way in which a problem differs from a stored record, in words, or nothing if it is the same problem. */
export function differenceFrom(stored: unknown, problem: Problem): string | undefined {
  const difference = differenceBetween(stored, recordOf(problem));
  return difference && differenceBetween(stored, recordOf(problem, true)) && difference;
}
