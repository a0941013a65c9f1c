/** The solution of a coupled system with a given number of coefficients. */
import { EPSILON } from "../../../core/limits.js";
import { largest, magnitudes, type NdArray } from "../../../core/ndarray.js";
import { trim } from "../../../fun/expansion.js";
import { addScaled, scaleRows } from "../../../linalg/dense/matrix.js";
import { STIFFNESS } from "../../discrete/pencil.js";
import { isExplained, refuseImbalance, tailOfProfile } from "../../discrete/solvability.js";
import { balance } from "./balance.js";
import { type CoupledFactors, refuseSingular } from "./factor.js";
import type { CoupledSystem } from "./system.js";
import { coupledPencils } from "./truncation.js";

export function fixedSizeFactors(written: CoupledSystem, modes: number): CoupledFactors {
  const { system, sidesOf, restore } = balance(written);
  const pencil = coupledPencils(system)(modes);
  const factors = pencil.factor(STIFFNESS);
  if ((factors.pivotRatio ?? 1) < 1e3 * EPSILON) refuseSingular();
  return {
    solve(sides) {
      const b = pencil.rows(sidesOf(sides));
      const x = factors.solve(b);
      if (pencil.rowCount > pencil.size) {
        // With balanced unknowns and rows of size 1, the data give every row terms of about their own size.
        const sizeOf = (rows: NdArray): number =>
          largest(
            scaleRows(
              rows,
              pencil.rowSizes().map((size) => 1 / size),
            ),
          );
        const tails = pencil.fieldsOf(x).map(({ coefficients }) => tailOfProfile(magnitudes(coefficients)));
        const imbalance = sizeOf(addScaled(b, -1, pencil.apply(STIFFNESS, x))) / sizeOf(b);
        if (!isExplained(imbalance, Math.max(...tails))) refuseImbalance(imbalance);
      }
      const { functions, constants } = restore(pencil.solutionOf(x));
      return { functions: functions.map((f) => trim(f)), constants };
    },
  };
}
