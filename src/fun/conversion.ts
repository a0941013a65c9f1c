/** Moving expansions between spaces and domains. */
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import { sameEnds } from "../domains/interval.js";
import { applyAlong } from "../linalg/banded.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { aperiodicAxis, spaceOf, withAxes } from "../spaces/tensor.js";
import { approximate } from "./construct.js";
import { alongAxes, lengthsOf, trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";

export function checkSameDomain(a: Space, b: Space): void {
  if (a.axes.length === b.axes.length && a.axes.every((axis, k) => sameEnds(axis.domain, b.axes[k].domain)))
    return;
  fail(
    "incompatible",
    `The domains ${String(a.domain)} and ${String(b.domain)} differ. Use restrict to bring Funs to one domain.`,
  );
}

function commonAxis(a: AxisSpace, b: AxisSpace): AxisSpace {
  if (a.equals(b)) return a;
  return a.canonical.equals(b.canonical) ? a.canonical : aperiodicAxis(a.domain);
}

/** A space for the functions of both spaces, with the values of the first. */
export function commonSpace(a: Space, b: Space): Space {
  checkSameDomain(a, b);
  return withAxes(
    a,
    a.axes.map((axis, k) => commonAxis(axis, b.axes[k])),
  );
}

/** The same function, approximated afresh on a part of its domain or in an unrelated basis. */
export function resample(f: Expansion, axes: readonly AxisSpace[], scale?: number): Expansion {
  const target = spaceOf(axes, f.space.names, f.space.valueShape);
  const maxLength = axes.length === 1 ? Math.max(2 ** 17, 8 * sizeOf(lengthsOf(f))) : undefined;
  return approximate({ name: "The Fun", onGrid: (grids) => valuesOnGrid(f, grids) }, target, {
    maxLength,
    scale,
  });
}

/** The same function in the bases of another space on the same domain. */
export function convert(f: Expansion, target: Space): Expansion {
  const { space } = f;
  checkSameDomain(space, target);
  if (space.axes.every((axis, k) => axis.equals(target.axes[k]))) return f;
  const isConstant = (k: number): boolean => lengthsOf(f)[k] === 1;
  if (!space.axes.every((axis, k) => isConstant(k) || axis.canonical.equals(target.axes[k].canonical))) {
    return resample(f, target.axes);
  }
  const coefficients = alongAxes(space, f.coefficients, (c, axis, at, k) => {
    const conversion = axis.conversionTo(target.axes[k]);
    return conversion ? applyAlong(conversion, c, at) : target.axes[k].convertBack(axis, c, at);
  });
  return trim({ space: withAxes(space, target.axes), coefficients });
}
