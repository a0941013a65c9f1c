/** A linear tensor expression on a curved space as a sum of terms, each a chain of steps from one unknown. */
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import type { CurvedOperator, Kind } from "../../spaces/curved/operators.js";
import { rankOf } from "../../spaces/curved/space.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { isZero, variesAlong } from "../graph.js";
import type { Node } from "../graph.js";
import { locate } from "../source.js";
import type { Span } from "../source.js";
import { componentFields } from "../symbols.js";
import type { CurvedModel } from "./model.js";

/** Where a value lives: throughout the space, on a wall, or nowhere in particular. */
export type Place = "interior" | "wall" | "number";

/** A matrix of known functions, from the components of one tensor to those of another. */
export interface Coefficient {
  readonly to: number;
  readonly from: number;
  readonly isOnWall: boolean;
  readonly entries: readonly {
    readonly row: number;
    readonly column: number;
    readonly node: Node;
    readonly isImaginary: boolean;
  }[];
}

export type Step =
  | { readonly kind: "operator"; readonly operator: CurvedOperator }
  | { readonly kind: "multiplication"; readonly by: Coefficient }
  | { readonly kind: "restriction"; readonly radius: number }
  | { readonly kind: "integral" }
  /** From a number to the constant function with that value. */
  | { readonly kind: "spreading" };

interface Stage extends Kind {
  readonly place: Place;
}

export interface Term extends Stage {
  /** The position of its unknown among the fields. */
  readonly field: number;
  readonly isRate: boolean;
  /** Each step, with what it acts on. */
  readonly steps: readonly (Step & { readonly operand: Stage })[];
}

export interface LinearEquation extends Stage {
  readonly terms: readonly Term[];
  readonly span: Span;
}

/** An unknown, a component of an operator's result, or an integral; times a known function. */
interface Summand {
  readonly atom: Node;
  readonly factor: Node;
  readonly isRate: boolean;
  readonly radius?: number;
}

export function placeOf(space: Geometry, nodes: readonly Node[]): Place {
  if (nodes.every((node) => node.axes === 0)) return "number";
  return space.radial && !nodes.some((node) => variesAlong(node, space.names.length - 1))
    ? "wall"
    : "interior";
}

/** The wall at which a restriction is, which rounding may have moved a little. */
function wallAt(space: Geometry, axis: number, at: number): number {
  const [walls, name] = [space.radial?.walls ?? [], space.names[axis]];
  const wall = name === "r" ? walls.find((radius) => Math.abs(radius - at) <= 1e-14 * radius) : undefined;
  if (wall !== undefined) return wall;
  const instead =
    walls.length > 0
      ? `Write conditions at ${walls.map((r) => `r=${format(r, 16)}`).join(" or ")}.`
      : "It has none.";
  return fail(
    "ill-posed",
    `${name} = ${format(at)} is not a boundary of ${String(space)}. ${instead} Fields are regular at any pole, axis or centre ` +
      "with no condition there. To fix a constant, write integ(f) = 0.",
  );
}

function summandsOf(model: CurvedModel, node: Node): Summand[] {
  const { graph: g, space } = model;
  const changed = (part: Node, change: (summand: Summand) => Partial<Summand>): Summand[] =>
    summandsOf(model, part).map((summand) => ({ ...summand, ...change(summand) }));
  if (!node.hasUnknown) return [];
  switch (node.kind) {
    case "sum":
      return node.terms.flatMap((term) =>
        changed(term.node, ({ factor }) => ({ factor: g.scale(term.weight, factor) })),
      );
    case "product": {
      const [known, rest] = node.factors[0].hasUnknown ? node.factors.toReversed() : node.factors;
      return changed(rest, ({ factor }) => ({ factor: g.multiply(known, factor) }));
    }
    case "rate":
      return changed(node.operand, ({ isRate }) => ({ isRate: !isRate || secondRate() }));
    case "restriction": {
      const wall = wallAt(space, node.axis, node.at);
      return changed(node.operand, ({ factor, radius = wall }) => ({
        radius,
        factor: g.restriction(node.axis, wall, factor),
      }));
    }
    default:
      return [{ atom: node, factor: g.constant(1), isRate: false }];
  }
}

const secondRate = (): never =>
  fail("ill-posed", "Only first derivatives in time are allowed. Make dt(u) a new unknown.");

const then = (term: Term, step: Step, result: Partial<Stage>): Term => ({
  ...term,
  ...result,
  steps: [...term.steps, { ...step, operand: { rank: term.rank, level: term.level, place: term.place } }],
});

/** The whole tensor of which an atom is a component. */
function sourceOf(model: CurvedModel, atom: Node): { key: string; index: number; terms: () => Term[] } {
  const { symbols, space } = model;
  if (atom.kind === "unknown") {
    const own = componentFields(symbols)[atom.index];
    const term = {
      field: symbols.fields.indexOf(own),
      isRate: false,
      steps: [],
      rank: own.shape.length,
      level: 0,
    };
    return { key: own.name, index: atom.index - own.first, terms: () => [{ ...term, place: "interior" }] };
  }
  if (atom.kind === "covariant") {
    const { operator, args, index } = atom;
    const apply = (term: Term): Term =>
      then(term, { kind: "operator", operator }, operator.result({ dimension: space.names.length }, term));
    return {
      key: `${operator.name}(${args.map(({ id }) => id).join()})`,
      index,
      terms: () => termsOf(model, args, "interior").map(apply),
    };
  }
  let integrand: Node = atom;
  while (integrand.kind === "integral" && (integrand === atom || integrand.axes !== 0))
    integrand = integrand.operand;
  if (atom.axes !== 0 || integrand === atom)
    fail(
      "ill-posed",
      "On a curved space, an integral of an unknown must be over the whole space or a whole wall. In a Simulation, move others to the right side.",
    );
  const terms = (): Term[] =>
    termsOf(model, [integrand], placeOf(space, [integrand])).map((term) =>
      then(term, { kind: "integral" }, { place: "number", level: 0 }),
    );
  return { key: `${atom.id}`, index: 0, terms };
}

/** A term as one that lives in a given place. A number is held as a constant on a wall is. */
function movedTo(space: Geometry, term: Term, place: Place, radius: number | undefined): Term {
  if (place !== "interior")
    return term.place === "interior"
      ? then(term, { kind: "restriction", radius: radius ?? space.extent.outer }, { place, level: 0 })
      : { ...term, place };
  if (radius !== undefined)
    fail(
      "ill-posed",
      "A value on a wall cannot be used implicitly in the interior. In a Simulation, move it to the right side.",
    );
  return term.place === "interior" ? term : then(term, { kind: "spreading" }, { place });
}

function termsOf(model: CurvedModel, nodes: readonly Node[], place: Place): Term[] {
  const groups = new Map<
    string,
    Summand & { terms: () => Term[]; entries: Coefficient["entries"][number][] }
  >();
  nodes.forEach((node, row) => {
    for (const summand of summandsOf(model, node).filter(({ factor }) => !isZero(factor))) {
      const { key, index, terms } = sourceOf(model, summand.atom);
      const group = remembered(groups, `${key} ${summand.isRate} ${summand.radius}`, () => ({
        ...summand,
        terms,
        entries: [],
      }));
      model.split(summand.factor).forEach((part, plane) => {
        if (!isZero(part)) group.entries.push({ row, column: index, node: part, isImaginary: plane === 1 });
      });
    }
  });
  const to = rankOf(model.space, nodes);
  return [...groups.values()].flatMap(({ terms, entries, isRate, radius }) =>
    terms().map((inner) => {
      const by = { to, from: inner.rank, isOnWall: place !== "interior", entries };
      const term = then(
        movedTo(model.space, inner, place, radius),
        { kind: "multiplication", by },
        { rank: to },
      );
      return { ...term, isRate: isRate && inner.isRate ? secondRate() : isRate || inner.isRate };
    }),
  );
}

/** The equation whose left side has the given components, which are linear in the unknowns. */
export function linearEquation(model: CurvedModel, nodes: readonly Node[], span: Span): LinearEquation {
  const place = placeOf(model.space, nodes);
  const terms = locate(span, () => termsOf(model, nodes, place));
  return {
    terms,
    span,
    place,
    rank: rankOf(model.space, nodes),
    level: Math.max(0, ...terms.map(({ level }) => level)),
  };
}

/** The components of one side of an equation, with any function of position in a condition taken at its wall. */
export function sideOf(
  { graph: g, space }: CurvedModel,
  { place, terms, span }: LinearEquation,
  nodes: readonly Node[],
): Node[] {
  const radii = new Set(
    terms.flatMap(({ steps }) => steps.flatMap((step) => (step.kind === "restriction" ? [step.radius] : []))),
  );
  const own = placeOf(space, nodes);
  if (place === "interior" || own === "number" || own === place) return [...nodes];
  if (place === "wall" && radii.size === 1 && !nodes.some((node) => node.hasUnknown))
    return nodes.map((node) => g.restriction(space.names.length - 1, [...radii][0], node));
  return locate(span, () =>
    fail("incompatible", "One side varies where the other does not. Restrict or integrate it."),
  );
}
