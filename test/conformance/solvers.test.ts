/** One manufactured solution, and one eigenvalue, through every solver in every geometry. */
import { describe, expect, it } from "vitest";
import { continuation, eigs, perturbedState, Simulation, solveBvp, stability } from "funspace";
import { expectClose } from "../support/expect.js";
import { ROWS, SCALAR } from "./geometries.js";

describe.each(ROWS)("on $name", (row) => {
  const {
    space,
    modes,
    operator,
    pose,
    fixed,
    point,
    at,
    eigenvalue,
    wavenumbers,
    system,
    hasNoSteadySolver,
  } = row;
  const heat = pose(SCALAR, [`dt(u) - (${operator}) = 0`, ...fixed("0")]);

  it.skipIf(hasNoSteadySolver)("solveBvp finds a manufactured solution of a nonlinear problem", () => {
    const problem = pose(SCALAR, [`2*u - (${operator}) + u^3/50 = 2*U - image + U^3/50`, ...fixed("U")]);
    expectClose(
      solveBvp(problem, { guess: { u: "0.999*U" }, tolerance: space.axes.length > 1 ? 1e-11 : undefined }).u(
        ...point,
      ),
      at(...point),
      1e-9,
    );
  });

  // The branch is u = aU with a = λ exp(a), which folds at λ = 1/e.
  it.skipIf(hasNoSteadySolver)("continuation rounds a fold", () => {
    const equations = [`2*u - (${operator}) = a*(2*U - image)`, ...fixed("a*U"), "a = lambda*exp(a)"];
    const problem = pose({ u: "scalar", a: "constant" }, equations, { parameters: { lambda: 0.35 } });
    const size = space.axes.length > 1 ? { modes } : {};
    const { folds, points, end } = continuation(problem, {
      parameter: "lambda",
      to: 0.5,
      step: 0.6,
      guess: { u: "0.7*U", a: 0.7 },
      ...size,
    });
    expect([folds.length, end]).toEqual([1, "range"]);
    expectClose(folds[0].value, 1 / Math.E, 1e-9);
    const { u, a } = points.at(-1).solution;
    expect(a).toBeGreaterThan(1);
    expectClose([a / Math.exp(a), u(...point)], [0.35, a * at(...point)], 1e-8);
  });

  it.skipIf(!system)("eigs finds the highest eigenvalue", () => {
    expectClose(eigs(system(), { space, count: 1, target: eigenvalue + 0.3 }).values, [eigenvalue], 1e-8);
  });

  it("stability finds it too", () => {
    expectClose(stability(heat, { wavenumbers, tolerance: 1e-7 }).values, [eigenvalue], 1e-7);
  });

  it.skipIf(wavenumbers?.z)("a Simulation that starts from its mode decays at that rate", async () => {
    const [mode] = stability(heat, { wavenumbers, tolerance: 1e-7 }).modes;
    const initial = perturbedState(heat, mode, { wavenumbers });
    const sim = Simulation(heat, {
      modes: modes.map((count) => Math.max(count, 12)),
      scheme: "RK443",
      initial,
    });
    const before = sim.evaluate("integ(u^2)");
    await sim.run({ until: 0.01, dt: 5e-4 });
    expectClose(Math.log(sim.evaluate("integ(u^2)") / before) / 0.02, eigenvalue, 1e-5);
  });

  it.each(["RK443", "SBDF3", "CNAB2"])(
    "%s follows a manufactured solution that changes in time",
    async (scheme) => {
      const forcing = "-sin(t)*U - cos(t)*image + (cos(t)*U)^3/50";
      const problem = pose(SCALAR, [`dt(u) - (${operator}) = ${forcing} - u^3/50`, ...fixed("cos(t)*U")]);
      const warnings = [];
      // The error of a scheme of the second order is about dt² = 1e-6.
      const starter = scheme === "RK443" ? undefined : "RK443";
      const sim = Simulation(problem, {
        modes,
        scheme,
        starter,
        initial: { u: "U" },
        onWarning: (text) => warnings.push(text),
      });
      await sim.run({ until: 0.02, dt: 1e-3 });
      expectClose(sim.field("u")(...point), Math.cos(0.02) * at(...point), scheme === "CNAB2" ? 1e-6 : 1e-8);
      expect(warnings).toEqual([]);
    },
  );
});
