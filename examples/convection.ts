// Rayleigh-Bénard convection between rigid plates. Lengths are in layer depths and times in free-fall times.
import { Cfl, Chebyshev, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";

// The small case is one pair of steady rolls.
const isSmall = process.argv.includes("--small");
const [rayleigh, width, modes, end] = isSmall
  ? [2500, (2 * Math.PI) / 3.16128, [16, 16], 150]
  : [2e6, 4, [256, 64], 60];

const convection = Problem({
  space: TensorSpace({ x: Fourier([0, width]), z: Chebyshev([0, 1]) }),
  unknowns: { b: "scalar", p: "scalar", u: "vector" },
  parameters: { nu: rayleigh ** -0.5, kappa: rayleigh ** -0.5 },
  equations: [
    "dt(b) - kappa*lap(b) = -u@grad(b)",
    "dt(u) - nu*lap(u) + grad(p) - b*ez = -u@grad(u)",
    "div(u) = 0",
    "b(z=0) = 1",
    "b(z=1) = 0",
    "u(z=0) = 0",
    "u(z=1) = 0",
    "integ(p) = 0",
  ],
});
const sim = Simulation(convection, { modes, initial: { b: "1 - z + 0.01*z*(1 - z)*noise(42)" } });

// Heat crosses the floor by conduction alone, and the interior mostly with the flow.
const from = 0.75 * end;
const heat = MemoryOutput({
  every: { time: end },
  tasks: {
    floor: Task.timeAverage(Task.mean("-dz(b)(z=0)"), { from }),
    carried: Task.timeAverage(Task.flux("b/kappa", "ez@u"), { from }),
  },
});
await sim.run({ until: end, dt: Cfl({ max: 0.125 }), outputs: [heat], progress: true });

const [, { values }] = heat.snapshots;
console.log(`Nusselt number at the floor: ${values.floor}`);
console.log(`Nusselt number in the volume: ${1 + values.carried}`);
