/** The two spaces without calculus of their own: the constants, and the sequences. */
import { sliceAlong } from "../core/axes.js";
import { checkInteger, refuse } from "../core/checks.js";
import { mapPlanes, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { between, toInterval } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { diagonals, fromRows, IDENTITY } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { CanonicalSpace } from "./canonical.js";
import { AxisSpace, lacks } from "./space.js";
import type { Mapping, Space } from "./space.js";
import { naturalAxis } from "./tensor.js";

class Constants extends AxisSpace {
  readonly canonical: CanonicalSpace;

  constructor(domain: Interval) {
    super(domain, "ConstantSpace");
    this.canonical = naturalAxis(domain).canonical;
    Object.freeze(this);
  }

  override get dimension(): number {
    return 1;
  }

  override get isComplete(): boolean {
    return false;
  }

  toCanonical(coefficients: NdArray, axis: number): NdArray {
    return sliceAlong(coefficients, axis, 0, 1);
  }

  fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return sliceAlong(coefficients, axis, 0, 1);
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return mapPlanes(coefficients, [s.length], ([value]) => s.map(() => value));
  }

  basisAt(_s: number, length: number): NdArray {
    return vector(tabulate(length, (k) => (k === 0 ? 1 : 0)));
  }

  basisIntegrals(length: number): NdArray {
    return sliceAlong(this.canonical.basisIntegrals(1), 0, 0, length);
  }

  derivative(): Mapping {
    return { matrix: diagonals({ 0: () => 0 }), range: this };
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    return this.equals(target) ? IDENTITY : this.canonical.conversionTo(target);
  }

  multiplication(coefficients: NdArray): LazyBanded {
    if (coefficients.re.length > 1) lacks(this, "product with a function that varies");
    return this.canonical.multiplication(coefficients);
  }
}

/** A sequence is a function of the whole numbers, and its coefficients are its values. */
class Sequences extends CanonicalSpace {
  constructor() {
    super(between(0, Infinity), "SequenceSpace");
    Object.freeze(this);
  }

  override get startsWithConstant(): boolean {
    return false;
  }

  override get isDiscrete(): boolean {
    return true;
  }

  nodes(count: number): Float64Array {
    return tabulate(count, (k) => k);
  }

  override productLength(m: number, n: number): number {
    return Math.max(m, n);
  }

  analyse(values: NdArray): NdArray {
    return values;
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return sliceAlong(coefficients, axis, 0, count);
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return mapPlanes(coefficients, [s.length], (c) =>
      s.map((k) => c[checkInteger("An index of a sequence", k)] ?? 0),
    );
  }

  basisAt(s: number, length: number): NdArray {
    checkInteger("An index of a sequence", s);
    return vector(tabulate(length, (k) => (k === s ? 1 : 0)));
  }

  /** The integral of a sequence is its sum. */
  basisIntegrals(length: number): NdArray {
    return vector(tabulate(length, () => 1));
  }

  derivative(): Mapping {
    return lacks(this, "derivative", "Use a space of functions of a real variable.");
  }

  multiplication(coefficients: NdArray): LazyBanded {
    return fromRows(0, 0, coefficients, (row, i, c) => row.fill(c[i] ?? 0));
  }

  override toString(): string {
    return "SequenceSpace()";
  }
}

/** The constant functions on an unbroken domain, by default [-1, 1]. */
export function ConstantSpace(domain: IntervalLike = [-1, 1]): Space<number> {
  const interval = toInterval(domain);
  return interval.pieces.length === 1
    ? new Constants(interval)
    : refuse("The domain of ConstantSpace", "unbroken", interval.breakpoints);
}

/** The sequences c_0, c_1, ... that end in zeros, as functions of their index. */
export const SequenceSpace = (): Space<number> => new Sequences();
