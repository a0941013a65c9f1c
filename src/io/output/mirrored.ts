/** Tasks on sine or cosine axes, whose grids cover half of a period. */
import { mapLines, stack, unstack } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { reshape, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { AxisSpace } from "../../spaces/space.js";
import { toCoefficients } from "../../transforms/arrays.js";
import type { Dimension } from "./contents.js";

/** The series 1, sin θ, cos θ, ... through values at θ_j = (2j + 1)π/2n, where sin kθ_j = (-1)^j cos (n - k)θ_j. */
function seriesOf(values: NdArray, at: number, isOdd: boolean): NdArray {
  const n = values.shape[at];
  const signed = mapLines(values, at, n, (line, out) =>
    line.forEach((value, j) => (out[j] = isOdd && j % 2 === 1 ? -value : value)),
  );
  return mapLines(toCoefficients("cosine", signed, at), at, 2 * n + 1, (line, out) =>
    line.forEach((c, k) => (out[isOdd ? 2 * (n - k) - 1 : 2 * k] = c)),
  );
}

/** Values on Fourier's grid over the whole period. They have components first, and then the given number of axes. */
export function ontoWholePeriod(
  { canonical }: AxisSpace,
  { label, odd }: Dimension,
  values: NdArray,
  axes: number,
  axis: number,
): NdArray {
  const [valueShape, lengths] = [values.shape.slice(0, -axes), values.shape.slice(-axes)];
  const count = sizeOf(valueShape);
  if (!Array.isArray(odd) || odd.length !== count)
    return fail("io", `The file does not record the parity of this task along ${label}. Use read.`);
  const components = reshape(values, [count, ...lengths]);
  const series = stack(odd.map((isOdd, k) => seriesOf(unstack(components, k), axis, isOdd === true)));
  const whole = canonical.synthesise(series, 1 + axis, series.shape[1 + axis]);
  return reshape(whole, [...valueShape, ...whole.shape.slice(1)]);
}
