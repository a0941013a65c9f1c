/**
 * Spin components, spin-weighted harmonics and regularity components (Vasil et al., "Tensor calculus in spherical
 * coordinates using Jacobi polynomials", 2019). An index of a component is a digit: 0 for -, 1 for + and 2 for 0.
 */
import { remembered } from "../../core/memo.js";
import { unravel, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { jacobiTable } from "./jacobi.js";

export const SIGNS = [-1, 1, 0] as const;

export const tensorShape = (dimension: number, rank: number): number[] =>
  Array.from({ length: rank }, () => dimension);

export const digitsOf = (dimension: number, rank: number, component: number): number[] =>
  unravel(component, tensorShape(dimension, rank));

/** The sum of the signs of a component's indices. */
export function spinOf(dimension: number, rank: number, component: number): number {
  let spin = 0;
  for (let k = 0; k < rank; k++, component = Math.floor(component / dimension))
    spin += SIGNS[component % dimension];
  return spin;
}

/** The component with + and - exchanged in every index. */
export const mirrorOf = (dimension: number, rank: number, component: number): number =>
  digitsOf(dimension, rank, component).reduce(
    (index, digit) => index * dimension + (digit === 2 ? 2 : 1 - digit),
    0,
  );

/**
 * The unitary matrix from a tensor's components along the coordinates to its spin components. For a vector these
 * are u^± = (u_meridian ± i u_phi)/√2, and the remaining component. Phi is direction 0.
 */
export function spinMatrix(dimension: number, meridian: number, rank: number): NdArray {
  const size = dimension ** rank;
  const [re, im] = [new Float64Array(size * size), new Float64Array(size * size)];
  for (let at = 0; at < re.length; at++) {
    const [spins, directions] = [Math.floor(at / size), at % size].map((k) => digitsOf(dimension, rank, k));
    re[at] = 1;
    spins.forEach((digit, k) => {
      const isTangent = directions[k] === 0 || directions[k] === meridian;
      const factor = digit === 2 ? Number(!isTangent) : Number(isTangent) * Math.SQRT1_2;
      [re[at], im[at]] =
        directions[k] === 0
          ? [-im[at] * SIGNS[digit] * factor, re[at] * SIGNS[digit] * factor]
          : [re[at] * factor, im[at] * factor];
    });
  }
  return { shape: [size, size], re, im };
}

/** The harmonics of spin s and order m ≥ 0 at some colatitudes, with mean square 1: a row for each m ≤ ℓ < end. */
export function harmonicTable(s: number, m: number, end: number, theta: Float64Array): Float64Array {
  const [a, b, first] = [Math.abs(m + s), Math.abs(m - s), Math.max(m, Math.abs(s))];
  const sign = m + s < 0 ? (-1) ** a : 1;
  const envelope = theta.map((x) => sign * Math.sin(x / 2) ** a * Math.cos(x / 2) ** b);
  const table = new Float64Array((end - m) * theta.length);
  if (first < end) {
    const t = theta.map((x) => (1 + Math.cos(x)) / 2);
    table.set(jacobiTable(a, b, end - first, t, envelope), (first - m) * theta.length);
  }
  return table;
}

/** The factor by which the gradient on the unit sphere takes a harmonic of spin s to that of spin s + sign. */
export const spinLadder = (ell: number, s: number, sign: number): number =>
  -sign * Math.sqrt(Math.max(0, (ell - sign * s) * (ell + sign * s + 1)) / 2);

/** r∇ of a tensor with constant spin components times harmonics of degree ℓ, with the turning of the frame. */
function angularGradient(ell: number, rank: number, tensor: readonly number[]): number[] {
  return [0, 1, 2].flatMap((digit) =>
    tensor.map((value, component) => {
      if (digit === 2) return 0;
      return digitsOf(3, rank, component).reduce(
        (total, own, k) => {
          const withDigit = (other: number): number =>
            tensor[component + (other - own) * 3 ** (rank - 1 - k)];
          return total + (own === 2 ? -withDigit(digit) : own === digit ? 0 : withDigit(2));
        },
        spinLadder(ell, spinOf(3, rank, component), SIGNS[digit]) * value,
      );
    }),
  );
}

/** The share of a gradient that goes from the degree μ to μ + sign. */
export const ladderShare = (degree: number, sign: number): number =>
  Math.sqrt((sign > 0 ? degree + 1 : degree) / (2 * degree + 1));

const regularities = new Map<string, NdArray>();

/**
 * The orthogonal matrix whose column a has the spin components of a tensor that, times r^(ℓ + Σa), is a polynomial.
 * Columns that do not exist at this ℓ are zero. Each rank comes from the gradients of the rank below.
 */
export const regularityMatrix = (ell: number, rank: number): NdArray =>
  remembered(regularities, `${ell} ${rank}`, () => {
    const [size, count] = [3 ** rank, 3 ** (rank - 1)];
    const q = zeros([size, size]);
    if (rank === 0) return { ...q, re: Float64Array.of(1) };
    const { re: lower } = regularityMatrix(ell, rank - 1);
    for (let a = 0; a < count; a++) {
      const mu = ell + spinOf(3, rank - 1, a);
      const column = Array.from({ length: count }, (_, k) => lower[k * count + a]);
      if (mu < 0) continue;
      angularGradient(ell, rank - 1, column).forEach((angular, row) => {
        const radial = row >= 2 * count ? column[row - 2 * count] : 0;
        q.re[row * size + count + a] = ((mu + 1) * radial - angular) / Math.sqrt((mu + 1) * (2 * mu + 1));
        if (mu === 0) return;
        q.re[row * size + a] = (mu * radial + angular) / Math.sqrt(mu * (2 * mu + 1));
        q.re[row * size + 2 * count + a] =
          (SIGNS[Math.floor(row / count)] * angular) / Math.sqrt(mu * (mu + 1));
      });
    }
    return q;
  });
