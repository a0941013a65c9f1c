/** Integrals and derivatives of fractional order, from the left end of a Fun's domain. */
import { contract, stack } from "../../core/axes.js";
import { checkChoice, checkOptions, refuse } from "../../core/checks.js";
import { gamma } from "../../core/gamma.js";
import { vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { between } from "../../domains/interval.js";
import { diverges } from "../../spaces/space.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { takesWeight, unweighted, weightOf } from "../../spaces/weighted.js";
import { gaussJacobi } from "../../transforms/gauss.js";
import { add, scale } from "../algebra.js";
import { differentiate } from "../calculus.js";
import { interpolate } from "../construct.js";
import { convert } from "../conversion.js";
import { inCanonicalSpace, lengthsOf, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { primitive } from "../integrals.js";
import { accuracyOf, withNoise } from "../noise.js";
import { toFun } from "../object.js";
import { termsOf } from "../parts.js";
import type { Fun, Scalar } from "../types.js";
import { simplify, smoothPart, weigh } from "../weights.js";
import { convolutionWith } from "./convolution.js";
import { scalarOperand } from "./operands.js";

/** The highest order, whose Γ is far from overflow. */
const HIGHEST_ORDER = 100;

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
    { name: "The fractional integral", onGrid: ([x]) => stack(Array.from(x, mean)) },
    g.space,
    lengthsOf(g),
  );
  const factor = (domain.scale / 2) ** order / 2 ** beta / gamma(order);
  return simplify(weigh(scale(withNoise(smooth, g.noise), factor), { powers: [order + beta, 0] }));
}

function integralOfOrder(given: Expansion, order: number): Expansion {
  const { domain } = given.space.axes[0];
  if (Number.isInteger(order))
    return Array.from({ length: order }).reduce<Expansion>((g) => primitive(g, 0), given);
  const f = domain.isPeriodic ? convert(given, withAxes(given.space, [aperiodicAxis(domain)])) : given;
  const isExact = ({ space: { axes } }: Expansion): boolean =>
    takesWeight(unweighted(axes[0])) && weightOf(axes[0]).powers[1] === 0 && !weightOf(axes[0]).logs;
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
  const { left, boundary } = f.space.axes[0].domain;
  if (left === -Infinity || boundary.length > 2)
    refuse(`The domain of ${owner}`, "an interval with a left end and no gaps", String(f.space.domain));
  return f;
}

/** Riemann and Liouville's integral of an order α: x ↦ (1/Γ(α)) ∫ (x - t)^(α - 1) f(t) dt, from the left end to x. */
export const fractionalIntegral = <V extends Scalar>(f: Fun<V>, order: number): Fun<V> =>
  toFun(integralOfOrder(operandOf("fractionalIntegral", f, order), order));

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
