/** Means of series over their axes, for the tasks that integrate. */
import { multiplyAlong, stack, viewAlong } from "../../../core/axes.js";
import { largest, sizeOf, tabulate } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { toCanonical } from "../../../domains/interval.js";
import { alongAxes, inCanonicalSpace, lengthsOf } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { scaleRows } from "../../../linalg/dense/matrix.js";
import type { AxisSpace, Space } from "../../../spaces/space.js";
import { gaussJacobi } from "../../../transforms/gauss.js";
import type { Orthogonal, Quantity } from "../../discrete/discretisation.js";
import { interpolatoryRule } from "../../linearised/quadrature.js";

/**
 * A rule for the mean over an axis, or over its first half, that is exact for products of two series of some length.
 * `basis` has the basis functions at each of its points. Over an unbounded axis it is the rule for the integral.
 */
function ruleOf(
  axis: AxisSpace,
  length: number,
  margin: number,
  isHalved = false,
): { points: Float64Array; weights: Float64Array; basis: NdArray } {
  const count = Math.ceil(length / axis.pieces.length) + margin;
  const extent = axis.domain.isBounded ? axis.domain.length / (isHalved ? 2 : 1) : 1;
  const rules = axis.pieces.map(({ domain, canonical }) => {
    if (!domain.isBounded) return interpolatoryRule(canonical, 4 * count + 16);
    const [{ nodes, weights }, half] = [gaussJacobi(count), domain.length / (isHalved ? 4 : 2)];
    return {
      points: nodes.map((s) => domain.left + half * (1 + s)),
      weights: weights.map((weight) => weight * half),
    };
  });
  const points = Float64Array.from(rules.flatMap((rule) => Array.from(rule.points)));
  const weights = Float64Array.from(
    rules.flatMap((rule) => Array.from(rule.weights, (weight) => weight / extent)),
  );
  return {
    points,
    weights,
    basis: stack(Array.from(toCanonical(axis.domain, points), (s) => axis.basisAt(s, length))),
  };
}

/** The multiple of the lowest wavenumber at an index of the series 1, sin θ, cos θ, sin 2θ, ... */
const harmonicOf = (index: number): number => (index + 1) >> 1;

/** Fourier series are orthogonal already. Along a bounded axis the entries are the values at the points of a rule, times √weight. */
export function orthogonalOf(space: Space, expansion: () => Expansion): Orthogonal {
  const like = inCanonicalSpace(expansion());
  const { axes, names } = like.space;
  const matrices = axes.map((axis, k) => {
    if (axis.domain.isPeriodic) return undefined;
    const { weights, basis } = ruleOf(axis, lengthsOf(like)[k], 0);
    return scaleRows(
      basis,
      weights.map((weight) => Math.sqrt(Math.max(0, weight))),
    );
  });
  const lengths = lengthsOf(like).map((length, k) => matrices[k]?.shape[0] ?? length);
  const harmonics = space.names.map((name) => {
    const k = names.indexOf(name);
    if (k < 0 || matrices[k]) return undefined;
    const { inner } = viewAlong(lengths, k);
    return tabulate(sizeOf(lengths), (at) => harmonicOf(Math.floor(at / inner) % lengths[k]));
  });
  return {
    harmonics,
    // The mean square of a sine or cosine is 1/2.
    weights: tabulate(sizeOf(lengths), (at) =>
      harmonics.reduce((weight, own) => (own?.[at] ? weight / 2 : weight), 1),
    ),
    entries: () =>
      alongAxes(like.space, inCanonicalSpace(expansion()).coefficients, (c, _, at, k) =>
        matrices[k] ? multiplyAlong(matrices[k], c, at) : c,
      ),
  };
}

/** The mean of a scalar series, and those of each coordinate times it. A periodic axis is cut at its ends. */
export function momentsOf(
  { axes }: Space,
  varying: readonly number[],
  expansion: () => Expansion,
): ReturnType<Quantity["moments"]> {
  const like = expansion();
  const isHalved = axes.map(({ parity }) => parity !== undefined);
  const rows = like.space.axes.map((axis, k) => {
    // Polynomials need half as many points, and waves at most π/4 as many, with a margin.
    const { points, weights, basis } = ruleOf(axis, lengthsOf(like)[k], 24, isHalved[varying[k]]);
    const re = Float64Array.from([...weights, ...weights.map((weight, j) => weight * points[j])]);
    return multiplyAlong({ shape: [2, points.length], re, im: null }, basis, 0);
  });
  return () => {
    const { space, coefficients } = expansion();
    const moments = alongAxes(space, coefficients, (c, _, at) => multiplyAlong(rows[at], c, at)).re;
    const first = axes.map(({ domain }, axis) => {
      const k = varying.indexOf(axis);
      return k < 0
        ? moments[0] * (domain.left + domain.length / (isHalved[axis] ? 4 : 2))
        : moments[2 ** (varying.length - 1 - k)];
    });
    return { means: [moments[0], ...first], size: largest(coefficients) };
  };
}
