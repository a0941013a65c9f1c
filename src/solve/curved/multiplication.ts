/**
 * Multiplication by a known tensor that does not vary along phi or z. Its matrices come from Gauss quadrature, and
 * are banded because what quadrature leaves of a zero is dropped.
 */
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import { largest, type NdArray, tabulate, zeros } from "../../core/ndarray.js";
import type { Coefficient } from "../../equations/curved/terms.js";
import { constantOf, type Node } from "../../equations/graph.js";
import { addRun, read } from "../../linalg/dense/runs.js";
import type { Triplet, Triplets } from "../../linalg/sparse/triplets.js";
import type { Basis } from "../../spaces/curved/basis.js";
import type { FieldGrid } from "../../spaces/curved/grid.js";
import { unitRule } from "../../spaces/curved/jacobi.js";
import type { RadialRule } from "../../spaces/curved/radial.js";
import { harmonicTable } from "../../spaces/curved/spin.js";
import type { Evaluator } from "./evaluator.js";

/** Relative to a coefficient's size, what quadrature leaves of a zero; and the variation that a computed state may have. */
const [ROUNDING, UNIFORM] = [1e-13, 1e-8];

/** Modes that are solved together: some degrees ℓ, each with the same azimuthal orders m; or, in polar geometry, one m and one axial wave. */
export interface Block {
  readonly keys: readonly number[];
  readonly first: number;
  readonly count: number;
  /** A wavenumber along z, in place of that of the order. */
  readonly axial?: number;
}

/** A function between two spin components, on [theta][r] with length 1 where it does not vary. */
interface Entry {
  readonly row: number;
  readonly column: number;
  readonly values: NdArray;
}

/** An array without an axis along which it is constant. */
function collapsed(a: NdArray, level: number): NdArray {
  return [0, 1].reduce((b, axis) => {
    const [rows, columns] = b.shape;
    const first = (at: number): number => (axis === 0 ? at % columns : at - (at % columns));
    const planes = [b.re, b.im ?? b.re];
    if (planes.some((plane) => plane.some((x, at) => Math.abs(x - plane[first(at)]) > level))) return b;
    const [re, im] = planes.map((plane) =>
      axis === 0 ? plane.slice(0, columns) : tabulate(rows, (j) => plane[j * columns]),
    );
    return { shape: b.shape.with(axis, 1), re, im };
  }, a);
}

/** The grid on which coefficients are sampled, with the tables that all of them share. */
export class Quadrature {
  readonly grid: FieldGrid;
  readonly theta: Float64Array;
  readonly weights: Float64Array;
  readonly rule: RadialRule | undefined;
  readonly #tables = new Map<string, Float64Array>();
  #order = 0;
  readonly #harmonics = new Map<number, Float64Array>();

  /** `basis` has spare radial functions, so that cutting a product short does not spoil what a later step keeps. */
  constructor(
    readonly evaluator: Evaluator,
    readonly basis: Basis,
  ) {
    const { space } = basis;
    const counts = basis.gridSizes(space.names.map((name) => (name === "r" ? 2 : 1.5)));
    this.grid = evaluator.workspace.gridOf(
      counts.map((count, axis) => evaluator.workspace.rule(axis, Math.max(count, 5)).nodes),
    );
    this.theta = space.isSpherical ? this.grid.points[1] : Float64Array.of(0);
    this.weights = unitRule(this.theta.length, 0).weights;
    this.rule = space.radial?.rule(this.grid.points[counts.length - 1].length);
  }

  radialTable(level: number, degree: number): Float64Array {
    const { space, radialSize } = this.basis;
    const own = space.radial?.hasCentre ? degree : 0;
    return remembered(
      this.#tables,
      `${level} ${own}`,
      () => space.radial?.table(level, own, radialSize, this.rule?.nodes ?? this.theta) ?? Float64Array.of(1),
    );
  }

  /** The harmonics of the latest order are kept. */
  harmonics(spin: number, m: number): Float64Array {
    if (m !== this.#order) this.#harmonics.clear();
    this.#order = m;
    return remembered(this.#harmonics, spin, () => harmonicTable(spin, m, this.basis.keys, this.theta));
  }

  /** A known scalar's mean along phi and z, on [theta][r], and its largest departure from that along each. */
  meanOf(node: Node): { mean: NdArray; departures: number[] } {
    const { space } = this.basis;
    const constant = constantOf(node);
    const [angles, middle, radii] = space.spread(
      this.grid.points.map(({ length }) => length),
      1,
    );
    const [mean, departures] = [zeros([this.theta.length, radii]), [0, 0]];
    if (constant) return { mean: { ...mean, re: mean.re.fill(constant.re) }, departures };
    const { re } = this.evaluator.view(node, this.grid);
    if (!re.every(Number.isFinite)) fail("non-finite", "A coefficient is not finite throughout the space.");
    const copies = re.length / mean.re.length;
    re.forEach((value, at) => {
      mean.re[at % mean.re.length] += value / copies;
      departures[0] = Math.max(departures[0], Math.abs(value - re[at % (re.length / angles)]));
      if (!space.isSpherical)
        departures[1] = Math.max(
          departures[1],
          Math.abs(value - re[at - (at % (middle * radii)) + (at % radii)]),
        );
    });
    return { mean, departures };
  }
}

export class Multiplication {
  /** The axis along which the coefficient varies and has been averaged, if any. */
  readonly averaged: string | undefined;
  /** The most by which it changes the harmonic degree. */
  readonly reach: number = 0;
  readonly #entries: Entry[];
  readonly #level: number;

  /** Values below `floor` are rounding errors. */
  constructor(
    readonly quadrature: Quadrature,
    readonly by: Coefficient,
    floor: number,
  ) {
    const { basis } = quadrature;
    const sampled = by.entries.map((entry) => ({ ...entry, ...quadrature.meanOf(entry.node) }));
    const size = Math.max(...sampled.flatMap(({ mean, departures }) => [largest(mean), ...departures]));
    this.#level = ROUNDING * size + floor;
    this.averaged = ["phi", "z"].find((_, k) =>
      sampled.some(({ departures }) => departures[k] > UNIFORM * size + floor),
    );

    const [to, from] = [by.to, by.from].map((rank) => basis.toSpin(rank, by.isOnWall));
    const [rows, columns] = [to.shape[0], from.shape[0]];
    const sums = new Map<number, NdArray>();
    for (const { row, column, mean, isImaginary } of sampled) {
      for (let at = 0; at < rows * columns; at++) {
        const [a, b] = [
          read(to, Math.floor(at / columns) * rows + row),
          read(from, (at % columns) * columns + column),
        ];
        const { re, im } = C.mul(isImaginary ? C.I : C.ONE, C.mul(a, C.conj(b)));
        if (re !== 0 || im !== 0)
          addRun(
            mean.re.length,
            re,
            im,
            mean,
            0,
            remembered(sums, at, () => zeros(mean.shape, true)),
            0,
          );
      }
    }
    this.#entries = [...sums]
      .filter(([, values]) => largest(values) > this.#level)
      .map(([at, values]) => ({
        row: Math.floor(at / columns),
        column: at % columns,
        values: collapsed(values, this.#level),
      }));
    if (basis.space.isSpherical)
      this.reach = Math.max(0, ...this.#entries.map((entry) => this.#reachOf(entry)));
  }

  /** The highest degree in an entry's series of harmonics. */
  #reachOf({ row, column, values }: Entry): number {
    const { basis, theta, weights } = this.quadrature;
    const spin = basis.spin(this.by.to, row) - basis.spin(this.by.from, column);
    const [count, radii] = values.shape;
    if (count === 1) {
      if (spin === 0) return 0;
      return fail(
        "ill-posed",
        "ephi and etheta have no direction at the poles, so a component along one cannot stand alone in an implicit term. " +
          "Write angular(u) for both together, or use sin(theta)*ephi or sin(theta)*etheta.",
      );
    }
    const table = harmonicTable(spin, 0, count, theta);
    const isPresent = (ell: number): boolean =>
      largest(
        this.#weighted(
          values,
          tabulate(count, (j) => weights[j] * table[ell * count + j]),
          zeros([radii], true),
        ),
      ) > this.#level;
    return Math.max(1, Array.from(theta.keys()).findLast(isPresent) ?? 0);
  }

  /** Adds to each radius the weighted sum along theta. */
  #weighted(values: NdArray, weights: Float64Array, out: NdArray): NdArray {
    const [count, radii] = values.shape;
    const { re, im } = values;
    for (let q = 0; q < out.re.length && im && out.im; q++) {
      for (
        let j = 0, at = q % radii, stride = count === 1 ? 0 : radii;
        j < weights.length;
        j++, at += stride
      ) {
        out.re[q] += weights[j] * re[at];
        out.im[q] += weights[j] * im[at];
      }
    }
    return out;
  }

  /** For each pair of stored components, the function of r by which one key feeds another. */
  #radialFunctions(target: number, source: number, m: number): Map<number, NdArray> {
    const [{ basis, weights, theta }, { to, from, isOnWall }] = [this.quadrature, this.by];
    const [rows, columns] = [basis.components(to), basis.components(from)];
    const [outward, inward] = [
      basis.mixing(to, target, isOnWall).re,
      basis.mixing(from, source, isOnWall).re,
    ];
    const radii = Math.max(...this.#entries.map(({ values }) => values.shape[1]));
    const functions = new Map<number, NdArray>();
    for (const { row, column, values } of this.#entries) {
      let products = Float64Array.of(1);
      if (this.reach > 0) {
        const [a, b] = [basis.spin(to, row), basis.spin(from, column)].map((spin) =>
          this.quadrature.harmonics(spin, m),
        );
        const [i, k] = [(target - m) * theta.length, (source - m) * theta.length];
        products = weights.map((w, j) => w * a[i + j] * b[k + j]);
      }
      const line = this.#weighted(values, products, zeros([radii], true));
      for (let at = 0; at < rows * columns; at++) {
        const weight =
          outward[row * rows + Math.floor(at / columns)] * inward[column * columns + (at % columns)];
        if (weight !== 0)
          addRun(
            radii,
            weight,
            0,
            line,
            0,
            remembered(functions, at, () => zeros([radii], true)),
            0,
          );
      }
    }
    return functions;
  }

  /** The matrix of a function of r, between the radial functions of two degrees. */
  #radialMatrix(
    { re, im }: NdArray,
    level: number,
    to: number,
    from: number,
    visit: (i: number, j: number, re: number, im: number) => void,
  ): void {
    const { basis, rule } = this.quadrature;
    const size = this.by.isOnWall ? 1 : basis.radialSize;
    if (!rule || this.by.isOnWall || (re.length === 1 && (to === from || !basis.space.radial?.hasCentre))) {
      for (let n = 0; n < size; n++) visit(n, n, re[0], im?.[0] ?? 0);
      return;
    }
    const [a, b, weights] = [
      this.quadrature.radialTable(level, to),
      this.quadrature.radialTable(level, from),
      rule.weights(level),
    ];
    const count = weights.length;
    const [real, imaginary] = [new Float64Array(count), new Float64Array(count)];
    for (let i = 0; i < size; i++) {
      for (let q = 0; q < count; q++) {
        const weight = weights[q] * a[i * count + q];
        real[q] = weight * re[q % re.length];
        imaginary[q] = im ? weight * im[q % re.length] : 0;
      }
      for (let j = 0; j < size; j++) {
        let [x, y] = [0, 0];
        for (let q = 0; q < count; q++) {
          x += real[q] * b[j * count + q];
          y += imaginary[q] * b[j * count + q];
        }
        visit(i, j, x, y);
      }
    }
  }

  /** The matrix on a block, whose index is (component × keys + key) × radial size + n. */
  matrix({ keys, first }: Block, level: number): Triplets {
    const [{ basis }, { to, from }] = [this.quadrature, this.by];
    const [columns, size, out] = [basis.components(from), basis.radialSize, [] as Triplet[]];
    const rounded = (x: number): number => (Math.abs(x) > this.#level ? x : 0);
    keys.forEach((target, i) => {
      for (let j = Math.max(0, i - this.reach); j < Math.min(keys.length, i + this.reach + 1); j++) {
        for (const [at, line] of this.#entries.length > 0
          ? this.#radialFunctions(target, keys[j], first)
          : []) {
          const [a, b] = [Math.floor(at / columns), at % columns];
          if (largest(line) <= this.#level) continue;
          const [top, left] = [(a * keys.length + i) * size, (b * keys.length + j) * size];
          this.#radialMatrix(
            line,
            level,
            basis.degree(to, a, target),
            basis.degree(from, b, keys[j]),
            (row, column, x, y) => {
              const [re, im] = [rounded(x), rounded(y)];
              if (re !== 0 || im !== 0) out.push({ row: top + row, column: left + column, re, im, order: 0 });
            },
          );
        }
      }
    });
    return out;
  }
}
