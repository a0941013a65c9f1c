/** How the cost of Poisson's equation on the square grows with its size. */
import { duration, inFreshProcess } from "./measure.js";

export function poisson(): void {
  console.log("Poisson's equation on the square: time, peak memory of the process, and error");
  let before: number | undefined;
  for (const n of [256, 512, 1024]) {
    const { seconds, bytes, error } = inFreshProcess<Record<string, number>>("run-poisson.ts", String(n));
    const growth = before === undefined ? "" : `   ${(seconds / before).toFixed(1)} times as long`;
    const figures = `${duration(seconds).padStart(10)}${`${Math.round(bytes / 1e6)} MB`.padStart(9)}${error.toExponential(0).padStart(8)}`;
    console.log(`  ${`${n} × ${n}`.padStart(12)}${figures}${growth}`);
    before = seconds;
  }
}
