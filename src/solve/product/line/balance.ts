/** Units for the unknowns of a system, so that the solution does not depend on those that it was written in. */
import { largest } from "../../../core/ndarray.js";
import { scale } from "../../../fun/algebra.js";
import { scaleRows } from "../../../linalg/dense-rows.js";
import { column, scaleColumns, scaleRows as scaleEntries } from "../../../linalg/dense/matrix.js";
import { unitScale } from "../../../linalg/dense/runs.js";
import { after, scaling } from "../../../operators/action.js";
import type { Action } from "../../../operators/action.js";
import type { CoupledSolution, CoupledSystem } from "./system.js";

/** Rows or columns from which the size of a block is judged. */
const SAMPLE = 8;
/** An unknown keeps its units unless all its terms are this much smaller than others in their rows. */
const FAINT = 1e-3;

const sizeOfBlock = ({ matrix, head }: Action): number =>
  Math.max(largest(matrix.rows(0, SAMPLE)), head ? largest(head.columns(SAMPLE)) : 0);

/** For each row that compares unknowns, the size of its term in each function and then each constant. */
function termSizes({ spaces, equations, conditions, constants = 0 }: CoupledSystem): number[][] {
  const numbers = Array.from({ length: constants }, (_, k) => k);
  const ofEquations = equations.map(({ blocks, constants: factors }) => [
    ...spaces.map((_, j) => (blocks[j] ? sizeOfBlock(blocks[j]) : 0)),
    ...numbers.map((k) => (factors?.[k] ? largest(factors[k].coefficients) : 0)),
  ]);
  const ofConditions = conditions.map(({ blocks, constants: factors }) => [
    ...spaces.map((_, j) => (blocks[j] ? largest(blocks[j].columns(SAMPLE)) : 0)),
    ...numbers.map((k) => (factors ? largest(column(factors, k)) : 0)),
  ]);
  return [...ofEquations, ...ofConditions.filter((row) => row.filter((size) => size > 0).length > 1)];
}

export interface Balanced {
  readonly system: CoupledSystem;
  /** A solution of that system in the original units. */
  readonly restore: (solution: CoupledSolution) => CoupledSolution;
}

/** The system with each faint unknown in a larger unit: the power of two that makes it count in some row. */
export function balance(system: CoupledSystem): Balanced {
  const { spaces, equations, conditions, constants = 0 } = system;
  if (spaces.length + constants === 1 || equations.length === 0)
    return { system, restore: (solution) => solution };
  const rows = termSizes(system);
  const units = rows[0].map((_, j) => {
    const share = Math.max(...rows.map((row) => row[j] / Math.max(...row) || 0));
    return share < FAINT ? unitScale(share) : 1;
  });
  const ofConstants = units.slice(spaces.length);
  return {
    system: {
      ...system,
      equations: equations.map(({ blocks, constants: factors }) => ({
        blocks: blocks.map((block, j) => block && after(block, scaling(block.domain, units[j]))),
        constants: factors?.map((factor, k) => factor && scale(factor, ofConstants[k])),
      })),
      conditions: conditions.map(({ count, blocks, constants: factors }) => ({
        count,
        blocks: blocks.map((block, j) => block && scaleRows(block, units[j])),
        constants: factors && constants > 0 ? scaleColumns(factors, ofConstants) : undefined,
      })),
    },
    restore: ({ functions, constants: values }) => ({
      functions: functions.map((f, j) => scale(f, units[j])),
      constants: constants > 0 ? scaleEntries(values, ofConstants) : values,
    }),
  };
}
