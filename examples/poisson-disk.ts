// Poisson's equation in a disk, with a source that has no symmetry. Nothing need be said of the centre.
import { DiskSpace, Fun, Problem, solveBvp } from "funspace";

const disk = DiskSpace(1);
const source = Fun((phi, r) => Math.exp(-8 * (r * r - r * Math.cos(phi) + 0.25)), disk);

const poisson = Problem({
  space: disk,
  unknowns: { u: "scalar" },
  parameters: { source },
  equations: ["-lap(u) = source", "u(r=1) = 0"],
});
const { u } = solveBvp(poisson);

// Green's first identity makes the last two equal.
console.log(`Value at the centre: ${u(0, 0)}`);
console.log(`Energy: ${u.gradient().norm() ** 2}`);
console.log(`Work of the source: ${u.inner(source)}`);
