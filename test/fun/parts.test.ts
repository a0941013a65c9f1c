/** Limits, subintervals and local extrema, against closed forms. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const { abs, Fourier, Fun, LowRankFun, sin, TensorSpace } = F;
const { PI } = Math;
const [x, wave] = [Fun.identity(), Fun(Math.sin, [0, 10])];

describe("integral", () => {
  it("takes limits in either order", () => {
    const point = fc.double({ min: 0, max: 10, noNaN: true });
    fc.assert(
      fc.property(point, point, (a, b) => expectClose(wave.integral(a, b), Math.cos(a) - Math.cos(b), 1e-14)),
    );
  });

  it("runs over many periods, into a tail, and along an axis", () => {
    const periodic = Fun((t) => 1 + Math.cos(t), Fourier([0, 2 * PI]));
    expectClose(periodic.integral(-1, 20), 21 + Math.sin(20) + Math.sin(1), 1e-13);
    expectClose(Fun((t) => Math.exp(-t), [0, Infinity]).integral(100, Infinity) / Math.exp(-100), 1, 1e-12);
    for (const make of [Fun, LowRankFun])
      expectClose(make((a, b) => a + b).integral("x", 0, 1)(0.5), 1, 1e-14);
  });

  it("refuses a limit outside the domain", () =>
    expectFailure(() => x.integral(0, 2), "outside-domain", /2/));
});

it("roots and extrema are sought in a part", () => {
  expectClose(wave.roots([2, 7]), [PI, 2 * PI], 1e-14);
  expectClose(Fun(Math.cos, Fourier([0, 2 * PI])).roots([-2, 2]), [-PI / 2, PI / 2], 1e-14);
  expectClose(
    [wave.maximum([0, 1]), wave.minimum([4, 6])].map(Object.values),
    [1, Math.sin(1), 1.5 * PI, -1],
    1e-13,
  );
  const corner = [
    [0, 0.5],
    [0, 0.25],
  ];
  for (const make of [Fun, LowRankFun])
    expectClose(make((a, b) => a + b).maximum(corner).at, [0.5, 0.25], 1e-14);
});

describe("extrema", () => {
  const summary = (f, ...within) =>
    f.extrema(...within).map(({ at, value, kind }) => [at, value, kind === "maximum" ? 1 : -1]);

  it("are interior, ascending and named", () => {
    expectClose(summary(wave), [PI / 2, 1, 1, 1.5 * PI, -1, -1, 2.5 * PI, 1, 1], 1e-13);
    expectClose(summary(wave, [2, 6]), [1.5 * PI, -1, -1], 1e-13);
  });

  it("include kinks, flat turns and the start of a period, but no inflexion", () => {
    expectClose(summary(abs(sin(Fun.identity([2, 4])))), [PI, 0, -1], 1e-14);
    expectClose(summary(x.sub(0.3).pow(4)), [0.3, 0, -1], 1e-12);
    expectClose(summary(Fun(Math.cos, Fourier([0, 2 * PI]))), [0, 1, 1, PI, -1, -1], 1e-14);
    expect([x.pow(3).extrema(), Fun(1).extrema()]).toEqual([[], []]);
  });

  it("need a real Fun of one variable", () => {
    expectFailure(() => x.mul(F.complex(0, 1)).extrema(), "invalid-argument", /real/);
    expectFailure(() => Fun((a, b) => a + b).extrema(), "invalid-argument", /one variable/);
  });
});

describe("a surplus argument", () => {
  it.each([
    () => x.roots(0, 1),
    () => x.maximum(0, 1),
    () => x.add(1, 2),
    () => x.norm(2, [0, 1]),
    () => x.antiderivative(0, 1),
    () => F.max(x, 0, 0.5),
    () => F.minimax(abs(x), 2, 2),
    () => F.convolve(x, x, "same"),
    () => F.fractionalIntegral(x, 0.5, { kind: "caputo" }),
    () => F.zeroCurves(Fun(1, TensorSpace([0, 1], [0, 1])), 0.5),
    () => LowRankFun((a, b) => a + b).add(1, 2),
    () => Fun(1, F.SphereSpace()).integral(0, 1),
  ])("is refused in case %#", (work) => expectFailure(work, "invalid-argument", /takes at most/));

  it("is not what map passes", () => {
    const results = [
      [0, 1].map(x),
      [0, 1].map(F.exp),
      [x, x].map(sin)[1](1),
      [1, 2].map(x.add.bind(x))[1](0),
    ];
    expectClose(results, [0, 1, 1, Math.E, Math.sin(1), 2], 1e-15);
  });
});
