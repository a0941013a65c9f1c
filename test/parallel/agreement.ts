import { expect } from "vitest";
import { distance } from "../support/expect.js";

/** Expects two outcomes of cases.js to agree to 1e-12 of the size of each quantity, none of which is zero. */
export function expectAgreement(actual, serial) {
  expect(actual.warnings).toEqual(serial.warnings);
  for (const name of Object.keys(serial.values)) {
    const size = serial.values[name].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    expect(distance(actual.values[name], serial.values[name]) / size, name).toBeLessThanOrEqual(1e-12);
  }
}
