import { threadId } from "node:worker_threads";
import { Fourier, Problem, Simulation } from "funspace";

/** The factor by which diffusion shrinks sin x in unit time. */
export default async function decay(nu) {
  if (nu === "exit") process.exit(3);
  const heat = Problem({
    space: Fourier(),
    unknowns: { u: "scalar" },
    parameters: { nu },
    equations: ["dt(u) - nu*u'' = 0"],
  });
  const sim = Simulation(heat, { modes: 8, scheme: "ETDRK4", initial: { u: Math.sin } });
  await sim.run({ until: 1, dt: 0.25 });
  return { factor: sim.evaluate("u(pi/2)"), threadId };
}
