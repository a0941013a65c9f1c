/** How the cost of Poisson's equation on the square grows with its size. */
import { duration, inFreshProcess } from "./measure.js";
import { megabytes, printTable, ratio } from "./table.js";

export function poisson(): void {
  const sizes = [256, 512, 1024];
  const runs = sizes.map((n) => inFreshProcess<Record<string, number>>("run-poisson.ts", String(n)));
  printTable(
    ["modes", "time", "growth", "peak memory", "error"],
    runs.map(({ seconds, bytes, error }, k) => [
      `${sizes[k]} × ${sizes[k]}`,
      duration(seconds),
      k === 0 ? "" : ratio(seconds / runs[k - 1].seconds),
      megabytes(bytes),
      error.toExponential(0),
    ]),
  );
}
