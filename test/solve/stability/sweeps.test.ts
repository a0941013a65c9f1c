import { describe, it } from "vitest";
import {
  criticalPoint,
  Fourier,
  neutralCurve,
  sensitivity,
  solveBvp,
  stability,
  stabilitySweep,
} from "funspace";
import { expectClose, expectFailure } from "../../support/expect.ts";
import { channel, CONDUCTION, convection, POISEUILLE, scalar } from "./flows.ts";

/** Its growth rate is r - (1 - k²)². */
const swiftHohenberg = scalar(Fourier(), ["dt(u) = r*u - u - 2*u'' - u'''' - u^3"], {
  parameters: { r: 0.5 },
});

describe("critical points", () => {
  it("finds Re = 5772.22 for channel flow", () => {
    const { value, at, eigenvalue } = criticalPoint(channel(6000), {
      about: POISEUILLE,
      wavenumbers: { x: 1 },
      parameter: "Re",
      over: "x",
    });
    expectClose(value, 5772.22, 0.005);
    expectClose([at, -eigenvalue.im / at], [1.02055, 0.264], 1e-5);
  });

  it("finds Ra = 1707.762 at k = 3.117 for convection", () => {
    const { value, wavenumbers } = criticalPoint(convection(1e4), {
      about: CONDUCTION,
      wavenumbers: { x: 4 },
      parameter: "Ra",
      over: "x",
    });
    expectClose(value, 1707.762, 5e-4);
    expectClose(wavenumbers.x, 3.117, 1e-3);
  });

  it("finds one at zero, and says when there is none", () => {
    const { value, at } = criticalPoint(swiftHohenberg, {
      wavenumbers: { x: 0.6 },
      parameter: "r",
      over: "x",
    });
    expectClose([value, at], [0, 1], 1e-6);
    const stable = scalar(Fourier(), ["dt(u) = -(1 + r^2)*u"], { parameters: { r: 1 } });
    expectFailure(
      () => criticalPoint(stable, { wavenumbers: { x: 1 }, parameter: "r" }),
      "no-convergence",
      /No neutral value of r/,
    );
  });
});

describe("sweeps", () => {
  it("go over wavenumbers and parameters", () => {
    const growths = (options) => stabilitySweep(swiftHohenberg, options).map(({ values }) => values[0]);
    expectClose(growths({ over: "x", values: [0, 1, 2] }), [-0.5, 0.5, -8.5], 1e-14);
    expectClose(growths({ over: "r", values: [0, 3], wavenumbers: { x: 1 } }), [0, 3], 1e-14);
  });

  it("trace a neutral curve", () => {
    const values = [0.5, 0.9, 1.5];
    const curve = neutralCurve(swiftHohenberg, { parameter: "r", over: "x", values });
    expectClose(
      curve.map(({ at, value }) => [at, value]),
      values.map((k) => [k, (1 - k * k) ** 2]),
      1e-10,
    );
  });

  it("refuse names that cannot be varied", () => {
    expectFailure(
      () => stabilitySweep(swiftHohenberg, { over: "R", values: [1] }),
      "invalid-argument",
      /"r"/,
    );
    expectFailure(
      () => criticalPoint(swiftHohenberg, { parameter: "x" }),
      "invalid-argument",
      /to start from/,
    );
  });
});

describe("sensitivity", () => {
  it("agrees with differences of the eigenvalues, for a close pair too", () => {
    const options = { about: POISEUILLE, wavenumbers: { x: 1 }, count: 3 };
    const [below, above] = [9999, 10_001].map((Re) => stability(channel(Re), options).values);
    const slopes = above.map(({ re, im }, k) => ({ re: (re - below[k].re) / 2, im: (im - below[k].im) / 2 }));
    expectClose(sensitivity(channel(1e4), { ...options, parameter: "Re" }).derivatives, slopes, 1e-12);
  });

  it("takes wavenumbers, and a base state that moves with the parameter", () => {
    expectClose(
      sensitivity(swiftHohenberg, { wavenumbers: { x: 2 }, parameter: "x" }).derivatives,
      [-24],
      1e-10,
    );
    // About u = √(r - 1), the mean decays at the rate 2(r - 1).
    const pitchfork = scalar(Fourier(), ["dt(u) = 9*u'' + r*u - u - u^3"], { parameters: { r: 2 } });
    const about = (problem) => solveBvp(problem, { guess: { u: 1 } });
    expectClose(
      sensitivity(pitchfork, { about, wavenumbers: { x: 0 }, parameter: "r" }).derivatives,
      [-2],
      1e-10,
    );
  });
});
