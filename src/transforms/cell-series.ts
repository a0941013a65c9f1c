/** The zeros and turning points of the short power series on one Taylor cell. */
import { EPSILON } from "../core/limits.js";
import { newPlane } from "../core/planes.js";
import type { TaylorCells } from "./taylor-cells.js";

/** A cell can hold half a wave, but on a quarter of it one of the first two derivatives keeps its sign. */
const PARTS = 4;

/** The series Σ p_k s^k of one cell at a time, and its derivatives, which are worked out as they are needed. */
export class CellSeries {
  readonly #terms: number;
  /** Row m holds derivative m, and has `terms - m` entries. */
  readonly #rows: Float64Array;
  /** For each derivative, a bound on its size for |s| ≤ 1. */
  readonly #bounds: Float64Array;
  #known = 0;

  constructor(readonly cells: TaylorCells) {
    this.#terms = cells.terms;
    this.#rows = newPlane(cells.terms ** 2);
    this.#bounds = newPlane(cells.terms);
  }

  moveTo(cell: number): void {
    const terms = this.#terms;
    for (let k = 0; k < terms; k++) this.#rows[k] = this.cells.table[cell * terms + k];
    this.#known = 0;
  }

  #differentiate(order: number): void {
    const terms = this.#terms;
    const rows = this.#rows;
    while (this.#known < order) {
      const m = ++this.#known;
      let bound = 0;
      for (let k = 0, at = m * terms; k < terms - m; k++, at++)
        bound += Math.abs((rows[at] = (k + 1) * rows[at - terms + 1]));
      this.#bounds[m] = bound;
    }
  }

  /** A derivative that is known, at a point. */
  valueAt(order: number, s: number): number {
    const first = order * this.#terms;
    let sum = 0;
    for (let at = first + this.#terms - order - 1; at >= first; at--) sum = sum * s + this.#rows[at];
    return sum;
  }

  /** The zero of a derivative between points where it has opposite signs: Newton's method, kept in a shrinking bracket. */
  zeroBetween(order: number, low: number, high: number): number {
    const first = order * this.#terms;
    const atLow = this.valueAt(order, low);
    const atHigh = this.valueAt(order, high);
    const secant = low + ((high - low) * atLow) / (atLow - atHigh);
    let s = secant > low && secant < high ? secant : (low + high) / 2;
    for (let iteration = 0; iteration < 100 && high - low > EPSILON; iteration++) {
      let value = 0;
      let slope = 0;
      for (let at = first + this.#terms - order - 1; at >= first; at--) {
        slope = slope * s + value;
        value = value * s + this.#rows[at];
      }
      if (value === 0) break;
      if (value > 0 === atLow < atHigh) high = s;
      else low = s;
      const next = s - value / slope;
      if (Math.abs(next - s) <= EPSILON) return next;
      s = next > low && next < high ? next : (low + high) / 2;
    }
    return s;
  }

  /** Whether a derivative is sure to keep one sign, by its Taylor series of three terms about the middle. */
  #keepsSign(order: number, low: number, high: number): boolean {
    if (order >= this.#terms - 1) return true;
    this.#differentiate(Math.min(order + 2, this.#terms - 1));
    const radius = (high - low) / 2;
    const bend = order + 2 < this.#terms ? this.#bounds[order + 2] : 0;
    const change = radius * (Math.abs(this.valueAt(order + 1, low + radius)) + (radius * bend) / 2);
    // The margin keeps rounding from hiding a zero that lies at an end.
    return change === 0 || Math.abs(this.valueAt(order, low + radius)) > 1.125 * change;
  }

  /** Appends the points in (low, high), ascending, where a derivative changes sign. */
  #signChanges(order: number, low: number, high: number, points: number[]): void {
    if (this.#keepsSign(order, low, high)) return;
    const ends: number[] = [];
    this.#signChanges(order + 1, low, high, ends);
    ends.push(high);
    let from = low;
    for (const to of ends) {
      if (this.valueAt(order, from) > 0 !== this.valueAt(order, to) > 0)
        points.push(this.zeroBetween(order, from, to));
      from = to;
    }
  }

  turningPoints(low: number, high: number): number[] {
    const points: number[] = [];
    const width = (high - low) / PARTS;
    for (let k = 0; k < PARTS; k++) this.#signChanges(1, low + k * width, low + (k + 1) * width, points);
    return points;
  }
}
