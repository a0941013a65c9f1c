/** The assembly of weak forms: inner products of test functions with trial functions, or with known ones. */
import { resize } from "../core/axes.js";
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import { fail } from "../core/errors.js";
import { sameShape, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { componentsOf } from "../fun/expansion.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Scalar } from "../fun/types.js";
import { applyAlong } from "../linalg/banded.js";
import { sparseAlong } from "../linalg/sparse/algebra.js";
import { accumulate } from "../linalg/sparse/blocks.js";
import type { Widest } from "../matrices/numbers.js";
import { kroneckerTerms } from "../solve/product/box/kronecker.js";
import type { KroneckerTerm } from "../solve/product/box/kronecker.js";
import type { Space } from "../spaces/space.js";
import { pairing, testing } from "./basis.js";
import { FormObject } from "./form.js";
import { checkSameSpace } from "./layout.js";
import type { FieldLayout } from "./layout.js";
import { MatrixObject, VectorObject } from "./matrix.js";
import { readFunction } from "./space.js";
import type { Form, GalerkinMatrix, GalerkinVector, Known, ScalarOfKnown } from "./types.js";

/** Each entry of a form as a sum of terms that act along one axis at a time. */
const separated = ({ layout, entries }: FormObject): KroneckerTerm[][] =>
  entries.map((sum) => sum.flatMap((term) => kroneckerTerms({ space: layout.space }, term)));

/** Adds to a vector the inner products of one test term with a multiple of the function that has some coefficients. */
function addProducts(
  out: NdArray,
  layout: FieldLayout,
  test: KroneckerTerm,
  factor: C.Complex,
  coefficients: NdArray,
): void {
  const rows = test.factors.map(({ action }, axis) => testing(action, layout.bases[test.unknown].axes[axis]));
  const fitted = resize(
    coefficients,
    rows.map(({ length }) => length),
  );
  const products = rows.reduce((c, { matrix }, axis) => sparseAlong(matrix, c, axis), fitted);
  accumulate(out, layout.parts[test.unknown].offset, C.mul(C.conj(test.weight), factor), products);
}

function bilinearForm(test: FormObject, trial: FormObject): MatrixObject {
  if (!sameShape(test.shape, trial.shape))
    fail("incompatible", `inner cannot pair ${String(test)} with ${String(trial)}.`);
  checkSameSpace(test.layout.space, trial.layout.space);
  const trialTerms = separated(trial);
  const boundary = zeros([test.layout.length], test.isComplex || trial.isComplex);
  const pairs = separated(test).flatMap((sum, k) => sum.flatMap((v) => trialTerms[k].map((u) => [v, u])));
  const terms = pairs.map(([v, u]) => {
    const [rows, columns] = [test.layout.bases[v.unknown], trial.layout.bases[u.unknown]];
    if (columns.lifting) {
      const image = u.factors.reduce(
        (c, { action }, axis) =>
          action.domain.convertBack(action.range, applyAlong(action.matrix, c, axis), axis),
        columns.lifting,
      );
      addProducts(boundary, test.layout, v, u.weight, image);
    }
    const factors = v.factors.map(({ action }, axis) =>
      pairing(action, rows.axes[axis], u.factors[axis].action, columns.axes[axis]),
    );
    return { row: v.unknown, column: u.unknown, weight: C.mul(C.conj(v.weight), u.weight), factors };
  });
  return new MatrixObject({ test: test.layout, trial: trial.layout, terms, boundary });
}

/** The coefficients of each entry of a user's function, which must have the given shape. A number fills any shape. */
function readEntries(value: unknown, shape: readonly number[], space: Space): NdArray[] {
  if (shape.length === 0) return [readFunction("The known function of inner", value, space).coefficients];
  const f = expansionOf(value);
  if (f && sameShape(f.space.valueShape, shape))
    return componentsOf(f).flatMap((entry) => readEntries(toFun(entry), [], space));
  const list: unknown = C.isScalar(value) ? Array.from({ length: shape[0] }, () => value) : value;
  if (!Array.isArray(list) || list.length !== shape[0])
    refuse("The known function of inner", `a list or a Fun of shape ${shape.join(" by ")}`, value);
  return list.flatMap((entry) => readEntries(entry, shape.slice(1), space));
}

function linearForm(test: FormObject, known: unknown): VectorObject {
  const entries = readEntries(known, test.shape, test.layout.space);
  const out = zeros([test.layout.length], test.isComplex || entries.some(({ im }) => im !== null));
  separated(test).forEach((sum, k) =>
    sum.forEach((v) => addProducts(out, test.layout, v, C.ONE, entries[k])),
  );
  return new VectorObject(test.layout, out);
}

/** The matrix of ∫ conj(v) · u w, where w is the weight for which the space's polynomials are orthogonal. */
export function inner<T, L, V extends Scalar, W extends Scalar>(
  v: Form<"test", T, V>,
  u: Form<"trial", L, W>,
): GalerkinMatrix<L, Widest<V | W>>;
/** The vector of ∫ conj(v) · f w, for a number, a Fun, a function, or a list of them with one for each component. */
export function inner<T, V extends Scalar, const K extends Known>(
  v: Form<"test", T, V>,
  f: K,
): GalerkinVector<Widest<V | ScalarOfKnown<K>>>;
export function inner(v: unknown, other: unknown): unknown {
  if (!(v instanceof FormObject) || v.role !== "test")
    refuse("The first argument of inner", "an expression in a TestFunction", v);
  if (!(other instanceof FormObject)) return linearForm(v, other);
  return other.role === "trial"
    ? bilinearForm(v, other)
    : fail("invalid-argument", "inner cannot pair two test functions. Make one a TrialFunction.");
}
