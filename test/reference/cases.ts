/** The simulations in simulations.json, whose values were computed by Dedalus 3.0.5. */
import { readFileSync } from "node:fs";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";

export const CASES = JSON.parse(readFileSync(new URL("simulations.json", import.meta.url), "utf8")).cases;

export function startCase(name, options = {}) {
  const { axes, unknowns, parameters, equations, complex, modes, scheme, initial } = CASES[name];
  const families = { Chebyshev, Fourier };
  const spaces = Object.keys(axes).map((axis) => [axis, families[axes[axis].space](axes[axis].domain)]);
  const problem = Problem({
    space: TensorSpace(Object.fromEntries(spaces)),
    unknowns,
    parameters,
    equations,
    complex,
  });
  return Simulation(problem, { modes, scheme, initial, ...options });
}

/** The largest error in a finished case's values, each relative to max(1, |value|). */
export function caseError(name, sim) {
  const parts = (z) => (typeof z === "number" ? [z, 0] : [z.re, z.im]);
  const errors = Object.entries(CASES[name].values).map(([expression, value]) => {
    const [[re, im], [x, y]] = [parts(value), parts(sim.evaluate(expression))];
    return Math.hypot(x - re, y - im) / Math.max(1, Math.hypot(re, im));
  });
  return Math.max(...errors);
}
