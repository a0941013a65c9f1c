/** Runs one reference simulation, checks it, and prints its figures as JSON. */
import { caseError, CASES, startCase } from "../test/reference/cases.js";
import { check, median, timed } from "./measure.js";

const name = process.argv[2];
const { dt, steps, tolerance, unknowns } = CASES[name];
const { seconds: setup, result: sim } = timed(() => {
  const started = startCase(name);
  started.step(dt);
  return started;
});
const step = median(Array.from({ length: steps - 1 }, () => timed(() => sim.step(dt)).seconds));
check(name, caseError(name, sim), tolerance);
const [first] = Object.keys(unknowns);
console.log(JSON.stringify({ setup, step, square: sim.evaluate(`integ(${first}*conj(${first}))`) }));
