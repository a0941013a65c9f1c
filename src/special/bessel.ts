/** Bessel and Airy functions in the whole plane, cut along the negative axis, by their connection formulas. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { gamma } from "../core/gamma.js";
import { firstQuadrantI, halfTurns, rightK } from "./macdonald.js";

export type Cylinder = (order: number, z: Complex) => Complex;

const INFINITE = C.toComplex(Infinity);

/** Extends a function from the upper half-plane by f(conj z) = conj f(z). */
const reflected =
  (f: Cylinder): Cylinder =>
  (order, z) =>
    z.im < 0 ? C.conj(f(order, C.conj(z))) : f(order, z);

const timesI = ({ re, im }: Complex, sign = 1): Complex => ({ re: -sign * im, im: sign * re });

/** DLMF 10.34.1 and 10.27.2. */
export const modifiedFirst: Cylinder = reflected((order, z) => {
  const isWhole = Number.isInteger(order);
  if (C.isZero(z)) return order === 0 ? C.ONE : order > 0 || isWhole ? C.ZERO : INFINITE;
  if (z.re < 0) return C.mul(halfTurns(order), modifiedFirst(order, C.scale(z, -1)));
  const regular = firstQuadrantI(Math.abs(order), z);
  if (order >= 0 || isWhole) return regular;
  return C.add(regular, C.scale(rightK(-order, z), (2 / Math.PI) * halfTurns(-order).im));
});

/** DLMF 10.34.2. */
export const modifiedSecond: Cylinder = reflected((order, z) => {
  const [size, opposite] = [Math.abs(order), C.scale(z, -1)];
  if (z.re >= 0) return C.isZero(z) ? INFINITE : rightK(size, z);
  return C.sub(
    C.mul(halfTurns(-size), rightK(size, opposite)),
    timesI(modifiedFirst(size, opposite), Math.PI),
  );
});

/** DLMF 10.27.6. */
export const first: Cylinder = reflected((order, z) =>
  C.mul(halfTurns(order / 2), modifiedFirst(order, timesI(z, -1))),
);

/** DLMF 10.27.8 gives the Hankel function J + iY; a negative order follows from DLMF 10.4.6. */
export const second: Cylinder = reflected((order, z) => {
  if (order < 0) {
    const { re: cos, im: sin } = halfTurns(-order);
    return C.add(C.scale(first(-order, z), sin), cos === 0 ? C.ZERO : C.scale(second(-order, z), cos));
  }
  const outgoing = C.mul(halfTurns(-order / 2), modifiedSecond(order, timesI(z, -1)));
  return C.sub(timesI(first(order, z)), C.scale(outgoing, 2 / Math.PI));
});

/** Ai(0) and Ai'(0). Those of Bi are √3 and -√3 times as much. */
const AT_ZERO = [3 ** (-2 / 3) / gamma(2 / 3), -(3 ** (-1 / 3)) / gamma(1 / 3)];
const ROOT_THREE = Math.sqrt(3);

/** An Airy function or its derivative, as Bessel functions of order 1/3 or 2/3 at ζ = 2z^(3/2)/3 (DLMF 9.6). */
export const airy =
  (kind: "Ai" | "Bi", derivative: 0 | 1) =>
  (z: Complex): Complex => {
    if (C.abs(z) < 1e-6) {
      const [value, slope] = kind === "Ai" ? AT_ZERO : [ROOT_THREE * AT_ZERO[0], -ROOT_THREE * AT_ZERO[1]];
      return derivative
        ? C.add(C.toComplex(slope), C.scale(C.mul(z, z), value / 2))
        : C.add(C.toComplex(value), C.scale(z, slope));
    }
    if (kind === "Ai" && z.re > 200 + Math.abs(z.im)) return C.ZERO;
    const w = z.re < 0 ? C.scale(z, -1) : z;
    const [order, sign] = derivative ? [2 / 3, -1] : [1 / 3, 1];
    const root = C.sqrt(w);
    const [zeta, factor] = [C.scale(C.mul(w, root), 2 / 3), C.scale(derivative ? w : root, 1 / ROOT_THREE)];
    const pair = (f: Cylinder, negative: number, positive: number): Complex =>
      C.mul(factor, C.add(C.scale(f(-order, zeta), negative), C.scale(f(order, zeta), positive)));
    if (z.re < 0)
      return kind === "Ai" ? pair(first, sign / ROOT_THREE, 1 / ROOT_THREE) : pair(first, 1, -sign);
    return kind === "Bi"
      ? pair(modifiedFirst, 1, 1)
      : C.scale(C.mul(factor, modifiedSecond(order, zeta)), sign / Math.PI);
  };
