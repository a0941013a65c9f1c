/**
 * One almost-banded system for each of many pencils, all with the same pattern: the matrix is a sum of
 * fixed real blocks, each times a factor that depends on the pencil and a weight that may change.
 *
 * This file arranges the systems for the kernel in assembly/almost-banded.ts. It separates uncoupled
 * unknowns, interleaves the others to keep the band narrow, and scales rows and unknowns by i where
 * that makes the matrices real.
 */
import { I } from "../core/complex.js";
import { imaginaryPart, largest, realPart, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { PAIR } from "../kernels/arena.js";
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";
import { storeEntries, storeFactors } from "./pencils.js";
import type { Pencils } from "./pencils.js";
import type { Entry, Sparse } from "./sparse.js";

/** Consecutive entries of a pencil: the rows of one equation, or the coefficients of one unknown. */
export interface Segment {
  readonly offset: number;
  readonly length: number;
}

export interface RowSegment extends Segment {
  readonly isDense: boolean;
}

export interface Block {
  readonly equation: RowSegment;
  readonly unknown: Segment;
  readonly matrix: Sparse;
  /** One factor for each pencil. */
  readonly factors: NdArray;
  /** Which of the weights given to `factor` multiplies the block. */
  readonly weight: number;
}

/** Equations and unknowns that are coupled to one another and to no others. */
export interface Group {
  readonly equations: readonly RowSegment[];
  readonly unknowns: readonly Segment[];
}

/**
 * Equations and unknowns that some pencils lack, as a constant lacks every wavenumber but zero. There the rows
 * must be zero in all blocks, and are used to hold the unknowns at zero. Rows may outnumber coefficients.
 */
export interface Vacancy extends Group {
  /** 1 for those pencils, and 0 for the others. */
  readonly factors: NdArray;
}

/** It holds one factorisation of every pencil's matrix. */
export interface PencilSolver extends Group {
  /** Factors the matrices of the first pencils, and says where it found one singular. */
  readonly factor: (
    weights: readonly number[],
    pencils: number,
  ) => { readonly pencil: number; readonly unknown: Segment } | undefined;
  /**
   * Solves every system, and returns the relative size of what any surplus rows leave unsatisfied. Where other
   * processes hold more pencils, `overAll` takes the largest of each of some numbers among them.
   */
  readonly solve: (b: Pencils, x: Pencils, overAll?: (...sizes: number[]) => number[]) => number;
  /** A solver with room for one more factorisation of the same blocks, with other weights. */
  readonly another: () => PencilSolver;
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

/** The segments to scale by i so that every block is real, if there are such. This is a two-colouring. */
function realScaling(blocks: readonly Block[]): ReadonlySet<Segment> | undefined {
  const edges = blocks.flatMap(({ equation, unknown, factors }) =>
    [realPart(factors), imaginaryPart(factors)].flatMap((part, p) =>
      largest(part) > 0 ? [{ equation, unknown, differ: p === 1 }] : [],
    ),
  );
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

/** Entry 0 of every segment, then entry 1 of every segment, and so on. */
function interleaved(segments: readonly Segment[]): { segment: Segment; index: number }[] {
  const longest = Math.max(0, ...segments.map((segment) => segment.length));
  return Array.from({ length: longest }, (_, index) =>
    segments.filter((segment) => index < segment.length).map((segment) => ({ segment, index })),
  ).flat();
}

const positionsOf = (list: readonly { segment: Segment }[], segments: readonly Segment[]): number[] =>
  list.flatMap(({ segment }, position) => (segments.includes(segment) ? [position] : []));

/** The solver for one group, which must have at least as many rows as unknown coefficients. */
export function pencilSolver(
  arena: Arena,
  count: number,
  group: Group,
  blocks: readonly Block[],
  vacancies: readonly Vacancy[] = [],
): PencilSolver {
  const denseRows = interleaved(group.equations.filter((equation) => equation.isDense));
  const rows = [...denseRows, ...interleaved(group.equations.filter((equation) => !equation.isDense))];
  const columns = interleaved(group.unknowns);
  const [dense, size] = [denseRows.length, columns.length];
  const [rowAt, columnAt] = [rows, columns].map(
    (list) => new Map(list.map(({ segment, index }, position) => [segment.offset + index, position])),
  );
  const placed = blocks.map(({ equation, unknown, matrix }) =>
    matrix.entries.map(({ row, column, value }): Entry => ({
      row: rowAt.get(equation.offset + row) ?? NaN,
      column: columnAt.get(unknown.offset + column) ?? NaN,
      value,
    })),
  );
  // Rows and columns are paired from the end, where both are in order of degree, which keeps the band narrow.
  const fillers = vacancies.map(({ equations, unknowns }) => {
    const [free, held] = [positionsOf(rows, equations), positionsOf(columns, unknowns)];
    return held.map((column, k): Entry => ({ row: free[k + free.length - held.length], column, value: 1 }));
  });

  // The elimination window must hold all dense rows at the start and all surplus rows at the end.
  let [lower, upper] = [Math.max(dense - 1, rows.length - size), 0];
  for (const { row, column } of [...placed, ...fillers].flat()) {
    if (row >= dense) [lower, upper] = [Math.max(lower, row - column), Math.max(upper, column - row)];
  }
  const width = lower + upper + 1;
  const indexOf = ({ row, column }: Entry): number =>
    row < dense ? row * size + column : dense * size + (row - dense) * width + column - row + lower;

  const turned = realScaling(blocks);
  const weightCount = 1 + Math.max(0, ...blocks.map((block) => block.weight));
  const weights = arena.allocate(8 * weightCount);
  const term = (weight: Address, factors: NdArray, entries: readonly Entry[]): Address[] => {
    const start = storeEntries(arena, entries, indexOf);
    return [weight, storeFactors(arena, factors), start, start + 16 * entries.length];
  };
  const terms = [
    ...blocks.map(({ equation, unknown, factors, weight }, b) => {
      const turn = (f: NdArray, segment: Segment): NdArray => (turned?.has(segment) ? scaled(f, I) : f);
      return term(weights + 8 * weight, [equation, unknown].reduce(turn, factors), placed[b]);
    }),
    ...vacancies.map(({ factors }, v) => term(arena.store([1]), factors, fillers[v])),
  ];
  const places = (list: typeof rows): Address =>
    arena.record(
      list.map(({ segment, index }) => (segment.offset + index) * PAIR + (turned?.has(segment) ? 1 : 0)),
    );

  const entryBytes = turned ? 8 : PAIR;
  const recordBytes = 8 * rows.length + size * (8 + (lower + width + 2 * dense) * entryBytes);
  // The kernel's `Systems`, field by field, and then each thread's scratch.
  const fields = {
    isComplex: turned ? 0 : 1,
    rows: rows.length,
    columns: size,
    dense,
    lower,
    width,
    terms: arena.record(terms.flat()),
    termCount: terms.length,
    rowPlaces: places(rows),
    columnPlaces: places(columns),
    records: 0,
    recordBytes,
  };
  const scratch = arena.perThread(() => ({
    matrix: arena.allocate((dense * size + rows.length * width) * entryBytes),
    window: arena.allocate((lower + 1) * (width + dense) * PAIR),
    vector: arena.allocate((rows.length + lower + width) * PAIR),
    sizes: arena.allocate(16),
  }));

  const { factorPencil, solvePencils } = arena.kernels;
  const another = (): PencilSolver => {
    const records = arena.allocate(count * recordBytes);
    const systems = scratch.map((own) => arena.record(Object.values({ ...fields, records, ...own })));
    const factorRange = (first: number, end: number, thread: number): ReturnType<PencilSolver["factor"]> => {
      for (let pencil = first; pencil < end; pencil++) {
        const column = factorPencil(systems[thread], pencil);
        if (column >= 0) return { pencil, unknown: columns[column].segment };
      }
      return undefined;
    };
    return {
      ...group,
      another,
      factor(values, pencils) {
        arena.doubles.set(values.slice(0, weightCount), weights / 8);
        let singular: ReturnType<PencilSolver["factor"]>;
        const column = arena.spread(pencils, (...range) => (singular ??= factorRange(...range)));
        // Another thread can tell only that it met a singular pencil, not which.
        return column >= 0 ? factorRange(0, pencils, 0) : singular;
      },
      solve(b, x, overAll = (...sizes) => sizes) {
        const memory = arena.doubles;
        for (const { sizes } of scratch) memory[sizes / 8] = memory[sizes / 8 + 1] = 0;
        arena.spread(count, (first, end, thread) =>
          solvePencils(systems[thread], b.address, b.stride, x.address, x.stride, first, end),
        );
        if (rows.length === size) return 0;
        const [most, leftOver] = overAll(
          ...[0, 1].map((k) => Math.max(...scratch.map(({ sizes }) => memory[sizes / 8 + k]))),
        );
        return leftOver === 0 ? 0 : leftOver / most;
      },
    };
  };
  return another();
}
