/** solveIvp. Expected values are closed forms, or else come from scipy's DOP853 and Radau at a tolerance of 3e-14. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { INITIAL_VALUE_PROBLEMS } from "../reference/initial-values.js";
import { expectClose, expectFailure } from "../support/expect.js";

const { Problem, solveBvp, solveIvp } = F;
const { PI, cos, exp, sin, sqrt } = Math;
const pose = (space, names, equations, more = {}) =>
  Problem({
    space,
    unknowns: Object.fromEntries(names.split(" ").map((name) => [name, "scalar"])),
    equations,
    ...more,
  });
const marched = (rightSide, span, initial, more = {}) =>
  solveIvp(rightSide, { span, initial, ...more }).solution;
const ROBERTSON = ["a' = -0.04*a + 1e4*b*c", "b' = 0.04*a - 1e4*b*c - 3e7*b^2", "a(0) = 1", "b(0) = 0"];

describe("a JavaScript right side", () => {
  it.each([
    ["Lorenz", 13.7931995959, 1e-8],
    ["Pleiades", 0.37061391439739, 1e-11],
    ["Robertson", 2.083340149701e-8, 1e-11],
    ["Van der Pol", 1.706167732170464, 1e-12],
    ["HIRES", 7.371312573325457e-4, 1e-12],
    ["Oregonator", 1.000814870318523, 1e-12],
  ])("solves %s", (name, first, tolerance) => {
    const { rightSide, span, initial } = INITIAL_VALUE_PROBLEMS[name];
    expectClose(marched(rightSide, span, initial)(span[1])[0] / first, 1, tolerance);
  });

  it.each([
    ["a slope that cancels", (t) => 1 - cos(t), 0, (t) => t - sin(t)],
    ["a high power from zero", (t) => 21 * (t / 3) ** 20, 0, (t) => 3 * (t / 3) ** 21],
    ["a square root from zero", (t) => sqrt(t), 0, (t) => (2 / 3) * t ** 1.5],
    ["an infinite slope from zero", (t) => 1 / sqrt(t), 0, (t) => 2 * sqrt(t)],
    ["a switch", (t, y) => (t < 1.234 ? 1 : -y), 0, (t) => (t < 1.234 ? t : 1.234 * exp(1.234 - t))],
    ["a tank that runs dry", (_, y) => -sqrt(Math.max(y, 0)), 1, (t) => Math.max(0, 1 - t / 2) ** 2],
    ["a stiff pull towards a sine", (t, y) => -1e9 * (y - sin(t)) + cos(t), 0, sin],
  ])("follows %s", (_, rightSide, initial, exact) => {
    const times = [0.4, 1.1, 1.9, 3];
    expectClose(
      times.map((t) => marched(rightSide, [0, 3], initial)(t)),
      times.map(exact),
      1e-12,
    );
  });

  it("sees every switch of a relay, even between a step's start and its first stage", () => {
    // The orbit is made of parabolas, and has the period 4.
    expectClose(marched((_, y) => [y[1], -Math.sign(y[0])], [0, 40], [0.5, 0])(40), [0.5, 0], 1e-9);
  });

  it("takes a component that is zero but for rounding", () => {
    const y = marched((_, [a, b]) => [b, -a, a * a + b * b - 1], [0, 10], [1, 0, 0]);
    expectClose(y(10), [cos(10), -sin(10), 0], 1e-13);
  });

  it("finds a brief pulse when the steps are bounded", () => {
    const y = marched((t) => exp(-(((t - 50.3) / 0.05) ** 2)), [0, 100], 1, { longestStep: 0.5 });
    expectClose(y(100), 1 + 0.05 * sqrt(PI), 1e-13);
  });

  it("gives the same answer in any units, forwards or backwards", () => {
    const factor = fc.integer({ min: -12, max: 12 }).map((k) => 10 ** k);
    fc.assert(
      fc.property(factor, factor, factor, fc.constantFrom(1, -1), (a, b, unit, sign) => {
        const time = sign * unit;
        const y = marched((_, [u, v]) => [(a * v) / b / time, (-b * u) / a / time], [0, 7 * time], [a, 0]);
        expectClose([y(5 * time)[0] / a, y(5 * time)[1] / b], [cos(5), -sin(5)], 1e-12);
      }),
      { numRuns: 30 },
    );
  });
});

describe("a Problem", () => {
  it.each([
    ["in t", ["u' = cos(t)", "u(0) = 0"], sin],
    ["with dt", ["dt(dt(u)) = -u", "u(0) = 0", "dt(u)(0) = 1"], sin],
    ["that is implicit", ["u'^3 + u' = cos(x)^3 + cos(x)", "u(0) = 0"], sin],
    [
      "with a product under a derivative",
      ["dx(exp(x)*u*u') = 0", "u(0) = 1", "u'(0) = 1"],
      (x) => sqrt(3 - 2 * exp(-x)),
    ],
    ["with a singular start", ["x*u'' + 2*u' + x*u = 0", "u(0) = 1", "u'(0) = 0"], (x) => sin(x) / x],
    ["with coupled conditions", ["u'' = -u", "u(0) + u'(0) = 1", "u(0)^3 + u(0) = 0"], sin],
    ["with a jump", ["u' = sign(1 - t)", "u(0) = 0"], (t) => 1 - Math.abs(1 - t)],
    ["with a brief pulse", ["u' = exp(-((t - 0.203)/0.001)^2)", "u(0) = 1"], () => 1 + 1e-3 * sqrt(PI)],
  ])("%s is solved", (_, equations, exact) => {
    const { u } = solveIvp(pose([0, 2], "u", equations)).solution;
    expectClose([u(0.7), u(2)], [exact(0.7), exact(2)], 1e-12);
  });

  it("keeps its digits through a dip, in solveBvp too", () => {
    const dip = pose([0, 20], "u", ["u' = (t - 10)*u", "u(0) = 1"]);
    for (const { u } of [solveIvp(dip).solution, solveBvp(dip)]) {
      expectClose([u(10) / exp(-50), u(20)], [1, 1], 1e-12);
      expect(u.roots()).toHaveLength(0);
    }
  });

  it.each([
    ["as rates", ["c' = 3e7*b^2", "c(0) = 0"]],
    ["with a constraint", ["a + b + c = 1"]],
    ["with a constraint and its initial value", ["a + b + c = 1", "c(0) = 0"]],
  ])("takes Robertson's kinetics %s", (_, more) => {
    const { a } = solveIvp(pose([0, 1e11], "a b c", [...ROBERTSON, ...more])).solution;
    expectClose(a(1e11) / 2.083340149701e-8, 1, 1e-10);
  });

  it("may be complex, or have vectors", () => {
    const { u } = solveIvp(
      pose([0, 23], "u", ["u'' = -u/abs(u)^3", "u(0) = 1", "u'(0) = i"], { complex: true }),
    ).solution;
    expectClose(u(23), F.complex(cos(23), sin(23)), 1e-12);
    const orbit = Problem({
      space: [0, 1],
      components: ["x", "y"],
      unknowns: { r: "vector" },
      equations: ["r'' = -r", "r(0) = ex", "r'(0) = ey"],
    });
    expectClose(solveIvp(orbit).solution.r(1), [cos(1), sin(1)], 1e-14);
  });

  it("with a condition on a higher derivative is left to solveBvp", () => {
    const problem = pose([0, 1], "u", ["u'' = u", "u(0) = 1", "u'''(0) = 1"]);
    expectFailure(() => solveIvp(problem), "ill-posed", /higher derivative.*solveBvp/);
    expectClose(solveBvp(problem).u(1), Math.E, 1e-13);
  });

  it("whose flux crosses a jump conserves it in solveBvp", () => {
    expectClose(
      solveBvp(pose([-1, 1], "u", ["dx((2 + sign(x))*u') = 0", "u(-1) = 0", "u'(-1) = 3"])).u(1),
      4,
      1e-13,
    );
  });
});

describe("events", () => {
  it("stop a ball where it lands, and not where it starts", () => {
    const ball = pose([0, 10], "y", ["y'' = -9.8", "y(0) = 0", "y'(0) = 9.8"]);
    const { solution, events, end } = solveIvp(ball, { events: { ground: "y", top: "y'" }, stop: "ground" });
    expectClose([...events.top, ...events.ground, end, solution.y(1.5)], [1, 2, 2, 3.675], 1e-14);
    expectFailure(() => solution.y(2.1), "outside-domain");
  });

  it("are listed in the order in which they are met", () => {
    const { events } = solveIvp((_, y) => [y[1], -y[0]], {
      span: [0, -10],
      initial: [0, 1],
      events: { zero: (_, y) => y[0] },
    });
    expectClose(events.zero, [-PI, -2 * PI, -3 * PI], 1e-14);
  });
});

describe("failures", () => {
  const growing = (more) => () => marched((_, y) => y, [0, 1], 1, more);

  it("give the time of a blow-up", () => {
    expectFailure(
      () => marched((_, y) => 1 + y * y, [0, 2], 0),
      "no-convergence",
      /past t = 1\.570796327\. It blows up/,
    );
  });

  it.each([
    ["a boundary-value problem", ["u'' = 1", "u(0) = 0", "u(1) = 0"], /at one end/],
    ["too few conditions", ["u'' = 1", "u(0) = 0"], /needs 2 conditions/],
    ["contradictory conditions", ["u'' = 1", "u(0) = 0", "u(0) = 1"], /no initial state/],
  ])("name %s", (_, equations, message) => {
    expectFailure(() => solveIvp(pose([0, 1], "u", equations)), "ill-posed", message);
  });

  it("name a constraint of high index, and an initial value that breaks a constraint", () => {
    const equations = [
      "a'' = -l*a",
      "b'' = -l*b - 1",
      "a^2 + b^2 = 1",
      "a(0) = 1",
      "a'(0) = 0",
      "b(0) = 0",
      "b'(0) = 0",
    ];
    expectFailure(
      () => solveIvp(pose([0, 1], "a b l", equations)),
      "ill-posed",
      /Differentiate its constraints/,
    );
    expectFailure(
      () => solveIvp(pose([0, 1], "a b c", [...ROBERTSON, "a + b + c = 1", "c(0) = 1"])),
      "ill-posed",
      /no initial state/,
    );
  });

  it("refuse bad input", () => {
    expectFailure(() => marched(() => NaN, [0, 1], 1), "no-convergence", /no finite value/);
    expectFailure(() => marched(() => [1], [0, 1], [1, 2]), "invalid-argument", /array of 2 numbers/);
    expectFailure(() => marched(() => 1, [1, 1], 1), "invalid-argument", /span/);
    expectFailure(growing({ tolerence: 1 }), "invalid-argument", /"tolerance"/);
    expectFailure(growing({ events: { a: () => 1 }, stop: "b" }), "invalid-argument", /stop/);
    expectFailure(growing({ maxSteps: 2 }), "limit", /more than 2 steps/);
  });
});
