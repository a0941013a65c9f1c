/** Gauges, solvability, conservation and the start of a run, in every geometry that holds the constants. */
import { describe, it } from "vitest";
import { Simulation, solveBvp } from "funspace";
import { expectClose, expectFailure } from "../support/expect.js";
import { ROWS, SCALAR } from "./geometries.js";

describe.each(ROWS.filter(({ volume }) => volume))("on $name", (row) => {
  const { modes, pose, sealed, sloped, fixed, point, at, mean, volume, hasNoSteadySolver } = row;
  /** Neumann's problem for U, with each side in a unit of its own, and a source that is out of balance by some share. */
  const neumann = (unit, excess) => [
    `${unit}*lap(u) = ${unit}*(image + ${excess})`,
    `ave(u) = ${mean}`,
    ...sloped("U"),
  ];
  const stepped = (equations) => {
    const sim = Simulation(pose({ ...SCALAR, c: "scalar" }, [...equations, "dt(c) = 0"]), { modes });
    sim.step(1);
    return { u: sim.field("u") };
  };
  const solvers = [
    ["a Simulation", stepped],
    ...(hasNoSteadySolver
      ? []
      : [
          ["solveBvp", (equations) => solveBvp(pose(SCALAR, equations))],
          ["solveBvp at a fixed size", (equations) => solveBvp(pose(SCALAR, equations), { modes })],
        ]),
  ];

  it.each(solvers)("%s takes a gauge, and refuses sources that do not balance, in any unit", (_, solve) => {
    for (const unit of [1, 1e-15, 1e15]) {
      expectClose(solve(neumann(unit, 0)).u(...point), at(...point), 1e-9);
      for (const excess of [1, 1e-4]) expectFailure(() => solve(neumann(unit, excess)), "ill-posed");
    }
  });

  it("a run with a gauge keeps its mass", async () => {
    const equations = [
      "dt(c) - lap(c) = -div(c*grad(f))/4",
      `-lap(f) - c = -${mean}`,
      "integ(f) = 0",
      ...sealed("c", "f"),
    ];
    const sim = Simulation(pose({ c: "scalar", f: "scalar" }, equations), {
      modes: modes.map((count) => count + 4),
      initial: { c: "U" },
      onWarning() {},
    });
    await sim.run({ iterations: 10, dt: 0.05 });
    expectClose(sim.evaluate("integ(c)") / (mean * volume), 1, 1e-11);
  });

  it.each(["CNAB2", "RK222"])("%s solves for an unknown without dt before the first step", async (scheme) => {
    // Here u = U exp(-t), and c follows it.
    const equations = ["dt(c) = -u", "2*u - lap(u) - 2*c + lap(c) = 0", ...fixed("U*exp(-t)")];
    const sim = Simulation(pose({ ...SCALAR, c: "scalar" }, equations), {
      modes,
      scheme,
      starter: scheme === "CNAB2" ? "RK443" : undefined,
      initial: { c: "U" },
    });
    expectClose(sim.field("u")(...point), at(...point), 1e-9);
    await sim.run({ iterations: 3, dt: 1e-3 });
    expectClose(sim.field("c")(...point), Math.exp(-3e-3) * at(...point), 1e-8);
  });
});
