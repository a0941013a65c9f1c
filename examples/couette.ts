// Flow between walls that slide opposite ways, in a box near the smallest that sustains turbulence. Weak streamwise
// rolls lift slow fluid into fast, which makes streaks with far more energy than the rolls had.
import { Cfl, Chebyshev, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";

const isSmall = process.argv.includes("--small");
const [modes, rolls, end] = isSmall ? [[8, 24, 12], 0.005, 20] : [[16, 32, 24], 0.03, 100];

const couette = Problem({
  space: TensorSpace({ x: Fourier([0, 1.75 * Math.PI]), y: Chebyshev(), z: Fourier([0, 1.2 * Math.PI]) }),
  unknowns: { u: "vector", p: "scalar" },
  parameters: { nu: 1 / 400, rolls, alpha: 2 / 1.75, beta: 2 / 1.2 },
  equations: [
    "dt(u) - nu*lap(u) + grad(p) = cross(u, curl(u))",
    "div(u) = 0",
    "u(y=-1) = -ex",
    "u(y=1) = ex",
    "integ(p) = 0",
  ],
});
const disturbance = "rolls*curl((1 - y^2)^2*(sin(beta*z)*ex + 0.2*cos(alpha*x)*ey))";
const sim = Simulation(couette, { modes, scheme: "RK443", initial: { u: `y*ex + ${disturbance}` } });

const log = MemoryOutput({
  every: { time: end },
  tasks: {
    energy: Task.mean("u@u/2"),
    disturbance: Task.mean("(u - y*ex)@(u - y*ex)/2"),
    work: Task.timeAverage(Task.mean("nu*(dy(ex@u)(y=-1) + dy(ex@u)(y=1))/2")),
    dissipation: Task.timeAverage(Task.mean("nu*curl(u)@curl(u)")),
  },
});
await sim.run({ until: end, dt: Cfl({ max: 0.1 }), outputs: [log], progress: true });

const [first, last] = log.snapshots.map(({ values }) => values);
console.log(`Growth of the disturbance's energy: ${last.disturbance / first.disturbance}`);
console.log(`Work of the walls less dissipation: ${end * (last.work - last.dissipation)}`);
console.log(`Gain of energy: ${last.energy - first.energy}`);
