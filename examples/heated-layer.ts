// Convection in a fluid layer that is heated from within and held at zero temperature on both walls.
// Lengths are in layer depths and times in thermal diffusion times.
import { Chebyshev, Fourier, Fun, Problem, Simulation, TensorSpace } from "funspace";
import { Derivative, Dirichlet, solve } from "funspace";
import { FileOutput, openOutput } from "funspace/io";
import { plot } from "funspace/plot";

const [rayleigh, prandtl, width] = [5e5, 1, 2];

// The heating weakens with height. At rest, conduction carries it all away: -T'' = Q.
const heating = Fun((z) => 1.5 * Math.exp(-z), [0, 1]);
const conduction = solve([Dirichlet(), Derivative(2).neg()], [[0, 0], heating]);
const hottest = conduction.maximum();
console.log(`Conduction profile: ${conduction.ncoefficients} coefficients,`);
console.log(`hottest at z = ${hottest.at.toFixed(4)}, where T = ${hottest.value.toFixed(6)}\n`);

// Warm fluid lies under the cold top wall, so a small disturbance grows into rolls.
const layer = Problem({
  space: TensorSpace({ x: Fourier([0, width]), z: Chebyshev([0, 1]) }),
  unknowns: { T: "scalar", p: "scalar", u: "vector" },
  parameters: { Ra: rayleigh, Pr: prandtl, Q: heating, T0: conduction },
  equations: [
    "dt(T) - lap(T) = Q - u@grad(T)",
    "dt(u) - Pr*lap(u) + grad(p) - Ra*Pr*T*ez = -u@grad(u)",
    "div(u) = 0",
    "T(z=0) = 0",
    "T(z=1) = 0",
    "u(z=0) = 0",
    "u(z=1) = 0",
    "integ(p) = 0",
  ],
});

const sim = Simulation(layer, {
  modes: [96, 48],
  scheme: "RK222",
  initial: { T: "T0 + 1e-5*sin(pi*z)*(cos(2*pi*x) + 0.3*sin(pi*x))" },
});

const energy = "ave(u@u)/2";
const snapshots = FileOutput("output/heated-layer", {
  every: { time: 0.01 },
  tasks: { temperature: "T", velocity: "u", energy },
  mode: "overwrite",
});

// The flow lifts heat, so more of it leaves through the top than conduction alone would send.
const [end, reports] = [0.2, 20];
console.log("done    time   kinetic energy   heat flux at the top");
for (let report = 0; report <= reports; report++) {
  await sim.run({ until: (end * report) / reports, dt: 5e-5, outputs: [snapshots] });
  const done = `${(100 * report) / reports}%`.padStart(4);
  const kinetic = sim.evaluate(energy).toExponential(4).padStart(14);
  const flux = sim.evaluate("-ave(dz(T)(z=1), 'x')").toFixed(6).padStart(20);
  console.log(`${done}   ${sim.time.toFixed(3)}   ${kinetic}   ${flux}`);
}

const stored = await openOutput("output/heated-layer");
console.log(`\nWrote ${stored.times.length} snapshots of ${stored.tasks.join(", ")}`);
console.log("to output/heated-layer/heated-layer_s1.h5");
const picture = plot(stored.fun("temperature", -1), { title: `Temperature at t = ${end}`, contours: 12 });
stored.close();
await picture.save("output/heated-layer.png");
console.log("and a picture of the last to output/heated-layer.png");
