/** Left eigenvectors, and the adjoint modes that they stand for. */
import * as C from "../../core/complex.js";
import { scaled, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import { lu } from "../../linalg/dense/lu.js";
import {
  adjoint,
  checkSolution,
  columnsOf,
  joinColumns,
  multiplyAdjoint,
  norm,
} from "../../linalg/dense/matrix.js";
import { MASS } from "../discrete/pencil.js";
import { typicalRate } from "../linearised/matrices.js";
import type { Matrices } from "../linearised/matrices.js";
import type { Modes, Perturbations } from "../linearised/perturbations.js";
import type { State } from "../linearised/system.js";
import { Forcings } from "./forcing.js";
import type { Eigenmode } from "./leading.js";

const STEPS = 5;

/** The y_m with y_mᴴ (s_m M + L) = 0 and y_mᴴ M x_n = δ_mn. Each has its own random start, in case values repeat. */
export function leftVectors(matrices: Matrices, modes: readonly Eigenmode[]): NdArray[] {
  if (modes.length === 0) return [];
  const stream = randomStream(0);
  const masses = modes.map(({ state }) => matrices.apply(MASS, matrices.vectorOf(state)));
  const rate = typicalRate(matrices);
  const left = modes.map(({ value }) => {
    const nudge = 1e-7 * Math.max(C.abs(value), rate / 100);
    const factors = matrices.factor({ mass: C.add(value, C.toComplex(nudge)), stiffness: C.ONE });
    let y = vector(normals(stream, matrices.rowCount));
    for (let step = 0; step < STEPS; step++) {
      y = checkSolution(factors.solveAdjoint(matrices.apply(MASS, y, true)));
      y = scaled(y, 1 / norm(y));
    }
    return y;
  });
  const block = joinColumns(left);
  return columnsOf(adjoint(lu(multiplyAdjoint(block, joinColumns(masses))).solve(adjoint(block))));
}

/**
 * The φ_m with ⟨φ_m, M u_n⟩ = δ_mn, as series of the given size. A left vector gives the inner products of φ with
 * the basis, but only with the functions whose responses it resolves, so it is found at a greater size.
 */
export function adjointStates(p: Perturbations, size: Modes, modes: readonly Eigenmode[]): State[] {
  const { axes } = p.space;
  const matrices = p.matrices(
    size.map((count, k) => (axes[k].domain.isPeriodic ? count : Math.ceil(count * (1 + 1 / axes.length)))),
  );
  const paired = p.equationOf.flatMap((i, j) => (i < 0 ? [] : [j]));
  const forcings = new Forcings(p, matrices, paired, size);
  return leftVectors(matrices, modes).map((y) => forcings.dualOf(y));
}
