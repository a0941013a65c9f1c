/** Coupled linear equations in one variable, and the one almost-banded matrix that they make. */
import { permute, sliceAlong, stack } from "../../core/axes.js";
import { zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { convert } from "../../fun/conversion.js";
import type { Expansion } from "../../fun/expansion.js";
import { dropRows, prependColumns } from "../../linalg/banded.js";
import type { LazyBanded } from "../../linalg/banded.js";
import { addRows, firstRows, prependToRows, sliceRows, stackRows } from "../../linalg/dense-rows.js";
import type { DenseRows } from "../../linalg/dense-rows.js";
import { deinterlace, interlace, interlaceBanded, interlaceRows } from "../../linalg/interlace.js";
import type { Blocks } from "../../linalg/interlace.js";
import { higher, into } from "../../operators/action.js";
import type { Action } from "../../operators/action.js";
import type { AxisSpace } from "../../spaces/space.js";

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

export interface CoupledSolution {
  readonly functions: Expansion[];
  readonly constants: NdArray;
}

/** Its columns are the constants, then the functions interlaced. Its rows are the conditions, then the equations interlaced. */
export interface Assembly {
  readonly conditions: DenseRows;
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

/** The matrix of a system with as many equations as functions, each equation taken in a given space. */
export function assemble(system: CoupledSystem, ranges: readonly AxisSpace[]): Assembly {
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
  const band = prependColumns(
    constantColumns(system, ranges),
    interlaceBanded(actions.map((row) => row.map((action) => action?.matrix))),
  );
  const conditions = stackRows(system.conditions.map(rowsOf));
  const count = Math.max(0, ...actions.flat().map((action) => action?.head?.count ?? 0));
  if (count === 0) return { conditions, head: stackRows([]), band };

  const heads = actions.map((row) =>
    rowsOf({ count, blocks: row.map((action) => action?.head && sliceRows(action.head, 0, count)) }),
  );
  const nonlocal: DenseRows = {
    count: count * heads.length,
    isComplex: heads.some((head) => head.isComplex),
    columns: (length) =>
      permute(interlace(heads.map((head) => permute(head.columns(length), [1, 0]))), [1, 0]),
  };
  const head = addRows(firstRows(band, nonlocal.count), nonlocal);
  return { conditions, head, band: dropRows(band, head.count) };
}

/** The unknowns in a vector that is ordered as the columns are. */
export function unknownsIn({ spaces, constants = 0 }: CoupledSystem, x: NdArray): CoupledSolution {
  const parts = deinterlace(sliceAlong(x, 0, constants, Math.max(1, x.re.length - constants)), spaces.length);
  return {
    functions: spaces.map((space, j) => ({ space, coefficients: parts[j] })),
    constants: sliceAlong(x, 0, 0, constants),
  };
}
