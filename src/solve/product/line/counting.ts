/** How many conditions a coupled system needs. */
import { abs } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { counted } from "../../../core/wording.js";
import { structuralOffsets } from "../../../equations/structure.js";
import type { Offsets } from "../../../equations/structure.js";
import type { Blocks } from "../../../linalg/interlace.js";
import type { Action } from "../../../operators/action.js";
import type { AxisSpace } from "../../../spaces/space.js";
import { orderOf } from "../../discrete/truncation.js";
import type { CoupledSystem } from "./system.js";

export interface Census {
  readonly offsets: Offsets;
  /** As many as the order of the system, apart from ends that are periodic or infinite, and one for each constant. */
  readonly needed: number;
  /** The most conditions admissible. Decay at infinity may leave a solution free, so there it is the full order. */
  readonly allowed: number;
  readonly given: number;
}

const sumOf = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term, 0);

/** The offsets of a system whose blocks are taken to have the given orders. */
const offsetsWith = (
  equations: readonly Blocks<Action>[],
  order: (block: Action) => number,
): Offsets | undefined =>
  structuralOffsets(
    equations.map((blocks) =>
      equations.map((_, j) => {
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
    offsetsWith(
      equations.map(({ blocks }) => blocks),
      (block) => block.order,
    ) ?? fail("ill-posed", "The equations cannot determine every unknown: some appear in too few of them.");
  const [[space], order] = [spaces, orderOf(offsets)];
  const needed = constants + space.conditionCount(order);
  const allowed = space.domain.isBounded ? needed : constants + order;
  return { offsets, needed, allowed, given: sumOf(conditions.map(({ count }) => count)) };
}

function vanishesAt({ domain: space, leading }: Action, x: number): boolean {
  const size = Math.max(...space.points(8 * space.pieces.length).map((point) => abs(leading(point))));
  return abs(leading(x)) <= 100 * EPSILON * size;
}

const hasHeldEnd = (space: AxisSpace): boolean => !space.hasFreeEnds && !space.domain.isPeriodic;

/** Whether an end is infinite or has a weight, or the order drops there as leading coefficients vanish. Regularity can stand in for a condition there. */
export const hasSingularEnd = (
  space: AxisSpace,
  equations: readonly Blocks<Action>[],
  offsets: Offsets,
): boolean =>
  equations.some((blocks) => blocks.some((block) => block && [block.domain, block.range].some(hasHeldEnd))) ||
  space.domain.boundary.some((x) => {
    const reduced = offsetsWith(equations, (block) => block.order - Number(vanishesAt(block, x)));
    return reduced === undefined || orderOf(reduced) < orderOf(offsets);
  });

/** The pieces at whose ends regularity can stand in for a condition, the infinite ones first. */
export function openPieces({ spaces: [space], equations }: CoupledSystem): number[] {
  const blocks = equations.flatMap((equation) => equation.blocks.flatMap((block) => block ?? []));
  const ends = [0, space.pieces.length - 1];
  const isSingularAt = (p: number, end: number): boolean =>
    blocks.some(
      (block) =>
        hasHeldEnd(block.range.pieces[p]) ||
        (block.order > 0 && vanishesAt(block, end === 0 ? space.domain.left : space.domain.right)),
    );
  const isInfinite = (p: number): boolean => !space.pieces[p].domain.isBounded;
  return [...ends.filter(isInfinite), ...ends.filter((p, end) => !isInfinite(p) && isSingularAt(p, end))];
}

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
