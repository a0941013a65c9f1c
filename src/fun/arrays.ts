/** The algebra of vector- and matrix-valued functions. */
import { permute, stack, unstack } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { reshape, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { describe } from "../core/wording.js";
import { lu } from "../linalg/dense/lu.js";
import { identity } from "../linalg/dense/matrix.js";
import { withValueShape } from "../spaces/tensor.js";
import { add, gather, multiply, scale } from "./algebra.js";
import { combine } from "./combination.js";
import { componentsOf } from "./expansion.js";
import type { Expansion } from "./expansion.js";

function misshapen(what: string, needs: string, ...operands: readonly Expansion[]): never {
  const shapes = operands.map((f) => describe(f.space.valueShape)).join(" and ");
  return fail("incompatible", `${what} needs ${needs}, not values of shape ${shapes}.`);
}

/** The sum over the last index of f and the first of g, as in a product of matrices. */
export function dot(f: Expansion, g: Expansion): Expansion {
  const [a, b] = [f.space.valueShape, g.space.valueShape];
  const [n] = b;
  if (a.length === 0 || a.at(-1) !== n) misshapen("dot", "a last and a first index of one length", f, g);
  const [left, right, columns] = [componentsOf(f), componentsOf(g), sizeOf(b) / n];
  const shape = [...a.slice(0, -1), ...b.slice(1)];
  const entry = (i: number, j: number): Expansion =>
    Array.from({ length: n }, (_, k) => multiply(left[i * n + k], right[k * columns + j])).reduce(add);
  return gather(
    shape,
    Array.from({ length: sizeOf(shape) }, (_, flat) => entry(Math.floor(flat / columns), flat % columns)),
  );
}

export function transpose(f: Expansion): Expansion {
  const { space, coefficients } = f;
  if (space.valueShape.length !== 2) misshapen("transpose", "a matrix", f);
  const order = coefficients.shape.map((_, axis) => (axis < 2 ? 1 - axis : axis));
  return {
    space: withValueShape(space, space.valueShape.toReversed()),
    coefficients: permute(coefficients, order),
  };
}

function orderOf(what: string, f: Expansion): number {
  const [rows, columns, ...more] = f.space.valueShape;
  return rows > 0 && rows === columns && more.length === 0 ? rows : misshapen(what, "a square matrix", f);
}

export function trace(f: Expansion): Expansion {
  const n = orderOf("trace", f);
  return componentsOf(f)
    .filter((_, flat) => flat % (n + 1) === 0)
    .reduce(add);
}

/** Minors take time 2^n. */
const LARGEST_DETERMINANT = 10;

/** Laplace's expansion along the rows, with each minor found once. It has no division, so it works in every space. */
export function determinant(f: Expansion): Expansion {
  const n = orderOf("determinant", f);
  if (n > LARGEST_DETERMINANT)
    fail("limit", `A determinant of Funs has at most ${LARGEST_DETERMINANT} rows, not ${n}.`);
  const [entries, minors] = [componentsOf(f), new Map<string, Expansion>()];
  const minor = (columns: readonly number[]): Expansion => {
    const row = entries.slice((n - columns.length) * n);
    if (columns.length === 1) return row[columns[0]];
    const known =
      minors.get(String(columns)) ??
      columns.map((j, k) => scale(multiply(row[j], minor(columns.toSpliced(k, 1))), (-1) ** k)).reduce(add);
    minors.set(String(columns), known);
    return known;
  };
  return minor(Array.from({ length: n }, (_, j) => j));
}

/** The inverse of the matrix at each point. */
export function matrixInverse(f: Expansion): Expansion {
  const n = orderOf("matrixInverse", f);
  return combine("The inverse matrix", [f], (values): NdArray => {
    const byPoint = permute(reshape(values, [n, n, values.re.length / (n * n)]), [2, 0, 1]);
    const inverses = Array.from({ length: byPoint.shape[0] }, (_, j) =>
      lu(unstack(byPoint, j)).solve(identity(n)),
    );
    return reshape(permute(stack(inverses), [1, 2, 0]), values.shape);
  });
}
