/**
 * Times the first steps of a reference simulation at other numbers of modes, and prints its figures as JSON.
 * Usage: run-steps.ts NAME MODES...
 */
import { CASES, startCase } from "../test/reference/cases.js";
import { timed, typical } from "./measure.js";

const [name, ...modes] = process.argv.slice(2);
// A tenth of the case's step is stable on ten times its modes.
const dt = CASES[name].dt / 10;
const { seconds: setup, result: sim } = timed(() => {
  const started = startCase(name, { modes: modes.map(Number) });
  started.step(dt);
  return started;
});
const [first] = Object.keys(CASES[name].unknowns);
const square = sim.evaluate(`integ(${first}*conj(${first}))`);
console.log(JSON.stringify({ setup, square, step: typical(() => sim.step(dt), 0.5) }));
