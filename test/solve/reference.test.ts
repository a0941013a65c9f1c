import { expect, it } from "vitest";
import { caseError, CASES, startCase } from "../reference/cases.js";

it.each(Object.keys(CASES))("%s agrees with Dedalus", async (name) => {
  const { dt, steps, tolerance } = CASES[name];
  const sim = startCase(name);
  await sim.run({ dt, iterations: steps });
  expect(caseError(name, sim)).toBeLessThanOrEqual(tolerance);
});
