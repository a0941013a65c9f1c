/**
 * One almost-banded system for each of many subproblems, all with the same pattern: the matrix is a sum of
 * fixed real blocks, each times a factor that depends on the subproblem and a weight that may change.
 *
 * This file arranges the systems for the kernel in assembly/almost-banded.ts. It separates even and odd
 * parts where it can, interleaves the unknowns to keep the band narrow, and scales rows and unknowns by i where
 * that makes the matrices real.
 */
import { I } from "../../core/complex.js";
import { scaled, tabulate, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Entry } from "../sparse/matrix.js";
import { storeEntries, storeFactors } from "./storage.js";
import type { Subproblems } from "./storage.js";
import { halved, realScaling } from "./structure.js";
import type { Block, Group, Segment } from "./structure.js";

/**
 * Equations and unknowns that some subproblems lack, as a constant lacks every wavenumber but zero. There the rows
 * must be zero in all blocks, and are used to hold the unknowns at zero. Rows may outnumber coefficients.
 */
export interface Vacancy extends Group {
  /** 1 for those subproblems, and 0 for the others. */
  readonly factors: NdArray;
}

/** A row or a coefficient. */
export interface Place {
  readonly segment: Segment;
  readonly index: number;
}

/** A row that one subproblem leaves out. */
export interface Omission extends Place {
  readonly subproblem: number;
}

/** Some consecutive subproblems. */
export type Range = readonly [first: number, end: number];

/** It holds one factorisation of every subproblem's matrix. */
export interface SubproblemSolver {
  /** Factors some of the matrices, with pivots chosen as if each unknown were in its unit, and says where one is singular. */
  readonly factor: (
    weights: readonly number[],
    units: readonly number[],
    range?: Range,
  ) => { readonly subproblem: number; readonly unknown: Segment } | undefined;
  /** Solves some of the systems. It may combine the right sides of conditions with one another. */
  readonly solve: (b: Subproblems, x: Subproblems, range?: Range) => void;
  /** Undoes those combinations, in every subproblem. */
  readonly restore: (b: Subproblems) => void;
  /** Sets the rows that later factorisations leave out, here and in every other solver of the same blocks. */
  readonly omit: (rows: readonly Omission[]) => void;
  /** A solver with room for one more factorisation of the same blocks, with other weights. */
  readonly another: () => SubproblemSolver;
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
  const denseRows = new Map<Segment, number>(equations.map((equation) => [equation, equation.dense]));
  const [top, rest] = [true, false].map((isDense) =>
    interleaved(equations).filter(
      (place) => place.index < (denseRows.get(place.segment) ?? 0) === isDense && holds(place),
    ),
  );
  return { rows: [...top, ...rest], columns: interleaved(unknowns).filter(holds), dense: top.length };
}

/** The kernel's class `Systems`, whose fields are words in this order. */
const SYSTEMS =
  "isComplex rows columns dense lower width terms termCount rowPlaces columnPlaces records recordBytes matrix window vector units displaced".split(
    " ",
  );

/** The blocks of one layout, in an arena. */
interface Stored {
  /** Makes room for their factors, and gives the kernel's `Systems` for each thread. */
  readonly makeRoom: () => Address[];
  readonly setUnits: (unitOf: (unknown: Segment) => number) => void;
  readonly omit: SubproblemSolver["omit"];
}

function storeSystems(
  arena: Arena,
  count: number,
  { rows, columns, dense }: Layout,
  blocks: readonly Block[],
  vacancies: readonly Vacancy[],
  weights: Address,
  omissions: number,
): Stored {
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
    recordBytes,
    units: arena.allocate(8 * (rows.length + lower + width)),
    displaced: arena.record(Array.from({ length: 2 * omissions + 1 }, () => -1)),
  };
  const scratch = arena.perThread(() => ({
    matrix: arena.allocate((dense * size + rows.length * width) * entryBytes),
    window: arena.allocate((lower + 1) * (width + dense) * PAIR),
    vector: arena.allocate((rows.length + lower + width) * PAIR),
  }));
  return {
    makeRoom() {
      const records = arena.allocate(count * recordBytes);
      return scratch.map((own) => {
        const all: Readonly<Record<string, number>> = { ...fields, ...own, records };
        return arena.record(SYSTEMS.map((name) => all[name]));
      });
    },
    setUnits: (unitOf) =>
      arena.doubles.set(
        columns.map(({ segment }) => unitOf(segment)),
        fields.units / 8 + lower,
      ),
    omit(omitted) {
      const pairs = omitted.flatMap(({ subproblem, segment, index }) => {
        const row = rowAt.get(segment.offset + index);
        return row === undefined ? [] : [subproblem, row];
      });
      arena.words.set([...pairs, -1], fields.displaced / 4);
    },
  };
}

/** Halves smaller than this are not worth a second pass over the subproblems. */
const LEAST_HALF = 4;

/** The solver for one group, which must have at least as many rows as unknown coefficients. It has room for some `omissions`. */
export function subproblemSolver(
  arena: Arena,
  count: number,
  group: Group,
  blocks: readonly Block[],
  vacancies: readonly Vacancy[] = [],
  omissions = 0,
): SubproblemSolver {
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

  const weightCount = 1 + Math.max(0, ...blocks.map((block) => block.weight));
  const weights = arena.allocate(8 * weightCount);
  const stored = layouts.map((layout) =>
    storeSystems(arena, count, layout, split?.blocks ?? blocks, vacancies, weights, omissions),
  );
  const operations = (split?.operations ?? []).map(({ to, from, factor }) => ({
    to: to.offset * PAIR,
    from: from.offset * PAIR,
    factors: storeFactors(arena, vector(tabulate(count, () => factor))),
    inverses: storeFactors(arena, vector(tabulate(count, () => -factor))),
  }));

  const { addScaledSubproblems, factorSubproblem, solveSubproblems } = arena.kernels;
  const another = (): SubproblemSolver => {
    const systems = stored.map(({ makeRoom }) => makeRoom());
    const factorRange = (
      first: number,
      end: number,
      thread: number,
    ): ReturnType<SubproblemSolver["factor"]> => {
      for (let subproblem = first; subproblem < end; subproblem++) {
        for (let k = 0; k < systems.length; k++) {
          const column = factorSubproblem(systems[k][thread], subproblem);
          if (column >= 0) return { subproblem, unknown: layouts[k].columns[column].segment };
        }
      }
      return undefined;
    };
    return {
      another,
      restore({ address, stride }) {
        for (const { to, from, inverses } of operations.toReversed())
          addScaledSubproblems(1, inverses, address + from, stride, address + to, stride, count);
      },
      omit: (rows) => stored.forEach(({ omit }) => omit(rows)),
      factor(values, units, [from, to] = [0, count]) {
        arena.doubles.set(values.slice(0, weightCount), weights / 8);
        for (const { setUnits } of stored) setUnits((unknown) => units[group.unknowns.indexOf(unknown)]);
        let singular: ReturnType<SubproblemSolver["factor"]>;
        const column = arena.spread(
          to - from,
          (first, end, thread) => (singular ??= factorRange(from + first, from + end, thread)),
        );
        // Another thread can tell only that it met a singular subproblem, not which.
        return column >= 0 ? factorRange(from, to, 0) : singular;
      },
      solve({ address, stride }, x, [from, to] = [0, count]) {
        arena.spread(to - from, (first, end, thread) => {
          const start = address + (from + first) * stride;
          for (const { to: target, from: source, factors } of operations)
            addScaledSubproblems(1, factors, start + source, stride, start + target, stride, end - first);
          for (const own of systems)
            solveSubproblems(own[thread], address, stride, x.address, x.stride, from + first, from + end);
        });
      },
    };
  };
  return another();
}
