/** How the cost of an adaptive solve grows with its length. */
import { duration, inFreshProcess } from "./measure.js";

export function adaptiveQr(): void {
  console.log("The Airy problem by adaptive QR: time, and growth in peak memory");
  for (const scale of [1000, 3000, 6000, 14000]) {
    const { length, seconds, bytes } = inFreshProcess<Record<string, number>>("run-airy.ts", String(scale));
    const each = `${duration(seconds / length)} and ${Math.round(bytes / length)} bytes each`;
    console.log(`  ${String(length).padStart(8)} coefficients${duration(seconds).padStart(10)}   ${each}`);
  }
}
