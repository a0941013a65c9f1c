/** Convolution, by quadrature rules that are exact for the product of the two series. */
import { BINARY } from "../../core/elementary.js";
import { contract } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { entryAt, scaled, singleton, tabulate, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { sameEnds } from "../../domains/interval.js";
import type { Interval } from "../../domains/interval.js";
import { gaussJacobi } from "../../transforms/gauss.js";
import type { GaussRule } from "../../transforms/gauss.js";
import { gridSizesOf, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { Fun } from "../fun.js";
import type { Promote, Scalar } from "../types.js";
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
  const sums = domainOf(f)
    .breakpoints.flatMap((s) => domainOf(g).breakpoints.map((t) => s + t))
    .sort((a, b) => a - b);
  const slack = 16 * EPSILON * Math.max(...[f, g].flatMap((h) => domainOf(h).breakpoints).map(Math.abs));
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
  return Fun(
    at,
    sums.filter((x, k) => k === 0 || x - sums[k - 1] > slack),
    { scale },
  );
}

/**
 * The convolution x ↦ ∫ f(t) g(x - t) dt. Two periodic Funs give a periodic one. Any others count as zero
 * outside their bounded domains, and give a piecewise Fun on the sum of those.
 */
export function convolve<V extends Scalar, W extends Scalar>(
  first: Fun<V>,
  second: Fun<W>,
): Fun<Promote<V, W> & Scalar>;
export function convolve(first: unknown, second: unknown): Fun<Scalar> {
  const [f, g] = [first, second].map((fun) =>
    scalarOperand("convolve", fun, { variables: 1, isBounded: true }),
  );
  // A result may cancel to nothing, so its errors are judged against a small part of the most that it can be.
  const scale = (magnitude(f) * magnitude(g) * Math.min(domainOf(f).length, domainOf(g).length)) / 8 || 1;
  return (domainOf(f).isPeriodic && domainOf(g).isPeriodic ? circular : linear)(f, g, scale);
}
