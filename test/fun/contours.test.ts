import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  abs,
  Arc,
  Circle,
  complex,
  cos,
  Curve,
  exp,
  Fourier,
  Fun,
  Hardy,
  Laurent,
  Ray,
  Segment,
  sqrt,
  Taylor,
} from "funspace";
import * as C from "../../src/core/complex.js";
import { complexNumber } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const TURN = complex(0, 2 * Math.PI);
const ellipse = Curve(Fun((t) => complex(2 * Math.cos(t), Math.sin(t)), Fourier()));

describe("integrals along contours", () => {
  it.each([1, 1e-100, 1e100])("give 2πi for 1/z around a circle of radius %d", (radius) => {
    const circle = Circle(0, radius);
    expectClose(
      [Fun.identity(circle).pow(-1).integral(), Fun((z) => C.div(C.ONE, z), circle).integral()],
      [TURN, TURN],
      16 * EPS,
    );
  });

  it("obey Cauchy's formula", () => {
    const law = (point, contour) => {
      const [a, z] = [C.scale(point, 0.5), Fun.identity(contour)];
      expectClose(exp(z).div(z.sub(a)).integral(), C.mul(TURN, C.exp(a)), 1e-13);
    };
    fc.assert(fc.property(complexNumber, fc.constantFrom(Circle(), ellipse), law), { numRuns: 8 });
  });

  it.each([Segment(0, complex(1, 1)), Arc(0, 1, [0, 2]), Segment(1, -1)])(
    "depend only on the ends of %s",
    (contour) => {
      const f = exp(Fun.identity(contour));
      const [[from, to], middle] = [contour.boundary, contour.map(0.2)];
      expectClose(
        [f.integral(), f.antiderivative()(to)],
        [0, 1].map(() => C.sub(C.exp(to), C.exp(from))),
        16 * EPS,
      );
      expectClose(f.derivative()(middle), C.exp(middle), 1e-13);
    },
  );

  it("give Fresnel's integral along a ray", () => {
    const f = Fun((z) => C.exp(C.mul(C.I, C.mul(z, z))), Ray(0, { angle: Math.PI / 4 }));
    expectClose(f.integral(), C.polar(Math.sqrt(Math.PI) / 2, Math.PI / 4), 1e-13);
  });

  it("change sign with the orientation, while values and norms stay", () => {
    const [x, z] = [Fun.identity([0, 1]), Fun.identity(Circle(0, 2))];
    for (const [f, at] of [
      [exp(x), 0.3],
      [sqrt(x).add(1), 0.3],
      [abs(x.sub(0.2)), 0.3],
      [z.pow(-1), complex(0, 2)],
      [Fun((t) => Math.exp(-t), [0, Infinity]), 1],
    ]) {
      const g = f.reverseOrientation();
      expectClose(
        [g(at), g.integral(), g.norm(), g.reverseOrientation().integral()],
        [f(at), f.neg().integral(), f.norm(), f.integral()],
        1e-13,
      );
    }
    expectClose([z.norm(), z.norm(1), z.norm(Infinity)], [4 * Math.sqrt(Math.PI), 8 * Math.PI, 2], 64 * EPS);
  });
});

it("orders powers of z, and continues them off the circle", () => {
  const z = Fun.identity(Circle());
  expectClose(
    z.pow(-1).mul(2).add(z.mul(3)).add(1).convert(Laurent(Circle())).coefficients(),
    [1, 2, 3],
    8 * EPS,
  );
  const series = exp(z).convert(Taylor());
  expectClose(
    [series.coefficients().re[3], series.extrapolate(0), series.derivative().extrapolate(0.3)],
    [1 / 6, 1, Math.exp(0.3)],
    16 * EPS,
  );
  expectClose(z.sub(0.5).pow(-1).convert(Hardy()).extrapolate(3), 0.4, 8 * EPS);
  expectFailure(() => series(0.3), "outside-domain", /Circle/);
  expectFailure(() => z.sub(1).pow(-1), "non-finite", /pole at z = 1/);
});

it("finds complex roots, and none of the truncation's", () => {
  const [x, z] = [Fun.identity(), Fun.identity(Circle(0, 2))];
  const byHeight = (roots) => roots.toSorted((a, b) => a.im - b.im);
  expectClose(byHeight(x.pow(2).add(4).complexRoots()), [complex(0, -2), complex(0, 2)], 16 * EPS);
  expectClose(
    byHeight(z.pow(3).sub(1).complexRoots()),
    [-1, 0, 1].map((k) => C.polar(1, (2 * Math.PI * k) / 3)),
    16 * EPS,
  );
  expectClose(
    byHeight(Fun((t) => 2 + Math.cos(t), Fourier()).complexRoots()),
    [-1, 1].map((s) => complex(Math.PI, s * Math.acosh(2))),
    16 * EPS,
  );
  expect(exp(x).complexRoots()).toEqual([]);
  const roots = cos(x.mul(8)).add(1.1).complexRoots();
  expect(roots.length).toBeGreaterThanOrEqual(4);
  for (const { re, im } of roots) expectClose([Math.cos(8 * re), Math.cosh(8 * im)], [-1, 1.1], 1e-5);
});
