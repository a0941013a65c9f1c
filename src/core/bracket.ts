/** Zeros of functions that are costly to call. */

/** A point with a function's value there. */
export interface Sample {
  readonly at: number;
  readonly value: number;
}

const MAX_CALLS = 100;

/**
 * A zero between two samples of opposite sign, to within a distance. This is false position with the weights of
 * Anderson and Björck (1973), which converges superlinearly. The zero is the point at which f was last called, or a given one.
 */
export function zeroBetween(
  f: (x: number) => number,
  first: Sample,
  second: Sample,
  distance: number,
): number {
  let [a, b] = [first, second];
  for (let call = 0; call < MAX_CALLS && b.value !== 0; call++) {
    const at = b.at - (b.value * (b.at - a.at)) / (b.value - a.value);
    if (call > 1 && Math.abs(at - b.at) <= distance) break;
    const value = f(at);
    const weight = 1 - value / b.value;
    a = value > 0 === b.value > 0 ? { at: a.at, value: a.value * (weight > 0 ? weight : 0.5) } : b;
    b = { at, value };
  }
  return b.at;
}
