/** Coupled linear equations in one variable, and the one almost-banded matrix that they make. */
import { concatenate, permute, sliceAlong, stack } from "../../../core/axes.js";
import { narrow } from "../../../core/complex.js";
import { type NdArray, singleton, zeros } from "../../../core/ndarray.js";
import { convert } from "../../../fun/conversion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { dropRows, type LazyBanded, prependColumns } from "../../../linalg/banded.js";
import { addRows, type DenseRows, firstRows, prependToRows, stackRows } from "../../../linalg/dense-rows.js";
import { type Blocks, deinterlace, interlace, interlaceRows } from "../../../linalg/interlace.js";
import { type Action, higher, interlaced, into, joints } from "../../../operators/action.js";
import type { AxisSpace } from "../../../spaces/space.js";
import { type Delta, strengthOf } from "../../linearised/deltas.js";

export interface Equation {
  /** What is done to each unknown function. */
  readonly blocks: Blocks<Action>;
  /** The function that multiplies each unknown constant. */
  readonly constants?: Blocks<Expansion>;
}

/** A group of scalar conditions. */
export interface Condition {
  readonly count: number;
  readonly blocks: Blocks<DenseRows>;
  /** The factors of the unknown constants, as an array [count, constants]. */
  readonly constants?: NdArray;
}

export interface CoupledSystem {
  /** The space of each unknown function. All have one domain. */
  readonly spaces: readonly AxisSpace[];
  /** The number of unknown constants. */
  readonly constants?: number;
  readonly equations: readonly Equation[];
  readonly conditions: readonly Condition[];
}

export interface CoupledSides {
  readonly equations: readonly Expansion[];
  /** Any terms in δ of each equation. */
  readonly deltas?: readonly (readonly Delta[])[];
  /** A vector for each group of conditions. */
  readonly conditions: readonly NdArray[];
}

export interface CoupledSolution {
  readonly functions: Expansion[];
  readonly constants: NdArray;
}

/** Its columns are the constants, then the functions interlaced. Its rows are the conditions, then the equations interlaced. */
export interface Assembly {
  readonly conditions: DenseRows;
  /** Those of them, at the top, that are for continuity: each balances one derivative of δ in one equation, at one breakpoint. */
  readonly continuity: readonly { readonly equation: number; readonly order: number; readonly at: number }[];
  /** The first rows of the equations, as far as nonlocal terms fill them. */
  readonly head: DenseRows;
  /** The other rows of the equations. */
  readonly band: LazyBanded;
}

/** The space in which all the terms of an equation can be added. It must have a term. */
export const rangeOf = (blocks: Blocks<Action>): AxisSpace =>
  blocks.flatMap((block) => (block ? [block.range] : [])).reduce(higher);

/** One function for each equation, as a column of the equations' rows. */
export const equationColumn = (ranges: readonly AxisSpace[], functions: Blocks<Expansion>): NdArray =>
  interlace(
    ranges.map((range, i) => {
      const f = functions[i];
      return f ? convert(f, range).coefficients : zeros([1]);
    }),
  );

function constantColumns({ equations, constants = 0 }: CoupledSystem, ranges: readonly AxisSpace[]): NdArray {
  if (constants === 0) return zeros([1, 0]);
  const columns = Array.from({ length: constants }, (_, k) =>
    equationColumn(
      ranges,
      equations.map((equation) => equation.constants?.[k]),
    ),
  );
  return permute(stack(columns), [1, 0]);
}

/** That no equation has terms in δ at a breakpoint. `model` says which such terms there can be. */
const continuityOf = (
  { equations }: CoupledSystem,
  model: CoupledSystem,
): (Condition & { equation: number; order: number })[] =>
  model.equations.flatMap(({ blocks }, i) => {
    const all = blocks.flatMap((block) => [...(block?.jumps ?? []).entries()]);
    const counts = new Map(all.flatMap(([k, rows]) => (rows ? [[k, rows.count] as const] : [])));
    return Array.from(counts, ([k, count]) => ({
      equation: i,
      order: k,
      count,
      blocks: equations[i].blocks.map((block) => block?.jumps?.[k]),
    }));
  });

export const rangesOf = ({ equations }: CoupledSystem): AxisSpace[] =>
  equations.map(({ blocks }) => rangeOf(blocks));

/** A right-hand side as a column of an assembly's rows. */
export const sidesColumn = (
  { continuity }: Assembly,
  ranges: readonly AxisSpace[],
  sides: CoupledSides,
): NdArray =>
  concatenate([
    zeros([0]),
    ...continuity.map(({ equation, order, at }) =>
      singleton(narrow(strengthOf(sides.deltas?.[equation], at, order)), 1),
    ),
    ...sides.conditions,
    equationColumn(ranges, sides.equations),
  ]);

/** The matrix of a system with as many equations as functions. Its rows are laid out as those of `model`, which has all its terms. */
export function assemble(system: CoupledSystem, ranges: readonly AxisSpace[], model = system): Assembly {
  const { spaces, equations, constants = 0 } = system;
  const rowsOf = ({ count, blocks, constants: first = zeros([count, constants]) }: Condition): DenseRows =>
    prependToRows(
      first,
      interlaceRows(
        count,
        spaces.map((_, j) => blocks[j]),
      ),
    );
  const actions = equations.map(({ blocks }, i) => blocks.map((block) => block && into(block, ranges[i])));
  const { matrix, head: nonlocal } = interlaced(actions);
  const band = prependColumns(constantColumns(system, ranges), matrix);
  const balances = continuityOf(system, model);
  const conditions = stackRows([...balances, ...system.conditions].map(rowsOf));
  const continuity = balances.flatMap(({ equation, order }) =>
    joints(spaces[0]).map((p) => ({ equation, order, at: spaces[0].pieces[p].domain.right })),
  );
  if (!nonlocal) return { conditions, continuity, head: stackRows([]), band };
  const head = addRows(
    firstRows(band, nonlocal.count),
    prependToRows(zeros([nonlocal.count, constants]), nonlocal),
  );
  return { conditions, continuity, head, band: dropRows(band, head.count) };
}

/** The unknowns in a vector that is ordered as the columns are. */
export function unknownsIn({ spaces, constants = 0 }: CoupledSystem, x: NdArray): CoupledSolution {
  const parts = deinterlace(sliceAlong(x, 0, constants, Math.max(1, x.re.length - constants)), spaces.length);
  return {
    functions: spaces.map((space, j) => ({ space, coefficients: parts[j] })),
    constants: sliceAlong(x, 0, 0, constants),
  };
}
