/** The public face of finite banded matrices. */
import { checkInteger, checkOptions, isList, isRecord, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { entryAt, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { toNdArray } from "../core/values.js";
import type { EntryOf, Numbers } from "../fun/fun.js";
import type { Scalar } from "../fun/types.js";
import type { Factors } from "../linalg/dense/lu.js";
import { asMatrix } from "../linalg/dense/matrix.js";
import { read, write } from "../linalg/dense/runs.js";
import * as Bands from "../linalg/finite/band.js";
import type { Band } from "../linalg/finite/band.js";
import { bandedLu, bandedQr } from "../linalg/finite/factors.js";
import { checkChained, checkSameSize, regular } from "./maps.js";
import type { BlockMap } from "./maps.js";
import { present, presentMatrix, readArray, readBlock } from "./numbers.js";
import type { Dense, EntryOfMatrix, Image, MatrixLike, Widest } from "./numbers.js";

/** The axis of an array along which a matrix acts. The default is 0. */
export interface AxisOptions {
  readonly axis?: number;
}

/** A factorised banded matrix, for many solves. */
export interface BandedFactors<V extends Scalar = number> {
  /** A⁻¹ b for every line b of an array. For the QR of a tall matrix, the least-squares solution. */
  solve<const A extends Numbers>(b: A, options?: AxisOptions): Image<V, A>;
  /** A⁻ᴴ b. For the QR of a tall matrix, the shortest solution. */
  solveAdjoint<const A extends Numbers>(b: A, options?: AxisOptions): Image<V, A>;
}

/** An immutable matrix that is held as its diagonals. V says whether its entries are real or complex. */
export interface BandedMatrix<V extends Scalar = number> {
  readonly rows: number;
  readonly columns: number;
  /** The numbers of subdiagonals and superdiagonals. One is negative if the band misses the diagonal. */
  readonly bandwidths: readonly [lower: number, upper: number];
  entry(i: number, j: number): V;
  toMatrix(): Dense<V>;
  add<W extends Scalar = number>(other: BandedMatrix<W>): BandedMatrix<Widest<V | W>>;
  sub<W extends Scalar = number>(other: BandedMatrix<W>): BandedMatrix<Widest<V | W>>;
  mul<W extends Scalar = number>(other: BandedMatrix<W> | W): BandedMatrix<Widest<V | W>>;
  /** The conjugate transpose. */
  adjoint(): BandedMatrix<V>;
  /** The product with every line of an array along an axis. */
  apply<const A extends Numbers>(x: A, options?: AxisOptions): Image<V, A>;
  /** Solves along an axis: by LU if the matrix is square, and in least squares by QR if it is tall. */
  solve<const A extends Numbers>(b: A, options?: AxisOptions): Image<V, A>;
  /** LU with partial pivoting. A singular matrix is `ill-posed`. */
  lu(): BandedFactors<V>;
  /** QR by Givens rotations, of a square or tall matrix. */
  qr(): BandedFactors<V>;
  toString(): string;
}

class BandedObject extends Printable {
  readonly rows: number;
  readonly columns: number;
  readonly bandwidths: readonly number[];
  readonly #band: Band;
  #factors: Factors | undefined;

  constructor(band: Band) {
    super();
    this.#band = band;
    this.rows = band.rows;
    this.columns = band.columns;
    this.bandwidths = Object.freeze([band.lower + 0, band.upper + 0]);
    Object.freeze(this);
  }

  static unwrap(value: unknown): Band | undefined {
    return value instanceof BandedObject ? value.#band : undefined;
  }

  entry(i: unknown, j: unknown): Scalar {
    const band = this.#band;
    const [row, column] = [
      checkInteger("A row", i, 0, this.rows - 1),
      checkInteger("A column", j, 0, this.columns - 1),
    ];
    const isInside = column - row <= band.upper && row - column <= band.lower;
    return isInside
      ? entryAt(band.entries, Bands.placeIn(band, row, column))
      : entryAt(zeros([1], band.entries.im !== null), 0);
  }

  toMatrix(): Dense<Scalar> {
    return presentMatrix(Bands.denseOf(this.#band), false);
  }

  add(other: unknown): BandedObject {
    const band = bandIn(other);
    checkSameSize(this, band);
    return new BandedObject(Bands.bandSum([this.#band, band]));
  }

  sub(other: unknown): BandedObject {
    return this.add(new BandedObject(Bands.bandScale(bandIn(other), -1)));
  }

  mul(other: unknown): BandedObject {
    if (isScalar(other))
      return new BandedObject(Bands.bandScale(this.#band, entryAt(toNdArray("A factor", other), 0)));
    checkChained(this, bandIn(other));
    return new BandedObject(Bands.bandProduct(this.#band, bandIn(other)));
  }

  adjoint(): BandedObject {
    return new BandedObject(Bands.bandAdjoint(this.#band));
  }

  #along(name: string, f: BlockMap, given: unknown, options: AxisOptions = {}): unknown {
    checkOptions(name, options, ["axis"]);
    const x = readArray("An array", given);
    const axis = checkInteger("axis", options.axis ?? 0, 0, x.shape.length - 1);
    return present(Bands.alongAxis(x, axis, f), this.#band.entries.im !== null);
  }

  #solver(factors: Factors): object {
    const { solve, solveAdjoint } = regular(factors);
    return Object.freeze({
      solve: (b: unknown, options?: AxisOptions) => this.#along("solve", solve, b, options),
      solveAdjoint: (b: unknown, options?: AxisOptions) =>
        this.#along("solveAdjoint", solveAdjoint, b, options),
    });
  }

  apply(x: unknown, options?: AxisOptions): unknown {
    return this.#along("apply", (block) => Bands.bandMultiply(this.#band, block), x, options);
  }

  solve(b: unknown, options?: AxisOptions): unknown {
    this.#factors ??= regular((this.rows === this.columns ? bandedLu : bandedQr)(this.#band));
    return this.#along("solve", this.#factors.solve, b, options);
  }

  lu(): object {
    return this.#solver(bandedLu(this.#band));
  }

  qr(): object {
    return this.#solver(bandedQr(this.#band));
  }

  override toString(): string {
    return `BandedMatrix(${this.rows} by ${this.columns}, bandwidths ${this.bandwidths.join(", ")})`;
  }
}

/** The band of a user's banded matrix, or nothing if the value is none. */
export const unwrapBand = (value: unknown): Band | undefined => BandedObject.unwrap(value);

const bandIn = (value: unknown): Band => unwrapBand(value) ?? refuse("An operand", "a BandedMatrix", value);

/** The public matrix of a band. Whether it is real is the caller's claim about the data. */
export const toBandedMatrix = <V extends Scalar = number>(band: Band): BandedMatrix<V> =>
  new BandedObject(band) as unknown as BandedMatrix<V>;

function fromDiagonals(diagonals: unknown, size: unknown): Band {
  const sizes = isList(size) && size.length === 2 ? Array.from(size) : [size, size];
  const [rows, columns] = sizes.map((n) => checkInteger("The size of a matrix", n, 1));
  if (!isRecord(diagonals) || Object.keys(diagonals).length === 0)
    refuse("The diagonals", "an object such as { [-1]: 1, 0: -2, 1: 1 }", diagonals);
  const lines = Object.entries(diagonals).map(([key, value]): [number, NdArray] => {
    const offset = /^-?\d+$/.test(key) ? Number(key) : key;
    return [
      checkInteger("The offset of a diagonal", offset, 1 - rows, columns - 1),
      toNdArray(`Diagonal ${key}`, value),
    ];
  });
  const [lower, upper] = [-1, 1].map((sign) =>
    lines.reduce((most, [offset]) => Math.max(most, sign * offset), -Infinity),
  );
  const isComplex = lines.some(([, line]) => line.im !== null);
  const band = { rows, columns, lower, upper, entries: zeros([rows, lower + upper + 1], isComplex) };
  for (const [offset, line] of lines) {
    const first = Math.max(0, -offset);
    const length = Math.min(rows, columns - offset) - first;
    const isConstant = line.shape.length === 0;
    if (!isConstant && (line.shape.length > 1 || line.re.length !== length))
      fail(
        "incompatible",
        `Diagonal ${offset} must be a number or a list of ${length}, not of ${line.re.length}.`,
      );
    for (let k = 0; k < length; k++)
      write(band.entries, Bands.placeIn(band, first + k, first + k + offset), read(line, isConstant ? 0 : k));
  }
  return band;
}

type EntryOfDiagonal<D> = D extends Scalar ? D : EntryOf<D>;

export interface BandedMatrixConstructor {
  /** The matrix with the given diagonals, keyed by column minus row. Each is a list, or one number to repeat. */
  <const D extends Readonly<Record<number, Scalar | Numbers>>>(
    diagonals: D,
    size: number | readonly [rows: number, columns: number],
  ): BandedMatrix<Widest<EntryOfDiagonal<D[keyof D]>>>;
  /** A dense matrix in the narrowest band that holds it. */
  fromDense<const A extends MatrixLike>(matrix: A): BandedMatrix<Widest<EntryOfMatrix<A>>>;
}

/** Makes finite banded matrices, which multiply and solve along any axis of an array. */
export const BandedMatrix: BandedMatrixConstructor = Object.freeze(
  Object.assign(
    <V extends Scalar>(diagonals: unknown, size: unknown) =>
      toBandedMatrix<V>(fromDiagonals(diagonals, size)),
    {
      fromDense: <V extends Scalar>(matrix: unknown) =>
        toBandedMatrix<V>(Bands.bandOfDense(asMatrix(readBlock("A matrix", matrix)))),
    },
  ),
);
