import { describe, it } from "vitest";
import {
  Chebyshev,
  complex,
  Fourier,
  Fun,
  gradient,
  imag,
  perturbedState,
  real,
  smooth,
  stability,
  TensorSpace,
  vorticity,
} from "funspace";
import { expectClose, expectFailure } from "../../support/expect.ts";
import { channel, POISEUILLE } from "./flows.ts";

const plane = TensorSpace({ x: Fourier(), y: Chebyshev() });

describe("fields", () => {
  it("have gradients and vorticity", () => {
    const u = Fun((x, y) => [y * y * Math.sin(x), Math.cos(x)], plane);
    expectClose(
      gradient(u)(1, 0.5),
      [
        [Math.cos(1) / 4, -Math.sin(1)],
        [Math.sin(1), 0],
      ],
      1e-14,
    );
    expectClose(vorticity(u)(1, 0.5), -2 * Math.sin(1), 1e-14);
    const potential = Fun((x, y, z) => Math.exp(x * y - z));
    expectClose(vorticity(gradient(potential))(0.1, 0.2, 0.3), [0, 0, 0], 1e-12);
    expectClose(vorticity(Fun((x, y, z) => [z, 2 * x, 3 * y]))(0, 0, 0), [3, 1, 2], 1e-14);
    expectFailure(() => vorticity(potential), "incompatible", /needs a vector/);
  });

  it("are smoothed by diffusion, which keeps their integral", () => {
    const f = Fun((x, y) => 1 + Math.sin(3 * x) * Math.cos(Math.PI * y), plane);
    expectClose(smooth(f, 0.1)(1, 0.2), 1 + (f(1, 0.2) - 1) / (1 + 0.1 * (9 + Math.PI ** 2)), 1e-13);
    expectClose(
      smooth(
        Fun((x) => [Math.exp(x), x]),
        0.01,
      ).integral(),
      [2 * Math.sinh(1), 0],
      1e-13,
    );
    expectFailure(() => smooth(f, 0), "invalid-argument", /positive/);
  });
});

describe("a mode", () => {
  const [problem, options] = [channel(500), { about: POISEUILLE, wavenumbers: { x: 2 } }];
  const [mode] = stability(problem, options).modes;

  it("spreads over the whole space as a wave, with the vorticity that its wavenumber gives it", () => {
    const { u } = perturbedState(problem, mode, { ...options, amplitude: 0.1 });
    const carried = (f) => 0.1 * real(f.mul(complex(Math.cos(0.6), Math.sin(0.6))))(0.4);
    expectClose(u(0.3, 0.4)[0], 0.84 + carried(mode.u.component(0)), 1e-14);
    expectClose(
      vorticity(u)(0.3, 0.4),
      0.8 + carried(vorticity(mode.u, { wavenumbers: options.wavenumbers })),
      1e-12,
    );
    expectClose(real(mode.u).norm() ** 2 + imag(mode.u).norm() ** 2, 1, 1e-13);
  });

  it("must fit the period", () => {
    expectFailure(
      () => perturbedState(problem, mode, { wavenumbers: { x: 1.5 } }),
      "incompatible",
      /1.5 waves/,
    );
  });
});
