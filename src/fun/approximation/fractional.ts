/** Integrals and derivatives of fractional order, from the left end of a Fun's domain. */
import { contract, stack } from "../../core/axes.js";
import { checkChoice, checkOptions, checkSurplus, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { gamma } from "../../core/gamma.js";
import { remembered } from "../../core/memo.js";
import { mapPlanes, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { between } from "../../domains/interval.js";
import type { Interval } from "../../domains/interval.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { diverges, scaleAlong } from "../../spaces/space.js";
import type { Space } from "../../spaces/space.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { takesWeight, unweighted, weightOf } from "../../spaces/weighted.js";
import { gaussJacobi } from "../../transforms/gauss.js";
import { add, scale } from "../algebra.js";
import { differentiate } from "../calculus.js";
import { interpolate } from "../construct.js";
import { convert } from "../conversion.js";
import { inCanonicalSpace, lengthsOf, trim, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { primitive } from "../integrals.js";
import { accuracyOf, withNoise } from "../noise.js";
import { toFun } from "../object.js";
import { piecesOf, termsOf } from "../parts.js";
import { assemble } from "../restriction.js";
import { approximateInPieces } from "../splitting.js";
import type { Fun, Scalar } from "../types.js";
import { isSingular, simplify, smoothPart, weigh } from "../weights.js";
import { convolutionWith } from "./convolution.js";
import { scalarOperand } from "./operands.js";

/** The highest order, whose Γ is far from overflow. */
const HIGHEST_ORDER = 100;
const NAME = "The fractional integral";

/**
 * For f = (1 + s)^β g with a polynomial g, the integral is (1 + s)^(α + β) times a polynomial of the same degree,
 * whose values Gauss's rule for the weight (1 - u)^(α - 1) (1 + u)^β gives exactly.
 */
function ofWeightedPolynomial(f: Expansion, order: number): Expansion {
  const [g, [beta]] = [inCanonicalSpace(smoothPart(f)), weightOf(f.space.axes[0]).powers];
  const { domain } = g.space.axes[0];
  if (beta <= -1) diverges(f.space.axes[0], "the function is too singular at its left end");
  const { nodes, weights } = gaussJacobi(Math.ceil(lengthsOf(g)[0] / 2), beta, order - 1);
  const mean = (x: number): NdArray =>
    contract(
      vector(weights),
      valuesOnGrid(g, [nodes.map((u) => domain.left + ((x - domain.left) * (1 + u)) / 2)]),
      0,
    );
  const smooth = interpolate(
    { name: NAME, onGrid: ([x]) => stack(Array.from(x, mean)) },
    g.space,
    lengthsOf(g),
  );
  const factor = (domain.scale / 2) ** order / 2 ** beta / gamma(order);
  return simplify(weigh(scale(withNoise(smooth, g.noise), factor), { powers: [order + beta, 0] }));
}

/** Empirical: a series is continued past its end until its last term has grown this many times. */
const GROWTH = 64;
/** Empirical: a panel may end this many times further from the kernel's singularity than it starts, given these many nodes. */
const [RATIO, NODES] = [3, 16];

/** x ↦ (1/Γ(α)) ∫ (x - t)^(α - 1) g(t) dt over the domain of a series, for x at least some gap beyond it. */
function memoryOf(g: Expansion, order: number): (gap: number, x: Float64Array) => NdArray {
  const { right, length } = g.space.axes[0].domain;
  const rule = gaussJacobi(NODES + Math.ceil((lengthsOf(g)[0] + order) / 2));
  /** The distances of the nodes from the right end, and the weighted values there. */
  const panels = (gap: number): { depths: number[]; terms: NdArray } => {
    const edges = [0];
    for (let edge = 0; edge < length;) edges.push((edge = Math.min(length, RATIO * (edge + gap) - gap)));
    const halves = edges.slice(1).map((edge, k) => (edge - edges[k]) / 2);
    const depths = halves.flatMap((half, k) => Array.from(rule.nodes, (u) => edges[k] + half * (1 + u)));
    const weights = halves.flatMap((half) =>
      Array.from(rule.weights, (weight) => (half * weight) / gamma(order)),
    );
    const values = valuesOnGrid(g, [depths.map((depth) => right - depth)]);
    return { depths, terms: scaleAlong(values, 0, Float64Array.from(weights)) };
  };
  const known = new Map<number, ReturnType<typeof panels>>();
  return (distance, x) => {
    const gap = Math.min(distance, length);
    const { depths, terms } = remembered(known, gap, () => panels(gap));
    return mapPlanes(terms, [x.length], (own) =>
      x.map((point) =>
        own.reduce((sum, term, k) => sum + term * (point - right + depths[k]) ** (order - 1), 0),
      ),
    );
  };
}

/**
 * The integral of a function in smooth pieces. What a piece leaves behind is singular just after its end. So its
 * series is continued a little way there, and only its difference from the next piece starts afresh, with a weight.
 */
function ofPieces(f: Expansion, order: number): Expansion {
  const pieces = piecesOf(f).map(inCanonicalSpace);
  const memories = pieces.map((g) => memoryOf(g, order));
  const domains = pieces.map(({ space }) => space.axes[0].domain);
  const size = (accuracyOf(f).size * f.space.axes[0].domain.length ** order) / gamma(order + 1);
  const spaceOn = (part: Interval): Space => withAxes(f.space, [aperiodicAxis(part)]);
  const continued = (g: Expansion, part: Interval): Expansion =>
    interpolate({ name: NAME, onGrid: (x) => valuesOnGrid(g, x, true) }, spaceOn(part), lengthsOf(g));
  /** On a part, what the pieces before one leave, and the integral of a series that starts where that one does. */
  const smooth = (part: Interval, count: number, g: Expansion): Expansion => {
    const own = ofWeightedPolynomial(g, order);
    const onGrid = ([x]: readonly Float64Array[]): NdArray =>
      memories
        .slice(0, count)
        .reduce(
          (sum, at, q) => addScaled(sum, 1, at(part.left - domains[q].right, x)),
          valuesOnGrid(own, [x]),
        );
    const maxLength = 160 + 2 * lengthsOf(g)[0];
    return trim(approximateInPieces({ name: NAME, onGrid }, spaceOn(part), { scale: size, maxLength }));
  };
  const parts = pieces.flatMap((g, p) => {
    if (p === 0) return [ofWeightedPolynomial(g, order)];
    const [before, { left, right, length }] = [pieces[p - 1], domains[p]];
    const growth = Math.cosh(Math.acosh(GROWTH) / Math.max(2, lengthsOf(before)[0] - 1));
    const reach = domains[p - 1].length * Math.min(1.5, (growth - 1) / 2);
    const near = between(left, reach > 0.8 * length ? right : left + reach);
    const jump = add(continued(g, near), scale(continued(before, near), -1));
    const rest = smooth(near, p - 1, continued(before, between(domains[p - 1].left, near.right)));
    const first = add(rest, ofWeightedPolynomial(jump, order));
    return near.right < right ? [first, smooth(between(near.right, right), p, g)] : [first];
  });
  return assemble(parts);
}

function integralOfOrder(given: Expansion, order: number): Expansion {
  const { domain } = given.space.axes[0];
  if (Number.isInteger(order))
    return Array.from({ length: order }).reduce<Expansion>((g) => primitive(g, 0), given);
  const f = domain.isPeriodic ? convert(given, withAxes(given.space, [aperiodicAxis(domain)])) : given;
  const isExact = ({ space: { axes } }: Expansion): boolean =>
    takesWeight(unweighted(axes[0])) && weightOf(axes[0]).powers[1] === 0 && !weightOf(axes[0]).logs;
  if (f.space.axes[0].pieces.length > 1 && !f.space.axes[0].pieces.some(isSingular))
    return ofPieces(f, order);
  if (termsOf(f).every(isExact))
    return termsOf(f)
      .map((term) => ofWeightedPolynomial(term, order))
      .reduce(add);
  const [factor, power] = [1 / gamma(order), order - 1];
  const kernel = (r: Float64Array): NdArray => vector(r.map((gap) => factor * gap ** power));
  const size = accuracyOf(f).size * Math.abs(domain.pieces[0].scale) ** order;
  return convolutionWith(f, kernel, between(0, Infinity), f.space.axes[0].domain, size);
}

function operandOf(owner: string, fun: unknown, order: unknown): Expansion {
  const f = scalarOperand(owner, fun, { variables: 1 });
  if (typeof order !== "number" || !(order >= 0 && order <= HIGHEST_ORDER))
    refuse(`The order of ${owner}`, `a number from 0 to ${HIGHEST_ORDER}`, order);
  const { isBounded, boundary } = f.space.axes[0].domain;
  if (!isBounded || boundary.length > 2)
    fail(
      "invalid-argument",
      `${owner} needs a bounded interval without gaps, not ${String(f.space.domain)}. Restrict the Fun: the result at x depends on nothing beyond x.`,
    );
  return f;
}

/** Riemann and Liouville's integral of an order α: x ↦ (1/Γ(α)) ∫ (x - t)^(α - 1) f(t) dt, from the left end to x. */
export function fractionalIntegral<V extends Scalar>(f: Fun<V>, order: number): Fun<V>;
export function fractionalIntegral(f: unknown, order: number, ...surplus: unknown[]): Fun<Scalar> {
  checkSurplus("fractionalIntegral", [f, order, ...surplus], 2);
  return toFun<Scalar>(integralOfOrder(operandOf("fractionalIntegral", f, order), order));
}

/** Which fractional derivative is meant. */
export interface FractionalOptions {
  /** By default Riemann and Liouville's, which integrates first. Caputo's differentiates first, and so is 0 for a constant. */
  readonly kind?: "riemann-liouville" | "caputo";
}

/** The derivative of a real order α, made of one of the whole order n = ⌈α⌉ and an integral of order n - α. */
export function fractionalDerivative<V extends Scalar>(
  fun: Fun<V>,
  order: number,
  options: FractionalOptions = {},
): Fun<V> {
  checkOptions("fractionalDerivative", options, ["kind"]);
  const kind = checkChoice("kind", options.kind ?? "riemann-liouville", ["riemann-liouville", "caputo"]);
  const [f, whole] = [operandOf("fractionalDerivative", fun, order), Math.ceil(order)];
  return toFun(
    kind === "caputo"
      ? integralOfOrder(differentiate(f, [whole]), whole - order)
      : differentiate(integralOfOrder(f, whole - order), [whole]),
  );
}
