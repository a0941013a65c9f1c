// The stability of Poiseuille flow in a pipe, in which every small perturbation decays. Speeds are in that on the axis.
import { CylinderSpace, Problem, stability } from "funspace";

const reynolds = 3000;
const pipe = Problem({
  space: CylinderSpace(1),
  unknowns: { u: "vector", p: "scalar" },
  parameters: { nu: 1 / reynolds },
  equations: [
    "dt(u) + grad(p) - nu*lap(u) = -u@grad(u) + 4*nu*ez",
    "div(u) = 0",
    "u(r=1) = 0",
    "integ(p) = 0",
  ],
});

for (const m of process.argv.includes("--small") ? [1] : [0, 1, 2, 3]) {
  const { values } = stability(pipe, { about: { u: "(1 - r^2)*ez" }, wavenumbers: { phi: m, z: 1 } });
  console.log(`Growth rate for m = ${m}: ${values[0].re}`);
  console.log(`Phase speed for m = ${m}: ${-values[0].im}`);
}
