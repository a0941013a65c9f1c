/** The modified Bessel functions of real order in the right half-plane, from which all the others follow. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";

/** The number value·2^exponent, for a factor that may leave the range of doubles. */
interface Wide {
  readonly value: Complex;
  readonly exponent: number;
}

/** The integrand is analytic in a strip of half-width 2/3, so the trapezoidal rule errs by exp(-4π/(3 STEP)). */
const STEP = 1 / 12;
/** exp(-s²) is negligible from here on. */
const REACH = 6.75;

/** exp(iπt), exact at the multiples of 1/2. */
export function halfTurns(t: number): Complex {
  const quarter = Math.round(2 * t);
  const { re, im } = C.polar(1, Math.PI * (t - quarter / 2));
  const turned = quarter % 2 === 0 ? { re, im } : { re: -im, im: re };
  return (quarter & 2) === 0 ? turned : C.scale(turned, -1);
}

/**
 * exp(z) K_ν(z) for orders in [0, 1]. On the path of steepest descent of ∫ exp(-z cosh t) cosh νt dt
 * (DLMF 10.32.9) it is ∫ exp(-s²) (w^2ν + w^-2ν)/r ds over s > 0, with r = √(2z + s²) and w = (s + r)/√(2z).
 * The change s = c sinh u spreads the points over both scales, 1 and √|z|.
 */
function lowOrders(orders: readonly number[], z: Complex): Complex[] {
  const root = C.scale(C.sqrt(z), Math.SQRT2);
  const c = Math.min(Math.sqrt(C.abs(z)), 2);
  const [sums, lost] = [orders.map(() => C.ZERO), orders.map(() => C.ZERO)];
  for (let k = Math.ceil(Math.asinh(REACH / c) / STEP); k >= 0; k--) {
    const s = c * Math.sinh(k * STEP);
    const r = C.sqrt({ re: 2 * z.re + s * s, im: 2 * z.im });
    const w = C.div({ re: s + r.re, im: r.im }, root);
    const weight = C.div({ re: (k === 0 ? 0.5 : 1) * STEP * Math.hypot(c, s) * Math.exp(-s * s), im: 0 }, r);
    const [size, angle] = [C.abs(w), Math.atan2(w.im, w.re)];
    orders.forEach((order, j) => {
      const [power, turn] = [size ** (2 * order), 2 * order * angle];
      const pair = { re: (power + 1 / power) * Math.cos(turn), im: (power - 1 / power) * Math.sin(turn) };
      // A tiny z takes a thousand terms of one size, so the sum is compensated.
      const term = C.add(C.mul(weight, pair), lost[j]);
      const sum = C.add(sums[j], term);
      [sums[j], lost[j]] = [sum, C.sub(term, C.sub(sum, sums[j]))];
    });
  }
  return sums;
}

/** exp(z) K_ν(z) and z K_(ν+1)/K_ν, by the recurrence in the order (DLMF 10.29.1), which is stable upwards. */
function scaledK(order: number, z: Complex): Wide & { readonly ratio: Complex } {
  const start = order % 1;
  const [below, first] = lowOrders([1 - start, start], z);
  let [value, exponent] = [first, 0];
  let ratio = C.add(C.toComplex(2 * start), C.div(C.mul(z, below), first));
  for (let k = 1; k <= order; k++) {
    const excess = Math.round(Math.log2(C.abs(value)));
    value = C.mul(C.scale(value, 2 ** -excess), C.div(ratio, z));
    exponent += excess;
    ratio = C.add(C.toComplex(2 * (start + k)), C.mul(z, C.div(z, ratio)));
  }
  return { value, exponent, ratio };
}

/** A wide number times exp(z). The factors are merged only if one is out of range, since that costs accuracy. */
function timesExp({ value, exponent }: Wide, z: Complex): Complex {
  const isInRange = Math.abs(z.re) < 1400 && Math.abs(exponent) < 2000;
  const half = isInRange
    ? Math.exp(z.re / 2) * 2 ** (exponent / 2)
    : Math.exp((z.re + exponent * Math.LN2) / 2);
  return C.scale(C.scale(C.mul(value, C.polar(1, z.im)), half), half);
}

/** K_ν(z) for ν ≥ 0 and Re z ≥ 0. */
export const rightK = (order: number, z: Complex): Complex => timesExp(scaledK(order, z), C.scale(z, -1));

/** z I_(ν+1)/I_ν, by the same recurrence downwards, from an order whose error dies out on the way. */
function ratioOfI(order: number, z: Complex): Complex {
  const size = C.abs(z);
  const pastTurningPoint = Math.max(size - order, 0) + 8 * Math.cbrt(size);
  const depth = 20 + Math.ceil(Math.min(pastTurningPoint, size * Math.sqrt(50 / Math.abs(z.re))));
  let ratio = C.ZERO;
  for (let k = depth; k >= 1; k--) {
    const denominator = { re: 2 * (order + k) + ratio.re, im: ratio.im };
    ratio = C.mul(z, C.div(z, C.isZero(denominator) ? C.toComplex(Number.EPSILON) : denominator));
  }
  return ratio;
}

/** I_ν(z) for ν ≥ 0, Re z ≥ 0 and Im z ≥ 0. */
export function firstQuadrantI(order: number, z: Complex): Complex {
  const size = C.abs(z);
  if (size > Math.max(30, order) && (order / size) ** 2 * z.re < 1) {
    // Far out, K is as easy to find at -z, and the connection formula (DLMF 10.34.3) saves a long recurrence.
    const opposite = { re: -z.re, im: -Math.max(z.im, Number.MIN_VALUE) };
    const difference = C.sub(rightK(order, opposite), C.mul(halfTurns(order), rightK(order, z)));
    return { re: difference.im / Math.PI, im: -difference.re / Math.PI };
  }
  // The Wronskian I_ν K_(ν+1) + I_(ν+1) K_ν is 1/z (DLMF 10.28.2).
  const { value, exponent, ratio } = scaledK(order, z);
  return timesExp(
    { value: C.div(C.div(C.ONE, value), C.add(ratio, ratioOfI(order, z))), exponent: -exponent },
    z,
  );
}
