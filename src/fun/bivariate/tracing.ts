/** Following a zero curve of a series on the square [-1, 1]², by steps along its tangent and back onto it. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { differentiate } from "../calculus.js";
import { fromComponents, lengthsOf, valueAt } from "../expansion.js";
import type { Expansion } from "../expansion.js";

/** The constants here are empirical. The most that the tangent may turn in a step, and the shortest step. */
const [TURN, SHORTEST] = [0.1, 1e-9];
/** The gradient changes sides where curves cross, but also if a step jumps to a near one. A step this short is trusted. */
const CROSSING = 1e-6;
const NEWTON_STEPS = 5;
const MOST_STEPS = 100_000;
/** A curve may run along a side, and so be outside by this much. */
const SLACK = 1e-12;

const dot = (a: Complex, b: Complex): number => a.re * b.re + a.im * b.im;
const distance = (a: Complex, b: Complex): number => C.abs(C.sub(a, b));
const isInside = ({ re, im }: Complex): boolean => Math.max(Math.abs(re), Math.abs(im)) <= 1 + SLACK;

/** The zero set of a real function of (x, y), whose points are held as x + iy. */
export class ZeroSet {
  readonly #jet: Expansion;
  readonly #longest: number;

  constructor(g: Expansion) {
    this.#jet = fromComponents([3], [g, differentiate(g, [1, 0]), differentiate(g, [0, 1])]);
    this.#longest = Math.min(0.05, 1 / Math.max(...lengthsOf(g)));
  }

  #at({ re, im }: Complex): { value: number; gradient: Complex } {
    const [value, dx, dy] = valueAt(this.#jet, [re, im], true).re;
    return { value, gradient: { re: dx, im: dy } };
  }

  slopeAt(z: Complex): number {
    return C.abs(this.#at(z).gradient);
  }

  /** The point of the set near a given one. A fixed number of Newton's steps makes it a smooth function of that one. */
  project(z: Complex): Complex {
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, gradient } = this.#at(z);
      const next = C.sub(z, C.div(C.toComplex(value), C.conj(gradient)));
      if (C.isFinite(next)) z = next;
    }
    return z;
  }

  /** The unit tangent, on the side of a heading; so it runs straight on where two curves cross. */
  tangentAt(z: Complex, heading?: Complex): Complex {
    const along = C.mul(this.#at(z).gradient, C.conj(C.I));
    return C.scale(along, (heading && dot(along, heading) < 0 ? -1 : 1) / C.abs(along));
  }

  /** Whether a point of the set is on the arc between two others. */
  isBetween(z: Complex, a: Complex, b: Complex): boolean {
    const [chord, length] = [C.sub(b, a), distance(a, b)];
    const { re: along, im: across } = C.div(C.sub(z, a), chord);
    if (!(along > -0.01 && along < 1.01 && Math.abs(across) < TURN)) return false;
    const foot = this.project(C.add(a, C.scale(chord, along)));
    return Math.abs(C.div(C.sub(z, foot), chord).im) < 1e-4 + 1e-12 / length;
  }

  /** The points from a start along a heading, until the curve leaves the square or comes back. */
  trace(start: Complex, direction: Complex): { points: Complex[]; isClosed: boolean } {
    const points = [start];
    for (let [heading, step] = [direction, this.#longest / 4]; ;) {
      const last = points[points.length - 1];
      if (step < SHORTEST || points.length > MOST_STEPS)
        fail(
          "no-convergence",
          "A zero curve has a cusp, or touches another, and cannot be followed. Restrict the Fun to one side.",
        );
      const ahead = (length: number): Complex => this.project(C.add(last, C.scale(heading, length)));
      const next = ahead(step);
      const tangent = this.tangentAt(next, heading);
      const isJump = step > CROSSING && dot(this.tangentAt(next), this.tangentAt(last)) < 0;
      if (
        isJump ||
        !(
          distance(tangent, heading) < TURN &&
          distance(next, C.add(last, C.scale(heading, step))) < TURN * step
        )
      ) {
        step /= 2;
        continue;
      }
      if (!isInside(next)) {
        let [low, high] = [0, step];
        while (high - low > SLACK / 1e4 + 1e-15 * step)
          [low, high] = isInside(ahead((low + high) / 2))
            ? [(low + high) / 2, high]
            : [low, (low + high) / 2];
        return { points: low > 100 * SLACK ? [...points, ahead(low)] : points, isClosed: false };
      }
      if (points.length > 2 && dot(heading, direction) > 0.9 && this.isBetween(start, last, next))
        return { points: [...points, start], isClosed: true };
      points.push(next);
      [heading, step] = [tangent, Math.min(this.#longest, 1.4 * step)];
    }
  }
}
