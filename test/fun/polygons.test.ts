/** Paths with corners. The expected values are residues, areas and lengths. */
import { expect, it } from "vitest";
import { Arc, complex, conj, exp, Fun, Polygon, Segment, sin, UnionDomain } from "funspace";
import { funFromJson, funToJson } from "funspace/io";
import { expectClose, expectFailure } from "../support/expect.js";

const { PI } = Math;
const corners = [complex(1, 0), complex(-1, 1), complex(-1, -1)];
const triangle = Polygon(corners);
const z = Fun.identity(triangle);

it("a polygon has its length, area and sense", () => {
  expectClose([triangle.length, z.pow(0).norm(1)], [2 + 2 * Math.sqrt(5), 2 + 2 * Math.sqrt(5)], 1e-14);
  expectClose(conj(z).integral(), complex(0, 4), 1e-14);
  expect([triangle.orientation, Polygon(corners.toReversed()).orientation]).toEqual([1, -1]);
  expectClose(z.pow(-1).reverseOrientation().integral(), complex(0, -2 * PI), 1e-13);
});

it("the argument principle counts the zeros inside it", () => {
  const f = sin(z.mul(5));
  expectClose(f.derivative().div(f).integral(), complex(0, 6 * PI), 1e-12);
});

it("segments and arcs join into a path", () => {
  const sides = corners.map((a, k) => Fun.identity(Segment(a, corners[(k + 1) % 3])));
  expectClose(Fun.piecewise(sides).pow(-1).integral(), complex(0, 2 * PI), 1e-13);
  const bend = UnionDomain(Segment(complex(0, 0), complex(1, 0)), Segment(complex(1, 0), complex(1, 1)));
  expectClose(Fun((w) => w, bend).integral(), complex(0, 1), 1e-15);
  const half = UnionDomain(Segment(complex(-2, 0), complex(2, 0)), Arc(0, 2, [0, PI]));
  expectClose(Fun.identity(half).pow(2).add(1).pow(-1).integral(), PI, 1e-13);
});

it("a Fun on one is stored whole", () => {
  expectClose(
    funFromJson(funToJson(exp(z)))
      .div(z)
      .integral(),
    complex(0, 2 * PI),
    1e-13,
  );
});

it("refuses too few vertices, and a pole on a side", () => {
  expectFailure(() => Polygon([0, 1]), "invalid-argument", /three or more/);
  expectFailure(() => z.add(1).pow(-1), "non-finite", /pole/);
});
