/** The values of a field on a curved space, at users' points and on grids. */
import { checkFinite, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { coordinateOf } from "../evaluation.js";
import type { Parts } from "./algebra.js";
import { valuesOf } from "./field.js";

/** The values of a real or complex field on a product of grids. */
export function valuesOfParts(parts: Parts, grids: readonly Float64Array[]): NdArray {
  const [re, im] = parts.map((f) => valuesOf(f, grids));
  return { ...re, im: im?.re ?? null };
}

/** A user's coordinates, as one list for each axis. */
export function checkedLists(space: Geometry, lists: readonly unknown[]): Float64Array[] {
  if (lists.length !== space.axes.length)
    fail(
      "invalid-argument",
      `A Fun on ${String(space)} takes the coordinates (${space.names.join(", ")}), not ${counted(lists.length, "argument")}.`,
    );
  return lists.map((list, k) => {
    const axis = space.axes[k];
    if (!isList(list) || list.length === 0)
      refuse(`The values of ${space.names[k]}`, "a non-empty array of numbers", list);
    return Float64Array.from(list, (x) => {
      const at = coordinateOf(axis, checkFinite(space.names[k], x));
      if (axis.domain.contains(at)) return at;
      return fail(
        "outside-domain",
        `${space.names[k]} = ${at} is outside ${String(axis.domain)}, its range on ${String(space)}.`,
      );
    });
  });
}

/** The values at scattered points, given as one list for each axis. */
export function valuesAtPoints(parts: Parts, coordinates: readonly unknown[]): NdArray {
  const [{ basis, rank }] = parts;
  const lists = checkedLists(basis.space, coordinates);
  const count = lists[0].length;
  if (lists.some(({ length }) => length !== count))
    refuse("The coordinates", "arrays of one length", coordinates);
  const out = zeros([...tensorShape(basis.dimension, rank), count], parts.length > 1);
  for (let j = 0; j < count; j++) {
    const { re, im } = valuesOfParts(
      parts,
      lists.map((list) => list.subarray(j, j + 1)),
    );
    re.forEach((value, k) => {
      out.re[k * count + j] = value;
      if (out.im && im) out.im[k * count + j] = im[k];
    });
  }
  return out;
}
