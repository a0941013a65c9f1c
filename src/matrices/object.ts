/** The object behind a LinearOperator: it checks users' arguments, and leaves the algebra to the maps. */
import { resize, sliceAlong } from "../core/axes.js";
import { checkInteger, checkOptions, checkTolerance, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { entryAt, largest, realPart } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { toNdArray } from "../core/values.js";
import { convert } from "../fun/conversion.js";
import { trim } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Scalar } from "../fun/types.js";
import { asMatrix, checkRows, columnsOf, identity, joinColumns } from "../linalg/dense/matrix.js";
import { workingCopy } from "../linalg/dense/runs.js";
import { gmres } from "../linalg/krylov/gmres.js";
import { toAxis } from "../spaces/tensor.js";
import { updatedMap } from "./low-rank.js";
import { adjointMap, inverseMap, productMap, scaledMap, shiftedMap, sumMap } from "./maps.js";
import type { BlockMap, FullMap } from "./maps.js";
import { present, presentMatrix, readBlock } from "./numbers.js";
import type { Dense } from "./numbers.js";
import { hasConjugateBlocks, isReal } from "./probes.js";
import type { GmresOptions, LinearOperator } from "./types.js";

export const readMatrix = (what: string, value: unknown): NdArray => asMatrix(readBlock(what, value));

export const readScalar = (what: string, value: unknown): Scalar =>
  isScalar(value) ? entryAt(toNdArray(what, value), 0) : refuse(what, "a real or complex number", value);

/** A map of vectors, as a map of vectors and blocks. */
export const byColumns =
  (f: BlockMap): BlockMap =>
  (x) =>
    x.shape.length === 1 ? f(x) : joinColumns(columnsOf(x).map((column) => f(column)));

function actOnFun({ space, columns, isComplex }: FullMap, action: BlockMap, f: Expansion): unknown {
  if (!space)
    fail("incompatible", "This operator has no space, so it acts on coefficients rather than Funs.");
  toAxis("The space of a Fun used with an operator", f.space);
  const { coefficients } = convert(f, space);
  if (largest(sliceAlong(coefficients, 0, columns, coefficients.re.length)) > 1e-13 * largest(coefficients))
    fail(
      "unresolved",
      `The Fun needs ${coefficients.re.length} modes, and the operator has ${columns}. Raise modes, or chop the Fun.`,
    );
  return toFun(
    trim({ space, coefficients: workingCopy(action(resize(coefficients, [columns])), isComplex) }),
  );
}

function withGmres(map: FullMap, options: GmresOptions): FullMap {
  checkOptions("withGmres", options, ["preconditioner", "tolerance", "size"]);
  const near = options.preconditioner === undefined ? undefined : mapOf(options.preconditioner);
  if (map.rows !== map.columns || (near && (near.rows !== map.rows || near.columns !== map.rows)))
    fail("incompatible", "GMRES needs a square operator, and a preconditioner of the same size.");
  const [tolerance, size] = [
    checkTolerance(options.tolerance ?? 1e-12),
    checkInteger("size", options.size ?? 100, 1),
  ];
  const solver = (apply: BlockMap, precondition?: BlockMap): BlockMap =>
    byColumns((b) => {
      const x = gmres(apply, b, { precondition, tolerance, size });
      // A complex preconditioner leaves an imaginary part, of the size of the error, in a real solution.
      return map.isComplex || b.im ? x : realPart(x);
    });
  return {
    ...map,
    solve: solver(map.apply, near?.solve),
    solveAdjoint: solver(map.applyAdjoint, near?.solveAdjoint),
    shifted: (shift) => withGmres(shiftedMap(map, shift), options),
  };
}

class LinearOperatorObject extends Printable {
  readonly rows: number;
  readonly columns: number;
  readonly #map: FullMap;

  constructor(map: FullMap) {
    super();
    this.#map = map;
    this.rows = map.rows;
    this.columns = map.columns;
    Object.freeze(this);
  }

  static unwrap(value: unknown): FullMap | undefined {
    return value instanceof LinearOperatorObject ? value.#map : undefined;
  }

  #act(action: BlockMap, length: number, given: unknown): unknown {
    const f = expansionOf(given);
    if (f) return actOnFun(this.#map, action, f);
    const x = readBlock("A vector", given);
    checkRows(x, length);
    return present(action(x), this.#map.isComplex || x.im !== null);
  }

  readonly apply = (x: unknown): unknown => this.#act(this.#map.apply, this.columns, x);
  readonly applyAdjoint = (y: unknown): unknown => this.#act(this.#map.applyAdjoint, this.rows, y);
  readonly solve = (y: unknown): unknown => this.#act(this.#map.solve, this.rows, y);
  readonly solveAdjoint = (x: unknown): unknown => this.#act(this.#map.solveAdjoint, this.columns, x);

  adjoint(): LinearOperator {
    return toLinearOperator(adjointMap(this.#map));
  }

  inverse(): LinearOperator {
    return toLinearOperator(inverseMap(this.#map));
  }

  mul(other: unknown): LinearOperator {
    if (isScalar(other)) return toLinearOperator(scaledMap(this.#map, readScalar("A factor", other)));
    return toLinearOperator(productMap(this.#map, mapOf(other)));
  }

  add(other: unknown): LinearOperator {
    return toLinearOperator(sumMap(this.#map, 1, mapOf(other)));
  }

  sub(other: unknown): LinearOperator {
    return toLinearOperator(sumMap(this.#map, -1, mapOf(other)));
  }

  shift(sigma: unknown): LinearOperator {
    return toLinearOperator(shiftedMap(this.#map, readScalar("A shift", sigma)));
  }

  update(b: unknown, k: unknown, c: unknown): LinearOperator {
    return toLinearOperator(
      updatedMap(this.#map, readMatrix("B", b), readMatrix("K", k), readMatrix("C", c)),
    );
  }

  withGmres(options: GmresOptions = {}): LinearOperator {
    return toLinearOperator(withGmres(this.#map, options));
  }

  isReal(): boolean {
    return isReal(this.#map);
  }

  hasConjugateBlocks(count: unknown): boolean {
    return hasConjugateBlocks(this.#map, count);
  }

  toMatrix(): Dense<Scalar> {
    return presentMatrix(this.#map.apply(identity(this.columns)), this.#map.isComplex);
  }

  override toString(): string {
    const { space } = this.#map;
    return `LinearOperator(${this.rows} by ${this.columns}${space ? ` on ${String(space)}` : ""})`;
  }
}

/** The map of a user's operator. */
export const mapOf = (value: unknown): FullMap =>
  LinearOperatorObject.unwrap(value) ??
  refuse("An operator", "a LinearOperator, such as LinearOperator.fromMatrix makes", value);

/** The public operator of a map. Whether it is real is the caller's claim about the data. */
export const toLinearOperator = <V extends Scalar = number>(map: FullMap): LinearOperator<V> =>
  new LinearOperatorObject(map) as unknown as LinearOperator<V>;
