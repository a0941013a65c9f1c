/** Conditions at infinity. Decimal values come from shooting with scipy's DOP853, and the others are closed forms. */
import { describe, it } from "vitest";
import { Fun, Problem, residuals, solveBvp } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const pose = (names, equations, space = [0, Infinity]) =>
  Problem({
    space,
    unknowns: Object.fromEntries(names.split(" ").map((name) => [name, "scalar"])),
    equations,
  });
const WALL = ["f(0) = 0", "f'(0) = 0", "f'(x='right') = 1"];
const BLASIUS = 0.332057336215195;

describe("on a ray", () => {
  it("Blasius's layer has its wall stress and its displacement", () => {
    const problem = pose("f", ["f''' + f*f''/2 = 0", ...WALL]);
    const { f } = solveBvp(problem);
    expectClose([f.derivative(2)(0), 1000 - f(1000)], [BLASIUS, 1.7207876575205], 1e-10);
    expectClose(residuals(problem, { f }), [0, 0, 0, 0], 1e-11);
  });

  it.each([
    ["Hiemenz's flow", "f", ["f''' + f*f'' + 1 - f'^2 = 0", ...WALL], 2, 1.23258765682028],
    [
      "Blasius's layer as a system",
      "g f",
      ["f' = g", "g'' + f*g'/2 = 0", "f(0) = 0", "g(0) = 0", "g(x='right') = 1"],
      1,
      BLASIUS,
    ],
    [
      "Crane's stretching sheet, 1 - exp(-x)",
      "f",
      ["f''' + f*f'' - f'^2 = 0", "f(0) = 0", "f'(0) = 1", "f'(x='right') = 0"],
      2,
      -1,
    ],
    [
      "Kidder's gas",
      "u",
      ["u'' + 2*x*u'/sqrt(1 - u/2) = 0", "u(0) = 1", "u(x='right') = 0"],
      1,
      -1.19179064971942,
    ],
    [
      "Hastings and McLeod's transcendent, which decays unasked",
      "u",
      ["u'' = x*u + 2*u^3", "u(0) = 0.36706155154807"],
      1,
      -0.29537210544755,
    ],
    [
      "the error function",
      "u",
      ["u'' + 2*x*u' = 0", "u(0) = 0", "u(x='right') = 1"],
      1,
      2 / Math.sqrt(Math.PI),
    ],
    [
      "a source far out",
      "u",
      ["u'' = exp(-x) + exp(-((x - 300)/20)^2)", "u(0) = 0", "u'(x='right') = 1"],
      1,
      -20 * Math.sqrt(Math.PI),
    ],
  ])("%s is solved", (_, names, equations, order, expected) => {
    const solution = solveBvp(pose(names, equations))[names.split(" ")[0]];
    expectClose(solution.derivative(order)(0), expected, 1e-10);
  });

  it("a Falkner-Skan flow past separation is refused", () => {
    expectFailure(
      () => solveBvp(pose("f", ["f''' + f*f'' - 0.3*(1 - f'^2) = 0", ...WALL])),
      "no-convergence",
    );
  });

  it("a tail like a power is not passed off as settled", () => {
    const problem = pose("u", ["u'' = 2*u^3", "u(0) = 1", "u'(x='right') = 0"]);
    expectFailure(() => solveBvp(problem), "unresolved", /decay like a power/);
  });
});

it("a mixing layer on the line meets both streams", () => {
  const equations = ["f''' + f*f'' = 0", "f(0) = 0", "f'(x='left') = 0.5", "f'(x='right') = 1"];
  const speed = solveBvp(pose("f", equations, [-Infinity, Infinity])).f.derivative();
  expectClose([speed(-100), speed(0), speed(100)], [0.5, 0.76505007182477, 1], 1e-10);
});

it("a condensate in a trap has its chemical potential", () => {
  const problem = Problem({
    space: [-Infinity, Infinity],
    unknowns: { u: "scalar", mu: "constant" },
    equations: ["-u''/2 + x^2*u/2 + 10*u^3 = mu*u", "integ(u^2) = 1"],
  });
  const { u, mu } = solveBvp(problem, { guess: { u: "exp(-x^2/6)/2", mu: 3 } });
  // The virial theorem: 2 (kinetic - potential) + interaction = 0.
  const energies = [
    u.derivative().pow(2).mul(0.5),
    u
      .mul(Fun.identity([-Infinity, Infinity]))
      .pow(2)
      .mul(0.5),
    u.pow(4).mul(5),
  ];
  const [kinetic, potential, interaction] = energies.map((density) => density.integral());
  expectClose(
    [2 * (kinetic - potential) + interaction, kinetic + potential + 2 * interaction],
    [0, mu],
    1e-9,
  );
});
