/** Units for the components of a perturbation, so that its eigenvalues do not depend on those that the problem was written in. */
import { profileAlong } from "../../core/axes.js";
import { ONE, toComplex } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { magnitudes, type NdArray, tabulate, zeros } from "../../core/ndarray.js";
import { scaleColumns, scaleRows } from "../../linalg/dense/matrix.js";
import { unitScale } from "../../linalg/dense/runs.js";
import { genericEntry } from "../discrete/gauges.js";
import { MASS } from "../discrete/pencil.js";
import { type Matrices, rateOf } from "../linearised/matrices.js";
import { attempt } from "../linearised/newton.js";
import type { Dynamics, Modes } from "../linearised/perturbations.js";
import { sizesOf } from "../linearised/states.js";
import type { State } from "../linearised/system.js";

/** Components that differ in size by less than this keep their units. It is empirical. */
const SPREAD = 1e4;

/** A state whose coefficients are some function of their component and place. */
const stateWith = (p: Dynamics, modes: Modes, entry: (component: number, place: number) => number): State =>
  p.names.map((_, j) => {
    const coefficients = zeros(p.lengthsAt(j, modes));
    return {
      space: p.spaceOf(j),
      coefficients: { ...coefficients, re: coefficients.re.map((__, k) => entry(j, k)) },
    };
  });

/** The same matrices on vectors whose entries are in some units. */
function inUnits(matrices: Matrices, units: Float64Array): Matrices {
  const inverses = units.map((unit) => 1 / unit);
  const dense = matrices.matrices;
  const widened = (a: NdArray): NdArray =>
    scaleColumns(
      a,
      tabulate(a.shape[1], (k) => units[k] ?? 1),
    );
  return {
    ...matrices,
    apply: (weights, x, adjoint) =>
      adjoint
        ? scaleRows(matrices.apply(weights, x, true), units)
        : matrices.apply(weights, scaleRows(x, units)),
    factor(weights) {
      const factors = matrices.factor(weights);
      return {
        solve: (b) => scaleRows(factors.solve(b), inverses),
        solveAdjoint: (x) => factors.solveAdjoint(scaleRows(x, inverses)),
      };
    },
    matrices:
      dense &&
      (() => {
        const { mass, stiffness } = dense();
        const [m, l] = [widened(mass), widened(stiffness)];
        const weights = profileAlong(l, 0).map((size) => unitScale(size));
        return { mass: scaleRows(m, weights), stiffness: scaleRows(l, weights) };
      }),
    vectorOf: (state) => scaleRows(matrices.vectorOf(state), inverses),
    stateOf: (x) => matrices.stateOf(scaleRows(x, units)),
  };
}

/** The sizes that the components take after a smooth state has evolved, if those differ much. */
export function componentUnits(p: Dynamics): number[] | undefined {
  if (p.prognostic.length < 2) return undefined;
  const [first] = p.sizes;
  const sizes = attempt(() => {
    const matrices = p.matrices(first);
    const start = matrices.vectorOf(
      stateWith(p, first, (j, k) => (p.prognostic.includes(j) ? genericEntry(k, k) : 0)),
    );
    // The slowest rate is not known yet, so the shift is found from the response itself.
    const evolve = (shift: number): NdArray =>
      matrices.factor({ mass: toComplex(shift), stiffness: ONE }).solve(matrices.apply(MASS, start));
    const rates = p.prognostic.map((j) => {
      const x = matrices.vectorOf(stateWith(p, first, (own, k) => (own === j ? genericEntry(k, k) : 0)));
      return rateOf(matrices, x);
    });
    return sizesOf(
      matrices.stateOf(evolve(Math.SQRT1_2 * (Math.max(...rates.filter(Number.isFinite)) || 1))),
    );
  });
  const evolving =
    sizes instanceof FunspaceError ? [] : p.prognostic.map((j) => sizes[j]).filter((size) => size > 0);
  if (sizes instanceof FunspaceError || !(Math.max(...evolving) > SPREAD * Math.min(...evolving)))
    return undefined;
  return sizes.map((size) => 1 / unitScale(size || Math.min(...evolving)));
}

/** The dynamics in those units. */
export function balanced(p: Dynamics): Dynamics {
  const units = componentUnits(p);
  if (!units) return p;
  const { space, names, prognostic, isAlgebraic, fixedModes, warn } = p;
  return {
    space,
    names,
    prognostic,
    isAlgebraic,
    fixedModes,
    warn,
    sizes: p.sizes,
    spaceOf: (j) => p.spaceOf(j),
    lengthsAt: (j, modes) => p.lengthsAt(j, modes),
    matrices(modes) {
      const matrices = p.matrices(modes);
      return inUnits(
        matrices,
        magnitudes(matrices.vectorOf(stateWith(p, modes, (j) => units[j]))).map((unit) => unit || 1),
      );
    },
  };
}
