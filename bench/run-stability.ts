/** Finds the leading modes of channel flow at Re = 10,000, and prints them with the times as JSON. */
import { Chebyshev, Fourier, Problem, stability, TensorSpace } from "funspace";
import type { Stability } from "funspace";
import { timed, typical } from "./measure.js";

function analyse(): Stability {
  const channel = Problem({
    space: TensorSpace({ x: Fourier(), y: Chebyshev() }),
    unknowns: { u: "vector", p: "scalar" },
    parameters: { nu: 1e-4 },
    equations: [
      "dt(u) - nu*lap(u) + grad(p) = 2*nu*ex - u@grad(u)",
      "div(u) = 0",
      "u(y=-1) = 0",
      "u(y=1) = 0",
      "integ(p) = 0",
    ],
  });
  return stability(channel, { about: { u: (_x, y) => [1 - y * y, 0] }, wavenumbers: { x: 1 }, count: 2 });
}

const { seconds: first, result } = timed(analyse);
const repeated = typical(analyse, 1.5);
console.log(JSON.stringify({ first, repeated, values: result.values.map(({ re, im }) => [re, im]) }));
