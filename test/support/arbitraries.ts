import fc from "fast-check";

/** Numbers spread evenly over a range; fast-check's own doubles crowd around zero. */
export const between = (low, high) =>
  fc.integer({ min: 0, max: 1e9 }).map((k) => low + ((high - low) * k) / 1e9);

export const numbers = (minLength, maxLength = minLength) =>
  fc.array(between(-1, 1), { minLength, maxLength, size: "max" });

export const complexNumber = fc.record({ re: between(-1, 1), im: between(-1, 1) });

/** Real or complex coefficients. */
export const series = (maxLength) =>
  fc.oneof(numbers(1, maxLength), fc.array(complexNumber, { minLength: 1, maxLength }));

/** A repeatable stream of numbers in (-1, 1), for arrays too large to shrink usefully. */
export function noise(length, seed = 1) {
  return Float64Array.from({ length }, () => (seed = (seed * 48271) % 2147483647) / 2 ** 30 - 1);
}
