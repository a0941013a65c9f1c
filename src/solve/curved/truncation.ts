/**
 * The square system of one block, with no tau terms. Structural analysis along the radius says how many
 * coefficients each unknown keeps and how many rows each equation keeps, and the conditions fill the other rows.
 * In a solid it is the total degree that is cut, so two derivatives make room for one condition.
 */
import { fail } from "../../core/errors.js";
import { counted } from "../../core/wording.js";
import { structuralOffsets } from "../../equations/structure.js";
import type { Field } from "../../equations/symbols.js";
import type { Triplet, Triplets } from "../../linalg/sparse/triplets.js";
import type { Basis } from "../../spaces/curved/basis.js";
import { TermSizes } from "../discrete/units.js";
import { holdsMean } from "./assembly.js";
import type { Assembly } from "./assembly.js";
import type { Block } from "./multiplication.js";

/** A coefficient of an unknown or of an equation, which `owner` numbers. */
export interface Slot {
  readonly owner: number;
  readonly component: number;
  readonly key: number;
  readonly n: number;
}

/** M X′ + L X on a block. It has more rows than columns by the number of gauges. */
export interface BlockSystem {
  readonly block: Block;
  readonly rows: readonly Slot[];
  readonly columns: readonly Slot[];
  readonly mass: Triplets;
  readonly stiffness: Triplets;
  /** The number of dense rows at the top. */
  readonly border: number;
  readonly sizes: TermSizes;
  /** The unit of each column, for αM + βL. */
  readonly unitsAt: (alpha: number, beta: number) => Float64Array;
  /** The modes, in words. */
  readonly name: string;
}

type Line = Omit<Slot, "n"> & { readonly degree: number };

function nameOf({ space }: Basis, key: number, { first, axial }: Block, isCoupled = false): string {
  if (space.isSpherical) return isCoupled ? `m = ${first}` : `ell = ${key}`;
  return `m = ${key}${space.extent.length ? ` and ${first === 0 && !axial ? "no" : "a"} wave along z` : ""}`;
}

/** The coefficients of some lines, the lowest first, which keeps the band narrow. */
const interleaved = (lines: readonly Line[], counts: readonly number[]): Slot[] =>
  Array.from({ length: Math.max(0, ...counts) }, (_, n) =>
    lines.flatMap(({ owner, component, key }, k) => (n < counts[k] ? [{ owner, component, key, n }] : [])),
  ).flat();

/** The sizes that unknowns and equations keep, given the order of each unknown in each equation. */
function keptSizes(
  basis: Basis,
  unknowns: readonly Line[],
  equations: readonly Line[],
  signature: readonly number[][],
  name: string,
): number[][] {
  const { radial } = basis.space;
  if (unknowns.length !== equations.length)
    fail(
      "ill-posed",
      `At ${name} there are ${counted(unknowns.length, "unknown component")} but ${counted(equations.length, "equation")} for the interior.`,
    );
  if (!radial || unknowns.length === 0) return [unknowns, equations].map((lines) => lines.map(() => 1));
  const offsets =
    structuralOffsets(signature) ??
    fail("ill-posed", `At ${name} the equations do not determine every unknown.`);
  const [most, depth] = [Math.max(...offsets.unknowns), basis.depth(unknowns[0].key)];
  const top = Math.min(...unknowns.map(({ degree }) => degree)) + 2 * depth - 1;
  const size = ({ degree }: Line, offset: number): number =>
    radial.hasCentre
      ? Math.min(depth, Math.floor((top - most + offset - degree) / 2) + 1)
      : depth - most + offset;
  const sizes = [
    unknowns.map((line, j) => size(line, offsets.unknowns[j])),
    equations.map((line, i) => size(line, offsets.equations[i])),
  ];
  if (sizes.flat().some((count) => count < 1))
    fail(
      "invalid-argument",
      `At ${name} there are too few radial modes for equations of order ${most}. Use more.`,
    );
  return sizes;
}

/** The low radial degrees, from which the sizes of terms are judged. */
const SAMPLE = 4;

export function blockSystem(
  basis: Basis,
  fields: readonly Field[],
  assembly: Assembly,
  block: Block,
): BlockSystem {
  const [{ equations, stride }, { keys }] = [assembly, block];
  const pieces = equations.map((equation) => assembly.pieces(block, equation));
  const lineOf = (owner: number, index: number): number => owner * 2 ** 20 + Math.floor(index / stride);
  const indexOf = ({ component, key }: Omit<Slot, "n">, n = 0): number =>
    (component * keys.length + key - keys[0]) * stride + n;

  // The highest order by which each line of an unknown enters each line of an equation.
  const orders = new Map<number, Map<number, number>>();
  pieces.forEach((parts, i) => {
    for (const { field, matrix } of parts) {
      for (const { row, column, order } of matrix) {
        const known = orders.get(lineOf(i, row)) ?? new Map<number, number>();
        orders.set(
          lineOf(i, row),
          known.set(lineOf(field, column), Math.max(order, known.get(lineOf(field, column)) ?? 0)),
        );
      }
    }
  });
  const ordersOf = (line: Line): Map<number, number> | undefined =>
    orders.get(lineOf(line.owner, indexOf(line)));

  const [rows, columns] = [[] as Slot[], [] as Slot[]];
  let border = 0;
  for (const key of keys) {
    const linesOf = (owner: number, rank: number, isOnWall = false): Line[] =>
      Array.from({ length: basis.components(rank) }, (_, component) => ({
        owner,
        component,
        key,
        degree: basis.degree(rank, component, key),
      })).filter(({ component }) => basis.exists(rank, component, key, isOnWall));
    const [interior, walls, numbers] = ["interior", "wall", "number"].map((where) =>
      equations.flatMap(({ place, rank }, i) =>
        place === where ? linesOf(i, rank, place !== "interior") : [],
      ),
    );
    const [unknowns, constants] = [false, true].map((isConstant) =>
      fields.flatMap((field, j) => (field.isConstant === isConstant ? linesOf(j, field.shape.length) : [])),
    );
    const signature = interior.map((line) =>
      unknowns.map((unknown) => ordersOf(line)?.get(lineOf(unknown.owner, indexOf(unknown))) ?? -Infinity),
    );
    const name = nameOf(basis, key, block);
    const [kept, counts] = keptSizes(basis, unknowns, interior, signature, name);
    const [own, body, conditions] = [
      interleaved(unknowns, kept),
      interleaved(interior, counts),
      walls.filter(ordersOf),
    ];
    if (own.length - body.length !== conditions.length) {
      const walled = basis.space.radial?.walls.map((r) => `r=${r}`).join(" and ");
      fail(
        "ill-posed",
        `At ${name} the equations need ${counted(own.length - body.length, "scalar condition")} at ${walled}, but there are ${conditions.length}.`,
      );
    }
    const isMean = key === 0 && holdsMean(block);
    if (numbers.length < constants.length)
      fail("ill-posed", "Each unknown constant needs an equation between numbers, such as integ(u) = 1.");
    const dense = [...(isMean ? numbers : []), ...conditions];
    border = keys.length === 1 ? dense.length : 0;
    for (const slot of [
      ...interleaved(
        dense,
        dense.map(() => 1),
      ),
      ...body,
    ])
      rows.push(slot);
    for (const slot of [
      ...interleaved(
        constants,
        constants.map(() => Number(isMean)),
      ),
      ...own,
    ])
      columns.push(slot);
  }

  const [rowAt, columnAt] = [rows, columns].map(
    (slots) => new Map(slots.map((slot, k) => [slot.owner * 2 ** 26 + indexOf(slot, slot.n), k])),
  );
  const [mass, stiffness] = [[] as Triplet[], [] as Triplet[]];
  const interior = [...equations.keys()].filter((i) => equations[i].place === "interior");
  const unknowns = [...fields.keys()].sort(
    (i, j) => Number(fields[i].isConstant) - Number(fields[j].isConstant),
  );
  const sizes = new TermSizes(interior.length, fields.length);
  pieces.forEach((parts, i) => {
    for (const { field, isRate, matrix } of parts) {
      for (const entry of matrix) {
        const [row, column] = [
          rowAt.get(i * 2 ** 26 + entry.row),
          columnAt.get(field * 2 ** 26 + entry.column),
        ];
        if (row === undefined || column === undefined) continue;
        (isRate ? mass : stiffness).push({ row, column, re: entry.re, im: entry.im, order: 0 });
        if (rows[row].n < SAMPLE && interior.includes(i))
          sizes.include(
            interior.indexOf(i),
            unknowns.indexOf(field),
            isRate,
            Math.abs(entry.re) + Math.abs(entry.im),
          );
      }
    }
  });
  return {
    block,
    rows,
    columns,
    mass,
    stiffness,
    border,
    sizes,
    unitsAt(alpha, beta) {
      const units = sizes.units(alpha, beta);
      return Float64Array.from(columns, ({ owner }) => units[unknowns.indexOf(owner)]);
    },
    name: nameOf(basis, keys[0], block, keys.length > 1),
  };
}
