/** The Airy problem ε u'' - x u = 0 on [-1, 1], with ε = scale⁻³, whose solution is Ai(scale·x). */
import { Derivative, Dirichlet, Fun, solve } from "funspace";
import { check } from "./measure.js";

/** Ai(-z) for z ≥ 1000, from three terms of its asymptotic series (DLMF 9.7.9). */
function airyOfMinus(z: number): number {
  const zeta = (2 / 3) * z ** 1.5;
  const phase = zeta - Math.PI / 4;
  const series = Math.cos(phase) * (1 - 385 / 10368 / zeta ** 2) + (Math.sin(phase) * 5) / 72 / zeta;
  return series / Math.sqrt(Math.PI * Math.sqrt(z));
}

export const airy = (scale: number): Fun =>
  solve(
    [
      Dirichlet(),
      Derivative(2)
        .mul(scale ** -3)
        .sub(Fun.identity()),
    ],
    [[airyOfMinus(scale), 0], 0],
  );

/** The phase at x = -1 is about the number of coefficients, and rounding it costs that many ε. */
export const checkAiry = (u: Fun): void =>
  check("Ai(0)", Math.abs(u(0) - 0.35502805388781724), 100 * u.ncoefficients * Number.EPSILON);
