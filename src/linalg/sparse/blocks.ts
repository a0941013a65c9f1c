/** Block matrices whose blocks are sums of Kronecker products of real sparse matrices, and their products with vectors. */
import { concatenate, resize } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { checkLength } from "../../core/limits.js";
import { mapPlanes, reshape, sizeOf, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Sparse } from "./matrix.js";
import { sparseAlong } from "./algebra.js";

/** Where an unknown's coefficients, or an equation's rows, lie in a vector. */
export interface Part {
  readonly offset: number;
  readonly shape: readonly number[];
}

export interface Block {
  readonly equation: number;
  readonly unknown: number;
  readonly weight: Complex;
  /** One for each axis. */
  readonly matrices: readonly Sparse[];
}

export interface BlockSystem {
  readonly equations: readonly Part[];
  readonly unknowns: readonly Part[];
  readonly blocks: readonly Block[];
  readonly rowCount: number;
  readonly size: number;
}

/** Arrays of some shapes, one after another in a vector. */
export function laidOut(shapes: readonly (readonly number[])[]): { parts: Part[]; length: number } {
  let length = 0;
  const parts = shapes.map((shape) => ({ shape, offset: (length += sizeOf(shape)) - sizeOf(shape) }));
  return { parts, length: checkLength(length) };
}

/** The part in which an index lies. */
export const partAt = (parts: readonly Part[], index: number): number =>
  parts.findLastIndex(({ offset }) => offset <= index);

export const isComplex = ({ blocks }: BlockSystem): boolean => blocks.some(({ weight }) => weight.im !== 0);

/** A view of one part of a vector. */
export const partOf = (x: NdArray, { offset, shape }: Part): NdArray =>
  mapPlanes(x, shape, (plane) => plane.subarray(offset, offset + sizeOf(shape)));

/** The vector whose parts are some arrays, each cut or padded to fit. */
export const joined = (parts: readonly Part[], arrays: readonly NdArray[]): NdArray =>
  concatenate(parts.map(({ shape }, k) => reshape(resize(arrays[k], shape), [sizeOf(shape)])));

/** out += weight · x from an offset on. `out` must be complex if the product is. */
export function accumulate(out: NdArray, offset: number, weight: Complex, x: NdArray): void {
  const add = (to: Float64Array | null, factor: number, from: Float64Array | null): void => {
    if (to && from && factor !== 0) for (let i = 0; i < from.length; i++) to[offset + i] += factor * from[i];
  };
  add(out.re, weight.re, x.re);
  add(out.re, -weight.im, x.im);
  add(out.im, weight.re, x.im);
  add(out.im, weight.im, x.re);
}

/** A x, or the product with the conjugate transpose. */
export function product(d: BlockSystem, x: NdArray, isAdjoint = false): NdArray {
  const out = zeros([isAdjoint ? d.size : d.rowCount], x.im !== null || isComplex(d));
  for (const { equation, unknown, weight, matrices } of d.blocks) {
    const [rows, columns] = [d.equations[equation], d.unknowns[unknown]];
    const image = matrices.reduce(
      (y, matrix, axis) => sparseAlong(matrix, y, axis, isAdjoint ? columns.shape[axis] : undefined),
      partOf(x, isAdjoint ? rows : columns),
    );
    accumulate(out, (isAdjoint ? columns : rows).offset, isAdjoint ? C.conj(weight) : weight, image);
  }
  return out;
}

/** b - A x. */
export function residual(d: BlockSystem, x: NdArray, b: NdArray): NdArray {
  const image = product(d, x.im || !b.im ? x : { ...x, im: new Float64Array(d.size) });
  for (const plane of [image.re, image.im]) plane?.forEach((entry, i) => (plane[i] = -entry));
  accumulate(image, 0, C.ONE, b);
  return image;
}
