// The Kuramoto-Sivashinsky equation: long waves grow, short ones decay, and advection between them makes chaos.
import { Fourier, MemoryOutput, Problem, Simulation, Task } from "funspace";

const isSmall = process.argv.includes("--small");
const [length, end] = isSmall ? [32 * Math.PI, 500] : [128 * Math.PI, 5000];

const flame = Problem({
  space: Fourier([0, length]),
  unknowns: { u: "scalar" },
  equations: ["dt(u) + u'' + u'''' = -u*u'"],
});
const sim = Simulation(flame, {
  modes: isSmall ? 128 : 512,
  scheme: "ETDRK4",
  initial: { u: "0.1*noise(1)" },
});
await sim.run({ until: 100, dt: 0.25 });

// Once the start is forgotten, average over every step.
const statistics = MemoryOutput({
  every: { time: end },
  tasks: {
    production: Task.timeAverage(Task.mean("u'^2")),
    dissipation: Task.timeAverage(Task.mean("u''^2")),
    spectrum: Task.timeAverage(Task.spectrum("u")),
  },
});
await sim.run({ until: end, dt: 0.25, outputs: [statistics], progress: true });

const [, { values, axes }] = statistics.snapshots;
const wavenumbers = axes.spectrum[0].coordinates;
const moment = (power: number): number =>
  values.spectrum.reduce((sum, energy, k) => sum + wavenumbers[k] ** power * energy, 0);
console.log(`Production: ${values.production}`);
console.log(`Dissipation: ${values.dissipation}`);
console.log(`Wavenumber of the cells: ${Math.sqrt(moment(2) / moment(0))}`);
