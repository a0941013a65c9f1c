import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Chebyshev, complex, Fun } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const xs = [0, 0.3, 1, 1.2, 2, 3.5];
const cubic = (x) => x ** 3 - 2 * x + 1;
const data = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: xs.length, maxLength: xs.length });

describe("interpolate", () => {
  it.each(["spline", "linear", "monotone"])("by %s goes through the data, in any order", (method) => {
    fc.assert(
      fc.property(data, (ys) =>
        expectClose(Fun.interpolate(xs.toReversed(), ys.toReversed(), { method }).evaluate(xs), ys, 1e-12),
      ),
    );
  });

  it("reproduces a cubic, a parabola from three points, and a chord", () => {
    expectClose(Fun.interpolate(xs, xs.map(cubic))(2.7), cubic(2.7), 1e-13);
    expectClose(Fun.interpolate([0, 1, 3], [0, 1, 9])(2), 4, 1e-14);
    expectClose(
      Fun.interpolate([0, 2], [0, complex(2, 4)], { method: "linear" })(0.5),
      complex(0.5, 1),
      1e-15,
    );
  });

  it("gives a spline two continuous derivatives, and any slopes at its ends", () => {
    const f = Fun.interpolate(xs, xs.map(Math.sin), { slopes: [3, -2] });
    const bends = f.derivative(2).pieces();
    expectClose(
      bends.slice(1).map((piece, k) => piece(xs[k + 1]) - bends[k](xs[k + 1])),
      [0, 0, 0, 0],
      1e-12,
    );
    expectClose(f.derivative().evaluate([0, 3.5]), [3, -2], 1e-13);
  });

  it("keeps monotone data monotone", () => {
    fc.assert(
      fc.property(data, (ys) => {
        const f = Fun.interpolate(
          xs,
          ys.toSorted((a, b) => a - b),
          { method: "monotone" },
        );
        expect(f.derivative().minimum().value).toBeGreaterThan(-1e-11);
      }),
      { numRuns: 30 },
    );
  });

  it("refuses data that define no function", () => {
    expectFailure(() => Fun.interpolate([0, 1, 1], [0, 1, 2]), "ill-posed", /twice/);
    expectFailure(() => Fun.interpolate([0, 1], [0, NaN]), "non-finite", /entry 1/);
    expectFailure(() => Fun.interpolate([0, 1], [0, 1, 2]), "invalid-argument", /one number for each/);
    expectFailure(() => Fun.interpolate([0, 1], [0, 1], { method: "cubic" }), "invalid-argument", /method/);
  });
});

describe("a fit to exact samples", () => {
  it("on a very uneven grid reproduces them, or says that its space cannot", () => {
    const points = Array.from({ length: 61 }, (_, k) => 10 ** (k / 10 - 3));
    const values = points.map((x) => 1 / (1 + x));
    expectClose(Fun.fit(points, values).evaluate(points), values, 1e-14);
    expectFailure(() => Fun.fit(points, values, Chebyshev([0, 1000])), "unresolved", /Fun.interpolate/);
  });

  it("keeps a narrow peak", () => {
    const points = Array.from({ length: 501 }, (_, k) => k / 5);
    const line = (x) => 10 + 1000 * Math.exp(-(((x - 40) / 0.8) ** 2));
    expectClose(Fun.fit(points, points.map(line))(40), 1010, 1e-9);
  });
});
