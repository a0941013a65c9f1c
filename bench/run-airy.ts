/** Solves ε u'' - x u = 0 for ε = scale⁻³, checks that it is Ai(scale·x), and prints its figures as JSON. */
import { Derivative, Dirichlet, Fun, solve } from "funspace";
import { check, timed } from "./measure.js";

/** Ai(-z) for z ≥ 1000, from three terms of its asymptotic series (DLMF 9.7.9). */
function airyOfMinus(z: number): number {
  const zeta = (2 / 3) * z ** 1.5;
  const phase = zeta - Math.PI / 4;
  const series = Math.cos(phase) * (1 - 385 / 10368 / zeta ** 2) + (Math.sin(phase) * 5) / 72 / zeta;
  return series / Math.sqrt(Math.PI * Math.sqrt(z));
}

const airy = (scale: number): Fun =>
  solve(
    [
      Dirichlet(),
      Derivative(2)
        .mul(scale ** -3)
        .sub(Fun.identity()),
    ],
    [[airyOfMinus(scale), 0], 0],
  );

for (let warmUp = 0; warmUp < 10; warmUp++) airy(200);
const scale = Number(process.argv[2]);
const before = process.resourceUsage().maxRSS;
const { seconds, result: u } = timed(() => airy(scale));
const bytes = 1024 * (process.resourceUsage().maxRSS - before);
// The phase at x = -1 is about the number of coefficients, and rounding it costs that many ε.
check("Ai(0)", Math.abs(u(0) - 0.35502805388781724), 100 * u.ncoefficients * Number.EPSILON);
console.log(JSON.stringify({ length: u.ncoefficients, seconds, bytes }));
