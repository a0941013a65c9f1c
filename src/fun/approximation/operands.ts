/** The Funs that the algorithms of approximation take, checked and brought to the form that they work on. */
import { refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { largest } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import { Interval } from "../../domains/interval.js";
import type { Space } from "../../spaces/space.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { convert, resample } from "../conversion.js";
import { gridSizesOf, valuesOnNodes } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { expansionOf } from "../object.js";

/** What an algorithm asks of a Fun, besides scalar values. */
export interface Demands {
  readonly variables?: number;
  readonly isReal?: boolean;
  readonly isBounded?: boolean;
}

/** A user's scalar Fun of real variables. */
export function scalarOperand(owner: string, value: unknown, demands: Demands): Expansion {
  const f = expansionOf(value) ?? refuse(`The argument of ${owner}`, "a Fun", value);
  const { axes, valueShape } = f.space;
  const needs = (what: string): never =>
    fail("invalid-argument", `${owner} needs ${what}, not one in ${String(f.space)}.`);
  if (valueShape.length > 0) needs("a scalar Fun");
  if (demands.variables && axes.length !== demands.variables)
    needs(`a Fun of ${counted(demands.variables, "variable")}`);
  if (demands.isBounded && !axes.every(({ domain }) => domain.isBounded)) needs("a Fun on a bounded domain");
  if (axes.some(({ domain }) => domain.contour)) needs("a Fun of real variables");
  if (demands.isReal && f.coefficients.im)
    fail("invalid-argument", `${owner} needs a real Fun. Take its real part.`);
  return f;
}

/** The greatest size of a function on its own grid. */
export const magnitude = (f: Expansion): number => largest(valuesOnNodes(f, gridSizesOf(f)));

/** A function on a bounded domain as one Chebyshev series on each box between the breakpoints of a space. */
export function polynomialPieces(f: Expansion, { axes }: Space = f.space): Expansion[] {
  const boxes = axes.reduce<Interval[][]>(
    (done, { domain }) =>
      done.flatMap((box) => domain.pieces.map(({ left, right }) => [...box, Interval(left, right)])),
    [[]],
  );
  if (boxes.length === 1) return [convert(f, withAxes(f.space, boxes[0].map(aperiodicAxis)))];
  const scale = magnitude(f);
  return boxes.map((box) => resample(f, box.map(aperiodicAxis), scale));
}
