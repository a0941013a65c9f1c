/** The solution of a coupled system with a given number of coefficients. */
import { EPSILON } from "../../../core/limits.js";
import { largest } from "../../../core/ndarray.js";
import { trim } from "../../../fun/expansion.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { STIFFNESS } from "../../discrete/pencil.js";
import { balance } from "./balance.js";
import { refuseData, refuseSingular } from "./factor.js";
import type { CoupledFactors } from "./factor.js";
import type { CoupledSystem } from "./system.js";
import { coupledPencils } from "./truncation.js";

/** The relative residual up to which a gauge's surplus equation counts as satisfied, allowing for truncation. */
const CONSISTENT = 1e-6;

export function fixedSizeFactors(written: CoupledSystem, modes: number): CoupledFactors {
  const { system, restore } = balance(written);
  const pencil = coupledPencils(system)(modes);
  const factors = pencil.factor(STIFFNESS);
  if ((factors.pivotRatio ?? 1) < 1e3 * EPSILON) refuseSingular();
  return {
    solve(sides) {
      const b = pencil.rows(sides);
      const x = factors.solve(b);
      const hasSurplus = pencil.rowCount > pencil.size;
      if (hasSurplus && largest(addScaled(b, -1, pencil.apply(STIFFNESS, x))) > CONSISTENT * largest(b))
        refuseData();
      const { functions, constants } = restore(pencil.solutionOf(x));
      return { functions: functions.map((f) => trim(f)), constants };
    },
  };
}
