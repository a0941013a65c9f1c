/** The blocks of the systems that subproblems have, and the structure that makes those smaller or real. */
import { EPSILON } from "../../core/limits.js";
import { imaginaryPart, largest, planesOf, realPart } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Sparse } from "../sparse/matrix.js";

/** Consecutive entries of a subproblem: the rows of one equation, or the coefficients of one unknown. */
export interface Segment {
  readonly offset: number;
  readonly length: number;
}

export interface RowSegment extends Segment {
  /** How many of its first rows are dense. */
  readonly dense: number;
}

export interface Block {
  readonly equation: RowSegment;
  readonly unknown: Segment;
  readonly matrix: Sparse;
  /** One factor for each subproblem. */
  readonly factors: NdArray;
  /** Which of the weights given to `factor` multiplies the block. */
  readonly weight: number;
}

/** Equations and unknowns that are coupled to one another and to no others. */
export interface Group {
  readonly equations: readonly RowSegment[];
  readonly unknowns: readonly Segment[];
}

/** The connected parts of the graph whose edges join an equation to an unknown. */
export function coupledGroups<E, U>(
  equations: readonly E[],
  unknowns: readonly U[],
  edges: readonly { readonly equation: E; readonly unknown: U }[],
): { equations: E[]; unknowns: U[] }[] {
  const parts = new Map<E | U, Set<E | U>>(
    [...equations, ...unknowns].map((node) => [node, new Set([node])]),
  );
  for (const { equation, unknown } of edges) {
    const merged = new Set([...(parts.get(equation) ?? []), ...(parts.get(unknown) ?? [])]);
    for (const node of merged) parts.set(node, merged);
  }
  return [...new Set(parts.values())].map((part) => ({
    equations: equations.filter((node) => part.has(node)),
    unknowns: unknowns.filter((node) => part.has(node)),
  }));
}

/** Some segments, such that each edge has one end among them if it says that its ends differ, and else both or neither. */
function twoColouring(
  edges: readonly { equation: Segment; unknown: Segment; differ: boolean }[],
): ReadonlySet<Segment> | undefined {
  const colours = new Map<Segment, boolean>();
  const paint = (segment: Segment, colour: boolean): boolean => {
    if (colours.has(segment)) return colours.get(segment) === colour;
    colours.set(segment, colour);
    return edges.every(({ equation, unknown, differ }) => {
      const other = segment === equation ? unknown : segment === unknown ? equation : undefined;
      return other === undefined || paint(other, colour !== differ);
    });
  };
  if (!edges.every(({ unknown }) => colours.has(unknown) || paint(unknown, false))) return undefined;
  return new Set([...colours].flatMap(([segment, colour]) => (colour ? [segment] : [])));
}

/** The segments to scale by i so that every block is real, if there are such. */
export const realScaling = (blocks: readonly Block[]): ReadonlySet<Segment> | undefined =>
  twoColouring(
    blocks.flatMap(({ equation, unknown, factors }) =>
      [realPart(factors), imaginaryPart(factors)].flatMap((part, p) =>
        largest(part) > 0 ? [{ equation, unknown, differ: p === 1 }] : [],
      ),
    ),
  );

/** A step on a right side: the entry of one equation gains a multiple of another's. */
export interface RowOperation {
  readonly to: RowSegment;
  readonly from: RowSegment;
  readonly factor: number;
}

/** An equivalent system in which nothing joins two halves. */
export interface Halves {
  /** The half, 0 or 1, of a row or a coefficient. */
  readonly halfOf: (segment: Segment, index: number) => number;
  readonly blocks: readonly Block[];
  /** What must be done to a right side first. */
  readonly operations: readonly RowOperation[];
}

const SIGNS = [1, -1];

const isMultiple = (a: NdArray, sign: number, b: NdArray): boolean =>
  !a.im === !b.im && planesOf(a).every((plane, p) => plane.every((x, k) => x === sign * planesOf(b)[p][k]));

/**
 * Equations that are symmetric about the middle of their interval leave the even and the odd part of a solution
 * apart, once each pair of conditions at the two ends is replaced by its sum and difference. Each half has a band
 * half as wide, which halves the memory and the cost of a solve, and quarters that of a factorisation.
 */
export function halved({ equations }: Group, blocks: readonly Block[]): Halves | undefined {
  const shifted = twoColouring(
    blocks.flatMap(({ equation, unknown, matrix }) => {
      const parities = new Set(
        equation.dense > 0 ? [] : matrix.entries.map(({ row, column }) => (row + column) % 2),
      );
      return Array.from(parities, (parity) => ({ equation, unknown, differ: parity === 1 }));
    }),
  );
  const dense = equations.filter((equation) => equation.dense > 0);
  if (!shifted || dense.some(({ length }) => length > 1)) return undefined;
  const placed = new Map<Segment, number>();
  const halfOf = (segment: Segment, index: number): number =>
    placed.get(segment) ?? (index + Number(shifted.has(segment))) % 2;
  const blocksOf = (row: RowSegment): Block[] => blocks.filter(({ equation }) => equation === row);
  /** Whether b is a times a sign in the first half, and times the opposite sign in the second. */
  const mirrors = (a: Block, sign: number, b: Block): boolean =>
    a.unknown === b.unknown &&
    a.weight === b.weight &&
    a.matrix.entries.length === b.matrix.entries.length &&
    SIGNS.some(
      (own) =>
        isMultiple(a.factors, own, b.factors) &&
        a.matrix.entries.every(({ column, value }, k) => {
          const [other, expected] = [
            b.matrix.entries[k],
            own * sign * SIGNS[halfOf(a.unknown, column)] * value,
          ];
          return other.column === column && Math.abs(other.value - expected) <= 4 * EPSILON * Math.abs(value);
        }),
    );

  const operations: RowOperation[] = [];
  for (const row of dense) {
    if (placed.has(row)) continue;
    const own = blocksOf(row);
    const touched = new Set(
      own.flatMap(({ unknown, matrix }) => matrix.entries.map(({ column }) => halfOf(unknown, column))),
    );
    placed.set(row, Number(touched.has(1)));
    if (touched.size < 2) continue;
    const partner = dense
      .flatMap((other) =>
        placed.has(other) ? [] : SIGNS.map((sign) => ({ other, sign, theirs: blocksOf(other) })),
      )
      .find(
        ({ sign, theirs }) =>
          theirs.length === own.length && own.every((block, k) => mirrors(block, sign, theirs[k])),
      );
    if (!partner) return undefined;
    const { other, sign } = partner;
    placed.set(other, 0);
    operations.push({ to: other, from: row, factor: sign }, { to: row, from: other, factor: -sign / 2 });
  }
  const reduced = blocks.map((block) => {
    const { equation, unknown, matrix } = block;
    if (!operations.some(({ to }) => to === equation)) return block;
    const half = halfOf(equation, 0);
    const entries = matrix.entries
      .filter(({ column }) => halfOf(unknown, column) === half)
      .map((entry) => ({ ...entry, value: (2 - half) * entry.value }));
    return { ...block, matrix: { ...matrix, entries } };
  });
  return { halfOf, blocks: reduced, operations };
}
