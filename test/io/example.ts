import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";

export const space = TensorSpace({ x: Fourier([0, 4]), z: Chebyshev([0, 1]) });

/** b = z² cos(πx/2) + t and u = (z, 1), which every scheme follows exactly. */
export const exact = (x, z, t) => z * z * Math.cos((Math.PI * x) / 2) + t;

export function drifting(complex = false) {
  const problem = Problem({
    space,
    unknowns: { b: "scalar", u: "vector" },
    equations: ["dt(b) = 1", "dt(u) = 0"],
    complex,
  });
  return Simulation(problem, { modes: [8, 6], initial: { b: (x, z) => exact(x, z, 0), u: ["z", 1] } });
}

export const tasks = { buoyancy: "b", velocity: "u", total: "integ(b)", top: "b(z=1)" };
