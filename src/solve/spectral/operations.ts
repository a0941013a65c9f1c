/** Linear operations on spectra. Each is prepared once, and returns the work to run. */
import { broadcast, multiplyAlong, resize, viewAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { singleton, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { toCanonical } from "../../domains/interval.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { DenseRows } from "../../linalg/dense-rows.js";
import { storeFactors, storeMatrix } from "../../linalg/pencils.js";
import type { Pencils } from "../../linalg/pencils.js";
import { sparseCorner, sparseOf } from "../../linalg/sparse.js";
import type { Sparse } from "../../linalg/sparse.js";
import * as Actions from "../../operators/action.js";
import type { Direction, Discretisation } from "./discretisation.js";

export type Work = () => void;

export const inSequence =
  (...parts: readonly Work[]): Work =>
  () => {
    for (const part of parts) part();
  };

export const pencilsOf = (d: Discretisation, address: Address): Pencils => ({ address, stride: d.stride });

/** The factor by which d/dx multiplies each pencil. It turns sines into cosines, and those into minus sines. */
export const derivativeSymbol = (d: Discretisation, direction: Direction, isOdd = false): NdArray =>
  d.symbol(direction, (k) =>
    direction.role === "periodic" ? { re: 0, im: k } : { re: isOdd ? k : -k, im: 0 },
  );

/** The same for an integral over a period, which only the mean survives. */
export const integralSymbol = (d: Discretisation, direction: Direction): NdArray =>
  d.symbol(direction, (k) => ({ re: k === 0 ? direction.space.domain.length : 0, im: 0 }));

export const clear =
  (d: Discretisation, out: Address, bytes = d.spectrumBytes): Work =>
  () =>
    d.arena.kernels.fill(out, 0, bytes);

/** out += f x, with a factor f for each pencil. */
function addScaled(d: Discretisation, out: Address, factors: NdArray, x: Address): Work {
  const stored = storeFactors(d.arena, factors);
  return () => d.arena.kernels.addScaledPencils(d.length, stored, x, d.stride, out, d.stride, d.pencils);
}

/** out += f A x, with a factor f for each pencil. */
export function addProduct(
  d: Discretisation,
  out: Pencils,
  factors: NdArray,
  matrix: Sparse,
  x: Address,
): Work {
  const [stored, rows] = [storeFactors(d.arena, factors), storeMatrix(d.arena, matrix)];
  return () =>
    d.arena.kernels.addMatrixProduct(rows, stored, x, d.stride, out.address, out.stride, d.pencils);
}

/** out = constant + Σ weight · spectrum. A constant is the first entry alone, in every basis used here. */
export function combination(
  d: Discretisation,
  out: Address,
  constant: Complex,
  terms: readonly { weight: Complex; address: Address }[],
): Work {
  const { arena } = d;
  const additions = terms.map(({ weight, address: spectrum }): Work =>
    weight.im === 0
      ? () => arena.kernels.addScaled(out, weight.re, spectrum, d.spectrumBytes)
      : addScaled(d, out, d.uniform(weight), spectrum),
  );
  const start = (): void => {
    arena.doubles[out / 8] = constant.re;
    arena.doubles[out / 8 + 1] = constant.im;
  };
  return inSequence(clear(d, out), start, ...additions);
}

/** A spectrum, and a direction along which to act on it. */
export interface Along {
  readonly direction: Direction;
  /** Whether the spectrum has sines along it. */
  readonly isOdd: boolean;
  readonly x: Address;
}

/** The lines of a spectrum along a direction: `count` of them `stride` apart at each offset, with entries `step` apart. */
function linesAlong(
  d: Discretisation,
  direction: Direction,
): { step: number; stride: number; count: number; offsets: number[] } {
  const position = d.positions[direction.axis];
  const { outer, length, inner } = viewAlong(
    d.directions.map(({ modes }) => modes),
    position,
  );
  if (inner === 1) return { step: PAIR, stride: length * PAIR, count: outer, offsets: [0] };
  const offsets = Array.from({ length: outer }, (_, o) => o * length * inner * PAIR);
  return { step: inner * PAIR, stride: PAIR, count: inner, offsets };
}

/** out = B⁻¹ A x along a direction, for an upper triangular B if one is given. */
function matrixAlong(d: Discretisation, out: Address, { direction, x }: Along, a: Sparse, b?: Sparse): Work {
  const { arena } = d;
  const { step, stride, count, offsets } = linesAlong(d, direction);
  const ones = storeFactors(arena, broadcast(singleton(C.ONE), [count]));
  const [matrix, triangle] = [storeMatrix(arena, a, step), b && storeMatrix(arena, b, step)];
  return inSequence(clear(d, out), () => {
    for (const offset of offsets) {
      arena.kernels.addMatrixProduct(matrix, ones, x + offset, stride, out + offset, stride, count);
      if (triangle) arena.kernels.backSubstitute(triangle, out + offset, stride, count);
    }
  });
}

const functional = (d: Discretisation, out: Address, along: Along, row: DenseRows): Work =>
  matrixAlong(d, out, along, sparseOf(row.columns(along.direction.modes))[0]);

/** Along a bounded axis the banded derivative leaves the basis, and a banded solve comes back. */
export function derivative(d: Discretisation, out: Address, along: Along): Work {
  const { direction, isOdd, x } = along;
  if (direction.role !== "bounded")
    return inSequence(clear(d, out), addScaled(d, out, derivativeSymbol(d, direction, isOdd), x));
  const { matrix, range } = direction.space.derivative();
  const [[up], [back]] = [matrix, Actions.conversion(direction.space, range).matrix].map((a) =>
    sparseCorner(a, direction.modes, direction.modes),
  );
  return matrixAlong(d, out, along, up, back);
}

export function integral(d: Discretisation, out: Address, along: Along): Work {
  const { direction, x } = along;
  if (direction.role === "bounded") return functional(d, out, along, Actions.integral(direction.space));
  return inSequence(clear(d, out), addScaled(d, out, integralSymbol(d, direction), x));
}

/** Fixing any coordinate but that of the pencils sums across them. */
export function restriction(d: Discretisation, out: Address, along: Along, at: number): Work {
  const { direction, isOdd, x } = along;
  if (direction.role === "bounded")
    return functional(d, out, along, Actions.evaluation(direction.space, [at], 0));
  const [angle] = toCanonical(direction.space.domain, [at]);
  if (direction.role === "mirrored") {
    const re = tabulate(direction.modes, (k) => (isOdd ? Math.sin : Math.cos)(k * angle));
    return matrixAlong(d, out, along, sparseOf({ shape: [1, re.length], re, im: null })[0]);
  }
  const axis = d.positions[direction.axis];
  return () => {
    const half = d.read(x);
    const whole = d.whole(half);
    const n = whole.shape[axis];
    const [re, im] = [Math.cos, Math.sin].map((f) => tabulate(n, (k) => f((2 * k > n ? k - n : k) * angle)));
    d.write(out, resize(multiplyAlong({ shape: [1, n], re, im }, whole, axis), half.shape));
  };
}
