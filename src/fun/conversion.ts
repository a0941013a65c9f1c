/** Moving expansions between the spaces of one domain. */
import { permute } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { largest, sizeOf, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { commonPieces } from "../domains/cuts.js";
import { sameEnds } from "../domains/interval.js";
import { applyAlong } from "../linalg/banded.js";
import { polynomialAxis } from "../spaces/choice.js";
import { piecewiseOf } from "../spaces/piecewise.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { aperiodicAxis, spaceOf, withAxes } from "../spaces/tensor.js";
import { isWeighted } from "../spaces/weighted.js";
import { approximate } from "./construct.js";
import {
  alongAxes,
  fitted,
  gridSizesOf,
  lengthsOf,
  trim,
  valuesOnGrid,
  valuesOnNodes,
  worstOf,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { withNoise } from "./noise.js";
import type { Source } from "./probes.js";

export function checkSameDomain(a: Space, b: Space): void {
  if (a.axes.length !== b.axes.length || a.axes.some((axis, k) => !sameEnds(axis.domain, b.axes[k].domain)))
    fail(
      "incompatible",
      `The domains ${String(a.domain)} and ${String(b.domain)} differ. Use restrict to bring Funs to one domain.`,
    );
}

/** A function with its axes in the order of a space, if that has the same names in another order. */
export function inOrderOf({ names }: Space, f: Expansion): Expansion {
  const { axes, valueShape, names: own } = f.space;
  const order = names.map((name) => own.indexOf(name));
  // The names x, y and z in that order are those of axes that were given none, which go by position.
  const isNamed = [names, own].every((list) => list.join("") !== "xyz".slice(0, list.length));
  if (names.length !== own.length || order.every((from, k) => from === k || from < 0)) return f;
  if (order.includes(-1))
    return isNamed
      ? fail(
          "incompatible",
          `The axes (${names.join(", ")}) and (${own.join(", ")}) share a name in different places. Name them alike.`,
        )
      : f;
  return {
    space: spaceOf(
      order.map((from) => axes[from]),
      names,
      valueShape,
    ),
    coefficients: permute(f.coefficients, [
      ...valueShape.keys(),
      ...order.map((from) => valueShape.length + from),
    ]),
    noise: f.noise,
  };
}

/** A space for the functions of two others on one domain, apart from any weights. */
export function commonAxis(a: AxisSpace, b: AxisSpace): AxisSpace {
  if (a.equals(b)) return a;
  if (a.isDiscrete || b.isDiscrete)
    fail("incompatible", "A sequence combines only with sequences, and with numbers as factors.");
  if (a.canonical.equals(b.canonical)) return a.canonical;
  if (a.domain.contour) return aperiodicAxis(a.domain);
  const family = a.grows && b.grows ? polynomialAxis : aperiodicAxis;
  return piecewiseOf(commonPieces([a.domain, b.domain]).map(family));
}

/** A space for the functions of both spaces, with the values of the first. */
export function commonSpace(a: Space, b: Space): Space {
  checkSameDomain(a, b);
  return withAxes(
    a,
    a.axes.map((axis, k) => commonAxis(axis, b.axes[k])),
  );
}

/** The size of a function, against which its rounding errors are judged; nothing where that differs from place to place. */
export function magnitudeOf(f: Expansion): number | undefined {
  const isUneven = (axis: AxisSpace): boolean => axis.grows || isWeighted(axis) || axis.parts.some(isUneven);
  return f.space.axes.some(isUneven) ? undefined : largest(valuesOnNodes(f, gridSizesOf(f)));
}

/** The same function, approximated afresh on a part of its domain or in an unrelated basis. */
export function resample(f: Expansion, axes: readonly AxisSpace[], scale?: number): Expansion {
  const target = spaceOf(axes, f.space.names, f.space.valueShape);
  const longest = Math.min(...axes.map((axis) => axis.canonical.longest));
  const maxLength =
    axes.length === 1 && 8 * sizeOf(lengthsOf(f)) > longest && axes[0].domain.isBounded
      ? 8 * sizeOf(lengthsOf(f))
      : undefined;
  const source: Source = { name: "The Fun", onGrid: (grids) => valuesOnGrid(f, grids) };
  const result = approximate(source, target, { maxLength, scale });
  return withNoise(result, Math.max(worstOf(result.noise), worstOf(f.noise)));
}

/** The same function in the bases of another space on the same domain. */
export function convert(f: Expansion, target: Space): Expansion {
  const { space } = f;
  checkSameDomain(space, target);
  if (space.axes.every((axis, k) => axis.equals(target.axes[k]))) return f;
  const converted = (coefficients: NdArray): Expansion =>
    trim({ space: withAxes(space, target.axes), coefficients, noise: f.noise });
  if (largest(f.coefficients) === 0)
    return converted(zeros([...space.valueShape, ...space.axes.map(() => 1)], f.coefficients.im !== null));
  const conversions = space.axes.map((axis, k) => axis.conversionTo(target.axes[k]));
  const sharesCanonical = (k: number): boolean => {
    const [from, to] = [space.axes[k], target.axes[k]];
    return (
      from.canonical.equals(to.canonical) ||
      (lengthsOf(f)[k] === 1 && from.startsWithConstant && to.canonical.startsWithConstant)
    );
  };
  if (!conversions.every((conversion, k) => conversion ?? sharesCanonical(k))) {
    const isPlain = target.axes.every((axis) => axis.pieces.length > 1 && axis.hasFreeEnds);
    return resample(f, target.axes, isPlain ? magnitudeOf(f) : undefined);
  }
  return converted(
    alongAxes(space, f.coefficients, (c, axis, at, k) => {
      const [conversion, to] = [conversions[k], target.axes[k]];
      if (conversion) return applyAlong(conversion, c, at);
      return to.isComplete ? to.convertBack(axis, c, at) : fitted(to, axis.toCanonical(c, at), at);
    }),
  );
}
