/** An adaptive solve beside LAPACK's banded one, and how its cost grows with its length. */
import { airy, checkAiry } from "./airy.js";
import { duration, inFreshProcess, peer, typical } from "./measure.js";
import { printComparisons, printTable } from "./table.js";

export function adaptiveQr(): void {
  const u = airy(1000);
  checkAiry(u);
  const ours = typical(() => airy(1000), 1);
  const theirs = peer<{ version: string; seconds: number }>(
    "scipy",
    "scipy_banded.py",
    String(u.ncoefficients),
  );
  printComparisons(`scipy ${theirs?.version ?? ""}`, [
    { work: "the whole solve at ε = 1e-9", ours, theirs: theirs?.seconds, target: 1 / 4 },
  ]);
  printTable(
    ["coefficients", "time", "time each", "memory each"],
    [1000, 3000, 6000, 14000].map((scale) => {
      const { length, seconds, bytes } = inFreshProcess<Record<string, number>>("run-airy.ts", String(scale));
      return [
        length.toLocaleString("en"),
        duration(seconds),
        duration(seconds / length),
        `${Math.round(bytes / length)} bytes`,
      ];
    }),
  );
}
