import { expect, it } from "vitest";
import { errorIn, PROBLEMS } from "../../reference/cash-mazzia.js";

// scripts/cash-mazzia.js runs them all.
it.each([2, 9, 19, 23, 31, 33])("problem %i of Cash and Mazzia matches its reference values", (number) => {
  expect(errorIn(PROBLEMS[number - 1])).toBeLessThan(1e-8);
});
