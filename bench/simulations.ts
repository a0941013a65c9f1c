/** The reference simulations, beside Dedalus. */
import { CASES } from "../test/reference/cases.js";
import { check, inFreshProcess, pathOf, peer, report } from "./measure.js";

interface Figures {
  readonly setup: number;
  readonly step: number;
  /** The integral of the square of the first unknown at the end. */
  readonly square: number;
}

export function simulations(): void {
  for (const name of ["rb2d"]) {
    const { steps, tolerance, modes } = CASES[name];
    const ours = inFreshProcess<Figures>("run-case.ts", name);
    const cases = pathOf("../test/reference/simulations.json");
    const theirs = peer<Figures & { version: string }>(
      "dedalus",
      "dedalus_cases.py",
      cases,
      name,
      String(steps),
    );
    if (theirs) check(`Dedalus's ${name}`, Math.abs(theirs.square / ours.square - 1), tolerance);
    console.log(`${name}, ${modes.join(" × ")} modes${theirs ? `, beside Dedalus ${theirs.version}` : ""}`);
    report("a step", ours.step, theirs?.step);
    report("set-up through the first step", ours.setup, theirs?.setup);
  }
}
