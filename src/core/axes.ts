/** Work along one axis of an array, which is seen as [outer, length, inner] about that axis. */
import { bilinear, magnitudes, mapPlanes, reshape, sameShape, sizeOf, zeros } from "./ndarray.js";
import type { NdArray } from "./ndarray.js";
import { copyOf, newPlane } from "./planes.js";

export interface AxisView {
  readonly outer: number;
  readonly length: number;
  readonly inner: number;
}

export const viewAlong = (shape: readonly number[], axis: number): AxisView => ({
  outer: sizeOf(shape, 0, axis),
  length: shape[axis],
  inner: sizeOf(shape, axis + 1),
});

/**
 * Maps every line along an axis to a line of a new length, which `f` receives filled with zeros.
 * `f` must be real and linear, since it sees the planes one at a time.
 */
export function mapLines(
  a: NdArray,
  axis: number,
  newLength: number,
  f: (line: Float64Array, out: Float64Array) => void,
): NdArray {
  const { outer, length, inner } = viewAlong(a.shape, axis);
  const shape = a.shape.with(axis, newLength);
  return mapPlanes(a, shape, (plane) => {
    const result = zeros(shape).re;
    if (outer * inner === 1) {
      f(plane, result);
      return result;
    }
    const [line, out] = [newPlane(length), newPlane(newLength)];
    for (let o = 0; o < outer; o++) {
      for (let i = 0; i < inner; i++) {
        for (let k = 0; k < length; k++) line[k] = plane[(o * length + k) * inner + i];
        f(line, out.fill(0));
        for (let k = 0; k < newLength; k++) result[(o * newLength + k) * inner + i] = out[k];
      }
    }
    return result;
  });
}

/** Entries `start` to `start + count` along an axis, with zeros past the end. */
export function sliceAlong(a: NdArray, axis: number, start: number, count: number): NdArray {
  const { outer, length, inner } = viewAlong(a.shape, axis);
  if (start === 0 && count === length) return a;
  const shape = a.shape.with(axis, count);
  const kept = Math.max(0, Math.min(count, length - start)) * inner;
  return mapPlanes(a, shape, (plane) => {
    const out = zeros(shape).re;
    for (let o = 0; o < outer; o++) {
      const from = (o * length + start) * inner;
      out.set(plane.subarray(from, from + kept), o * count * inner);
    }
    return out;
  });
}

/** Truncates, or pads with zeros, along every axis. */
export const resize = (a: NdArray, shape: readonly number[]): NdArray =>
  shape.reduce((b, length, axis) => sliceAlong(b, axis, 0, length), a);

/** A copy with zeros in the corner that `resize` would keep. */
export const withoutCorner = (a: NdArray, corner: readonly number[]): NdArray =>
  mapPlanes(a, a.shape, (plane) => {
    const out = copyOf(plane);
    const clear = (axis: number, outer: number): void => {
      const [start, length] = [outer * a.shape[axis], Math.min(corner[axis], a.shape[axis])];
      if (axis === corner.length - 1) out.fill(0, start, start + length);
      else for (let k = 0; k < length; k++) clear(axis + 1, start + k);
    };
    clear(0, 0);
    return out;
  });

export const reverseAlong = (a: NdArray, axis: number): NdArray =>
  mapLines(a, axis, a.shape[axis], (line, out) => {
    out.set(line);
    out.reverse();
  });

/** Multiplies by a dense matrix of shape [rows, a.shape[axis]] along an axis. */
export function multiplyAlong(matrix: NdArray, a: NdArray, axis: number): NdArray {
  const { outer, length, inner } = viewAlong(a.shape, axis);
  const rows = matrix.shape[0];
  return bilinear(matrix, a, a.shape.with(axis, rows), (out, m, x, sign) => {
    for (let o = 0; o < outer; o++) {
      for (let r = 0; r < rows; r++) {
        const to = (o * rows + r) * inner;
        // From the far end, where the terms of a convergent series are smallest.
        for (let k = length - 1; k >= 0; k--) {
          const weight = sign * m[r * length + k];
          const from = (o * length + k) * inner;
          for (let i = 0; i < inner; i++) out[to + i] += weight * x[from + i];
        }
      }
    }
  });
}

/** Sums an axis away, with the given weights. */
export const contract = (weights: NdArray, a: NdArray, axis: number): NdArray =>
  reshape(multiplyAlong(reshape(weights, [1, a.shape[axis]]), a, axis), a.shape.toSpliced(axis, 1));

/** For each index along an axis, the largest modulus among the entries that have it. */
export function profileAlong(a: NdArray, axis: number): Float64Array {
  const { outer, length, inner } = viewAlong(a.shape, axis);
  const sizes = magnitudes(a);
  if (outer * inner === 1) return sizes;
  const profile = newPlane(length);
  for (let o = 0, at = 0; o < outer; o++) {
    for (let k = 0; k < length; k++) {
      for (let i = 0; i < inner; i++) profile[k] = Math.max(profile[k], sizes[at++]);
    }
  }
  return profile;
}

/** The array of the given shape whose entry at an index is that of `a` at Σ index·strides. */
function gather(a: NdArray, shape: readonly number[], strides: readonly number[]): NdArray {
  return mapPlanes(a, shape, (plane) => {
    const out = zeros(shape).re;
    let at = 0;
    const walk = (axis: number, from: number): void => {
      const length = shape[axis];
      const stride = strides[axis];
      if (axis < shape.length - 1) for (let k = 0; k < length; k++) walk(axis + 1, from + k * stride);
      else if (stride === 0) out.fill(plane[from], at, (at += length));
      else for (let k = 0; k < length; k++) out[at++] = plane[from + k * stride];
    };
    walk(0, 0);
    return out;
  });
}

/** Reorders the axes: axis k of the result is axis order[k] of `a`. */
export function permute(a: NdArray, order: readonly number[]): NdArray {
  if (order.every((axis, k) => axis === k)) return a;
  const views = order.map((axis) => viewAlong(a.shape, axis));
  const [shape, strides] = [views.map((view) => view.length), views.map((view) => view.inner)];
  return gather(a, shape, strides);
}

/** The distance in `a` between neighbours along each axis of a shape to which it broadcasts. */
export function stridesIn(a: NdArray, shape: readonly number[]): number[] {
  const padded = shape.map((_, axis) => a.shape[axis + a.shape.length - shape.length] ?? 1);
  return padded.map((length, axis) => (length === 1 ? 0 : viewAlong(padded, axis).inner));
}

/** Repeats `a` along its axes of length 1, and along any leading axes that it lacks. */
export const broadcast = (a: NdArray, shape: readonly number[]): NdArray =>
  sameShape(a.shape, shape) ? a : gather(a, shape, stridesIn(a, shape));

/** The shape to which all of several arrays broadcast. */
export function broadcastShape(arrays: readonly NdArray[]): number[] {
  const shape: number[] = [];
  for (const { shape: own } of arrays) {
    while (shape.length < own.length) shape.unshift(own[own.length - shape.length - 1]);
    for (let axis = -own.length; axis < 0; axis++)
      shape[shape.length + axis] = Math.max(shape[shape.length + axis], own[own.length + axis]);
  }
  return shape;
}

/** Joins arrays along their first axis. */
export function concatenate(parts: readonly NdArray[]): NdArray {
  const length = parts.reduce((sum, part) => sum + part.shape[0], 0);
  const isComplex = parts.some((part) => part.im !== null);
  const out = zeros(parts[0].shape.with(0, length), isComplex);
  let at = 0;
  for (const { re, im } of parts) {
    out.re.set(re, at);
    if (im) out.im?.set(im, at);
    at += re.length;
  }
  return out;
}

/** Joins arrays along a new first axis, padding each with zeros to the largest. */
export function stack(parts: readonly NdArray[]): NdArray {
  const shape = parts[0].shape.map((_, axis) =>
    parts.reduce((most, part) => Math.max(most, part.shape[axis]), 0),
  );
  return concatenate(parts.map((part) => reshape(resize(part, shape), [1, ...shape])));
}

/** The subarray at one index of the first axis. */
export const unstack = (a: NdArray, index: number): NdArray =>
  reshape(sliceAlong(a, 0, index, 1), a.shape.slice(1));
