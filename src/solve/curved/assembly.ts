/** The matrices of linear equations on a curved space, block by block, before any truncation. */
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import type { Coefficient, LinearEquation, Term } from "../../equations/curved/terms.js";
import { locate } from "../../equations/source.js";
import { adjoint, multiply } from "../../linalg/dense/matrix.js";
import { read } from "../../linalg/dense/runs.js";
import { diagonal, placed, product, sum } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import { Basis } from "../../spaces/curved/basis.js";
import { conversion } from "../../spaces/curved/operators.js";
import type { CurvedOperator, Kind } from "../../spaces/curved/operators.js";
import type { Evaluator } from "./evaluator.js";
import { Multiplication, Quadrature } from "./multiplication.js";
import type { Block } from "./multiplication.js";

/** Radial functions beyond those kept, which the steps of a term pass through. */
const SPARE = 4;

/** The part of an equation that acts on one unknown, or on its derivative in time. */
export interface Piece {
  readonly field: number;
  readonly isRate: boolean;
  /** Each index is (component × keys + key) × `stride` + n. */
  readonly matrix: Triplets;
}

export class Assembly {
  readonly stride: number;
  /** Whether some term mixes harmonic degrees or tells their orders apart. */
  readonly isCoupled: boolean;
  readonly #quadrature: Quadrature;
  readonly #multiplications = new Map<Coefficient, Multiplication>();
  readonly #operators = new Map<CurvedOperator, Map<string, Triplets>>();

  /** The evaluator gives the coefficients. Those of a term that are smaller than `floorOf` it are rounding errors. */
  constructor(
    evaluator: Evaluator,
    readonly equations: readonly LinearEquation[],
    floorOf: (by: Coefficient) => number = () => 0,
  ) {
    const { space, sizes, range } = evaluator.workspace.basis;
    const basis = new Basis(space, sizes, space.radial ? SPARE : 0, range);
    this.#quadrature = new Quadrature(evaluator, basis);
    this.stride = basis.radialSize;
    let isAzimuthal = false;
    for (const { terms, span } of equations) {
      for (const step of terms.flatMap(({ steps }) => steps)) {
        isAzimuthal ||= step.kind === "operator" && step.operator.isAzimuthal === true;
        if (step.kind !== "multiplication") continue;
        const make = (): Multiplication => new Multiplication(this.#quadrature, step.by, floorOf(step.by));
        remembered(this.#multiplications, step.by, () => locate(span, make));
      }
    }
    this.isCoupled =
      space.isSpherical &&
      (isAzimuthal || [...this.#multiplications.values()].some(({ reach }) => reach > 0));
  }

  /** Refuses a coefficient that couples wavenumbers, saying what to do instead. */
  demandSymmetry(instead: string): void {
    for (const { terms, span } of this.equations) {
      for (const step of terms.flatMap(({ steps }) => steps)) {
        const axis =
          step.kind === "multiplication" ? this.#multiplications.get(step.by)?.averaged : undefined;
        if (axis)
          locate(span, () =>
            fail(
              "ill-posed",
              `A coefficient here varies along ${axis}, which couples wavenumbers that are solved apart. ${instead}`,
            ),
          );
      }
    }
  }

  /** The blocks that together hold every mode. */
  blocks(): Block[] {
    const { basis } = this.#quadrature;
    if (!this.isCoupled) return basis.modes().map(({ key, first, count }) => ({ keys: [key], first, count }));
    return Array.from({ length: basis.orders }, (_, m) => ({
      keys: Array.from({ length: basis.keys - m }, (_key, k) => m + k),
      first: m,
      count: 1,
    })).slice(...basis.range);
  }

  /** Joins a matrix for each key, whose index is component × stride + n. */
  #byKey({ keys }: Block, matrixOf: (key: number) => Triplets): Triplets {
    if (keys.length === 1) return matrixOf(keys[0]);
    const { stride } = this;
    return keys.flatMap((key, k) => {
      const moved = (index: number): number =>
        (Math.floor(index / stride) * keys.length + k) * stride + (index % stride);
      return matrixOf(key).map(({ row, column, re, im, order }) => ({
        row: moved(row),
        column: moved(column),
        re,
        im,
        order,
      }));
    });
  }

  #operator(block: Block, operator: CurvedOperator, operand: Kind): Triplets {
    const { basis } = this.#quadrature;
    const known = remembered(this.#operators, operator, () => new Map<string, Triplets>());
    return this.#byKey(block, (key) => {
      const make = (): Triplets => operator.matrix(basis, { ...block, key }, operand);
      const matrix = this.isCoupled
        ? remembered(known, `${key} ${operand.rank} ${operand.level}`, make)
        : make();
      return operator.isAzimuthal
        ? placed(matrix, { re: 0, im: basis.space.isSpherical ? block.first : key })
        : matrix;
    });
  }

  /** The values at a radius, as n = 0. */
  #restriction(block: Block, radius: number, { rank, level }: Kind): Triplets {
    const [{ basis }, { stride }] = [this.#quadrature, this];
    const count = basis.components(rank);
    return this.#byKey(block, (key) => {
      const turn = basis.space.isSpherical
        ? basis.mixing(rank, key)
        : multiply(basis.toSpin(rank, true), adjoint(basis.toSpin(rank)));
      return Array.from(turn.re).flatMap((_, at) => {
        const [weight, source] = [read(turn, at), at % count];
        if (Math.hypot(weight.re, weight.im) < 1e-14) return [];
        const values = basis.space.radial?.table(
          level,
          basis.degree(rank, source, key),
          stride,
          Float64Array.of(radius),
        ) ?? [1];
        const row = Array.from(values, (re, column) => ({ row: 0, column, re, im: 0, order: 0 }));
        return placed(row, weight, Math.floor(at / count) * stride, source * stride);
      });
    });
  }

  #step(block: Block, step: Term["steps"][number]): Triplets {
    const [{ basis, rule }, { operand }] = [this.#quadrature, step];
    if (step.kind === "operator") return this.#operator(block, step.operator, operand);
    if (step.kind === "multiplication")
      return this.#multiplications.get(step.by)?.matrix(block, operand.level) ?? [];
    if (step.kind === "restriction") return this.#restriction(block, step.radius, operand);
    if (!holdsMean(block)) return [];
    const table = this.#quadrature.radialTable(operand.level, 0);
    const row = (entries: readonly number[]): Triplets =>
      entries.map((re, column) => ({ row: 0, column, re, im: 0, order: 0 }));
    if (step.kind === "spreading") return row([1 / table[0]]);
    const { angles } = basis.space;
    if (!rule || operand.place !== "interior") return row([angles]);
    const { volume } = rule;
    return row(
      Array.from(
        { length: this.stride },
        (_, n) => angles * volume.reduce((total, w, q) => total + w * table[n * volume.length + q], 0),
      ),
    );
  }

  /** The conversions of a tensor from one level up to an equation's. */
  #conversions(block: Block, from: number, { rank, level }: Kind): Triplets[] {
    const length = this.#quadrature.rule ? level - from : 0;
    return Array.from({ length }, (_, k) => this.#operator(block, conversion, { rank, level: from + k }));
  }

  /** The identity, from the radial functions of the unknowns to those of an equation. */
  lift(block: Block, equation: Kind): Triplets {
    const size = this.#quadrature.basis.components(equation.rank) * block.keys.length * this.stride;
    return this.#conversions(block, 0, equation).reduce(
      (a, b) => product(b, a),
      diagonal(size, 0, () => 1),
    );
  }

  /** An equation's matrices on a block, in the radial functions of its own level. */
  pieces(block: Block, { terms, level, rank }: LinearEquation): Piece[] {
    const groups = new Map<string, { field: number; isRate: boolean; matrices: Triplets[] }>();
    for (const term of terms) {
      if (!holdsMean(block) && term.steps.some(({ kind }) => kind === "integral" || kind === "spreading"))
        continue;
      const factors = [
        ...term.steps.map((step) => this.#step(block, step)),
        ...this.#conversions(block, term.level, { rank, level }),
      ];
      const { field, isRate } = term;
      remembered(groups, `${field} ${isRate}`, () => ({ field, isRate, matrices: [] })).matrices.push(
        factors.reduce((a, b) => product(b, a)),
      );
    }
    return Array.from(groups.values(), ({ field, isRate, matrices }) => ({
      field,
      isRate,
      matrix: sum(...matrices),
    }));
  }
}

/** Whether a block has the mode that does not vary along any angle or z. It is then its first. */
export const holdsMean = ({ keys, first, axial = 0 }: Block): boolean =>
  keys[0] === 0 && first === 0 && axial === 0;
