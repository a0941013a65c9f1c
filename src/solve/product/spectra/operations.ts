/** Linear operations on spectra. Each is prepared once, and returns the work to run. */
import { broadcast, multiplyAlong, viewAlong } from "../../../core/axes.js";
import { cut } from "../../../core/boxes.js";
import * as C from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { BINARY } from "../../../core/elementary.js";
import { singleton } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { apply } from "../../../core/pointwise.js";
import { toCanonical } from "../../../domains/interval.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import type { DenseRows } from "../../../linalg/dense-rows.js";
import { sparseCorner, sparseOf } from "../../../linalg/sparse/matrix.js";
import type { Sparse } from "../../../linalg/sparse/matrix.js";
import { storeFactors, storeMatrix } from "../../../linalg/subproblems/storage.js";
import type { Subproblems } from "../../../linalg/subproblems/storage.js";
import * as Actions from "../../../operators/action.js";
import { lacks } from "../../../spaces/space.js";
import type { Work } from "../../discrete/matrix-pencil.js";
import { assemble } from "../../discrete/ranks.js";
import type { Direction } from "./directions.js";
import type { SpectralLayout } from "./layout.js";

export const inSequence =
  (...parts: readonly Work[]): Work =>
  () => {
    for (const part of parts) part();
  };

/** Kernel calls on the subproblems from `first` up to `end`. */
export type SubproblemWork = (first: number, end: number) => void;

/** Each thread does all the parts on its own subproblems. */
export function overSubproblems(d: SpectralLayout, ...parts: readonly SubproblemWork[]): Work {
  const all: SubproblemWork = (first, end) => {
    for (const part of parts) part(first, end);
  };
  return () => d.arena.spread(d.subproblems, all);
}

export const subproblemsOf = (d: SpectralLayout, address: Address): Subproblems => ({
  address,
  stride: d.stride,
});

/** The factor by which d/dx multiplies each subproblem. It turns sines into cosines, and those into minus sines. */
const derivativeSymbol = (d: SpectralLayout, direction: Direction, isOdd = false): NdArray =>
  d.symbol(direction, (k) =>
    direction.role === "periodic" ? { re: 0, im: k } : { re: isOdd ? k : -k, im: 0 },
  );

/** The same for an integral over a period, which only the mean survives. */
const integralSymbol = (d: SpectralLayout, direction: Direction): NdArray =>
  d.symbol(direction, (k) => ({ re: k === 0 ? direction.space.domain.length : 0, im: 0 }));

export const clear =
  (d: SpectralLayout, out: Address, stride = d.stride): SubproblemWork =>
  (first, end) =>
    d.arena.kernels.fill(out + first * stride, 0, (end - first) * stride);

/** out += f x, with a factor f for each subproblem. */
function addScaled(d: SpectralLayout, out: Address, factors: NdArray, x: Address): SubproblemWork {
  const [stored, { length, stride }] = [storeFactors(d.arena, factors), d];
  return (first, end) => {
    const at = first * stride;
    d.arena.kernels.addScaledSubproblems(
      length,
      stored + first * PAIR,
      x + at,
      stride,
      out + at,
      stride,
      end - first,
    );
  };
}

/** out += f A x, with a factor f for each subproblem. */
export function addProduct(
  d: SpectralLayout,
  out: Subproblems,
  factors: NdArray,
  matrix: Sparse,
  x: Address,
): SubproblemWork {
  const [stored, rows, { stride }] = [storeFactors(d.arena, factors), storeMatrix(d.arena, matrix), d];
  return (first, end) => {
    const [from, to] = [x + first * stride, out.address + first * out.stride];
    d.arena.kernels.addMatrixProduct(rows, stored + first * PAIR, from, stride, to, out.stride, end - first);
  };
}

/** out = constant + Σ weight · spectrum. The basis must be one in which a constant is the first entry alone. */
export function combination(
  d: SpectralLayout,
  out: Address,
  constant: Complex,
  terms: readonly { weight: Complex; address: Address }[],
): Work {
  const { arena, stride } = d;
  const additions = terms.map(({ weight, address: x }): SubproblemWork =>
    weight.im === 0
      ? (first, end) =>
          arena.kernels.addScaled(out + first * stride, weight.re, x + first * stride, (end - first) * stride)
      : addScaled(d, out, d.uniform(weight), x),
  );
  const sum = overSubproblems(d, clear(d, out), ...additions);
  if (C.isZero(constant) || !d.holdsMean) return sum;
  return inSequence(sum, () => {
    arena.doubles[out / 8] += constant.re;
    arena.doubles[out / 8 + 1] += constant.im;
  });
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
  d: SpectralLayout,
  direction: Direction,
): { step: number; stride: number; count: number; offsets: number[] } {
  const position = d.positions[direction.axis];
  const { outer, length, inner } = viewAlong(d.shape, position);
  if (inner === 1) return { step: PAIR, stride: length * PAIR, count: outer, offsets: [0] };
  const offsets = Array.from({ length: outer }, (_, o) => o * length * inner * PAIR);
  return { step: inner * PAIR, stride: PAIR, count: inner, offsets };
}

/** out = B⁻¹ A x along a direction, for an upper triangular B if one is given. */
function matrixAlong(d: SpectralLayout, out: Address, { direction, x }: Along, a: Sparse, b?: Sparse): Work {
  const { arena } = d;
  const { step, stride, count, offsets } = linesAlong(d, direction);
  const ones = storeFactors(arena, broadcast(singleton(C.ONE), [count]));
  const [matrix, triangle] = [storeMatrix(arena, a, step), b && storeMatrix(arena, b, step)];
  const multiply = (first: number, end: number): void => {
    for (const offset of offsets) {
      const at = offset + first * stride;
      arena.kernels.addMatrixProduct(matrix, ones, x + at, stride, out + at, stride, end - first);
      if (triangle) arena.kernels.backSubstitute(triangle, out + at, stride, end - first);
    }
  };
  if (direction === d.bounded) return overSubproblems(d, clear(d, out), multiply);
  return inSequence(overSubproblems(d, clear(d, out)), () => arena.spread(count, multiply));
}

const functional = (d: SpectralLayout, out: Address, along: Along, row: DenseRows): Work =>
  matrixAlong(d, out, along, sparseOf(row.columns(along.direction.modes))[0]);

/** Along a bounded axis the banded derivative leaves the basis, and a banded solve comes back. */
export function derivative(d: SpectralLayout, out: Address, along: Along): Work {
  const { direction, isOdd, x } = along;
  if (direction.role !== "bounded")
    return overSubproblems(d, clear(d, out), addScaled(d, out, derivativeSymbol(d, direction, isOdd), x));
  const { matrix, range } = direction.space.derivative();
  const { matrix: conversion } = Actions.conversion(direction.space, range);
  if (conversion.lower > 0)
    lacks(
      direction.space,
      "room for the derivatives of its own functions",
      "Keep derivatives on the left side, or use a space without a weight.",
    );
  const [[up], [back]] = [matrix, conversion].map((a) => sparseCorner(a, direction.modes, direction.modes));
  return matrixAlong(d, out, along, up, back);
}

export function integral(d: SpectralLayout, out: Address, along: Along): Work {
  const { direction, x } = along;
  if (direction.role === "bounded") return functional(d, out, along, Actions.integral(direction.space));
  return overSubproblems(d, clear(d, out), addScaled(d, out, integralSymbol(d, direction), x));
}

/** Fixing any coordinate but that of the subproblems sums across them. */
export function restriction(d: SpectralLayout, out: Address, along: Along, at: number): Work {
  const { direction, isOdd, x } = along;
  if (direction.role === "bounded")
    return functional(d, out, along, Actions.evaluation(direction.space, [at], 0));
  const [angle] = toCanonical(direction.space.domain, [at]);
  const [axis, harmonics] = [d.positions[direction.axis], d.harmonics(direction)];
  // A real field's negative wavenumbers add the reflection of what the others give, so 0 counts half in each.
  const isHalved = direction.kind === "real";
  const [cosines, sines] = [Math.cos, Math.sin].map((f) =>
    harmonics.map((k) => f(k * angle) * (isHalved && k === 0 ? 0.5 : 1)),
  );
  const shape = [1, harmonics.length];
  const row =
    direction.role === "mirrored"
      ? { shape, re: isOdd ? sines : cosines, im: null }
      : { shape, re: cosines, im: sines };
  if (row.im === null && d.shape[axis] === direction.modes)
    return matrixAlong(d, out, along, sparseOf(row)[0]);
  const plane = d.directions.map(({ modes }) => modes).with(axis, 1);
  return () => {
    const sum = assemble(d.ranks, multiplyAlong(row, d.read(x), axis), d.box.start.with(axis, 0), plane);
    d.write(out, cut(isHalved ? apply(BINARY.add, sum, d.reflected(sum)) : sum, d.box));
  };
}
