/** The gamma function of positive numbers, in the forms that the norms of orthogonal polynomials need. */

/** From here on, Stirling's series gives every digit. */
const LARGE = 10;
/** B_2k / (2k (2k - 1)), the coefficients of Stirling's series (DLMF 5.11.1). */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156, -3617 / 122400];
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/** log Γ(x) - log(√(2π) x^(x - 1/2) e^-x). */
export function stirlingRemainder(x: number): number {
  if (x < LARGE) return Math.log(gamma(x) / (ROOT_TWO_PI * x ** (x - 0.5))) + x;
  let sum = 0;
  for (let k = STIRLING.length - 1, u = 1 / (x * x); k >= 0; k--) sum = sum * u + STIRLING[k];
  return sum / x;
}

/** Γ(x) for x > 0. It overflows past 171.6. */
export function gamma(x: number): number {
  if (x > 172) return Infinity;
  let product = 1;
  if (Number.isInteger(x)) {
    for (let k = 2; k < x; k++) product *= k;
    return product;
  }
  const steps = Math.max(0, Math.ceil(LARGE - x));
  for (let k = 0; k < steps; k++) product *= x + k;
  const y = x + steps;
  // The rounding of y changes log Γ by about log y times as much, which is put back.
  const remainder = stirlingRemainder(y) + (x - (y - steps)) * Math.log(y);
  const root = y ** (y / 2 - 0.25);
  return (root * Math.exp(-y) * root * ROOT_TWO_PI * Math.exp(remainder)) / product;
}

/** log Γ(x) for x > 0, with a small absolute error near its zeros. */
export const logGamma = (x: number): number =>
  x < LARGE ? Math.log(gamma(x)) : (x - 0.5) * Math.log(x) - x + Math.log(ROOT_TWO_PI) + stirlingRemainder(x);

/** Γ(z + a)/Γ(z + b) for positive arguments, with no loss of accuracy as z grows. */
export function gammaRatio(z: number, a: number, b: number): number {
  let factor = 1;
  for (; z + Math.min(a, b) < LARGE; z++) factor *= (z + b) / (z + a);
  const [x, y, d] = [z + a, z + b, a - b];
  const rest = (x - 0.5) * Math.log1p(d / y) - d + stirlingRemainder(x) - stirlingRemainder(y);
  return factor * y ** d * Math.exp(rest);
}
