/** Edge detection (after Pachón, Platte and Trefethen 2010). Its constants are empirical. */
import { mapLines, profileAlong } from "../core/axes.js";
import { EPSILON } from "../core/limits.js";
import { firstNonFinite, largest, tabulate } from "../core/ndarray.js";
import type { Interval } from "../domains/interval.js";
import { errorsOf } from "./probes.js";
import type { Source } from "./probes.js";

const WINDOW = 40;

/** The number with the fewest digits between two others, which is the likeliest place for an edge. */
function plainest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const middle = low / 2 + high / 2;
  return (
    Array.from({ length: 17 }, (_, digits) => Number(middle.toPrecision(digits + 1))).find(
      (x) => x >= low && x <= high,
    ) ?? middle
  );
}

/**
 * The place of a jump in a function or in one of its first three derivatives. A window closes in on the largest
 * fourth difference, which for a smooth function soon falls like the fourth power of the width, and at an edge does not.
 */
export function findEdge(
  { onGrid }: Source,
  { left, right }: Interval,
  scale: number,
  finest: number,
): number | undefined {
  let [low, high, before, centre] = [left, right, 0, 0];
  for (;;) {
    const [start, step] = [low, (high - low) / WINDOW];
    const x = tabulate(WINDOW, (j) => start + (j + 0.5) * step);
    const values = onGrid([x]);
    const axis = values.shape.length - 1;
    const bad = firstNonFinite(values);
    if (bad >= 0) return x[bad % WINDOW];
    const sizes = profileAlong(
      mapLines(values, axis, WINDOW - 4, (v, out) =>
        out.forEach((_, j) => (out[j] = v[j] - 4 * v[j + 1] + 6 * v[j + 2] - 4 * v[j + 3] + v[j + 4])),
      ),
      axis,
    );
    const size = Math.max(...sizes);
    if (size <= 64 * EPSILON * Math.max(scale, largest(values)) + 16 * errorsOf(values, 1).worst) {
      // Rounding hides the edge from here on. A number that is the plainest far around it is no coincidence.
      const [plain, margin] = [plainest(low, high), 50 * (high - low)];
      return before === 0 ? undefined : plain === plainest(low - margin, high + margin) ? plain : centre;
    }
    // The window shrinks 8 times a round, and a smooth function's differences 4096 times.
    if (size < before / 2500) return undefined;
    const j = sizes.indexOf(size);
    const near = sizes.map((value, i) => (Math.abs(i - j) <= 3 ? value / size : 0));
    centre =
      start +
      step *
        (2.5 + near.reduce((sum, value, i) => sum + i * value, 0) / near.reduce((sum, value) => sum + value));
    [low, high, before] = [start + j * step, Math.min(high, start + (j + 5) * step), size];
    if (high - low <= finest) return plainest(low, high);
  }
}
