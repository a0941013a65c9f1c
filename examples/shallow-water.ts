// A mid-latitude jet breaks into vortices (Galewsky, Scott and Polvani 2004). Units are Earth radii and hours.
import { Problem, Simulation, solveBvp, SphereSpace, Task } from "funspace";

const isSmall = process.argv.includes("--small");
const [modes, dt, end] = isSmall ? [[128, 64], 0.25, 6] : [[256, 128], 1 / 6, 144];
const [metre, second] = [1 / 6.37122e6, 1 / 3600];

/** A smooth bump between two latitudes, whose peak is 80 m/s. */
function jet(_phi: number, theta: number): number[] {
  const [latitude, south, north] = [Math.PI / 2 - theta, Math.PI / 7, Math.PI / 2 - Math.PI / 7];
  const shape = Math.exp(1 / ((latitude - south) * (latitude - north)) + 4 / (north - south) ** 2);
  return [latitude > south && latitude < north ? ((80 * metre) / second) * shape : 0, 0];
}

const space = SphereSpace(1);
const definitions = { f: "2*Omega*cos(theta)", latitude: "pi/2 - theta" };
const parameters = {
  jet,
  metre,
  Omega: 7.292e-5 / second,
  g: (9.80616 * metre) / second ** 2,
  H: 1e4 * metre,
  // Hyperdiffusion that acts at ℓ = 32 as a viscosity of 1e5 m²/s would.
  nu: (1e5 * metre ** 2) / second / 32 ** 2,
};

// The height that balances the jet.
const balance = ["g*lap(h) = -div(jet@grad(jet) + f*skew(jet))", "ave(h) = 0"];
const { h: balanced } = solveBvp(
  Problem({ space, unknowns: { h: "scalar" }, parameters, definitions, equations: balance }),
  { modes },
);

const shallowWater = Problem({
  space,
  unknowns: { u: "vector", h: "scalar" },
  parameters: { ...parameters, balanced },
  definitions,
  equations: [
    "dt(u) + nu*lap(lap(u)) + g*grad(h) + f*skew(u) = -u@grad(u)",
    "dt(h) + nu*lap(lap(h)) + H*div(u) = -div(h*u)",
  ],
});
const hill = "120*metre*cos(latitude)*exp(-(3*(phi - pi))^2 - (15*(latitude - pi/4))^2)";
const sim = Simulation(shallowWater, { modes, initial: { u: jet, h: `balanced + ${hill}` } });

const mass = "integ(H + h)";
const momentum = "integ((H + h)*sin(theta)*(ephi@u + Omega*sin(theta)))";
const before = [sim.evaluate(mass), sim.evaluate(momentum)];
await sim.run({ until: end, dt, progress: true });

console.log(`Largest vorticity per hour: ${sim.measure(Task.maximum("curl(u)"))}`);
console.log(`Change of mass: ${sim.evaluate(mass) / before[0] - 1}`);
console.log(`Change of angular momentum: ${sim.evaluate(momentum) / before[1] - 1}`);
