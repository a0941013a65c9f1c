/** Chains of operations, as they are written in analysis. Each expected value is a closed form. */
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { gamma } from "funspace/special";
import { expectClose, expectFailure } from "../support/expect.js";

const { abs, acos, asin, Chebyshev, complex, cos, exp, Fun, imag, log, sin, sqrt, TensorSpace } = F;
const { LN2, PI, SQRT2 } = Math;
const on = (left, right) => Fun.identity([left, right]);
const [x, u, r, LINE, RAY] = [on(-1, 1), on(0, 1), on(0, Infinity), [-Infinity, Infinity], [0, Infinity]];
const v = u.neg().add(1);
const check = (_, work, expected, tolerance) => expectClose(work(), expected, tolerance);

describe("rounding past the edge of a domain", () => {
  it.each([
    ["√(1 + sin)", () => sqrt(sin(on(0, 2 * PI)).add(1)).integral(), 4 * SQRT2, 1e-12],
    ["asin of sin", () => asin(sin(on(0, 10)))(2), PI - 2, 1e-12],
    ["acos of cos", () => acos(cos(on(0, 3 * PI))).integral(), 1.5 * PI ** 2, 1e-12],
    ["√ of a Gaussian", () => sqrt(Fun((t) => Math.exp(-t * t), LINE))(1), Math.exp(-0.5), 1e-12],
    ["log of a Gaussian", () => log(exp(on(-6, 6).pow(2).div(-2)))(1), -0.5, 1e-12],
    ["log near 1", () => log(sin(x.mul(3)).mul(1e-6).add(1))(0.5), Math.log1p(1e-6 * Math.sin(1.5)), 1e-14],
    ["the logistic function", () => exp(on(-15, 15)).add(1).pow(-1).integral(), 15, 1e-12],
    ["the length of an astroid", () => sqrt(arc((t) => [cos(t).pow(3), sin(t).pow(3)])).integral(), 6, 1e-11],
    ["|z - 1| on the circle", () => abs(Fun.identity(F.Circle()).sub(1)).norm(1), 8, 1e-12],
    [
      "log across its cut",
      () => Math.cos(imag(log(exp(on(0, 5).mul(complex(0, 1)))))(4)),
      Math.cos(4),
      1e-12,
    ],
  ])("%s", check);

  const arc = (curve) =>
    curve(on(0, 2 * PI))
      .map((part) => part.derivative().pow(2))
      .reduce((a, b) => a.add(b));
});

describe("removable singularities", () => {
  it.each([
    ["sin²x/x²", () => sin(on(-10, 10)).pow(2).div(on(-10, 10).pow(2))(0), 1, 1e-11],
    ["(1 - cos x)/x²", () => cos(on(-5, 5)).neg().add(1).div(on(-5, 5).pow(2))(0), 0.5, 1e-11],
    ["log(1 - x)/x", () => log(v).div(u).integral(), -(PI ** 2) / 6, 1e-12],
  ])("%s", check);
});

describe("singular ends", () => {
  it.each([
    ["log x log(1 - x)", () => log(u).mul(log(v)).integral(), 2 - PI ** 2 / 6, 1e-13],
    ["log²x", () => log(u).pow(2).integral(), 2, 1e-13],
    [
      "entropy",
      () =>
        u
          .mul(log(u))
          .add(v.mul(log(v)))
          .minimum().value,
      -LN2,
      1e-13,
    ],
    ["1/(√x + x)", () => sqrt(u).add(u).pow(-1).integral(), 2 * LN2, 1e-12],
    [
      "1/√x by splitting",
      () => Fun((t) => 1 / Math.sqrt(t), [0, 1], { splitting: true }).integral(),
      2,
      1e-13,
    ],
    [
      "the length of a semicircle",
      () => sqrt(sqrt(x.pow(2).neg().add(1)).derivative().pow(2).add(1)).integral(),
      PI,
      1e-12,
    ],
    ["1 + a pole of order 8", () => on(0, 2.5).mul(20).pow(-8).add(1)(1e-3) / (1 + 50 ** 8), 1, 1e-10],
    // DLMF 5.4.
    ["the minimum of Γ", () => gamma(on(0, 4)).minimum().at, 1.4616321449683623, 1e-10],
    ["the median of a beta law", () => F.inverse(u.mul(v).mul(6).antiderivative())(0.5), 0.5, 1e-12],
  ])("%s", check);

  it.each([
    ["1/(1 - x²)", () => x.pow(2).neg().add(1).pow(-1).integral()],
    ["the same by splitting", () => Fun((t) => 1 / (1 - t * t), [-1, 1], { splitting: true }).integral()],
    ["the norm of the slope of asin", () => asin(x).derivative().norm()],
    ["the slope of asin at 1", () => asin(x).derivative()(1)],
    ["the slope of a cube root", () => Fun(Math.cbrt, [-1, 1], { splitting: true }).derivative()(0)],
    ["1/(1 + x) on a ray", () => Fun((t) => 1 / (1 + t), RAY).integral()],
    ["the mean of Cauchy's law", () => Fun((t) => t / (1 + t * t), LINE).integral()],
  ])("%s is infinite", (_, work) => expectFailure(work, "non-finite", /diverges|singular/));

  it("leave undecided what falls too nearly like 1/x", () => {
    expectFailure(() => Fun("1/(x*log(x))", [2, Infinity]).integral(), "unresolved", /too nearly like 1\/x/);
  });
});

describe("tails", () => {
  const bell = () => Fun((t) => Math.exp(-t * t), LINE);
  it.each([
    ["x^-2.2", () => Fun((t) => t ** -2.2, [1, Infinity]).integral(), 1 / 1.2, 1e-12],
    ["x^-1.5", () => Fun((t) => t ** -1.5, [1, Infinity]).integral(), 2, 1e-12],
    [
      "x²/(1 + x²)³",
      () =>
        on(...LINE)
          .pow(2)
          .mul(Fun((t) => (1 + t * t) ** -3, LINE))
          .integral(),
      PI / 8,
      1e-13,
    ],
    ["x⁴ exp(-x)", () => r.pow(4).mul(exp(r.neg())).integral(), 24, 1e-11],
    ["x⁵ exp(-x)", () => r.pow(5).mul(exp(r.neg())).integral(), 120, 1e-10],
    ["√x exp(-x)", () => sqrt(r).mul(exp(r.neg())).integral(), Math.sqrt(PI) / 2, 1e-13],
    ["Euler's constant", () => log(r).mul(exp(r.neg())).integral(), -0.5772156649015329, 1e-13],
    ["log²x/(1 + x²)", () => Fun("log(x)^2/(1 + x^2)", RAY).integral(), PI ** 3 / 8, 1e-12],
    ["√tanh", () => sqrt(Fun(Math.tanh, RAY))(1), Math.sqrt(Math.tanh(1)), 1e-13],
    ["a polynomial", () => Fun((t) => t * t, LINE)(3), 9, 1e-13],
    ["a logarithm", () => Fun((t) => 1 / (1 + t), RAY).antiderivative()(1), LN2, 1e-13],
    ["two Gaussians, convolved", () => F.convolve(bell(), bell())(0), Math.sqrt(PI / 2), 1e-13],
  ])("%s", check);
});

describe("compositions", () => {
  it("take a surface along a curve", () => {
    const surface = Fun((a, b) => a * a + b, TensorSpace([-3, 3], [-3, 3]));
    expectClose(
      surface.compose(Fun((t) => [2 * Math.cos(t), Math.sin(t)], [0, 2 * PI])).integral(),
      4 * PI,
      1e-12,
    );
  });

  it("take a field on the sphere", () => {
    const height = Fun((_, theta) => Math.cos(theta), F.SphereSpace());
    expectClose(Fun((t) => t * t, [-1.5, 1.5]).compose(height)(0.3, 1), Math.cos(1) ** 2, 1e-13);
  });

  it("continue a polynomial to a complex curve, for Cauchy's formula", () => {
    const [z, T5] = [
      exp(u.mul(complex(0, 2 * PI))).mul(1.1),
      Fun.fromCoefficients(Chebyshev(), [0, 0, 0, 0, 0, 1]),
    ];
    const loop = T5.compose(z).div(z.sub(0.3)).mul(z.derivative()).integral();
    expectClose(loop, complex(0, 2 * PI * Math.cos(5 * Math.acos(0.3))), 5e-12);
  });
});

describe("named axes", () => {
  const a = Fun((p) => p, TensorSpace({ x: Chebyshev(), z: Chebyshev([0, 1]) }));

  it("are matched by name", () => {
    const b = Fun((q, p) => p * q, TensorSpace({ z: Chebyshev([0, 1]), x: Chebyshev() }));
    expectClose(
      [a.sub(b)(0.2, 0.7), a.inner(b), Fun.array([a, b])(0.2, 0.7)],
      [0.06, 1 / 3, 0.2, 0.14],
      1e-15,
    );
    expect(b.add(a).space.names).toEqual(["z", "x"]);
  });

  it("are refused if only some match", () => {
    const b = Fun(1, TensorSpace({ z: Chebyshev(), w: Chebyshev([0, 1]) }));
    expectFailure(() => a.add(b), "incompatible", /Name them alike/);
  });
});

it("Runge's function of three variables is resolved", () => {
  const f = Fun((a, b, c) => 1 / (1 + 10 * (a * a + b * b + c * c)));
  expectClose(f(0, 0, 0), 1, 1e-11);
});

it("a kernel may have a kink on its diagonal", () => {
  // The greatest eigenvalue is 2/(1 + w²), with w tan w = 1.
  const { values } = F.eigs(
    F.Fredholm((s, t) => Math.exp(-Math.abs(s - t))),
    { count: 1, target: 1.2 },
  );
  expectClose(values[0], 2 / (1 + 0.8603335890193797 ** 2), 1e-11);
});
