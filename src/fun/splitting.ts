/** Approximation in pieces, which meet at edges and shrink towards singular points. */
import { sliceAlong } from "../core/axes.js";
import { format } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes, tabulate, vector } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { blurOf, cutsOf, insideOf } from "../domains/cuts.js";
import { between, partOf, samePoint, unbounded } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { plainInterval } from "../spaces/mapped.js";
import type { Space } from "../spaces/space.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { checkSamples, interpolate, tryApproximate } from "./construct.js";
import type { FunOptions, Source } from "./construct.js";
import { findEdge } from "./edges.js";
import { trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { fitGerm, germOf, matchGerm } from "./germ.js";
import { noiseOf, withNoise } from "./noise.js";
import { contoursOf, joinPieces, pushForward } from "./parts.js";
import { probesOf } from "./probes.js";

/** The constants here are empirical. */
const PIECE_LENGTH = 160;
const MOST_PIECES = 1000;
/** Near an end that is singular, each piece is this share of the one before. */
const GRADING = 1 / 32;
/** Grading stops at this share of the domain, or goes on to the second while the rest matters to an integral. */
const [DEEP, DEEPEST] = [EPSILON ** 2, 1e-100];
/** The most cuts of a ray on which a function follows no power law. */
const MOST_OUTWARD = 12;

/**
 * A series is at its worst at a cusp, where a zero or an extremum may lie. This gives it the function's own value at
 * that end, by a change that fades away from it; unless the function has no value there, or jumps.
 */
function pinned(piece: Expansion, source: Source, cusp: number | undefined): Expansion {
  if (cusp === undefined) return piece;
  const { space, coefficients } = piece;
  const axis = coefficients.shape.length - 1;
  const miss = addScaled(source.onGrid([Float64Array.of(cusp)]), -1, valuesOnGrid(piece, [[cusp]]));
  const length = coefficients.shape[axis];
  // The terms that were cut off fall like a power, so they add up to some multiple of n times the last one kept.
  const last = largest(sliceAlong(coefficients, axis, Math.max(1, length - 2), 2));
  if (!(largest(miss) <= 16 * length * last)) return piece;
  const side = cusp === space.axes[0].domain.left ? -1 : 1;
  const spike = vector(tabulate(length, (k) => (side ** k * (k === 0 ? 0.5 : 1)) / (length - 0.5)));
  const noise = Math.max(noiseOf(piece), largest(miss));
  return { space, coefficients: apply(BINARY.add, coefficients, apply(BINARY.mul, miss, spike)), noise };
}

/** A ray, cut into a bounded part and a ray whose scale is its distance from the first one's end. */
function outward(ray: Interval, factor: number): [near: Interval, far: Interval] {
  const reach = factor * Math.abs(ray.scale);
  const cut = ray.shift + Math.sign(ray.scale) * reach;
  return ray.scale > 0
    ? [between(ray.left, cut), unbounded(cut, Infinity, reach)]
    : [between(cut, ray.right), unbounded(-Infinity, cut, reach)];
}

/** A part, cut into the one that is away from an end, and the one that is a share of it beside that end. */
function towards(part: Interval, end: number, share: number): [away: Interval, beside: Interval] {
  const { left, right, length } = part;
  if (!part.isBounded) return outward(part, 1 / share);
  const cut = end === left ? left + share * length : right - share * length;
  const [lower, upper] = [between(left, cut), between(cut, right)];
  return end === left ? [upper, lower] : [lower, upper];
}

/** The pieces found so far for one source. */
class Subdivision {
  readonly pieces: Expansion[] = [];

  /** The scale is a size that is typical of the function, and the unit a length that is typical of its domain. */
  constructor(
    readonly source: Source,
    readonly target: Space,
    readonly options: FunOptions,
    readonly scale: number,
    readonly unit: number,
  ) {}

  #spaceOn(part: Interval): Space {
    return withAxes(this.target, [aperiodicAxis(part)]);
  }

  /** Far out on a ray a piece is long, and its errors are judged by what they add to an integral. */
  #optionsOn(part: Interval): FunOptions {
    const scale = this.scale * Math.min(1, this.unit / Math.abs(part.scale));
    return { maxLength: PIECE_LENGTH, ...this.options, scale };
  }

  #finest(part: Interval, depth = DEEP): number {
    return Math.max(blurOf(part), depth * this.unit);
  }

  #keep(piece: Expansion | undefined): boolean {
    if (piece && this.pieces.push(piece) > MOST_PIECES) this.#giveUp(piece.space.axes[0].domain);
    return piece !== undefined;
  }

  #giveUp(part: Interval): never {
    return fail(
      "unresolved",
      `${this.source.name} is not resolved in pieces near ${String(part)}. It may be noisy, or oscillate without end. Try the option tolerance.`,
    );
  }

  #series(part: Interval, cusp?: number): Expansion | undefined {
    const found = tryApproximate(this.source, this.#spaceOn(part), this.#optionsOn(part));
    return "reason" in found ? undefined : pinned(trim(found), this.source, cusp);
  }

  /** The line through two values on a part that is too short to resolve, whose noise is the change across it. */
  #line(part: Interval, cusp?: number): Expansion {
    const line = interpolate(this.source, this.#spaceOn(part), [2]);
    const noise = largest(sliceAlong(line.coefficients, line.space.valueShape.length, 1, 1));
    return pinned(withNoise(line, noise), this.source, cusp);
  }

  /** Covers a part: with one series, or else on each side of its roughest point. */
  cover(part: Interval): void {
    if (this.#keep(this.#series(part))) return;
    const { left, right, length } = part;
    if (left === -Infinity && right === Infinity) return this.#coverSides(part, part.shift);
    if (!part.isBounded) {
      const [near, far] = outward(part, 1);
      this.cover(near);
      return this.#grade(far, part.scale * Infinity);
    }
    const finest = this.#finest(part);
    if (length <= 1024 * finest) return void this.#keep(this.#line(part));
    const cut = findEdge(this.source, part, this.scale, finest / 16) ?? insideOf(part);
    const nearest = cut - left < right - cut ? left : right;
    if (Math.abs(cut - nearest) < Math.max(64 * finest, 1e-13 * length)) this.#grade(part, nearest);
    else this.#coverSides(part, cut);
  }

  #coverSides(part: Interval, cut: number): void {
    this.cover(partOf(part, part.left, cut));
    this.cover(partOf(part, cut, part.right));
  }

  /** Covers a part that is singular at an end, by pieces that shrink until the last fits the germ there. */
  #grade(whole: Interval, end: number): void {
    const { source } = this;
    const germ = germOf(source, whole, end);
    const power = germ?.power ?? 1;
    const isRegular = power > 0 && Number.isInteger(power);
    if (power <= -1 && Number.isFinite(end) && !endsOf(this.target).some((x) => samePoint(whole, x, end)))
      fail(
        "non-finite",
        `${source.name} is unbounded near ${this.target.names[0]} = ${format(end, 10)}, where it has a pole. End the domain there.`,
      );
    const excess = whole.isBounded ? power + 1 : power - 1;
    const depth =
      germ?.doubt && excess > -0.1
        ? Math.max(DEEPEST, Math.min(DEEP, EPSILON ** (1 / Math.abs(excess))))
        : DEEP;
    for (let [part, cuts] = [whole, 0]; ; cuts++) {
      const space = this.#spaceOn(part);
      const fits = germ && !isRegular && power !== 0 && germ.doubt < 1e-10;
      if (fits && this.#keep(fitGerm(source, space, end, germ, this.#optionsOn(part)))) return;
      if (power >= 1 && this.#keep(this.#series(part, part.isBounded ? end : undefined))) return;
      const isLast = part.isBounded
        ? part.length <= 1024 * this.#finest(part, depth)
        : germ
          ? Math.abs(part.scale) * depth > this.unit
          : cuts > MOST_OUTWARD && this.#giveUp(part);
      if (isLast) {
        const last = germ?.doubt ? (germOf(source, part, end) ?? germ) : germ;
        return void this.#keep(
          last && !(isRegular && part.isBounded)
            ? matchGerm(source, space, end, last)
            : this.#line(part, end),
        );
      }
      const [away, beside] = towards(part, end, cuts === 0 ? 1 / 2 : GRADING);
      this.cover(away);
      part = beside;
    }
  }
}

const endsOf = ({ axes }: Space): readonly number[] => axes[0].domain.boundary;

/** Approximates a function of one variable in as many pieces as it needs, cut at any points that are known to need it. */
export function approximateInPieces(
  source: Source,
  target: Space,
  options: FunOptions = {},
  cuts: readonly number[] = [],
): Expansion {
  if (target.axes.length !== 1)
    fail("invalid-argument", "splitting is for functions of one variable. Give each axis its breakpoints.");
  const whole = plainInterval(target.axes[0].domain);
  const parts = whole.pieces.flatMap((piece) => cutsOf(piece, cuts));
  if (parts.length === whole.pieces.length) {
    const unsplit = tryApproximate(source, target, { maxLength: PIECE_LENGTH, ...options });
    if ("coefficients" in unsplit) return unsplit;
  }
  const { name, onGrid, landmarks } = source;
  // The largest sample may lie beside a pole, so the size that is typical is that of the upper quartile.
  const x = Float64Array.from(
    whole.pieces.flatMap((piece) => [
      ...probesOf(
        piece,
        tabulate(32, (k) => (k + 0.382) / 32),
      ),
    ]),
  );
  const sizes = magnitudes(checkSamples(name, target, [x], onGrid([x]))).sort();
  const top = sizes[sizes.length - 1];
  const scale = Math.max(
    options.scale ?? 0,
    Math.min(top, 4 * sizes[Math.floor(0.75 * sizes.length)] || top),
  );
  const lengths = whole.pieces.map((piece) => (piece.isBounded ? piece.length : Math.abs(piece.scale)));
  // Pieces that grow towards infinity are no more typical than slivers are.
  const unit = Math.min(Math.max(...lengths), whole.isBounded ? Infinity : Math.max(1, Math.min(...lengths)));
  const subdivision = new Subdivision({ name, onGrid, landmarks }, target, options, scale, unit);
  for (const part of parts) subdivision.cover(part);
  const pieces = subdivision.pieces.toSorted(
    (a, b) => a.space.axes[0].domain.left - b.space.axes[0].domain.left,
  );
  return pushForward(joinPieces(pieces), contoursOf(target));
}
