/** What is shared by the spaces that keep the coefficients of another, and change what its functions mean. */
import type { NdArray } from "../core/ndarray.js";
import type { Interval } from "../domains/interval.js";
import { CanonicalSpace } from "./canonical.js";
import type { AxisSpace } from "./space.js";

export abstract class WrappedSpace extends CanonicalSpace {
  constructor(
    domain: Interval,
    family: string,
    parameters: readonly number[],
    readonly base: AxisSpace,
  ) {
    super(domain, family, parameters, Object.freeze([base]));
  }

  /** The same wrapping of another space. */
  protected abstract around(base: AxisSpace): WrappedSpace;

  override get canonical(): CanonicalSpace {
    return this.base.canonical === this.base ? this : this.around(this.base.canonical);
  }

  override get dimension(): number {
    return this.base.dimension;
  }

  override get isComplete(): boolean {
    return this.base.isComplete;
  }

  override toCanonical(coefficients: NdArray, axis: number): NdArray {
    return this.base.toCanonical(coefficients, axis);
  }

  override fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return this.base.fromCanonical(coefficients, axis);
  }

  override gridSize(length: number): number {
    return this.base.canonical.gridSize(length);
  }

  override productLength(m: number, n: number): number {
    return this.base.canonical.productLength(m, n);
  }

  nodes(count: number): Float64Array {
    return this.base.canonical.nodes(count);
  }

  analyse(values: NdArray, axis: number): NdArray {
    return this.base.canonical.analyse(values, axis);
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return this.base.canonical.synthesise(coefficients, axis, count);
  }
}
