/** Convolution: of two smooth series by a rule that is exact for their product, and otherwise by adaptive quadrature. */
import { contract, stack } from "../../core/axes.js";
import { checkSurplus } from "../../core/checks.js";
import { BINARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { entryAt, scaled, singleton, tabulate, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { cutsOf } from "../../domains/cuts.js";
import { between, hullOf, joined, partOf, reachOf, sameEnds, unbounded } from "../../domains/interval.js";
import type { Interval } from "../../domains/interval.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { gaussJacobi } from "../../transforms/gauss.js";
import type { GaussRule } from "../../transforms/gauss.js";
import { gridSizesOf, isComplexValued, trim, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { formulaOf, propagate } from "../formula.js";
import { Fun } from "../fun.js";
import { quadrature } from "../integrals.js";
import { accuracyOf } from "../noise.js";
import { toFun } from "../object.js";
import type { Estimate } from "../probes.js";
import { approximateInPieces } from "../splitting.js";
import type { Promote, Scalar } from "../types.js";
import { isSingular } from "../weights.js";
import { magnitude, polynomialPieces, scalarOperand } from "./operands.js";

/** The work grows as the square of the length of a piece. */
const LONGEST = 8192;

const domainOf = (f: Expansion): Interval => f.space.axes[0].domain;

function jointLength(fs: readonly Expansion[], gs: readonly Expansion[]): number {
  const [m, n] = [fs, gs].map((pieces) => Math.max(...pieces.map((piece) => gridSizesOf(piece)[0])));
  if (m + n <= LONGEST) return m + n;
  return fail(
    "limit",
    `convolve takes up to ${LONGEST} coefficients in both Funs, not ${m + n}. Chop or split them.`,
  );
}

/** ∫ f(t) g(x - t) dt from a to b, by a rule for [-1, 1]. */
function overlap(f: Expansion, g: Expansion, x: number, [a, b]: readonly number[], rule: GaussRule): NdArray {
  const t = rule.nodes.map((s) => a + ((b - a) * (1 + s)) / 2);
  const product = apply(
    BINARY.mul,
    valuesOnGrid(f, [t], true),
    valuesOnGrid(g, [t.map((point) => x - point)], true),
  );
  return scaled(contract(vector(rule.weights), product, 0), (b - a) / 2);
}

/** The trapezoidal rule is exact for trigonometric polynomials. */
function circular(f: Expansion, g: Expansion, scale: number): Fun<Scalar> {
  const [period, n] = [domainOf(f), jointLength([f], [g])];
  if (!sameEnds(period, domainOf(g)))
    fail("incompatible", "Two periodic Funs must have one domain to be convolved.");
  const rule = { nodes: tabulate(n, (k) => (2 * k) / n - 1), weights: tabulate(n, () => 2 / n) };
  return Fun((x) => entryAt(overlap(f, g, x, [period.left, period.right], rule), 0), period, { scale });
}

function linear(f: Expansion, g: Expansion, scale: number): Fun<Scalar> {
  const [fs, gs] = [f, g].map((h) => polynomialPieces(h));
  const rule = gaussJacobi(Math.ceil(jointLength(fs, gs) / 2));
  const zero = singleton(f.coefficients.im || g.coefficients.im ? { re: 0, im: 0 } : 0);
  const at = (x: number): Scalar => {
    const parts = fs.flatMap((p) =>
      gs.flatMap((q) => {
        const [a, b] = [
          Math.max(domainOf(p).left, x - domainOf(q).right),
          Math.min(domainOf(p).right, x - domainOf(q).left),
        ];
        return a < b ? [overlap(p, q, x, [a, b], rule)] : [];
      }),
    );
    return entryAt(
      parts.reduce((sum, part) => apply(BINARY.add, sum, part), zero),
      0,
    );
  };
  return Fun(at, sumOfDomains(domainOf(f), domainOf(g)), { scale });
}

/** The set of sums of the points of two domains, with the sums of their breakpoints as its own. */
function sumOfDomains(a: Interval, b: Interval): Interval {
  const [left, right] = [a.left + b.left, a.right + b.right];
  const sums = a.breakpoints.flatMap((s) => b.breakpoints.map((t) => s + t)).filter(Number.isFinite);
  const outer = [a, b].map((domain) => hullOf(domain));
  const [reach, centre] = [
    Math.max(...outer.map(({ scale }) => Math.abs(scale))),
    outer[0].shift + outer[1].shift,
  ];
  const whole = Number.isFinite(right - left) ? between(left, right) : unbounded(left, right, reach, centre);
  return joined(
    cutsOf(
      whole,
      sums.toSorted((s, t) => s - t),
    ),
  );
}

/**
 * x ↦ ∫ f(t) k(x - t) dt on a domain, for factors that may be singular or have tails. Each stretch between the
 * breakpoints of both is halved, and each half takes whichever of t and x - t is smaller at its end, so that
 * the distance to a singularity keeps its digits.
 */
export function convolutionWith(
  f: Expansion,
  kernel: (r: Float64Array) => Estimate,
  support: Interval,
  domain: Interval,
  scale: number,
): Expansion {
  const [own, values] = [domainOf(f), formulaOf(f).sampler(true)];
  const marks = ({ breakpoints, pieces }: Interval): number[] => [
    ...breakpoints,
    ...pieces.filter((piece) => !piece.isBounded).map(({ shift }) => shift),
  ];
  const at = (x: number): NdArray => {
    const product = (t: Float64Array, r: Float64Array): Estimate =>
      propagate((a, b) => apply(BINARY.mul, a, b), [values(t), kernel(r)]);
    const points = [
      ...marks(own).map((t) => ({ t, r: x - t })),
      ...marks(support).map((r) => ({ t: x - r, r })),
    ].toSorted((a, b) => a.t - b.t || 0);
    const halves = points.slice(1).flatMap((end, k) => {
      const start = points[k];
      const middle = Number.isFinite(end.t - start.t)
        ? start.t / 2 + end.t / 2
        : Number.isFinite(end.t)
          ? end.t - 1
          : start.t + 1;
      if (
        !(end.t - start.t > 64 * EPSILON * reachOf({ left: start.t, right: end.t })) ||
        !own.contains(middle) ||
        !support.contains(x - middle)
      )
        return [];
      return [start, end].map(({ t, r }) => {
        const isOwn = Math.abs(t) <= Math.abs(r);
        const [a, b] = (isOwn ? [t, middle] : [r, x - middle]).toSorted((p, q) => p - q);
        // Rounding must not take the other variable across a breakpoint.
        const [low, high] = isOwn ? [end.r, start.r] : [start.t, end.t];
        const margin = (edge: number): number => (Number.isFinite(edge) ? EPSILON * Math.abs(edge) : 0);
        const other = (u: Float64Array): Float64Array =>
          u.map((point) => Math.min(high - margin(high), Math.max(low + margin(low), x - point)));
        return quadrature(
          (u) => (isOwn ? product(u, other(u)) : product(other(u), u)),
          partOf(isOwn ? own : support, a, b),
          scale / Math.min(b - a, 1e300),
        );
      });
    });
    return halves.reduce((sum, half) => addScaled(sum, 1, half), zeros([], isComplexValued(f)));
  };
  const onGrid = ([x]: readonly Float64Array[]): NdArray => stack(Array.from(x, at));
  return trim(
    approximateInPieces({ name: "The convolution", onGrid }, withAxes(f.space, [aperiodicAxis(domain)]), {
      scale,
      maxLength: domain.isBounded ? 160 : 640,
    }),
  );
}

/**
 * The convolution x ↦ ∫ f(t) g(x - t) dt. Two periodic Funs give a periodic one. Any others count as zero
 * outside their domains, and give a piecewise Fun on the sum of those.
 */
export function convolve<V extends Scalar, W extends Scalar>(
  first: Fun<V>,
  second: Fun<W>,
): Fun<Promote<V, W> & Scalar>;
export function convolve(first: unknown, second: unknown, ...surplus: unknown[]): Fun<Scalar> {
  checkSurplus("convolve", [first, second, ...surplus], 2);
  const [f, g] = [first, second].map((fun) => scalarOperand("convolve", fun, { variables: 1 }));
  const [a, b] = [f, g].map(domainOf);
  // A result may cancel to nothing, so its errors are judged against a small part of the most that it can be.
  const reach = Math.min(
    ...[a, b].map((domain) => (domain.isBounded ? domain.length : Math.abs(hullOf(domain).scale))),
  );
  if (![f, g].every((h) => domainOf(h).isBounded && !h.space.axes[0].pieces.some(isSingular))) {
    const size = (accuracyOf(f).size * accuracyOf(g).size * reach) / 8 || 1;
    const [left, right] = [f, g].map((h) => (domainOf(h).isPeriodic ? polynomialPieces(h)[0] : h));
    const [p, q] = [left, right].map(domainOf);
    return toFun<Scalar>(convolutionWith(left, formulaOf(right).sampler(true), q, sumOfDomains(p, q), size));
  }
  const scale = (magnitude(f) * magnitude(g) * reach) / 8 || 1;
  return (a.isPeriodic && b.isPeriodic ? circular : linear)(f, g, scale);
}
