/**
 * How well a state meets a problem's equations, each relative to the size of its own terms. The residual is measured
 * by the mean of its modulus, which sees a spike at a wall or a jump in a flux, and forgives a corner.
 */
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { childrenOf, Graph, memoised, type Node } from "../../equations/graph.js";
import { naturalSizes, scalesOf } from "../discrete/units.js";

/** One scalar equation R(u) = 0. */
export interface Row {
  /** The place of its text among the problem's equations. */
  readonly index: number;
  readonly node: Node;
  /** R′(base) u. */
  readonly variation: Node;
  /** Whether it holds throughout the space. */
  readonly isInterior: boolean;
}

/** Some equations at one state, which is their base state too. */
export interface Evaluation {
  readonly graph: Graph;
  readonly rows: readonly Row[];
  /** For each component of the unknowns, whether it varies throughout the space. */
  readonly isField: readonly boolean[];
  /** The distance along each axis over which a smooth function changes by its own size. */
  readonly lengths: readonly number[];
  /** The size of the values of an expression, to a modest factor. */
  readonly sizeOf: (node: Node) => number;
}

/** The most by which a linear operation magnifies a smooth function. */
function gainOf(node: Node, { graph, lengths }: Evaluation): number {
  if (node.kind === "derivative") return 1 / lengths[node.axis];
  if (node.kind === "integral")
    return Number.isFinite(graph.measure(node.axis)) ? graph.measure(node.axis) : lengths[node.axis];
  if (node.kind !== "covariant") return 1;
  const dimension = lengths.length;
  const rank = Math.round(Math.log(node.args.length) / Math.log(dimension));
  return lengths[dimension - 1] ** -node.operator.result({ dimension }, { rank, level: 0 }).level;
}

/** A node's size from those of its parts, if nothing cancels. */
function uncancelled(node: Node, at: Evaluation, sizeOf: (part: Node) => number): number {
  if (node.kind === "sum")
    return Math.max(
      C.abs(node.constant),
      ...node.terms.map((term) => C.abs(term.weight) * sizeOf(term.node)),
    );
  if (node.kind === "product") return sizeOf(node.factors[0]) * sizeOf(node.factors[1]);
  return node.kind === "call" ? 0 : gainOf(node, at) * Math.max(0, ...childrenOf(node).map(sizeOf));
}

/** Makes the function that gives the `naturalSizes` of the components of a state near that of an evaluation. */
export function naturalSizesAt(at: Evaluation): (sizes: readonly number[]) => number[] {
  const { isField } = at;
  if (isField.length === 1) return (sizes) => [...sizes];
  const rows = at.rows.toSorted((a, b) => Number(b.isInterior) - Number(a.isInterior));
  const order = [...isField.keys()].sort((j, k) => Number(isField[k]) - Number(isField[j]));
  const coefficient = memoised(at.sizeOf);
  const responses = order.map((j) => {
    const response = memoised((node: Node): number => {
      if (!node.hasUnknown) return coefficient(node);
      return node.kind === "unknown"
        ? Number(node.index % isField.length === j)
        : uncancelled(node, at, response);
    });
    return response;
  });
  const terms = rows.map(({ variation }) =>
    responses.map((response) => (variation.hasUnknown ? response(variation) : 0)),
  );
  const functions = isField.filter(Boolean).length;
  return (sizes) => {
    const natural = naturalSizes(
      terms,
      order.map((j) => sizes[j]),
      functions,
    );
    return sizes.map((_, j) => natural[order.indexOf(j)]);
  };
}

/** Below this a residual is rounding error by any measure, which spares the search for natural sizes. */
const PLAINLY_MET = 1e-13;

/** The residual of each of a problem's equations. `meanOf` gives the mean modulus of an expression, with any terms in δ. */
export function relativeResiduals(
  at: Evaluation,
  sizes: readonly number[],
  meanOf: (node: Node) => number,
): number[] {
  const [means, actual] = [at.rows.map(({ node }) => meanOf(node)), memoised(at.sizeOf)];
  const relativeTo = (scales: readonly number[]): number[] => {
    const size = memoised((node: Node): number => {
      if (node.kind === "unknown") return scales[node.index];
      const parts = node.hasUnknown || node.kind === "sum" ? uncancelled(node, at, size) : 0;
      return node.kind === "sum" && node.hasUnknown ? parts : Math.max(parts, actual(node));
    });
    const [misses, terms]: number[][] = [[], []];
    at.rows.forEach(({ index, node }, i) => {
      misses[index] = Math.max(misses[index] ?? 0, means[i]);
      terms[index] = Math.max(terms[index] ?? 0, size(node));
    });
    return misses.map((miss, index) => (miss === 0 ? 0 : miss / Math.max(terms[index], miss)));
  };
  const plain = relativeTo(sizes);
  return sizes.length === 1 || Math.max(...plain) <= PLAINLY_MET
    ? plain
    : relativeTo(scalesOf(sizes, naturalSizesAt(at)(sizes)));
}

/** The residual that passes whatever the tolerance, and the factor by which errors may exceed that. Both are empirical. */
const [ACCEPTABLE, MARGIN] = [1e-9, 1e3];

/** The residual that passes at some tolerance with no further question. */
export const passingResidual = (tolerance: number): number => Math.max(ACCEPTABLE, MARGIN * tolerance);

/** An equation that is not met, by its place, and its residual. */
export interface Failure {
  readonly index: number;
  readonly residual: number;
}

/**
 * The first equation that a solution fails, if any. High derivatives magnify errors that are within the tolerance, so a
 * residual is excused if such errors would double it. `residualsWith` adds them, as a share of each unknown in its last mode.
 */
export function firstFailure(
  residualsWith: (error: number) => readonly number[],
  tolerance: number,
): Failure | undefined {
  const [residuals, error] = [residualsWith(0), MARGIN * Math.max(tolerance, EPSILON)];
  let disturbed: readonly number[] | undefined;
  const index = residuals.findIndex(
    (residual, i) =>
      !(residual <= passingResidual(tolerance) || 2 * residual <= (disturbed ??= residualsWith(error))[i]),
  );
  return index < 0 ? undefined : { index, residual: residuals[index] };
}

/** `names` are the texts of the equations, where the user wrote any. */
export function refuseResidual(names: readonly string[], { index, residual }: Failure): never {
  return fail(
    "unresolved",
    `The best solution found misses ${names[index] ? `"${names[index]}"` : "an equation"} by ${residual.toExponential(1)} of the size of its terms. ` +
      "There may be no solution, or only a singular one. Check the conditions, above all at a singular end, or loosen the tolerance.",
  );
}

/** How much tighter a search for eigenpairs is made when one of them fails. */
const TIGHTER = 1e-3;

/** The result of a search at some tolerance, or else at a tighter one, that passes a test. */
export function accepted<T>(
  search: (tolerance: number) => T,
  failureOf: (found: T) => Failure | undefined,
  tolerance: number,
): T {
  const first = search(tolerance);
  const failure = failureOf(first);
  if (!failure) return first;
  const second = search(TIGHTER * tolerance);
  return failureOf(second) ? refuseResidual([], failure) : second;
}
