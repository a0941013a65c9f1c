/**
 * The role of each equation, and how many rows and coefficients everything keeps.
 *
 * With conditions along one axis, the offsets of Pryce's analysis decide, as they do for one dimension.
 * With conditions along several, each belongs to the unknown that it differentiates most. Along an axis
 * of N modes where no unknown has more than m conditions, the equations keep N - m rows and an unknown with
 * r conditions keeps N - m + r coefficients. So a pressure is two degrees below its velocity, which leaves no
 * spurious modes. Faces meet at edges, where their conditions would say the same thing twice, so a condition
 * keeps only N - m rows along the axes before its own.
 */
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { scaled } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import { narrow } from "../../equations/graph.js";
import { structuralOffsets } from "../../equations/structure.js";
import type { Offsets } from "../../equations/structure.js";
import { addRows } from "../../linalg/dense-rows.js";
import type { DenseRows } from "../../linalg/dense-rows.js";
import { higher } from "../../operators/action.js";
import type { AxisSpace } from "../../spaces/space.js";
import { isCollapsed, isIdentity, kroneckerTerms } from "./kronecker.js";
import type { KroneckerTerm } from "./kronecker.js";
import type { PdeSystem } from "./system.js";

interface Classified {
  /** An equation with no terms is void, and has no rows. */
  readonly role: "interior" | "condition" | "gauge" | "void";
  readonly terms: readonly KroneckerTerm[];
  /** The axes that it has lost. A condition has lost one. */
  readonly lost: readonly number[];
}

export interface Equation extends Classified {
  /** The basis of its rows along each axis. */
  readonly ranges: readonly AxisSpace[];
  /** How many fewer rows than modes it has along each axis that it keeps. */
  readonly deficits: readonly number[];
}

export interface Structure {
  readonly system: PdeSystem;
  readonly equations: readonly Equation[];
  /** How many fewer coefficients than modes each unknown has along each axis. */
  readonly deficits: readonly (readonly number[])[];
}

/** Whether a term is a functional along one axis and does nothing along the others. */
export const isPlain = ({ factors, isRate }: KroneckerTerm, axis: number): boolean =>
  !isRate && factors.every((factor, k) => k === axis || isIdentity(factor));

/** Adds up the terms of a condition such as Robin's, so that the basis need build in only their sum. */
function merged(terms: readonly KroneckerTerm[], axis: number): readonly KroneckerTerm[] {
  const [first] = terms;
  if (terms.length === 1 || !terms.every((term) => term.unknown === first.unknown && isPlain(term, axis)))
    return terms;
  const readings = terms.flatMap(({ factors }) => factors[axis].reading ?? []);
  const rows = readings.map(({ row }, k): DenseRows => {
    const weight = narrow(terms[k].weight);
    const isComplex = row.isComplex || typeof weight !== "number";
    return { ...row, isComplex, columns: (length) => scaled(row.columns(length), weight) };
  });
  const reading = {
    row: rows.reduce(addRows),
    order: Math.max(...readings.map(({ order }) => order)),
    at: readings.every(({ at }) => at === readings[0].at) ? readings[0].at : undefined,
  };
  return [
    { ...first, weight: C.ONE, factors: first.factors.with(axis, { ...first.factors[axis], reading }) },
  ];
}

function classify({ space }: PdeSystem, terms: readonly KroneckerTerm[]): Classified {
  const lost = [...space.axes.keys()].filter((axis) =>
    terms.every((term) => isCollapsed(term.factors[axis])),
  );
  if (terms.length === 0) return { role: "void", terms, lost };
  if (lost.length === 0) return { role: "interior", terms, lost };
  if (lost.length === 1 && !space.axes[lost[0]].domain.isPeriodic)
    return { role: "condition", terms: merged(terms, lost[0]), lost };
  if (lost.length === space.axes.length) return { role: "gauge", terms, lost };
  return fail(
    "invalid-argument",
    `A condition must hold on a whole face across a bounded axis, or fix one number as integ does, but one fixes ${lost.map((axis) => space.names[axis]).join(" and ")} alone.`,
  );
}

/** Whether all the highest derivatives along an axis vanish at an end, where regularity can stand in for a condition. */
function hasSingularEnd(terms: readonly KroneckerTerm[], space: AxisSpace, axis: number): boolean {
  const actions = terms.map((term) => term.factors[axis].action);
  const highest = Math.max(...actions.map(({ order }) => order));
  const size = (x: number): number =>
    Math.max(...actions.map(({ order, leading }) => (order === highest ? C.abs(leading(x)) : 0)));
  const typical = Math.max(...space.points(8).map(size));
  return space.domain.boundary.some((x) => size(x) <= 100 * EPSILON * typical);
}

/** Checks the number of conditions across an axis, and gives Pryce's offsets if it is just what they call for. */
function offsetsAlong(system: PdeSystem, all: readonly Classified[], axis: number): Offsets | undefined {
  const [space, names] = [system.space.axes[axis], [...new Set(system.unknowns)].join(", ")];
  const interior = all.filter(({ role }) => role === "interior");
  const orders = interior.map(({ terms }) =>
    system.unknowns.map((_, j) =>
      Math.max(
        ...terms.filter(({ unknown }) => unknown === j).map(({ factors }) => factors[axis].action.order),
      ),
    ),
  );
  const offsets =
    structuralOffsets(orders) ??
    fail("ill-posed", `The equations cannot determine ${names}: some of them share too few unknowns.`);
  const order = offsets.unknowns.reduce((sum, d, j) => sum + d - offsets.equations[j], 0);
  const needed = space.domain.isPeriodic ? 0 : order;
  const given = all.filter(({ role, lost }) => role === "condition" && lost[0] === axis).length;
  if (given === needed) return given === order ? offsets : undefined;
  const terms = interior.flatMap((equation) => equation.terms);
  if (given < needed && hasSingularEnd(terms, space, axis)) return undefined;
  return fail(
    "ill-posed",
    `The system for ${names} needs ${counted(needed, "boundary condition")} across ${system.space.names[axis]}, counting components, ` +
      `but has ${given}. ${given < needed ? "Add" : "Remove"} ${Math.abs(needed - given)}.`,
  );
}

/** The unknown to which each condition belongs. Those with no choice go first, and ties go to the least burdened. */
function ownersOf(conditions: readonly Classified[]): Map<Classified, number> {
  const owners = new Map<Classified, number>();
  const choices = conditions.map((condition) => {
    const [axis] = condition.lost;
    const orders = condition.terms.map(({ factors }) => factors[axis].reading?.order ?? 0);
    const highest = condition.terms.filter((_, k) => orders[k] === Math.max(...orders));
    return { condition, axis, unknowns: [...new Set(highest.map(({ unknown }) => unknown))] };
  });
  for (const { condition, axis, unknowns } of choices.toSorted(
    (a, b) => a.unknowns.length - b.unknowns.length,
  )) {
    const burden = (j: number): number => countOwned(owners, j, axis);
    owners.set(condition, unknowns.toSorted((i, j) => burden(i) - burden(j))[0]);
  }
  return owners;
}

const countOwned = (owners: ReadonlyMap<Classified, number>, unknown: number, axis: number): number =>
  [...owners].filter(([{ lost }, owner]) => owner === unknown && lost[0] === axis).length;

export function structureOf(system: PdeSystem): Structure {
  const { space, unknowns } = system;
  const axes = [...space.axes.keys()];
  const all = system.equations.map((terms) =>
    classify(
      system,
      terms.flatMap((term) => kroneckerTerms(space, term)),
    ),
  );
  const interior = all.filter(({ role }) => role === "interior");
  if (interior.length !== unknowns.length) {
    fail(
      "ill-posed",
      `The system for ${[...new Set(unknowns)].join(", ")} needs ${counted(unknowns.length, "equation")} besides any conditions, counting components, but has ${interior.length}.`,
    );
  }
  const conditions = all.filter(({ role }) => role === "condition");
  const walled = new Set(conditions.map(({ lost }) => lost[0]));
  const offsets = axes
    .map((axis) => offsetsAlong(system, all, axis))
    .map((found, axis) => (walled.size === 1 && walled.has(axis) ? found : undefined));
  const owners = ownersOf(conditions);
  const extras = axes.map(
    (axis) => offsets[axis]?.unknowns ?? unknowns.map((_, j) => countOwned(owners, j, axis)),
  );
  const most = extras.map((extra) => Math.max(...extra));

  const rangeOf = (equations: readonly Classified[], axis: number): AxisSpace =>
    equations
      .flatMap(({ terms }) => terms.map(({ factors }) => factors[axis].action.range))
      .reduce((a, b) => higher(a, b));
  const equations = all.map((equation): Equation => {
    const owner = owners.get(equation);
    const isEdge = (axis: number): boolean =>
      owner !== undefined && axis < equation.lost[0] && walled.has(axis);
    const extra = (axis: number): number => {
      if (owner === undefined) return offsets[axis]?.equations[interior.indexOf(equation)] ?? 0;
      return isEdge(axis) ? 0 : extras[axis][owner];
    };
    // In the basis of the interior, what a face gives up to its neighbours stays near their common edge.
    const range = (axis: number): AxisSpace =>
      rangeOf(isEdge(axis) ? [equation, ...interior] : [equation], axis);
    return {
      ...equation,
      ranges: equation.role === "void" ? space.axes : axes.map(range),
      deficits: axes.map((axis) => most[axis] - extra(axis)),
    };
  });
  return {
    system,
    equations,
    deficits: unknowns.map((_, j) => axes.map((axis) => most[axis] - extras[axis][j])),
  };
}
