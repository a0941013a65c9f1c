// The Korteweg-de Vries equation: a tall soliton overtakes a short one, and both come out unchanged.
import { Fourier, Problem, Simulation, Task } from "funspace";

const isSmall = process.argv.includes("--small");

/** The exact solution, in which the two meet at t = 0. */
const solitons = (x: number, t: number): number =>
  (12 * (3 + 4 * Math.cosh(2 * x - 8 * t) + Math.cosh(4 * x - 64 * t))) /
  (3 * Math.cosh(x - 28 * t) + Math.cosh(3 * x - 36 * t)) ** 2;

const kdv = Problem({
  space: Fourier([-15, 15]),
  unknowns: { u: "scalar" },
  parameters: { solitons },
  equations: ["dt(u) + u''' = -3*(u^2)'"],
});

// The stiff third derivative is diagonal in Fourier modes, so ETDRK4 integrates it exactly.
const sim = Simulation(kdv, {
  modes: isSmall ? 256 : 512,
  scheme: "ETDRK4",
  initial: { u: "solitons(x, -0.4)" },
});

const tasks = { height: Task.maximum("u", { exact: true }) };
for await (const { time, values } of sim.snapshots({
  until: 0.8,
  dt: isSmall ? 2e-4 : 5e-5,
  every: { time: 0.1 },
  tasks,
})) {
  console.log(`Height at t = ${time.toFixed(1)}: ${values.height.toFixed(5)}`);
}
console.log(`Mass: ${sim.evaluate("integ(u)")}`);
console.log(`RMS error: ${sim.measure(Task.rms("u - solitons(x, t - 0.4)"))}`);
