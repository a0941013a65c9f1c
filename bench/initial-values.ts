/** solveIvp beside scipy's DOP853 and Radau, at the loosest tolerance that is as accurate as they are. */
import { solveIvp } from "funspace";
import { INITIAL_VALUE_PROBLEMS } from "../test/reference/initial-values.js";
import { check, peer, typical } from "./measure.js";
import { printComparisons } from "./table.js";

/** scipy's relative tolerance, and those of ours that are tried. */
const [THEIRS, OURS] = [1e-10, [1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13]];

export function initialValues(): void {
  const figures = peer<Record<string, { seconds: number; state: number[] }>>(
    "scipy",
    "scipy_ivp.py",
    JSON.stringify(INITIAL_VALUE_PROBLEMS),
    `${THEIRS}`,
  );
  const comparisons = Object.entries(INITIAL_VALUE_PROBLEMS).map(
    ([name, { rightSide, span, initial, least }]) => {
      const finalState = (tolerance: number): number[] =>
        solveIvp(rightSide, { span, initial, tolerance }).solution(span[1]);
      const best = finalState(1e-15);
      const errorOf = (state: readonly number[]): number =>
        Math.max(...best.map((value, i) => Math.abs(state[i] - value) / Math.max(Math.abs(value), least)));
      const wanted = figures ? errorOf(figures[name].state) : 1e-8;
      // Chaos costs Lorenz's problem some digits.
      check(`${name}, beside scipy,`, wanted, 1e-3);
      const tolerance = OURS.find((own) => errorOf(finalState(own)) <= wanted) ?? 1e-14;
      return {
        work: `${name}, to ${wanted.toExponential(0)}`,
        ours: typical(() => finalState(tolerance), 1),
        theirs: figures?.[name].seconds,
        target: 5,
      };
    },
  );
  printComparisons("scipy", comparisons);
}
