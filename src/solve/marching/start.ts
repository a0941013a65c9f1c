/** The first state of a march, from its conditions. */
import { FunspaceError } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, magnitudes, vector, zeros } from "../../core/ndarray.js";
import { multiply, selectColumns } from "../../linalg/dense/matrix.js";
import { leastSquares } from "../../linalg/dense/qr.js";
import { attempt } from "../linearised/newton.js";
import { jacobianOf, type StateFunction } from "./ode.js";

const MOST_STEPS = 40;

/** A root of some equations in the components that are free, by Newton's method, with the shortest steps if they are too few. */
function rootFrom(
  f: StateFunction,
  count: number,
  t: number,
  guess: Float64Array,
  free: readonly number[],
): Float64Array | undefined {
  const [y, value] = [guess.slice(), new Float64Array(count)];
  for (let step = 0; step < MOST_STEPS; step++) {
    f(t, y, value);
    if (!value.every(Number.isFinite)) return undefined;
    if (value.every((entry) => entry === 0)) return y;
    const jacobian = jacobianOf(
      f,
      t,
      y,
      y.map(() => largest(vector(y)) || largest(vector(value))),
      count,
    );
    const change =
      free.length === 0
        ? zeros([0])
        : attempt(() => leastSquares(selectColumns(jacobian, free), vector(value)));
    if (change instanceof FunspaceError) return undefined;
    free.forEach((i, k) => (y[i] -= change.re[k]));
    if (largest(change) > 4 * EPSILON * largest(vector(y))) continue;
    // With more equations than unknowns, a least-squares point need not be a root.
    const terms = multiply({ ...jacobian, re: magnitudes(jacobian) }, vector(y.map(Math.abs))).re;
    return value.every((entry, k) => Math.abs(entry) <= 1e-9 * terms[k]) ? y : undefined;
  }
  return undefined;
}

/** Solves for the free components, from zeros and then from ones. The others are given in `known`. */
export function startingState(
  f: StateFunction,
  count: number,
  t: number,
  known: Float64Array,
  free: readonly number[],
): Float64Array | undefined {
  return (
    rootFrom(f, count, t, known, free) ??
    rootFrom(
      f,
      count,
      t,
      known.map((value, i) => (free.includes(i) ? 1 : value)),
      free,
    )
  );
}
