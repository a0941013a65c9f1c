/**
 * The way between spectra and lines along the first direction: a transform along each other direction, and after
 * it a transpose wherever the direction before is cut among processes. Threads share out the first direction's modes.
 */
import { resize } from "../../../core/axes.js";
import { firstNonFinite, sizeOf, tabulate } from "../../../core/ndarray.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { identity } from "../../../linalg/dense/matrix.js";
import { lacks } from "../../../spaces/space.js";
import { evenlySpaced, lineTransform } from "../../../transforms/lines.js";
import type { Layout, LineTransform, TransformKind } from "../../../transforms/lines.js";
import { applyTable } from "../../../transforms/tables.js";
import type { Work } from "../../discrete/matrix-pencil.js";
import { evenCuts, transpose } from "../../discrete/transpose.js";
import type { Direction } from "./directions.js";
import type { SpectralLayout } from "./layout.js";
import { inSequence } from "./operations.js";
import type { Tiling } from "./tiling.js";

/** The two ends of a field's passage. Its spectrum is in the basis `odd`, as `Parities` names them. */
export interface Route {
  readonly spectrum: Address;
  readonly odd: number;
  readonly lines: Address;
}

type Way = keyof LineTransform;

/** Work on a range of the first direction's modes. */
type Pass = (first: number, end: number, thread: number) => void;

/** A step of the way, between an array that is nearer to the grid and one that is nearer to the spectrum. */
interface Stage {
  readonly valueBytes: number;
  readonly pass: (way: Way, route: Route, field: number, values: Address, coefficients: Address) => Pass;
  /** What all processes do between this stage and the next, with some number of fields. */
  readonly exchange?: Readonly<Record<Way, (fields: number) => void>>;
}

/** The numbers of lines before and after direction k of the rest, where they are coefficients and values. */
function extentAround(d: SpectralLayout, { rest, box }: Tiling, k: number): { outer: number; inner: number } {
  const position = d.directions.length - rest.length + k;
  return { outer: sizeOf(d.shape.slice(0, position)), inner: sizeOf(box.shape.slice(position + 1)) };
}

const leadingModes = (d: SpectralLayout): number => (d.periodic.length > 0 ? d.shape[0] : 1);

/** Along a direction of cosines or waves. Interlaced pieces are as many more lines. */
function fastTransform(
  d: SpectralLayout,
  direction: Direction,
  modes: number,
  outer: number,
  across: number,
): Stage["pass"] {
  const { pieces } = direction;
  const [lengths, inner] = [[direction.points / pieces, modes / pieces], across * pieces];
  const isLast = inner === 1;
  // Sines and cosines are real, so the real and imaginary parts of a complex line are the two lines of a pair.
  const isSplit = direction.role !== "periodic";
  const [values, coefficients] = lengths.map((n): Layout => {
    const gap = isLast ? n * PAIR : PAIR;
    return isSplit
      ? { step: inner * PAIR, lane: 8, pair: gap, imaginary: 0 }
      : evenlySpaced(inner * PAIR, gap, 8);
  });
  const [perMode, lines] = [outer / leadingModes(d), inner * (isSplit ? 2 : 1)];
  const [valueStep, coefficientStep] = lengths.map((n) => n * inner * PAIR);
  const prepare = (kind: TransformKind): LineTransform[] =>
    d.arena.perThread(() =>
      lineTransform(
        d.arena,
        { kind, points: lengths[0], modes: direction.modes / pieces },
        values,
        coefficients,
      ),
    );
  const plain = prepare(direction.kind);
  const sines = direction.role === "mirrored" ? prepare("sine") : plain;
  return (way, { odd }, _, v, c) => {
    const runs = (odd & (1 << direction.axis) ? sines : plain).map((transform) => transform[way]);
    return (first, end, thread) => {
      const [from, to, run] = [first * perMode, end * perMode, runs[thread]];
      if (isLast) run(v + from * valueStep, c + from * coefficientStep, (to - from) * lines);
      else for (let b = from; b < to; b++) run(v + b * valueStep, c + b * coefficientStep, lines);
    };
  };
}

/** The matrix of a transform with a row for each mode: that of the direction's own space, or that of one uniform value. */
function tableOf({ space, modes, points }: Direction, way: Way, isUniform: boolean): Float64Array {
  if (isUniform)
    return tabulate(modes * points, (at) => (at >= points ? 0 : way === "forward" ? 1 / points : 1));
  const table =
    way === "forward"
      ? resize(space.analyse(identity(points), 0), [modes, points])
      : space.synthesise(identity(modes), 1, points);
  return table.im === null && firstNonFinite(table) < 0
    ? table.re
    : lacks(space, "real transform of this size", "Use fewer modes, or another space.");
}

/** Along any direction, by a matrix product. */
function denseTransform(
  d: SpectralLayout,
  direction: Direction,
  stored: number,
  outer: number,
  inner: number,
  isUniform: boolean,
): Stage["pass"] {
  const { arena } = d;
  const { axis, points, modes } = direction;
  const [perMode, row] = [outer / leadingModes(d), inner * PAIR];
  return (way, _route, _field, v, c) => {
    const table = arena.table(`dense ${axis} ${points} ${way} ${isUniform}`, () =>
      arena.store(tableOf(direction, way, isUniform)),
    );
    const multiply = (b: number, lines: number, step: number): void =>
      applyTable(
        arena,
        way === "forward",
        [modes, points, lines],
        [table, 8 * points, 8],
        [c + b * stored * row, row, step || stored * row],
        [v + b * points * row, row, step || points * row],
      );
    return (first, end) => {
      if (inner === 1) multiply(first * perMode, (end - first) * perMode, 0);
      else for (let b = first * perMode; b < end * perMode; b++) multiply(b, inner, PAIR);
    };
  };
}

function transformAlong(d: SpectralLayout, tiling: Tiling, k: number): Stage {
  const [direction, { outer, inner }] = [tiling.rest[k], extentAround(d, tiling, k)];
  const { axis, role, space, points, pieces } = direction;
  const { modes } = d.directions[d.positions[axis]];
  const isFast =
    role !== "bounded" ||
    (points >= pieces && space.pieces.every(({ canonical }) => canonical.spectrum.kind === "cosine"));
  const [series, uniform] = [false, true].map((isUniform) =>
    isFast && !isUniform
      ? fastTransform(d, direction, modes, outer, inner)
      : denseTransform(d, direction, modes, outer, inner, isUniform),
  );
  return {
    valueBytes: outer * points * inner * PAIR,
    pass: (way, route, ...rest) =>
      (route.odd & d.constantless & (1 << axis) ? uniform : series)(way, route, ...rest),
  };
}

/** Into the buffers, and out of them on the other side. Each process has one thread, so a pass is the whole. */
function transposeAfter(d: SpectralLayout, tiling: Tiling, k: number, capacity: number): Stage[] {
  if ((d.mesh.parts[k] ?? 1) === 1) return [];
  const [outer, { inner }] = [sizeOf(d.shape.slice(0, k)), extentAround(d, tiling, k)];
  const [a, b] = [d.directions[k].modes, tiling.rest[k].points].map((length) =>
    evenCuts(length, d.mesh.parts[k]),
  );
  const [near, far] = transpose(d.arena, d.ranks, d.mesh.peersAlong(k), { outer, a, b, inner }, capacity);
  return [
    {
      valueBytes: 0,
      pass: (way, _, field, _values, c) => () => near[way === "backward" ? "pack" : "unpack"](field, c),
      exchange: { backward: near.send, forward: far.send },
    },
    {
      valueBytes: far.bytes,
      pass: (way, _, field, v) => () => far[way === "backward" ? "unpack" : "pack"](field, v),
    },
  ];
}

/** Fields share a transpose until they fill this many bytes on each process, past which messages gain nothing by size. */
const GROUP_BYTES = 2 ** 23;

/** Prepares to take some fields from their spectra to their lines, and others back. */
export function passage(
  d: SpectralLayout,
  tiling: Tiling,
  routes: Readonly<Record<Way, readonly Route[]>>,
): Readonly<Record<Way, Work>> {
  const fieldBytes =
    (PAIR * tiling.first.modes * sizeOf(tiling.rest.map(({ points }) => points))) / d.ranks.size;
  const most = Math.max(1, routes.backward.length, routes.forward.length);
  const capacity = d.ranks.size === 1 ? most : Math.min(most, Math.ceil(GROUP_BYTES / fieldBytes));
  const stages = tiling.rest
    .map((_, k) => [transformAlong(d, tiling, k), ...transposeAfter(d, tiling, k, capacity)])
    .reverse()
    .flat();
  // Each stage but the last works into scratch that all fields share.
  const scratch = stages.slice(0, -1).map(({ valueBytes }) => d.arena.allocate(valueBytes));
  /** The transform stages between transposes, through which a field goes while it is in the cache. */
  const groups: number[][] = [];
  stages.forEach((_, h) => (h === 0 || stages[h - 1].exchange ? groups.push([h]) : groups.at(-1)?.push(h)));

  const modes = leadingModes(d);
  const ofGroup = (way: Way, fields: readonly Route[]): readonly Work[] => {
    const ordered = <T>(list: readonly T[]): readonly T[] => (way === "backward" ? list : list.toReversed());
    const works = groups.flatMap((group): Work[] => {
      const passes = fields.flatMap((route, field) => {
        const arrays = [route.spectrum, ...scratch, route.lines];
        return ordered(group).map((h) => stages[h].pass(way, route, field, arrays[h + 1], arrays[h]));
      });
      const all: Pass = (first, end, thread) => {
        for (const pass of passes) pass(first, end, thread);
      };
      const exchange = stages[group[group.length - 1]].exchange?.[way];
      return [() => d.arena.spread(modes, all), ...(exchange ? [() => exchange(fields.length)] : [])];
    });
    return ordered(works);
  };
  const prepare = (way: Way): Work =>
    inSequence(
      ...routes[way].flatMap((_, k, all) =>
        k % capacity === 0 ? ofGroup(way, all.slice(k, k + capacity)) : [],
      ),
    );
  return { backward: prepare("backward"), forward: prepare("forward") };
}
