/** Linear stability on a curved space, for perturbations of one azimuthal wavenumber or one harmonic degree. */
import { checkFinite, checkInteger, checkKeys, isRecord } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { largest, magnitudes, scaled, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { curvedModelOf } from "../../equations/curved/model.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import type { Splitter } from "../../equations/curved/parts.js";
import { linearEquation } from "../../equations/curved/terms.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import { childrenOf, descendants } from "../../equations/graph.js";
import type { Problem } from "../../equations/problem.js";
import { failAt } from "../../equations/source.js";
import { innerOfFields, scaledField } from "../../fun/curved/algebra.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { zeroField } from "../../fun/curved/field.js";
import { norm } from "../../linalg/dense/matrix.js";
import { read } from "../../linalg/dense/runs.js";
import { multiplied, placed, transposed } from "../../linalg/triplets.js";
import type { Triplets } from "../../linalg/triplets.js";
import { Chebyshev } from "../../spaces/chebyshev.js";
import { keepReal } from "../../spaces/curved/action.js";
import { Basis } from "../../spaces/curved/basis.js";
import { Geometry } from "../../spaces/curved/space.js";
import { TensorSpace } from "../../spaces/tensor.js";
import { eigenpairsNear } from "../eigs/pencil.js";
import type { Eigenpair, Pencil, Weights } from "../eigs/pencil.js";
import { confirmEigenpairs, refineEigenpairs, resolutions } from "../eigs/refine.js";
import type { EigenRequest } from "../eigs/refine.js";
import { Assembly } from "./assembly.js";
import { Engine } from "./engine.js";
import { Evaluator } from "./evaluator.js";
import { almostBanded, factorsOf, withGauges } from "./factors.js";
import { checkCounts, setState, toUnknown } from "./states.js";
import { blockSystem } from "./truncation.js";
import type { BlockSystem } from "./truncation.js";

/** Perturbations go as exp(i m phi + i k z), and have the one degree ℓ if that is given. */
interface Waves {
  readonly m: number;
  readonly k: number;
  readonly ell: number | undefined;
}

interface CurvedPencil extends Pencil {
  readonly system: BlockSystem;
  readonly basis: Basis;
}

/** The largest pencil whose every eigenvalue is affordable. */
const DENSE = 700;
/** The fewest wavenumbers or degrees, which let the base state show whether it is symmetric. */
const LEAST = 4;

function readWaves(space: Geometry, given: unknown = {}): Waves {
  const names = ["phi", ...(space.isSpherical ? ["ell"] : space.extent.length ? ["z"] : [])];
  checkKeys("wavenumbers", "axis", given, names);
  const { phi, z, ell } = isRecord(given)
    ? given
    : fail("invalid-argument", "wavenumbers must be an object.");
  if ((phi ?? ell) === undefined || (z === undefined && names.includes("z"))) {
    const example = space.isSpherical
      ? "{ phi: 1 } or { ell: 1 }"
      : `{ phi: 1${space.extent.length ? ", z: 1" : ""} }`;
    fail(
      "invalid-argument",
      `On ${String(space)}, modes are found one wavenumber at a time. Give wavenumbers such as ${example}.`,
    );
  }
  const m = checkInteger("The wavenumber along phi", phi ?? 0, -600, 600);
  return {
    m,
    k: checkFinite("The wavenumber along z", z ?? 0),
    ell: ell === undefined ? ell : checkInteger("ell", ell, Math.abs(m), 600),
  };
}

/** The pencil for some numbers of modes along the axes that have no wavenumber, for m ≥ 0. */
function pencilOf(
  model: CurvedModel,
  equations: readonly LinearEquation[],
  { m, k, ell }: Waves,
  about: unknown,
  counts: readonly number[],
): CurvedPencil {
  const { space, symbols, graph, lineariser } = model;
  const keys =
    space.isSpherical && ell === undefined ? Array.from({ length: counts[0] }, (_, j) => m + j) : [ell ?? m];
  const radial = counts[counts.length - 1] + (space.radial?.hasCentre ? keys[0] >> 1 : 0);
  const basis = new Basis(
    space,
    space.gather([
      Math.max(LEAST, m + 1),
      Math.max(LEAST, space.isSpherical ? keys[0] + keys.length : 0),
      radial,
    ]),
  );
  const engine = new Engine(
    basis,
    symbols,
    basis.sizes.map(() => 1.5),
  );
  const state = engine.arena.allocate(engine.stateBytes);
  setState(engine, state, "about", about);
  const evaluator = new Evaluator(engine, graph, { state, indexOf: (node) => lineariser.indexOf(node) });
  // Derivatives amplify the rounding errors of a base state.
  const floor = 1e-12 * largest(vector(engine.arena.view(state, engine.stateBytes / 8)));
  const assembly = evaluator.at(
    state,
    0,
    () =>
      new Assembly(evaluator, equations, ({ entries }) =>
        entries.some(({ node }) => lineariser.dependsOnBase(node)) ? floor : 0,
      ),
  );
  assembly.demandSymmetry(
    "Make the coefficients and the base state symmetric, or step the problem with a Simulation.",
  );
  if (assembly.isCoupled && ell !== undefined)
    fail(
      "ill-posed",
      "A coefficient or the base state depends on direction, which couples harmonic degrees. Give wavenumbers: { phi: m } instead of ell.",
    );
  const system = withGauges(
    blockSystem(engine, assembly, { keys, first: space.isSpherical ? m : 0, count: 1, axial: k }),
    equations,
  );

  const { columns } = system;
  const size = columns.length;
  const [mass, stiffness] = [system.mass, system.stiffness].map((matrix) =>
    matrix.filter(({ row }) => row < size),
  );
  const combined = (weights: Weights): Triplets =>
    [...placed(mass, weights.mass), ...placed(stiffness, weights.stiffness)].filter(
      ({ re, im }) => re !== 0 || im !== 0,
    );
  const dense = (matrix: Triplets): NdArray => almostBanded(matrix, size, size, size)[1];
  const shape = [keys.length, basis.depth(keys[0])];
  const plane = TensorSpace(Chebyshev(), Chebyshev());
  return {
    system,
    basis,
    size,
    apply: (weights, x, adjoint) =>
      multiplied(adjoint ? transposed(combined(weights)) : combined(weights), size, x),
    factor: (weights) => factorsOf(system, combined(weights)),
    ...(size <= DENSE && { matrices: () => ({ mass: dense(mass), stiffness: dense(stiffness) }) }),
    // The size of the mode at each degree and radial index is all that its resolution is judged by.
    fieldsOf(x) {
      const coefficients = zeros(shape);
      magnitudes(x).forEach((value, j) => {
        const { key, n } = columns[j];
        const at =
          (key - keys[0]) * shape[1] +
          Math.min(shape[1] - 1, n + (space.radial?.hasCentre ? (key >> 1) - (keys[0] >> 1) : 0));
        coefficients.re[at] = Math.max(coefficients.re[at], value);
      });
      return [{ space: plane, coefficients }];
    },
  };
}

/** The real and imaginary parts of each unknown in an eigenvector. A cylinder is one wavelength long. */
function partsOf(
  { symbols, space }: CurvedModel,
  { system, basis: { sizes } }: CurvedPencil,
  { m, k }: Waves,
  x: NdArray,
): Parts[] {
  const own =
    k === 0 ? space : new Geometry("cylinder", { ...space.extent, length: (2 * Math.PI) / Math.abs(k) });
  const basis = new Basis(
    own,
    sizes.with(0, m + 1).map((size, axis) => (own.names[axis] === "z" ? 2 : size)),
  );
  const order = space.isSpherical ? m : (basis.orders + Math.sign(k)) % basis.orders;
  return symbols.fields.map(({ shape: { length: rank } }, owner) =>
    [C.ONE, { re: 0, im: -1 }].map((turn) => {
      const f = zeroField(basis, rank);
      system.columns.forEach((slot, j) => {
        const { re, im } = C.scale(C.mul(turn, read(x, j)), m === 0 ? 1 : 0.5);
        if (slot.owner === owner) f.data.set([re, im], basis.at(slot.component, slot.key, slot.n, order));
      });
      keepReal(basis, rank, f.data);
      return f;
    }),
  );
}

export interface CurvedStabilityOptions {
  readonly about: unknown;
  readonly wavenumbers?: unknown;
  readonly modes?: unknown;
  readonly maxLength?: number;
}

function findPairs(
  pencilAt: (counts: readonly number[]) => CurvedPencil,
  free: readonly string[],
  request: EigenRequest,
  options: CurvedStabilityOptions,
): { pairs: readonly Eigenpair[]; pencil: CurvedPencil } {
  if (free.length === 0) {
    const pencil = pencilAt([1]);
    return { pencil, pairs: eigenpairsNear(pencil, request.target, Infinity) };
  }
  if (options.modes !== undefined) {
    const counts = checkCounts(free, options.modes);
    return confirmEigenpairs(
      pencilAt(counts),
      pencilAt(counts.map((count) => Math.ceil(1.25 * count) + 2)),
      request,
    );
  }
  const [least, most] = free.length === 1 ? [24, request.rank ? 170 : 400] : [12, 42];
  return refineEigenpairs(
    pencilAt,
    resolutions(least, options.maxLength ?? most).map((size) => free.map(() => size)),
    request,
  );
}

/** The converged eigenvalues that a request prefers, in no order, with their normalised modes. */
export function curvedEigenmodes(
  problem: Problem,
  request: EigenRequest,
  options: CurvedStabilityOptions,
): { value: Complex; mode: Readonly<Record<string, unknown>>; residual: number }[] {
  const model = curvedModelOf(problem);
  const { space, graph: g, lineariser, symbols } = model;
  const given = readWaves(space, options.wavenumbers);
  // The modes of -m and -k are the conjugates of those that the conjugate equations have at m and k.
  const sign = given.m < 0 ? -1 : 1;
  const split: Splitter = (node) => model.split(node).map((part, plane) => g.scale(sign ** plane, part));
  const equations = model.equations.map(({ left, right, span }) => {
    const nodes = left.map((node, j) => lineariser.variation(g.subtract(node, right[j])));
    if (descendants(nodes).some((node) => node.hasTime && childrenOf(node).length === 0))
      failAt(span, "ill-posed", "The linearised equation depends on the time.");
    return linearEquation({ ...model, split }, nodes, span);
  });
  const prognostic = new Set(
    equations.flatMap(({ terms }) => terms.flatMap(({ field, isRate }) => (isRate ? [field] : []))),
  );
  if (prognostic.size === 0)
    fail(
      "ill-posed",
      "No derivative in time is left in the linearised equations. Write dt(u) where the eigenvalue multiplies u.",
    );

  const mirrored = ({ re, im }: Complex): Complex => C.complex(re, sign * im + 0);
  const waves = { ...given, m: sign * given.m, k: sign * given.k };
  const free = space.names.filter((name) => name === "r" || (name === "theta" && waves.ell === undefined));
  const pencilAt = (counts: readonly number[]): CurvedPencil =>
    pencilOf(model, equations, waves, options.about, counts);
  const { pairs, pencil } = findPairs(
    pencilAt,
    free,
    { ...request, target: mirrored(request.target) },
    options,
  );
  return pairs.map(({ value, vector: x }) => {
    const sizes = magnitudes(x);
    const fields = partsOf(
      model,
      pencil,
      waves,
      scaled(x, C.conj(read(x, sizes.indexOf(largest(vector(sizes)))))),
    );
    const energy = fields
      .flatMap((parts, j) => (prognostic.has(j) ? parts : []))
      .reduce((total, f) => total + innerOfFields(f, f), 0);
    const normalised = (parts: Parts): Parts =>
      parts.map((f, p) => scaledField(f, sign ** p / Math.sqrt(energy || 1)));
    const [whole, rate] = [C.ONE, C.ZERO].map((stiffness) =>
      norm(pencil.apply({ mass: stiffness === C.ONE ? value : C.ONE, stiffness }, x)),
    );
    const mode = Object.fromEntries(
      symbols.fields.map((field, j) => [field.name, toUnknown(field, normalised(fields[j]))]),
    );
    return { value: mirrored(value), mode: Object.freeze(mode), residual: whole / rate };
  });
}
