/** A user's system in one variable, as a coupled system of matrices. */
import { stack } from "../../core/axes.js";
import { refuse } from "../../core/checks.js";
import { isScalar } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { NdArray } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { counted } from "../../core/wording.js";
import { toExpansion } from "../../fun/object.js";
import type { DenseRows } from "../../linalg/dense-rows.js";
import { transpose } from "../../linalg/dense/matrix.js";
import type { AxisSpace } from "../../spaces/space.js";
import type { CoupledSides } from "../product/line/factor.js";
import type { Condition, CoupledSystem } from "../product/line/system.js";
import type { Row, WrittenSystem } from "./reading.js";

export const nameOf = ({ blocks, index }: Row<unknown>): string =>
  blocks.length === 1 && blocks[0] ? blocks[0].text : `row ${index}`;

/** A number for each value of a condition. A single one serves for all. */
function valuesFor(what: string, given: unknown, count: number): NdArray {
  const values = toNdArray(what, isScalar(given) ? Array.from({ length: count }, () => given) : given);
  return values.shape.length === 1 && values.re.length === count
    ? values
    : refuse(what, counted(count, "number"), given);
}

function conditionOn(row: Row<DenseRows>, spaces: readonly AxisSpace[]): Condition {
  const blocks = row.blocks.map((block, j) => block?.on(spaces[j]));
  const counts = new Set(blocks.flatMap((block) => block?.count ?? []));
  if (counts.size > 1)
    fail("incompatible", `The functionals in ${nameOf(row)} give different numbers of values.`);
  const [count = 1] = counts;
  const factors = row.constants.map((factor) =>
    valuesFor(`The factor of a constant in ${nameOf(row)}`, factor, count),
  );
  return { count, blocks, constants: factors.length > 0 ? transpose(stack(factors)) : undefined };
}

export const coupledOn = (
  { kinds, conditions, equations }: WrittenSystem,
  spaces: readonly AxisSpace[],
): CoupledSystem => ({
  spaces,
  constants: kinds.length - spaces.length,
  conditions: conditions.map((row) => conditionOn(row, spaces)),
  equations: equations.map(({ blocks, constants }) => ({
    blocks: blocks.map((block, j) => block?.on(spaces[j])),
    constants: constants.map((factor) =>
      factor === 0 ? undefined : toExpansion(factor, spaces[0].multipliers),
    ),
  })),
});

export const coupledSides = (
  written: WrittenSystem,
  { spaces, conditions }: CoupledSystem,
  sides: readonly unknown[],
): CoupledSides => ({
  conditions: written.conditions.map((row, k) =>
    valuesFor(`The right-hand side of ${nameOf(row)}`, sides[row.index], conditions[k].count),
  ),
  equations: written.equations.map(({ index }) => toExpansion(sides[index], spaces[0].multipliers)),
});
