/** Products and compositions of maps. */
import { concatenate } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { affineRule } from "./affine.js";
import { blockDiagonal } from "./matrices.js";
import { canonicalRule, composeRules, ruleOf, toMap } from "./object.js";
import type { Rule } from "./object.js";
import { isVectorType, lengthOfType, toColumn } from "./points.js";
import type { FunctionMap, MapPoint } from "./types.js";

/** A map of any points. */
export type AnyMap = Pick<FunctionMap, "domainType" | "codomainType" | "size">;

function productRule(parts: readonly Rule[]): Rule {
  const [from, to] = (["from", "to"] as const).map((end) =>
    parts.reduce((sum, part) => sum + lengthOfType(part[end]), 0),
  );
  const split = (x: MapPoint): MapPoint[] => {
    const rest = Array.from(toColumn(x).re);
    return parts.map((part) => (isVectorType(part.from) ? rest.splice(0, part.from) : rest.splice(0, 1)[0]));
  };
  return {
    family: "product",
    parts,
    from,
    to,
    describe: () => parts.map((part) => `(${part.describe()})`).join(" × "),
    apply: (x) => split(x).flatMap((point, k) => Array.from(toColumn(parts[k].apply(point)).re)),
    jacobian: (x) => blockDiagonal(split(x).map((point, k) => parts[k].jacobian(point))),
    invert: (side) => productRule(parts.map((part) => part.invert(side))),
    canonical() {
      const simple = parts.map(canonicalRule);
      if (simple.some((part) => part.family !== "affine")) return productRule(simple);
      const [matrices, shifts] = [0, 1].map((k) => simple.flatMap((part) => part.parameters?.[k] ?? []));
      return affineRule(blockDiagonal(matrices), concatenate(shifts), from, to);
    },
  };
}

function rulesOf(owner: string, maps: readonly unknown[]): Rule[] {
  return maps.length > 0 ? maps.map(ruleOf) : fail("invalid-argument", `${owner} needs at least one map.`);
}

/** The map that applies each of some real maps to its own components of a vector. */
export function ProductMap(...maps: readonly AnyMap[]): FunctionMap<readonly number[], readonly number[]> {
  const parts = rulesOf("ProductMap", maps);
  if (parts.some(({ from, to }) => from === "complex" || to === "complex"))
    fail("invalid-argument", "The factors of a ProductMap must be real maps.");
  return toMap(productRule(parts));
}

/** The composition of maps, in which the last is applied first. */
export function ComposedMap<X extends MapPoint, Y extends MapPoint, Z extends MapPoint>(
  outer: FunctionMap<Y, Z>,
  inner: FunctionMap<X, Y>,
): FunctionMap<X, Z>;
export function ComposedMap(...maps: readonly AnyMap[]): FunctionMap;
export function ComposedMap(...maps: readonly unknown[]): unknown {
  return toMap(rulesOf("ComposedMap", maps).reduce(composeRules));
}
