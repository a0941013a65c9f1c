/** Weighted L2 norms of one wave on a curved space, as the Euclidean norms of its scaled values at some points. */
import { concatenate, resize, sliceAlong } from "../../core/axes.js";
import { BINARY } from "../../core/elementary.js";
import { reshape, singleton, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import type { Interval } from "../../domains/interval.js";
import { adjoint, multiply, multiplyAdjoint, scaleRows, transpose } from "../../linalg/dense/matrix.js";
import { Basis } from "../../spaces/curved/basis.js";
import { unitRule } from "../../spaces/curved/jacobi.js";
import { harmonicTable } from "../../spaces/curved/spin.js";
import type { Space } from "../../spaces/space.js";
import type { GaussRule } from "../../transforms/gauss.js";
import type { Share } from "../linearised/perturbations.js";
import type { Sampling } from "../linearised/quadrature.js";
import type { WaveEquations } from "./waves.js";

/** Multiplies each radial line of an array by a matrix of its own. */
export function alongRadius(matrices: readonly NdArray[], a: NdArray): NdArray {
  const [flat, [, length]] = [reshape(a, [a.re.length]), matrices[0].shape];
  return concatenate(matrices.map((matrix, k) => multiply(matrix, sliceAlong(flat, 0, k * length, length))));
}

/** Gauss's rule on an interval, for a weight that is smooth there. */
function ruleOn({ left, length }: Interval, count: number, weight: (x: number) => number): GaussRule {
  const { nodes, weights } = unitRule(count, 0);
  const points = nodes.map((t) => left + length * t);
  return { nodes: points, weights: weights.map((w, j) => w * length * weight(points[j])) };
}

/**
 * Harmonics and components are orthonormal, so a norm is a sum over radial lines. These are the scaled values of each
 * line's functions at some radii: those of the space's own rule, or those of a rule for a weight on an interval.
 */
export function radialLines(
  waves: WaveEquations,
  field: number,
  [count, keys, length]: readonly number[],
  part?: Interval,
): { radii: Float64Array; lines: NdArray[] } {
  const [{ radial, angles, isSpherical }, degrees] = [waves.space, waves.degrees(field, keys)];
  const points = length + (Math.max(...degrees) >> 1) + 2;
  const own = part ? undefined : radial?.rule(points);
  const { nodes, weights } = part
    ? ruleOn(part, 2 * points + 16, (r) => (isSpherical ? r * r : r))
    : { nodes: own?.nodes ?? Float64Array.of(1), weights: own?.volume ?? Float64Array.of(1) };
  const roots = weights.map((weight) => Math.sqrt(angles * weight));
  const lines = Array.from({ length: count * keys }, (_, line) => {
    const re = radial?.table(0, degrees[line], length, nodes) ?? Float64Array.of(1);
    return scaleRows(transpose({ shape: [length, roots.length], re, im: null }), roots);
  });
  return { radii: nodes, lines };
}

/** The matrix from the stored components at each degree to the scaled spin components at some colatitudes. */
function latitudes(
  waves: WaveEquations,
  field: number,
  keys: number,
  part: Interval,
): { theta: Float64Array; matrix: NdArray } {
  const [{ length: rank }, { m }, end] = [waves.fields[field].shape, waves.waves, waves.firstKey + keys];
  const basis = new Basis(waves.space, waves.space.gather([m + 1, end, 1]));
  const { nodes: theta, weights } = ruleOn(part, 3 * end + 16, (x) => Math.sin(x) / 2);
  const count = basis.components(rank);
  const matrix = zeros([count * theta.length, count * keys]);
  for (let s = 0; s < count; s++) {
    const table = harmonicTable(basis.spin(rank, s), m, end, theta);
    for (let line = 0; line < count * keys; line++) {
      const k = line % keys;
      const share = basis.mixing(rank, m + k).re[s * count + Math.floor(line / keys)];
      weights.forEach(
        (weight, j) =>
          (matrix.re[(s * theta.length + j) * count * keys + line] =
            share * table[k * theta.length + j] * Math.sqrt(weight)),
      );
    }
  }
  return { theta, matrix };
}

/** The square root of the Gram matrix of a field's coefficients. The share's weight and region are on the axes of `free`. */
export function samplingOf(
  waves: WaveEquations,
  free: Space,
  { component, region, weight, uniform }: Share,
  shape: readonly number[],
  power: number,
): Sampling {
  const partOf = (name: string): Interval | undefined => {
    const axis = free.names.indexOf(name);
    return axis < 0 || uniform !== undefined ? undefined : (region[axis] ?? free.axes[axis].domain);
  };
  const { radii, lines } = radialLines(waves, component, shape, partOf("r"));
  const zone = partOf("theta");
  const { theta, matrix } = zone ? latitudes(waves, component, shape[1], zone) : {};
  const sampled = [shape[0], theta?.length ?? shape[1], radii.length];
  const weights =
    uniform === undefined
      ? weight(free.names.map((name) => (name === "r" ? radii : (theta ?? radii))))
      : singleton(uniform);
  const roots = apply(
    BINARY.pow,
    free.names.at(-1) === "theta" && uniform === undefined
      ? reshape(weights, [...weights.shape, 1])
      : weights,
    singleton(power / 2),
  );
  const across = (a: NdArray, product: typeof multiply): NdArray =>
    matrix ? product(matrix, reshape(a, [a.re.length / radii.length, radii.length])) : a;
  const adjoints = lines.map(adjoint);
  return {
    shape: sampled,
    apply: (coefficients) =>
      apply(
        BINARY.mul,
        roots,
        reshape(across(alongRadius(lines, resize(coefficients, shape)), multiply), sampled),
      ),
    applyAdjoint: (values) =>
      reshape(
        alongRadius(adjoints, across(apply(BINARY.mul, roots, reshape(values, sampled)), multiplyAdjoint)),
        shape,
      ),
  };
}
