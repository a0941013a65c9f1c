/** Units for the unknowns and equations of a system, so that the solution does not depend on those that it was written in. */
import * as C from "../../../core/complex.js";
import { largest, magnitudes } from "../../../core/ndarray.js";
import { scale } from "../../../fun/algebra.js";
import { scaleRows } from "../../../linalg/dense-rows.js";
import { column, scaleColumns, scaleRows as scaleEntries } from "../../../linalg/dense/matrix.js";
import { unitScale } from "../../../linalg/dense/runs.js";
import { type Action, after, scaling } from "../../../operators/action.js";
import { naturalSizes, scalesOf } from "../../discrete/units.js";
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

/** The spread of the unknowns, in their units, that one solve resolves well enough. It is empirical. */
const SPREAD = 2 ** 10;

export interface Balanced {
  readonly system: CoupledSystem;
  /** Right-hand sides for that system. */
  readonly sidesOf: (sides: CoupledSides) => CoupledSides;
  /** A solution of that system in the original units. */
  readonly restore: (solution: CoupledSolution) => CoupledSolution;
  /** Units in which a solution and its data would have unknowns of one size, unless they have that in these. */
  readonly betterUnits: (sides: CoupledSides, solution: CoupledSolution) => number[] | undefined;
}

/** Units for the functions and constants in which each counts in an equation of its own, if those differ much. */
export function disparateUnits(system: CoupledSystem): number[] | undefined {
  if (system.spaces.length < 2) return undefined;
  const terms = termSizes(system).flat();
  const units = naturalSizes(
    terms,
    terms[0].map(() => 1),
    system.spaces.length,
  ).map((size) => 1 / unitScale(size));
  return Math.max(...units) > SPREAD ** 2 ? units : undefined;
}

/** A system as it is written. */
export const unbalanced = (system: CoupledSystem): Balanced => ({
  system,
  sidesOf: (sides) => sides,
  restore: (solution) => solution,
  betterUnits: () => undefined,
});

const times = (block: Action, factor: number): Action =>
  factor === 1 ? block : after(block, scaling(block.domain, factor));

/** The system in some units for its functions and constants, with the largest term of each equation near 1. */
export function balance(system: CoupledSystem, given?: readonly number[]): Balanced {
  const { spaces, equations, conditions, constants = 0 } = system;
  if (equations.length === 0) return unbalanced(system);
  const [inside, outside] = termSizes(system);
  const terms = [...inside, ...outside];
  const ones = terms[0].map(() => 1);
  const units = given ?? naturalSizes(terms, ones, spaces.length).map((size) => 1 / unitScale(size));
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
    sidesOf: (sides) => ({
      ...sides,
      equations: sides.equations.map((f, i) => scale(f, weights[i])),
      deltas: sides.deltas?.map((own, i) =>
        own.map((delta) => ({ ...delta, strength: C.scale(delta.strength, weights[i]) })),
      ),
    }),
    betterUnits(sides, { functions, constants: values }) {
      const sizes = [...functions.map((f) => largest(f.coefficients)), ...magnitudes(values)];
      const sources = [
        ...sides.equations.map((f) => largest(f.coefficients)),
        ...sides.conditions.map((side) => largest(side)),
      ];
      // A solve may have left out altogether an unknown whose conditions were small beside other data.
      outside.forEach((row, k) => {
        const [j, other] = row.flatMap((term, own) => (term > 0 ? [own] : []));
        if (j !== undefined && other === undefined)
          sizes[j] = Math.max(sizes[j], sources[inside.length + k] / row[j]);
      });
      const scales = scalesOf(sizes, naturalSizes(terms, sizes, spaces.length, sources));
      const shares = scales.map((size, j) => size / units[j]).filter((share) => share > 0);
      const least = Math.min(...shares);
      if (!(Math.max(...shares) > SPREAD * least)) return undefined;
      // An unknown that is exactly zero takes a unit in which it outweighs no other.
      return naturalSizes(
        terms,
        scales.map((size, j) => size || least * units[j]),
        spaces.length,
      ).map((size, j) => 1 / unitScale(scales[j] || size));
    },
    restore: ({ functions, constants: values }) => ({
      functions: functions.map((f, j) => scale(f, units[j])),
      constants: constants > 0 ? scaleEntries(values, ofConstants) : values,
    }),
  };
}
