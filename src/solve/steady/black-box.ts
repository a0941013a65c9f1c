/**
 * Equations given as a function of Funs, which can be called but not read. The derivative is taken by central
 * differences in each coefficient, and Gauss-Newton steps make the coefficients of the residuals vanish. Errors in the
 * derivative slow the steps a little, and do not change their limit.
 */
import { concatenate, sliceAlong, stack } from "../../core/axes.js";
import { isList, isRecord, refuse } from "../../core/checks.js";
import { isScalar } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { entryAt, largest, reshape, scaled, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { inCanonicalSpace, trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { expansionOf } from "../../fun/object.js";
import { lu } from "../../linalg/dense/lu.js";
import { addScaled, multiplyAdjoint, norm, scaleRows, transpose } from "../../linalg/dense/matrix.js";
import { rankRevealingQr } from "../../linalg/dense/qr.js";
import type { Space } from "../../spaces/space.js";
import { resolutions } from "../discrete/accuracy.js";
import { attempt, newton } from "../linearised/newton.js";
import type { NewtonOptions, Nonlinear } from "../linearised/newton.js";
import { seriesStates, toFields } from "../linearised/states.js";
import type { State } from "../linearised/system.js";
import { isNumber, numberOf } from "../linearised/values.js";

const [FIRST_LENGTH, MAX_LENGTH] = [24, 400];
/** Up to this length, a failure of Newton's method is put down to a lack of resolution. */
const PATIENCE = 80;
/** Columns that are independent only to this level are dependent, since differences are no more accurate. */
const DEPENDENT = 1e-9;
/** The residual, relative to the terms that make it, above which a least-squares fit is no solution. */
const SOLVED = 1e-9;

function readPart(what: string, value: unknown): Expansion {
  if (isScalar(value)) return numberOf(entryAt(toNdArray(what, value), 0));
  const f = expansionOf(value);
  return f?.coefficients.shape.length === 1
    ? inCanonicalSpace(f)
    : refuse(what, "a number, or a scalar Fun of one variable", value);
}

const coefficientsOf = (f: Expansion, length: number): NdArray =>
  isNumber(f) ? reshape(f.coefficients, [1]) : sliceAlong(f.coefficients, 0, 0, length);

/** The equations for series of one length, and the residuals of a state relative to the sizes of their terms. */
function atLength(
  residualsOf: (state: State) => State,
  space: Space,
  length: number,
): Nonlinear<Expansion> & { misfit: (state: State) => number } {
  const flat = (state: State): NdArray => concatenate(state.map((f) => coefficientsOf(f, length)));
  const unflat = (like: State, x: NdArray): State => {
    let end = 0;
    return like.map((f) =>
      isNumber(f)
        ? numberOf(entryAt(x, end++))
        : { space: f.space, coefficients: sliceAlong(x, 0, (end += length) - length, length) },
    );
  };
  const perEntry = (state: State, value: (f: Expansion, k: number, j: number) => number): number[] =>
    state.flatMap((f, j) => Array.from({ length: isNumber(f) ? 1 : length }, (_, k) => value(f, k, j)));
  let weights: number[] = [];

  const linearise: Nonlinear<Expansion>["linearise"] = (base) => {
    const x = flat(base);
    const overall = largest(x) || 1;
    const sizes = perEntry(base, (f, k) => Math.max(largest(f.coefficients), 1e-3 * overall) / (1 + k) ** 2);
    const columns = sizes.map((size, k) => {
      const nudge = zeros(x.shape);
      nudge.re[k] = 1e-5 * size;
      const [above, below] = [1, -1].map((sign) =>
        flat(residualsOf(unflat(base, addScaled(x, sign, nudge)))),
      );
      return scaled(addScaled(above, -1, below), 0.5e5);
    });
    // Each residual is weighed by how much it moves when the unknowns change by their own size.
    const residuals = residualsOf(base);
    const reach = residuals.map((_, i) =>
      Math.max(...columns.map((column) => largest(unflat(residuals, column)[i].coefficients))),
    );
    weights = perEntry(residuals, (_f, _k, i) => 1 / (reach[i] || 1));
    const weighted = columns.map((column) => scaleRows(column, weights));
    const units = weighted.map((column) => 1 / (norm(column) || 1));
    const { q, r } = rankRevealingQr(transpose(scaleRows(stack(weighted), units)), DEPENDENT);
    if (q.shape[1] < columns.length)
      fail("ill-posed", "The equations leave something free there. They may need another condition.");
    const [factors, unscale] = [lu(r), units.map((unit, k) => unit * sizes[k])];
    const step = (state: State): State => {
      const correction = factors.solve(multiplyAdjoint(q, scaleRows(flat(residualsOf(state)), weights)));
      return unflat(base, addScaled(flat(state), -1, scaleRows(correction, unscale)));
    };
    return { step };
  };
  return {
    ...seriesStates(space),
    isLinear: false,
    linearise,
    residual: (state) => largest(flat(residualsOf(state))),
    misfit: (state) => largest(scaleRows(flat(residualsOf(state)), weights)),
  };
}

/** Solves for the Funs and numbers, named as in the guess, at which all the entries that a function returns vanish. */
export function solveBlackBox(
  equations: (unknowns: never) => unknown,
  guess: unknown,
  options: NewtonOptions & { readonly maxLength?: number },
): ReturnType<typeof toFields> {
  if (!isRecord(guess))
    refuse("The guess for a function of Funs", "an object such as { u: Fun(0, [0, 1]) }", guess);
  const fields = Object.keys(guess).map((name, first) => ({ name, shape: [], first }));
  const start = fields.map(({ name }) => readPart(`guess.${name}`, guess[name]));
  const { space } =
    start.find((f) => !isNumber(f)) ??
    refuse("The guess", "an object with a Fun, whose space the solution takes", guess);
  const residualsOf = (state: State): State => {
    const result = equations(
      toFields(
        fields,
        state.map((f) => trim(f)),
      ) as never,
    );
    return Array.from(isList(result) ? result : [result], (entry) => readPart("A residual", entry));
  };

  const { tolerance = 64 * EPSILON, maxLength = MAX_LENGTH } = options;
  let [state, tail]: [State, number] = [start, 1];
  for (const length of resolutions(FIRST_LENGTH, Math.max(maxLength, 8)).map((n) =>
    space.axes[0].canonical.gridSize(n),
  )) {
    const system = atLength(residualsOf, space, length);
    // Until the series has nearly settled, a rough solution is enough to start the next length from.
    const isRough = tail > 1e-6 && length < maxLength;
    const found = attempt(() => newton(system, state, isRough ? { ...options, tolerance: 1e-6 } : options));
    if (found instanceof FunspaceError) {
      if (state !== start)
        fail(
          "no-convergence",
          `A fit by shorter series does not lead to a solution with ${length} coefficients. There may be a condition too many.`,
          found,
        );
      if (length >= Math.min(PATIENCE, maxLength) || found.code === "ill-posed") throw found;
      continue;
    }
    const size = Math.max(...found.map((f) => largest(f.coefficients))) || 1;
    tail =
      Math.max(
        ...found.map((f) => (isNumber(f) ? 0 : largest(sliceAlong(f.coefficients, 0, length - 4, 4)))),
      ) / size;
    state = found;
    if (isRough || tail > tolerance) continue;
    if (system.misfit(found) <= Math.max(SOLVED, tolerance))
      return toFields(
        fields,
        found.map((f) => trim(f, EPSILON * largest(f.coefficients))),
      );
    fail(
      "no-convergence",
      `The residuals cannot all vanish: the best fit leaves ${system.residual(found).toExponential(1)}. There may be a condition too many.`,
    );
  }
  return fail(
    "unresolved",
    `The solution is not resolved by ${maxLength} coefficients. Raise maxLength, or write a Problem, which scales to long series.`,
  );
}
