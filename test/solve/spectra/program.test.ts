import { Chebyshev, complex, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { it } from "vitest";
import { EPS, expectClose } from "../../support/expect.js";

const [x, y] = [0.4, -0.3];
const [re, im] = [Math.cos(x) + y, y * Math.sin(x) + 1];

it.each([
  ["conj(A)", complex(re, -im)],
  ["real(A)*A", complex(re * re, re * im)],
  ["imag(A*A) + i*real(A)", complex(2 * re * im, re)],
  ["(2 + i)*A*A - A*conj(A)", complex(re * re - 3 * im * im - 2 * re * im, 4 * re * im + re * re - im * im)],
  ["real(A)^2 + i*A*A", complex(re * re - 2 * re * im, re * re - im * im)],
])("computes %s on the grid", (expression, value) => {
  const problem = Problem({
    space: TensorSpace({ x: Fourier(), y: Chebyshev() }),
    unknowns: { A: "scalar" },
    equations: ["dt(A) = 0"],
    complex: true,
  });
  const sim = Simulation(problem, { modes: [8, 6], initial: { A: "cos(x) + y + i*(y*sin(x) + 1)" } });
  expectClose(sim.evaluate(expression)(x, y), value, 64 * EPS);
});
