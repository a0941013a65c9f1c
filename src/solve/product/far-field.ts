/**
 * Problems with conditions at infinity, solved on ever longer intervals with those conditions at the far ends. This
 * reaches solutions that grow like a polynomial, as a boundary layer's stream function does, which no mapped series holds.
 */
import { concatenate } from "../../core/axes.js";
import { format } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { largest, type NdArray, scaled } from "../../core/ndarray.js";
import { between, Interval, partOf, reachOf } from "../../domains/interval.js";
import { descendants, type Node } from "../../equations/graph.js";
import { rewriter } from "../../equations/linearise.js";
import { withSides } from "../../equations/problem.js";
import { scale } from "../../fun/algebra.js";
import { differentiate } from "../../fun/calculus.js";
import { interpolate } from "../../fun/construct.js";
import { type Expansion, gridSizesOf, lengthsOf, trim, valuesOnGrid } from "../../fun/expansion.js";
import { joinPieces, piecesOf } from "../../fun/parts.js";
import { restrict } from "../../fun/restriction.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { polynomialAxis } from "../../spaces/choice.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import { spaceOn } from "../linearised/bisection.js";
import { Linearisation, ordersOf } from "../linearised/linearisation.js";
import { attempt } from "../linearised/newton.js";
import { readState } from "../linearised/states.js";
import type { Search, SearchEquations, SteadyOptions } from "../linearised/steady-problem.js";
import { derivativeOf, type State } from "../linearised/system.js";
import { isNumber, numberOf, spread } from "../linearised/values.js";
import { fittedGuess } from "./fitted-guess.js";
import { type Constraint, steadyEquations } from "./steady.js";

/** The first interval reaches this many times the scale of the domain, and is doubled at most so often. */
const [FIRST_REACH, MOST_DOUBLINGS] = [4, 24];
/** The most coefficients of the polynomial that a solution may approach. */
const LONGEST_ASYMPTOTE = 4;
/** The relative change that passes for rounding. It is empirical. */
const SETTLED = 1e-11;

const isAtInfinity = (node: Node): boolean => node.kind === "restriction" && !Number.isFinite(node.at);

/** The restrictions to infinity in a problem of one variable. */
export const farConditionsOf = ({ space, residuals }: Linearisation): Node[] =>
  space.axes.length === 1 ? descendants(residuals.map(({ node }) => node)).filter(isAtInfinity) : [];

/**
 * The conditions that decay stands for, if a problem on a ray or the line lacks just those: at each infinite end of
 * the domain, each unknown vanishes with its derivatives below half its order.
 */
export function impliedDecay(whole: Linearisation): ((part: Interval) => Constraint[]) | undefined {
  const [{ domain }, other] = whole.space.axes;
  const orders = other || domain.isBounded ? [] : ordersOf(whole);
  const given = whole.residuals.filter(({ node }) => node.axes === 0).length;
  const on = ({ left, right }: Interval): Constraint[] =>
    [...(domain.left === -Infinity ? [left] : []), ...(domain.right === Infinity ? [right] : [])].flatMap(
      (at) =>
        orders.flatMap((order, j) =>
          Array.from({ length: order >> 1 }, (_, k) => ({
            terms: derivativeOf(j, k, at),
            axes: 0,
            right: numberOf(0),
          })),
        ),
    );
  const needed = orders.reduce((sum, order, j) => sum + (whole.components[j].axes === 0 ? 1 : order), 0);
  return given < needed && given + on(domain).length === needed ? on : undefined;
}

/** The equations on a part of the domain, with its ends in the place of infinity. */
function cutTo({ model }: Linearisation, { left, right }: Interval): Linearisation {
  const { graph } = model;
  const moved = rewriter(graph, (node, rewrite) =>
    node.kind === "restriction" && isAtInfinity(node)
      ? graph.restriction(0, node.at > 0 ? right : left, rewrite(node.operand))
      : undefined,
  );
  return new Linearisation(withSides(model, moved), true);
}

/** A function on part of an interval, continued to each end of another by its value or by a polynomial. */
function continued(inner: Expansion, whole: Interval, tailOn: (part: Interval) => Expansion): Expansion {
  const { left, right } = inner.space.axes[0].domain;
  const tail = (from: number, to: number): Expansion[] =>
    from < to ? [tailOn(partOf(whole, from, to))] : [];
  return joinPieces([...tail(whole.left, left), ...piecesOf(inner), ...tail(right, whole.right)]);
}

/** The polynomial of lowest degree that is within some distance of a function on a part, at any points. */
function asymptoteOf(f: Expansion, part: Interval, distance: number): Expansion | undefined {
  const source = { name: "The solution", onGrid: (grids: readonly Float64Array[]) => valuesOnGrid(f, grids) };
  const fit = trim(interpolate(source, spaceOn(part, f.space.names[0]), [32]), distance);
  if (lengthsOf(fit)[0] > LONGEST_ASYMPTOTE) return undefined;
  return largest(fit.coefficients) > distance ? fit : scale(fit, 0);
}

/** A Chebyshev series as the same polynomial on another interval, ray or line. */
function carriedTo(f: Expansion, part: Interval): Expansion {
  const [axis] = f.space.axes;
  const { shift, scale: unit } = axis.domain;
  const onGrid = ([x]: readonly Float64Array[]): NdArray =>
    axis.evaluate(
      f.coefficients,
      x.map((point) => (point - shift) / unit),
    );
  return interpolate(
    { name: "The solution", onGrid },
    spaceOf([polynomialAxis(part)], f.space.names),
    lengthsOf(f),
  );
}

/** `check` tests a state on the whole domain. */
export function farFieldSearch(
  whole: Linearisation,
  options: SteadyOptions,
  check: (state: State) => State,
): Search<Expansion> {
  const { space, components, model } = whole;
  const [{ domain }] = space.axes;
  const tolerance = Math.max(options.tolerance ?? 0, SETTLED);
  const decay = impliedDecay(whole);
  const [from, to] = [domain.pieces[0], domain.pieces[domain.pieces.length - 1]];
  const intervalAt = (level: number): Interval => {
    const reach = FIRST_REACH * 2 ** level;
    return between(
      Math.max(
        domain.left,
        Number.isFinite(from.left) ? from.left : from.shift - reach * Math.abs(from.scale),
      ),
      Number.isFinite(to.right) ? to.right : to.shift + reach * Math.abs(to.scale),
    );
  };
  const spaceAt = (level: number): Space => spaceOn(intervalAt(level), space.names[0]);
  const eachField = (state: State, change: (f: Expansion, j: number) => Expansion): State =>
    state.map((f, j) => (isNumber(f) ? f : change(f, j)));
  /** Where a part of the domain meets an interval beside it. */
  const edgeOf = (part: Interval, beside: Interval): number =>
    part.left < beside.left ? beside.left : beside.right;

  /** A solution on the whole domain, if beyond the interval before it is a polynomial. */
  function extended(state: State, level: number): State | undefined {
    const [inner, outer] = [intervalAt(level - 1), intervalAt(level)];
    const margins = [
      [outer.left, inner.left],
      [inner.right, outer.right],
    ];
    const tails = state.map((f) =>
      margins.map(([a, b]) =>
        a < b && !isNumber(f) ? asymptoteOf(f, between(a, b), tolerance * largest(f.coefficients)) : f,
      ),
    );
    if (tails.flat().includes(undefined)) return undefined;
    return eachField(state, (f, j) =>
      continued(restrict(f, 0, inner), domain, (part) =>
        carriedTo(tails[j][Number(part.left >= inner.right)] ?? f, part),
      ),
    );
  }

  /** A start on the next interval, which goes on along the tangent. */
  const stretched = (state: State, level: number): State =>
    eachField(state, (f) =>
      continued(f, intervalAt(level + 1), (part) => {
        const edge = edgeOf(part, intervalAt(level));
        const [value, slope] = [f, differentiate(f, [1])].map((g) => valuesOnGrid(g, [[edge]]));
        const rise = scaled(slope, part.scale);
        return {
          space: spaceOn(part, space.names[0]),
          coefficients: concatenate([addScaled(value, edge === part.left ? 1 : -1, rise), rise]),
        };
      }),
    );

  /** The largest change in an unknown, on the interval where it was known before, relative to its size there. */
  const changeOf = (state: State, before: State): number =>
    Math.max(
      ...before.map((f, j) => {
        const grids = f.space.axes.map((axis) => axis.grid(gridSizesOf(f)[0]));
        const values = valuesOnGrid(f, grids);
        return (
          largest(
            addScaled(
              valuesOnGrid(spread(state[j], isNumber(f) ? f.space : state[j].space), grids),
              -1,
              values,
            ),
          ) / largest(values) || 0
        );
      }),
    );

  function equationsAt(
    level: number,
    start: State,
    before?: State,
    changes: readonly number[] = [],
  ): SearchEquations<Expansion> {
    const { tolerance: asked, maxLength } = options;
    return {
      ...steadyEquations(
        cutTo(whole, intervalAt(level)),
        spaceAt(level),
        { tolerance: asked, maxLength },
        decay?.(intervalAt(level)),
      ),
      start,
      review(state) {
        const history = before ? [changeOf(state, before), ...changes] : [];
        const candidate = history[0] <= Math.sqrt(tolerance) ? extended(state, level) : undefined;
        // A source may lie further out, which only the whole domain shows.
        const answer = candidate && attempt(() => check(candidate));
        if (answer && !(answer instanceof FunspaceError)) return { answer };
        // A tail like a power makes the changes fall by the same factor at each doubling.
        const [late, early] = [0, 1].map((k) => history[k + 1] / history[k]);
        if (level === MOST_DOUBLINGS || (level > 4 && Math.abs(late / early - 1) < 0.05))
          fail(
            "unresolved",
            `The solution does not settle on a polynomial by ${space.names[0]} = ${format(reachOf(intervalAt(level)))}. It may decay like a power, or oscillate. Solve on a bounded interval, with a condition that its tail meets.`,
          );
        return { finer: equationsAt(level + 1, stretched(state, level), state, history) };
      },
    };
  }

  const guess = readState(model.symbols, "guess", options.guess, spaceAt(0));
  const fitted = (): State | FunspaceError =>
    attempt(() => fittedGuess(cutTo(whole, intervalAt(0)), undefined, spaceAt(0)));
  return {
    equations: equationsAt(
      0,
      components.map((_, j) => guess(j)),
    ),
    otherGuesses: () =>
      options.guess === undefined
        ? [fitted()].flatMap((state) => (state instanceof FunspaceError ? [] : [state]))
        : [],
  };
}
