/** Eigenvalues of a differential problem: those of its pencils that stay put, with resolved modes, as the pencils grow. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { WarningHandler } from "../../core/warnings.js";
import type { Expansion } from "../../fun/expansion.js";
import { tailOf } from "../discrete/accuracy.js";
import { type Eigenpair, eigenpairsNear, type Pencil } from "../discrete/pencil.js";
import type { Failure } from "../linearised/residuals.js";
import { withDefectsMerged } from "./defective.js";

export interface EigenRequest {
  readonly count: number;
  /** Where eigenvalues are sought, and are most accurate. */
  readonly target: Complex;
  /** The order of preference, least first. By default, the distance from the target. */
  readonly rank?: (value: Complex) => number;
  /** The relative change between resolutions up to which an eigenvalue is confirmed. */
  readonly tolerance?: number;
  /** Where modes may lie beyond the reach of small sizes, the place among the sizes of one that reaches them. */
  readonly farStep?: number;
}

export interface ConfirmedPair extends Eigenpair {
  readonly fields: Expansion[];
}

export interface Spectrum<P extends Pencil> {
  /** At most `count` pairs, best first. */
  readonly pairs: ConfirmedPair[];
  /** The pencil that they belong to. */
  readonly pencil: P;
  /** An eigenvalue that would be among them, but has not been confirmed. */
  readonly doubtful?: Complex;
}

interface Candidate extends ConfirmedPair {
  readonly isResolved: boolean;
  readonly isConfirmed: boolean;
}

export const TOLERANCE = 1e-9;
/** Eigenvalues sought beyond those wanted, so that the same ones turn up at each resolution. */
const SPARE = 4;
/** An unresolved eigenvalue this many times larger than the confirmed ones is an infinite one that truncation made finite. */
const RUNAWAY = 1e3;

const largestValue = (pairs: readonly Eigenpair[]): number =>
  Math.max(0, ...pairs.map(({ value }) => C.abs(value)));

/** The eigenpairs of a pencil, best first: all of them, or at least as many as are wanted. */
function survey(pencil: Pencil, request: EigenRequest, shift: Complex): Eigenpair[] {
  const { target, rank = (value: Complex): number => C.abs(C.sub(value, target)) } = request;
  // Under another ranking the best may lie anywhere, so as many as can be afforded are found.
  const count = !request.rank
    ? request.count + SPARE
    : pencil.matrices
      ? Infinity
      : 3 * (request.count + SPARE);
  const near = eigenpairsNear(pencil, shift, count);
  const pairs = withDefectsMerged(near, largestValue(near.slice(0, SPARE)));
  return pairs.toSorted((a, b) => rank(a.value) - rank(b.value) || b.value.im - a.value.im);
}

/**
 * The shift for the next resolution, a little off the target. A target on an eigenvalue then does no harm, and
 * values that come from rounding alone, as in an empty spectrum, cannot repeat themselves.
 */
function nextShift({ target, count }: EigenRequest, pairs: readonly Eigenpair[], step: number): Complex {
  const distances = pairs.map(({ value }) => C.abs(C.sub(value, target))).toSorted((a, b) => a - b);
  const radius = distances[Math.min(count + 1, distances.length - 1)] ?? 0;
  return { re: target.re + (radius * Math.SQRT2) / (100 + 10 * step), im: target.im };
}

/** Marks the pairs whose modes are resolved, and of those the ones that have a partner of their own among the others. */
function judge(
  pencil: Pencil,
  pairs: readonly Eigenpair[],
  others: readonly Eigenpair[],
  { count, tolerance = TOLERANCE }: EigenRequest,
  maxTail: number,
): Candidate[] {
  const modes = pairs.map((pair) => {
    const fields = pencil.fieldsOf(pair.vector);
    return { ...pair, fields, isResolved: tailOf(fields) <= maxTail };
  });
  // An eigenvalue at zero is measured against its neighbours.
  const floor = largestValue(modes.filter((mode) => mode.isResolved).slice(0, count + SPARE)) / 100;
  const partners = others.map(({ value }) => value);
  return modes.map((mode) => {
    const distances = partners.map((value) => C.abs(C.sub(value, mode.value)));
    const nearest = Math.min(...distances);
    const scale = Math.max(C.abs(mode.value), floor || largestValue(pairs.slice(0, 2)) / 100);
    const isConfirmed = mode.isResolved && nearest <= tolerance * scale;
    if (isConfirmed) partners.splice(distances.indexOf(nearest), 1);
    return { ...mode, isConfirmed };
  });
}

const best = (candidates: readonly Candidate[], count: number): Candidate[] =>
  candidates.filter((candidate) => candidate.isConfirmed).slice(0, count);

/** The unconfirmed candidates that may yet earn a place. */
function rivalsOf(candidates: readonly Candidate[], count: number): Candidate[] {
  const reach = RUNAWAY * largestValue(best(candidates, count + SPARE)) || Infinity;
  return candidates
    .filter(({ value, isResolved }) => isResolved || C.abs(value) <= reach)
    .slice(0, count)
    .filter((candidate) => !candidate.isConfirmed);
}

/** Whether a pencil has a resolved eigenvalue that is plainly nearer the target than the last of some pairs, and is none of them. */
function findsBetter(
  pencil: Pencil,
  pairs: readonly Eigenpair[],
  request: EigenRequest,
  shift: Complex,
): boolean {
  const distance = ({ value }: Eigenpair): number => C.abs(C.sub(value, request.target));
  const radius = Math.max(...pairs.map(distance)) * (1 - 1e-6);
  const within = (all: readonly Eigenpair[]): Eigenpair[] => all.filter((pair) => distance(pair) < radius);
  const resolved = within(survey(pencil, request, shift)).filter(
    ({ vector }) => tailOf(pencil.fieldsOf(vector)) <= TOLERANCE,
  );
  return resolved.length > within(pairs).length;
}

/** The failure of the first pair that has one. The mode of a defective value has too few digits to be judged. */
export function firstFailing<T extends Pick<Eigenpair, "isDefective">>(
  pairs: readonly T[],
  failureOf: (pair: T) => Failure | undefined,
): Failure | undefined {
  for (const pair of pairs) {
    const failure = pair.isDefective ? undefined : failureOf(pair);
    if (failure) return failure;
  }
  return undefined;
}

export function warnOfDoubt({ doubtful }: Pick<Spectrum<Pencil>, "doubtful">, warn: WarningHandler): void {
  if (doubtful)
    warn(
      `An eigenvalue near ${C.format({ re: Number(doubtful.re.toPrecision(4)), im: Number(doubtful.im.toPrecision(4)) })} is left out, since it moves from one resolution to the next. ` +
        "It may be spurious, part of a continuous spectrum, or too sensitive to rounding. Try a looser tolerance.",
    );
}

/**
 * Goes through the resolutions until the best eigenvalues are all confirmed by the resolution before. It also
 * stops once the others have had resolved modes three times running: those are too sensitive to rounding to be found.
 */
export function refineEigenpairs<R, P extends Pencil>(
  pencilAt: (resolution: R) => P,
  sizes: readonly R[],
  request: EigenRequest,
): Spectrum<P> {
  const { count, tolerance = TOLERANCE } = request;
  let [previous, shift, streak] = [[] as Eigenpair[], request.target, 0];
  for (let step = 0; ; step++) {
    const pencil = pencilAt(sizes[step]);
    const found = survey(pencil, request, shift);
    const candidates = judge(pencil, found, previous, request, tolerance);
    const [pairs, rivals] = [best(candidates, count), rivalsOf(candidates, count)];
    const isResolved = rivals.every((rival) => rival.isResolved);
    const isComplete = rivals.length === 0 && pairs.length === count;
    streak = isResolved ? streak + 1 : 0;
    const spectrum = { pairs, pencil, doubtful: rivals[0]?.value };
    // Features far out on an unbounded axis leave no trace at a small size, so a large one has the last word.
    if (
      isComplete &&
      step < (request.farStep ?? 0) &&
      findsBetter(pencilAt(sizes[request.farStep ?? 0]), pairs, request, shift)
    ) {
      [previous, shift] = [found, nextShift(request, found, step)];
      continue;
    }
    if (isComplete || streak === 3) return spectrum;
    if (step === sizes.length - 1) {
      if (pairs.length > 0 || isResolved) return spectrum;
      fail(
        "unresolved",
        `No eigenvalue has converged with ${pencil.size} unknowns. The spectrum may be continuous there, or the ` +
          "modes singular. Try another target, a looser tolerance or a higher resolution.",
      );
    }
    [previous, shift] = [found, nextShift(request, found, step)];
  }
}

/** The best eigenpairs of a pencil that a finer one confirms. */
export function confirmEigenpairs<P extends Pencil>(
  pencil: P,
  finer: Pencil,
  request: EigenRequest,
): Spectrum<P> {
  const others = survey(finer, request, request.target);
  const found = survey(pencil, request, nextShift(request, others, 0));
  // An eigenvalue can be right to twice as many digits as its mode.
  const candidates = judge(pencil, found, others, request, Math.sqrt(request.tolerance ?? TOLERANCE));
  return { pairs: best(candidates, request.count), pencil };
}
