import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  abs,
  complex,
  convolve,
  Fourier,
  Fun,
  inverse,
  randomFun,
  sample,
  sign,
  TensorSpace,
} from "funspace";
import { between, series } from "../../support/arbitraries.js";
import { expectClose, expectFailure } from "../../support/expect.js";

const x = Fun.identity();
const mean = (values, f = (t) => t) => values.reduce((sum, t, k) => sum + f(t, k), 0) / values.length;

describe("inverse", () => {
  test("of rising, falling and piecewise Funs, at any scale", () => {
    expect(
      inverse(Fun(Math.exp))
        .sub(Fun(Math.log, [1 / Math.E, Math.E]))
        .norm(Infinity),
    ).toBeLessThan(1e-14);
    expectClose(inverse(Fun(Math.cos, [0.5, 2.5]))(0.3), Math.acos(0.3), 1e-14);
    expectClose(inverse(abs(x).add(x.mul(2))).evaluate([-0.5, 1.5]), [-0.5, 0.5], 1e-14);
    const scaled = inverse(Fun((t) => 1e100 * Math.exp(t * 1e100), [0, 1e-100]));
    expectClose(scaled(2e100) * 1e100, Math.LN2, 1e-14);
  });

  test("is refused where there is none", () => {
    expectFailure(() => inverse(x.pow(2)), "ill-posed", /not monotone/);
    expectFailure(() => inverse(Fun((t) => t + Math.sin(9 * t) / 8)), "ill-posed", /not monotone/);
    expectFailure(() => inverse(Fun(1)), "ill-posed", /constant/);
    expectFailure(() => inverse(sign(x).add(x)), "ill-posed", /jumps at/);
  });

  test("is singular where the slope vanishes", () => {
    expectClose([-0.5, 0.001, 1].map(inverse(x.pow(3))), [Math.cbrt(-0.5), 0.1, 1], 1e-12);
  });
});

describe("convolve", () => {
  test("boxes give B-splines", () => {
    const box = Fun(1, [0, 1]);
    const cubic = [box, box, box, box].reduce(convolve);
    expect(cubic.domain.breakpoints).toEqual([0, 1, 2, 3, 4]);
    expectClose(cubic.evaluate([0.5, 1, 2]), [1 / 48, 1 / 6, 2 / 3], 1e-15);
  });

  test("commutes, and multiplies integrals", () => {
    fc.assert(
      fc.property(series(8), series(8), between(0.1, 3), (a, b, width) => {
        const [f, g] = [Fun.fromCoefficients([-1, 1], a), Fun.fromCoefficients([2, 2 + width], b)];
        const h = convolve(f, g);
        expectClose(h(2), convolve(g, f)(2), 1e-13);
        expectClose(h.integral(), f.mul(g.integral()).integral(), 1e-13);
      }),
      { numRuns: 10 },
    );
  });

  test("periodic Funs stay periodic", () => {
    const [wave, double] = [1, 2].map((k) =>
      Fun((t) => complex(Math.cos(k * t), Math.sin(k * t)), Fourier()),
    );
    expect(
      convolve(wave, wave)
        .sub(wave.mul(2 * Math.PI))
        .norm(),
    ).toBeLessThan(1e-13);
    expect(convolve(wave, double).norm()).toBeLessThan(1e-13);
    expectFailure(() => convolve(wave, Fun(1, Fourier([0, 1]))), "incompatible", /one domain/);
  });

  test("takes a Fun on a ray", () => {
    const decay = Fun((t) => Math.exp(-t), [0, Infinity]);
    expectClose(convolve(x, decay)(2), 2 * Math.exp(-3), 1e-14);
  });
});

describe("sample", () => {
  const count = 4000;

  test.each([
    ["an interval", () => Fun((t) => 5 * t * t, [0, 1]), (t) => t ** 3],
    ["pieces", () => abs(x), (t) => (1 + t * Math.abs(t)) / 2],
    ["a ray", () => Fun((t) => Math.exp(-t), [0, Infinity]), (t) => 1 - Math.exp(-t)],
    ["the line", () => Fun((t) => Math.cosh(t) ** -2, [-Infinity, Infinity]), (t) => (1 + Math.tanh(t)) / 2],
  ])("passes Kolmogorov's test at the 0.1%% level on %s", (_, density, distribution) => {
    const points = sample(density(), count, { seed: 7 }).sort();
    expectClose(
      points.map(distribution),
      points.map((_, k) => (k + 0.5) / count),
      1.95 / Math.sqrt(count),
    );
  });

  test("draws dependent coordinates", () => {
    const [xs, ys] = sample(
      Fun((s, t) => 1 + s * t),
      1000,
      { seed: 1 },
    );
    expectClose(
      mean(xs, (s, k) => s * ys[k]),
      1 / 9,
      0.033,
    );
  });

  test("repeats with its seed, and needs a density", () => {
    expect(sample(Fun(1), 5, { seed: 3 })).toEqual(sample(Fun(1), 5, { seed: 3 }));
    expect(sample(Fun(1), 5, { seed: 3 })).not.toEqual(sample(Fun(1), 5, { seed: 4 }));
    expectFailure(() => sample(x, 5), "invalid-argument", /negative/);
    expectFailure(() => sample(Fun(0), 5), "invalid-argument", /zero everywhere/);
    expectFailure(() => sample(Fun(1), 5, { seed: 0.5 }), "invalid-argument", /seed/);
  });
});

describe("randomFun", () => {
  test.each([
    ["an interval", [0, 3], [3]],
    ["a period", Fourier(), [1]],
    ["a strip", TensorSpace(Fourier([0, 2]), [0, 1]), [0.3, 0]],
  ])("has mean 0 and variance 1 on %s", (_, space, point) => {
    const values = Array.from({ length: 300 }, (_, seed) =>
      randomFun(space, { wavelength: 1, seed })(...point),
    );
    expectClose(mean(values), 0, 3.3 / Math.sqrt(300));
    expectClose(
      mean(values, (t) => t * t),
      1,
      3.3 * Math.sqrt(2 / 300),
    );
  });

  test("holds no shorter wave than asked, and repeats with its seed", () => {
    const draw = () => randomFun(Fourier([0, 1]), { wavelength: 0.1, seed: 5 });
    expect(draw().ncoefficients).toBe(21);
    expect(draw().coefficients()).toEqual(draw().coefficients());
    expectFailure(() => randomFun([0, 1], { wavelength: 1e-9 }), "limit", /longer/);
  });
});
