/**
 * The eigenvalues of largest growth. A coarse resolution gives all of them roughly, since the best may lie anywhere.
 * Those that lead are then followed to finer resolutions by inverse iteration, which takes only banded solves.
 */
import { profileAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { largest, reshape, vector } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import { eigen, eigenvalues } from "../../linalg/dense/eigen.js";
import {
  addScaled,
  column,
  columnsOf,
  joinColumns,
  multiply,
  multiplyAdjoint,
  norm,
} from "../../linalg/dense/matrix.js";
import { qr } from "../../linalg/dense/qr.js";
import { tailOf } from "../discrete/accuracy.js";
import { type Eigenpair, MASS } from "../discrete/pencil.js";
import { withDefectsMerged } from "../eigen/defective.js";
import type { Matrices } from "../linearised/matrices.js";
import { attempt } from "../linearised/newton.js";
import type { Dynamics, Modes } from "../linearised/perturbations.js";
import type { State } from "../linearised/system.js";
import { reduced } from "./reduced.js";

/** An eigenvalue with its mode. */
export interface Eigenmode {
  readonly value: Complex;
  readonly state: State;
  readonly isDefective?: boolean;
}

/** Least first is fastest growing first, and among neutral waves slowest first. */
export const byGrowth = (value: Complex): number => 1e-8 * C.abs(value) - value.re;

/** The fewest modes, and the most unknowns, of a resolution at which all the eigenvalues are found. */
const [FIRST_SURVEY, MAX_SURVEY] = [48, 1000];
/** How far, relatively, a rough eigenvalue may be from the true one. */
const ROUGH = 1e-3;
/** An eigenvalue that moves, and is this many times larger than the lowest few, is an infinite one that truncation made finite. */
export const RUNAWAY = 1e3;
const [MAX_CLUSTER, MAX_STEPS] = [8, 40];

const distance = (a: Complex, b: Complex): number => C.abs(C.sub(a, b));
const mean = (values: readonly Complex[]): Complex => C.scale(values.reduce(C.add), 1 / values.length);

/** An eigenvalue with those that are too near for inverse iteration to tell apart quickly. */
function clusterAround(value: Complex, all: readonly Complex[], blur: number): Complex[] {
  const near = all.toSorted((a, b) => distance(a, value) - distance(b, value));
  let size = 1;
  while (
    size < Math.min(near.length, MAX_CLUSTER) &&
    distance(near[size], value) < 10 * Math.max(blur, distance(near[size - 1], value))
  )
    size++;
  return near.slice(0, size);
}

/** The eigenpairs nearest a shift, by inverse iteration on a block, which is nothing if it does not settle. */
function inverseIteration(matrices: Matrices, shift: Complex, count: number): Eigenpair[] {
  const factors = matrices.factor({ mass: shift, stiffness: C.ONE });
  const step = (block: Eigenpair["vector"]): Eigenpair["vector"] =>
    joinColumns(columnsOf(block).map((x) => factors.solve(matrices.apply(MASS, x))));
  let image = step(reshape(vector(normals(randomStream(0), matrices.size * count)), [matrices.size, count]));
  for (let k = 0, before = Infinity; ; k++) {
    const { q } = qr(image);
    image = step(q);
    const small = multiplyAdjoint(q, image);
    const residual = norm(addScaled(image, -1, multiply(q, small))) / norm(small);
    if (residual > 1e-14 && k < MAX_STEPS && (k < 3 || residual < 0.7 * before)) {
      before = residual;
      continue;
    }
    const { values, right } = eigen(small);
    return values.map((inverse, j) => ({
      value: C.sub(shift, C.div(C.ONE, inverse)),
      vector: multiply(image, column(right, j)),
    }));
  }
}

/** Whether each of some values has one of its own among others, within a distance. */
function haveTwins(values: readonly Complex[], others: readonly Complex[], within: number): boolean {
  const left = [...others];
  return values.every((value) => {
    const gaps = left.map((other) => distance(other, value));
    const least = Math.min(...gaps);
    left.splice(gaps.indexOf(least), 1);
    return least <= within;
  });
}

/**
 * Follows a cluster through some resolutions until two agree. Otherwise the cluster was too rough to follow, or it is
 * erratic: it moves though its modes are resolved, so rounding errors decide it.
 */
function follow(
  p: Dynamics,
  sizes: readonly Modes[],
  cluster: readonly Complex[],
  scale: number,
  tolerance: number,
): Eigenmode[] | "rough" | "erratic" {
  let previous = cluster;
  for (const modes of sizes) {
    const matrices = p.matrices(modes);
    const pairs = attempt(() =>
      inverseIteration(matrices, C.add(mean(previous), C.toComplex(1e-7 * scale)), cluster.length),
    );
    if (pairs instanceof FunspaceError) return "rough";
    const merged = withDefectsMerged(pairs, scale);
    const values = merged.map(({ value }) => value);
    const tail = Math.max(...pairs.map((pair) => tailOf(matrices.fieldsOf(pair.vector))));
    if (tail <= tolerance && haveTwins(values, previous, tolerance * scale))
      return merged.map(({ vector: x, ...rest }) => ({ ...rest, state: matrices.stateOf(x) }));
    if (!haveTwins(values, previous, ROUGH * scale)) return tail < 1e-12 ? "erratic" : "rough";
    previous = values;
  }
  return "erratic";
}

/** The eigenvalues at one size, roughly, and fastest growing first. They are most accurate near the shift. */
export function roughSpectrum(p: Dynamics, modes: Modes, shift: number): Complex[] {
  const dynamics = attempt(() => reduced(p, modes, shift));
  if (dynamics instanceof FunspaceError) return [];
  return eigenvalues(dynamics.matrix)
    .map((inverse) => C.sub(C.toComplex(shift), C.div(C.ONE, inverse)))
    .filter(C.isFinite)
    .sort((a, b) => byGrowth(a) - byGrowth(b));
}

/** The size of the lowest few of some eigenvalues. */
export const typicalOf = (values: readonly Complex[], count: number): number =>
  values.map(C.abs).sort((a, b) => a - b)[Math.min(count + 3, values.length - 1)];

/** Whether a mode peaks in the last fifth of some modes. Finer ones may then grow faster still, though it is exact itself. */
function isAtEdge(p: Dynamics, { state }: Eigenmode, modes: Modes): boolean {
  const [j] = p.prognostic.toSorted(
    (a, b) => largest(state[b].coefficients) - largest(state[a].coefficients),
  );
  const { coefficients } = state[j];
  return p.lengthsAt(j, modes).some((length, axis) => {
    const profile = profileAlong(coefficients, axis);
    return length > 10 && profile.indexOf(Math.max(...profile)) >= 0.8 * length;
  });
}

/** A growth rate that has risen by half at so many sizes running has no bound in sight. */
const RISES = 3;

/** The leading eigenmodes of equations along one axis, or nothing if the spectrum is too doubtful for this short cut. */
export function leadingModes(p: Dynamics, count: number, tolerance: number): Eigenmode[] | undefined {
  let [shift, doubts, isCutShort, fastest, rises] = [Math.SQRT1_2, 0, false, Infinity, 0];
  for (const [level, modes] of p.sizes.slice(0, -2).entries()) {
    if (modes[0] < FIRST_SURVEY) continue;
    if (p.matrices(modes).size > MAX_SURVEY || doubts > 1 || rises === RISES) break;
    const rough = roughSpectrum(p, modes, shift);
    const typical = typicalOf(rough, count);
    if (!(typical > 0)) break;
    shift = typical / Math.PI;
    [fastest, rises] = [rough[0].re, fastest > 0 && rough[0].re > 1.5 * fastest ? rises + 1 : 0];
    const [found, followed]: [Eigenmode[], Set<Complex>] = [[], new Set()];
    const verdict = (): "settled" | "rough" | "erratic" => {
      for (const [k, value] of rough.entries()) {
        if (followed.has(value)) continue;
        const scale = Math.max(C.abs(value), typical / 100);
        // A value just behind the last one wanted may overtake it when both are known better.
        const last = found.map((mode) => byGrowth(mode.value)).sort((a, b) => a - b)[count - 1];
        if (byGrowth(value) > last + ROUGH * scale || (last !== undefined && k > count + 3)) break;
        const cluster = clusterAround(
          value,
          rough.filter((other) => !followed.has(other)),
          (ROUGH / 10) * scale,
        );
        const result = follow(p, p.sizes.slice(level + 1), cluster, scale, tolerance);
        for (const member of cluster) followed.add(member);
        if (typeof result !== "string" && result.some((mode) => isAtEdge(p, mode, modes))) return "rough";
        if (typeof result !== "string") found.push(...result);
        else if (C.abs(value) < RUNAWAY * typical || k > count + 8) return result;
      }
      return "settled";
    };
    const outcome = verdict();
    if (outcome === "settled" && found.length >= count) return found;
    isCutShort = outcome === "rough";
    doubts = isCutShort ? 0 : doubts + 1;
  }
  if (isCutShort)
    p.warn(
      "The eigenvalues of largest growth keep moving as the modes increase, and may be left out. " +
        (rises === RISES
          ? "They grow without bound, so the problem is ill-posed. Check the sign of its highest derivative."
          : "The spectrum may be continuous or unbounded there; otherwise give a target."),
    );
  return undefined;
}
