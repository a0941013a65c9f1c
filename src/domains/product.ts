/** Cartesian products of intervals. */
import { Printable } from "../core/printable.js";
import type { Interval } from "./interval.js";

/** The Cartesian product of intervals. */
export interface ProductDomain {
  readonly dimension: number;
  readonly factors: readonly Interval[];
  /** Whether a point, given by its coordinates, is inside. */
  contains(...point: number[]): boolean;
  toString(): string;
}

/** A set on which Funs are defined. */
export type Domain = Interval | ProductDomain;

class Product extends Printable implements ProductDomain {
  readonly dimension: number;

  constructor(readonly factors: readonly Interval[]) {
    super();
    this.dimension = factors.length;
    Object.freeze(this);
  }

  contains(...point: number[]): boolean {
    return (
      point.length === this.dimension && this.factors.every((factor, axis) => factor.contains(point[axis]))
    );
  }

  override toString(): string {
    return this.factors.join(" × ");
  }
}

/** The product of intervals, which for one interval is that interval. */
export const productOf = (factors: readonly Interval[]): Domain =>
  factors.length === 1 ? factors[0] : new Product(Object.freeze([...factors]));

/** The intervals of a product, or nothing if the value is no product. */
export const factorsOf = (value: unknown): readonly Interval[] | undefined =>
  value instanceof Product ? value.factors : undefined;
