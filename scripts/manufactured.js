// Solves seeded problems with known solutions, and prints the score. Usage: manufactured.js [FIRST [COUNT]]. Build first.
import { FunspaceError, solveBvp } from "funspace";
import { manufactured } from "../test/solve/bvp/manufactured.js";

/** An error past this is a wrong answer. The data of an equation of order 4 lose up to eight digits to cancellation. */
const TOLERANCE = 1e-7;

const [first = 1, count = 2000] = process.argv.slice(2).map(Number);
const score = { right: 0, refused: 0, wrong: 0 };
for (let seed = first; seed < first + count; seed++) {
  try {
    const { problem, errorOf } = manufactured(seed);
    const error = errorOf(solveBvp(problem));
    score[error <= TOLERANCE ? "right" : "wrong"]++;
    if (!(error <= TOLERANCE)) console.log(`${seed} is off by ${error.toExponential(0)}: ${String(problem)}`);
  } catch (error) {
    if (!(error instanceof FunspaceError)) throw error;
    score.refused++;
    console.log(`${seed} is refused: ${error.message}`);
  }
}
console.log(score);
process.exitCode = Number(score.wrong > 0);
