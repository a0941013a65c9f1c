import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  abs,
  acos,
  exp,
  Fourier,
  Fun,
  HermiteFunctions,
  JacobiWeight,
  LaguerreFunctions,
  Line,
  log,
  sin,
  sqrt,
  tan,
} from "funspace";
import { between } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const [x, u] = [Fun.identity(), Fun.identity([0, 1])];
const LINE = [-Infinity, Infinity];

describe("weights", () => {
  it("come from arithmetic on the identity", () => {
    const f = exp(x).div(sqrt(x.pow(2).neg().add(1)));
    expect(String(f.space)).toBe("JacobiWeight(-0.5, -0.5, Chebyshev([-1, 1]))");
    expectClose(f.integral(), 3.9774632605064226, 16 * EPS);
    expectClose(
      Fun((t) => Math.exp(t) / Math.sqrt((1 - t) * (1 + t)), JacobiWeight(-0.5, -0.5)).integral(),
      3.9774632605064226,
      16 * EPS,
    );
  });

  it("obey the calculus of powers and logarithms", () => {
    const law = (p, t) => {
      const [f, g] = [u.pow(p), u.pow(p).mul(log(u))];
      const actual = [
        f.integral(),
        f.derivative()(t),
        f.antiderivative()(t),
        g.integral(),
        g.derivative()(t),
        g.antiderivative()(t),
      ];
      const q = p + 1;
      const expected = [
        1 / q,
        p * t ** (p - 1),
        t ** q / q,
        -1 / q ** 2,
        t ** (p - 1) * (1 + p * Math.log(t)),
        (t ** q / q) * (Math.log(t) - 1 / q),
      ];
      expectClose(actual, expected, 1e-13);
    };
    fc.assert(fc.property(between(-0.7, 3), between(0.3, 1), law), { numRuns: 25 });
  });

  it("keep their relative accuracy next to an end", () => {
    expectClose([sqrt(u)(1e-40) / 1e-20, log(u)(1e-40) / Math.log(1e-40)], [1, 1], 4 * EPS);
  });

  it("arise at zeros inside the domain, of any order", () => {
    expectClose(
      [
        sqrt(abs(x)).integral(),
        sqrt(x.pow(2)).integral(),
        log(abs(x)).integral(),
        abs(x).pow(-0.5).integral(),
      ],
      [4 / 3, 1, -2, 4],
      16 * EPS,
    );
    expectClose(sqrt(Fun((t) => 1 - Math.cos(t), Fourier())).integral(), 4 * Math.SQRT2, 1e-13);
    expectClose(log(sin(u.mul(Math.PI))).integral(), -Math.LN2, 16 * EPS);
  });

  it("give way to graded pieces where no weight fits", () => {
    expectClose(
      [log(u).norm(), acos(x).integral(), u.mul(log(u))(0), u.add(exp(sqrt(u))).integral()],
      [Math.SQRT2, Math.PI, 0, 2.5],
      1e-13,
    );
    expectFailure(() => tan(x.mul(2)), "non-finite", /unbounded near x = -?0\.785/);
  });

  it("find a zero that earlier operations have blurred", () => {
    const t = Fun.identity([0, 3]);
    const f = sqrt(abs(sin(t.sub(1.5).mul(5)).add(t)));
    expectClose(f(0.1), Math.sqrt(Math.abs(Math.sin(-7) + 0.1)), 1e-13);
  });

  it("do not take a steep decay for a zero of high order", () => {
    // The series of exp has errors of 50 here, so that near 0 only the formula knows its sign.
    const root = sqrt(Fun(Math.exp, [0, 40]));
    expectClose([root(0), root(40)], [1, Math.exp(20)], 1e-14 * Math.exp(20));
    expect(root.space.family).toBe("Chebyshev");
  });

  it("leave when a zero is shared", () => {
    const sinc = sin(x).div(x);
    expect([sinc, sqrt(u).mul(sqrt(u))].map((f) => f.space.family)).toEqual(["Chebyshev", "Chebyshev"]);
    expectClose([sinc(0), sinc(0.5)], [1, 2 * Math.sin(0.5)], 64 * EPS);
  });

  it("add up to sums, which have roots, extrema and functions", () => {
    const f = sqrt(u).sub(u);
    expect(f.space.family).toBe("SumSpace");
    expectClose(
      [...f.roots(), f.maximum().at, f.maximum().value, f.norm(), exp(sqrt(u)).integral()],
      [0, 1, 0.25, 0.25, Math.sqrt(1 / 30), 2],
      1e-13,
    );
    expectClose([u.pow(-0.5).minimum().value, log(u).maximum().value], [1, 0], 4 * EPS);
  });

  it.each([1e-100, 1e100])("do not depend on a scale of %d", (s) => {
    const wide = Fun.identity([0, s]);
    expectClose(
      [
        sqrt(wide).integral() / s ** 1.5,
        sqrt(u.mul(s)).integral() / Math.sqrt(s),
        log(wide.div(s)).integral() / s,
      ],
      [2 / 3, 2 / 3, -1],
      16 * EPS,
    );
    expectClose(
      Fun((t) => Math.exp(-((t / s) ** 2)), Line(0, { scale: s })).integral() / s,
      Math.sqrt(Math.PI),
      16 * EPS,
    );
  });
});

describe("rays and the line", () => {
  const t = Fun.identity(LINE);

  it("integrate exp(-x²), however it is made", () => {
    const ways = [
      Fun((s) => Math.exp(-s * s), LINE),
      exp(t.pow(2).neg()),
      Fun((s) => Math.exp(-s * s), HermiteFunctions()),
    ];
    for (const f of ways)
      expectClose(
        [f.integral(), 2 * f.mul(t.pow(2)).integral(), 2 * f.antiderivative()(0)],
        ways.map(() => Math.sqrt(Math.PI)),
        1e-13,
      );
  });

  it("integrate what decays, in either direction", () => {
    expectClose(
      [Fun(Math.exp, [-Infinity, 0]).integral(), Fun((s) => Math.exp(-s), LaguerreFunctions()).integral()],
      [1, 1],
      1e-13,
    );
    // Rounding errors near infinity weigh about n² times, for n coefficients.
    expectClose(Fun((s) => 1 / (1 + s * s), LINE).integral(), Math.PI, 2 * 50 ** 2 * EPS);
  });

  it("have limits, roots and extrema", () => {
    const bump = Fun((s) => (s - 1) * Math.exp(-s * s), LINE);
    expectClose(
      [Fun(Math.tanh, LINE)(Infinity), ...bump.roots(), bump.maximum().at],
      [1, 1, (1 + Math.sqrt(3)) / 2],
      1e-13,
    );
    expectClose(
      [...t.pow(2).sub(2).roots(), t.pow(2).sub(2).minimum().value],
      [-Math.SQRT2, Math.SQRT2, -2],
      8 * EPS,
    );
  });
});

it.each([
  [() => Fun(1).div(x), "non-finite", /pole at x = 0,/],
  [() => x.sub(0.3).pow(-2), "non-finite", /pole at x = 0\.3/],
  [() => Fun(1).div(abs(x)), "non-finite", /pole/],
  [() => Fun(1).div(abs(x).add(x)), "non-finite", /zero on all of \[-1, 0\]/],
  [() => sqrt(x), "non-finite", /NaN/],
  [() => u.pow(-1).integral(), "non-finite", /diverges/],
  [() => u.pow(-1).antiderivative(), "non-finite", /diverges/],
  [() => u.pow(-0.5).norm(), "non-finite", /diverges/],
  [() => u.pow(-0.5)(0), "non-finite", /singular/],
  [() => u.pow(-0.5).maximum(), "non-finite", /unbounded towards 0/],
  [() => Fun((s) => 1 / (1 + s), [0, Infinity]).integral(), "non-finite", /diverges/],
  [() => Fun(1, LINE).integral(), "non-finite", /diverges/],
  [() => Fun.identity(LINE).integral(), "non-finite", /diverges/],
  [() => Fun.identity(LINE).pow(2).maximum(), "non-finite", /infinity/],
])("refuses case %#", expectFailure);

it.each([2, 3, 4, 5])("a zero of order %i inside the domain is sharp, so it can be factored out", (order) => {
  const power = Fun.identity([0, 1]).sub(0.3).pow(order);
  expectClose(power.roots(), [0.3], 1e-13);
  expectClose(log(abs(power)).integral(), order * (0.3 * Math.log(0.3) + 0.7 * Math.log(0.7) - 1), 1e-9);
  expectFailure(() => power.pow(-1), "non-finite", /pole at x = 0\.3,/);
});
