import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  AnnulusSpace,
  BallSpace,
  complex,
  DiskSpace,
  Derivative,
  exp,
  Fun,
  ShellSpace,
  SphereSpace,
} from "funspace";
import { funFromJson, funToJson } from "funspace/io";
import { expectClose, expectFailure } from "../support/expect.js";
import { dot, GEOMETRIES, pointsOf, wavevectorsOf } from "./geometries.js";

const { sin, cos, PI } = Math;
const crossOf = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

describe.each(GEOMETRIES)("Funs on the $name", ({ name, space, chart, walls }) => {
  const isFlat = name !== "sphere";
  const phase = (k, point) => dot(k, chart(...point).position) + 0.3;
  const along = (v, point) => chart(...point).frame.map((e) => dot(e, v));
  const wave = (k) => Fun((...point) => sin(phase(k, point)), space);
  const vectorWave = (a, k) => Fun((...point) => along(a, point).map((x) => x * sin(phase(k, point))), space);
  const [waves, points] = [wavevectorsOf(space), fc.array(pointsOf(space), { minLength: 6, maxLength: 6 })];
  const check = (...parts) => fc.assert(fc.property(...parts), { numRuns: 2, endOnFailure: true });

  it("has the Cartesian values, gradient and Laplacian of a scalar, and curl grad = 0", () => {
    check(waves, points, (k, some) => {
      const f = wave(k);
      const [gradient, laplacian] = [f.gradient(), f.laplacian()];
      for (const point of some) {
        const [angle, tangent] = [phase(k, point), along(k, point)];
        // On a sphere of radius R, ∇²f loses ∂²f/∂r² + (2/R) ∂f/∂r.
        const bending = isFlat ? 0 : (2 * (angle - 0.3) * cos(angle)) / 1.25 ** 2;
        expectClose(f(...point), sin(angle), 1e-13);
        expectClose(
          gradient(...point),
          tangent.map((x) => x * cos(angle)),
          1e-11,
        );
        expectClose(laplacian(...point), -dot(tangent, tangent) * sin(angle) - bending, 1e-9);
      }
      expect(gradient.curl().norm()).toBeLessThan(1e-12);
    });
  });

  it("has the Cartesian gradient, divergence and curl of a vector, and div curl = 0", () => {
    check(waves, waves, points, (a, k, some) => {
      const u = vectorWave(a, k);
      const [gradient, divergence, curl] = [u.gradient(), u.divergence(), u.curl()];
      for (const point of some) {
        const { frame, position } = chart(...point);
        const [angle, ks, as] = [phase(k, point), along(k, point), along(a, point)];
        const bending = isFlat ? 0 : (dot(a, position) * sin(angle)) / 1.25 ** 2;
        const expected = ks.map((p, i) => as.map((q, j) => p * q * cos(angle) - Number(i === j) * bending));
        const rotation = crossOf(k, a).map((x) => x * cos(angle));
        expectClose(
          u(...point),
          as.map((x) => x * sin(angle)),
          1e-13,
        );
        expectClose(gradient(...point), expected, 1e-11);
        expectClose(
          divergence(...point),
          expected.reduce((sum, row, i) => sum + row[i], 0),
          1e-11,
        );
        expectClose(
          curl(...point),
          frame.length === 3 ? along(rotation, point) : dot(rotation, crossOf(frame[1], frame[0])),
          1e-11,
        );
      }
      expect((space.axes.length === 3 ? curl : curl.gradient().skew()).divergence().norm()).toBeLessThan(
        1e-10,
      );
    });
  });

  it("obeys the divergence theorem", () => {
    check(waves, waves, (a, k) => {
      const flux = (r) => {
        const outward = (phi, middle) => {
          const point = space.axes.length === 3 ? [phi, middle, r] : [phi, r];
          const area = name === "shell" || name === "ball" ? r * r * sin(middle) : r;
          return area * along(a, point).at(-1) * sin(phase(k, point));
        };
        const ends = space.axes.slice(0, -1).map(({ domain }) => [domain.left, domain.right]);
        const ring = (middle) => Fun((phi) => outward(phi, middle), ends[0], { length: 80 }).integral();
        return ends.length === 1 ? ring(0) : Fun(ring, ends[1], { length: 60 }).integral();
      };
      const expected = walls.reduce((sum, r) => sum + (r === 1.25 ? 1 : -1) * flux(r), 0);
      expectClose(vectorWave(a, k).divergence().integral(), expected, 1e-11);
    });
  });

  it("does arithmetic point by point", () => {
    const [k, a, point] = [[0.5, -0.25, 0], [0.25, 1, 0], [0.7, 0.9, 1.1].slice(0, space.axes.length)];
    const [f, u] = [wave(k), vectorWave(a, k)];
    const v = f.gradient();
    const [s, us, vs] = [f(...point), u(...point), v(...point)];
    expectClose(f.mul(f).sub(1).add(f.map(cos))(...point), s * s - 1 + cos(s), 1e-13);
    expectClose(
      u.div(f.add(8))(...point),
      us.map((x) => x / (s + 8)),
      1e-13,
    );
    expectClose(u.dot(v)(...point), dot(us, vs), 1e-13);
    expectClose(
      u.mul(v).transpose()(...point),
      vs.map((y) => us.map((x) => x * y)),
      1e-13,
    );
    expectClose(u.gradient().trace()(...point), u.divergence()(...point), 1e-12);
    expectClose(f.mul(u).curl()(...point), v.cross(u).add(f.mul(u.curl()))(...point), 1e-11);
    expectClose(
      u.evaluate(...point.map((x) => [x, x])),
      us.flatMap((x) => [x, x]),
      1e-14,
    );
  });
});

describe("curved Funs", () => {
  it("integrates over area and volume", () => {
    expectClose(Fun((_, r) => Math.exp(-r * r), DiskSpace()).integral(), PI * (1 - 1 / Math.E), 1e-14);
    expectClose(Fun((_, theta) => cos(theta), SphereSpace(2)).norm() ** 2, (16 * PI) / 3, 1e-13);
    expectClose(Fun((_, __, r) => r ** -2, ShellSpace(1, 3)).integral(), 8 * PI, 1e-13);
    expectClose(Fun(1, BallSpace(2)).integral(), (32 * PI) / 3, 1e-13);
  });

  it("goes through the elementary functions", () => {
    expectClose(exp(Fun((phi, r) => r * cos(phi), DiskSpace()))(1, 0.5), Math.exp(0.5 * cos(1)), 1e-14);
  });

  it("takes complex values, whose parts may differ in length", () => {
    const z = Fun((phi, r) => complex(r * cos(phi), r * Math.sin(phi)), DiskSpace());
    const w = z.mul(z).div(complex(0, 2)).add(exp(z.real()).laplacian());
    expectClose(w(0.3, 0.5), { re: Math.sin(0.6) / 8 + Math.exp(0.5 * cos(0.3)), im: -cos(0.6) / 8 }, 1e-12);
    expect(funFromJson(funToJson(w))(0.3, 0.5)).toEqual(w(0.3, 0.5));
    expectClose(z.inner(z), PI / 2, 1e-14);
  });

  it("has extrema, and components as Funs of the coordinates", () => {
    const f = Fun((phi, theta, r) => r * Math.sin(theta) * cos(phi - 1) - r * r, BallSpace());
    const { at, value } = f.maximum();
    expectClose([value, f.minimum().value, f.norm(Infinity)], [0.25, -2, 2], 1e-13);
    expectClose(at, [1, PI / 2, 0.5], 1e-7);
    expectClose(f.gradient().inCoordinates().component(2)(1, PI / 2, 0.2), 0.6, 1e-13);
  });

  it("sees a wave that its first grid takes for a constant", () => {
    expectClose(Fun((phi) => cos(36 * phi), AnnulusSpace(1, 2))(0.1, 1.5), cos(3.6), 1e-13);
  });

  it("refuses what is singular, outside or mismatched", () => {
    const [disk, f] = [DiskSpace(), Fun(1, DiskSpace())];
    expectFailure(() => Fun((_, r) => r, disk), "unresolved", /along r .* pole or centre/);
    expectFailure(() => Fun(() => [1, 0], SphereSpace()), "unresolved", /along theta/);
    expectFailure(() => Fun(() => NaN, disk), "non-finite", /NaN/);
    expectFailure(() => Fun(() => [1, 2, 3], disk), "incompatible", /\(phi, r\)/);
    expectFailure(() => f(0, 1.5), "outside-domain", /1\.5/);
    expectFailure(() => f(0), "invalid-argument", /\(phi, r\)/);
    expectFailure(() => f.add(Fun(1, DiskSpace(2))), "incompatible", /DiskSpace\(2\)/);
    expectFailure(() => f.curl(), "incompatible", /needs a vector/);
    expectFailure(() => f.derivative(), "invalid-argument", /gradient/);
    expectFailure(() => Derivative().on(disk), "invalid-argument", /curved/);
    expectFailure(() => ShellSpace(2, 1), "invalid-argument", /greater than the inner/);
    expectFailure(() => BallSpace(-1), "invalid-argument", /positive/);
  });
});
