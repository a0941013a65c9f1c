/** The leading modes of channel flow at Re = 10,000, set-up included, beside both of Dedalus's routes. */
import { check, inFreshProcess, peer } from "./measure.js";
import { printComparisons } from "./table.js";

interface Figures {
  /** The seconds of the first analysis in a process, and of a later one. Each includes its own set-up. */
  readonly first: number;
  readonly repeated: number;
  /** The real and imaginary parts of the growth rates that were found. */
  readonly values: readonly (readonly number[])[];
}

const GROWTH_RATES = [
  [0.003739670623, -0.2375264888205],
  [-0.035167277631, -0.9646309154506],
];

function checkRates(who: string, { values }: Figures): void {
  for (const [re, im] of GROWTH_RATES)
    check(`${who} growth rate`, Math.min(...values.map(([x, y]) => Math.hypot(x - re, y - im))), 1e-9);
}

export function stability(): void {
  const ours = inFreshProcess<Figures>("run-stability.ts");
  checkRates("Our", ours);
  printComparisons(
    "Dedalus",
    ["dense", "sparse"].flatMap((route) => {
      const theirs = peer<Figures>("dedalus", "dedalus_stability.py", route);
      if (theirs) checkRates("Dedalus's", theirs);
      return (["first", "repeated"] as const).map((kind) => ({
        work: `a ${kind} analysis, beside the ${route} route`,
        ours: ours[kind],
        theirs: theirs?.[kind],
        target: 5,
      }));
    }),
  );
}
