/** The direct solver. In bases that build its conditions in, a system is block-banded. */
import * as C from "../../../core/complex.js";
import { scaled, sizeOf } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { sparseAlong, sparseProduct } from "../../../linalg/sparse/algebra.js";
import { factorBlocks } from "../../../linalg/sparse/block-lu.js";
import type { Inverse } from "../../../linalg/sparse/block-lu.js";
import { isComplex, joined, partOf } from "../../../linalg/sparse/blocks.js";
import type { Sparse } from "../../../linalg/sparse/matrix.js";
import { recombine, stencilMatrix } from "../../../linalg/sparse/recombination.js";
import { blocksWith, termSizesOf } from "./discrete.js";
import type { Discrete } from "./discrete.js";

/** The operations and the stored numbers that a method is expected to need. */
export interface Cost {
  readonly work: number;
  readonly storage: number;
}

/** The functionals that the conditions apply to an unknown across an axis. */
const functionalsOn = (d: Discrete, unknown: number, axis: number): Sparse[] =>
  blocksWith(d, "condition")
    .filter((block) => block.unknown === unknown && d.structure.equations[block.equation].lost[0] === axis)
    .map(({ matrices }) => matrices[axis]);

/** Along each axis, how many indices one row reaches and how many are coupled to it at all. */
function couplingOf(d: Discrete): { reach: number; coupled: number }[] {
  const { system, equations } = d.structure;
  const blocks = blocksWith(d, "interior");
  return d.modes.map((modes, axis) => {
    let [lower, upper, stride] = [0, 0, 2];
    for (const { matrices } of blocks) {
      const { entries } = matrices[axis];
      for (const { row, column } of entries) {
        [lower, upper] = [Math.max(lower, row - column), Math.max(upper, column - row)];
        if ((row + column + entries[0].row + entries[0].column) % 2 === 1) stride = 1;
      }
    }
    if (system.space.axes[axis].domain.isPeriodic && Math.max(lower, upper) <= 1)
      return { reach: 1, coupled: 1 };
    const stencil = Math.max(...equations.map(({ deficits }) => deficits[axis]));
    return { reach: Math.min(modes, lower + upper + stencil + 1) / stride, coupled: modes / stride };
  });
}

/** The axes from the slowest index to the fastest, in the order that makes the band narrowest, and its width. */
function orderingOf(d: Discrete): { axes: number[]; width: number } {
  const coupling = couplingOf(d);
  const share = (axis: number): number => coupling[axis].reach / coupling[axis].coupled;
  const axes = [...d.modes.keys()].toSorted((a, b) => share(a) - share(b));
  return { axes, width: d.unknowns.length * share(axes[0]) * sizeOf(coupling.map(({ coupled }) => coupled)) };
}

export function directCost(d: Discrete): Cost {
  const parts = isComplex(d) ? 2 : 1;
  const [size, width] = [parts * d.size, parts * orderingOf(d).width];
  return { work: size * width * (width / 2 + 100), storage: size * (width + 20) };
}

/** Factors a system without its displaced rows. If it is exactly singular, the result is an unknown left free. */
export function directInverse(d: Discrete, displaced: readonly number[]): Inverse | number {
  const stencils = d.unknowns.map(({ shape }, unknown) =>
    shape.map((length, axis) =>
      stencilMatrix(
        recombine(functionalsOn(d, unknown, axis), length, d.structure.system.space.axes[axis].pieces.length),
      ),
    ),
  );
  const units = termSizesOf(d).units(1, 1);
  const blocks = d.blocks.map((block) => ({
    ...block,
    weight: C.scale(block.weight, units[block.unknown]),
    matrices: block.matrices.map((matrix, axis) => sparseProduct(matrix, stencils[block.unknown][axis])),
  }));
  const inverse = factorBlocks({ ...d, blocks }, displaced, orderingOf(d).axes);
  if (typeof inverse === "number") return inverse;
  const recombined = (x: NdArray, isTransposed: boolean): NdArray =>
    joined(
      d.unknowns,
      d.unknowns.map((part, unknown) =>
        stencils[unknown].reduce(
          (y, stencil, axis) => sparseAlong(stencil, y, axis, isTransposed ? stencil.rows : undefined),
          units[unknown] === 1 ? partOf(x, part) : scaled(partOf(x, part), units[unknown]),
        ),
      ),
    );
  return {
    solve: (b) => recombined(inverse.solve(b), false),
    solveAdjoint: (x) => inverse.solveAdjoint(recombined(x, true)),
  };
}
