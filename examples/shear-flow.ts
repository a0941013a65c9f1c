// Two shear layers in a periodic box roll up into Kelvin-Helmholtz billows, and stir a dye.
import { Cfl, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";

const isSmall = process.argv.includes("--small");
const [reynolds, modes, end] = isSmall ? [1e3, [32, 64], 3] : [1e4, [128, 256], 10];

const shear = Problem({
  space: TensorSpace({ x: Fourier([0, 1]), z: Fourier([-1, 1]) }),
  unknowns: { u: "vector", p: "scalar", dye: "scalar" },
  parameters: { nu: 1 / reynolds },
  equations: [
    "dt(u) - nu*lap(u) + grad(p) = -u@grad(u)",
    "dt(dye) - nu*lap(dye) = -u@grad(dye)",
    "div(u) = 0",
    "integ(p) = 0",
  ],
});

const layers = "tanh(5*cos(pi*z))/2";
const ripple = "skew(grad(0.002*sin(2*pi*x)*exp(-10*cos(pi*z)^2)))";
const sim = Simulation(shear, {
  modes,
  scheme: "RK443",
  initial: { u: `${layers}*ex + ${ripple}`, dye: layers },
});

const log = MemoryOutput({
  every: { time: 1 },
  tasks: {
    energy: Task.mean("u@u/2"),
    dissipation: Task.timeAverage(Task.mean("nu*curl(u)^2")),
    billows: Task.rms("ez@u"),
    mixing: Task.variance("dye"),
  },
});
await sim.run({ until: end, dt: Cfl({ safety: 0.4, max: 0.02 }), outputs: [log], progress: true });

const [first, last] = [log.snapshots[0].values, log.snapshots[end].values];
console.log(`Growth of the billows: ${last.billows / first.billows}`);
console.log(`Energy lost: ${first.energy - last.energy}`);
console.log(`Energy dissipated: ${end * last.dissipation}`);
console.log(`Part of the dye's variance left: ${last.mixing / first.mixing}`);
