/** Matrices whose columns are functions, with the inner product of Funs (Trefethen 2010). */
import { multiplyAlong } from "../../core/axes.js";
import { checkTolerance, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { EPSILON } from "../../core/limits.js";
import { entryAt, largest, reshape, sameShape, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { INSPECT } from "../../core/printable.js";
import { toNdArray, toValue } from "../../core/values.js";
import { counted } from "../../core/wording.js";
import { hullOf } from "../../domains/interval.js";
import { columnsOf, multiplyAdjoint, scaleRows } from "../../linalg/dense/matrix.js";
import { singularValues, svd } from "../../linalg/dense/svd.js";
import type { Coordinates } from "../../spaces/space.js";
import { naturalAxis, spaceOf } from "../../spaces/tensor.js";
import { add, multiply, scale } from "../algebra.js";
import { checkSameDomain } from "../conversion.js";
import { constant, isComplexValued } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import type { Widened } from "../fun.js";
import { accuracyOf, withNoise } from "../noise.js";
import { inner, norm } from "../norms.js";
import { expansionOf, toExpansion, toFun } from "../object.js";
import type { Fun, Operand, Promote, Scalar } from "../types.js";

/** An immutable list of scalar Funs on one domain, as the columns of a matrix. */
export interface Quasimatrix<V extends Scalar = number, P extends Coordinates = number> {
  readonly columns: readonly Fun<V, P>[];
  /** The combination of the columns with some weights. */
  apply<W extends Scalar>(weights: readonly W[]): Fun<Promote<V, W> & Scalar, P>;
  /** Orthonormal Funs, and the rows of the upper triangular matrix that combines them into the columns. */
  qr(): { q: Fun<V, P>[]; r: V[][] };
  /** The singular values, descending, each with its Fun and its vector: `apply(right[k])` is `values[k]` times `left[k]`. */
  svd(): { values: number[]; left: Fun<V, P>[]; right: V[][] };
  /** The weights of the combination that is nearest to a Fun; the least such, if the columns are dependent. */
  solve<W extends Scalar = number>(f: Operand<W, P>): Promote<V, W>[];
  /** The number of singular values above a share of the largest: by default, that of the columns' noise. */
  rank(tolerance?: number): number;
  toString(): string;
}

/** An orthonormal function is what its series says, however much cancellation went into it. */
const combination = (fs: readonly Expansion[], weights: readonly Scalar[]): Expansion =>
  withNoise(fs.map((f, k) => scale(f, weights[k])).reduce(add), 0);

/** What is left of a function beside some orthonormal ones, and its components along them. Twice is enough (Parlett). */
function orthogonalised(
  f: Expansion,
  basis: readonly Expansion[],
): { rest: Expansion; size: number; parts: C.Complex[] } {
  let [rest, parts] = [f, basis.map(() => C.ZERO)];
  for (let pass = 0; pass < 2; pass++) {
    const found = basis.map((q) => inner(q, rest));
    const opposite = combination([rest, ...basis], [-1, ...found]);
    [rest, parts] = [scale(opposite, -1), parts.map((part, k) => C.add(part, C.toComplex(found[k])))];
  }
  return { rest, size: norm(rest, 2), parts };
}

/** A unit function orthogonal to some others, to stand for a column that depends on them. */
function newDirection(basis: readonly Expansion[], columns: readonly Expansion[]): Expansion {
  const { axes, names } = columns[0].space;
  const natural = spaceOf(
    axes.map(({ domain }) => naturalAxis(hullOf(domain))),
    names,
  );
  // The second basis function of the first axis takes any finite span out of itself.
  const factor = {
    space: natural,
    coefficients: reshape(
      vector(Float64Array.of(0, 1)),
      axes.map((_, k) => (k === 0 ? 2 : 1)),
    ),
  };
  const start = columns.find((f) => largest(f.coefficients) > 0) ?? constant(natural, 1);
  const candidates = basis.length > 0 ? basis.map((q) => multiply(q, factor)) : [start];
  const { rest, size } = candidates
    .map((f) => orthogonalised(f, basis))
    .reduce((a, b) => (b.size > a.size ? b : a));
  return scale(rest, 1 / size);
}

/** Gram and Schmidt's process needs only inner products, so it serves in every space. */
function factorise(columns: readonly Expansion[]): { q: Expansion[]; r: NdArray } {
  const n = columns.length;
  const [q, r] = [[] as Expansion[], zeros([n, n], columns.some(isComplexValued))];
  columns.forEach((f, j) => {
    const { rest, size, parts } = orthogonalised(f, q);
    const isNew = size > 4 * EPSILON * norm(f, 2);
    [...parts, C.toComplex(isNew ? size : 0)].forEach(({ re, im }, i) => {
      r.re[i * n + j] = re;
      if (r.im) r.im[i * n + j] = im;
    });
    q.push(isNew ? scale(rest, 1 / size) : newDirection(q, columns));
  });
  return { q, r };
}

const entriesOf = (a: NdArray): Scalar[] => Array.from(a.re, (_, k) => entryAt(a, k));

/** The matrix with some Funs, or numbers that stand for constant ones, as its columns. */
export function Quasimatrix<V extends Scalar = number, P extends Coordinates = number>(
  columns: readonly Operand<V, P>[],
): Quasimatrix<Widened<V> & Scalar, P>;
export function Quasimatrix(given: unknown): unknown {
  const space = Array.isArray(given) ? given.map(expansionOf).find((f) => f !== undefined)?.space : undefined;
  if (!space || !Array.isArray(given))
    refuse("The columns of a Quasimatrix", "a list with at least one Fun", given);
  const operand = (value: unknown): Expansion => {
    const f = toExpansion(value, space);
    checkSameDomain(space, f.space);
    return f.space.valueShape.length === 0
      ? f
      : refuse("A column or right side of a Quasimatrix", "scalar", String(f.space));
  };
  const columns = given.map(operand);
  let factors: ReturnType<typeof factorise> | undefined;
  const factored = (): ReturnType<typeof factorise> => (factors ??= factorise(columns));
  const noise =
    Math.max(...columns.map((f) => accuracyOf(f).noise)) /
      Math.max(...columns.map((f) => accuracyOf(f).size)) || EPSILON;
  const rankOf = (values: Float64Array, share = Math.sqrt(columns.length) * noise): number =>
    values.filter((value) => value > share * values[0]).length;
  const toString = (): string =>
    `Quasimatrix(${counted(columns.length, "column")} on ${String(space.domain)})`;
  return Object.freeze({
    columns: Object.freeze(columns.map((f) => toFun(f))),
    apply(weights: unknown) {
      const list = toNdArray("The weights", weights);
      if (!sameShape(list.shape, [columns.length]))
        refuse("The weights", counted(columns.length, "number"), weights);
      return toFun(columns.map((f, k) => scale(f, entryAt(list, k))).reduce(add));
    },
    qr: () => ({ q: factored().q.map((f) => toFun(f)), r: toValue(factored().r) }),
    svd() {
      const { u, values, v } = svd(factored().r);
      const left = columnsOf(u).map((weights) => toFun(combination(factored().q, entriesOf(weights))));
      return { values: [...values], left, right: columnsOf(v).map(entriesOf) };
    },
    solve(f: unknown) {
      const [{ q, r }, target] = [factored(), operand(f)];
      const [{ u, values, v }, { parts }] = [svd(r), orthogonalised(target, q)];
      const right = toNdArray(
        "A component",
        r.im || isComplexValued(target) ? parts : parts.map(({ re }) => re),
      );
      const rank = rankOf(values);
      return entriesOf(
        multiplyAlong(
          v,
          scaleRows(
            multiplyAdjoint(u, right),
            values.map((value, k) => (k < rank ? 1 / value : 0)),
          ),
          0,
        ),
      );
    },
    rank: (tolerance?: number) =>
      rankOf(singularValues(factored().r), tolerance === undefined ? undefined : checkTolerance(tolerance)),
    toString,
    [INSPECT]: toString,
  });
}
