/** A linear system in one variable with every derivative moved inside, as sums of a_k(x) u⁽ᵏ⁾, which collocation needs. */
import { narrow } from "../../../core/complex.js";
import { entryAt, largest } from "../../../core/ndarray.js";
import { structuralOffsets } from "../../../equations/structure.js";
import { scale } from "../../../fun/algebra.js";
import type { Expansion } from "../../../fun/expansion.js";
import type { Space } from "../../../spaces/space.js";
import { orderOf } from "../../discrete/truncation.js";
import type { LinearSystem, Term } from "../../linearised/system.js";
import { applyStep, numberOf, type Step, sumOf, takesPieces } from "../../linearised/values.js";

/** Σ coefficients[k] · u⁽ᵏ⁾ for one unknown. */
export interface Expanded {
  readonly unknown: number;
  readonly coefficients: readonly Expansion[];
}

/** The jump of an operand, which times some factors is the strength of a derivative of δ at a breakpoint. */
export interface Flux extends Expanded {
  readonly order: number;
  readonly factors: readonly Expansion[];
}

/** An expression at a point, or else its integral. */
export interface Functional extends Expanded {
  readonly at: number | undefined;
}

export interface ExpandedSystem {
  readonly space: Space;
  /** For each unknown its highest derivative, or -1 if it is a constant. */
  readonly orders: readonly number[];
  /** Each has its place in the system, and needs as many fluxes to balance as its order. */
  readonly equations: readonly { index: number; order: number; terms: Expanded[]; fluxes: Flux[] }[];
  readonly conditions: readonly { index: number; terms: Functional[] }[];
}

const isLocal = ({ kind }: Step): boolean => kind === "derivative" || kind === "multiplication";
const orderOfTerm = ({ steps }: Term): number => steps.filter(({ kind }) => kind === "derivative").length;

/** Leibniz's rule for the steps of a term, all of which are local. */
function expand(space: Space, { unknown, weight, steps }: Term): Expanded & { fluxes: Flux[] } {
  let [coefficients, fluxes]: [Expansion[], Flux[]] = [[numberOf(narrow(weight))], []];
  for (const step of steps) {
    const before = coefficients;
    coefficients = before.map((a) =>
      largest(a.coefficients) === 0 ? numberOf(0) : applyStep(space, a, step),
    );
    if (step.kind === "multiplication")
      fluxes = fluxes.map((flux) => ({ ...flux, factors: [...flux.factors, step.by] }));
    else {
      coefficients = [...coefficients, numberOf(0)].map((a, k) =>
        k === 0 ? a : sumOf(space, [a, before[k - 1]]),
      );
      fluxes = [
        { unknown, coefficients: before, order: 0, factors: [] },
        ...fluxes.map((flux) => ({ ...flux, order: flux.order + 1 })),
      ];
    }
  }
  return { unknown, coefficients, fluxes };
}

function functionalOf(space: Space, term: Term): Functional {
  const end = term.steps.findIndex((step) => !isLocal(step));
  const [inner, last, outer] =
    end < 0
      ? [term.steps, undefined, []]
      : [term.steps.slice(0, end), term.steps[end], term.steps.slice(end + 1)];
  const factor = entryAt(outer.reduce((f, step) => applyStep(space, f, step), numberOf(1)).coefficients, 0);
  return {
    unknown: term.unknown,
    coefficients: expand(space, { ...term, steps: inner }).coefficients.map((a) => scale(a, factor)),
    at: !last ? space.axes[0].domain.left : last.kind === "restriction" ? last.at : undefined,
  };
}

/**
 * Whether collocation takes a system: one of local equations on a bounded interval, each of which holds the highest
 * derivative of an unknown of its own, with just the conditions that they need. If so, it gives a way to expand it.
 */
export function expander({ space, components, equations }: LinearSystem): (() => ExpandedSystem) | undefined {
  const [axis] = space.axes;
  const isPlain = axis.pieces.every(
    ({ canonical, domain }, p) =>
      canonical.family === "Chebyshev" && (p === 0 || axis.pieces[p - 1].domain.right === domain.left),
  );
  const [interior, conditions] = [true, false].map((varies) =>
    [...equations.keys()].filter((i) => (equations[i].axes !== 0) === varies),
  );
  const functions = [...components.keys()].filter((j) => components[j].axes !== 0);
  if (!takesPieces(space) || !isPlain || interior.length !== functions.length) return undefined;
  if (!interior.every((i) => equations[i].terms.every(({ steps }) => steps.every(isLocal)))) return undefined;
  const signature = interior.map((i) =>
    functions.map((j) =>
      Math.max(...equations[i].terms.filter(({ unknown }) => unknown === j).map(orderOfTerm)),
    ),
  );
  const [offsets, rowOrders] = [structuralOffsets(signature), signature.map((row) => Math.max(...row))];
  const order = rowOrders.reduce((sum, own) => sum + own, 0);
  if (!offsets || offsets.equations.some((c) => c > 0) || orderOf(offsets) !== order) return undefined;
  if (conditions.length !== order + components.length - functions.length) return undefined;
  return () => ({
    space,
    orders: components.map((_, j) => offsets.unknowns[functions.indexOf(j)] ?? -1),
    equations: interior.map((index, i) => {
      const terms = equations[index].terms.map((term) => expand(space, term));
      return { index, order: rowOrders[i], terms, fluxes: terms.flatMap(({ fluxes }) => fluxes) };
    }),
    conditions: conditions.map((index) => ({
      index,
      terms: equations[index].terms.map((term) => functionalOf(space, term)),
    })),
  });
}
