/** A user's basis, which is known by its changes to and from a built-in one. */
import { mapLines } from "../core/axes.js";
import { checkInteger, checkOptions, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { largest, tabulate, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { fromRows, IDENTITY, product } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { AxisSpace, lacks } from "./space.js";
import type { CanonicalSpace } from "./canonical.js";
import type { Mapping, Series, Space } from "./space.js";
import { toAxis } from "./tensor.js";
import type { AxisLike } from "./tensor.js";

/** A real, linear change of n coefficients to n others. */
type Change = (coefficients: Float64Array) => ArrayLike<number>;

/** A basis whose first n functions span those of another, for every n. */
export interface CustomSpaceDefinition {
  readonly name: string;
  /** The built-in space that does the work. */
  readonly base: AxisLike;
  /** From coefficients in the new basis to those in the base. */
  readonly toBase: Change;
  /** The inverse of `toBase`. */
  readonly fromBase: Change;
  /** If basis function k combines only the base's functions k - bandwidth to k, operators act on the space too. */
  readonly bandwidth?: number;
}

class Custom extends AxisSpace {
  constructor(
    readonly definition: CustomSpaceDefinition,
    readonly base: AxisSpace,
  ) {
    super(base.domain, "CustomSpace", [], Object.freeze([base]));
    Object.freeze(this);
  }

  #changed(direction: "toBase" | "fromBase", coefficients: NdArray, axis: number): NdArray {
    const length = coefficients.shape[axis];
    const what = `The result of ${direction} in ${this.definition.name}`;
    return mapLines(coefficients, axis, length, (line, out) => {
      const result = this.definition[direction](line.slice());
      const { shape, re, im } = toNdArray(what, result);
      out.set(
        shape.length === 1 && re.length === length && !im
          ? re
          : refuse(what, `${length} real numbers`, result),
      );
    });
  }

  /** The base's coefficients of basis function k. */
  #column(k: number): Float64Array {
    const unit = zeros([k + 1]);
    unit.re[k] = 1;
    return this.#changed("toBase", unit, 0).re;
  }

  /** A row of numbers for the base's functions, as one for this basis. */
  #combined(row: NdArray): NdArray {
    const columns = Array.from(row.re, (_, k) => this.#column(k));
    return mapLines(row, 0, columns.length, (line, out) =>
      columns.forEach((column, k) => (out[k] = column.reduce((sum, entry, i) => sum + entry * line[i], 0))),
    );
  }

  get canonical(): CanonicalSpace {
    return this.base.canonical;
  }

  toCanonical(coefficients: NdArray, axis: number): NdArray {
    return this.base.toCanonical(this.#changed("toBase", coefficients, axis), axis);
  }

  fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return this.#changed("fromBase", this.base.fromCanonical(coefficients, axis), axis);
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return this.base.evaluate(this.#changed("toBase", coefficients, 0), s);
  }

  basisAt(s: number, length: number): NdArray {
    return this.#combined(this.base.basisAt(s, length));
  }

  basisIntegrals(length: number): NdArray {
    return this.#combined(this.base.basisIntegrals(length));
  }

  override integrate(coefficients: NdArray, axis: number): NdArray {
    return this.base.integrate(this.#changed("toBase", coefficients, axis), axis);
  }

  override differentiate(coefficients: NdArray, axis: number): Series {
    const derivative = this.base.differentiate(this.#changed("toBase", coefficients, axis), axis);
    if (!derivative.space.equals(this.base)) return derivative;
    return { space: this, coefficients: this.#changed("fromBase", derivative.coefficients, axis) };
  }

  get #band(): LazyBanded | undefined {
    const { bandwidth } = this.definition;
    if (bandwidth === undefined) return undefined;
    return fromRows(0, bandwidth, zeros([1]), (row, i) =>
      row.forEach((_, k) => (row[k] = this.#column(i + k)[i])),
    );
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    if (this.equals(target)) return IDENTITY;
    const [band, onward] = [this.#band, this.base.conversionTo(target)];
    return band && onward && product(onward, band);
  }

  derivative(): Mapping {
    const { matrix, range } = this.base.derivative();
    return {
      matrix: product(
        matrix,
        this.#band ?? lacks(this, "banded derivative", "Give its bandwidth, or use its base."),
      ),
      range,
    };
  }

  multiplication(): LazyBanded {
    return lacks(this, "banded multiplication", "Convert to its base first.");
  }

  override equals(other: AxisSpace): boolean {
    return other instanceof Custom && other.definition === this.definition;
  }

  override toString(): string {
    return `${this.definition.name}(${String(this.base)})`;
  }
}

/** A space of the user's own. The two changes of basis are checked against each other on a short series. */
export function CustomSpace(definition: CustomSpaceDefinition): Space<number> {
  checkOptions("CustomSpace", definition, ["name", "base", "toBase", "fromBase", "bandwidth"]);
  if (typeof definition.name !== "string") refuse("The name of a CustomSpace", "a string", definition.name);
  for (const key of ["toBase", "fromBase"] as const)
    if (typeof definition[key] !== "function") refuse(key, "a function", definition[key]);
  if (definition.bandwidth !== undefined) checkInteger("bandwidth", definition.bandwidth, 0, 1000);
  const base = toAxis("The base of a CustomSpace", definition.base);
  if (!base.isComplete)
    refuse("The base of a CustomSpace", "a complete basis, such as Chebyshev or Fourier", String(base));
  const space = new Custom(Object.freeze({ ...definition }), base);
  const probe = tabulate(7, (k) => Math.cos(k));
  const back = space.fromCanonical(space.toCanonical(vector(probe), 0), 0).re;
  if (largest(vector(probe.map((entry, k) => entry - back[k]))) > 1e-8)
    fail("invalid-argument", `In ${definition.name}, fromBase does not undo toBase.`);
  return space;
}
