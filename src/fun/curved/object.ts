/** Wraps fields on a curved space as a callable, immutable Fun, and checks the arguments of its methods. */
import { checkFinite, refuse } from "../../core/checks.js";
import type { Complex } from "../../core/complex.js";
import { div, isScalar, ONE } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { planesOf, reshape } from "../../core/ndarray.js";
import { mediaOf } from "../../core/display.js";
import type { Media } from "../../core/display.js";
import { INSPECT } from "../../core/printable.js";
import { toNdArray, toNumbers, toValue } from "../../core/values.js";
import type { ComplexArray, Value } from "../../core/values.js";
import type { Domain } from "../../domains/product.js";
import { curl, divergence, gradient, laplacian } from "../../spaces/curved/operators.js";
import type { CurvedOperator } from "../../spaces/curved/operators.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { spaceOf } from "../../spaces/tensor.js";
import { approximate } from "../construct.js";
import { Callable, refuseSurplus } from "../callable.js";
import { toFun } from "../object.js";
import { isFunction } from "../sampling.js";
import type { Extremum, Fun } from "../types.js";
import {
  aligned,
  constantField,
  innerOfFields,
  pointwiseField,
  productOfParts,
  rankName,
  scaledField,
  scaledParts,
  sumOfParts,
} from "./algebra.js";
import type { Parts } from "./algebra.js";
import { checkedLists, valuesAtPoints, valuesOfParts } from "./evaluation.js";
import { applied, sizeOfField } from "./field.js";
import type { CurvedFun } from "./types.js";

/** The methods are documented, with their precise types, on the interface `CurvedFun`. */
class CurvedFunObject extends Callable {
  readonly #parts: Parts;
  readonly #rank: number;
  readonly space: Geometry;

  constructor(given: Parts) {
    const parts = aligned(given);
    const [{ basis, rank }] = parts;
    super((...point: number[]) => {
      const values = valuesOfParts(
        parts,
        checkedLists(
          basis.space,
          point.map((x) => [x]),
        ),
      );
      return toValue(reshape(values, tensorShape(basis.dimension, rank)));
    });
    [this.#parts, this.#rank, this.space] = [parts, rank, basis.space];
    Object.freeze(this);
  }

  static unwrap(value: unknown): Parts | undefined {
    return typeof value === "function" && #parts in value ? value.#parts : undefined;
  }

  get #dimension(): number {
    return this.space.axes.length;
  }

  get domain(): Domain {
    return this.space.domain;
  }

  get shape(): number[] {
    return [...tensorShape(this.#dimension, this.#rank), ...this.#parts[0].basis.sizes];
  }

  get isComplex(): boolean {
    return this.#parts.length > 1;
  }

  #operand(other: unknown): Parts {
    if (isScalar(other))
      return planesOf(toNdArray("An operand", other)).map(([part]) => constantField(this.space, part));
    const parts =
      CurvedFunObject.unwrap(other) ??
      refuse("An operand", `a number or a Fun on ${String(this.space)}`, other);
    const { space } = parts[0].basis;
    return space.equals(this.space)
      ? parts
      : fail("incompatible", `Cannot combine Funs on ${String(this.space)} and ${String(space)}.`);
  }

  #demand(holds: boolean, method: string, needs: string): void {
    if (!holds)
      fail(
        "incompatible",
        `${method} needs ${needs}. This is ${rankName(this.#rank)} on ${String(this.space)}.`,
      );
  }

  evaluate(...coordinates: unknown[]): Float64Array | ComplexArray {
    return toNumbers(valuesAtPoints(this.#parts, coordinates));
  }

  onGrid(...grids: unknown[]): Float64Array | ComplexArray {
    return toNumbers(valuesOfParts(this.#parts, checkedLists(this.space, grids)));
  }

  add(other: unknown): CurvedFunObject {
    return new CurvedFunObject(sumOfParts(this.#parts, this.#operand(other)));
  }

  sub(other: unknown): CurvedFunObject {
    return this.add(new CurvedFunObject(this.#operand(other)).neg());
  }

  neg(): CurvedFunObject {
    return this.mul(-1);
  }

  mul(other: unknown): CurvedFunObject {
    if (isScalar(other)) return new CurvedFunObject(scaledParts(this.#parts, toNdArray("A factor", other)));
    const parts = this.#operand(other);
    const [rank, size] = [this.#rank + parts[0].rank, this.#dimension ** parts[0].rank];
    this.#demand(rank <= 4, "mul", "a product of rank 4 at most");
    return new CurvedFunObject(
      productOfParts(this.#parts, parts, rank, (k) => [[1, Math.floor(k / size), k % size]]),
    );
  }

  div(other: unknown): CurvedFunObject {
    if (!isScalar(other)) return this.mul(new CurvedFunObject(this.#operand(other)).pow(-1));
    return this.mul(typeof other === "number" ? 1 / other : div(ONE, other));
  }

  pow(exponent: unknown): CurvedFunObject {
    const parts = [...this.#parts, ...this.#operand(exponent)];
    this.#demand(
      parts.length === 2 && parts.every(({ rank }) => rank === 0),
      "A power or divisor",
      "real scalars",
    );
    const power = (entry: (field: number, k: number) => number): number =>
      typeof exponent === "number" ? exponent : entry(1, 0);
    return new CurvedFunObject([pointwiseField(parts, 0, 0, (_, entry) => entry(0, 0) ** power(entry))]);
  }

  map(f: unknown): CurvedFunObject {
    if (!isFunction(f)) refuse("The argument of map", "a function of a number", f);
    this.#demand(this.#rank === 0 && !this.isComplex, "map", "a real scalar");
    return new CurvedFunObject([
      pointwiseField(this.#parts, 0, 0, (_, entry) =>
        checkFinite("The value of the function", f(entry(0, 0))),
      ),
    ]);
  }

  real(): CurvedFunObject {
    return new CurvedFunObject([this.#parts[0]]);
  }

  imag(): CurvedFunObject {
    return new CurvedFunObject([this.#parts[1] ?? scaledField(this.#parts[0], 0)]);
  }

  dot(other: unknown): CurvedFunObject {
    const [parts, d] = [this.#operand(other), this.#dimension];
    this.#demand(this.#rank > 0 && parts[0].rank > 0, "dot", "two vectors or tensors");
    const rest = d ** (parts[0].rank - 1);
    return new CurvedFunObject(
      productOfParts(this.#parts, parts, this.#rank + parts[0].rank - 2, (k) =>
        Array.from({ length: d }, (_, j) => [1, Math.floor(k / rest) * d + j, j * rest + (k % rest)]),
      ),
    );
  }

  cross(other: unknown): CurvedFunObject {
    const [parts, d, sign] = [this.#operand(other), this.#dimension, this.space.orientation];
    this.#demand(this.#rank === 1 && parts[0].rank === 1, "cross", "two vectors");
    return new CurvedFunObject(
      productOfParts(this.#parts, parts, d - 2, (k) => {
        const [i, j] = d === 2 ? [0, 1] : [(k + 1) % 3, (k + 2) % 3];
        return [
          [sign, i, j],
          [-sign, j, i],
        ];
      }),
    );
  }

  /** A field whose components are sums of this one's, with constant weights. */
  #rearranged(
    rank: number,
    value: (k: number, entry: (component: number) => number) => number,
  ): CurvedFunObject {
    return new CurvedFunObject(
      this.#parts.map((f) =>
        pointwiseField([f], rank, sizeOfField(f), (k, entry) => value(k, (j) => entry(0, j))),
      ),
    );
  }

  skew(): CurvedFunObject {
    this.#demand(this.#rank === 1 && this.#dimension === 2, "skew", "a vector in two dimensions");
    return this.#rearranged(1, (k, entry) => this.space.orientation * (k === 0 ? -entry(1) : entry(0)));
  }

  trace(): CurvedFunObject {
    this.#demand(this.#rank === 2, "trace", "a tensor of rank 2");
    return this.#rearranged(0, (_, entry) =>
      this.#dimension === 2 ? entry(0) + entry(3) : entry(0) + entry(4) + entry(8),
    );
  }

  transpose(): CurvedFunObject {
    const d = this.#dimension;
    this.#demand(this.#rank === 2, "transpose", "a tensor of rank 2");
    return this.#rearranged(2, (k, entry) => entry((k % d) * d + Math.floor(k / d)));
  }

  #applied(operator: CurvedOperator): CurvedFunObject {
    return new CurvedFunObject(this.#parts.map((f) => applied(operator, f)));
  }

  gradient(): CurvedFunObject {
    return this.#applied(gradient);
  }

  divergence(): CurvedFunObject {
    this.#demand(this.#rank > 0, "divergence", "a vector or tensor");
    return this.#applied(divergence);
  }

  curl(): CurvedFunObject {
    this.#demand(this.#rank === 1, "curl", "a vector");
    return this.#applied(curl);
  }

  laplacian(): CurvedFunObject {
    return this.#applied(laplacian);
  }

  integral(): number | Complex {
    this.#demand(this.#rank === 0, "integral", "a scalar, since the unit vectors turn from point to point");
    return new CurvedFunObject(this.#operand(1)).inner(this);
  }

  inner(other: unknown): number | Complex {
    const [a, b] = [this.#parts, this.#operand(other)];
    this.#demand(b[0].rank === this.#rank, "inner", "two fields of one rank");
    const term = (i: number, j: number): number => (a[i] && b[j] ? innerOfFields(a[i], b[j]) : 0);
    return a.length + b.length === 2
      ? term(0, 0)
      : { re: term(0, 0) + term(1, 1), im: term(0, 1) - term(1, 0) };
  }

  norm(order: unknown = 2): number {
    if (order === Infinity) return this.inCoordinates().norm(order);
    if (order !== 2) refuse("The order of a norm on a curved space", "2 or Infinity", order);
    return Math.sqrt(this.#parts.reduce((total, f) => total + innerOfFields(f, f), 0));
  }

  inCoordinates(): Fun<number, number[]> {
    const { axes, names } = this.space;
    const source = {
      name: "The Fun",
      onGrid: (grids: readonly Float64Array[]) => valuesOfParts(this.#parts, grids),
    };
    const scale = Math.max(...this.#parts.map(sizeOfField)) || undefined;
    return toFun(
      approximate(source, spaceOf(axes, names, tensorShape(axes.length, this.#rank)), {
        scale,
        tolerance: 1e-14,
      }),
    );
  }

  maximum(): Extremum<number[]> {
    return this.inCoordinates().maximum();
  }

  minimum(): Extremum<number[]> {
    return this.inCoordinates().minimum();
  }

  override toString(): string {
    return `Fun(${rankName(this.#rank)} on ${String(this.space)}, ${this.#parts[0].basis.sizes.join(" × ")} wavenumbers and degrees)`;
  }

  /** How a notebook shows it. */
  _toMime(): Media {
    return mediaOf(this);
  }

  [INSPECT](): string {
    return this.toString();
  }
}

refuseSurplus(CurvedFunObject.prototype, { norm: 1 });

// What other Funs do along one axis has no meaning for a field that is regular at a pole or centre.
for (const name of "derivative antiderivative slice restrict convert component roots coefficients values points compose chop".split(
  " ",
)) {
  Object.defineProperty(CurvedFunObject.prototype, name, {
    value: () =>
      fail(
        "invalid-argument",
        `A Fun on a curved space has no ${name}. Use gradient, divergence, curl or laplacian, or take inCoordinates() first.`,
      ),
  });
}

export const toCurvedFun = <V extends Value>(parts: Parts): CurvedFun<V> =>
  new CurvedFunObject(parts) as unknown as CurvedFun<V>;

/** The fields in a user's value, if it is a Fun on a curved space. */
export const partsOf = (value: unknown): Parts | undefined => CurvedFunObject.unwrap(value);
