/** Funs on a curved space from users' functions. */
import { checkInteger, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sameShape, tabulate } from "../../core/ndarray.js";
import type { Value } from "../../core/values.js";
import { counted, describe } from "../../core/wording.js";
import { Basis } from "../../spaces/curved/basis.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { checkSamples } from "../construct.js";
import type { FunOptions } from "../construct.js";
import { isFunction, probeShape, sampleFunction } from "../sampling.js";
import { approximateField, project } from "./field.js";
import { partsOf, toCurvedFun, valuesOfParts } from "./object.js";
import type { CurvedFun } from "./types.js";

/** Approximates a user's function or number on a curved space. */
export function curvedFun<V extends Value>(
  given: unknown,
  space: Geometry,
  options: FunOptions,
): CurvedFun<V> {
  if (options.splitting) fail("invalid-argument", "A curved space cannot be split into pieces.");
  const f = typeof given === "number" ? (): number => given : given;
  if (!isFunction(f)) refuse("The first argument of Fun", "a function or a real number", f);
  const [name, shape, known] = ["The function", probeShape(f, space), partsOf(f)];
  if (shape.length > 4 || !sameShape(shape, tensorShape(space.axes.length, shape.length)))
    fail(
      "incompatible",
      `A vector or tensor on ${String(space)} has components along (${space.names.join(", ")}), not the shape ${describe(shape)}.`,
    );
  const sample = (grids: readonly Float64Array[]): Float64Array => {
    const { re, im } = known?.[0].basis.space.equals(space)
      ? valuesOfParts(known, grids)
      : checkSamples(name, space, grids, sampleFunction(name, f, shape, grids));
    return im
      ? fail(
          "invalid-argument",
          "A function on a curved space must be real. Approximate its real and imaginary parts.",
        )
      : re;
  };
  const { length } = options;
  if (length === undefined)
    return toCurvedFun([approximateField(name, space, shape.length, sample, options)]);
  const sizes = isList(length)
    ? length
    : tabulate(space.axes.length, () => checkInteger("length", length, 1));
  if (sizes.length !== space.axes.length)
    refuse("length", `a number, or ${counted(space.axes.length, "number")}`, length);
  return toCurvedFun([
    project(
      new Basis(
        space,
        Array.from(sizes, (n) => checkInteger("length", n, 1)),
      ),
      shape.length,
      sample,
    ),
  ]);
}
