// A polytropic star. The Lane-Emden equation is scaled to the unit ball, where f(0)^((n - 1)/2) is the star's radius.
import { BallSpace, Problem, solveBvp } from "funspace";

const n = 3;
const star = Problem({
  space: BallSpace(1),
  unknowns: { f: "scalar" },
  parameters: { n },
  equations: ["lap(f) = -f^n", "f(r=1) = 0"],
});
const { f } = solveBvp(star, { guess: { f: "5*(1 - r^2)^2" } });

console.log(`Radius: ${f(0, 0, 0) ** ((n - 1) / 2)}`);
console.log(`Central over mean density: ${(f(0, 0, 0) ** n * 4 * Math.PI) / (3 * f.pow(n).integral())}`);
