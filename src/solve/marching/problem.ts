/** A Problem whose conditions all lie at one end of an interval, as an equation of the first order. */
import { fail, FunspaceError } from "../../core/errors.js";
import { vector } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import { constantOf, descendants, isStatic, type Node } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import { rewriter } from "../../equations/linearise.js";
import type { Model } from "../../equations/problem.js";
import { structuralOffsets } from "../../equations/structure.js";
import { componentFields } from "../../equations/symbols.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Space } from "../../spaces/space.js";
import { breakpointsOf } from "../linearised/bisection.js";
import { attempt } from "../linearised/newton.js";
import { approximateRough } from "../linearised/rough.js";
import type { State } from "../linearised/system.js";
import { solvedFor, timeAsAxis, Variables } from "./first-order.js";
import type { Ode, StateFunction } from "./ode.js";
import { startingState } from "./start.js";
import { tapeOf } from "./tape.js";

export interface InitialValueProblem {
  readonly ode: Ode;
  /** Expressions in the problem's graph, as real functions of the time and the state. */
  readonly valuesOf: (nodes: readonly Node[]) => StateFunction;
  /** The components of the unknowns, from those of the first-order state. */
  readonly unknownsOf: (components: readonly Expansion[]) => State;
}

/** The end at which all the conditions of some equations lie, or else why they are no initial-value problem. */
function startOf({ axes: [{ domain }, other] }: Space, equations: readonly Node[]): number | string {
  if (other || !domain.isBounded || domain.isPeriodic || domain.contour)
    return "its space must be a bounded interval";
  const uses = (roots: readonly Node[]): Node[] => descendants(roots).filter(({ hasUnknown }) => hasUnknown);
  if (uses(equations).some(({ kind, axes }) => kind === "unknown" && axes === 0))
    return "it has an unknown constant";
  const [interior, conditions] = [1, 0].map((axes) => uses(equations.filter((node) => node.axes === axes)));
  if (
    [...interior, ...conditions].some(({ kind }) => kind === "integral") ||
    interior.some(({ kind }) => kind === "restriction")
  )
    return "its equations are not local";
  const places = new Set(conditions.flatMap((node) => (node.kind === "restriction" ? node.at : [])));
  const [start] = places;
  return places.size === 1 && domain.boundary.includes(start)
    ? start
    : "its conditions must all lie at one end";
}

/** The coefficients of a known function that one step may span. It is empirical. */
const SPANNED = 24;

/** The points at which known terms break, and the longest step that the others allow. */
function featuresOf(space: Space, equations: readonly Node[]): { breaks: number[]; longestStep: number } {
  const known = descendants(equations).filter(
    (node) => isStatic(node) && node.axes !== 0 && (node.kind === "call" || node.kind === "data"),
  );
  const [{ domain }] = space.axes;
  const series = known.flatMap((node): Expansion[] => {
    const found = attempt(() => approximateRough(space, node, "A known term"));
    return found instanceof FunspaceError ? [] : [found];
  });
  const breaks = new Set([...domain.pieces.slice(1).map(({ left }) => left), ...breakpointsOf(series)]);
  const longest = Math.max(
    1,
    ...series.map((f) => (f.space.axes[0].pieces.length > 1 ? 1 : f.coefficients.re.length)),
  );
  return { breaks: [...breaks].sort((a, b) => a - b), longestStep: (SPANNED * domain.length) / longest };
}

/** The problem in first-order form, or else why it has none. Its t is its coordinate. */
export function initialValueProblem({ graph: g, symbols, equations }: Model): InitialValueProblem | string {
  const { space, isComplex } = symbols;
  if (space.axes.length !== 1) return "its space must be a bounded interval";
  const alongAxis = timeAsAxis(g);
  const residuals = equations.map(({ left, right }) => alongAxis(g.subtract(left.node, right.node)));
  const start = startOf(space, residuals);
  if (typeof start === "string") return start;

  const variables = new Variables(g, componentFields(symbols).length, !isComplex);
  const [interior, conditions] = [1, 0].map((axes) =>
    residuals.filter((node) => node.axes === axes).map(variables.flat),
  );
  const orders = variables.ordersIn(interior);
  const lower = orders.flatMap((order, j) =>
    Array.from({ length: order }, (_, k) => ({ node: variables.at(j, k), next: variables.at(j, k + 1) })),
  );
  const highest = orders.map((order, j) => variables.at(j, order));
  const held = interior.map((node) => highest.filter((variable) => descendants([node]).includes(variable)));
  if (interior.length !== highest.length)
    return `it has ${counted(interior.length, "equation")} for ${counted(highest.length, "unknown")}`;
  if (
    !structuralOffsets(held.map((own) => highest.map((variable) => (own.includes(variable) ? 0 : -Infinity))))
  )
    return "its equations do not determine the highest derivatives. Differentiate its constraints until they do";
  const spare = orders.filter((order) => order === 0).length;
  if (conditions.length < lower.length || conditions.length > lower.length + spare)
    return `it needs ${counted(lower.length, "condition")}, but has ${conditions.length}`;
  const derived = descendants(interior).filter((node) => node.kind === "derivative");
  if (
    derived.some(
      (node) => attempt(() => sampleKnown(space, node, [Float64Array.of(start)], 0)) instanceof FunspaceError,
    )
  )
    return "it differentiates a known term that is not smooth";

  // A highest derivative that one equation gives outright need not be a variable.
  const formulas = new Map<Node, Node>();
  const constraints = interior.filter((node, i) => {
    const [variable, other] = held[i].filter((own) => orders[highest.indexOf(own)] > 0);
    const isOwn = variable && !other && held.filter((own) => own.includes(variable)).length === 1;
    const formula = isOwn ? solvedFor(g, node, variable) : undefined;
    if (formula) formulas.set(variable, formula);
    return !formula;
  });
  const algebraic = highest.filter((_, j) => orders[j] === 0);
  const state = [
    ...lower.map(({ node }) => node),
    ...algebraic,
    ...highest.filter((node, j) => orders[j] > 0 && !formulas.has(node)),
  ];
  const width = isComplex ? 2 : 1;
  const places = new Map(state.map((node, k) => [node, width * k]));
  const placeOf = (node: Node): number => places.get(node) ?? 0;
  const isBeyond = (nodes: readonly Node[]): boolean =>
    variables.ordersIn(nodes).some((order, j) => order > orders[j]);
  if (isBeyond(conditions)) return "a condition takes a higher derivative than the equations do";
  const explicit = rewriter(g, (node) => formulas.get(node));
  const tape = (nodes: readonly Node[]): StateFunction =>
    tapeOf(space, nodes.map(explicit), placeOf, isComplex);

  function firstState(): Float64Array | undefined {
    const [known, given] = [new Float64Array(width * state.length), new Set<Node>()];
    const open = conditions.filter((node) => {
      const [variable, other] = descendants([node]).filter(({ kind }) => kind === "unknown");
      const formula =
        other || given.has(variable) || !places.has(variable) ? undefined : solvedFor(g, node, variable);
      const value = formula && constantOf(formula);
      if (value) known.set([value.re, value.im].slice(0, width), placeOf(variable));
      return !(value && given.add(variable));
    });
    const solve = (nodes: readonly Node[], among: readonly Node[]): Float64Array | undefined => {
      const free = among.flatMap((node) =>
        given.has(node) ? [] : [placeOf(node), placeOf(node) + 1].slice(0, width),
      );
      return startingState(tape(nodes), width * nodes.length, Number(start), known, free);
    };
    // The constraints may be singular at the start. The first step then finds the components without a derivative.
    const isDetermined = conditions.length === lower.length && algebraic.every((node) => !given.has(node));
    return (
      solve([...open, ...constraints], state) ??
      (isDetermined ? solve(open, state.slice(0, lower.length)) : undefined)
    );
  }

  const initial = firstState();
  if (!initial) return "no initial state was found that meets its conditions and constraints";
  const { breaks, longestStep } = featuresOf(space, interior);
  const { left, right } = space.axes[0].domain;
  const times = [left, ...breaks, right];
  return {
    ode: {
      f: tape([...lower.map(({ next }) => next), ...constraints]),
      differential: width * lower.length,
      wanted: width * (lower.length + algebraic.length),
      initial,
      times: start === left ? times : times.toReversed(),
      longestStep,
      name: equations.some(({ left: a, right: b }) => a.node.hasTime || b.node.hasTime)
        ? "t"
        : space.names[0],
      axis: space.names[0],
    },
    valuesOf(nodes) {
      const flat = nodes.map((node) => variables.flat(alongAxis(node)));
      if (isBeyond(flat))
        fail(
          "invalid-argument",
          "An event may take no higher derivative of an unknown than the equations do.",
        );
      const [values, parts] = [tape(flat), new Float64Array(width * nodes.length)];
      return (t, y, out) => {
        values(t, y, parts);
        nodes.forEach((_, k) => (out[k] = parts[width * k]));
      };
    },
    unknownsOf: (components) =>
      orders.map((_, j) => {
        const [f, g] = components.slice(placeOf(variables.at(j, 0)));
        return isComplex ? { space: f.space, coefficients: vector(f.coefficients.re, g.coefficients.re) } : f;
      }),
  };
}
