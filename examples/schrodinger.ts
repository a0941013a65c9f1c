// The focusing nonlinear Schrödinger equation. The pulse 2 sech x is a bound pair of solitons: it narrows to twice
// its height at t = π/4, and is back at t = π/2. Error control shortens the steps while it is narrow.
import { ErrorControl, Fourier, Problem, Simulation } from "funspace";

const isSmall = process.argv.includes("--small");

const schrodinger = Problem({
  space: Fourier([-16, 16]),
  unknowns: { psi: "scalar" },
  complex: true,
  equations: ["i*dt(psi) + psi''/2 = -psi*conj(psi)*psi"],
});
const sim = Simulation(schrodinger, {
  modes: isSmall ? 384 : 1024,
  scheme: "RK443",
  initial: { psi: "2/cosh(x)" },
});
const dt = ErrorControl({ tolerance: isSmall ? 3e-8 : 1e-10 });

for (const quarters of [1, 2]) {
  await sim.run({ until: (quarters * Math.PI) / 4, dt });
  console.log(`Height at t = ${quarters}π/4: ${sim.evaluate("abs(psi(0))")}`);
}
console.log(`Power: ${sim.evaluate("integ(psi*conj(psi))")}`);
console.log(`Steps: ${sim.iteration}`);
