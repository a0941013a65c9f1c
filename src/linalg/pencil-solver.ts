/**
 * One almost-banded system for each of many pencils, all with the same pattern: the matrix is a sum of
 * fixed real blocks, each times a factor that depends on the pencil and a weight that may change.
 *
 * This file arranges the systems for the kernel in assembly/almost-banded.ts. It separates even and odd
 * parts where it can, interleaves the unknowns to keep the band narrow, and scales rows and unknowns by i where
 * that makes the matrices real.
 */
import { I } from "../core/complex.js";
import { scaled, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { PAIR } from "../kernels/arena.js";
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";
import { halved, realScaling } from "./pencil-structure.js";
import type { Block, Group, Segment } from "./pencil-structure.js";
import { storeEntries, storeFactors } from "./pencils.js";
import type { Pencils } from "./pencils.js";
import type { Entry } from "./sparse/matrix.js";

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
   * Solves every system, using up the right sides, and returns the relative size of what any surplus rows leave unsatisfied. Where other
   * processes hold more pencils, `overAll` takes the largest of each of some numbers among them.
   */
  readonly solve: (b: Pencils, x: Pencils, overAll?: (...sizes: number[]) => number[]) => number;
  /** A solver with room for one more factorisation of the same blocks, with other weights. */
  readonly another: () => PencilSolver;
}

/** A row or a coefficient. */
interface Place {
  readonly segment: Segment;
  readonly index: number;
}

/** Entry 0 of every segment, then entry 1 of every segment, and so on. */
function interleaved(segments: readonly Segment[]): Place[] {
  const longest = Math.max(0, ...segments.map((segment) => segment.length));
  return Array.from({ length: longest }, (_, index) =>
    segments.filter((segment) => index < segment.length).map((segment) => ({ segment, index })),
  ).flat();
}

const positionsOf = (list: readonly Place[], segments: readonly Segment[]): number[] =>
  list.flatMap(({ segment }, position) => (segments.includes(segment) ? [position] : []));

/** The rows and columns of one of the kernel's systems. The dense rows come first. */
interface Layout {
  readonly rows: readonly Place[];
  readonly columns: readonly Place[];
  readonly dense: number;
}

function layoutOf({ equations, unknowns }: Group, holds: (place: Place) => boolean): Layout {
  const [top, rest] = [true, false].map((isDense) =>
    interleaved(equations.filter((equation) => equation.isDense === isDense)).filter(holds),
  );
  return { rows: [...top, ...rest], columns: interleaved(unknowns).filter(holds), dense: top.length };
}

/**
 * Stores the blocks that fall in a layout. It gives a way to make room for their factors, as the kernel's `Systems`
 * for each thread. Those raise the numbers at that thread's `sizes`.
 */
function storeSystems(
  arena: Arena,
  count: number,
  { rows, columns, dense }: Layout,
  blocks: readonly Block[],
  vacancies: readonly Vacancy[],
  { weights, sizes }: { readonly weights: Address; readonly sizes: readonly Address[] },
): () => Address[] {
  const size = columns.length;
  const [rowAt, columnAt] = [rows, columns].map(
    (list) => new Map(list.map(({ segment, index }, position) => [segment.offset + index, position])),
  );
  const placed = blocks.map(({ equation, unknown, matrix }) =>
    matrix.entries
      .filter(({ row }) => rowAt.has(equation.offset + row))
      .map(({ row, column, value }): Entry => ({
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
  const places = (list: readonly Place[]): Address =>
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
  const scratch = sizes.map((own) => ({
    matrix: arena.allocate((dense * size + rows.length * width) * entryBytes),
    window: arena.allocate((lower + 1) * (width + dense) * PAIR),
    vector: arena.allocate((rows.length + lower + width) * PAIR),
    sizes: own,
  }));
  return () => {
    const records = arena.allocate(count * recordBytes);
    return scratch.map((own) => arena.record(Object.values({ ...fields, records, ...own })));
  };
}

/** Halves smaller than this are not worth a second pass over the pencils. */
const LEAST_HALF = 4;

/** The solver for one group, which must have at least as many rows as unknown coefficients. */
export function pencilSolver(
  arena: Arena,
  count: number,
  group: Group,
  blocks: readonly Block[],
  vacancies: readonly Vacancy[] = [],
): PencilSolver {
  const halves = vacancies.length === 0 ? halved(group, blocks) : undefined;
  const pair = [0, 1].map((half) =>
    layoutOf(group, ({ segment, index }) => halves?.halfOf(segment, index) === half),
  );
  const split = pair.every(
    ({ rows, columns }) => rows.length >= columns.length && columns.length >= LEAST_HALF,
  )
    ? halves
    : undefined;
  const layouts = split ? pair : [layoutOf(group, () => true)];
  const hasSurplus = layouts.some(({ rows, columns }) => rows.length > columns.length);

  const weightCount = 1 + Math.max(0, ...blocks.map((block) => block.weight));
  const [weights, sizes] = [arena.allocate(8 * weightCount), arena.perThread(() => arena.allocate(16))];
  const stored = layouts.map((layout) =>
    storeSystems(arena, count, layout, split?.blocks ?? blocks, vacancies, { weights, sizes }),
  );
  const operations = (split?.operations ?? []).map(({ to, from, factor }) => ({
    to: to.offset * PAIR,
    from: from.offset * PAIR,
    factors: storeFactors(arena, vector(tabulate(count, () => factor))),
  }));

  const { addScaledPencils, factorPencil, solvePencils } = arena.kernels;
  const another = (): PencilSolver => {
    const systems = stored.map((makeRoom) => makeRoom());
    const factorRange = (first: number, end: number, thread: number): ReturnType<PencilSolver["factor"]> => {
      for (let pencil = first; pencil < end; pencil++) {
        for (let k = 0; k < systems.length; k++) {
          const column = factorPencil(systems[k][thread], pencil);
          if (column >= 0) return { pencil, unknown: layouts[k].columns[column].segment };
        }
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
      solve({ address, stride }, x, overAll = (...own) => own) {
        const memory = arena.doubles;
        for (const at of sizes) memory[at / 8] = memory[at / 8 + 1] = 0;
        arena.spread(count, (first, end, thread) => {
          const start = address + first * stride;
          for (const { to, from, factors } of operations)
            addScaledPencils(1, factors, start + from, stride, start + to, stride, end - first);
          for (const own of systems)
            solvePencils(own[thread], address, stride, x.address, x.stride, first, end);
        });
        if (!hasSurplus) return 0;
        const [most, leftOver] = overAll(
          ...[0, 1].map((k) => Math.max(...sizes.map((at) => memory[at / 8 + k]))),
        );
        return leftOver === 0 ? 0 : leftOver / most;
      },
    };
  };
  return another();
}
