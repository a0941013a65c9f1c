/** Integrals of Chebyshev polynomials against weights that are singular at the ends of [-1, 1]. */
import { jacobiMass } from "./gauss.js";

/** B_2k/2k. */
const BERNOULLI = [1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132, -691 / 32760];

/** Γ'(x)/Γ(x) for x > 0, from its asymptotic series (DLMF 5.11.2). */
function digamma(x: number): number {
  if (x < 15) return digamma(x + 1) - 1 / x;
  return Math.log(x) - 0.5 / x - BERNOULLI.reduceRight((sum, term) => (sum + term) / (x * x), 0);
}

/**
 * The first moments M_k = ∫ T_k(s) (1 + s)^β (1 - s)^α ds, for powers above -1. They obey
 * (α + β + k + 2) M_(k+1) + 2(α - β) M_k + (α + β - k + 2) M_(k-1) = 0, with M_-1 = M_1 (Piessens and Branders 1973).
 * Given logs [b, a], the result is b ∂M/∂β + a ∂M/∂α, which puts b log(1 + s) + a log(1 - s) in the integrand.
 */
export function jacobiMoments(
  length: number,
  [beta, alpha]: readonly number[],
  logs?: readonly number[],
): Float64Array {
  const [b, a] = logs ?? [0, 0];
  const s = alpha + beta + 2;
  const [m, slope] = [new Float64Array(length + 1), new Float64Array(length + 1)];
  m[0] = jacobiMass(beta, alpha);
  m[1] = (m[0] * (beta - alpha)) / s;
  slope[0] = m[0] * ((a + b) * (Math.LN2 - digamma(s)) + b * digamma(beta + 1) + a * digamma(alpha + 1));
  slope[1] = (slope[0] * (beta - alpha) + m[0] * (b - a) - (a + b) * m[1]) / s;
  for (let k = 1; k < length; k++) {
    m[k + 1] = (2 * (beta - alpha) * m[k] + (k - s) * m[k - 1]) / (s + k);
    const forcing = 2 * (b - a) * m[k] - (a + b) * (m[k + 1] + m[k - 1]);
    slope[k + 1] = (2 * (beta - alpha) * slope[k] + (k - s) * slope[k - 1] + forcing) / (s + k);
  }
  return (logs ? slope : m).slice(0, length);
}
