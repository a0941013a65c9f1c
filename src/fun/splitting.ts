/** Approximation in pieces, whose breakpoints are found (after Pachón, Platte and Trefethen 2010). */
import { mapLines, profileAlong, sliceAlong } from "../core/axes.js";
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { apply } from "../core/pointwise.js";
import { BINARY } from "../core/elementary.js";
import { largest, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { blurOf, insideOf } from "../domains/cuts.js";
import { partOf } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { plainInterval } from "../spaces/mapped.js";
import type { Space } from "../spaces/space.js";
import { aperiodicAxis, withAxes } from "../spaces/tensor.js";
import { checkSamples, interpolate, tryApproximate } from "./construct.js";
import type { FunOptions, Source } from "./construct.js";
import { trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { contoursOf, joinPieces, pushForward } from "./parts.js";

/** The constants here are empirical. */
const PIECE_LENGTH = 160;
const MOST_PIECES = 1000;
const WINDOW = 40;
/** Near an end that is singular, each piece is this share of the one before. */
const GRADING = 1 / 64;
/** A function that grows by this factor as a point is approached has a pole there. */
const BLOW_UP = 1e4;

/** The number with the fewest digits between two others, which is the likeliest place for an edge. */
function plainest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const middle = low / 2 + high / 2;
  return (
    Array.from({ length: 17 }, (_, digits) => Number(middle.toPrecision(digits + 1))).find(
      (x) => x >= low && x <= high,
    ) ?? middle
  );
}

/**
 * The place of a jump in a function or in one of its first three derivatives. A window closes in on the largest
 * fourth difference, which for a smooth function soon falls like the fourth power of the width, and at an edge does not.
 */
function findEdge(
  sample: (x: Float64Array) => NdArray,
  { left, right }: Interval,
  scale: number,
  finest: number,
): number | undefined {
  let [low, high, before, centre] = [left, right, 0, 0];
  for (;;) {
    const [start, step] = [low, (high - low) / WINDOW];
    const x = tabulate(WINDOW, (j) => start + (j + 0.5) * step);
    const values = sample(x);
    const axis = values.shape.length - 1;
    if (largest(values) > BLOW_UP * scale && step < 1e-7 * (right - left))
      fail(
        "non-finite",
        `The function is unbounded near x = ${format(plainest(low, high), 10)}. End the domain there, and use a JacobiWeight.`,
      );
    const sizes = profileAlong(
      mapLines(values, axis, WINDOW - 4, (v, out) =>
        out.forEach((_, j) => (out[j] = v[j] - 4 * v[j + 1] + 6 * v[j + 2] - 4 * v[j + 3] + v[j + 4])),
      ),
      axis,
    );
    const size = Math.max(...sizes);
    if (size <= 64 * EPSILON * scale) {
      // Rounding hides the edge from here on. A number that is the plainest far around it is no coincidence.
      const [plain, margin] = [plainest(low, high), 50 * (high - low)];
      return before === 0 ? undefined : plain === plainest(low - margin, high + margin) ? plain : centre;
    }
    // The window shrinks 8 times a round, and a smooth function's differences 4096 times.
    if (size < before / 2500) return undefined;
    const j = sizes.indexOf(size);
    const near = sizes.map((value, i) => (Math.abs(i - j) <= 3 ? value / size : 0));
    centre =
      start +
      step *
        (2.5 + near.reduce((sum, value, i) => sum + i * value, 0) / near.reduce((sum, value) => sum + value));
    [low, high, before] = [start + j * step, Math.min(high, start + (j + 5) * step), size];
    if (high - low <= finest) return plainest(low, high);
  }
}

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
  return { space, coefficients: apply(BINARY.add, coefficients, apply(BINARY.mul, miss, spike)) };
}

/** Approximates a function of one variable in as many pieces as it needs. */
export function approximateInPieces(source: Source, target: Space, options: FunOptions = {}): Expansion {
  if (target.axes.length !== 1)
    fail("invalid-argument", "splitting is for functions of one variable. Give each axis its breakpoints.");
  const whole = plainInterval(target.axes[0].domain);
  const unsplit = tryApproximate(source, target, { maxLength: PIECE_LENGTH, ...options });
  if ("coefficients" in unsplit) return unsplit;
  const plain = { name: source.name, onGrid: source.onGrid };
  const sample = (x: Float64Array): NdArray => checkSamples(source.name, target, [x], source.onGrid([x]));
  const scale = Math.max(
    options.scale ?? 0,
    ...whole.pieces.map((piece) => largest(sample(aperiodicAxis(piece).points(32)))),
  );
  const pieces: Expansion[] = [];
  const visit = (part: Interval, depth: number, cusp?: number): void => {
    const space = withAxes(target, [aperiodicAxis(part)]);
    const blur = Math.max(blurOf(part), EPSILON ** 2 * Math.min(whole.length, Math.abs(whole.scale)));
    const found = tryApproximate(plain, space, { maxLength: PIECE_LENGTH, ...options, scale });
    if ("coefficients" in found) return void pieces.push(pinned(trim(found), plain, cusp));
    if (part.length <= 1024 * blur)
      return void pieces.push(pinned(interpolate(plain, space, [2]), plain, cusp));
    if (pieces.length >= MOST_PIECES || (!part.isBounded && depth > 12))
      fail(
        "unresolved",
        `${source.name} is not resolved in pieces near ${String(part)}. It may be noisy, or oscillate without end. Try the option tolerance.`,
      );
    const { left, right, length } = part;
    let cut = part.isBounded
      ? (findEdge(sample, part, scale, blur / 16) ?? insideOf(part))
      : part.shift + part.scale * 4 ** depth;
    const nearest = cut - left < right - cut ? left : right;
    const isAtEnd = part.isBounded && Math.abs(cut - nearest) < Math.max(64 * blur, 1e-13 * length);
    if (isAtEnd) cut = nearest === left ? left + GRADING * length : right - GRADING * length;
    const end = isAtEnd ? nearest : cusp;
    visit(partOf(part, left, cut), depth + 1, end === left ? end : undefined);
    visit(partOf(part, cut, right), depth + 1, end === right ? end : undefined);
  };
  for (const piece of whole.pieces) visit(piece, 0);
  return pushForward(joinPieces(pieces), contoursOf(target));
}
