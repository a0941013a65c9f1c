/** Linear operations on spectra. Each is prepared once, and returns the work to run. */
import { multiplyAlong, resize } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { toCanonical } from "../../domains/interval.js";
import type { Address } from "../../kernels/module.js";
import type { DenseRows } from "../../linalg/dense-rows.js";
import { storeFactors, storeMatrix } from "../../linalg/pencils.js";
import type { Pencils } from "../../linalg/pencils.js";
import { sparseCorner, sparseOf } from "../../linalg/sparse.js";
import type { Sparse } from "../../linalg/sparse.js";
import { conversion, evaluation, integral } from "../../operators/action.js";
import type { Direction, Discretisation } from "./discretisation.js";

export type Work = () => void;

export const inSequence =
  (...parts: readonly Work[]): Work =>
  () => {
    for (const part of parts) part();
  };

export const pencilsOf = (d: Discretisation, address: Address): Pencils => ({ address, stride: d.stride });

/** The factor by which d/dx multiplies each pencil. */
export const derivativeSymbol = (d: Discretisation, direction: Direction): NdArray =>
  d.symbol(direction, (k) => ({ re: 0, im: k }));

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
  terms: readonly { weight: Complex; spectrum: Address }[],
): Work {
  const { arena } = d;
  const additions = terms.map(({ weight, spectrum }): Work =>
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

/** Along the bounded axis the banded derivative leaves the basis, and a banded solve comes back. */
export function derivative(d: Discretisation, out: Address, direction: Direction, x: Address): Work {
  if (direction !== d.bounded)
    return inSequence(clear(d, out), addScaled(d, out, derivativeSymbol(d, direction), x));
  const { matrix, range } = direction.space.derivative();
  const [[up], [back]] = [matrix, conversion(direction.space, range).matrix].map((a) =>
    sparseCorner(a, d.length, d.length),
  );
  const triangle = storeMatrix(d.arena, back);
  return inSequence(clear(d, out), addProduct(d, pencilsOf(d, out), d.uniform(C.ONE), up, x), () =>
    d.arena.kernels.backSubstitute(triangle, out, d.stride, d.pencils),
  );
}

function functional(d: Discretisation, out: Address, row: DenseRows, x: Address): Work {
  return inSequence(
    clear(d, out),
    addProduct(d, pencilsOf(d, out), d.uniform(C.ONE), sparseOf(row.columns(d.length))[0], x),
  );
}

export function integration(d: Discretisation, out: Address, direction: Direction, x: Address): Work {
  if (direction === d.bounded) return functional(d, out, integral(direction.space), x);
  return inSequence(clear(d, out), addScaled(d, out, integralSymbol(d, direction), x));
}

/** Fixing a periodic coordinate sums across pencils. */
export function restriction(
  d: Discretisation,
  out: Address,
  direction: Direction,
  at: number,
  x: Address,
): Work {
  if (direction === d.bounded) return functional(d, out, evaluation(direction.space, [at], 0), x);
  const [angle] = toCanonical(direction.space.domain, [at]);
  const axis = d.directions.indexOf(direction);
  return () => {
    const half = d.read(x);
    const whole = d.whole(half);
    const n = whole.shape[axis];
    const [re, im] = [Math.cos, Math.sin].map((f) => tabulate(n, (k) => f((2 * k > n ? k - n : k) * angle)));
    d.write(out, resize(multiplyAlong({ shape: [1, n], re, im }, whole, axis), half.shape));
  };
}
