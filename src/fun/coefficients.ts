/** What an expansion's coefficients show: how many there are, their pattern, and the first few. */
import { profileAlong } from "../core/axes.js";
import { format } from "../core/complex.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest } from "../core/ndarray.js";
import { counted } from "../core/wording.js";
import type { Expansion } from "./expansion.js";
import { brokenAxis, piecesOf } from "./parts.js";

/** The number of coefficients, without the zeros that pad the shorter pieces. */
export function coefficientCount(f: Expansion): number {
  const k = brokenAxis(f.space);
  return k < 0
    ? f.coefficients.re.length
    : piecesOf(f, k).reduce((sum, piece) => sum + coefficientCount(piece), 0);
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** The largest n such that, along the last axis, only every n-th coefficient is more than rounding error. */
export function stride({ coefficients }: Expansion): number {
  const level = 10 * EPSILON * largest(coefficients);
  return (
    profileAlong(coefficients, coefficients.shape.length - 1).reduce(
      (n, size, k) => (size > level ? gcd(n, k) : n),
      0,
    ) || 1
  );
}

export function summary(f: Expansion): string {
  const c = f.coefficients;
  const { length } = c.re;
  const shown = Array.from({ length: length <= 6 ? length : 4 }, (_, k) => format(entryAt(c, k)));
  if (length > 6) shown.push("…", format(entryAt(c, length - 1), 2));
  const size =
    c.shape.length === 1
      ? counted(coefficientCount(f), "coefficient")
      : `${c.shape.join(" × ")} coefficients`;
  return `${size}: [${shown.join(", ")}]`;
}
