/** Eigenvalues and eigenfunctions of operators with conditions. */
import { checkInteger, checkOptions, isList, refuse } from "../../core/checks.js";
import { isScalar, toComplex } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { lengthsOf } from "../../fun/expansion.js";
import { toFun } from "../../fun/object.js";
import type { Fun, Scalar } from "../../fun/types.js";
import { blockRecipe, rowsOfBlock } from "../../operators/block.js";
import { toScalarSpace } from "../../operators/inference.js";
import { imageOf } from "../../operators/object.js";
import { numberRecipe, operatorProduct } from "../../operators/recipe.js";
import { sumInRange } from "../../operators/terms.js";
import type { BlockOperator, BlockRows, OperatorLike } from "../../operators/types.js";
import type { Space } from "../../spaces/space.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { checkAccuracy, resolutions } from "../discrete/accuracy.js";
import { checkModes } from "../discrete/modes.js";
import type { Pencil } from "../discrete/pencil.js";
import type { BlockSystem, PointIn, System } from "../linear.js";
import { pdePencil } from "../product/box/pencil.js";
import { coupledPencils } from "../product/line/truncation.js";
import type { CoupledPencil } from "../product/line/truncation.js";
import { coupledOn } from "../systems/one-variable.js";
import { readSystem, spacesOf } from "../systems/reading.js";
import type { WrittenSystem } from "../systems/reading.js";
import { pdeOn, termsOfRow } from "../systems/several-variables.js";
import { normalised } from "./functions.js";
import type { Mode } from "./functions.js";
import { leftModes } from "./left.js";
import { confirmEigenpairs, refineEigenpairs } from "./refine.js";
import type { EigenRequest, Spectrum } from "./refine.js";

/** What `eigs` looks for, and how hard. */
export interface EigsOptions {
  /** The space of the eigenfunctions. By default it is inferred as for `solve`. */
  readonly space?: SpaceLike;
  /** How many eigenvalues to find. The default is 6. */
  readonly count?: number;
  /** The point nearest to which they are sought. The default is 0. */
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
}

/** Confirmed eigenpairs, nearest the target first. There may be fewer than were asked for. */
export interface Eigenfunctions<F> {
  readonly values: Complex[];
  /** Each has L² norm 1, and is real if the problem and its eigenvalue are. */
  readonly functions: F[];
  /** With the option `left`: the w_i for which ∫ conj(w_i) M u_j is 1 if i = j, and otherwise 0. */
  readonly left?: F[];
}

const MAX_COUNT = 1000;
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

type TypedPencil = Pencil & { readonly isComplex: boolean };

/** The pencils of a problem, and for each axis how far its coefficients reach: a coarser pencil would not see them. */
interface Family<P extends TypedPencil> {
  readonly pencilAt: (modes: readonly number[]) => P;
  readonly reach: readonly number[];
}

function inOneVariable(
  stiffness: WrittenSystem,
  mass: WrittenSystem,
  spaces: readonly Space[],
): Family<CoupledPencil> {
  const axes = spaces.map((space) => space.axes[0]);
  const [l, m] = [stiffness, mass].map((written) => coupledOn(written, axes));
  const pencilAt = coupledPencils(l, {
    ...m,
    conditions: l.conditions.map(({ count }) => ({ count, blocks: [] })),
  });
  const blocks = [l, m].flatMap(({ equations }) => equations.flatMap((equation) => equation.blocks));
  const reach = Math.max(
    ...blocks.map((block) => (block ? Math.max(block.matrix.lower, block.head?.count ?? 0) : 0)),
  );
  return { pencilAt: ([modes]) => pencilAt(modes), reach: [Math.ceil(reach / axes[0].pieces.length)] };
}

function inSeveralVariables(
  stiffness: WrittenSystem,
  mass: WrittenSystem,
  space: Space,
): Family<TypedPencil> {
  const steady = pdeOn(stiffness, space);
  const first = steady.equations.length - mass.equations.length;
  const rates = mass.equations.map((row) =>
    termsOfRow(row, space)[0].map((term) => ({ ...term, isRate: true })),
  );
  const equations = steady.equations.map((terms, k) => (k < first ? terms : [...terms, ...rates[k - first]]));
  const factors = equations
    .flat()
    .flatMap(({ steps }) => steps.flatMap((step) => (step.kind === "multiplication" ? [step.by] : [])));
  return {
    pencilAt: (modes) => pdePencil({ ...steady, equations }, modes),
    reach: space.names.map((name) =>
      Math.max(0, ...factors.map((f) => lengthsOf(f)[f.space.names.indexOf(name)] ?? 0)),
    ),
  };
}

function spectrumOf<P extends TypedPencil>(
  { pencilAt, reach }: Family<P>,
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
  const least = reach.map((n) => Math.max(wanted, 2 * n + 4));
  const longest = Math.max(...least);
  const affordable = Math.floor(
    (options.maxLength ?? (rank === 1 ? MAX_LENGTH : MAX_TENSOR_LENGTH)) ** (1 / rank) + 1e-9,
  );
  if (options.maxLength !== undefined && affordable < 3 * Math.max(...reach) + 12)
    fail(
      "unresolved",
      `A maxLength of ${options.maxLength} is too small to confirm an eigenvalue of this problem.`,
    );
  const most = options.maxLength === undefined ? Math.max(affordable, Math.ceil(2.25 * longest)) : affordable;
  const sizes = resolutions(longest, most).map((size, step) =>
    least.map((n) => Math.min(size, Math.ceil(n * 1.5 ** step))),
  );
  return refineEigenpairs(pencilAt, sizes, request);
}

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
  const request = readRequest(options);
  const stiffness = readSystem(system);
  const mass = readMass(options.mass ?? 1, stiffness);
  const chosen = options.space === undefined ? undefined : toScalarSpace("The space of eigs", options.space);
  const spaces = spacesOf(
    { ...stiffness, equations: [...stiffness.equations, ...mass.equations] },
    chosen,
    [],
  );
  const [space] = spaces;
  if (options.left && (space.axes.length > 1 || space.axes[0].domain.contour))
    fail("incompatible", "Left eigenfunctions need a space of one real variable.");
  const line = space.axes.length === 1 ? inOneVariable(stiffness, mass, spaces) : undefined;
  const { pairs, pencil } = spectrumOf<TypedPencil>(
    line ?? inSeveralVariables(stiffness, mass, space),
    space,
    request,
    options,
  );

  const found = normalised(pairs, !pencil.isComplex);
  const present = (mode: Mode): unknown => (stiffness.isCoupled ? mode.map((f) => toFun(f)) : toFun(mode[0]));
  const result = {
    values: found.map(({ value }) => value),
    functions: found.map(({ mode }) => present(mode)),
  };
  if (!line || !options.left) return result;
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
  return { ...result, left: left.map(present) };
}
