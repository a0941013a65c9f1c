// Solves Cash and Mazzia's problems, or those whose numbers are given, and prints the score. Build first.
import { FunspaceError } from "funspace";
import { errorIn, PROBLEMS } from "../test/reference/cash-mazzia.js";

/** The numerical reference values have about this accuracy. */
const TOLERANCE = 1e-6;

const chosen = process.argv.slice(2).map(Number);
const score = { right: 0, refused: 0, wrong: 0 };
for (const problem of PROBLEMS.filter(({ number }) => chosen.length === 0 || chosen.includes(number))) {
  const start = performance.now();
  let outcome;
  try {
    const error = errorIn(problem);
    score[error <= TOLERANCE ? "right" : "wrong"]++;
    outcome = `error ${error.toExponential(0)}`;
  } catch (error) {
    if (!(error instanceof FunspaceError)) throw error;
    score.refused++;
    outcome = error.message;
  }
  console.log(`${problem.number} (${((performance.now() - start) / 1000).toFixed(1)} s): ${outcome}`);
}
console.log(score);
process.exitCode = Number(score.wrong > 0);
