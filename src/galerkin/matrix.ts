/** The objects behind assembled weak forms. */
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import { fail } from "../core/errors.js";
import { reshape, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { counted } from "../core/wording.js";
import { IDENTITY } from "../linalg/banded.js";
import { addScaled, checkRows } from "../linalg/dense/matrix.js";
import { workingCopy } from "../linalg/dense/runs.js";
import { bandOf, bandScale, bandSum, trimBand } from "../linalg/finite/band.js";
import { toBandedMatrix } from "../matrices/banded-matrix.js";
import type { BandedMatrix } from "../matrices/banded-matrix.js";
import { deferred } from "../matrices/maps.js";
import { present, readArray } from "../matrices/numbers.js";
import { byColumns, readScalar, toLinearOperator } from "../matrices/object.js";
import type { LinearOperator } from "../matrices/types.js";
import { product } from "../linalg/sparse/blocks.js";
import { blockSystem, constrainedSolver, invert } from "./factor.js";
import type { Assembled } from "./factor.js";
import { checkSameLayout, funsOf } from "./layout.js";
import type { FieldLayout } from "./layout.js";
import type { ConstraintOptions, GalerkinTerm } from "./types.js";

export class VectorObject {
  readonly #test: FieldLayout;
  readonly #values: NdArray;

  constructor(test: FieldLayout, values: NdArray) {
    this.#test = test;
    this.#values = values;
  }

  /** The numbers of a user's vector, which must belong to the given test functions. */
  static valuesFor(test: FieldLayout, value: unknown): NdArray {
    if (!(value instanceof VectorObject))
      refuse("A right side", "the inner product of a test function with a known one", value);
    checkSameLayout("test", test, value.#test);
    return value.#values;
  }

  add(other: unknown): VectorObject {
    return new VectorObject(
      this.#test,
      addScaled(this.#values, 1, VectorObject.valuesFor(this.#test, other)),
    );
  }

  sub(other: unknown): VectorObject {
    return new VectorObject(
      this.#test,
      addScaled(this.#values, -1, VectorObject.valuesFor(this.#test, other)),
    );
  }

  mul(factor: unknown): VectorObject {
    return new VectorObject(this.#test, scaled(this.#values, readScalar("A factor", factor)));
  }

  coefficients(): unknown {
    return present(this.#values, false);
  }
}

export class MatrixObject extends Printable {
  readonly rows: number;
  readonly columns: number;
  readonly #form: Assembled;

  constructor(form: Assembled) {
    super();
    this.#form = form;
    this.rows = form.test.length;
    this.columns = form.trial.length;
    Object.freeze(this);
  }

  get #isComplex(): boolean {
    return this.#form.boundary.im !== null;
  }

  get terms(): GalerkinTerm[] {
    return this.#form.terms.map(({ weight, factors, ...place }) => ({
      ...place,
      weight: this.#isComplex ? { ...weight } : weight.re,
      factors: factors.map((band) => toBandedMatrix(band)),
    }));
  }

  #alike(other: unknown): MatrixObject {
    if (!(other instanceof MatrixObject))
      refuse("A term", "the inner product of a test and a trial function", other);
    for (const role of ["test", "trial"] as const) checkSameLayout(role, this.#form[role], other.#form[role]);
    return other;
  }

  add(other: unknown): MatrixObject {
    const [a, b] = [this.#form, this.#alike(other).#form];
    return new MatrixObject({
      ...a,
      terms: [...a.terms, ...b.terms],
      boundary: addScaled(a.boundary, 1, b.boundary),
    });
  }

  sub(other: unknown): MatrixObject {
    return this.add(this.#alike(other).mul(-1));
  }

  mul(given: unknown): MatrixObject {
    const [form, factor] = [this.#form, readScalar("A factor", given)];
    const terms = form.terms.map((term) => ({ ...term, weight: C.mul(term.weight, C.toComplex(factor)) }));
    return new MatrixObject({ ...form, terms, boundary: scaled(form.boundary, factor) });
  }

  lu(options: ConstraintOptions = {}): { readonly solve: (b: unknown) => unknown } {
    const [{ test, trial }, solver] = [this.#form, constrainedSolver(this.#form, options)];
    return Object.freeze({ solve: (b: unknown) => funsOf(trial, solver(VectorObject.valuesFor(test, b))) });
  }

  solve(b: unknown, options?: ConstraintOptions): unknown {
    return this.lu(options).solve(b);
  }

  toBanded(): BandedMatrix {
    const { test, trial, terms } = this.#form;
    if (test.space.axes.length + test.bases.length + trial.bases.length > 3)
      fail(
        "incompatible",
        "Only a scalar form in one dimension is one banded matrix. See terms for the factors of this one.",
      );
    const bands = terms.map(({ weight, factors }) =>
      bandScale(factors[0], this.#isComplex ? weight : weight.re),
    );
    const band = trimBand(bandSum([bandScale(bandOf(IDENTITY, this.rows, this.columns), 0), ...bands]));
    return toBandedMatrix({ ...band, entries: workingCopy(band.entries, this.#isComplex) });
  }

  toLinearOperator(): LinearOperator {
    const system = blockSystem(this.#form);
    const { solve, solveAdjoint } = deferred(() => invert(this.#form));
    return toLinearOperator({
      rows: this.rows,
      columns: this.columns,
      isComplex: this.#isComplex,
      apply: byColumns((x) => product(system, x)),
      applyAdjoint: byColumns((y) => product(system, y, true)),
      solve: byColumns(solve),
      solveAdjoint: byColumns(solveAdjoint),
    });
  }

  toFuns(coefficients: unknown): unknown {
    const x = readArray("The coefficients", coefficients);
    const flat = reshape(x, [x.re.length]);
    checkRows(flat, this.columns);
    return funsOf(this.#form.trial, flat);
  }

  override toString(): string {
    return `GalerkinMatrix(${this.rows} by ${this.columns}, ${counted(this.#form.terms.length, "term")})`;
  }
}
