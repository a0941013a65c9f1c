/** What a Fun says where it is below its noise. The expected values are those of the formulas. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { abs, asin, cos, exp, Fun, Laguerre, log, sign, sin, sinh, sqrt, tanh } from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { LN2, PI } = Math;
const steep = Fun((x) => Math.exp(x * x), [0, 10]);
const range = (count, f) => Array.from({ length: count }, (_, k) => f(k));

describe("accuracy", () => {
  it("bounds the error, and is not far above rounding", () => {
    fc.assert(
      fc.property(
        fc.double({ min: 0.1, max: 30, noNaN: true }),
        fc.double({ min: -1, max: 1, noNaN: true }),
        (k, t) => {
          const wave = sin(Fun.identity().mul(k));
          const f = exp(wave).div(wave.add(2));
          expectClose(f(t), Math.exp(Math.sin(k * t)) / (Math.sin(k * t) + 2), 4 * f.accuracy);
          expect(f.accuracy).toBeLessThan(1e-12);
        },
      ),
      { numRuns: 30 },
    );
  });

  it("survives a cancellation", () => {
    const large = Fun((x) => 1e8 + Math.sin(x));
    expect(large.sub(1e8).accuracy).toBeGreaterThan(1e-9);
  });

  it("does not grow along an iteration that converges", () => {
    const x = Fun.identity([1, 4]);
    const root = range(30, () => 0).reduce((y) => y.add(x.div(y)).div(2), x);
    expectClose(root(2), Math.SQRT2, 1e-14);
    expect(root.accuracy).toBeLessThan(1e-13);
  });
});

describe("roots", () => {
  it.each([
    ["exp(x²)", (x) => Math.exp(x * x), [0, 10], []],
    ["a Gaussian", (x) => Math.exp(-x * x), [0, 10], []],
    ["x^20 - 1", (x) => x ** 20 - 1, [0, 10], [1]],
    ["exp(x) - 2", (x) => Math.exp(x) - 2, [0, 30], [LN2]],
    ["a damped wave", (x) => Math.exp(-x) * Math.sin(x), [0, 60], range(20, (k) => k * PI)],
  ])("of %s come from its formula", (_, f, domain, expected) => {
    expectClose(Fun(f, domain).roots(), expected, 1e-11);
  });

  it("are refused on a stretch that no formula can decide, and the advice works", () => {
    const series = Fun.fromCoefficients(steep.space, steep.coefficients());
    expectFailure(
      () => series.roots(),
      "unresolved",
      /below its noise on \[0, 8\.\d+\].*an interval outside/,
    );
    expect(series.roots([9, 10])).toEqual([]);
  });

  it("ignore a function that has changed since", () => {
    let level = 2;
    const f = Fun((x) => Math.exp(x) - level, [0, 60]);
    level = 3;
    expectFailure(() => f.roots(), "unresolved", /below its noise/);
  });

  it("of Wilkinson's polynomial survive twenty products", () => {
    const [x, whole] = [Fun.identity([0, 21]), range(20, (k) => k + 1)];
    expectClose(whole.reduce((w, k) => w.mul(x.sub(k)), Fun(1, [0, 21])).roots(), whole, 1e-11);
  });

  it("keep the noise of a piece that has sunk to nothing", () => {
    const x = Fun.identity([0, 13]);
    const f = sinh(x.mul(10)).sub(abs(x.sub(1)).add(x));
    expectClose(f.roots(), [Math.asinh(1) / 10], 1e-12);
  });

  it("are not found at an end where a weight is merely below the noise", () => {
    const x = Fun.identity([0, 8]);
    const roots = sinh(x.pow(2)).add(sqrt(x)).sub(1).pow(2).roots();
    expectClose(
      roots.map((t) => Math.sinh(t * t) + Math.sqrt(t)),
      [1],
      1e-9,
    );
  });

  it("of high order are placed by the formula", () => {
    const x = Fun.identity([0, 2]);
    expectClose(tanh(cos(x).pow(12)).roots(), [PI / 2], 1e-9);
  });

  it("off the axis are not those of the truncation", () => {
    expect(exp(Fun.identity([0, 10])).complexRoots()).toEqual([]);
    const roots = Fun((x) => Math.sin(50 * x)).complexRoots();
    expect(roots.length).toBeGreaterThanOrEqual(31);
    for (const { re, im } of roots) expectClose([Math.sin(50 * re), im], [0, 0], 1e-3);
  });
});

describe("the small part of a function", () => {
  it("has its sign, logarithm, integral and least value", () => {
    expectClose(sign(steep.sub(2)).integral(), 10 - 2 * Math.sqrt(LN2), 1e-12);
    expectClose(log(steep)(1), 1, 1e-13);
    // Σ 1/(k! (2k + 1)).
    expectClose(steep.integral(0, 1), 1.4626517459071816, 1e-14);
    const { at, value } = Fun((x) => Math.cosh(x - 1), [-50, 50]).minimum();
    expectClose([at, value], [1, 1], 1e-10);
  });

  it("has its extrema, and no others", () => {
    const turns = Fun((x) => Math.exp(-x) * Math.sin(x), [0, 60]).extrema();
    expectClose(
      turns.map(({ at }) => at),
      range(19, (k) => PI / 4 + k * PI),
      1e-8,
    );
    expect(
      Fun((x) => Math.exp(-x * x), [-10, 10])
        .extrema()
        .map(({ kind }) => kind),
    ).toEqual(["maximum"]);
  });

  it("is refused where an operation magnifies its noise", () => {
    const density = Fun((x) => Math.exp(-x), [0, 20]);
    expectFailure(() => density.div(density.antiderivative().neg().add(1)), "unresolved", /uncertain by/);
    expectFailure(() => Fun((x) => Math.exp(-x), Laguerre())(100), "unresolved", /magnify/);
  });
});

it.each([1e-310, 1e-200, 1e200, 1e300])("results do not depend on the scale %d", (scale) => {
  const results = (s) => {
    const f = Fun((x) => s * Math.sin(3 * x), [0, 2]);
    const sizes = [f.norm() / s, abs(f).integral() / s, sqrt(abs(f)).integral() / Math.sqrt(s)];
    return [f.roots(), f.maximum().at, sizes, f.div(f.add(2 * s))(1), asin(f.div(s))(0.1)];
  };
  // A number near 1e-310 has 13 digits.
  expectClose(results(scale), results(1), 1e-11);
});

describe("construction", () => {
  it("sees a layer at an end", () => {
    expectClose(Fun((x) => 1 + Math.exp(-x / 1e-6), [0, 1])(0), 2, 1e-9);
    const ripple = (x) => 1 + Math.exp(-x / 1e-6) * Math.cos(x / 1e-6);
    // Rounding x moves a value by ε times the slope, and some 10,000 terms add up their shares of that.
    expectClose(Fun(ripple, [0, 1])(1e-6), ripple(1e-6), 1e-8);
  });

  it("does not take the rounding errors of a formula for one", () => {
    expectClose(Fun((x) => x / (Math.exp(x) - 1), [1e-12, 1])(1e-12), 1, 1e-12);
    // The first sample, at 0.0015, has the error ε/x².
    expectClose(Fun((x) => (1 - Math.cos(x)) / (x * x), [1e-9, 10])(1e-9), 0.5, 1e-10);
    const triangle = Fun((x) => Math.asin(Math.sin(x)), [0, 3 * PI], { splitting: true });
    expectClose([triangle.pieces().length, triangle.integral()], [4, PI ** 2 / 4], 1e-12);
  });

  it("sees, when splitting, a stretch between the points of its grids", () => {
    const f = Fun((x) => Math.max(0, 1 - 500 * Math.abs(x - 0.31)) + x, [-1, 1], { splitting: true });
    expectClose(f.integral(), 1 / 500, 1e-14);
  });

  it("finds a density far out on the line", () => {
    const density = Fun(
      (x) => Math.exp(-((x - 1000) ** 2) / 200) / Math.sqrt(200 * PI),
      [-Infinity, Infinity],
    );
    expectClose(density.integral(), 1, 1e-12);
  });
});
