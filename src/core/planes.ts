/**
 * Memory for the planes of arrays. A typed array with a buffer of its own takes microseconds to make and to collect,
 * which is more than most work on a short one. So short planes are cut from a common slab. Nothing is ever reused:
 * the collector frees a slab with the last of its planes.
 */
import { checkLength } from "./limits.js";

/** The engine keeps arrays up to this length on its own heap, where they are cheap. */
const TINY = 8;
const SHORT = 1024;
const SLAB = 8 * SHORT;

let slab = new ArrayBuffer(0);
let used = SLAB;

/** A plane of zeros. */
export function newPlane(length: number): Float64Array {
  if (!(length > TINY && length <= SHORT)) return new Float64Array(checkLength(length));
  if (used + length > SLAB) [slab, used] = [new ArrayBuffer(8 * SLAB), 0];
  const plane = new Float64Array(slab, 8 * used, length);
  used += plane.length;
  return plane;
}

export function copyOf(numbers: ArrayLike<number>): Float64Array {
  const copy = newPlane(numbers.length);
  copy.set(numbers);
  return copy;
}

/** A plane that fills its own buffer. Users get only these, and so does whatever may live long. */
export const detached = (plane: Float64Array): Float64Array =>
  plane.length > TINY && plane.byteLength < plane.buffer.byteLength ? plane.slice() : plane;
