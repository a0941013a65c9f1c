import { Chebyshev, Fourier, Problem, TensorSpace } from "funspace";

/** Flow between walls at y = ±1, in two or three dimensions, driven so that 1 - y² is steady. */
export function channel(Re, dimensions = 2) {
  const axes = { x: Fourier(), y: Chebyshev(), ...(dimensions === 3 && { z: Fourier() }) };
  return Problem({
    space: TensorSpace(axes),
    unknowns: { u: "vector", p: "scalar" },
    parameters: { Re },
    equations: [
      "dt(u) - lap(u)/Re + grad(p) = 2*ex/Re - u@grad(u)",
      "div(u) = 0",
      "u(y=-1) = 0",
      "u(y=1) = 0",
      "integ(p) = 0",
    ],
  });
}

export const POISEUILLE = { u: (x, y) => [1 - y * y, 0] };
export const POISEUILLE_3D = { u: (x, y) => [1 - y * y, 0, 0] };

/** Convection between no-slip plates at Pr = 1, in thermal-diffusion time. */
export const convection = (Ra, period = 2) =>
  Problem({
    space: TensorSpace({ x: Fourier([0, period]), z: Chebyshev([0, 1]) }),
    unknowns: { b: "scalar", p: "scalar", u: "vector" },
    parameters: { Ra },
    equations: [
      "dt(b) - lap(b) = -u@grad(b)",
      "dt(u) - lap(u) + grad(p) - Ra*b*ez = -u@grad(u)",
      "div(u) = 0",
      "b(z=0) = 1",
      "b(z=1) = 0",
      "u(z=0) = 0",
      "u(z=1) = 0",
      "integ(p) = 0",
    ],
  });

export const CONDUCTION = { b: "1 - z" };

/** One scalar u on a space. */
export const scalar = (space, equations, more = {}) =>
  Problem({ space, unknowns: { u: "scalar" }, equations, ...more });

/** Diffusion on [0, π] between cold ends, whose modes are sin nx with growth rates -n². */
export const HEAT = scalar([0, Math.PI], ["dt(u) = u''", "u(0) = 0", "u(pi) = 0"]);
