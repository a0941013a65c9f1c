/** The conditions that join the pieces of an axis: no equation has a term in δ, or in a derivative of δ, at a breakpoint. */
import { sliceRows } from "../../../linalg/dense-rows.js";

import { identity, joints } from "../../../operators/action.js";
import type { KroneckerTerm } from "./kronecker.js";
import type { Classified } from "./roles.js";
import type { PdeSystem } from "./system.js";

/** What a term has of one derivative of δ at one breakpoint, as a term that has lost the axis. */
function sheetOf(term: KroneckerTerm, axis: number, order: number, joint: number): KroneckerTerm[] {
  const { action, functional } = term.factors[axis];
  const rows = functional ? undefined : action.jumps?.[order];
  if (!rows) return [];
  const factor = {
    functional: { row: sliceRows(rows, joint, 1), order: action.order - 1 - order },
    action: identity(action.domain),
  };
  return [{ ...term, factors: term.factors.with(axis, factor) }];
}

/** The one unknown whose values a condition compares, if it looks at nothing else. */
function valuesOnly({ terms, lost: [axis] }: Classified): number | undefined {
  const [{ unknown }] = terms;
  return terms.every((term) => term.unknown === unknown && term.factors[axis].functional?.order === 0)
    ? unknown
    : undefined;
}

/** The conditions across one axis. Two equations may ask for the same continuity, as Stokes's do of the normal velocity. */
export function continuityAlong(
  { space }: PdeSystem,
  equations: readonly Classified[],
  axis: number,
): Classified[] {
  const { pieces } = space.axes[axis];
  const orders = equations.flatMap(({ terms }) => terms.map(({ factors }) => factors[axis].action.order));
  return joints(space.axes[axis]).flatMap((piece, joint) => {
    const at = pieces[piece].domain.right;
    const all = Array.from({ length: Math.max(0, ...orders) }, (_, order) =>
      equations.flatMap(({ role, terms: whole }, equation): Classified[] => {
        const terms = role === "interior" ? whole.flatMap((term) => sheetOf(term, axis, order, joint)) : [];
        return terms.length > 0
          ? [{ role: "condition", terms, lost: [axis], balances: { equation, joint, at, order } }]
          : [];
      }),
    ).flat();
    const keys = all.map(valuesOnly);
    return all.filter((_, k) => keys[k] === undefined || keys.indexOf(keys[k]) === k);
  });
}
