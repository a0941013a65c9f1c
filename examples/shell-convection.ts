// Convection between two spheres, of which the inner is hot. Lengths are in gaps and times in free-fall times.
import { Cfl, Problem, ShellSpace, Simulation } from "funspace";

// The small case is axisymmetric, and settles to a steady flow.
const isSmall = process.argv.includes("--small");
const [rayleigh, modes, end] = isSmall ? [3000, [1, 24, 16], 150] : [2e4, [96, 48, 20], 100];

const convection = Problem({
  space: ShellSpace(1, 2),
  unknowns: { b: "scalar", p: "scalar", u: "vector" },
  parameters: { nu: rayleigh ** -0.5, kappa: rayleigh ** -0.5 },
  definitions: { strain: "grad(u) + transpose(grad(u))" },
  equations: [
    "dt(b) - kappa*lap(b) = -u@grad(b)",
    "dt(u) - nu*lap(u) + grad(p) - b*er = cross(u, curl(u))",
    "div(u) = 0",
    "b(r=1) = 1",
    "b(r=2) = 0",
    // The floor allows no slip, and the top is free of stress.
    "u(r=1) = 0",
    "radial(u)(r=2) = 0",
    "angular(radial(strain))(r=2) = 0",
    "integ(p) = 0",
  ],
});
const seed = isSmall ? "cos(4*theta)" : "noise(42)";
const sim = Simulation(convection, {
  modes,
  scheme: "SBDF2",
  initial: { b: `2/r - 1 + 0.05*(r - 1)*(2 - r)*${seed}` },
});
await sim.run({ until: end, dt: Cfl({ max: 0.2, safety: 0.3 }), progress: true });

// Conduction alone carries -r² db/dr = 2.
for (const r of [1, 2]) {
  const nusselt = sim.evaluate(`ave(-(r^2*dr(b))(r=${r}))/2`);
  console.log(`Nusselt number at r = ${r}: ${nusselt}`);
}
