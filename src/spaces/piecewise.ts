/** Spaces made of others: one on each piece of a domain, or several whose functions are added. */
import { resize } from "../core/axes.js";
import { refuse } from "../core/checks.js";
import { BINARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { planesOf, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { joined, pieceAt, sameEnds, toCanonical } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import type { LazyBanded } from "../linalg/banded.js";
import { interlace, interlacedBlocks, shareOf, strandOf } from "../linalg/interlace.js";
import { CanonicalSpace } from "./canonical.js";
import { lacks, valuesAlong } from "./space.js";
import type { AxisSpace, Mapping, Series } from "./space.js";

const plus = (a: NdArray, b: NdArray): NdArray => apply(BINARY.add, a, b);

/** A direct sum, whose parts have interlaced coefficients and block-diagonal matrices. */
abstract class DirectSum extends CanonicalSpace {
  /** A space of the same kind with other parts. */
  protected abstract like(parts: readonly AxisSpace[]): DirectSum;

  protected each<T>(a: NdArray, axis: number, f: (part: AxisSpace, own: NdArray, p: number) => T): T[] {
    return this.parts.map((part, p) => f(part, strandOf(a, axis, p, this.parts.length), p));
  }

  /** One row of some length, from a row for each part. */
  protected row(length: number, f: (part: AxisSpace, length: number, p: number) => NdArray): NdArray {
    const longest = shareOf(length, 0, this.parts.length);
    return resize(
      interlace(
        this.parts.map((part, p) => f(part, longest, p)),
        0,
      ),
      [length],
    );
  }

  #matches(other: AxisSpace): boolean {
    return other.family === this.family && other.parts.length === this.parts.length;
  }

  override get canonical(): CanonicalSpace {
    const parts = this.parts.map((part) => part.canonical);
    return parts.every((part, p) => part === this.parts[p]) ? this : this.like(parts);
  }

  override get isComplete(): boolean {
    return this.parts.every((part) => part.isComplete);
  }

  override get startsWithConstant(): boolean {
    return false;
  }

  override toCanonical(coefficients: NdArray, axis: number): NdArray {
    return interlace(
      this.each(coefficients, axis, (part, own) => part.toCanonical(own, axis)),
      axis,
    );
  }

  override fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return interlace(
      this.each(coefficients, axis, (part, own) => part.fromCanonical(own, axis)),
      axis,
    );
  }

  basisIntegrals(length: number): NdArray {
    return this.row(length, (part, share) => part.basisIntegrals(share));
  }

  override integrate(coefficients: NdArray, axis: number): NdArray {
    return this.each(coefficients, axis, (part, own) => part.integrate(own, axis)).reduce(plus);
  }

  derivative(): Mapping {
    const mappings = this.parts.map((part) => part.derivative());
    return {
      matrix: interlacedBlocks(mappings.map(({ matrix }) => matrix)),
      range: this.like(mappings.map(({ range }) => range)),
    };
  }

  override differentiate(coefficients: NdArray, axis: number): Series {
    const results = this.each(coefficients, axis, (part, own) => part.differentiate(own, axis));
    return {
      space: this.like(results.map(({ space }) => space)),
      coefficients: interlace(
        results.map((result) => result.coefficients),
        axis,
      ),
    };
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    if (!this.#matches(target)) return undefined;
    const blocks = this.parts.map((part, p) => part.conversionTo(target.parts[p]));
    return blocks.every((block) => block !== undefined) ? interlacedBlocks(blocks) : undefined;
  }

  override above(other: AxisSpace): AxisSpace | undefined {
    if (!this.#matches(other)) return undefined;
    const parts = this.parts.map((part, p) => part.join(other.parts[p]));
    return parts.every((part) => part !== undefined) ? this.like(parts) : undefined;
  }
}

/** Its canonical coordinate is x itself, so that a short piece loses no precision. */
class Piecewise extends DirectSum {
  constructor(pieces: readonly AxisSpace[]) {
    super(joined(pieces.map((piece) => piece.domain)), "PiecewiseSpace", [], Object.freeze([...pieces]));
    Object.freeze(this);
  }

  protected like(parts: readonly AxisSpace[]): DirectSum {
    return new Piecewise(parts);
  }

  override get pieces(): readonly AxisSpace[] {
    return this.parts;
  }

  override get multipliers(): AxisSpace {
    return this.like(this.parts.map((piece) => piece.multipliers));
  }

  #share(count: number, p: number): number {
    const { length } = this.parts;
    return count >= length
      ? shareOf(count, p, length)
      : refuse("The number of points", `at least ${length}, one for each piece`, count);
  }

  nodes(count: number): Float64Array {
    return interlace(
      this.parts.map((piece, p) => vector(piece.points(this.#share(count, p)))),
      0,
    ).re;
  }

  override gridSize(length: number): number {
    const longest = shareOf(length, 0, this.parts.length);
    return this.parts.length * Math.max(...this.parts.map((piece) => piece.canonical.gridSize(longest)));
  }

  analyse(values: NdArray, axis: number): NdArray {
    this.#share(values.shape[axis], 0);
    return interlace(
      this.each(values, axis, (piece, own) => piece.canonical.analyse(own, axis)),
      axis,
    );
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    const values = this.each(coefficients, axis, (piece, own, p) =>
      piece.canonical.synthesise(own, axis, this.#share(count, p)),
    );
    return interlace(values, axis);
  }

  evaluate(coefficients: NdArray, x: Float64Array): NdArray {
    const groups = new Map<number, number[]>();
    x.forEach((point, i) => {
      const p = pieceAt(this.domain, point);
      if (groups.get(p)?.push(i) === undefined) groups.set(p, [i]);
    });
    const count = this.parts.length;
    const sums = [...groups].map(([p, indices]) => {
      const [piece, own] = [this.parts[p], strandOf(coefficients, 0, p, count)];
      return {
        indices,
        values: piece.valuesAt(
          own,
          0,
          indices.map((i) => x[i]),
          true,
        ),
      };
    });
    const all = zeros(
      [x.length],
      sums.some(({ values }) => values.im !== null),
    );
    for (const { indices, values } of sums)
      planesOf(values).forEach((plane, q) => indices.forEach((i, k) => (planesOf(all)[q][i] = plane[k])));
    return all;
  }

  basisAt(x: number, length: number): NdArray {
    const holder = pieceAt(this.domain, x);
    return this.row(length, (piece, share, p) =>
      p === holder ? piece.basisAt(toCanonical(piece.domain, [x], true)[0], share) : zeros([share]),
    );
  }

  multiplication(coefficients: NdArray): LazyBanded {
    return interlacedBlocks(this.each(coefficients, 0, (piece, own) => piece.multiplication(own)));
  }
}

/** Values do not say how a function divides among the terms, so it has a grid but no way back from it. */
class Sum extends DirectSum {
  constructor(terms: readonly AxisSpace[]) {
    super(terms[0].domain, "SumSpace", [], Object.freeze([...terms]));
    Object.freeze(this);
  }

  protected like(parts: readonly AxisSpace[]): DirectSum {
    return new Sum(parts);
  }

  override get terms(): readonly AxisSpace[] {
    return this.parts;
  }

  override get multipliers(): AxisSpace {
    return this.parts[0].multipliers;
  }

  /** A coordinate of the first term as one of another. */
  #within({ domain }: AxisSpace, s: Float64Array): Float64Array {
    const { scale, shift } = this.domain;
    if (domain.scale === scale && domain.shift === shift) return s;
    return toCanonical(
      domain,
      s.map((point) => scale * point + shift),
      true,
    );
  }

  nodes(count: number): Float64Array {
    return this.parts[0].canonical.nodes(count);
  }

  analyse(): NdArray {
    return lacks(this, "transform from values", "Make a Fun in each of its terms, and add them.");
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return valuesAlong(this, coefficients, axis, this.nodes(count));
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return this.each(coefficients, 0, (term, own) => term.evaluate(own, this.#within(term, s))).reduce(plus);
  }

  override valuesAt(
    coefficients: NdArray,
    axis: number,
    x: ArrayLike<number>,
    extrapolate: boolean,
  ): NdArray {
    return this.each(coefficients, axis, (term, own) => term.valuesAt(own, axis, x, extrapolate)).reduce(
      plus,
    );
  }

  basisAt(s: number, length: number): NdArray {
    return this.row(length, (term, share) => term.basisAt(this.#within(term, Float64Array.of(s))[0], share));
  }

  multiplication(coefficients: NdArray): LazyBanded {
    if (!this.parts.every((term) => term.multipliers.equals(this.multipliers)))
      return lacks(this, "banded multiplication, since its terms have different multipliers");
    return interlacedBlocks(this.parts.map((term) => term.multiplication(coefficients)));
  }
}

/** The space with one of the given spaces on each piece. They must be ascending, and must not overlap. */
export function piecewiseOf(given: readonly AxisSpace[]): AxisSpace {
  if (given.length === 1) return given[0];
  const pieces = given.flatMap((space) => space.pieces);
  pieces.forEach(({ domain }, p) => {
    if (domain.contour)
      fail("incompatible", `A Fun on ${String(domain)} cannot be in pieces. Use a real interval.`);
    if (p > 0 && domain.left < pieces[p - 1].domain.right)
      fail(
        "invalid-argument",
        `Pieces must ascend without overlapping, but ${String(domain)} follows ${String(pieces[p - 1].domain)}.`,
      );
  });
  return new Piecewise(pieces);
}

/** The space that `make` gives on each piece of a domain. */
export const onPieces = (domain: Interval, make: (piece: Interval) => AxisSpace): AxisSpace =>
  piecewiseOf(domain.pieces.map(make));

/** The space of sums of functions from the given spaces, which share a domain. */
export function sumOf(terms: readonly AxisSpace[]): AxisSpace {
  const stranger = terms.find((term) => !sameEnds(term.domain, terms[0].domain) || term.pieces.length > 1);
  if (stranger)
    fail(
      "incompatible",
      `The terms of a SumSpace must share one unbroken domain, and ${String(stranger)} does not.`,
    );
  return terms.length === 1 ? terms[0] : new Sum(terms);
}
