/** How many conditions a coupled system needs. */
import { abs } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { counted } from "../../core/wording.js";
import { structuralOffsets } from "../../equations/structure.js";
import type { Offsets } from "../../equations/structure.js";
import type { Action } from "../../operators/action.js";
import type { CoupledSystem } from "./system.js";

export interface Census {
  readonly offsets: Offsets;
  /** The order of the system, plus one for each unknown constant; on a periodic domain only the latter. */
  readonly needed: number;
  readonly given: number;
}

const sumOf = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term, 0);

const orderOf = ({ unknowns, equations }: Offsets): number => sumOf(unknowns) - sumOf(equations);

/** The offsets of a system whose blocks are taken to have the given orders. */
const offsetsWith = (
  { spaces, equations }: CoupledSystem,
  order: (block: Action) => number,
): Offsets | undefined =>
  structuralOffsets(
    equations.map(({ blocks }) =>
      spaces.map((_, j) => {
        const block = blocks[j];
        return block ? Math.max(0, order(block)) : -Infinity;
      }),
    ),
  );

export function takeCensus(system: CoupledSystem): Census {
  const { spaces, equations, conditions, constants = 0 } = system;
  if (equations.length !== spaces.length) {
    fail(
      "ill-posed",
      `The system has ${counted(equations.length, "equation")} for ${counted(spaces.length, "unknown function")}. Give one for each.`,
    );
  }
  const offsets =
    offsetsWith(system, (block) => block.order) ??
    fail("ill-posed", "The equations cannot determine every unknown: some appear in too few of them.");
  const needed = constants + (spaces[0].domain.isPeriodic ? 0 : orderOf(offsets));
  return { offsets, needed, given: sumOf(conditions.map(({ count }) => count)) };
}

function vanishesAt({ domain: space, leading }: Action, x: number): boolean {
  const size = Math.max(...space.points(8).map((point) => abs(leading(point))));
  return abs(leading(x)) <= 100 * EPSILON * size;
}

/** Whether the order drops at an end, as leading coefficients vanish. Regularity can stand in for a condition there. */
export const hasSingularEnd = (system: CoupledSystem, { offsets }: Census): boolean =>
  system.spaces[0].domain.boundary.some((x) => {
    const reduced = offsetsWith(system, (block) => block.order - Number(vanishesAt(block, x)));
    return reduced === undefined || orderOf(reduced) < orderOf(offsets);
  });

export function refuseCount({ spaces, constants = 0 }: CoupledSystem, census: Census): never {
  const { offsets, needed, given } = census;
  const subject = `${spaces.length === 1 ? "An equation" : "A system"} of order ${orderOf(offsets)}`;
  const extra = constants === 0 ? "" : ` with ${counted(constants, "unknown constant")}`;
  return fail(
    "ill-posed",
    `${subject}${extra} on ${String(spaces[0])} needs ${counted(needed, "condition")}, but has ${given}. ` +
      `${given < needed ? "Add" : "Remove"} ${Math.abs(needed - given)}.`,
  );
}
