/** Eigenvalues and eigenfunctions of operators with conditions. */
import { checkInteger, checkOptions, isList, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { type Complex, isScalar, toComplex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, largest } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { warningHandler, type WarningHandler } from "../../core/warnings.js";
import { toFun } from "../../fun/object.js";
import type { Fun, Scalar } from "../../fun/types.js";
import type { Action } from "../../operators/action.js";
import { blockRecipe, rowsOfBlock } from "../../operators/block.js";
import { toScalarSpace } from "../../operators/inference.js";
import { imageOf } from "../../operators/object.js";
import { numberRecipe, operatorProduct } from "../../operators/recipe.js";
import { sumInRange } from "../../operators/terms.js";
import type { BlockOperator, BlockRows, OperatorLike } from "../../operators/types.js";
import { chartOf } from "../../spaces/mapped.js";
import type { Space } from "../../spaces/space.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { checkAccuracy, resolutions } from "../discrete/accuracy.js";
import { checkModes } from "../discrete/modes.js";
import { conditionNumber, residualOfPair } from "../discrete/pencil.js";
import type { BlockSystem, PointIn, System } from "../linear.js";
import { linearFailure } from "../linearised/linear-residuals.js";
import { accepted } from "../linearised/residuals.js";
import type { CoupledPencil } from "../product/line/truncation.js";
import { readSystem, spacesOf, type WrittenSystem } from "../systems/reading.js";
import { warnOfDefects } from "./defective.js";
import { withEndExponents } from "./exponents.js";
import {
  type Family,
  inOneVariable,
  inSeveralVariables,
  type TypedPencil,
  withRoughCoefficients,
} from "./families.js";
import { type Mode, normalised } from "./functions.js";
import { leftModes } from "./left.js";
import { roughSpace } from "./projection.js";
import {
  confirmEigenpairs,
  type EigenRequest,
  firstFailing,
  refineEigenpairs,
  type Spectrum,
  TOLERANCE,
  warnOfDoubt,
} from "./refine.js";
import { inNaturalUnits } from "./units.js";

/** What `eigs` looks for, and how hard. */
export interface EigsOptions {
  /** The space of the eigenfunctions. By default it is inferred as for `solve`. */
  readonly space?: SpaceLike;
  /** How many eigenvalues to find. The default is 6. */
  readonly count?: number;
  /** The point nearest to which they are sought. The default is 0; for an integral operator, the largest are sought. */
  readonly target?: Scalar;
  /** The M of L u = λ M u, by default 1. For several unknowns it has a row for each equation, or stands for a diagonal. */
  readonly mass?: OperatorLike<Scalar> | BlockOperator<Scalar> | BlockRows<Scalar>;
  /** Whether to find the left eigenfunctions too, in one variable. */
  readonly left?: boolean;
  /** The relative change between two resolutions up to which an eigenvalue is confirmed. The default is 1e-9. */
  readonly tolerance?: number;
  /** The most coefficients to try for each unknown. */
  readonly maxLength?: number;
  /** A fixed number of coefficients, for every axis or for each. Half as many again are used to confirm. */
  readonly modes?: number | readonly number[];
  /** Receives doubts, such as an eigenvalue that is defective or was left out. By default they go to the console. */
  readonly onWarning?: WarningHandler;
}

/** Confirmed eigenpairs, nearest the target first. There may be fewer than were asked for. */
export interface Eigenfunctions<F> {
  readonly values: Complex[];
  /** Each has L² norm 1, and is real if the problem and its eigenvalue are. */
  readonly functions: F[];
  /** For each pair, ‖L u - λ M u‖/‖M u‖ in coefficients. */
  readonly residuals: number[];
  /** The factor by which each value magnifies a change in the operator, in the norm of the coefficients. They are computed when first read. */
  readonly conditionNumbers: number[];
  /** With the option `left`: the w_i for which ∫ conj(w_i) M u_j is 1 if i = j, and otherwise 0. */
  readonly left?: F[];
}

const MAX_COUNT = 1000;
/** So many Hermite functions reach to about |x| = 40. */
const FAR_LENGTH = 1024;
/** The default maxLength in one variable, and in more. */
const [MAX_LENGTH, MAX_TENSOR_LENGTH] = [2 ** 12, 2 ** 15];

/** -M, as the equations of a system with the unknowns of another. */
function readMass(mass: unknown, stiffness: WrittenSystem): WrittenSystem {
  const { equations, kinds } = stiffness;
  const rows =
    rowsOfBlock(mass) ??
    (isList(mass) ? Array.from(mass) : equations.map((_, i) => kinds.map((__, j) => (i === j ? mass : 0))));
  const entriesOf = (row: unknown): unknown[] =>
    isList(row) && row.length === kinds.length && rows.length === equations.length
      ? Array.from(row)
      : refuse("mass", `an operator, or ${equations.length} rows of ${kinds.length}`, mass);
  const blocks = rows.map((row) => entriesOf(row).map(blockRecipe));
  if (!blocks.flat().some(Boolean)) refuse("mass", "an operator other than zero", mass);
  return {
    ...stiffness,
    conditions: [],
    equations: equations.map((row, i) => ({
      ...row,
      blocks: blocks[i].map((block) => block && operatorProduct(numberRecipe(-1), block)),
    })),
  };
}

function spectrumOf<P extends TypedPencil>(
  { pencilAt, reach, needs, longest: limit }: Family<P>,
  space: Space,
  request: EigenRequest,
  options: EigsOptions,
): Spectrum<P> {
  if (options.modes !== undefined) {
    const modes = checkModes(space.names, options.modes);
    return confirmEigenpairs(pencilAt(modes), pencilAt(modes.map((n) => Math.ceil(1.5 * n))), request);
  }
  const rank = reach.length;
  const wanted = Math.ceil((rank === 1 ? 20 : 10) + 2 * request.count ** (1 / rank));
  // Growth by 3/2 must exceed the bandwidth of the coefficients, or it could add only modes that stay zero.
  const affordable = Math.floor(
    (options.maxLength ?? limit ?? (rank === 1 ? MAX_LENGTH : MAX_TENSOR_LENGTH)) ** (1 / rank) + 1e-9,
  );
  const waves = needs?.(C.abs(request.target)) ?? [];
  if (Math.max(...waves) > affordable)
    warningHandler(options.onWarning)(
      `Eigenfunctions near the target may need ${waves.join(" × ")} modes, so some may be missed. Give modes, or raise maxLength.`,
    );
  const least = reach.map((n, k) => Math.max(wanted, 2 * n + 4, waves[k] <= affordable ? waves[k] : 0));
  const longest = Math.max(...least);
  if (options.maxLength !== undefined && affordable < 3 * Math.max(...reach) + 12)
    fail(
      "unresolved",
      `A maxLength of ${options.maxLength} is too small to confirm an eigenvalue of this problem.`,
    );
  const most = options.maxLength === undefined ? Math.max(affordable, Math.ceil(2.25 * longest)) : affordable;
  const sizes = resolutions(longest, most).map((size, step) =>
    least.map((n) => Math.min(size, Math.ceil(n * 1.5 ** step))),
  );
  const isFarReaching =
    rank === 1 && space.axes[0].pieces.some((piece) => !piece.domain.isBounded && !chartOf(piece));
  return refineEigenpairs(pencilAt, sizes, {
    ...request,
    farStep: isFarReaching ? sizes.findLastIndex(([size]) => size <= FAR_LENGTH) : 0,
  });
}

/** A point beyond the eigenvalues of an integral operator, and of their size. */
const sizeOfSpectrum = ({ head, matrix }: Action): Complex =>
  C.toComplex(Math.PI * (largest(matrix.rows(0, 8)) + (head ? largest(head.columns(head.count)) : 0)));

function readRequest(options: EigsOptions): EigenRequest {
  checkOptions("eigs", options, [
    "space",
    "count",
    "target",
    "mass",
    "left",
    "tolerance",
    "maxLength",
    "modes",
    "onWarning",
  ]);
  checkAccuracy(options);
  const { count = 6, target = 0, left = false, tolerance } = options;
  if (typeof left !== "boolean") refuse("left", "true or false", left);
  if (!isScalar(target)) refuse("target", "a real or complex number", target);
  return {
    count: checkInteger("count", count, 1, MAX_COUNT),
    target: toComplex(entryAt(toNdArray("target", target), 0)),
    tolerance,
  };
}

/**
 * The eigenvalues of L u = λ M u nearest a target, for a system written as for `solve`, with zero in every condition.
 * It raises the resolution by itself, and returns only the pairs that two resolutions agree on.
 */
export function eigs<const O extends EigsOptions = object>(
  system: BlockSystem,
  options?: O,
): Eigenfunctions<Fun<Scalar, PointIn<O>>[]>;
export function eigs<const O extends EigsOptions = object>(
  system: System,
  options?: O,
): Eigenfunctions<Fun<Scalar, PointIn<O>>>;
export function eigs(system: unknown, options: EigsOptions = {}): Eigenfunctions<unknown> {
  const asked = readRequest(options);
  const warn = warningHandler(options.onWarning);
  const stiffness = readSystem(system);
  const mass = readMass(options.mass ?? 1, stiffness);
  const chosen = options.space === undefined ? undefined : toScalarSpace("The space of eigs", options.space);
  const inferred = spacesOf(
    { ...stiffness, equations: [...stiffness.equations, ...mass.equations] },
    chosen,
    [],
  );
  const [operator] = stiffness.equations[0].blocks;
  const rough = roughSpace(
    stiffness.equations.map((row, i) => ({ ...row, blocks: [...row.blocks, ...mass.equations[i].blocks] })),
    [...inferred, ...inferred],
  );
  const isScalarOnLine =
    operator !== undefined && !stiffness.isCoupled && inferred[0].axes.length === 1 && !rough;
  const spaces = chosen
    ? inferred
    : rough
      ? inferred.map(() => rough)
      : isScalarOnLine
        ? [withEndExponents(operator, inferred[0])]
        : inferred;
  const [space] = spaces;
  // The eigenvalues of an integral operator crowd towards 0.
  const isCompact = isScalarOnLine && options.target === undefined && operator.on(space.axes[0]).order < 0;
  const request = isCompact
    ? {
        ...asked,
        rank: (value: Complex): number => -C.abs(value),
        target: sizeOfSpectrum(operator.on(space.axes[0])),
      }
    : asked;
  if (options.left && (space.axes.length > 1 || space.axes[0].domain.contour))
    fail("incompatible", "Left eigenfunctions need a space of one real variable.");
  const onLine = (l: WrittenSystem, m: WrittenSystem): Family<CoupledPencil> =>
    (rough ? withRoughCoefficients : inOneVariable)(l, m, spaces);
  const family = inNaturalUnits<TypedPencil>(
    space.axes.length === 1 ? onLine : (l, m) => inSeveralVariables(l, m, space),
    stiffness,
    mass,
    spaces,
  );
  const rowsAt = options.modes === undefined ? family.rowsAt : undefined;
  const { tolerance = TOLERANCE } = request;
  const spectrum = accepted(
    (tighter) => spectrumOf(family, space, { ...request, tolerance: tighter }, options),
    ({ pairs }) =>
      firstFailing(
        pairs,
        ({ value, fields }) => rowsAt && linearFailure(space, rowsAt(value), fields, tolerance),
      ),
    tolerance,
  );
  const { pairs, pencil } = spectrum;
  warnOfDefects(pairs, warn);
  warnOfDoubt(spectrum, warn);
  const found = normalised(pairs, !pencil.isComplex);
  const present = (mode: Mode): unknown => (stiffness.isCoupled ? mode.map((f) => toFun(f)) : toFun(mode[0]));
  let conditions: number[] | undefined;
  const result = {
    values: found.map(({ value }) => value),
    functions: found.map(({ mode }) => present(mode)),
    residuals: pairs.map((pair) => residualOfPair(pencil, pair)),
    get conditionNumbers() {
      const gap = Math.max(...pairs.map(({ value }) => C.abs(value))) || 1;
      return (conditions ??= pairs.map((pair) => conditionNumber(pencil, pair, gap)));
    },
  };
  if (!options.left) return result;
  const line = onLine(stiffness, mass);
  const massTimes = (mode: Mode): Mode =>
    mass.equations.map(({ blocks }) =>
      sumInRange(
        mode.map((f, j) => imageOf(operatorProduct(numberRecipe(-1), blocks[j] ?? numberRecipe(0)), f)),
      ),
    );
  const left = leftModes(
    (modes) => line.pencilAt([modes]),
    found.map((pair) => ({ ...pair, image: massTimes(pair.mode) })),
  );
  return Object.assign(result, { left: left.map(present) });
}
