/** Units for the unknowns and equations of a system, so that the solution does not depend on those that it was written in. */
import { largest } from "../../../core/ndarray.js";
import { scale } from "../../../fun/algebra.js";
import { scaleRows } from "../../../linalg/dense-rows.js";
import { column, scaleColumns, scaleRows as scaleEntries } from "../../../linalg/dense/matrix.js";
import { unitScale } from "../../../linalg/dense/runs.js";
import { type Action, after, scaling } from "../../../operators/action.js";
import type { CoupledSides, CoupledSolution, CoupledSystem } from "./system.js";

/** Rows or columns from which the size of a block is judged. */
const SAMPLE = 8;

const sizeOfBlock = ({ matrix, head }: Action): number =>
  Math.max(largest(matrix.rows(0, SAMPLE)), head ? largest(head.columns(SAMPLE)) : 0);

/** For each equation and each group of conditions, the size of its term in each function and then each constant. */
function termSizes({
  spaces,
  equations,
  conditions,
  constants = 0,
}: CoupledSystem): [number[][], number[][]] {
  const numbers = Array.from({ length: constants }, (_, k) => k);
  return [
    equations.map(({ blocks, constants: factors }) => [
      ...spaces.map((_, j) => (blocks[j] ? sizeOfBlock(blocks[j]) : 0)),
      ...numbers.map((k) => (factors?.[k] ? largest(factors[k].coefficients) : 0)),
    ]),
    conditions.map(({ blocks, constants: factors }) => [
      ...spaces.map((_, j) => (blocks[j] ? largest(blocks[j].columns(SAMPLE)) : 0)),
      ...numbers.map((k) => (factors ? largest(column(factors, k)) : 0)),
    ]),
  ];
}

/** An unknown keeps its unit unless all its terms are this much smaller than others in their rows. It is empirical. */
const FAINT = 1e-3;

/** Units in which each unknown counts in some row, given the sizes of the terms in each. */
function firstUnits(equations: readonly number[][], conditions: readonly number[][]): number[] {
  const rows = [...equations, ...conditions.filter((row) => row.filter((size) => size > 0).length > 1)];
  return rows[0].map((_, j) => {
    const share = Math.max(...rows.map((row) => row[j] / Math.max(...row) || 0));
    return share < FAINT ? unitScale(share) : 1;
  });
}

export interface Balanced {
  readonly system: CoupledSystem;
  /** Right-hand sides for that system. */
  readonly sidesOf: (sides: CoupledSides) => CoupledSides;
  /** A solution of that system in the original units. */
  readonly restore: (solution: CoupledSolution) => CoupledSolution;
}

/** A system as it is written. */
export const unbalanced = (system: CoupledSystem): Balanced => ({
  system,
  sidesOf: (sides) => sides,
  restore: (solution) => solution,
});

const times = (block: Action, factor: number): Action =>
  factor === 1 ? block : after(block, scaling(block.domain, factor));

/** The system in some units for its functions and constants, with the largest term of each equation near 1. */
export function balance(system: CoupledSystem): Balanced {
  const { spaces, equations, conditions, constants = 0 } = system;
  if (equations.length === 0) return unbalanced(system);
  const [inside, outside] = termSizes(system);
  const units = firstUnits(inside, outside);
  const weights = inside.map((row) => unitScale(Math.max(...row.map((size, j) => size * units[j]))));
  const ofConstants = units.slice(spaces.length);
  return {
    system: {
      ...system,
      equations: equations.map(({ blocks, constants: factors }, i) => ({
        blocks: blocks.map((block, j) => block && times(block, weights[i] * units[j])),
        constants: factors?.map((factor, k) => factor && scale(factor, weights[i] * ofConstants[k])),
      })),
      conditions: conditions.map(({ count, blocks, constants: factors }) => ({
        count,
        blocks: blocks.map((block, j) => block && scaleRows(block, units[j])),
        constants: factors && constants > 0 ? scaleColumns(factors, ofConstants) : undefined,
      })),
    },
    sidesOf: (sides) => ({ ...sides, equations: sides.equations.map((f, i) => scale(f, weights[i])) }),
    restore: ({ functions, constants: values }) => ({
      functions: functions.map((f, j) => scale(f, units[j])),
      constants: constants > 0 ? scaleEntries(values, ofConstants) : values,
    }),
  };
}
