/**
 * Solutions as steep as x^r at an end, for r < 1. The last element leaves an error like its width to the power r
 * everywhere, and floating point bounds that width. Aitken's extrapolation over the width removes the error.
 */
import { concatenate } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { largest, type NdArray, scaled } from "../../../core/ndarray.js";
import { between, Interval } from "../../../domains/interval.js";
import { valuesOnGrid } from "../../../fun/expansion.js";
import { addScaled, innerProduct, norm } from "../../../linalg/dense/matrix.js";
import type { Space } from "../../../spaces/space.js";
import { combination, sizesOf } from "../../linearised/states.js";
import type { State } from "../../linearised/system.js";
import { isNumber } from "../../linearised/values.js";

/** How many halvings short of the narrowest element each mesh stops. Nearer the end, the coefficients are mostly rounding. */
const SHORTFALLS = [19, 16, 13, 10];
/** Errors that shrink by less than this from mesh to mesh are as good as logarithmic, and have no limit to find. */
const SLOWEST = 0.8;

/** A mesh with its last elements at an end merged into one. */
function coarsened(mesh: readonly Interval[], end: 0 | 1, count: number): Interval[] {
  const first = end === 0 ? 0 : mesh.length - 1 - count;
  return mesh.toSpliced(first, count + 1, between(mesh[first].left, mesh[first + count].right));
}

/** The limit of the solutions as the elements at some ends shrink, if two estimates of it agree to a tolerance. */
export function extrapolated(
  space: Space,
  finest: readonly Interval[],
  ends: readonly (0 | 1)[],
  solveOn: (mesh: readonly Interval[]) => State,
  tolerance: number,
): State | undefined {
  if (finest.length <= (SHORTFALLS[0] + 1) * ends.length) return undefined;
  const least = SHORTFALLS[SHORTFALLS.length - 1];
  const meshWith = (end: number, shortfall: number): readonly Interval[] =>
    ends.reduce((mesh, own) => coarsened(mesh, own, own === end ? shortfall : least), finest);
  const base = solveOn(meshWith(ends[0], least));
  const [probes, sizes] = [space.axes[0].pieces[0].points(16), sizesOf(base)];
  const sampled = (state: State): NdArray =>
    concatenate(
      state.flatMap((f, j) => (isNumber(f) ? [] : scaled(valuesOnGrid(f, [probes]), 1 / (sizes[j] || 1)))),
    );
  let limit = base;
  for (const end of ends) {
    const states = SHORTFALLS.map((shortfall) =>
      shortfall === least ? base : solveOn(meshWith(end, shortfall)),
    );
    const steps = states.slice(1).map((state, k) => combination(space, [1, state], [-1, states[k]]));
    const values = steps.map(sampled);
    if (values.every((step) => largest(step) <= tolerance / 10)) continue;
    const [early, late] = [0, 1].map(
      (k) => C.toComplex(innerProduct(values[k], values[k + 1])).re / norm(values[k]) ** 2,
    );
    if (!(early > 0 && late > 0 && late < SLOWEST)) return undefined;
    // The steps still to come add up to ρ/(1 - ρ) of the last.
    const change = addScaled(scaled(values[2], 1 / (1 - late)), -early / (1 - early), values[1]);
    if (!(largest(change) <= tolerance)) return undefined;
    limit = combination(space, [1, limit], [late / (1 - late), steps[2]]);
  }
  return limit;
}
