/** The real zeros of a scalar function of one variable, told apart from stretches on which it is merely below its noise. */
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes } from "../core/ndarray.js";
import { Interval, reachOf } from "../domains/interval.js";
import type { Expansion } from "./expansion.js";
import { formulaOf, hasFormula } from "./formula.js";
import { noiseSampler } from "./noise.js";
import { piecesOf, pullBack } from "./parts.js";
import { holds, patchesOf, stretchesBelow, UNDERFLOW } from "./patches.js";
import type { Patch, Stretch } from "./patches.js";
import { polished } from "./polish.js";
import { quietly } from "./probes.js";
import { sizesAt } from "./series-roots.js";
import { isSingular } from "./weights.js";

/** A zero, or a stretch that may hold any number of them. */
interface Finding {
  readonly at: number;
  readonly from: number;
  readonly to: number;
  readonly kind: "zero" | "undecided" | "underflow" | "flat" | "waves";
  /** Whether the series alone places it to rounding. */
  readonly isSharp?: boolean;
}

/** The constants here are empirical. A stretch is measured at this many times the noise, where its edges are clear. */
const CLEAR = 64;
/** A stretch shorter than this share of the domain is one zero. */
const NARROW = 1e-5;
/** A series shows the order of a zero up to about this. */
const HIGHEST_ORDER = 12.5;
/** The order is read from the values at these multiples of a stretch's reach. */
const SPREAD = 1.5;

/**
 * Whether a function grows like a power of the distance from a point, on each side that it has. A multiple zero does.
 * A tail that decays exponentially does not: its apparent order grows with the distance.
 */
function isPowerLaw(
  sizes: (x: number[]) => Float64Array,
  { left, right }: Interval,
  at: number,
  stretch: Stretch,
  most: number,
): boolean {
  const sides = stretch
    .filter((edge) => edge > left && edge < right)
    .map((edge) => [0, 1, 2].map((k) => at + (edge - at) * SPREAD ** k));
  const usable = sides.filter((x) => x[2] >= left && x[2] <= right);
  return (
    usable.length > 0 &&
    usable.every((x) => {
      const [a, b, c] = sizes(x);
      const [near, far] = [b / a, c / b].map((ratio) => Math.log(ratio) / Math.log(SPREAD));
      return near > 0.5 && near < most && Math.abs(far - near) < 0.25 * near;
    })
  );
}

/** The findings of one patch, in the function's own coordinate. */
function findingsOf(whole: Expansion, { f, place, noise, sharp, blurred, hints }: Patch): Finding[] {
  const { domain } = f.space.axes[0];
  const finding = (kind: Finding["kind"], u: number, stretch: Stretch = [u, u]): Finding => {
    const [from, to] = stretch.map((edge) => place(edge, 0)).toSorted((a, b) => a - b);
    return { kind, at: place(u, 0), from, to };
  };
  if (largest(f.coefficients) === 0)
    return blurred.map((u) => finding("flat", u, [domain.left, domain.right]));
  const isUnderflow = noise <= UNDERFLOW && hints.length > 0;
  const stretches = stretchesBelow(f, blurred, CLEAR * noise).map((stretch) => {
    const own = blurred.filter((u) => holds(stretch, u));
    // A coarser patch sees more of a multiple zero, and has placed it better.
    const [hint] = hints.filter((u) => holds(stretch, u) && sizesAt(f, [u])[0] <= noise);
    const end = own.find((u) => u === domain.left || u === domain.right);
    const middle = isUnderflow ? (stretch[0] + stretch[1]) / 2 : (own[0] + own[own.length - 1]) / 2;
    const isOrigin =
      hints.length > 0 &&
      holds(stretch, 0) &&
      place(0, 0) === 0 &&
      formulaOf(whole).sampler(true)(Float64Array.of(0)).re[0] === 0;
    const at = isOrigin ? 0 : (end ?? hint ?? middle);
    const found = finding(isUnderflow ? "underflow" : "undecided", at, stretch);
    if (!isUnderflow)
      return isPowerLaw((u) => sizesAt(f, u), domain, at, stretch, HIGHEST_ORDER)
        ? { ...found, kind: "zero" as const }
        : found;
    const sizes = (x: number[]): Float64Array =>
      magnitudes(formulaOf(whole).sampler(true)(Float64Array.from(x)));
    const isZero = isPowerLaw(sizes, whole.space.axes[0].domain, found.at, [found.from, found.to], Infinity);
    return isZero ? { ...found, kind: "zero" as const } : found;
  });
  // Zeros that grow fainter up to a tail are likely to go on in it.
  const faint = stretches.filter(({ kind, from, to }) => kind === "zero" && Number.isFinite(to - from));
  const hasWaves = faint.length + (hints.length > 0 ? sharp.length : 0) > 1;
  const isTail = ({ kind, from, to }: Finding): boolean =>
    kind === "underflow" || !Number.isFinite(to - from);
  return [
    ...sharp.map((u): Finding => ({ ...finding("zero", u), isSharp: true })),
    ...stretches.map((found) => (hasWaves && isTail(found) ? { ...found, kind: "waves" as const } : found)),
  ];
}

/** The ends of the pieces of a function at which a weight makes it vanish. */
function weightZeros(f: Expansion): Finding[] {
  return piecesOf(pullBack(f)).flatMap((piece) => {
    const [axis] = piece.space.axes;
    if (!isSingular(axis)) return [];
    const ends = Float64Array.from(axis.domain.boundary);
    const [sizes, noise] = [sizesAt(piece, ends), noiseSampler(piece)(ends)];
    return [...ends]
      .filter((_, end) => sizes[end] <= 4 * noise[end] && sizes[end] < Infinity)
      .map((at) => ({ kind: "zero", at, from: at, to: at }));
  });
}

/** All findings, ascending, with those that touch made one. */
function survey(f: Expansion, patches: readonly Patch[]): Finding[] {
  const { domain } = pullBack(f).space.axes[0];
  const all = [...weightZeros(f), ...patches.flatMap((patch) => findingsOf(f, patch))];
  const unit = Math.max(...domain.pieces.map((piece) => Math.abs(piece.scale)));
  const width = ({ from, to }: Finding): number => to - from;
  const isNarrow = (found: Finding): boolean =>
    width(found) <= NARROW * (domain.isBounded ? domain.length : Math.min(unit, 1 + Math.abs(found.from)));
  const groups: Finding[] = [];
  for (const found of all.toSorted((a, b) => a.from - b.from || 0)) {
    const last = groups.at(-1);
    // Smooth pieces stop just short of a singular point, so stretches on its two sides do not quite meet.
    const reach = Math.max(Math.abs(found.from), domain.isBounded ? reachOf(domain) : 1);
    const gap = EPSILON * reach * (last && width(last) + width(found) > 0 ? 4096 : 16);
    if (!last || !(found.from <= last.to + gap)) groups.push(found);
    else {
      const [better, other] = width(found) < width(last) ? [found, last] : [last, found];
      groups[groups.length - 1] = {
        at: better.at,
        from: last.from,
        to: Math.max(last.to, found.to),
        kind: other.kind,
      };
    }
  }
  return groups.map((found) => (isNarrow(found) ? { ...found, kind: "zero" } : found));
}

/** The points, ascending, at which a function may change sign: its zeros, and one in each stretch that is below its noise. */
export const isolatedRoots = (f: Expansion): number[] =>
  survey(f, patchesOf(f, { margin: 1, followsTails: false }))
    .filter(({ kind, from, to }) => kind !== "flat" && Number.isFinite(to - from))
    .map(({ at }) => at);

/** Refuses to say where a function is zero on a stretch that it cannot see into. */
function undecided(f: Expansion, { from, to }: Finding): never {
  return fail(
    "unresolved",
    `The Fun is below its noise on [${format(from)}, ${format(to)}], so its zeros there cannot be decided. ` +
      (hasFormula(f)
        ? "Restrict it to a stretch outside that one."
        : "Give roots an interval outside that stretch, or make the Fun from its function."),
  );
}

/**
 * The real zeros, ascending; on a contour, as values of its parameter. A tail that decays without a change of sign,
 * towards infinity or until it underflows, has none.
 */
export function roots(f: Expansion): number[] {
  if (f.coefficients.shape.length !== 1)
    fail("invalid-argument", "roots needs a scalar Fun of one variable. Take a slice or a component first.");
  const { left, right, pieces } = pullBack(f).space.axes[0].domain;
  const patches = patchesOf(f, { margin: 1, followsTails: true });
  // Usually there is one series, in the function's own coordinate, and all its zeros are sharp.
  if (patches.length === 1 && patches[0].f.space === f.space && patches[0].blurred.length === 0)
    return [...patches[0].sharp];
  const all = survey(f, patches);
  // A closed contour ends where it starts.
  const repeats = f.space.axes[0].domain.contour?.isClosed && all[0]?.at === left && all.at(-1)?.at === right;
  const formula = hasFormula(f) && all.some(({ isSharp }) => !isSharp) && formulaOf(f).sampler(true);
  return all.slice(0, repeats ? -1 : undefined).flatMap((found) => {
    const { kind, at, from, to } = found;
    if (kind === "flat")
      fail(
        "ill-posed",
        `The Fun is zero everywhere${pieces.length > 1 ? ` on [${from}, ${to}]` : ""}, so every point is a root.`,
      );
    const isTail = !Number.isFinite(to - from) || (kind === "underflow" && (from <= left || to >= right));
    if (isTail && kind !== "waves" && !(from <= left && to >= right)) return [];
    if (kind !== "zero") undecided(f, found);
    if (!formula || found.isSharp) return [at];
    return quietly(() => polished(f, formula, at, [from, to])) ?? [at];
  });
}
