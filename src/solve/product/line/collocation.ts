/**
 * Collocation at Gauss's points on each element of a mesh (de Boor and Swartz 1973), in Chebyshev coefficients. The
 * unknowns are ordered by element, so the band is as wide as one element however many there are. A constant has a copy
 * on each, and the conditions are dense rows on top.
 */
import { sliceAlong } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { EPSILON } from "../../../core/limits.js";
import { remembered } from "../../../core/memo.js";
import { entryAt, magnitudes, type NdArray, tabulate, vector, zeros } from "../../../core/ndarray.js";
import { uniformAt } from "../../../core/random.js";
import { type Interval, joined, pieceAt } from "../../../domains/interval.js";
import { type Expansion, valuesOnGrid } from "../../../fun/expansion.js";
import { type Bordered, borderedTimes } from "../../../linalg/bordered.js";
import { addRun, write } from "../../../linalg/dense/runs.js";
import { placeIn } from "../../../linalg/finite/band.js";
import { bandedLu } from "../../../linalg/finite/factors.js";
import { gaussJacobi } from "../../../transforms/gauss.js";
import { carrying, type Right, strengthOf, valueAlong } from "../../linearised/deltas.js";
import { isNumber, numberOf } from "../../linearised/values.js";
import type { Expanded, ExpandedSystem } from "./leibniz.js";

/** The points on each element. */
export const POINTS = 20;

/** The derivatives of T_n at s up to some order, from the derivatives of their recurrence. Row k has those of order k. */
function derivativesAt(s: number, order: number, length: number): Float64Array[] {
  const rows: Float64Array[] = [];
  for (let k = 0; k <= order; k++) {
    const row = (rows[k] = new Float64Array(length));
    [row[0], row[1]] = k === 0 ? [1, s] : [0, Number(k === 1)];
    for (let n = 2; n < length; n++)
      row[n] = 2 * s * row[n - 1] - row[n - 2] + (k > 0 ? 2 * k * rows[k - 1][n - 1] : 0);
  }
  return rows;
}

export interface Collocated {
  /** For each unknown, its coefficients on each element. */
  readonly solution: readonly (readonly NdArray[])[];
  /** How much the same would change if each term changed by ε. */
  readonly rounding: readonly (readonly NdArray[])[];
}

/** Solves a system on a mesh. `units` are the expected sizes of the unknowns, by which rows are scaled for pivoting. */
export function collocate(
  system: ExpandedSystem,
  rights: readonly Right[],
  mesh: readonly Interval[],
  units: readonly number[],
): Collocated {
  const { orders, equations, conditions } = system;
  const { nodes, weights } = gaussJacobi(POINTS, 0, 0);
  const lengths = orders.map((order) => (order < 0 ? 1 : POINTS + order));
  const starts = lengths.map((_, j) => lengths.slice(0, j).reduce((sum, length) => sum + length, 0));
  const width = lengths.reduce((sum, length) => sum + length);
  const [size, count] = [width * mesh.length, conditions.length];

  // The places on an element are its Gauss points and then its ends. Those lie just inside, for coefficients that jump.
  const places = [...nodes, -1, 1];
  const points = Float64Array.from(
    mesh.flatMap(({ left, right }) => {
      const inset = Math.max(
        2 * EPSILON * Math.max(Math.abs(left), Math.abs(right)),
        EPSILON * (right - left),
      );
      return [...nodes.map((s) => left + ((right - left) * (1 + s)) / 2), left + inset, right - inset];
    }),
  );
  const sampled = new Map<Expansion, NdArray>();
  const valueAtPlace = (f: Expansion, e: number, place: number): Complex =>
    C.toComplex(
      isNumber(f)
        ? entryAt(f.coefficients, 0)
        : entryAt(
            remembered(sampled, f, () => valuesOnGrid(f, [points])),
            e * places.length + place,
          ),
    );

  const all = [...equations, ...conditions].flatMap(({ terms }): Expanded[] => terms);
  const highest = Math.max(...all.map(({ coefficients }) => coefficients.length - 1));
  const tableAt = (s: number): NdArray[] =>
    derivativesAt(s, highest, Math.max(2, ...lengths)).map((row) => vector(row));
  const tables = places.map(tableAt);
  const isComplex = [...all.flatMap(({ coefficients }) => coefficients), ...rights].some(
    (f) => f.coefficients.im !== null,
  );
  const [lower, upper] = [width - 1, width + count - 1];
  const band = {
    rows: size - count,
    columns: size,
    lower,
    upper,
    entries: zeros([size - count, lower + upper + 1], isComplex),
  };
  const [border, b] = [zeros([count, size], isComplex), zeros([size], isComplex)];

  /** Where a row keeps the first column of an element. */
  const entriesOf = (row: number, e: number): [NdArray, number] =>
    row < count ? [border, row * size + e * width] : [band.entries, placeIn(band, row - count, e * width)];
  function add(
    row: number,
    e: number,
    { unknown, coefficients }: Expanded,
    table: readonly NdArray[],
    valueOfCoefficient: (a: Expansion) => Complex,
  ): void {
    const [target, at] = entriesOf(row, e);
    coefficients.forEach((a, k) => {
      const { re, im } = C.scale(valueOfCoefficient(a), (2 / mesh[e].length) ** k);
      addRun(lengths[unknown], re, im, table[k], 0, target, at + starts[unknown]);
    });
  }
  const addAtPlace = (row: number, e: number, term: Expanded, place: number, factor = C.ONE): void =>
    add(row, e, term, tables[place], (a) => C.mul(factor, valueAtPlace(a, e, place)));

  const domain = joined(mesh);
  conditions.forEach(({ index, terms }, row) => {
    write(b, row, valueAtPlace(rights[index], 0, 0));
    for (const term of terms) {
      const { at } = term;
      if (at === undefined)
        mesh.forEach(({ length }, e) =>
          weights.forEach((weight, place) =>
            addAtPlace(row, e, term, place, C.toComplex((weight * length) / 2)),
          ),
        );
      else {
        const e = pieceAt(domain, at);
        add(row, e, term, tableAt((2 * (at - mesh[e].left)) / mesh[e].length - 1), (a) => valueAlong(a, at));
      }
    }
  });

  let row = count;
  mesh.forEach(({ right }, e) => {
    for (const { index, terms } of equations) {
      for (let place = 0; place < POINTS; place++, row++) {
        write(b, row, valueAtPlace(rights[index], e, place));
        for (const term of terms) addAtPlace(row, e, term, place);
      }
    }
    if (e === mesh.length - 1) return;
    const addJump = (term: Expanded, factor: Complex): void => {
      addAtPlace(row, e, term, POINTS + 1, C.scale(factor, -1));
      addAtPlace(row, e + 1, term, POINTS, factor);
    };
    for (const { index, order, fluxes } of equations) {
      for (let k = 0; k < order; k++, row++) {
        write(b, row, strengthOf(rights[index].deltas, right, k));
        for (const flux of fluxes)
          if (flux.order === k)
            addJump(
              flux,
              flux.factors.reduce(
                (product, f) => C.mul(product, carrying(valueAtPlace(f, e + 1, POINTS))),
                C.ONE,
              ),
            );
      }
    }
    for (const [unknown, order] of orders.entries()) {
      if (order >= 0) continue;
      addJump({ unknown, coefficients: [numberOf(1)] }, C.ONE);
      row++;
    }
  });

  // The columns are scaled as coefficients decay, or each row would be sized by its highest degree.
  const columnUnits = tabulate(size, (column) => {
    const j = starts.findLastIndex((start) => start <= column % width);
    return units[j] * 2 ** (starts[j] - (column % width));
  });
  const x = solveWithRounding({ border, band }, columnUnits, b);
  const [solution, rounding] = x.map((own) =>
    lengths.map((length, j) => mesh.map((_, e) => sliceAlong(own, 0, e * width + starts[j], length))),
  );
  return { solution, rounding };
}

/** The solution of A x = b, and the response to errors of ε |A| |x| with no pattern in their signs (Skeel 1979). */
function solveWithRounding({ border, band }: Bordered, units: Float64Array, b: NdArray): [NdArray, NdArray] {
  const factors = bandedLu(band, border, units);
  const x = factors.solve(b);
  const moduli = (a: NdArray): NdArray => ({ shape: a.shape, re: magnitudes(a), im: null });
  const terms = borderedTimes(
    { border: moduli(border), band: { ...band, entries: moduli(band.entries) } },
    moduli(x),
  );
  return [
    x,
    factors.solve(vector(terms.re.map((size, row) => EPSILON * size * (2 * uniformAt(0, row) - 1)))),
  ];
}
