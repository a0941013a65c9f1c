/** The acceptance test of linear solutions and eigenpairs, on sin(πx), which solves u″ + π² u = 0 between walls. */
import { expect, it } from "vitest";
import { Fun } from "funspace";
import { expansionOf } from "../../src/fun/object.js";
import { linearFailure, rowsOfSystem } from "../../src/solve/linearised/linear-residuals.js";
import { accepted } from "../../src/solve/linearised/residuals.js";
import { expectFailure } from "../support/expect.js";

const { PI, sin, cos } = Math;
const term = (steps, re = 1, isRate = false) => ({ unknown: 0, isRate, weight: { re, im: 0 }, steps });
const slope = { kind: "derivative", axis: 0 };
const wall = (at) => ({ axes: 0, terms: [term([{ kind: "restriction", axis: 0, at }])] });

function failureOf(f, rate) {
  const mode = expansionOf(Fun(f, [0, 1]));
  const equations = [{ axes: 1, terms: [term([], 1, true), term([slope, slope], -1)] }, wall(0), wall(1)];
  const system = { space: mode.space, components: [{ name: "u", axes: 1 }], equations };
  return linearFailure(mode.space, rowsOfSystem(system, { re: rate, im: 0 }), [mode], 1e-12);
}

it("passes an eigenpair, and names the row that a false one fails", () => {
  expect(failureOf((x) => 1e-20 * sin(PI * x), -(PI ** 2))).toBeUndefined();
  expect(failureOf((x) => sin(PI * x), -9.869).index).toBe(0);
  expect(failureOf((x) => sin(PI * x) + 1e-6 * cos(PI * x), -(PI ** 2)).index).toBe(1);
});

it("searches again at a tighter tolerance, and then refuses", () => {
  const above = (limit) => (error) => (error > limit ? { index: 0, residual: error } : undefined);
  expect(accepted((tolerance) => tolerance, above(1e-10), 1e-9)).toBeLessThan(1e-10);
  expectFailure(
    () => accepted((tolerance) => tolerance, above(1e-15), 1e-9),
    "unresolved",
    /misses an equation/,
  );
});
