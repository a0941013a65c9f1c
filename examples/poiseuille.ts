// Flow along a channel in three dimensions, disturbed by streamwise rolls and an oblique wave. A fixed pressure gradient
// drives it; with --flow-rate, the gradient is instead an unknown that holds the bulk velocity.
import { Cfl, Chebyshev, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";

const [isSmall, isFlowRateFixed] = ["--small", "--flow-rate"].map((flag) => process.argv.includes(flag));
const [reynolds, modes, end] = isSmall ? [400, [8, 24, 12], 10] : [1000, [16, 40, 32], 40];

// Lengths are in half-widths, and the laminar flow is 1 - y².
const channel = Problem({
  space: TensorSpace({ x: Fourier([0, 2 * Math.PI]), y: Chebyshev(), z: Fourier([0, Math.PI]) }),
  unknowns: { u: "vector", p: "scalar", G: "constant" },
  parameters: { nu: 1 / reynolds },
  equations: [
    "dt(u) - nu*lap(u) + grad(p) - G*ex = cross(u, curl(u))",
    "div(u) = 0",
    "u(y=-1) = 0",
    "u(y=1) = 0",
    "integ(p) = 0",
    isFlowRateFixed ? "ave(ex@u) = 2/3" : "G = 2*nu",
  ],
});
const disturbance = "curl((1 - y^2)^2*(0.03*sin(2*z)*ex + 0.005*cos(x + 2*z)*ez))";
const sim = Simulation(channel, { modes, scheme: "RK443", initial: { u: `(1 - y^2)*ex + ${disturbance}` } });

const log = MemoryOutput({
  every: { time: end },
  tasks: {
    bulk: Task.mean("ex@u"),
    drag: Task.timeAverage(Task.mean("nu*(dy(ex@u)(y=-1) - dy(ex@u)(y=1))/2")),
  },
});
await sim.run({ until: end, dt: Cfl({ max: 0.1 }), outputs: [log], progress: true });

const [, { values }] = log.snapshots;
console.log(`Bulk velocity: ${values.bulk}`);
console.log(`Mean drag over the laminar: ${(values.drag * reynolds) / 2}`);
console.log(`Pressure gradient over the laminar: ${sim.evaluate("G/(2*nu)")}`);
console.log(`Drag over the laminar: ${sim.evaluate("ave(dy(ex@u)(y=-1) - dy(ex@u)(y=1))/4")}`);
