/** Cauchy, Hilbert and fractional transforms, against closed forms. */
import fc from "fast-check";
import { describe, it } from "vitest";
import * as F from "funspace";
import { dawson, erf, gamma } from "funspace/special";
import { expectClose, expectFailure } from "../../support/expect.js";

const {
  abs,
  cauchyTransform,
  complex,
  exp,
  fractionalDerivative,
  fractionalIntegral,
  Fun,
  hilbertTransform,
} = F;
const { PI } = Math;
const [LINE, ROOT_PI] = [[-Infinity, Infinity], Math.sqrt(PI)];

describe("cauchyTransform", () => {
  it.each([F.Circle(), F.Polygon([1, complex(0, 1), -1, complex(0, -1)])])(
    "is f inside %s, and 0 outside",
    (contour) => {
      const points = [complex(0.1, 0.2), complex(1 - 1e-6, 0)];
      const transform = cauchyTransform(exp(Fun.identity(contour)));
      expectClose([...points, 1 + 1e-6, 5].map(transform), [...points.map(exp), 0, 0], 1e-10);
    },
  );

  it("jumps by f across an interval, as Plemelj's formula says", () => {
    const [above, below] = [1e-13, -1e-13].map((im) => cauchyTransform(Fun(Math.exp))(complex(0.3, im)));
    expectClose([above.re - below.re, above.im - below.im], [Math.exp(0.3), 0], 1e-12);
    expectFailure(() => cauchyTransform(Fun(1))(0.3), "outside-domain", /jumps/);
  });
});

describe("hilbertTransform", () => {
  it.each([
    ["sqrt(1 - x^2)", [-1, 1], [0.3, 1, 2], [0.3, 1, 2 - Math.sqrt(3)]],
    ["1/(1 + x^2)", LINE, [0.3, 50], [0.3 / 1.09, 50 / 2501]],
    ["exp(-x^2)", LINE, [1], [(2 * dawson(1)) / ROOT_PI]],
    ["cos(x)", F.Fourier([0, 2 * PI]), [1], [Math.sin(1)]],
  ])("of %s", (text, domain, points, values) => {
    expectClose(points.map(hilbertTransform(Fun(text, domain))), values, 1e-14);
  });

  it("is infinite at a jump", () => {
    expectFailure(() => hilbertTransform(Fun(1))(1), "non-finite", /infinite/);
    expectFailure(() => hilbertTransform(Fun("sign(x)"))(0), "non-finite", /diverges/);
  });
});

describe("fractional calculus", () => {
  const t = Fun.identity([0, 2]);
  /** The integral of an order, or for a negative one the derivative, of (x - a)^p from a. */
  const ofPower = (p, order, gap) => (gamma(p + 1) / gamma(p + 1 + order)) * gap ** (p + order);

  it("integrates to orders that add", () => {
    expectClose(fractionalIntegral(exp(t), 0.5)(1), Math.E * erf(1), 1e-14);
    const order = fc.integer({ min: 1, max: 250 }).map((k) => k / 100);
    fc.assert(
      fc.property(order, order, (a, b) => {
        const twice = fractionalIntegral(fractionalIntegral(exp(t), a), b);
        expectClose(twice(1.3), fractionalIntegral(exp(t), a + b)(1.3), 1e-13);
      }),
      { numRuns: 20 },
    );
  });

  it("has two derivatives, which differ on a constant", () => {
    const f = t.pow(2).add(1);
    expectClose(fractionalDerivative(f, 1.5, { kind: "caputo" })(1), ofPower(2, -1.5, 1), 1e-14);
    expectClose(fractionalDerivative(f, 1.5)(1), ofPower(2, -1.5, 1) + ofPower(0, -1.5, 1), 1e-13);
  });

  it("remembers kinks and jumps", () => {
    const kink = ofPower(0, 0.5, 2) - ofPower(1, 0.5, 2) + 2 * ofPower(1, 0.5, 1);
    expectClose(fractionalIntegral(abs(t.sub(1)), 0.5)(2), kink, 1e-14);
    const jump = 2 * ofPower(0, -0.5, 1e-3) - ofPower(0, -0.5, 1.001);
    expectClose(fractionalDerivative(F.sign(t.sub(1)), 0.5)(1.001), jump, 1e-11);
  });

  it("does not depend on where a Fun is cut", () => {
    const [whole, cut] = [
      [0, 2],
      [0, 0.7, 1, 2],
    ].map((domain) =>
      fractionalIntegral(
        Fun((s) => Math.cos(40 * s), domain),
        0.3,
      ),
    );
    expectClose(cut.evaluate([0.71, 1.0001, 1.9]), whole.evaluate([0.71, 1.0001, 1.9]), 1e-13);
    const knots = Array.from({ length: 30 }, (_, k) => 2 * (k / 29) ** 1.3);
    const spline = Fun.interpolate(
      knots,
      knots.map((s) => s ** 3),
    );
    expectClose(fractionalDerivative(spline, 0.5)(1.7), ofPower(3, -0.5, 1.7), 1e-12);
  });

  it("takes singular Funs", () => {
    expectClose(fractionalIntegral(t.pow(-0.5), 0.5)(1), ROOT_PI, 1e-14);
    expectClose(fractionalIntegral(F.log(t), 0.5)(1), (2 * Math.LN2 - 2) / gamma(1.5), 1e-13);
  });

  it("refuses what has no such integral", () => {
    expectFailure(() => fractionalIntegral(t, -1), "invalid-argument", /from 0 to/);
    expectFailure(() => fractionalIntegral(t.pow(-1), 0.5), "non-finite", /diverges/);
    expectFailure(
      () => fractionalIntegral(Fun("exp(-x)", [0, Infinity]), 0.5),
      "invalid-argument",
      /Restrict/,
    );
    expectFailure(() => fractionalDerivative(t, 0.5, { kind: "weyl" }), "invalid-argument", /kind/);
  });
});

it("two inverse square roots convolve to π", () => {
  const f = Fun.identity([0, 1]).pow(-0.5);
  expectClose(F.convolve(f, f)(0.5), PI, 1e-13);
});
