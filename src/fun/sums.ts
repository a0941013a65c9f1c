/** Sums of expansions on one unbroken domain. Terms that no one space holds stay apart, in a SumSpace. */
import { resize } from "../core/axes.js";
import { BINARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { largest } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import type { AxisSpace } from "../spaces/space.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { excessOf, unweighted, weightOf, withWeight } from "../spaces/weighted.js";
import { commonAxis, convert } from "./conversion.js";
import { lengthsOf, trim } from "./expansion.js";
import type { Expansion, Noise } from "./expansion.js";
import { bulkOf, carriedNoise, sizeWithNoise, withNoise } from "./noise.js";
import { joinTerms, piecesOf, termsOf } from "./parts.js";
import { simplify, smoothPart, weigh } from "./weights.js";

/** The noise of a sum, piece by piece and term by term. */
function noiseOfSum(operands: readonly Expansion[], sum: Expansion): Noise {
  const { axes } = sum.space;
  const partsOf = (f: Expansion): Expansion[] => (axes[0].pieces.length > 1 ? piecesOf : termsOf)(f);
  if (axes.length === 1 && axes[0].pieces.length + axes[0].terms.length > 2) {
    const parts = operands.map(partsOf);
    return partsOf(sum).map((part, p) =>
      noiseOfSum(
        parts.map((own) => own[p]),
        part,
      ),
    );
  }
  return carriedNoise(
    operands.map((f) => {
      const size = sizeWithNoise(f, bulkOf(f));
      return { f, size, effect: size };
    }),
    bulkOf(sum),
  );
}

/** The sum of two expansions with the same bases. */
export function addAlike(f: Expansion, g: Expansion): Expansion {
  const [a, b] = [f.coefficients, g.coefficients];
  const shape = a.shape.map((length, axis) => Math.max(length, b.shape[axis]));
  const sum = trim({ space: f.space, coefficients: apply(BINARY.add, resize(a, shape), resize(b, shape)) });
  return withNoise(sum, noiseOfSum([f, g], sum));
}

/** The one space along axis k for a sum, if there is one. */
function sumAxis(f: Expansion, g: Expansion, k: number): AxisSpace | undefined {
  const [a, b] = [f.space.axes[k], g.space.axes[k]];
  if (a.grows !== b.grows) {
    const isConstant = (h: Expansion): boolean => lengthsOf(h)[k] === 1 && h.space.axes[k].startsWithConstant;
    const other = isConstant(f) ? b : isConstant(g) ? a : undefined;
    return other && (other.startsWithConstant ? other : aperiodicAxis(other.domain));
  }
  const [first, second] = [weightOf(a), weightOf(b)];
  if (!excessOf(first, second)) return undefined;
  const least = (end: number): number => Math.min(first.powers[end], second.powers[end]);
  return withWeight(
    { powers: [least(0), least(1)], logs: first.logs },
    commonAxis(unweighted(a), unweighted(b)),
  );
}

/** The sum as one term, if it can be. The smooth parts change basis first, so that the change of weight is exact. */
function merged(f: Expansion, g: Expansion): Expansion | undefined {
  const axes = f.space.axes.map((_, k) => sumAxis(f, g, k));
  if (!axes.every((axis) => axis !== undefined)) return undefined;
  const [a, b] = [f, g].map((h) => {
    const smooth = convert(smoothPart(h), withAxes(h.space, axes.map(unweighted)));
    const weighted = h.space.axes.reduce((part, axis, k) => weigh(part, weightOf(axis), k), smooth);
    return convert(weighted, withAxes(h.space, axes));
  });
  return simplify(addAlike(a, b));
}

/** The sum of some expansions whose values have one shape. */
export function sumUp(operands: readonly Expansion[]): Expansion {
  if (operands[0].space.axes.length !== 1) {
    return operands.reduce(
      (f, g) =>
        merged(f, g) ??
        fail(
          "incompatible",
          `No one space holds the sum of Funs in ${String(f.space)} and ${String(g.space)}. Keep the terms apart.`,
        ),
    );
  }
  const terms: Expansion[] = [];
  const include = (term: Expansion): void => {
    for (const [k, earlier] of terms.entries()) {
      const sum = merged(earlier, term);
      if (sum === undefined) continue;
      terms.splice(k, 1);
      include(sum);
      return;
    }
    terms.push(term);
  };
  for (const term of operands.flatMap((f) => termsOf(f))) include(term);
  const kept = terms.filter((term) => largest(term.coefficients) > 0);
  return kept.length === 0 ? terms[0] : joinTerms(kept);
}
