import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  Arc,
  boundary,
  Chebyshev,
  Circle,
  complex,
  Curve,
  exp,
  Fourier,
  Fun,
  Interval,
  Line,
  Point,
  ProductDomain,
  Ray,
  Segment,
  UnionDomain,
} from "funspace";
import { between } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const ellipse = Curve(Fun((t) => complex(2 * Math.cos(t), Math.sin(t)), Fourier()));

describe("real sets", () => {
  it.each([
    ["neither", true, true],
    ["left", false, true],
    ["right", true, false],
    ["both", false, false],
  ])("leave out their open ends: %s", (open, left, right) => {
    expect([0, 0.5, 1].map((x) => Interval(0, 1, { open }).contains(x))).toEqual([left, true, right]);
  });

  it("may be unbounded", () => {
    expect([Ray(1), Ray(1, { angle: Math.PI }), Line()].map(String)).toEqual([
      "[1, Infinity)",
      "(-Infinity, 1]",
      "(-Infinity, Infinity)",
    ]);
    expect([Ray(1).boundary, Line().boundary, Line().length]).toEqual([[1], [], Infinity]);
    expect([0, 1e300, Infinity].map((x) => Ray(1).contains(x))).toEqual([false, true, false]);
  });

  it("merge where they overlap, and keep breakpoints and gaps", () => {
    const union = UnionDomain([4, 5], [0, 1], [0.5, 2], [2, 3]);
    expect([union.breakpoints, union.boundary, union.length]).toEqual([[0, 2, 3, 4, 5], [0, 3, 4, 5], 4]);
    expect([2, 3.5, 4].map((x) => union.contains(x))).toEqual([true, false, true]);
    const f = Fun((x) => x, union);
    expectClose([f.integral(), f.antiderivative()(4)], [9, 4.5], 16 * EPS);
    expectFailure(() => f(3.5), "outside-domain", /3\.5/);
    expectFailure(() => f.restrict([2.5, 4.5]), "outside-domain", /2\.5, 4\.5/);
  });
});

describe.each([
  [Segment(complex(1, 1), complex(4, 5)), 5, 1, 2],
  [Segment(3, 1), 2, -1, 2],
  [Circle(complex(0, 1), 2), 4 * Math.PI, 1, 0],
  [Arc(1, 2, [3, 0.5]), 5, -1, 2],
  [Ray(0, { angle: 1 }), Infinity, 1, 1],
  [Line(complex(0, 1)), Infinity, 1, 0],
  [Curve(exp(Fun.identity([1, 2]).mul(complex(0, 1)))), 1, -1, 2],
  // 8 E(3/4), with E the complete elliptic integral.
  [ellipse, 9.688448220547675, 1, 0],
])("%s", (contour, length, orientation, ends) => {
  it("knows its length, orientation and ends", () => {
    expectClose(1 / contour.length, 1 / length, 64 * EPS);
    expect([contour.orientation, contour.reverse().orientation, contour.boundary.length]).toEqual([
      orientation,
      -orientation,
      ends,
    ]);
  });

  it("holds the image of its parameter, and nothing beside it", () => {
    fc.assert(
      fc.property(
        between(contour.parameter.left === 1 ? 1 : 0.01, contour.parameter.left === 1 ? 2 : 1),
        (t) => {
          const [z, tangent] = [contour.map(t), contour.map.jacobian(t)];
          expectClose(contour.parameterOf(z), t, 64 * EPS);
          expect(contour.contains(complex(z.re - 1e-9 * tangent.im, z.im + 1e-9 * tangent.re))).toBe(false);
        },
      ),
      { numRuns: 20 },
    );
  });
});

it("has products, unions of any sets, and boundaries that are sets", () => {
  const box = ProductDomain([0, 2], [0, 3]);
  expect([box.volume, box.boundary.length]).toEqual([6, 4]);
  expect(
    [
      [2, 1],
      [1, 1],
    ].map((point) => boundary(box).contains(...point)),
  ).toEqual([true, false]);
  expectClose(Fun((x, y) => x * y, box).integral(), 9, 16 * EPS);
  expect([boundary([0, 1]), boundary(Circle())].map(String)).toEqual(["{0} ∪ {1}", "∅"]);
  const mixed = UnionDomain(Circle(), Point(3), [4, 5]);
  expect([complex(0, 1), 3, 4.5, 2].map((z) => mixed.contains(z))).toEqual([true, true, true, false]);
});

it.each([
  [() => Interval(1, 1), "invalid-argument", /empty/],
  [() => Chebyshev([0, 2, 1]), "invalid-argument", /\[2, 1\] is empty/],
  [() => Chebyshev([Infinity, Infinity]), "invalid-argument", /empty/],
  [() => Fourier([0, Infinity]), "invalid-argument", /finite/],
  [() => Fourier([0, 1, 2]), "invalid-argument", /breakpoints/],
  [() => Segment(complex(1, 1), complex(1, 1)), "invalid-argument", /empty/],
  [() => Circle(0, -1), "invalid-argument", /radius/],
  [() => Arc(0, 1, [0, 7]), "invalid-argument", /2π/],
  [() => Ray(0, { scale: 0 }), "invalid-argument", /scale/],
  [() => Curve(Fun(1)), "invalid-argument", /must not vanish/],
  [() => Fun(Math.exp, Point(1)), "invalid-argument", /\{1\}/],
  [() => UnionDomain([0, 1], ProductDomain([0, 1], [0, 1])), "incompatible", /one dimension/],
])("refuses case %#", expectFailure);
