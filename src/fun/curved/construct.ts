/** Funs on a curved space from users' functions. */
import { checkInteger, isList, refuse } from "../../core/checks.js";
import { isScalar } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { imaginaryPart, largest, realPart, sameShape } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Value } from "../../core/values.js";
import { counted, describe } from "../../core/wording.js";
import { Basis } from "../../spaces/curved/basis.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { checkSamples } from "../construct.js";
import type { FunOptions } from "../construct.js";
import { isFunction, probeShape, sampleFunction } from "../sampling.js";
import { valuesOfParts } from "./evaluation.js";
import { approximateField, project } from "./field.js";
import type { FieldSampler } from "./field.js";
import { partsOf, toCurvedFun } from "./object.js";
import type { CurvedFun } from "./types.js";

const onlyPart = (values: NdArray): NdArray =>
  values.im
    ? fail(
        "invalid-argument",
        "The function is real in some places and complex in others. Make all its values complex.",
      )
    : values;

/** Approximates a user's function or number on a curved space. */
export function curvedFun<V extends Value>(
  given: unknown,
  space: Geometry,
  options: FunOptions,
): CurvedFun<V> {
  if (options.splitting) fail("invalid-argument", "A curved space cannot be split into pieces.");
  const f = isScalar(given) ? (): Value => given : given;
  if (!isFunction(f)) refuse("The first argument of Fun", "a function or a number", f);
  const [name, shape, known] = ["The function", probeShape(f, space), partsOf(f)];
  if (shape.length > 4 || !sameShape(shape, tensorShape(space.axes.length, shape.length)))
    fail(
      "incompatible",
      `A vector or tensor on ${String(space)} has components along (${space.names.join(", ")}), not the shape ${describe(shape)}.`,
    );
  const valuesOn = (grids: readonly Float64Array[]): NdArray =>
    known?.[0].basis.space.equals(space)
      ? valuesOfParts(known, grids)
      : checkSamples(name, space, grids, sampleFunction(name, f, shape, grids));
  const glimpse = valuesOn(space.points(5));
  const parts = (glimpse.im ? [realPart, imaginaryPart] : [onlyPart]).map(
    (part): FieldSampler =>
      (grids) =>
        part(valuesOn(grids)).re,
  );
  const { length, scale = 0 } = options;
  if (length === undefined) {
    const accuracy = { ...options, scale: Math.max(scale, glimpse.im ? largest(glimpse) : 0) };
    return toCurvedFun(parts.map((sample) => approximateField(name, space, shape.length, sample, accuracy)));
  }
  const sizes = isList(length) ? Array.from(length) : space.axes.map(() => length);
  if (sizes.length !== space.axes.length)
    refuse("length", `a number, or ${counted(space.axes.length, "number")}`, length);
  const basis = new Basis(
    space,
    sizes.map((n) => checkInteger("length", n, 1)),
  );
  return toCurvedFun(parts.map((sample) => project(basis, shape.length, sample)));
}
