/** The same coefficients on another domain, and the same values on a domain run through backwards. */
import { fail } from "../core/errors.js";
import { hullOf, partOf, toInterval } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { reversedInterval } from "../domains/paths.js";
import { movedTo } from "../spaces/catalogue.js";
import { polynomialAxis } from "../spaces/choice.js";
import { plainInterval } from "../spaces/mapped.js";
import { naturalAxis, withAxes } from "../spaces/tensor.js";
import { isWeighted, weightOf } from "../spaces/weighted.js";
import { approximate } from "./construct.js";
import { valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { piecesOf, pullBack, pushForward, termsOf } from "./parts.js";
import { assemble } from "./restriction.js";
import { sumUp } from "./sums.js";
import { smoothPart, weigh } from "./weights.js";

/** The same coefficients, with one new domain for each axis. */
export const setDomain = (
  { space, coefficients, noise }: Expansion,
  domains: readonly Interval[],
): Expansion => ({
  space: withAxes(
    space,
    space.axes.map((axis, k) => movedTo(axis, domains[k])),
  ),
  coefficients,
  noise,
});

/** The decreasing affine map of one interval onto another. */
function mirror(from: Interval, onto: Interval): (x: number) => number {
  if (!from.isBounded) return (x) => onto.shift - (x - from.shift);
  const ratio = (onto.right - onto.left) / (from.right - from.left);
  return (x) => (x === from.right ? onto.left : onto.right - ratio * (x - from.left));
}

/** A function of one real variable on another interval, with its left and right swapped. */
function flipped(f: Expansion, target: Interval): Expansion {
  const [axis] = f.space.axes;
  const { domain } = axis;
  if (axis.pieces.length > 1) {
    const onward = mirror(domain, target);
    const parts = domain.pieces.map(({ left, right }) => partOf(target, onward(right), onward(left)));
    return assemble(
      piecesOf(f)
        .map((piece, p) => flipped(piece, parts[p]))
        .toReversed(),
    );
  }
  if (axis.terms.length > 1) return sumUp(termsOf(f).map((term) => flipped(term, target)));
  if (isWeighted(axis)) {
    const { powers, logs } = weightOf(axis);
    return weigh(flipped(smoothPart(f), target), {
      powers: [powers[1], powers[0]],
      logs: logs && [logs[1], logs[0]],
    });
  }
  const back = mirror(target, domain);
  const space = withAxes(f.space, [
    axis.grows ? polynomialAxis(target) : naturalAxis(toInterval(target, domain.isPeriodic)),
  ]);
  return approximate({ name: "The Fun", onGrid: ([grid]) => valuesOnGrid(f, [grid.map(back)]) }, space);
}

/** The same function of a point, on its domain run through the other way. */
export function reverseOrientation(f: Expansion): Expansion {
  if (f.space.axes.length !== 1) fail("invalid-argument", "reverseOrientation needs a Fun of one variable.");
  const { domain } = f.space.axes[0];
  if (domain.boundary.length > 2)
    fail("incompatible", `${String(domain)} has gaps. Reverse each of the Fun's pieces.`);
  const reversed = toInterval(domain.contour?.reverse() ?? reversedInterval(hullOf(domain)));
  return pushForward(flipped(pullBack(f), plainInterval(reversed)), [reversed.contour]);
}
