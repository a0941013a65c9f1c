/** Several scalar or vector fields, whose coefficients lie one after another in a vector. */
import { isRecord, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import type { NdArray } from "../core/ndarray.js";
import { fromComponents, trim } from "../fun/expansion.js";
import { toFun } from "../fun/object.js";
import type { Space } from "../spaces/space.js";
import { laidOut, partOf } from "../linalg/sparse/blocks.js";
import type { Part } from "../linalg/sparse/blocks.js";
import { GalerkinBasis } from "./space.js";

export interface Field {
  /** A field that stands alone has none. */
  readonly name: string | undefined;
  readonly valueShape: readonly number[];
  /** The places of its components among the scalar bases. */
  readonly components: readonly number[];
}

export interface FieldLayout {
  readonly space: Space;
  readonly fields: readonly Field[];
  readonly bases: readonly GalerkinBasis[];
  readonly parts: readonly Part[];
  readonly length: number;
}

export function checkSameSpace(a: Space, b: Space): void {
  if (a.axes.length !== b.axes.length || a.axes.some((axis, k) => !axis.equals(b.axes[k])))
    fail(
      "incompatible",
      `The functions of one weak form must lie in one space, not in ${String(a)} and ${String(b)}.`,
    );
}

export function checkSameLayout(role: string, a: FieldLayout, b: FieldLayout): void {
  if (a.bases.length !== b.bases.length || a.bases.some((basis, k) => basis !== b.bases[k]))
    fail(
      "incompatible",
      `The terms have different ${role} functions. Make them all in one call, from the same GalerkinSpaces.`,
    );
}

/** A user's GalerkinSpace, list of them, or object of those. */
export function readLayout(given: unknown): FieldLayout {
  const isNamed = isRecord(given) && !(given instanceof GalerkinBasis);
  const named: [string | undefined, unknown][] = isNamed ? Object.entries(given) : [[undefined, given]];
  const bases: GalerkinBasis[] = [];
  const wrong = (): never =>
    refuse(
      "The space of test or trial functions",
      "a GalerkinSpace, a list of them, or an object of those",
      given,
    );
  const fields = named.map(([name, value]): Field => {
    const list: unknown[] = Array.isArray(value) ? value : [value];
    if (list.length === 0) wrong();
    const components = list.map((basis) => bases.push(basis instanceof GalerkinBasis ? basis : wrong()) - 1);
    return { name, valueShape: Array.isArray(value) ? [list.length] : [], components };
  });
  const { space } = bases[0] ?? wrong();
  for (const basis of bases) checkSameSpace(space, basis.space);
  return { space, fields, bases, ...laidOut(bases.map(({ shape }) => shape)) };
}

/** One value for a field that stands alone, or else an object of them by name. */
export const byField = ({ fields }: FieldLayout, make: (field: Field) => unknown): unknown =>
  fields[0].name === undefined
    ? make(fields[0])
    : Object.fromEntries(fields.map((field) => [field.name, make(field)]));

/** The Funs that have a vector of coefficients. */
export const funsOf = (layout: FieldLayout, x: NdArray): unknown =>
  byField(layout, ({ valueShape, components }) =>
    toFun(
      trim(
        fromComponents(
          valueShape,
          components.map((k) => layout.bases[k].expand(partOf(x, layout.parts[k]))),
        ),
      ),
    ),
  );
