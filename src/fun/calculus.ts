/** Derivatives and integrals. Axes are numbered as in the space. */
import { resize } from "../core/axes.js";
import { BINARY } from "../core/elementary.js";
import { largest, reshape, scaled, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { cutsOf, insideOf } from "../domains/cuts.js";
import { toCanonical } from "../domains/interval.js";
import * as Banded from "../linalg/banded.js";
import { densityOf, onContour } from "../spaces/mapped.js";
import { AxisSpace, diverges, lacks, valuesAlong } from "../spaces/space.js";
import { aperiodicAxis, spaceOf, withAxes } from "../spaces/tensor.js";
import { isWeighted, weightOf } from "../spaces/weighted.js";
import type { Ends } from "../spaces/weighted.js";
import { add, scale } from "./algebra.js";
import { convert } from "./conversion.js";
import { inCanonicalSpace, lengthsOf, sliceAt, trim, valuesOnGrid, worstOf } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { scaledNoise, withNoise } from "./noise.js";
import { joinTerms, piecesOf, relabel, remapped, termsOf, unmapped } from "./parts.js";
import { assemble, onParts } from "./restriction.js";
import { sumUp } from "./sums.js";
import { isAlgebraicTail, overEnd, simplify, smoothPart, weigh } from "./weights.js";

/**
 * The factor by which differentiation magnifies noise. By the inequalities of Bernstein and Markov it is at most the
 * degree n inside an interval and n² at its ends; noise that is spread over all degrees reaches an empirical n²/8.
 */
function slopeGain({ domain, pieces }: AxisSpace, length: number): number {
  const n = Math.ceil(length / pieces.length) - 1;
  const gain = domain.isPeriodic ? n / 2 : domain.isBounded ? n * Math.max(1, n / 8) : n;
  return gain / Math.abs(domain.pieces[0].scale);
}

/** The derivative along axis k. The terms that singular factors give are merged where they can be. */
function derivativeAlong(f: Expansion, k: number): Expansion {
  const { axes, valueShape } = f.space;
  if (axes.length === 1 && axes[0].pieces.length > 1)
    return assemble(piecesOf(f).map((piece) => derivativeAlong(piece, 0)));
  if (axes.length === 1 && isAlgebraicTail(axes[0])) {
    // On a ray dt/dx = (1 - t)²/(2 scale), which joins the weight.
    const terms = termsOf(derivativeAlong(unmapped(f), 0)).map((term) => weigh(term, { powers: [0, 2] }));
    const slope = scale(joinTerms(terms), 1 / (2 * axes[0].domain.scale));
    return relabel(slope, 0, remapped(axes[0], slope.space.axes[0]));
  }
  if (axes.length === 1 && axes[0].terms.length > 1)
    return sumUp(termsOf(f).map((term) => derivativeAlong(term, 0)));
  const { space, coefficients } = axes[k].differentiate(f.coefficients, valueShape.length + k);
  const noise = scaledNoise(f.noise, slopeGain(axes[k], lengthsOf(f)[k]));
  const derivative = trim(relabel({ space: f.space, coefficients, noise }, k, space));
  return axes.length === 1 ? sumUp(termsOf(derivative).map(simplify)) : derivative;
}

/** The partial derivative of the given order along each axis, in the same space where that holds it. */
export function differentiate(f: Expansion, orders: readonly number[]): Expansion {
  let derivative = f;
  for (const [k, order] of orders.entries())
    for (let n = 0; n < order; n++) derivative = derivativeAlong(derivative, k);
  return derivative;
}

/** A function of all axes but k, as one that is constant along axis k of `like`. */
function spread({ space, coefficients }: Expansion, k: number, like: Expansion): Expansion {
  const axis = aperiodicAxis(like.space.axes[k].domain);
  return {
    space: spaceOf(space.axes.toSpliced(k, 0, axis), like.space.names, space.valueShape),
    coefficients: reshape(coefficients, coefficients.shape.toSpliced(space.valueShape.length + k, 0, 1)),
  };
}

/** Each piece starts from the integral over those before it. */
function acrossPieces(pieces: readonly Expansion[], k: number): Expansion {
  let total: Expansion | undefined;
  const primitives = pieces.map((piece, p) => {
    const own = antidifferentiate(piece, k);
    const primitive = total ? add(own, spread(total, k, piece)) : own;
    if (p + 1 < pieces.length)
      total = total ? add(total, integrateAlong(piece, k)) : integrateAlong(piece, k);
    return primitive;
  });
  return assemble(primitives, k);
}

/**
 * With d = 1 + σs the distance to the one singular end, d^p f integrates to d^(p+1) g, where σ(p + 1) g + d g' = f.
 * That system is triangular. A factor log d gives the same solution times log d, and one more for the right side -σg.
 */
function weightedPrimitive(f: Expansion, k: number): Expansion {
  const axis = f.space.axes[k];
  const { domain } = axis;
  const { powers, logs } = weightOf(axis);
  if (powers[0] <= -1 || (powers[1] <= -1 && logs)) diverges(axis, "the function is too singular at an end");
  const [atLeft, atRight] = [0, 1].map((end) => powers[end] !== 0 || (logs?.[end] ?? 0) !== 0);
  if (atLeft && atRight) return acrossPieces(onParts(f, k, cutsOf(domain, [insideOf(domain)])), k);
  if (powers[1] <= -1) return pastPole(f, k);
  const [end, sign, at] = [atLeft ? 0 : 1, atLeft ? 1 : -1, f.space.valueShape.length + k];
  const { space, coefficients } = inCanonicalSpace(relabel(f, k, axis.parts[0]));
  const { matrix, range } = space.axes[k].derivative();
  const conversion = space.axes[k].conversionTo(range) ?? lacks(axis, "antiderivative");
  const system = Banded.sum(
    Banded.scale(conversion, (sign * (powers[end] + 1)) / domain.scale),
    Banded.product(range.multiplication(vector(Float64Array.of(1, sign))), matrix),
  );
  const solve = (right: NdArray): NdArray =>
    Banded.backSubstitute(system, Banded.applyAlong(conversion, right, at), at);
  const raised: Ends = atLeft ? [powers[0] + 1, 0] : [0, powers[1] + 1];
  const g = solve(coefficients);
  const terms = [weigh({ space, coefficients: g }, { powers: raised, logs }, k)];
  if (logs)
    terms.push(
      weigh(
        { space, coefficients: solve(scaled(g, (-sign * logs[end]) / domain.scale)) },
        { powers: raised },
        k,
      ),
    );
  const primitive = sumUp(terms.map(simplify));
  return atLeft ? primitive : add(primitive, spread(scale(sliceAt(primitive, k, domain.left), -1), k, f));
}

/** The integral of d^p g up to a right end at which it diverges: that of d^p g(end), and that of a weaker singularity. */
function pastPole(f: Expansion, k: number): Expansion {
  const [axis] = f.space.axes;
  if (f.space.axes.length > 1) diverges(f.space.axes[k], "the function is too singular at an end");
  const [{ domain }, smooth, power] = [axis, inCanonicalSpace(smoothPart(f)), weightOf(axis).powers[1]];
  const value = { space: smooth.space, coefficients: valuesOnGrid(smooth, [[domain.right]]) };
  const primitive =
    power === -1
      ? weigh(scale(value, -domain.scale), { powers: [0, 0], logs: [0, 1] })
      : weigh(scale(value, -domain.scale / (power + 1)), { powers: [0, power + 1] });
  const start = spread(scale(sliceAt(primitive, 0, domain.left), -1), 0, f);
  return sumUp([
    primitive,
    start,
    antidifferentiate(weigh(overEnd(smooth, 1), { powers: [0, power + 1] }), 0),
  ]);
}

/** The integral along axis k from its left end. A periodic function with a mean stops being periodic. */
export function antidifferentiate(f: Expansion, k: number): Expansion {
  const [primitive, { domain }] = [primitiveOf(f, k), f.space.axes[k]];
  // Errors of either sign average out over a bounded piece, to about the noise times half its length.
  const isPlain = domain.isBounded && primitive.space.axes[k].pieces.length === 1 && primitive !== f;
  return isPlain ? withNoise(primitive, worstOf(f.noise) * domain.scale) : primitive;
}

function primitiveOf(f: Expansion, k: number): Expansion {
  const given = f.space.axes[k];
  if (largest(f.coefficients) === 0) return f;
  if (given.pieces.length > 1) return acrossPieces(piecesOf(f, k), k);
  if (given.terms.length > 1)
    return termsOf(f, k)
      .map((term) => antidifferentiate(term, k))
      .reduce(add);
  if (isWeighted(simplify(f).space.axes[k])) return weightedPrimitive(simplify(f), k);
  if (given.grows && given.domain.left === -Infinity) diverges(given, "a polynomial does not decay");
  const { space, coefficients } = inCanonicalSpace(simplify(f));
  const [axis, at] = [space.axes[k].canonical, space.valueShape.length + k];
  const density = densityOf(axis, coefficients, at);
  if (density) {
    const along = antidifferentiate(
      relabel({ space, coefficients: density.coefficients }, k, density.space),
      k,
    );
    return relabel(along, k, onContour(axis.domain.contour, along.space.axes[k]));
  }
  const primitive = axis.antiderivative(coefficients, at);
  if (primitive === undefined) {
    const plain = aperiodicAxis(axis.domain);
    if (plain.equals(axis)) lacks(given, "antiderivative");
    return antidifferentiate(convert(f, withAxes(space, space.axes.with(k, plain))), k);
  }
  const offset = scaled(valuesAlong(axis, primitive, at, toCanonical(axis.domain, [axis.domain.left])), -1);
  return trim({ space, coefficients: apply(BINARY.add, primitive, resize(offset, primitive.shape)) });
}

/** The integral along axis k, as a function of the other axes. */
export function integrateAlong(f: Expansion, k: number): Expansion {
  const { space, coefficients } = simplify(f);
  return {
    space: spaceOf(space.axes.toSpliced(k, 1), space.names.toSpliced(k, 1), space.valueShape),
    coefficients: space.axes[k].integrate(coefficients, space.valueShape.length + k),
  };
}

/** The integral over the domain, as an array of the space's `valueShape`. */
export const integrate = (f: Expansion): NdArray =>
  trim(f.space.axes.reduce((g) => integrateAlong(g, 0), f)).coefficients;
