// Air in a closed square box, with one side hot, the other cold, and the floor and ceiling insulated.
// Lengths are in box widths and times in thermal diffusion times.
import { Chebyshev, Problem, Simulation, Task, TensorSpace } from "funspace";

const isSmall = process.argv.includes("--small");
const [rayleigh, modes, dt] = isSmall ? [1e4, 20, 1e-3] : [1e5, 32, 1e-4];

const cavity = Problem({
  space: TensorSpace({ x: Chebyshev([0, 1]), z: Chebyshev([0, 1]) }),
  unknowns: { T: "scalar", p: "scalar", u: "vector" },
  parameters: { Ra: rayleigh, Pr: 0.71 },
  equations: [
    "dt(T) - lap(T) = -u@grad(T)",
    "dt(u) - Pr*lap(u) + grad(p) - Ra*Pr*T*ez = -u@grad(u)",
    "div(u) = 0",
    "T(x=0) = 1/2",
    "T(x=1) = -1/2",
    "dz(T)(z=0) = 0",
    "dz(T)(z=1) = 0",
    "u(x=0) = 0",
    "u(x=1) = 0",
    "u(z=0) = 0",
    "u(z=1) = 0",
    "integ(p) = 0",
  ],
});
const sim = Simulation(cavity, { modes: [modes, modes], scheme: "SBDF2", initial: { T: "1/2 - x" } });
await sim.run({ until: 0.6, dt, progress: true });

console.log(`Nusselt number at the hot wall: ${sim.evaluate("-ave(dx(T)(x=0))")}`);
console.log(`Nusselt number in the volume: ${1 + sim.measure(Task.flux("T", "ex@u"))}`);
console.log(`Fastest rise at mid-height: ${sim.measure(Task.maximum("(ez@u)(z=0.5)", { exact: true }))}`);
