import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  abs,
  ceil,
  complex,
  cos,
  exp,
  floor,
  Fourier,
  Fun,
  max,
  min,
  round,
  sign,
  sin,
  sqrt,
  TensorSpace,
} from "funspace";
import { between, numbers } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();
const splitting = { splitting: true };

describe("abs, sign, floor, max and min", () => {
  it("act on values", () => {
    const funs = numbers(2, 7).map((c) => Fun.fromCoefficients([0, 3], c));
    const law = (f, g, t) => {
      const [a, b] = [f(t), g(t)];
      expectClose(
        [abs(f)(t), max(f, g)(t), min(f, g)(t), abs(f).mul(abs(g))(t)],
        [Math.abs(a), Math.max(a, b), Math.min(a, b), Math.abs(a * b)],
        1e-13,
      );
      fc.pre(Math.abs(2 * a - Math.round(2 * a)) > 1e-6);
      expectClose(
        [sign, floor, ceil, round].map((step) => step(f)(t)),
        [Math.sign, Math.floor, Math.ceil, Math.round].map((step) => step(a)),
        0,
      );
    };
    fc.assert(fc.property(funs, funs, between(0, 3), law), { numRuns: 25 });
  });

  it("integrate |cos 5πx|", () => {
    expectClose(abs(cos(x.mul(5 * Math.PI))).integral(), 4 / Math.PI, 16 * EPS);
  });

  it("make no cut at an end, or where curves only touch", () => {
    expectClose(abs(sin(Fun.identity([0, Math.PI]))).antiderivative()(Math.PI), 2, 4 * EPS);
    const t = Fun.identity([-2, 3]);
    expect(max(sin(t.mul(3)), sin(t).neg()).domain.breakpoints).toEqual([-2, 0, 3]);
    expect(abs(Fun((s) => 1 + Math.cos(s), Fourier())).domain.isPeriodic).toBe(true);
    expectClose(abs(Fun(Math.cos, Fourier())).integral(), 4, 16 * EPS);
  });

  it("cancel exactly", () => {
    const ramp = abs(x).add(x);
    expect(ramp.ncoefficients).toBe(3);
    expectClose([ramp.integral(), ramp.norm(1)], [1, 1], 2 * EPS);
    expectFailure(() => ramp.roots(), "ill-posed", /zero everywhere on \[-1, 0\]/);
  });

  it("work on complex, array-valued and unbounded Funs", () => {
    expectClose(abs(x.mul(complex(3, 4)))(-0.5), 2.5, 16 * EPS);
    expectClose(abs(Fun((t) => [t, t - 0.5])).integral(), [1, 1.25], 4 * EPS);
    expectClose(exp(abs(Fun.identity([-Infinity, Infinity])).neg()).integral(), 2, 1e-13);
  });
});

describe("a Fun in pieces", () => {
  it("has roots, extrema and norms across them, and a jump is no root", () => {
    const f = abs(x).sub(0.5);
    expectClose(
      [...f.roots(), f.minimum().at, f.minimum().value, f.norm(1), f.norm()],
      [-0.5, 0.5, 0, -0.5, 0.5, Math.sqrt(1 / 6)],
      4 * EPS,
    );
    expect(sign(x).roots()).toEqual([]);
  });

  it("has one cut where two differ by rounding", () => {
    for (const units of [1, 3, 10, 100]) {
      const f = sqrt(abs(x.sub(0.3))).mul(sqrt(abs(x.sub(0.3 * (1 + units * EPS)))));
      expectClose(f.add(abs(x.sub(0.3))).integral(), 2.18, 1e-13);
    }
  });

  it("is taken apart and put together", () => {
    const f = Fun.piecewise([Fun(1, [0, 1]), Fun(Math.exp, [1, 2])]);
    expect(f.pieces().map((piece) => String(piece.domain))).toEqual(["[0, 1]", "[1, 2]"]);
    expectClose(
      [f(0.5), f(1), f.restrict([0.5, 1.5]).integral()],
      [1, Math.E, 0.5 + Math.exp(1.5) - Math.E],
      8 * EPS,
    );
  });

  it("composes, and lives along an axis of a tensor product", () => {
    expectClose(
      abs(x).compose(sin(x.mul(4))).domain.breakpoints,
      [-1, -Math.PI / 4, 0, Math.PI / 4, 1],
      1e-13,
    );
    const g = Fun((a, b) => Math.abs(a) * Math.exp(b), TensorSpace([-1, 0, 2], [0, 1]));
    expectClose(
      [g.integral(), g.mul(g)(-0.5, 1), g.maximum().value],
      [2.5 * (Math.E - 1), Math.exp(2) / 4, 2 * Math.E],
      32 * EPS,
    );
  });
});

describe("splitting", () => {
  it("finds a jump in a function or in a derivative, and adds no other cut", () => {
    const law = (edge, order) => {
      const f = (t) => Math.sin(t) + (t > edge ? (t - edge) ** order : 0);
      const g = Fun(f, [-1, 1], splitting);
      expect(g.pieces()).toHaveLength(2);
      for (const t of [-1, edge - 1e-5, edge + 1e-5, 1]) expectClose(g(t), f(t), 1e-13);
    };
    fc.assert(fc.property(between(-0.9, 0.9), fc.nat(2), law), { numRuns: 20 });
  });

  it("finds many, and grades towards a root singularity", () => {
    expectClose(
      Fun((t) => Math.floor(Math.exp(t)), [0, 1.5], splitting).domain.breakpoints,
      [0, ...[2, 3, 4].map(Math.log), 1.5],
      2 * EPS,
    );
    expectClose(
      Fun((t) => Math.abs(Math.cos(5 * Math.PI * t)), [-1, 1], splitting).integral(),
      4 / Math.PI,
      16 * EPS,
    );
    expectClose(Fun(Math.sqrt, [0, 1], splitting).integral(), 2 / 3, 4 * EPS);
  });

  it.each([
    ["a square root", (t) => Math.sqrt(Math.abs(t - 0.3)), [0.3]],
    ["a cube root", (t) => Math.cbrt(t - Math.PI / 10), [Math.PI / 10]],
    ["a weak power", (t) => Math.abs(t) ** 1.5, [0]],
    ["a half circle", (t) => Math.sqrt(1 - t * t), [-1, 1]],
    ["a raised cusp", (t) => 1e-6 + Math.sqrt(Math.abs(t - 0.3)), []],
    ["a cusp beside a jump", (t) => (t <= 0.3 ? -1 : 1 + Math.sqrt(t - 0.3)), []],
  ])("keeps the zeros of %s", (_, f, zeros) => {
    expect(Fun(f, [-1, 1], splitting).roots()).toEqual(zeros);
  });

  it.each([1e-2, 1e-9])("keeps a jump of %d beside a weak cusp", (jump) => {
    const f = (t) => (t <= 0.3 ? t : t + jump + (t - 0.3) ** 2.5);
    expectClose(Fun(f, [-1, 1], splitting)(0.3 + 1e-9), f(0.3 + 1e-9), 1e-12);
  });

  it("refuses a pole, and a function with no end of pieces", () => {
    expectFailure(
      () => Fun((t) => 1 / (t - 0.1), [-1, 1], splitting),
      "non-finite",
      /unbounded near x = 0\.1/,
    );
    expectFailure(() => Fun((t) => Math.sin(1 / t), [0, 1], splitting), "unresolved", /oscillate/);
  });
});

it.each([1e-100, 1e100])("does not depend on a scale of %d", (s) => {
  const wide = Fun.identity([-s, s]).div(s);
  expectClose(
    [
      abs(wide.sub(0.2)).integral() / s,
      abs(x.sub(0.2).mul(s)).integral() / s,
      floor(wide.mul(2)).integral() / s,
    ],
    [1.04, 1.04, -1],
    16 * EPS,
  );
  const found = Fun((t) => s * Math.abs(t / s - 0.2), [-s, s], splitting);
  expectClose(
    found.domain.breakpoints.map((t) => t / s),
    [-1, 0.2, 1],
    1e-13,
  );
});
