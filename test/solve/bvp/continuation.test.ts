import { describe, expect, it } from "vitest";
import { Chebyshev, continuation, Fourier, Problem, TensorSpace } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.ts";

const bratu = (a, more = {}) =>
  Problem({
    space: [0, 1],
    unknowns: { u: "scalar" },
    parameters: { a },
    equations: ["u'' + a*exp(u) = 0", "u(0) = 0", "u(1) = 0"],
    ...more,
  });

/** The a of the solution of Bratu's equation with a given middle value: 8 (acosh(c)/c)² for c = exp(middle/2). */
const bratuParameter = (middle) => 8 * Math.exp(-middle) * Math.acosh(Math.exp(middle / 2)) ** 2;
const BRATU_FOLD = 3.513830719125161;

describe("continuation", () => {
  it("goes round the fold of Bratu's equation and back", () => {
    const { points, folds, end } = continuation(bratu(1), { parameter: "a", to: 4 });
    const middles = points.map(({ solution }) => solution.u(0.5));
    expect(end).toBe("range");
    expectClose(
      folds.map(({ value }) => value),
      [BRATU_FOLD],
      1e-12,
    );
    expectClose(
      points.map(({ value }) => value),
      middles.map(bratuParameter),
      1e-12,
    );
    expect(middles).toEqual(middles.toSorted((a, b) => a - b));
    expect(points.at(-1).value).toBe(1);
    expect(middles.at(-1)).toBeGreaterThan(4);
  });

  it("ends exactly at its goal, in either direction, even just short of a fold", () => {
    for (const [from, to] of [
      [0, 3.5138],
      [3, 0.5],
    ]) {
      const { points, folds } = continuation(bratu(from), { parameter: "a", to });
      expect([points[0].value, points.at(-1).value, folds.length]).toEqual([from, to, 0]);
      expectClose(bratuParameter(points.at(-1).solution.u(0.5)), to, 1e-12);
    }
  });

  it("finds both folds of an S, and stops after maxSteps", () => {
    const cubic = Problem({
      space: Fourier(),
      unknowns: { u: "scalar" },
      parameters: { a: -6 },
      equations: ["9*u'' + u - u^3 + a = 0"],
    });
    const { folds, points } = continuation(cubic, { parameter: "a", to: 6, guess: { u: -2 }, step: 0.05 });
    expectClose(
      folds.map(({ value, solution }) => [value, solution.u(0)]),
      [
        [2 / 27 ** 0.5, -(3 ** -0.5)],
        [-2 / 27 ** 0.5, 3 ** -0.5],
      ],
      1e-10,
    );
    expectClose(points.at(-1).solution.u(1), 2, 1e-13);
    const short = continuation(cubic, { parameter: "a", to: 6, guess: { u: -2 }, maxSteps: 3 });
    expect([short.end, short.points.length]).toEqual(["maxSteps", 4]);
  });

  it("works on a tensor space", () => {
    const space = TensorSpace({ x: Fourier([0, 0.5]), y: Chebyshev([0, 1]) });
    const layer = bratu(3, { space, equations: ["lap(u) + a*exp(u) = 0", "u(y=0) = 0", "u(y=1) = 0"] });
    const { folds } = continuation(layer, { parameter: "a", to: 4, modes: [3, 28] });
    expectClose(
      folds.map(({ value }) => value),
      [BRATU_FOLD],
      1e-10,
    );
  });

  it("refuses bad options", () => {
    expectFailure(() => continuation(bratu(1), { parameter: "b", to: 2 }), "invalid-argument", /"a"/);
    expectFailure(() => continuation(bratu(1), { parameter: "a", to: 1 }), "invalid-argument", /other than/);
    expectFailure(
      () => continuation(bratu(1), { parameter: "a", to: 3, range: [2, 4] }),
      "invalid-argument",
      /range/,
    );
    expectFailure(
      () => continuation(bratu(1, { complex: true }), { parameter: "a", to: 2 }),
      "invalid-argument",
      /real problem/,
    );
  });
});
