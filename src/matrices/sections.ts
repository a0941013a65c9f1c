/** The operator algebra at a fixed size: an operator as a map of the first coefficients in a space. */
import { fail } from "../core/errors.js";
import { stackRows } from "../linalg/dense-rows.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import { diagonals, product } from "../linalg/banded.js";
import { bandOf } from "../linalg/finite/band.js";
import { identity, into, scaling, sum } from "../operators/action.js";
import type { Action } from "../operators/action.js";
import { assemble, rangeOf } from "../solve/product/line/system.js";
import { bandMap, borderedMap, inverseMap, negated, productMap } from "./maps.js";
import type { FullMap } from "./maps.js";

/**
 * With S the conversion to the range of L, the map is S⁻¹ L cut to n by n. Its solves put the conditions, with
 * zero values, in place of the last rows of L u = S f. So they undo it on the functions that meet the conditions.
 */
export function sectionMap(action: Action, conditions: DenseRows, n: number): FullMap {
  const space = action.domain;
  if (space.pieces.length > 1)
    fail(
      "incompatible",
      "fromOperator does not join the pieces of a broken domain. Use solve or eigs there.",
    );
  const range = rangeOf([action, identity(space)]);
  const { head, band } = assemble({ spaces: [space], equations: [{ blocks: [action] }], conditions: [] }, [
    range,
  ]);
  if (n <= conditions.count + head.count)
    fail(
      "invalid-argument",
      `This operator needs more than ${conditions.count + head.count} modes, not ${n}.`,
    );
  const under = (rows: DenseRows): FullMap => borderedMap(bandOf(band, n - rows.count, n), rows.columns(n));
  const conversion = into(identity(space), range).matrix;
  const lowered = product(diagonals({ [0 - conditions.count]: () => 1 }), conversion);
  const inverse = productMap(
    inverseMap(under(stackRows([conditions, head]))),
    bandMap(bandOf(lowered, n, n)),
  );
  return {
    ...productMap(inverseMap(bandMap(bandOf(conversion, n, n))), under(head)),
    isComplex: inverse.isComplex,
    space,
    solve: inverse.apply,
    solveAdjoint: inverse.applyAdjoint,
    shifted: (shift) => sectionMap(sum(action, scaling(space, negated(shift))), conditions, n),
  };
}
