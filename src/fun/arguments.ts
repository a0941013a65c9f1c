/** Users' axes and parts of domains. */
import { checkChoice, checkInteger, isList } from "../core/checks.js";
import type { AxisSpace } from "../spaces/space.js";
import type { Space } from "../spaces/space.js";
import { isSpace, toAxis, toSpace, withAxes } from "../spaces/tensor.js";
import { checkedPart } from "./checked.js";
import { convert } from "./conversion.js";
import { checkArity } from "./evaluation.js";
import type { Expansion } from "./expansion.js";
import { inheriting } from "./formula.js";
import { restrict } from "./restriction.js";

/** The position of an axis given by name or position, which may be left out if there is only one. */
export function axisIndex({ names }: Space, axis: unknown): number {
  if (axis === undefined && names.length === 1) return 0;
  if (typeof axis === "number") return checkInteger("An axis", axis, 0, names.length - 1);
  return names.indexOf(checkChoice("An axis", axis, names));
}

/** The axes of a user's space or domain, which may be a list with one for each axis of a function. */
export function axesFor(f: Expansion, where: unknown): readonly AxisSpace[] {
  const perAxis = isList(where) && typeof where[0] === "object";
  const axes = perAxis ? Array.from(where, (part) => toAxis("A domain", part)) : toSpace(where).axes;
  checkArity(f, axes.length);
  return axes;
}

/** A function on a user's part of its domain, if one is given. A space or a period also chooses its basis there. */
export function partOfFun(f: Expansion, where: unknown): Expansion {
  if (where === undefined) return f;
  const axes = axesFor(f, where);
  const part = checkedPart(
    f,
    axes.reduce((g, axis, k) => restrict(g, k, axis.domain), f),
  );
  const isChosen = (k: number): boolean =>
    isSpace(isList(where) ? where[k] : where) || axes[k].domain.isPeriodic;
  return inheriting(
    f,
    convert(
      part,
      withAxes(
        part.space,
        part.space.axes.map((own, k) => (isChosen(k) ? axes[k] : own)),
      ),
    ),
  );
}
