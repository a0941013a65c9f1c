/**
 * How many rows each equation keeps, and how many coefficients each unknown.
 *
 * With conditions along one axis, the offsets of Pryce's analysis decide, as they do for one dimension.
 * With conditions along several, each belongs to the unknown that it differentiates most. Along an axis
 * of N modes where no unknown has more than m conditions, the equations keep N - m rows and an unknown with
 * r conditions keeps N - m + r coefficients. So a pressure is two degrees below its velocity, which leaves no
 * spurious modes. Faces meet at edges, where their conditions would say the same thing twice, so a condition
 * keeps only N - m rows along the axes before its own.
 */
import * as C from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { counted } from "../../../core/wording.js";
import { type Offsets, structuralOffsets } from "../../../equations/structure.js";
import { higher, joints } from "../../../operators/action.js";
import type { AxisSpace } from "../../../spaces/space.js";
import { orderOf } from "../../discrete/truncation.js";
import { continuityAlong } from "./continuity.js";
import { type KroneckerTerm, kroneckerTerms } from "./kronecker.js";
import { type Classified, classify } from "./roles.js";
import type { PdeSystem } from "./system.js";

export interface Equation extends Classified {
  /** The basis of its rows along each axis. */
  readonly ranges: readonly AxisSpace[];
  /** How many fewer rows than modes it has along each axis that it keeps. */
  readonly deficits: readonly number[];
}

export interface Structure {
  readonly system: PdeSystem;
  readonly equations: readonly Equation[];
  /** How many fewer coefficients than modes each unknown that is a field has along each axis. */ readonly deficits: readonly (readonly number[])[];
}

/** Whether all the highest derivatives along an axis vanish at an end, where regularity can stand in for a condition. */
function hasSingularEnd(terms: readonly KroneckerTerm[], space: AxisSpace, axis: number): boolean {
  const actions = terms.map((term) => term.factors[axis].action);
  const highest = Math.max(...actions.map(({ order }) => order));
  const size = (x: number): number =>
    Math.max(...actions.map(({ order, leading }) => (order === highest ? C.abs(leading(x)) : 0)));
  const typical = Math.max(...space.points(8 * space.pieces.length).map(size));
  return space.domain.boundary.some((x) => size(x) <= 100 * EPSILON * typical);
}

/** Checks the number of conditions across an axis, and gives Pryce's offsets if it is just what they call for. */
function offsetsAlong(system: PdeSystem, all: readonly Classified[], axis: number): Offsets | undefined {
  const [space, names] = [system.space.axes[axis], [...new Set(system.unknowns)].join(", ")];
  const interior = all.filter(({ role }) => role === "interior");
  const orders = interior.map(({ terms }) =>
    system.unknowns
      .slice(0, interior.length)
      .map((_, j) =>
        Math.max(
          ...terms.filter(({ unknown }) => unknown === j).map(({ factors }) => factors[axis].action.order),
        ),
      ),
  );
  const offsets =
    structuralOffsets(orders) ??
    fail("ill-posed", `The equations cannot determine ${names}: some of them share too few unknowns.`);
  const order = orderOf(offsets);
  const across = all.filter(({ role, lost }) => role === "condition" && lost[0] === axis);
  const given = across.filter(({ balances }) => !balances).length;
  if (across.length - given !== order * joints(space).length)
    fail(
      "incompatible",
      `The equations do not say how ${names} pass the breakpoints along ${system.space.names[axis]}. Write them with first derivatives only, naming each flux.`,
    );
  const needed = space.conditionCount(order);
  const onAllPieces = (own: readonly number[]): number[] => own.map((offset) => offset * space.pieces.length);
  if (given === needed)
    return given === order
      ? { ...offsets, unknowns: onAllPieces(offsets.unknowns), equations: onAllPieces(offsets.equations) }
      : undefined;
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
    const orders = condition.terms.map(({ factors }) => factors[axis].functional?.order ?? 0);
    const highest = condition.terms.filter((_, k) => orders[k] === Math.max(...orders));
    return { condition, axis, unknowns: [...new Set(highest.map(({ unknown }) => unknown))] };
  });
  const isJoint = ({ balances }: Classified): number => Number(balances !== undefined);
  const inOrder = choices.toSorted(
    (a, b) => isJoint(a.condition) - isJoint(b.condition) || a.unknowns.length - b.unknowns.length,
  );
  for (const { condition, axis, unknowns } of inOrder) {
    // An unknown needs as many conditions at each breakpoint as it has at the walls.
    const pieces = condition.terms[0].factors[axis].action.domain.pieces.length;
    const walls = new Map([...owners].filter(([own]) => !own.balances));
    const burden = (j: number): number =>
      countOwned(owners, j, axis) - isJoint(condition) * pieces * countOwned(walls, j, axis);
    owners.set(condition, unknowns.toSorted((i, j) => burden(i) - burden(j))[0]);
  }
  return owners;
}

const countOwned = (owners: ReadonlyMap<Classified, number>, unknown: number, axis: number): number =>
  [...owners].filter(([{ lost }, owner]) => owner === unknown && lost[0] === axis).length;

/**
 * An unknown with more conditions than derivatives, like a stream function beside its vorticity, gets the rest of
 * its derivatives through auxiliary variables. Each of those keeps all modes, as does the equation that defines it.
 */
function auxiliaryEquations(
  interior: readonly Classified[],
  owners: ReadonlyMap<Classified, number>,
): Map<Classified, number> {
  const definitions = new Map<Classified, number>();
  const terms = interior.flatMap((equation) => equation.terms);
  const hasAuxiliaries = [...owners].some(
    ([
      {
        lost: [axis],
      },
      j,
    ]) =>
      terms.every(
        ({ unknown, factors }) =>
          unknown !== j ||
          factors[axis].action.order * factors[axis].action.domain.pieces.length <
            countOwned(owners, j, axis),
      ),
  );
  const isUndifferentiated = ({ factors, isRate }: KroneckerTerm): boolean =>
    !isRate && factors.every(({ action, functional }) => action.order === 0 && !functional);
  for (const equation of hasAuxiliaries ? interior : []) {
    const defined = equation.terms.find(
      ({ unknown: j }) =>
        ![...owners.values(), ...definitions.values()].includes(j) &&
        equation.terms.every((term) => term.unknown !== j || isUndifferentiated(term)),
    );
    if (defined) definitions.set(equation, defined.unknown);
  }
  return definitions;
}

export function structureOf(system: PdeSystem): Structure {
  const { space, constants = 0 } = system;
  const unknowns = system.unknowns.slice(0, system.unknowns.length - constants);
  const axes = [...space.axes.keys()];
  const compound = space.axes.find(
    ({ pieces, terms, dimension }) =>
      terms.length > 1 ||
      dimension < Infinity ||
      (pieces.length > 1 && pieces.some(({ domain }) => !domain.isBounded)),
  );
  if (compound)
    fail(
      "incompatible",
      `Each axis of a PDE needs one family of functions, whole or in bounded pieces, which ${String(compound)} is not.`,
    );
  const written = system.equations.map((terms) =>
    classify(
      system,
      terms.flatMap((term) => kroneckerTerms(system, term)),
    ),
  );
  const all = [...written, ...axes.flatMap((axis) => continuityAlong(system, written, axis))];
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
  const definitions = auxiliaryEquations(walled.size > 1 ? interior : [], owners);
  const named = new Set(definitions.values());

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
      deficits: axes.map((axis) => (definitions.has(equation) ? 0 : most[axis] - extra(axis))),
    };
  });
  return {
    system,
    equations,
    deficits: unknowns.map((_, j) => axes.map((axis) => (named.has(j) ? 0 : most[axis] - extras[axis][j]))),
  };
}
