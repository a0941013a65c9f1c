/** Integrals as users get them: over tails that decay like any power, and refused where they diverge or are in doubt. */
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, type NdArray, reshape, zeros } from "../core/ndarray.js";
import { between, hullOf, Interval, partOf, reachOf } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { chartOf } from "../spaces/mapped.js";
import { diverges, scaleAlong } from "../spaces/space.js";
import { aperiodicAxis, spaceOf, withAxes } from "../spaces/tensor.js";
import { weightOf } from "../spaces/weighted.js";
import { add, scale } from "./algebra.js";
import { antidifferentiate, integrate, integrateAlong } from "./calculus.js";
import { checkedPart } from "./checked.js";
import type { FunOptions } from "./construct.js";
import { type Expansion, sliceAt } from "./expansion.js";
import { type Formula, formulaOf, hasFormula, inheriting, seriesFormula, takesFormula } from "./formula.js";
import { accuracyOf, bulkOf, noiseOf } from "./noise.js";
import { joinPieces, piecesOf, pullBack, termsOf } from "./parts.js";
import { type Estimate, quietly, type Source } from "./probes.js";
import { restrict } from "./restriction.js";
import { approximateInPieces } from "./splitting.js";
import { doubleExponential } from "./tanh-sinh.js";
import { isAlgebraicTail, isSingular, simplify } from "./weights.js";

/** An unbounded piece as one ray or two. */
function raysOf(domain: Interval): Interval[] {
  const { left, right, shift } = domain;
  return left === -right ? [partOf(domain, left, shift), partOf(domain, shift, right)] : [domain];
}

/**
 * The variable v = ∓1/(1 + s) of a ray with the canonical coordinate s. It increases with x, and is 0 at infinity,
 * since floating point can follow a singularity furthest there.
 */
const reciprocalOf = ({ scale: unit, shift }: Interval, x: number): number =>
  -Math.sign(unit) / (1 + (x - shift) / unit);

/** f dx/dv on a ray, from the formula of f. A tail like x^-p becomes the end singularity v^(p - 2). */
function densityOf(at: (x: Float64Array) => Estimate, ray: Interval, options?: FunOptions): Expansion {
  const onGrid = ([v]: readonly Float64Array[]): Estimate => {
    const values = at(v.map((point) => ray.shift + ray.scale * (1 / Math.abs(point) - 1)));
    // The factor 1/v² is applied in two steps, since it may overflow where the product does not.
    const [first, second] = [Math.abs(ray.scale), 1].map((top) => v.map((point) => top / point));
    return {
      ...scaleAlong(scaleAlong(values, 0, first), 0, second),
      errors: values.errors?.map((error, i) => error * first[i] * second[i]),
    };
  };
  const range = ray.scale > 0 ? between(-1, 0) : between(0, 1);
  return approximateInPieces({ name: "The tail of the Fun", onGrid }, aperiodicAxis(range), options);
}

/** The integral over a bounded interval or a ray of a scalar function, which matters only beside some size. */
export function quadrature(at: (x: Float64Array) => Estimate, part: Interval, scale: number): NdArray {
  const quick = doubleExponential(at, part, scale);
  if (quick) return quick;
  const source: Source = { name: "The integrand", onGrid: ([x]) => at(x) };
  return integrate(
    part.isBounded
      ? approximateInPieces(source, aperiodicAxis(part), { scale })
      : densityOf(at, part, { scale }),
  );
}

/** A ray, with the density of a function on it. */
interface Tail {
  readonly ray: Interval;
  readonly density: Expansion;
}

/** Empirical: the noise, relative to its size, past which a density is no better than the series that it replaces. */
const NOISY = 1e-11;

const isDivergent = ({ density }: Tail): boolean =>
  piecesOf(density).some((piece) =>
    termsOf(piece).some((term) => Math.min(...weightOf(simplify(term).space.axes[0]).powers) <= -1),
  );

/** The density on each ray of an unbounded piece, if its tail calls for them and its formula can give them. */
function densitiesOf(f: Expansion): Tail[] | undefined {
  const [axis] = f.space.axes;
  const { domain } = axis;
  if (domain.isBounded || domain.contour || !takesFormula(f) || !chartOf(axis)) return undefined;
  const from = (formula: Formula): Tail[] =>
    raysOf(domain).map((ray) => ({ ray, density: densityOf(formula.sampler(true), ray) }));
  const found = hasFormula(f) ? quietly(() => from(formulaOf(f))) : undefined;
  const accuracies = found?.map(({ density }) => accuracyOf(density)) ?? [];
  const size = Math.max(...accuracies.map((accuracy) => accuracy.size));
  // A solver's series leaves its error at infinity. Only a user's function can show that so faint a tail is real.
  const isDecided = (tail: Tail): boolean =>
    !isDivergent(tail) && quietly(() => decidedIntegral(tail.density, size)) !== undefined;
  const isCredible =
    formulaOf(f).hasUser || found?.every(isDecided) || isAlgebraicTail(axis) || !quietly(() => integrate(f));
  if (found && isCredible && accuracies.every(({ noise }) => noise <= NOISY * size)) return found;
  return isAlgebraicTail(axis) ? from(seriesFormula(f)) : undefined;
}

const piecesWithFormula = (f: Expansion): Expansion[] => piecesOf(f).map((piece) => inheriting(f, piece));

/** Empirical: the share of an integral that the doubt about a singularity may be. */
const DOUBTFUL = 1e-7;

/**
 * The integral of a function of one variable, unless it hangs on a singularity whose power is not known well enough.
 * It may be a part of a larger integral, whose other parts have some size.
 */
function decidedIntegral(f: Expansion, others = 0): NdArray {
  const terms = piecesOf(pullBack(f))
    .flatMap((piece) => termsOf(piece))
    .map(simplify);
  const total = integrate(f);
  const size = terms.reduce((sum, term) => sum + largest(integrate(term)), others);
  const typical = accuracyOf(f).size;
  for (const term of terms) {
    const [axis] = term.space.axes;
    if (Math.min(...weightOf(axis).powers) >= 0 && bulkOf(term) < 1e3 * typical) continue;
    const doubt = noiseOf(term) * Math.abs(axis.canonical.basisIntegrals(1).re[0]);
    if (doubt > DOUBTFUL * Math.max(size, bulkOf(term) * axis.domain.length))
      fail(
        "unresolved",
        "The Fun is singular at an end, or decays, too nearly like 1/x for its integral to be decided. Change the variable, or restrict the Fun.",
      );
  }
  return total;
}

/** The integral over the domain, as an array of the space's `valueShape`. */
export function integral(f: Expansion): NdArray {
  const { axes } = f.space;
  if (axes.length !== 1 || axes[0].domain.contour) return integrate(f);
  if (axes[0].domain.isBounded)
    return isSingular(axes[0]) || axes[0].pieces.length > 1 ? decidedIntegral(f) : integrate(f);
  const parts = piecesWithFormula(f).map((piece) => densitiesOf(piece) ?? integrate(piece));
  const tails = parts.flatMap((part) => (Array.isArray(part) ? part : []));
  const endless = tails.find(isDivergent);
  if (endless) diverges(aperiodicAxis(endless.ray), "the function does not fall faster than 1/x");
  // One ray may hold next to nothing, and is then judged by the rest.
  const whole = parts
    .flatMap((part) => (Array.isArray(part) ? part.map(({ density }) => integrate(density)) : [part]))
    .reduce((sum, part) => sum + largest(part), 0);
  return parts
    .flatMap((part) =>
      Array.isArray(part) ? part.map(({ density }) => decidedIntegral(density, whole)) : [part],
    )
    .reduce((a, b) => addScaled(a, 1, b));
}

/** The integral along an axis from its left end. Towards infinity it may grow like a power or a logarithm. */
export function primitive(f: Expansion, k: number): Expansion {
  const [{ domain, pieces }] = f.space.axes;
  if (!takesFormula(f) || domain.isBounded || domain.contour) return antidifferentiate(f, k);
  const parts = piecesWithFormula(f).flatMap(
    (piece): { ray?: Interval; density: Expansion }[] => densitiesOf(piece) ?? [{ density: piece }],
  );
  const isPlain = parts.every(
    ({ ray, density }) => !ray || density.space.axes[0].pieces.every((axis) => !isSingular(axis)),
  );
  const plain = isPlain && !pieces.some(isAlgebraicTail) ? quietly(() => antidifferentiate(f, k)) : undefined;
  if (plain || parts.every(({ ray }) => !ray)) return plain ?? antidifferentiate(f, k);
  let total: NdArray = zeros([1]);
  return joinPieces(
    parts.map(({ ray, density }, p) => {
      const own = add(antidifferentiate(density, 0), {
        space: aperiodicAxis(hullOf(density.space.axes[0].domain)),
        coefficients: total,
      });
      if (p + 1 < parts.length) total = addScaled(total, 1, reshape(integrate(density), [1]));
      if (!ray) return own;
      const at = seriesFormula(own).sampler(false);
      const source: Source = {
        name: "The antiderivative",
        onGrid: ([x]) => at(x.map((point) => reciprocalOf(ray, point))),
      };
      return approximateInPieces(source, withAxes(f.space, [aperiodicAxis(ray)]));
    }),
  );
}

/** The integral along axis k between two coordinates, in either order, as a function of the other axes. */
export function integralBetween(f: Expansion, k: number, from: number, to: number): Expansion {
  const { domain } = f.space.axes[k];
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  if (domain.contour || !(high - low > 4 * EPSILON * reachOf({ left: low, right: high }))) {
    const whole = domain.contour ? antidifferentiate(f, k) : scale(f, high > low ? to - from : 0);
    return domain.contour
      ? add(sliceAt(whole, k, to), scale(sliceAt(whole, k, from), -1))
      : sliceAt(whole, k, from);
  }
  const part = checkedPart(f, restrict(f, k, partOf(domain, low, high)));
  const space = spaceOf([], [], f.space.valueShape);
  return scale(
    f.space.axes.length === 1 ? { space, coefficients: integral(part) } : integrateAlong(part, k),
    Math.sign(to - from),
  );
}
