/**
 * Runs one reference simulation, checks it, and prints its figures as JSON.
 * Usage: run-case.ts NAME [DT...], where each DT is one more step after the case has ended.
 */
import { caseError, CASES, startCase } from "../test/reference/cases.js";
import { check, median, timed, typical } from "./measure.js";
import { sharesOf } from "./shares.js";

const [name, ...changed] = process.argv.slice(2);
const { dt, steps, tolerance, unknowns } = CASES[name];
const { seconds: setup, result: sim } = timed(() => {
  const started = startCase(name);
  started.step(dt);
  return started;
});
for (let k = 1; k < steps; k++) sim.step(dt);
const bytes = 1024 * process.resourceUsage().maxRSS;
check(name, caseError(name, sim), tolerance);
const changedStep = median(changed.map((size) => timed(() => sim.step(Number(size))).seconds));
const [first] = Object.keys(unknowns);
const square = sim.evaluate(`integ(${first}*conj(${first}))`);
const step = typical(() => sim.step(dt), 0.5);
const shares = await sharesOf(() => sim.step(dt));
console.log(JSON.stringify({ setup, step, bytes, changedStep, square, shares }));
