/** Work on Funs, beside chebpy. */
import { inFreshProcess, peer } from "./measure.js";
import { printComparisons } from "./table.js";

export const FUN_WORK = [
  { key: "construct", work: "construct sin x + sin x² on [0, 10]", target: 30 },
  { key: "square", work: "square cos 1000x", target: 30 },
  { key: "roots", work: "all roots of cos 1000x", target: 20 },
  { key: "evaluate", work: "evaluate cos 1000x at 100,000 points", target: 25 },
];

export function funs(): void {
  const ours = inFreshProcess<Record<string, number>>("run-funs.ts", "1");
  const theirs = peer<Record<string, number>>("chebpy", "chebpy_funs.py");
  printComparisons(
    "chebpy",
    FUN_WORK.map(({ key, work, target }) => ({ work, target, ours: ours[key], theirs: theirs?.[key] })),
  );
}
