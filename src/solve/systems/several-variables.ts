/** A user's system on a tensor space, as scalar equations for the solvers of PDEs. */
import { isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { checkSameDomain } from "../../fun/conversion.js";
import type { Expansion } from "../../fun/expansion.js";
import { toExpansion } from "../../fun/object.js";
import { namedAs } from "../../operators/terms.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import type { PdeSystem, PdeTerm } from "../product/box/system.js";
import { nameOf } from "./one-variable.js";
import type { Row, WrittenSystem } from "./reading.js";

/** The scalar equations of a row: one, or one for each face. */
export function termsOfRow(row: Row<unknown>, space: Space): PdeTerm[][] {
  const blocks = row.blocks.flatMap((block, unknown) =>
    block ? [block.terms(space).map((terms) => terms.map((term) => ({ ...term, unknown })))] : [],
  );
  if (blocks.some((results) => results.length !== blocks[0].length))
    fail("incompatible", `The functionals in ${nameOf(row)} give different numbers of values.`);
  return blocks.length === 0 ? [[]] : blocks[0].map((_, k) => blocks.flatMap((results) => results[k]));
}

/** The conditions come first, then the equations. */
export function pdeOn({ kinds, conditions, equations }: WrittenSystem, space: Space): PdeSystem {
  if (kinds.includes("constant")) fail("incompatible", "Unknown constants need a space of one variable.");
  return {
    space,
    unknowns: kinds.map((_, j) => (kinds.length === 1 ? "u" : `u${j}`)),
    equations: [...conditions, ...equations].flatMap((row) => termsOfRow(row, space)),
  };
}

/** A user's number, or Fun of the whole space or of the axes that some terms leave. */
function sideFor(what: string, given: unknown, terms: readonly PdeTerm[], space: Space): Expansion {
  const lost = terms[0]?.steps.flatMap((step) =>
    step.kind === "restriction" || step.kind === "integral" ? [step.axis] : [],
  );
  const isLeft = (_: unknown, k: number): boolean => !lost?.includes(k);
  const face = spaceOf(space.axes.filter(isLeft), space.names.filter(isLeft));
  const f = toExpansion(given, space);
  if (f.space.valueShape.length > 0) refuse(what, "a scalar function", given);
  const home = f.space.axes.length === space.axes.length ? space : face;
  checkSameDomain(f.space, home);
  return namedAs(f, home);
}

/** A right-hand side for each scalar equation. A condition takes a list with one for each face, or one for them all. */
export const pdeSides = (
  { conditions, equations }: WrittenSystem,
  space: Space,
  sides: readonly unknown[],
): Expansion[] =>
  [...conditions, ...equations].flatMap((row) => {
    const [faces, given, what] = [
      termsOfRow(row, space),
      sides[row.index],
      `The right-hand side of ${nameOf(row)}`,
    ];
    if (isList(given) && given.length !== faces.length)
      refuse(what, `one value, or a list of ${faces.length}`, given);
    return faces.map((terms, k) => sideFor(what, isList(given) ? given[k] : given, terms, space));
  });
