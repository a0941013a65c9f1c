/** Complex scalars. Arrays of them are held as two planes: see ndarray.ts. */
import { checkFinite } from "./checks.js";

/** A complex number. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** The complex number re + i im. */
export const complex = (re: number, im = 0): Complex =>
  Object.freeze({ re: checkFinite("A real part", re), im: checkFinite("An imaginary part", im) });

export const ZERO: Complex = { re: 0, im: 0 };
export const ONE: Complex = { re: 1, im: 0 };
export const I: Complex = { re: 0, im: 1 };

export const isComplex = (value: unknown): value is Complex =>
  typeof value === "object" &&
  value !== null &&
  "re" in value &&
  "im" in value &&
  typeof value.re === "number" &&
  typeof value.im === "number";

export const isScalar = (value: unknown): value is number | Complex =>
  typeof value === "number" || isComplex(value);

export const toComplex = (z: number | Complex): Complex => (typeof z === "number" ? { re: z, im: 0 } : z);

export const isZero = (z: Complex): boolean => z.re === 0 && z.im === 0;
export const isOne = (z: Complex): boolean => z.re === 1 && z.im === 0;
export const isFinite = (z: Complex): boolean => Number.isFinite(z.re) && Number.isFinite(z.im);

export const add = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
export const sub = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
export const scale = (z: Complex, s: number): Complex => ({ re: z.re * s, im: z.im * s });
export const conj = (z: Complex): Complex => ({ re: z.re, im: -z.im });
export const abs = (z: Complex): number => Math.hypot(z.re, z.im);

export const mul = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

/** a / b, scaled so that |b|² cannot overflow or underflow. */
export function div(a: Complex, b: Complex): Complex {
  const size = Math.max(Math.abs(b.re), Math.abs(b.im));
  const unit = { re: b.re / size, im: -b.im / size };
  const { re, im } = mul(a, unit);
  const denominator = size * (unit.re ** 2 + unit.im ** 2);
  return { re: re / denominator, im: im / denominator };
}

export const polar = (radius: number, angle: number): Complex => ({
  re: radius * Math.cos(angle),
  im: radius * Math.sin(angle),
});

export const exp = (z: Complex): Complex => polar(Math.exp(z.re), z.im);

/** The principal logarithm. Adding 0 puts both signed zeros on the upper side of the cut. */
export const log = (z: Complex): Complex => ({ re: Math.log(abs(z)), im: Math.atan2(z.im + 0, z.re) });

/** The principal square root, with the smaller part found by division to avoid cancellation. */
export function sqrt(z: Complex): Complex {
  if (isZero(z)) return ZERO;
  const larger = Math.sqrt((abs(z) + Math.abs(z.re)) / 2);
  const smaller = Math.abs(z.im) / (2 * larger);
  const sign = z.im < 0 ? -1 : 1;
  return z.re >= 0 ? { re: larger, im: sign * smaller } : { re: smaller, im: sign * larger };
}

/** The principal power. */
export function pow(z: Complex, exponent: Complex): Complex {
  if (isZero(exponent)) return ONE;
  return isZero(z) && exponent.re > 0 ? ZERO : exp(mul(exponent, log(z)));
}

export function format(z: number | Complex, digits = 6): string {
  const short = (x: number): string => String(Number(x.toPrecision(digits)));
  if (typeof z === "number") return short(z);
  return `${short(z.re)}${z.im < 0 ? "-" : "+"}${short(Math.abs(z.im))}i`;
}

/** A real number stays real in storage. */
export const narrow = (z: Complex): number | Complex => (z.im === 0 ? z.re : z);
