/** A sample of the trial that scripts/random-trees.js runs in full. */
import { expect, it } from "vitest";
import { trial } from "./trees.js";

it("random expression trees are right or refused, and mostly right", () => {
  const results = Array.from({ length: 150 }, (_, k) => ({ seed: k + 1, ...trial(k + 1) }));
  expect(results.filter(({ verdict }) => verdict === "wrong")).toEqual([]);
  // About one tree in ten has a pole, is zero throughout, or loses its digits in plain arithmetic too.
  expect(results.filter(({ verdict }) => verdict === "right").length).toBeGreaterThan(120);
});

it.each([
  717, 910, 1611, 2280, 3314, 3763, 4347, 4509, 4599, 5968, 6611, 7507, 7772, 9642, 9866, 9959, 10_742,
  11_094,
])("the hard tree %d is right", (seed) => expect(trial(seed)).toEqual({ verdict: "right" }));
