/** Scalar functions applied to whole arrays. */
import { broadcast, broadcastShape, stridesIn } from "./axes.js";
import { BINARY } from "./elementary.js";
import type { Pointwise } from "./elementary.js";
import { fail } from "./errors.js";
import { addBilinear, zeros } from "./ndarray.js";
import type { NdArray } from "./ndarray.js";

/** Writes f(args) into `out`, entry by entry. All have one size, and `out` may be an argument. */
export function applyInto(out: NdArray, f: Pointwise, args: readonly NdArray[]): void {
  const { re, im } = out;
  if (args.every((a) => a.im === null)) {
    const { real } = f;
    const [a, b] = args.map((arg) => arg.re);
    // The commonest operations get loops of their own, which the engine can compile without calls.
    if (f === BINARY.add) for (let i = 0; i < re.length; i++) re[i] = a[i] + b[i];
    else if (f === BINARY.mul) for (let i = 0; i < re.length; i++) re[i] = a[i] * b[i];
    else if (args.length === 1) for (let i = 0; i < re.length; i++) re[i] = real(a[i]);
    else if (args.length === 2) for (let i = 0; i < re.length; i++) re[i] = real(a[i], b[i]);
    else for (let i = 0; i < re.length; i++) re[i] = real(...args.map((arg) => arg.re[i]));
    im?.fill(0);
    return;
  }
  const complex =
    f.complex ??
    fail("invalid-argument", `${f.name} takes real values. Apply real, imag or abs to its arguments.`);
  for (let i = 0; i < re.length; i++) {
    const value = complex(...args.map((a) => ({ re: a.re[i], im: a.im ? a.im[i] : 0 })));
    re[i] = value.re;
    if (im) im[i] = value.im;
  }
}

/** f(args), entry by entry, with the arguments broadcast to one shape. */
export function apply(f: Pointwise, ...args: readonly NdArray[]): NdArray {
  const shape = broadcastShape(args);
  const out = zeros(shape, !f.realValued && args.some((a) => a.im !== null));
  const expanded = args.map((a) => broadcast(a, shape));
  applyInto(out, f, expanded);
  return out;
}

/** Σ a b over some pairs, entry by entry. They are broadcast to one shape without being copied. */
export function sumOfProducts(pairs: readonly (readonly [NdArray, NdArray])[]): NdArray {
  const shape = broadcastShape(pairs.flat());
  const sum = zeros(
    shape,
    pairs.flat().some((a) => a.im !== null),
  );
  for (const [a, b] of pairs) {
    const [aStrides, bStrides] = [stridesIn(a, shape), stridesIn(b, shape)];
    addBilinear(sum, a, b, (out, x, y, sign) => {
      let at = 0;
      const walk = (axis: number, i: number, j: number): void => {
        const [length, di, dj] = [shape[axis] ?? 1, aStrides[axis] ?? 0, bStrides[axis] ?? 0];
        if (axis < shape.length - 1) for (let k = 0; k < length; k++) walk(axis + 1, i + k * di, j + k * dj);
        else for (let k = 0; k < length; k++) out[at++] += sign * x[i + k * di] * y[j + k * dj];
      };
      walk(0, 0, 0);
    });
  }
  return sum;
}
