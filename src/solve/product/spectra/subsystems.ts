/**
 * The uncoupled parts of a problem along at most one bounded axis, and their sizes. An unknown that does not vary along
 * the axis keeps one coefficient, and needs one condition more. Gauges are surplus rows, which act on a mean alone.
 */
import { fail } from "../../../core/errors.js";
import { uniformAt } from "../../../core/random.js";
import { counted } from "../../../core/wording.js";
import { structuralOffsets } from "../../../equations/structure.js";
import { componentFields, fieldNames } from "../../../equations/symbols.js";
import type { Symbols } from "../../../equations/symbols.js";
import { coupledGroups } from "../../../linalg/subproblems/structure.js";
import * as Actions from "../../../operators/action.js";
import type { Action } from "../../../operators/action.js";
import { keptLengths, orderOf, withRowsRestored } from "../../discrete/truncation.js";
import { hasSingularEnd } from "../line/counting.js";
import type { SpectralLayout } from "./layout.js";
import { isExtended } from "./rows.js";
import type { Row } from "./rows.js";

/** Coupled equations and unknowns, with the number of rows or coefficients that each keeps. */
export interface Subsystem {
  readonly rows: ReadonlyMap<Row, number>;
  readonly unknowns: ReadonlyMap<number, number>;
  /** The rows for continuity that repeat others, as that of a normal velocity does in Stokes's equations. */
  readonly repeats: number;
  /** If it has more conditions than it needs, and they do not look like gauges: the refusal, should none prove to be one. */
  readonly refuseSurplus: (() => never) | undefined;
}

/** The operator that a row applies to an unknown, at a wavenumber and a step of no special value. */
function genericAction({ terms }: Row, unknown: number): Action | undefined {
  const actions = terms.flatMap((term, k) =>
    term.action && term.unknown === unknown
      ? [Actions.after(Actions.scaling(term.action.range, 1 + uniformAt(0, k)), term.action)]
      : [],
  );
  return actions.length > 0 ? actions.reduce(Actions.sum) : undefined;
}

function truncate(
  d: SpectralLayout,
  symbols: Symbols,
  rows: readonly Row[],
  components: readonly number[],
): Subsystem {
  const [names, fields, space] = [
    fieldNames(symbols, components),
    componentFields(symbols),
    d.bounded?.space,
  ];
  const unknowns = components.filter((index) => isExtended(d, fields[index].axes));
  const interior = rows.filter((row) => row.role === "interior");
  if (interior.length !== unknowns.length)
    fail(
      "ill-posed",
      `The system for ${names} needs ${counted(unknowns.length, "equation")} besides any conditions, counting components, but the left sides give ${interior.length}.`,
    );
  const signature = interior.map(({ terms }) =>
    unknowns.map((j) =>
      Math.max(
        ...terms.filter((term) => term.unknown === j).map(({ action }) => Math.max(0, action?.order ?? 0)),
      ),
    ),
  );
  const offsets =
    structuralOffsets(signature) ??
    fail(
      "ill-posed",
      `The left sides cannot determine ${names}: some equations share too few unknowns. Move linear terms to the left.`,
    );

  const [order, constants, pieces] = [
    orderOf(offsets),
    components.length - unknowns.length,
    d.bounded?.pieces ?? 1,
  ];
  const joints = (space && Actions.jumpsOf(space)[0]?.count) ?? 0;
  // Decay stands in for the conditions at infinity, and regularity may for those at a singular end.
  const [needed, most] = [
    constants + (space?.conditionCount(order) ?? 0),
    constants + order * (pieces - joints),
  ];
  // An integral over all that an unknown varies along may serve as one of its conditions, or as a gauge.
  const hasMeanField = components.some((index) =>
    d.across.some(({ axis }) => !(fields[index].axes & (1 << axis))),
  );
  const conditions = rows.filter(({ role }) => role === "condition" || (role === "gauge" && hasMeanField));
  const isIntegral = ({ terms }: Row): boolean =>
    terms.every(({ steps }) => steps.some(({ kind }) => kind === "integral"));
  const spare = conditions.filter(
    (row) => row.role === "gauge" || (d.across.length === 0 && isIntegral(row)),
  ).length;
  const refuseCount = (): never => {
    const [noun, each] =
      constants > 0 ? ["condition", " and one for each unknown on fewer axes"] : ["boundary condition", ""];
    return fail(
      "ill-posed",
      `The system for ${names} needs ${counted(needed, noun)}, counting components${each}, but has ${conditions.length}. ` +
        `${conditions.length < needed ? "Add" : "Remove"} ${Math.abs(needed - conditions.length)}. Only the derivatives on left sides count.`,
    );
  };
  const isSingular = (): boolean =>
    space !== undefined &&
    hasSingularEnd(
      space,
      interior.map((row) => unknowns.map((j) => genericAction(row, j))),
      offsets,
    );
  const hasSurplus = conditions.length - spare > most;
  if (conditions.length < needed ? !isSingular() : hasSurplus && d.across.length > 0) refuseCount();

  const [columns, kept] = keptLengths(offsets, d.length / pieces, pieces);
  const lengths = withRowsRestored(
    kept,
    signature.map((orders) => Math.max(...orders)),
    most - conditions.length,
  );
  const lengthOf = (row: Row): number =>
    row.role === "interior" ? lengths[interior.indexOf(row)] : row.role === "continuity" ? joints : 1;
  return {
    rows: new Map(rows.map((row) => [row, lengthOf(row)])),
    unknowns: new Map(components.map((index) => [index, columns[unknowns.indexOf(index)] ?? 1])),
    repeats: joints * (rows.filter(({ role }) => role === "continuity").length - order),
    refuseSurplus: hasSurplus ? refuseCount : undefined,
  };
}

/** Splits a problem into its uncoupled parts, and checks that each has the right equations and conditions. */
export function subsystemsOf(d: SpectralLayout, symbols: Symbols, rows: readonly Row[]): Subsystem[] {
  const components = componentFields(symbols).map((_, index) => index);
  const edges = rows.flatMap((row) => row.terms.map(({ unknown }) => ({ equation: row, unknown })));
  return coupledGroups(rows, components, edges).map((group) =>
    truncate(d, symbols, group.equations, group.unknowns),
  );
}
