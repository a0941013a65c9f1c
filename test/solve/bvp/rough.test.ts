import { it } from "vitest";
import { Derivative, Evaluation, Fun, Problem, solve, solveBvp, stability } from "funspace";
import { expectClose } from "../../support/expect.js";

const scalar = (space, ...equations) => Problem({ space, unknowns: { u: "scalar" }, equations });

it.each([
  ["abs(x)", -1 / 6],
  ["max(x, 0)", -1 / 12],
  ["floor(x) + 1", -1 / 4],
])("u'' = %s is solved in pieces that meet at the kink or jump", (source, middle) => {
  const { u } = solveBvp(scalar([-1, 1], `u'' = ${source}`, "u(-1) = 0", "u(1) = 0"));
  expectClose([u(0), ...u.domain.breakpoints], [middle, -1, 0, 1], 1e-15);
});

it("the ground state of a V-shaped well is at the first zero of Ai′", () => {
  const well = scalar([-12, 12], "dt(u) = u'' - abs(x)*u", "u(-12) = 0", "u(12) = 0");
  expectClose(stability(well).values, [-1.018792971647471], 1e-12);
});

it("a limit at infinity that only derivatives determine has ten digits or more", () => {
  const [D, space] = [Derivative(), [0, Infinity]];
  const rising = solve([Evaluation(0), Evaluation(Infinity), D.pow(2).add(D)], [0, 1, 0], { space });
  const integral = solve([Evaluation(0), D], [0, Fun((x) => Math.exp(-x), space)]);
  expectClose([rising(1), integral(Infinity)], [1 - 1 / Math.E, 1], 1e-10);
});
