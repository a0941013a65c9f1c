/** Wraps the rule of a map as a callable, immutable object, and composes maps lazily. */
import { multiplyAlong } from "../core/axes.js";
import { refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { firstNonFinite, largest, planesOf, reshape, sameShape } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { INSPECT } from "../core/printable.js";
import { toValue } from "../core/values.js";
import { determinant, volume } from "./matrices.js";
import { checkPoint, formatPoint, isVectorType, lengthOfType, nameOfType } from "./points.js";
import type { FunctionMap, MapPoint, PointType } from "./types.js";

/** Which inverse is wanted. */
export type Side = "inverse" | "left inverse" | "right inverse";

/** What a family of maps provides. */
export interface Rule {
  /** With `parameters`, `parts` and the types, this identifies the map. */
  readonly family: unknown;
  readonly parameters?: readonly NdArray[];
  readonly parts?: readonly Rule[];
  readonly from: PointType;
  readonly to: PointType;
  /** Whether it takes complex numbers although its type is real. */
  readonly isAnalytic?: boolean;
  readonly isIdentity?: boolean;
  /** Further public properties. */
  readonly properties?: object;
  describe(): string;
  apply(x: MapPoint): MapPoint;
  /** An array of shape [m, n]. */
  jacobian(x: MapPoint): NdArray;
  /** Throws, through `noInverse`, if there is none. */
  invert(side: Side): Rule;
  /** This map after or before another as a single map, if the family can merge them. */
  after?(inner: Rule): Rule | undefined;
  before?(outer: Rule): Rule | undefined;
  canonical?(): Rule;
}

export const noInverse = (rule: Rule, side: Side, reason: string): never =>
  fail("ill-posed", `The map ${rule.describe()} has no ${side}: ${reason}.`);

export const canonicalRule = (rule: Rule): Rule => rule.canonical?.() ?? rule;

const accepted = (rule: Rule): PointType => (rule.isAnalytic ? "complex" : rule.from);

/** A chain of maps, the last applied first. */
function chain(parts: readonly Rule[]): Rule {
  if (parts.length === 1) return parts[0];
  const isComplex = parts.some((part) => part.to === "complex");
  const [first, last] = [parts[parts.length - 1], parts[0]];
  return {
    family: "composed",
    parts,
    from: first.from,
    to: isComplex && last.isAnalytic ? "complex" : last.to,
    isAnalytic: parts.every((part) => part.isAnalytic),
    describe: () => parts.map((part) => `(${part.describe()})`).join(" ∘ "),
    apply: (x) => parts.reduceRight((point, part) => part.apply(point), x),
    jacobian(x) {
      let product = first.jacobian(x);
      for (let k = parts.length - 2; k >= 0; k--) {
        x = parts[k + 1].apply(x);
        product = multiplyAlong(parts[k].jacobian(x), product, 0);
      }
      return product;
    },
    invert: (side) => chain(parts.map((part) => part.invert(side)).reverse()),
    canonical: () => parts.map(canonicalRule).reduce(composeRules),
  };
}

/** One map after another. The two that meet are merged if they can be. */
export function composeRules(outer: Rule, inner: Rule): Rule {
  const wanted = accepted(outer);
  if (inner.to !== wanted && !(inner.to === "real" && wanted === "complex")) {
    fail(
      "incompatible",
      `The map ${outer.describe()} takes ${nameOfType(outer.from)}, but ${inner.describe()} gives ${nameOfType(inner.to)}.`,
    );
  }
  if (outer.isIdentity || inner.isIdentity) return outer.isIdentity ? inner : outer;
  const [left, right] = [outer, inner].map((rule) => (rule.family === "composed" && rule.parts) || [rule]);
  const [a, b] = [left[left.length - 1], right[0]];
  const merged = a.after?.(b) ?? b.before?.(a);
  return chain(merged ? [...left.slice(0, -1), merged, ...right.slice(1)] : [...left, ...right]);
}

function sameArray(a: NdArray, b: NdArray): boolean {
  const tolerance = 8 * EPSILON * Math.max(largest(a), largest(b));
  const others = planesOf(b);
  return (
    sameShape(a.shape, b.shape) &&
    planesOf(a).every((plane, p) => plane.every((x, k) => Math.abs(x - (others[p]?.[k] ?? 0)) <= tolerance))
  );
}

const pairwise = <T>(same: (a: T, b: T) => boolean, a: readonly T[] = [], b: readonly T[] = []): boolean =>
  a.length === b.length && a.every((item, k) => same(item, b[k]));

const sameRule = (a: Rule, b: Rule): boolean =>
  a.family === b.family &&
  a.from === b.from &&
  a.to === b.to &&
  pairwise(sameArray, a.parameters, b.parameters) &&
  pairwise(sameRule, a.parts, b.parts);

/** Where a map keeps its rule. A WeakMap would keep every short-lived interval alive through minor collections. */
const RULE = Symbol("rule");

const hasRule = (value: unknown): value is { readonly [RULE]: Rule } =>
  typeof value === "function" && Object.hasOwn(value, RULE);

export const isMap = (value: unknown): value is FunctionMap => hasRule(value);

/** The rule of a user's map. */
export const ruleOf = (value: unknown): Rule =>
  hasRule(value) ? value[RULE] : refuse("A map", "made by AffineMap, FunctionMap or their like", value);

/** The map of a rule. The types of its points are the caller's claim about the rule. */
export function toMap<M = FunctionMap>(rule: Rule): M {
  const { from, to } = rule;
  const [m, n] = [lengthOfType(to), lengthOfType(from)];
  const size = Object.freeze(isVectorType(from) ? [m, n] : isVectorType(to) ? [m] : []);
  const checked = (x: unknown): MapPoint => checkPoint("The argument of a map", x, accepted(rule));
  const jacobianAt = (x: unknown): NdArray => {
    const isConstant = x === undefined && rule.family === "affine";
    const point = isConstant ? 0 : checked(x);
    const jacobian = rule.jacobian(point);
    if (firstNonFinite(jacobian) < 0) return jacobian;
    return fail("non-finite", `The map ${rule.describe()} has no finite Jacobian at ${formatPoint(point)}.`);
  };
  const apply = (x: unknown): MapPoint =>
    checkPoint("The value of a map", rule.apply(checked(x)), isVectorType(to) ? to : "complex");
  const map = Object.assign(apply, rule.properties, {
    domainType: from,
    codomainType: to,
    size,
    isReal: from !== "complex" && to !== "complex",
    jacobian: (x: unknown) => toValue(reshape(jacobianAt(x), size)),
    jacobianDeterminant: (x: unknown) =>
      m === n
        ? determinant(jacobianAt(x))
        : fail("invalid-argument", `A ${m} × ${n} Jacobian has no determinant. Use differentialVolume.`),
    differentialVolume: (x: unknown) => volume(jacobianAt(x)),
    inverse: () => toMap(rule.invert("inverse")),
    leftInverse: () => toMap(rule.invert("left inverse")),
    rightInverse: () => toMap(rule.invert("right inverse")),
    compose: (inner: unknown) => toMap(composeRules(rule, ruleOf(inner))),
    canonical: () => toMap(canonicalRule(rule)),
    equals: (other: unknown) => sameRule(canonicalRule(rule), canonicalRule(ruleOf(other))),
    toString: () => rule.describe(),
    [INSPECT]: () => rule.describe(),
  });
  return Object.freeze(Object.defineProperty(map, RULE, { value: rule })) as M;
}
