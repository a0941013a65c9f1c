/** Gauss quadrature: n nodes, ascending, and weights that are exact for polynomials of degree 2n - 1. */
import { checkInteger, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { gamma, gammaRatio, stirlingRemainder } from "../core/gamma.js";
import { firstNodes, prober } from "./half-line.js";
import type { Chain, Node } from "./half-line.js";

/** A rule ∫ w(x) f(x) dx ≈ Σ weights[k] f(nodes[k]). */
export interface GaussRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** A rule on an unbounded set, whose outer weights underflow from a few hundred nodes on. */
export interface UnboundedGaussRule extends GaussRule {
  /** The weights without the exponential in w, for integrands that hold it themselves. These never underflow. */
  readonly scaledWeights: Float64Array;
}

/** The work is quadratic: this many nodes take some seconds. */
const MOST_NODES = 2 ** 15;
/** log 2 in two parts, the first short enough that its multiples are exact. */
const [LOG2_HIGH, LOG2_LOW] = [0.69314718036912381649, 1.90821492927058770002e-10];

const checkCount = (n: unknown): number => checkInteger("The number of Gauss nodes", n, 1, MOST_NODES);

function checkExponent(name: string, value: unknown): void {
  if (typeof value !== "number" || !(value > -1 && value < Infinity))
    refuse(name, "a number above -1", value);
}

const checkMass = (mass: number): number =>
  Number.isFinite(mass)
    ? mass
    : fail("limit", "The integral of the weight overflows. Use smaller parameters.");

const shareOf = ({ weight, exponent }: Node, mass: number): number =>
  mass * weight * 2 ** (exponent / 2) * 2 ** (exponent / 2);

/** The integral of the Jacobi weight, 2^(s-1) Γ(a) Γ(b)/Γ(s) with a = α + 1, b = β + 1 and s = a + b. */
export function jacobiMass(beta: number, alpha: number): number {
  const [a, b, s] = [alpha + 1, beta + 1, alpha + beta + 2];
  if (s < 170) return 2 ** (s - 1) * (gamma(a) / gamma(s)) * gamma(b);
  const powers = (a - 0.5) * Math.log1p((a - b) / s) + (b - 0.5) * Math.log1p((b - a) / s);
  return (
    Math.sqrt((2 * Math.PI) / s) *
    Math.exp(powers + stirlingRemainder(a) + stirlingRemainder(b) - stirlingRemainder(s))
  );
}

/** The weight t^near (2 - t)^far, in the distance t from an end of [-1, 1]. */
function jacobiChain(near: number, far: number): Chain {
  const s = near + far;
  return {
    q: (k) => ((2 * (k + near + 1)) / (2 * k + s + 2)) * (k === 0 ? 1 : (k + s + 1) / (2 * k + s + 1)),
    e: (k) => (2 * k * (k + far)) / ((2 * k + s) * (2 * k + s + 1)),
  };
}

/** The rule for (1 + x)^β (1 - x)^α on [-1, 1]. Legendre's has β = α = 0, and the ultraspherical β = α = λ - 1/2. */
export function gaussJacobi(n: number, beta = 0, alpha = beta): GaussRule {
  checkCount(n);
  checkExponent("beta", beta);
  checkExponent("alpha", alpha);
  const mass = checkMass(jacobiMass(beta, alpha));
  const fromLeft = prober(jacobiChain(beta, alpha), n);
  const isEven = alpha === beta;
  const left = firstNodes(fromLeft, isEven ? Math.ceil(n / 2) : fromLeft(1).zerosBelow, 2);
  const rest = n - left.length;
  const right = isEven ? left.slice(0, rest) : firstNodes(prober(jacobiChain(alpha, beta), n), rest, 2);
  const all = [...left, ...right.reverse()];
  const nodes = Float64Array.from(all, ({ t }, k) => (k < left.length ? t - 1 : 1 - t));
  if (isEven && n % 2 === 1) nodes[rest] = 0;
  return { nodes, weights: Float64Array.from(all, (node) => shareOf(node, mass)) };
}

/** The rule for x^α exp(-x) on [0, ∞). */
export function gaussLaguerre(n: number, alpha = 0): UnboundedGaussRule {
  checkCount(n);
  checkExponent("alpha", alpha);
  const mass = checkMass(gamma(alpha + 1));
  const found = firstNodes(prober({ q: (k) => k + alpha + 1, e: (k) => k }, n), n, 4 * n + 2 * alpha + 4);
  const scaled = ({ t, weight, exponent }: Node): number =>
    mass * (weight * Math.exp(t + exponent * LOG2_HIGH)) * Math.exp(exponent * LOG2_LOW);
  return {
    nodes: Float64Array.from(found, ({ t }) => t),
    weights: Float64Array.from(found, (node) => shareOf(node, mass)),
    scaledWeights: Float64Array.from(found, scaled),
  };
}

/** The rule for exp(-x²) on the line. In t = x² it is Laguerre's, with α = ∓1/2 for even and odd n (DLMF 18.7.19). */
export function gaussHermite(n: number): UnboundedGaussRule {
  const half = Math.floor(checkCount(n) / 2);
  const isOdd = n % 2 === 1;
  const rule = {
    nodes: new Float64Array(n),
    weights: new Float64Array(n),
    scaledWeights: new Float64Array(n),
  };
  const squares = half === 0 ? rule : gaussLaguerre(half, isOdd ? 0.5 : -0.5);
  for (let k = 0; k < half; k++) {
    const [t, above, below] = [squares.nodes[k], n - half + k, half - 1 - k];
    rule.nodes[above] = Math.sqrt(t);
    rule.nodes[below] = -Math.sqrt(t);
    for (const key of ["weights", "scaledWeights"] as const)
      rule[key][above] = rule[key][below] = squares[key][k] / (isOdd ? 2 * t : 2);
  }
  if (isOdd) rule.weights[half] = rule.scaledWeights[half] = (Math.PI / 2) * gammaRatio(half, 1, 1.5);
  return rule;
}
