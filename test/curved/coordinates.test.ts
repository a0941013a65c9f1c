import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  AffineMap,
  Chebyshev,
  CoordinateSystem,
  Fourier,
  Fun,
  FunctionMap,
  MobiusMap,
  PolarMap,
  SphericalMap,
  TensorSpace,
} from "funspace";
import { between } from "../support/arbitraries.js";
import { expectClose, expectFailure } from "../support/expect.js";

const { sin, cos, exp, PI } = Math;

describe("general coordinates", () => {
  it("has the metric and Christoffel symbols of spherical coordinates", () => {
    const system = CoordinateSystem(SphericalMap());
    fc.assert(
      fc.property(between(0.5, 2), between(0.3, 2.8), between(0, 6), (r, theta, phi) => {
        const [q, s, c] = [[r, theta, phi], sin(theta), cos(theta)];
        const diagonal = (entries) => entries.map((x, i) => entries.map((_, j) => (i === j ? x : 0)));
        expectClose(system.scaleFactors(q), [1, r, r * s], 1e-14);
        expectClose(system.metric(q), diagonal([1, r * r, (r * s) ** 2]), 1e-14);
        expectClose(system.inverseMetric(q), diagonal([1, r ** -2, (r * s) ** -2]), 1e-13);
        expectClose(system.volumeElement(q), r * r * s, 1e-14);
        expectClose(system.unitBasis(q)[2], [-sin(phi), cos(phi), 0], 1e-14);
        const symbols = [
          diagonal([0, -r, -r * s * s]),
          [
            [0, 1 / r, 0],
            [1 / r, 0, 0],
            [0, 0, -s * c],
          ],
          [
            [0, 0, 1 / r],
            [0, 0, c / s],
            [1 / r, c / s, 0],
          ],
        ];
        expectClose(system.christoffel(q), symbols, 1e-11);
      }),
    );
  });

  it("agrees with Cartesian calculus in coordinates that are not orthogonal", () => {
    const position = ([a, b]) => [a + 0.3 * sin(b), b + 0.2 * a * a];
    const jacobian = ([a, b]) => [
      [1, 0.3 * cos(b)],
      [0.4 * a, 1],
    ];
    const system = CoordinateSystem(FunctionMap(position, { domainType: 2, jacobian }));
    const onBox = (f) => Fun((...q) => f(...position(q)), TensorSpace([0, 1], [0, 1]));
    const [f, u] = [onBox((x, y) => exp(x) * y * y), onBox((x, y) => [x * y, x * x])];
    const [x, y] = position([0.3, 0.6]);
    expectClose(system.gradient(f)(0.3, 0.6), [exp(x) * y * y, 2 * exp(x) * y], 1e-12);
    expectClose(system.laplacian(f)(0.3, 0.6), exp(x) * (y * y + 2), 1e-10);
    expectClose([system.divergence(u)(0.3, 0.6), system.curl(u)(0.3, 0.6)], [y, x], 1e-12);
    expectClose(system.integral(onBox(() => 1)), 1 - 0.06 * sin(1), 1e-14);
  });

  it("takes the curl in three dimensions", () => {
    const map = AffineMap([
      [1, 1, 0],
      [0, 2, 1],
      [1, 0, 3],
    ]);
    const field = ([x, y, z]) => [y * z, x * x, y];
    const u = Fun((...q) => field(map(q)), TensorSpace([0, 1], [0, 1], [0, 1]));
    const [x, y, z] = map([0.2, 0.4, 0.7]);
    expectClose(CoordinateSystem(map).curl(u)(0.2, 0.4, 0.7), [1, y, 2 * x - z], 1e-12);
  });

  it("works on curves and surfaces, with no Jacobian given", () => {
    const helix = CoordinateSystem(FunctionMap((t) => [3 * cos(t), 3 * sin(t), 4 * t], { codomainType: 3 }));
    expectClose(helix.integral(Fun(1, [0, 2])), 10, 1e-11);
    expectClose(helix.laplacian(Fun(sin, [0, 2]))(1), -sin(1) / 25, 1e-10);
    const torus = CoordinateSystem(
      FunctionMap(([a, b]) => [(2 + cos(b)) * cos(a), (2 + cos(b)) * sin(a), sin(b)], {
        domainType: 2,
        codomainType: 3,
      }),
    );
    const angles = TensorSpace(Fourier([0, 2 * PI]), Fourier([0, 2 * PI]));
    expectClose(torus.integral(Fun(1, angles)), 8 * PI * PI, 1e-10);
  });

  it("integrates up to a singular point, and refuses to differentiate at one", () => {
    const polar = CoordinateSystem(PolarMap());
    const f = Fun((r, phi) => (r * cos(phi)) ** 2, TensorSpace(Chebyshev([0, 1]), Fourier([0, 2 * PI])));
    expectClose(polar.integral(f), PI / 4, 1e-14);
    expectFailure(() => polar.dualBasis([0, 1]), "ill-posed", /singular at/);
    expectFailure(() => polar.metric([1]), "invalid-argument", /2 coordinates/);
    expectFailure(() => polar.divergence(f), "incompatible", /2 Cartesian components/);
    expectFailure(() => CoordinateSystem(MobiusMap({ re: 0, im: 1 }, 0, 0, 1)), "invalid-argument", /real/);
    expect(String(polar)).toMatch(/^CoordinateSystem\(/);
  });
});
