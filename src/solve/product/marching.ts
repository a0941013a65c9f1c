/** Initial-value problems, solved one piece after another, since no guess is near enough for a long interval. */
import { format } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { largest } from "../../core/ndarray.js";
import { Interval } from "../../domains/interval.js";
import { lengthsOf, valuesOnGrid } from "../../fun/expansion.js";
import { joinPieces } from "../../fun/parts.js";
import type { Space } from "../../spaces/space.js";
import { aperiodicAxis, spaceOf } from "../../spaces/tensor.js";
import { Linearisation, ordersOf } from "../linearised/linearisation.js";
import { attempt, newton, type NewtonOptions } from "../linearised/newton.js";
import { applyTerms, derivativeOf, type State, type Term } from "../linearised/system.js";
import { numberOf } from "../linearised/values.js";
import { type Constraint, steadyEquations } from "./steady.js";

/** The end at which all the conditions lie, and the order of each unknown. */
export interface InitialValues {
  readonly start: number;
  readonly orders: readonly number[];
}

/** The coefficients of a piece: the next is longer if it needs fewer than EASY, and it is cut if it needs more than MOST. */
const [EASY, MOST] = [48, 128];
/** Errors in a piece are relative to its largest values, so it is cut if its second half is this much the larger. */
const MAX_GROWTH = 10;
/** Shares of the interval: that down to which growth cuts a piece, as a power of x grows at any scale, and the least of all. */
const [SHORT, SHORTEST] = [2 ** -9, 1e-11];
/** A march that stalls within this share of the far end has met a singular end, which a solve on the whole interval may take. */
const AT_END = 1e-9;
const MAX_PIECES = 20_000;

/** Recognises local equations on an interval with just the conditions that they need, all at one end. */
export function initialValuesOf(linearisation: Linearisation): InitialValues | undefined {
  const { model, components, residuals } = linearisation;
  const { axes } = model.symbols.space;
  if (axes.length > 1 || axes[0].domain.boundary.length < 2 || components.some((c) => c.axes === 0))
    return undefined;
  const [interior, conditions] = [1, 0].map((bits) => residuals.filter(({ node }) => node.axes === bits));
  const terms = interior.flatMap((residual) => residual.terms);
  const ends = conditions.flatMap((residual) => residual.terms.flatMap(({ steps }) => steps));
  const orders = ordersOf(linearisation);
  const start = axes[0].domain.boundary.find((end) =>
    ends.every((step) => step.kind !== "integral" && (step.kind !== "restriction" || step.at === end)),
  );
  const isLocal = terms.every(({ steps }) =>
    steps.every(({ kind }) => kind === "derivative" || kind === "multiplication"),
  );
  const isComplete =
    conditions.length > 0 &&
    conditions.length === orders.reduce((a, b) => a + b) &&
    interior.length === components.length;
  return start !== undefined && isLocal && isComplete ? { start, orders } : undefined;
}

/** The size of the half of a piece that is farther from `near`, over that of the nearer half. */
function growthOf(state: State, near: number, far: number): number {
  const sizeOver = (from: number): number => {
    const points = Float64Array.from({ length: 16 }, (_, k) => near + (from + k / 32) * (far - near));
    return Math.max(...state.map((f) => largest(valuesOnGrid(f, [points]))));
  };
  return sizeOver(0.5) / sizeOver(0);
}

export function march(
  whole: Linearisation,
  { start, orders }: InitialValues,
  options: NewtonOptions & { maxLength?: number },
): State | undefined {
  const { model, space, residuals, isLinear } = whole;
  const { domain } = space.axes[0];
  const [interior, conditions] = [1, 0].map(
    (bits) =>
      new Linearisation(
        { ...model, equations: model.equations.filter((_, i) => residuals[i].node.axes === bits) },
        true,
      ),
  );
  const settings = { maxIterations: 12, ...options, leastDamping: 0.2 };

  /** The first piece starts from the polynomials of least degree that meet the conditions, and the others from the last values. */
  const solvePiece = (piece: Space, near: number, before: State | undefined): State => {
    const accuracy = { maxLength: options.maxLength ?? (isLinear ? 32 * MOST : MOST) };
    if (!before) {
      const flat = orders.map((order, j) => ({ terms: derivativeOf(j, order), axes: 1, right: numberOf(0) }));
      const zero = orders.map(() => numberOf(0));
      const guess = isLinear ? zero : newton(steadyEquations(conditions, piece, {}, flat), zero, settings);
      return newton(steadyEquations(whole, piece, accuracy), guess, settings);
    }
    const valueOf = (terms: readonly Term[]): Constraint["right"] => applyTerms(space, terms, before);
    const continuity = orders.flatMap((order, j) =>
      Array.from({ length: order }, (_, k) => derivativeOf(j, k, near)).map((terms) => ({
        terms,
        axes: 0,
        right: valueOf(terms),
      })),
    );
    const guess = orders.map((_, j) => valueOf(derivativeOf(j, 0, near)));
    return newton(steadyEquations(interior, piece, accuracy, continuity), guess, settings);
  };

  const direction = start === domain.left ? 1 : -1;
  const stops = domain.pieces
    .map((piece) => (direction > 0 ? piece.right : piece.left))
    .sort((a, b) => direction * (a - b));
  const pieces: State[] = [];
  let [near, length] = [start, domain.length];
  for (const stop of stops) {
    while (near !== stop) {
      const far = 1.2 * length >= Math.abs(stop - near) ? stop : near + direction * length;
      length = Math.abs(far - near);
      const piece = spaceOf([aperiodicAxis(Interval(Math.min(near, far), Math.max(near, far)))], space.names);
      const state = attempt(() => solvePiece(piece, near, pieces.at(-1)));
      if (
        state instanceof FunspaceError ||
        (length > SHORT * domain.length && growthOf(state, near, far) > MAX_GROWTH)
      ) {
        length /= 2;
        if (!(state instanceof FunspaceError) || length > SHORTEST * Math.max(domain.length, Math.abs(near)))
          continue;
        if (pieces.length === 0) throw state;
        if (Math.abs(stops[stops.length - 1] - near) < AT_END * domain.length) return undefined;
        fail(
          "no-convergence",
          `The solution cannot be continued past ${space.names[0]} = ${format(near, 8)}, where it may blow up or have a kink. End the interval sooner, or put a breakpoint there.`,
          state,
        );
      }
      if (pieces.push(state) > MAX_PIECES)
        fail(
          "limit",
          `The solution needs more than ${MAX_PIECES} pieces to pass ${space.names[0]} = ${format(near)}. Use a shorter interval.`,
        );
      if (isLinear || state.every((f) => lengthsOf(f)[0] < EASY)) length *= 1.5;
      near = far;
    }
  }
  const ascending = direction > 0 ? pieces : pieces.toReversed();
  return orders.map((_, j) => joinPieces(ascending.map((state) => state[j])));
}
