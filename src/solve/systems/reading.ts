/** A user's system of operators and conditions, checked and sorted into rows. */
import { checkChoice, isList, refuse } from "../../core/checks.js";
import { isScalar } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { counted } from "../../core/wording.js";
import { expansionOf } from "../../fun/object.js";
import type { DenseRows } from "../../linalg/dense-rows.js";
import type { Blocks } from "../../linalg/interlace.js";
import type { Action } from "../../operators/action.js";
import { blockRecipe, entriesOf, rowsOfBlock } from "../../operators/block.js";
import {
  chooseSpace,
  commonConstraints,
  constraintsOf,
  type SpaceConstraints,
} from "../../operators/inference.js";
import { functionalRecipe, isFunctional, operatorRecipe } from "../../operators/object.js";
import type { UnboundOperator } from "../../operators/recipe.js";
import { spaceForUnknown } from "../../spaces/choice.js";
import type { AxisSpace, Space } from "../../spaces/space.js";

/** Whether an unknown is a function or a number. */
export type UnknownKind = "scalar" | "constant";

export interface Row<M> {
  /** Its place among all the rows, and so among the right-hand sides. */
  readonly index: number;
  /** What is done to each unknown function. */
  readonly blocks: Blocks<UnboundOperator<M>>;
  /** The user's factor of each unknown constant. */
  readonly constants: readonly unknown[];
}

export interface WrittenSystem {
  /** False if it was written for one unknown, without rows. */
  readonly isCoupled: boolean;
  readonly kinds: readonly UnknownKind[];
  /** For each part as it was written: its number of rows if it is a block operator. */
  readonly heights: readonly (number | undefined)[];
  readonly conditions: readonly Row<DenseRows>[];
  readonly equations: readonly Row<Action>[];
}

function readKinds(unknowns: unknown, width: number): UnknownKind[] {
  if (unknowns === undefined) return Array.from({ length: width }, () => "scalar");
  if (!isList(unknowns) || unknowns.length !== width)
    refuse("unknowns", `a list of ${counted(width, "kind")}, one for each column`, unknowns);
  const kinds = Array.from(unknowns, (kind) =>
    checkChoice("An unknown", kind, ["scalar", "constant"] as const),
  );
  return kinds.includes("scalar") ? kinds : refuse("unknowns", 'a list with a "scalar" in it', unknowns);
}

function readScalar(parts: readonly unknown[]): Pick<WrittenSystem, "conditions" | "equations"> {
  const last = parts.length - 1;
  if (last < 0 || isFunctional(parts[last]))
    fail(
      "invalid-argument",
      "A system lists its conditions first and its equation last, as in [Dirichlet(), L].",
    );
  return {
    conditions: parts
      .slice(0, last)
      .map((part, index) => ({ index, blocks: [functionalRecipe(part)], constants: [] })),
    equations: [{ index: last, blocks: [operatorRecipe(parts[last])], constants: [] }],
  };
}

/** A row is a condition if it has a functional, or has only numbers that multiply unknown constants. */
export function readSystem(system: unknown, unknowns?: unknown): WrittenSystem {
  const parts: readonly unknown[] = rowsOfBlock(system) ?? (isList(system) ? Array.from(system) : [system]);
  const heights = parts.map((part) => rowsOfBlock(part)?.length);
  if (!parts.some((part, k) => isList(part) || heights[k]))
    return { isCoupled: false, kinds: readKinds(unknowns, 1), heights, ...readScalar(parts) };

  const rows = parts.flatMap((part) => rowsOfBlock(part) ?? [isList(part) ? Array.from(part) : []]);
  const width = Math.max(1, ...rows.map((row) => row.length));
  const kinds = readKinds(unknowns, width);
  const [conditions, equations]: [Row<DenseRows>[], Row<Action>[]] = [[], []];
  rows.forEach((row, index) => {
    if (row.length !== width)
      fail(
        "invalid-argument",
        `Row ${index} of the system must be a list of ${width}, one for each unknown, with 0 for those that it lacks.`,
      );
    const [entries, constants] = (["scalar", "constant"] as const).map((kind) =>
      row.filter((_, j) => kinds[j] === kind),
    );
    const isCondition =
      entries.some(isFunctional) ||
      (entries.every((entry) => entry === 0) && constants.some((c) => c !== 0) && constants.every(isScalar));
    if (isCondition)
      conditions.push({
        index,
        constants,
        blocks: entries.map((entry) => (entry === 0 ? undefined : functionalRecipe(entry))),
      });
    else equations.push({ index, constants, blocks: entries.map(blockRecipe) });
  });
  return { isCoupled: true, kinds, heights, conditions, equations };
}

/** One right-hand side for each row. That of a block operator is a list, a vector-valued Fun, or one value for all. */
export function readSides({ heights, isCoupled }: WrittenSystem, given: unknown): unknown[] {
  const sides = (isCoupled || !expansionOf(given) ? entriesOf(given) : undefined) ?? [given];
  if (sides.length !== heights.length) {
    fail(
      "invalid-argument",
      `The system has ${counted(heights.length, "part")} but ${counted(sides.length, "right-hand side")}. Give one for each.`,
    );
  }
  return heights.flatMap((length, k) => {
    if (length === undefined) return [sides[k]];
    const entries = entriesOf(sides[k]) ?? Array.from({ length }, () => sides[k]);
    return entries.length === length
      ? entries
      : refuse("The right-hand side of a block operator", counted(length, "function"), sides[k]);
  });
}

/** The space of each unknown function: the one chosen, or else the one given to its operators, or else one inferred from all. */
export function spacesOf(
  { conditions, equations }: WrittenSystem,
  chosen: Space | undefined,
  more: readonly SpaceConstraints[],
): Space[] {
  const rows = [...conditions, ...equations];
  const columns = rows[0].blocks.map((_, j) =>
    commonConstraints(rows.flatMap(({ blocks }) => blocks[j]?.constraints ?? [])),
  );
  const all = commonConstraints([
    ...columns,
    ...equations.flatMap(({ constants }) => constants.map(constraintsOf)),
    ...more,
  ]);
  const given = commonConstraints(columns).space;
  return columns.map(({ space }, j) => {
    const asked = chooseSpace({ ...all, space: chosen ?? space ?? given });
    // Polynomials on a ray or the line are kept if they were asked for and no equation raises their degree.
    const isClosed = ([axis]: readonly AxisSpace[]): boolean =>
      axis.grows && equations.every(({ blocks }) => (blocks[j]?.on(axis).matrix.lower ?? 0) <= 0);
    if (asked.axes.length > 1 || ((chosen ?? space) && isClosed(asked.axes))) return asked;
    return spaceForUnknown(
      asked.axes[0],
      all.near.map(({ axes }) => axes[0]),
    );
  });
}
