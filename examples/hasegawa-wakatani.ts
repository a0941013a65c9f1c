// Drift-wave turbulence at the edge of a magnetised plasma. The density n falls along x with gradient kappa, and
// resistivity lets it slip out of phase with the potential phi, so that the E×B flow v carries particles outwards.
import { Cfl, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";

const isSmall = process.argv.includes("--small");
const [side, modes, nu, end] = isSmall ? [20, 32, 0.02, 60] : [40, 96, 0.01, 200];

const plasma = Problem({
  space: TensorSpace(Fourier([0, side]), Fourier([0, side])),
  unknowns: { n: "scalar", phi: "scalar", omega: "scalar" },
  parameters: { kappa: 1, C: 0.5, nu },
  definitions: { v: "skew(grad(phi))" },
  equations: [
    "dt(n) - C*(phi - n) + kappa*dy(phi) + nu*lap(lap(n)) = -v@grad(n)",
    "dt(omega) - C*(phi - n) + nu*lap(lap(omega)) = -v@grad(omega)",
    "omega - lap(phi) + ave(phi) = 0",
  ],
});
const sim = Simulation(plasma, {
  modes: [modes, modes],
  scheme: "RK443",
  initial: { n: "0.1*(noise(3) - ave(noise(3)))" },
});
const dt = Cfl({ velocity: "v", safety: 0.8, max: 0.1 });
await sim.run({ until: end / 2, dt, progress: true });

const averages = MemoryOutput({
  every: { time: end },
  tasks: {
    energy: Task.mean("(n^2 + v@v)/2"),
    flux: Task.timeAverage(Task.flux("n", "ex@v")),
    losses: Task.timeAverage(Task.mean("C*(n - phi)^2 + nu*(lap(n)^2 + grad(omega)@grad(omega))")),
    fluxByWavenumber: Task.timeAverage(Task.spectrum("n", { against: "ex@v", along: "y" })),
    energyByShell: Task.timeAverage(Task.spectrum("v")),
  },
});
await sim.run({ until: end, dt, outputs: [averages], progress: true });

const [start, { values, axes }] = averages.snapshots;
console.log(`Particle flux: ${values.flux}`);
console.log(`Resistive and viscous losses: ${values.losses}`);
console.log(`Rate of gain of energy: ${(values.energy - start.values.energy) / (end / 2)}`);
for (const name of ["fluxByWavenumber", "energyByShell"] as const) {
  const [{ label, coordinates }] = axes[name];
  console.log(`Peak ${label} of ${name}: ${coordinates[values[name].indexOf(Math.max(...values[name]))]}`);
}
