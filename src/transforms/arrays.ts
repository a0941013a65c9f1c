/** FFTs and DCTs of any length along one axis of an ordinary array. See `TransformKind` for the conventions. */
import { viewAlong } from "../core/axes.js";
import { checkLength } from "../core/limits.js";
import { mapPlanes, planesOf, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { workspace } from "../kernels/arena.js";
import { evenlySpaced, lineTransform, prepareTables } from "./lines.js";
import type { TransformKind, TransformSize } from "./lines.js";

type ArrayKind = Exclude<TransformKind, "sine">;

function transformAlong(
  size: TransformSize,
  direction: "forward" | "backward",
  a: NdArray,
  axis: number,
): NdArray {
  const isForward = direction === "forward";
  const { outer, inner } = viewAlong(a.shape, axis);
  const shape = a.shape.with(axis, isForward ? size.modes : size.points);
  const length = checkLength(sizeOf(shape));
  const isComplex = size.kind === "complex" || (size.kind === "real" && isForward);
  const arena = workspace();
  const tables = prepareTables(arena, size);
  return arena.scoped(() => {
    const input = arena.allocate(8 * a.re.length * (size.kind === "cosine" ? 1 : 2));
    planesOf(a).forEach((plane, p) => arena.doubles.set(plane, input / 8 + p * plane.length));
    const output = arena.allocate(8 * length * (isComplex ? 2 : 1));
    const [values, coefficients] = isForward ? [input, output] : [output, input];
    const [valueLayout, coefficientLayout] = [size.points, size.modes].map((n) =>
      evenlySpaced(8 * inner, inner === 1 ? 8 * n : 8, 8 * outer * n * inner),
    );
    const run = lineTransform(arena, size, valueLayout, coefficientLayout, tables)[direction];
    const [batches, lines] = inner === 1 ? [1, outer] : [outer, inner];
    for (let b = 0; b < batches; b++) {
      run(values + 8 * b * size.points * inner, coefficients + 8 * b * size.modes * inner, lines);
    }
    return {
      shape,
      re: arena.read(output, length),
      im: isComplex ? arena.read(output + 8 * length, length) : null,
    };
  });
}

/** A cosine transform is real, so it takes the planes of a complex array one at a time. */
function transform(
  size: TransformSize,
  direction: "forward" | "backward",
  a: NdArray,
  axis: number,
): NdArray {
  if (size.kind !== "cosine" || a.im === null) return transformAlong(size, direction, a, axis);
  const shape = a.shape.with(axis, direction === "forward" ? size.modes : size.points);
  return mapPlanes(
    a,
    shape,
    (re) => transformAlong(size, direction, { shape: a.shape, re, im: null }, axis).re,
  );
}

/** All the coefficients of values. The kind `real` ignores any imaginary part. */
export function toCoefficients(kind: ArrayKind, values: NdArray, axis: number): NdArray {
  const points = values.shape[axis];
  const modes = kind === "real" ? Math.floor(points / 2) + 1 : points;
  return transform({ kind, points, modes }, "forward", values, axis);
}

/** Values at a number of points, which must be enough to carry the coefficients. */
export function toValues(kind: ArrayKind, coefficients: NdArray, axis: number, points: number): NdArray {
  return transform({ kind, points, modes: coefficients.shape[axis] }, "backward", coefficients, axis);
}
