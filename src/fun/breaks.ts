/** Functions with kinks and jumps, which are cut where those lie: abs, sign, floor, max and min. */
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { largest } from "../core/ndarray.js";
import { cutsOf } from "../domains/cuts.js";
import type { Interval } from "../domains/interval.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { entrywise, scale } from "./algebra.js";
import { checkedSum, negative } from "./checked.js";
import { applyPointwise } from "./combination.js";
import { constant, isComplexValued, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { maximum } from "./extrema.js";
import { formulaOf, hasFormula } from "./formula.js";
import { accuracyOf, bulkOf, noiseOf } from "./noise.js";
import { probesOf } from "./probes.js";
import { assemble, cutAt, onParts } from "./restriction.js";
import { isolatedRoots, roots } from "./roots.js";

/** A stretch on which some label, such as a sign, does not change. */
interface Labelled {
  readonly part: Interval;
  readonly label: number;
}

/** The stretches of an unbroken function between those of some points across which a label of its values changes. */
function stretches(
  f: Expansion,
  points: readonly number[],
  labelOf: (values: Float64Array) => number,
): Labelled[] {
  const { domain } = f.space.axes[0];
  const parts = cutsOf(domain, points);
  const { noise } = accuracyOf(f);
  const labels = parts.map((part) => {
    const x = probesOf(part);
    const values = valuesOnGrid(f, [x]);
    return labelOf(
      (hasFormula(f) && largest(values) < 64 * noise ? formulaOf(f).sampler(true)(x) : values).re,
    );
  });
  const starts = parts.flatMap((_, p) => (labels[p] === labels[p - 1] ? [] : [p]));
  return cutsOf(
    domain,
    starts.map((p) => parts[p].left),
  ).map((part, k) => ({ part, label: labels[starts[k]] }));
}

/** The stretches of one sign, which is judged where the function is furthest from zero. */
const signs = (f: Expansion, zeros = isolatedRoots(f)): Labelled[] =>
  stretches(f, zeros, (values) => Math.sign(values.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))));

const decidedRoots = (f: Expansion): number[] => (largest(f.coefficients) === 0 ? [] : roots(f));

/** The function that is constant on each stretch. With one stretch it stays in its space. */
const steps = (f: Expansion, found: readonly Labelled[]): Expansion =>
  assemble(
    found.map(({ part, label }) =>
      constant(found.length === 1 ? f.space : withAxes(f.space, [aperiodicAxis(part)]), label),
    ),
  );

/** The function on each stretch. */
const cut = (f: Expansion, found: readonly Labelled[]): Expansion[] =>
  found.length === 1
    ? [f]
    : onParts(
        f,
        0,
        found.map(({ part }) => part),
      );

type Unbroken = (...operands: Expansion[]) => Expansion;

/** An operation that cuts real functions of one variable. Any others must come out smooth. */
const cutting =
  (pointwise: Pointwise, operation: Unbroken): Unbroken =>
  (...operands) =>
    operands[0].space.axes.length === 1 && !operands.some(isComplexValued)
      ? entrywise(operands, operation)
      : applyPointwise(pointwise, ...operands);

const realAbsolute = cutting(ELEMENTARY.abs, (f) => {
  const found = signs(f);
  return assemble(cut(f, found).map((piece, p) => (found[p].label < 0 ? scale(piece, -1) : piece)));
});

/** The modulus of a complex function has a kink at each of its zeros. */
export function absolute(f: Expansion): Expansion {
  if (f.space.axes.length !== 1 || !isComplexValued(f)) return realAbsolute(f);
  return entrywise([f], (g) =>
    assemble(cutAt(g, isolatedRoots(g)).map((piece) => applyPointwise(ELEMENTARY.abs, piece))),
  );
}

/** The sign is wrong by all its size where the argument is below its noise, so such a stretch is refused. */
export const signOf = cutting(ELEMENTARY.sign, (f) => steps(f, signs(f, decidedRoots(f))));

/** The most steps that a rounded function may have. */
const MOST_STEPS = 10_000;

/** A rounding to whole numbers, which steps where the function crosses a whole number plus an offset. */
export const rounding = (pointwise: Pointwise, offset: number): Unbroken =>
  cutting(pointwise, (f) => {
    const [low, high] = [-maximum(scale(f, -1)).value, maximum(f).value];
    if (high - low > MOST_STEPS)
      fail("limit", `${pointwise.name} of this Fun has over ${MOST_STEPS} steps. Restrict it first.`);
    const first = Math.ceil(low - offset) + offset;
    const levels = Array.from({ length: Math.floor(high - first) + 1 }, (_, k) => first + k);
    const points = levels
      .flatMap((level) => isolatedRoots(checkedSum(f, constant(f.space, -level))))
      .toSorted((a, b) => a - b);
    return steps(
      f,
      stretches(
        f,
        points,
        (values) => pointwise.real(values.reduce((sum, value) => sum + value) / values.length) + 0,
      ),
    );
  });

/** The greater (sign 1) or the lesser (sign -1) of two functions. Those that agree to rounding error do not cross. */
export const envelope = (sign: number): Unbroken =>
  cutting(sign > 0 ? BINARY.max : BINARY.min, (f, g) => {
    const gap = checkedSum(f, negative(g));
    if (bulkOf(gap) <= 2 * noiseOf(gap)) return f;
    const found = signs(gap);
    const sides = [f, g].map((h, side) => {
      const own = found.filter(({ label }) => (sign * label >= 0 ? 0 : 1) === side);
      return found.length === 1
        ? own.map(() => h)
        : onParts(
            h,
            0,
            own.map(({ part }) => part),
          );
    });
    return assemble(
      sides.flat().toSorted((a, b) => a.space.axes[0].domain.left - b.space.axes[0].domain.left),
    );
  });
