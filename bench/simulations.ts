/** The reference simulations, beside Dedalus. */
import { CASES } from "../test/reference/cases.js";
import { check, inFreshProcess, pathOf, peer } from "./measure.js";
import type { Shares } from "./shares.js";
import { megabytes, printComparisons, printTable } from "./table.js";
import type { Comparison } from "./table.js";

interface Costs {
  readonly step: number;
  readonly setup: number;
  readonly changedStep: number;
  readonly bytes: number;
}

interface Figures extends Costs {
  /** The integral of the square of the first unknown at the end. */
  readonly square: number;
}

/** For each case, how many times less than Dedalus's its costs should be. */
const TARGETS: Record<string, Partial<Costs>> = {
  rb2d: { step: 5, setup: 30, changedStep: 10 },
  shear2d: { step: 4 },
  rb3d: { step: 4, setup: 30, bytes: 2 },
  kdv: { step: 15 },
  cgl: { step: 8 },
};

const WORK = [
  ["step", "a step"],
  ["setup", "set-up through the first step"],
  ["changedStep", "a step with a changed dt"],
  ["bytes", "peak memory"],
] as const;

const percent = (share: number): string => `${Math.round(100 * share)}%`;

export function simulations(): void {
  const cases = pathOf("../test/reference/simulations.json");
  const results = Object.entries(TARGETS).map(([name, targets]) => {
    const { dt, tolerance } = CASES[name];
    const changed = targets.changedStep ? [99, 98, 97, 96, 95].map((part) => String((dt * part) / 100)) : [];
    const ours = inFreshProcess<Figures & { shares: Shares }>("run-case.ts", name, ...changed);
    const theirs = peer<Figures & { version: string }>(
      "dedalus",
      "dedalus_cases.py",
      cases,
      name,
      ...changed,
    );
    if (theirs) check(`Dedalus's ${name}`, Math.abs(theirs.square / ours.square - 1), tolerance);
    return { name, targets, ours, theirs };
  });
  printComparisons(
    `Dedalus ${results[0].theirs?.version ?? ""}`,
    results.flatMap(({ name, targets, ours, theirs }) =>
      WORK.flatMap(([key, work]): Comparison[] => {
        const [target, format] = [targets[key], key === "bytes" ? { format: megabytes } : {}];
        return target
          ? [{ work: `${name}: ${work}`, ours: ours[key], theirs: theirs?.[key], target, ...format }]
          : [];
      }),
    ),
  );
  printTable(
    ["case", "modes", "scheme", "transforms", "solves", "the rest"],
    results.map(
      ({
        name,
        ours: {
          shares: { transforms, solves },
        },
      }) => [
        name,
        CASES[name].modes.join(" × "),
        CASES[name].scheme,
        ...[transforms, solves, 1 - transforms - solves].map(percent),
      ],
    ),
  );
}
