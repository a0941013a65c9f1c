/** A system at a fixed size, as a sum of Kronecker products of real sparse matrices. */
import { multiplyAlong, resize } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { reshape, sizeOf } from "../../../core/ndarray.js";
import { convert } from "../../../fun/conversion.js";
import { constant } from "../../../fun/expansion.js";
import { applyAlong, corner } from "../../../linalg/banded.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { type Block, type BlockSystem, laidOut } from "../../../linalg/sparse/blocks.js";
import { type Sparse, sparseCorner, sparseOf } from "../../../linalg/sparse/matrix.js";
import { into } from "../../../operators/action.js";
import type { AxisSpace, Space } from "../../../spaces/space.js";
import type { Weights } from "../../discrete/pencil.js";
import { TermSizes } from "../../discrete/units.js";
import { type Factor, isIdentity } from "./kronecker.js";
import type { Equation, Structure } from "./structure.js";

export interface TermBlock extends Block {
  readonly isRate: boolean;
  /** The axes along which it does more than change the basis. */
  readonly active: readonly number[];
}

/** It has one row more than coefficients for each gauge. */
export interface Discrete extends BlockSystem {
  readonly structure: Structure;
  readonly modes: readonly number[];
  readonly blocks: readonly TermBlock[];
}

/** The real part of a factor's matrix, and any imaginary part. */
function matricesOf(
  { functional, action }: Factor,
  range: AxisSpace,
  rows: number,
  columns: number,
): Sparse[] {
  const { matrix, head } = into(action, range);
  if (head && functional)
    fail("invalid-argument", "An integral operator cannot follow a restriction or an integral.");
  if (head)
    return sparseOf(
      addScaled(corner(matrix, rows, columns), 1, resize(head.columns(columns), [rows, columns])),
    );
  if (!functional) return sparseCorner(matrix, rows, columns);
  const profile = applyAlong(matrix, convert(constant(action.domain, 1), action.domain).coefficients, 0);
  return sparseOf(
    multiplyAlong(reshape(resize(profile, [rows]), [rows, 1]), functional.row.columns(columns), 0),
  );
}

/** Counts along periodic axes are made odd, since a sine needs its cosine. The pieces of an axis share its count equally. */
export const wholeModes = ({ axes }: Space, modes: readonly number[]): number[] =>
  axes.map(({ domain, pieces: { length } }, k) =>
    domain.isPeriodic ? modes[k] | 1 : length * Math.ceil(modes[k] / length),
  );

/** The counts along each axis, from those of each of its pieces. */
export const onAllPieces = ({ axes }: Space, modes: readonly number[]): number[] =>
  modes.map((count, k) => count * axes[k].pieces.length);

export function discretise(structure: Structure, given: readonly number[]): Discrete {
  const { axes, names } = structure.system.space;
  const modes = wholeModes(structure.system.space, given);
  const kept = (deficits: readonly number[]): number[] =>
    deficits.map((deficit, axis) =>
      modes[axis] > deficit
        ? modes[axis] - deficit
        : fail("invalid-argument", `The system needs at least ${deficit + 1} modes along ${names[axis]}.`),
    );
  const unknowns = laidOut(
    structure.system.unknowns.map((_, j) =>
      structure.deficits[j] ? kept(structure.deficits[j]) : modes.map(() => 1),
    ),
  );
  const equations = laidOut(
    structure.equations.map(({ role, lost, deficits }) =>
      kept(deficits).map((count, axis) => (role === "void" ? 0 : lost.includes(axis) ? 1 : count)),
    ),
  );
  const blocks = structure.equations.flatMap(({ terms, ranges }, equation) =>
    terms.flatMap(({ unknown, weight, isRate, factors }) =>
      factors.reduce<TermBlock[]>(
        (partial, factor, axis) => {
          const [rows, columns] = [equations.parts[equation], unknowns.parts[unknown]].map(
            ({ shape }) => shape[axis],
          );
          return matricesOf(factor, ranges[axis], rows, columns).flatMap((matrix, p) =>
            (matrix.entries.length === 0 ? [] : partial).map((block) => ({
              ...block,
              weight: p === 0 ? block.weight : C.mul(block.weight, C.I),
              matrices: [...block.matrices, matrix],
            })),
          );
        },
        [
          {
            equation,
            unknown,
            weight,
            isRate,
            matrices: [],
            active: [...axes.keys()].filter((axis) => !isIdentity(factors[axis])),
          },
        ],
      ),
    ),
  );
  return {
    structure,
    modes,
    equations: equations.parts,
    unknowns: unknowns.parts,
    blocks,
    rowCount: equations.length,
    size: unknowns.length,
  };
}

/** The one matrix αM + βL. */
export function combined(d: Discrete, { mass, stiffness }: Weights): Discrete {
  const blocks = d.blocks.map((block) => ({
    ...block,
    weight: C.mul(block.weight, block.isRate ? mass : stiffness),
  }));
  return { ...d, blocks: blocks.filter(({ weight }) => !C.isZero(weight)) };
}

export const blocksWith = (d: Discrete, role: Equation["role"]): TermBlock[] =>
  d.blocks.filter(({ equation }) => d.structure.equations[equation].role === role);

/** The rows along each axis from which the size of a block is judged. */
const SAMPLE = 4;

/** The sizes of the terms in the equations for the interior. */
export function termSizesOf(d: Discrete): TermSizes {
  const interior = [...d.equations.keys()].filter((i) => d.structure.equations[i].role === "interior");
  const sizes = new TermSizes(interior.length, d.unknowns.length);
  for (const { equation, unknown, isRate, weight, matrices } of blocksWith(d, "interior")) {
    const factors = matrices.map(({ entries }) =>
      Math.max(0, ...entries.slice(0, SAMPLE).map(({ value }) => Math.abs(value))),
    );
    sizes.include(interior.indexOf(equation), unknown, isRate, C.abs(weight) * sizeOf(factors));
  }
  return sizes;
}
