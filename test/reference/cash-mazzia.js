// Cash and Mazzia's singularly perturbed boundary-value problems, posed with no guess.
import { readFileSync } from "node:fs";
import { Problem, solveBvp } from "funspace";

export const PROBLEMS = JSON.parse(
  readFileSync(new URL("cash-mazzia.json", import.meta.url), "utf8"),
).problems;

/** The largest error in a problem's values, each relative to max(1, |value|). */
export function errorIn({ e, domain, unknowns, equations, x, y }) {
  const kinds = Object.fromEntries(unknowns.map((name) => [name, "scalar"]));
  const solution = solveBvp(Problem({ space: domain, unknowns: kinds, parameters: { e }, equations }));
  return Math.max(...x.map((at, k) => Math.abs(solution.y(at) - y[k]) / Math.max(1, Math.abs(y[k]))));
}
