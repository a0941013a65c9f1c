import { describe, expect, it } from "vitest";
import { BallSpace, CylinderSpace, DiskSpace, Problem, ShellSpace, SphereSpace, stability } from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";
import { PIPE } from "./dedalus.js";

const heat = (space, ...conditions) =>
  Problem({ space, unknowns: { u: "scalar" }, equations: ["dt(u) - lap(u) = 0", ...conditions] });
const stokes = (space, ...conditions) =>
  Problem({
    space,
    unknowns: { u: "vector", p: "scalar" },
    equations: ["dt(u) + grad(p) = lap(u)", "div(u) = 0", "integ(p) = 0", ...conditions],
  });

describe("stability on curved spaces", () => {
  const drum = heat(DiskSpace(), "u(r=1) = 0");

  it("finds the squares of the zeros of Bessel functions on the disk", () => {
    expectClose(stability(drum, { wavenumbers: { phi: 0 } }).values, [-5.7831859629467845], 1e-10);
    expectClose(stability(drum, { wavenumbers: { phi: 1 } }).values, [-14.681970642123893], 1e-10);
  });

  it.each([2, -2])("gives normalised modes that go as exp(i %i phi) and obey the equation", (m) => {
    const { values, modes, residuals } = stability(drum, { wavenumbers: { phi: m }, target: -70 });
    const [{ u }] = modes;
    const { re, im } = u(0, 0.4);
    const [cos, sin] = [Math.cos(0.3 * m), Math.sin(0.3 * m)];
    expectClose(u(0.3, 0.4), { re: re * cos - im * sin, im: re * sin + im * cos }, 1e-13);
    expectClose(u.norm(), 1, 1e-13);
    expect(u.laplacian().sub(u.mul(values[0].re)).norm()).toBeLessThan(1e-8);
    expect(residuals[0]).toBeLessThan(1e-9);
  });

  it("finds ℓ(ℓ + 1) on the sphere", () => {
    expectClose(
      stability(heat(SphereSpace()), { wavenumbers: { phi: 0 }, count: 5 }).values,
      [0, -2, -6, -12, -20],
      1e-10,
    );
    expectClose(
      stability(heat(SphereSpace()), { wavenumbers: { phi: 3 }, count: 2 }).values,
      [-12, -20],
      1e-10,
    );
    expectClose(stability(heat(SphereSpace(2)), { wavenumbers: { ell: 40 } }).values, [-410], 1e-10);
  });

  it("finds the frequencies 2Ωm/ℓ(ℓ + 1) of Rossby waves, with the Coriolis term implicit", () => {
    const equations = ["dt(u) + grad(p) + 2*cos(theta)*skew(u) = 0", "div(u) = 0", "integ(p) = 0"];
    const problem = Problem({ space: SphereSpace(), unknowns: { u: "vector", p: "scalar" }, equations });
    const { values } = stability(problem, { wavenumbers: { phi: 2 }, target: { re: 0, im: 1 }, count: 3 });
    expectClose(
      values,
      [6, 12, 20].map((size) => ({ re: 0, im: 4 / size })),
      1e-12,
    );
  });

  it("finds the Stokes modes of the ball and the disk, and no spurious one", () => {
    // The first zeros of the spherical Bessel functions j1 and j2, and of J1.
    const ball = stability(stokes(BallSpace(), "u(r=1) = 0"), { wavenumbers: { ell: 1 }, count: 2 });
    expectClose(ball.values, [-(4.493409457909064 ** 2), -(5.76345919689455 ** 2)], 1e-9);
    expectClose(
      stability(stokes(DiskSpace(), "u(r=1) = 0"), { wavenumbers: { phi: 0 } }).values,
      [-14.681970642123893],
      1e-10,
    );
  });

  it("finds an inertial mode of a rotating ball, in which the Coriolis term couples the degrees", () => {
    // Greenspan's mode (4, 1, 0) has the frequency 2√(3/7).
    const equations = [
      "dt(u) + grad(p) + 2*cross(ez, u) = 0",
      "div(u) = 0",
      "radial(u)(r=1) = 0",
      "integ(p) = 0",
    ];
    const problem = Problem({ space: BallSpace(), unknowns: { u: "vector", p: "scalar" }, equations });
    const frequency = 2 * Math.sqrt(3 / 7);
    const { values } = stability(problem, {
      wavenumbers: { phi: 0 },
      target: { re: 1e-4, im: frequency },
      modes: [8, 8],
    });
    expectClose(values, [{ re: 0, im: frequency }], 1e-10);
    expectFailure(
      () => stability(problem, { wavenumbers: { ell: 2 } }),
      "ill-posed",
      /couples harmonic degrees.*phi: m/,
    );
  });

  it("finds the decay of heat in a shell", () => {
    const { values } = stability(heat(ShellSpace(1, 2), "u(r=1) = 0", "u(r=2) = 0"), {
      wavenumbers: { ell: 0 },
      count: 2,
    });
    expectClose(values, [-(Math.PI ** 2), -4 * Math.PI ** 2], 1e-10);
  });

  it("agrees with Dedalus on the stability of pipe flow", () => {
    const pipe = Problem({
      space: CylinderSpace(),
      unknowns: { u: "vector", p: "scalar" },
      parameters: { nu: 1 / 3000 },
      equations: [
        "dt(u) + grad(p) - nu*lap(u) = -u@grad(u) + 4*nu*ez",
        "div(u) = 0",
        "u(r=1) = 0",
        "integ(p) = 0",
      ],
    });
    const { values } = stability(pipe, {
      about: { u: "(1 - r^2)*ez" },
      wavenumbers: { phi: 1, z: 1 },
      count: 4,
    });
    expectClose(values, PIPE, 1e-8);
  });

  it.each([1, -1])("finds the same modes from complex equations on the disk, with m = %i", (m) => {
    const section = Problem({
      space: DiskSpace(),
      complex: true,
      unknowns: { u: "vector", w: "scalar", p: "scalar" },
      parameters: { nu: 1 / 3000, flow: (_, r) => 1 - r * r },
      equations: [
        "dt(u) + i*flow*u + grad(p) - nu*(lap(u) - u) = 0",
        "dt(w) + exp(i*pi/2 + log(2 + flow))*w - 2*i*w + u@grad(flow) + i*p - nu*(lap(w) - w) = 0",
        "div(u) + i*w = 0",
        "u(r=1) = 0",
        "w(r=1) = 0",
      ],
    });
    expectClose(stability(section, { wavenumbers: { phi: m }, count: 4 }).values, PIPE, 1e-8);
  });

  it("refuses what would couple wavenumbers", () => {
    const tilted = Problem({
      space: DiskSpace(),
      unknowns: { u: "scalar" },
      equations: ["dt(u) - lap(u) + x*u = 0", "u(r=1) = 0"],
    });
    expectFailure(() => stability(tilted, { wavenumbers: { phi: 1 } }), "ill-posed", /varies along phi/);
    expectFailure(() => stability(drum), "invalid-argument", /\{ phi: 1 \}/);
    expectFailure(() => stability(drum, { wavenumbers: { phi: 0.5 } }), "invalid-argument", /integer/);
  });
});
