import { describe, expect, it } from "vitest";
import * as F from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";

const heat = (space, ...conditions) =>
  F.Problem({
    space,
    unknowns: { u: "scalar" },
    parameters: { kappa: 1 },
    equations: ["dt(u) - kappa*lap(u) = 0", ...conditions],
  });
const pipe = (Re) =>
  F.Problem({
    space: F.CylinderSpace(),
    unknowns: { u: "vector", p: "scalar" },
    parameters: { Re },
    equations: [
      "dt(u) + grad(p) - lap(u)/Re = -u@grad(u) + 4*ez/Re",
      "div(u) = 0",
      "u(r=1) = 0",
      "integ(p) = 0",
    ],
  });
const about = { u: "(1 - r^2)*ez" };
const drum = heat(F.DiskSpace(), "u(r=1) = 0");

describe.each([
  ["disk", drum, { phi: -1 }, 14.681970642123893],
  ["sphere", heat(F.SphereSpace(2)), { phi: 3 }, 3],
  ["sphere, at one degree", heat(F.SphereSpace()), { ell: 4 }, 20],
  ["shell", heat(F.ShellSpace(1, 2), "u(r=1) = 0", "u(r=2) = 0"), { ell: 0 }, Math.PI ** 2],
  ["ball", heat(F.BallSpace(), "u(r=1) = 0"), { phi: 1 }, 4.493409457909064 ** 2],
  ["cylinder", heat(F.CylinderSpace(), "u(r=1) = 0"), { phi: 0, z: 2 }, 5.7831859629467845 + 4],
])("diffusion in a %s is self-adjoint", (_, problem, wavenumbers, rate) => {
  it("so its modes are their own adjoints, and its rates are proportional to the diffusivity", () => {
    const { modes, adjointModes } = F.stability(problem, { wavenumbers });
    expectClose([modes[0].u.norm(), adjointModes[0].u.sub(modes[0].u).norm()], [1, 0], 1e-8);
    expectClose(F.sensitivity(problem, { wavenumbers, parameter: "kappa" }).derivatives, [-rate], 1e-8);
  });

  it("so its gain is the inverse of the distance to the spectrum, and its energy only decays", () => {
    const { gains, forcingModes, responseModes } = F.resolvent(problem, { wavenumbers, omega: 2 });
    expectClose(
      [gains[0], forcingModes[0].u.norm(), responseModes[0].u.norm()],
      [1 / Math.hypot(rate, 2), 1, 1],
      1e-9,
    );
    expectClose(F.transientGrowth(problem, { wavenumbers, time: 0.1 }).growth, Math.exp(-0.2 * rate), 1e-8);
  });
});

describe("pipe flow", () => {
  it.each([1, -1])("has adjoint modes that are biorthonormal to the direct ones, with m = %i", (phi) => {
    const { modes, adjointModes } = F.stability(pipe(500), { about, wavenumbers: { phi, z: 1 }, count: 2 });
    expectClose(
      adjointModes.flatMap((left) => modes.map(({ u }) => left.u.inner(u))),
      [1, 0, 0, 1],
      1e-8,
    );
  });

  it("amplifies streamwise rolls 649 times by t = 147 at Re = 3000 (Schmid and Henningson 1994)", () => {
    const { growth, initial, final } = F.transientGrowth(pipe(3000), {
      about,
      wavenumbers: { phi: 1, z: 0 },
      time: 147,
    });
    expectClose(growth, 649, 0.5);
    expectClose(
      [initial.u.norm(), final.u.norm() ** 2 / growth, initial.u.divergence().norm()],
      [1, 1, 0],
      1e-8,
    );
  });

  it("has an optimal forcing that drives its response through the linearised equations", () => {
    const [Re, omega] = [200, 0.6];
    const { gains, forcingModes, responseModes } = F.resolvent(pipe(Re), {
      about,
      wavenumbers: { phi: 1, z: 1 },
      omega,
    });
    const [{ u, p }] = responseModes;
    const flow = F.Fun((_phi, _z, r) => [0, 1 - r * r, 0], u.space);
    const advection = flow.dot(u.gradient()).add(u.dot(flow.gradient()));
    const force = u.mul(F.complex(0, -omega)).add(advection).add(p.gradient()).sub(u.laplacian().div(Re));
    expect(force.mul(gains[0]).sub(forcingModes[0].u).norm()).toBeLessThan(1e-7);
  });
});

it("finds the degree and the rate of growth at which a ball turns unstable", () => {
  const reacting = F.Problem({
    space: F.BallSpace(),
    unknowns: { u: "scalar" },
    parameters: { a: 5 },
    equations: ["dt(u) - lap(u) = a*sin(u)", "u(r=1) = 0"],
  });
  const curve = F.neutralCurve(reacting, {
    wavenumbers: { ell: 0 },
    parameter: "a",
    over: "ell",
    values: [0, 1],
  });
  expectClose(
    curve.map(({ value }) => value),
    [Math.PI ** 2, 4.493409457909064 ** 2],
    1e-9,
  );
});

it("warns of a base state that breaks a condition, and takes a number for a weight", () => {
  const [wavenumbers, warnings] = [{ phi: 0 }, []];
  for (const u of ["1 - r^2", "2 - r^2"])
    F.stability(drum, { wavenumbers, about: { u }, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining('breaks "u(r=1) = 0" by 1')]);
  expectClose(
    F.resolvent(drum, { wavenumbers, omega: 0, response: { weights: { u: 4 } } }).gains,
    [2 / 5.7831859629467845],
    1e-10,
  );
});

describe("forcedResponse", () => {
  const times = ({ re, im }, angle) => ({
    re: re * Math.cos(angle) - im * Math.sin(angle),
    im: im * Math.cos(angle) + re * Math.sin(angle),
  });

  it.each([0, 2, -3])("solves the heat equation in a disk at m = %d", (m) => {
    // The response (1 - r²) r^|m| exp(imφ) has the Laplacian -4 (|m| + 1) r^|m| exp(imφ).
    const n = Math.abs(m);
    const u = (phi, r) => times({ re: 4 * (n + 1) * r ** n, im: -2 * (1 - r * r) * r ** n }, m * phi);
    const response = F.forcedResponse(drum, { wavenumbers: { phi: m }, omega: 2, forcing: { u } });
    expectClose(response.u(1, 0.5), times({ re: 0.75 * 0.5 ** n, im: 0 }, m), 1e-13);
  });

  it("sees a forcing that lies wholly beyond the first sizes", () => {
    const legendre = F.Fun.fromCoefficients(F.Legendre(), [...Array(25).fill(0), 1]);
    const { u } = F.forcedResponse(heat(F.SphereSpace()), {
      wavenumbers: { phi: 0 },
      omega: 1,
      forcing: { u: (_, theta) => legendre(Math.cos(theta)) },
    });
    expectClose(u(0, 0), { re: 650 / (650 ** 2 + 1), im: 1 / (650 ** 2 + 1) }, 1e-13);
  });

  it.each([
    { phi: 1, z: 1 },
    { phi: -1, z: 0.5 },
    { phi: 0, z: -1 },
  ])("answers a pipe's optimal forcing at %o with its gain", (wavenumbers) => {
    const options = { about, wavenumbers, omega: 0.3 };
    const { gains, forcingModes, responseModes } = F.resolvent(pipe(100), options);
    const { u } = F.forcedResponse(pipe(100), { ...options, forcing: { u: forcingModes[0].u } });
    expect(u.div(gains[0]).sub(responseModes[0].u).norm()).toBeLessThan(1e-9 * responseModes[0].u.norm());
  });

  it.each([
    [(phi, r) => r * Math.cos(phi), /wavenumbers other than those given/],
    [() => [0, 0], /must be a scalar, not a vector/],
  ])("refuses forcing %#", (u, message) => {
    expectFailure(
      () => F.forcedResponse(drum, { wavenumbers: { phi: 1 }, omega: 1, forcing: { u } }),
      "incompatible",
      message,
    );
  });
});
