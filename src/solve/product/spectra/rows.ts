/** Equations along at most one bounded axis, as the rows of a subproblem: interior equations, conditions, gauges and continuity. */
import { resize } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { entryAt, reshape } from "../../../core/ndarray.js";
import { descendants } from "../../../equations/graph.js";
import type { Graph, Node } from "../../../equations/graph.js";
import type { Model } from "../../../equations/problem.js";
import { failAt, locate } from "../../../equations/source.js";
import { componentFields } from "../../../equations/symbols.js";
import { convert } from "../../../fun/conversion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { scaleRows } from "../../../linalg/dense-rows.js";
import type { DenseRows } from "../../../linalg/dense-rows.js";
import { sparseCorner, sparseOf } from "../../../linalg/sparse/matrix.js";
import type { Sparse } from "../../../linalg/sparse/matrix.js";
import * as Actions from "../../../operators/action.js";
import type { Action } from "../../../operators/action.js";
import type { AxisSpace, Space } from "../../../spaces/space.js";
import { applyStep, numberOf, spread } from "../../linearised/values.js";
import { lowerOnLine } from "../line/form.js";
import type { Direction } from "./directions.js";
import { boundedSpace } from "./equations.js";
import type { Extent, SeparatedEquation, SeparatedTerm } from "./equations.js";
import type { SpectralLayout } from "./layout.js";

/** A term is a symbol times one of these along the bounded axis. With no such axis it has none. */
export interface RowTerm extends SeparatedTerm {
  readonly action?: Action;
  readonly functional?: DenseRows;
  /** For an unknown that is uniform along the axis, the function or number that multiplies it. */
  readonly column?: Expansion;
}

export interface Row extends Extent {
  /** Interior equations hold all along the axis, conditions once in each subproblem, gauges for a mean only, and continuity at each breakpoint. */
  readonly role: "interior" | "condition" | "gauge" | "continuity";
  readonly terms: readonly RowTerm[];
  readonly right: Node;
  /** The basis of an interior equation's rows. */
  readonly range?: AxisSpace;
  /** For continuity, the jumps that are taken of the right side. */
  readonly jumps?: DenseRows;
}

/** Whether something on the given axes fills the bounded one. With no such axis, it must fill the whole spectrum. */
export const isExtended = (d: SpectralLayout, axes: number): boolean =>
  (d.bounded ? [d.bounded] : d.directions).every(({ axis }) => axes & (1 << axis));

function lowerTerm(line: Space, term: SeparatedTerm, isUniform: boolean, isInterior: boolean): RowTerm {
  if (isUniform) {
    const f = term.steps.reduce((value, step) => applyStep(line, value, step), numberOf(1));
    return { ...term, column: isInterior ? spread(f, line) : f };
  }
  const lowered = lowerOnLine(line, { weight: C.ONE, steps: term.steps });
  if (!("row" in lowered)) return { ...term, action: lowered };
  const { row, times } = lowered;
  return isInterior
    ? { ...term, action: Actions.outer(line.axes[0], spread(times, line), row) }
    : { ...term, functional: scaleRows(row, entryAt(times.coefficients, 0)) };
}

/** The G of an expression ∂G/∂z + H, where H is as regular as G. A jump in G is a term in δ. */
export function primitiveOf(g: Graph, axis: number, node: Node): Node {
  if (node.kind === "sum")
    return g.sum(node.terms.map(({ weight, node: term }) => ({ weight, node: primitiveOf(g, axis, term) })));
  if (node.kind !== "derivative" || !node.hasUnknown) return g.constant(0);
  return node.axis === axis ? node.operand : g.derivative(node.axis, primitiveOf(g, axis, node.operand));
}

/** That the two sides of an equation have the same terms in δ and its derivatives, at each breakpoint. So fluxes are conserved. */
function continuityOf(g: Graph, { axis, space }: Direction, row: Row): Row[] {
  const count = Math.max(0, ...row.terms.map(({ action }) => action?.jumps?.length ?? 0));
  let { right } = row;
  return Array.from({ length: count }, (_, k): Row[] => {
    const terms = row.terms.flatMap(({ action, ...term }) =>
      action?.jumps?.[k] ? [{ ...term, functional: action.jumps[k] }] : [],
    );
    right = primitiveOf(g, axis, right);
    return terms.length > 0
      ? [{ role: "continuity", axes: row.axes, odd: row.odd, terms, right, jumps: Actions.jumpsOf(space)[0] }]
      : [];
  }).flat();
}

/** Refuses a field whose pieces nothing joins, though it is carried along the axis. Each would go its own way. */
function checkJoined(
  d: SpectralLayout,
  { axis }: Direction,
  rows: readonly Row[],
  { terms, right, span }: SeparatedEquation,
): void {
  const joined = rows.flatMap((row) =>
    row.role === "continuity" ? row.terms.map(({ unknown }) => unknown) : [],
  );
  const slopes = descendants([right]).filter((node) => node.kind === "derivative" && node.axis === axis);
  const isLoose = (unknown: number): boolean =>
    !joined.includes(unknown) &&
    descendants(slopes).some((node) => node.kind === "unknown" && node.index === unknown);
  if (terms.some(({ unknown, isRate }) => isRate && isLoose(unknown)))
    failAt(
      span,
      "ill-posed",
      `Only derivatives on a left side join the pieces of ${d.space.names[axis]}, and this unknown has none. Move its transport to the left side, or give it some diffusion there.`,
    );
}

export function rowsOf(
  d: SpectralLayout,
  { graph, symbols }: Model,
  equations: readonly SeparatedEquation[],
): Row[] {
  const [{ bounded }, line, fields] = [d, boundedSpace(d), componentFields(symbols)];
  const rows = equations.flatMap(({ axes, odd, right, span, terms: separated }): Row[] => {
    const isInterior = isExtended(d, axes);
    const role = isInterior
      ? "interior"
      : separated.every(({ symbol }) => symbol.means !== 0)
        ? "gauge"
        : "condition";
    if (!bounded) return [{ role, axes, odd, terms: separated, right }];
    const terms = separated.map((term) =>
      locate(span, () => lowerTerm(line, term, !isExtended(d, fields[term.unknown].axes), isInterior)),
    );
    if (!isInterior) return [{ role, axes, odd, terms, right }];
    const row: Row = {
      role,
      axes,
      odd,
      terms,
      right,
      range: terms.reduce<AxisSpace>(
        (range, { action }) => (action ? Actions.higher(range, action.range) : range),
        bounded.space,
      ),
    };
    return [row, ...continuityOf(graph, bounded, row)];
  });
  if (bounded && bounded.pieces > 1)
    for (const equation of equations) checkJoined(d, bounded, rows, equation);
  return rows;
}

/** With no bounded axis, a subproblem has one number for each unknown, and every matrix is 1. */
export const UNIT: Sparse = { rows: 1, entries: [{ row: 0, column: 0, value: 1 }] };

/** The real part of a term's matrix and any imaginary part, in the basis of its row. */
export function matricesOfTerm(
  { action, functional, column }: RowTerm,
  range: AxisSpace | undefined,
  rows: number,
  columns: number,
): Sparse[] {
  if (functional) return sparseOf(functional.columns(columns));
  if (column)
    return sparseOf(
      reshape(range ? resize(convert(column, range).coefficients, [rows]) : column.coefficients, [rows, 1]),
    );
  if (!action || !range) return [UNIT];
  const { matrix, head } = Actions.into(action, range);
  return head
    ? sparseOf(resize(head.columns(columns), [Math.min(rows, head.count), columns]))
    : sparseCorner(matrix, rows, columns);
}

/** The number of a row's first entries that nonlocal terms fill. */
export const headOf = ({ terms, range }: Row): number =>
  Math.max(
    0,
    ...terms.map(({ action }) =>
      action?.head && range ? (Actions.into(action, range).head?.count ?? 0) : 0,
    ),
  );
