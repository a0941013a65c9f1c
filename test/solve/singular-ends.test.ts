/** Singular and infinite ends, with no weight supplied. Values are closed forms, or else come from shooting with scipy's DOP853. */
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { Derivative, Dirichlet, eigs, Fun, Problem, solveBvp } = F;
const kinetic = Derivative(2).neg();
const pose = (equations, unknowns = { u: "scalar" }) => Problem({ space: [0, 1], unknowns, equations });

describe("eigs", () => {
  it("finds hydrogen's levels for l = 1 on the ray", () => {
    const x = Fun.identity([0, Infinity]);
    const { values } = eigs(kinetic.sub(x.pow(-1)).add(x.pow(-2).mul(2)), { count: 2, target: -0.07 });
    expectClose(values, [-1 / 16, -1 / 36], 1e-10);
  });

  it.each([
    [4, 1.1248168096898],
    [30, 1.04433226746062],
  ])("takes a logarithmic potential on [0, %d]", (end, lowest) => {
    const { values } = eigs([Dirichlet(), kinetic.add(F.log(Fun.identity([0, end])))], { count: 1 });
    expectClose(values, [lowest], 1e-11);
  });

  it("ignores a condition that the power at a singular end meets already", () => {
    // The eigenfunction is √x J_1(kx), and k is the first zero of J_1.
    const barrier = Fun.identity([0, 1]).pow(-2).mul(0.75);
    expectClose(
      eigs([Dirichlet(), kinetic.add(barrier)], { count: 1 }).values,
      [3.831705970207512 ** 2],
      1e-10,
    );
  });

  it("finds hydrogen's levels for l = 0, with a condition at the origin", () => {
    const potential = Fun.identity([0, Infinity]).pow(-1).mul(-2);
    expectClose(
      eigs([F.Evaluation(0), kinetic.add(potential)], { count: 2, target: -1.1 }).values,
      [-1, -1 / 4],
      1e-10,
    );
  });

  it("takes a fractional power, as first-order perturbation theory does", () => {
    // ∫ 2 sin²(πx) √x dx over [0, 1], by Fun's own quadrature.
    const shift = Fun("2*sin(pi*x)^2*sqrt(x)", [0, 1]).integral();
    const potential = F.sqrt(Fun.identity([0, 1])).mul(1e-4);
    expectClose(
      eigs([Dirichlet(), kinetic.add(potential)], { count: 1 }).values,
      [Math.PI ** 2 + 1e-4 * shift],
      1e-10,
    );
  });

  it("normalises the bound states of a well on the line", () => {
    const well = Fun((x) => -6 / Math.cosh(x) ** 2, [-Infinity, Infinity]);
    const { values, functions } = eigs(kinetic.add(well), { count: 2, target: -3 });
    expectClose([...values, ...functions.map((f) => f.norm())], [-4, -1, 1, 1], 1e-10);
  });
});

describe("solveBvp", () => {
  it.each([
    [["x*u'' + u'/2 = 0", "u(0) = 0", "u(1) = 1"], 0.5],
    [["u'' = -x^(-1.5)/4", "u(0) = 0", "u(1) = 1"], 0.5],
    [["u' = x^(-0.5)/2", "u(0) + u(1) = 1"], 0.5],
    [["2*x*u' = u", "u(1) = 1"], 0.5],
    [["x^2*u'' = 3.75*u", "u(0) = 0", "u(1) = 1"], 2.5],
  ])("solves %j, a power of x", (equations, power) => {
    const { u } = solveBvp(pose(equations));
    for (const x of [1e-4, 0.25]) expectClose(u(x), x ** power, 1e-9);
  });

  it("takes a logarithmic coefficient", () => {
    const { u } = solveBvp(pose(["u'' - log(x)*u = 2 - log(x)*(1 + x^2)", "u(0) = 1", "u(1) = 2"]));
    expectClose(u(0.3), 1.09, 1e-12);
  });

  it("finds no limit where the solution would be a logarithm", () => {
    expectFailure(() => solveBvp(pose(["x*u'' + u' = 0", "u(0) = 1", "u(1) = 0"])), "unresolved");
  });

  it.each([
    [0, 0],
    [0.01, 5],
    [1, 1],
    [10, 10],
  ])("finds the polytrope of index 3 from the constants %d and %d", (u, radius) => {
    const star = pose(["u'' + 2*u'/x + radius^2*u^3 = 0", "u(0) = 1", "u'(0) = 0", "u(1) = 0"], {
      u: "scalar",
      radius: "constant",
    });

    expect(solveBvp(star, { guess: { u, radius } }).radius).toBeCloseTo(6.896848619, 8);
  });
});

it("the error that a series leaves at infinity does not make its norm diverge", () => {
  const f = Fun((x) => Math.exp(-x), [0, Infinity]);
  const blurred = Fun.fromCoefficients(
    f.space,
    f.coefficients().map((c, k) => (k < 2 ? c + 1e-13 : c)),
  );
  expectClose([blurred.norm(), blurred.integral()], [Math.SQRT1_2, 1], 1e-10);
});
