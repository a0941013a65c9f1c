/** Functions of one bounded variable that no short series may hold, for the solvers that take them in pieces. */
import type { Pointwise } from "../../core/elementary.js";
import { FunspaceError } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { descendants, type Node } from "../../equations/graph.js";
import { applyPointwise } from "../../fun/combination.js";
import { tryApproximate } from "../../fun/construct.js";
import { type Expansion, gridSizesOf, trim, valuesOnGrid, valuesOnNodes } from "../../fun/expansion.js";
import { approximateInPieces } from "../../fun/splitting.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import type { Space } from "../../spaces/space.js";
import { breakpointsOf, inElements, sampledSeries } from "./bisection.js";
import { attempt } from "./newton.js";
import { approximateIn, BREAKING, isBreaking, knownSource } from "./values.js";

/** The longest series that is tried for a function that may go in pieces instead, and the most pieces that splitting may find. */
const [LONGEST_WHOLE, MOST_FOUND] = [2 ** 13, 16];
/** The points at which a known function is confirmed, so that a narrow source cannot fall between its samples. */
const CONFIRMING = 2048;

/** A known expression of one bounded variable, however rough: whole, or between its jumps, or in elements. */
export function approximateRough(space: Space, node: Node, name: string): Expansion {
  if (node.axes === 0 || descendants([node]).some(isBreaking)) return approximateIn(space, node, name);
  const source = knownSource(space, node, name);
  const whole = tryApproximate(source, space);
  if ("coefficients" in whole) {
    if (descendants([node]).every(({ kind }) => kind !== "call" && kind !== "data")) return trim(whole);
    const counts = [space.axes[0].canonical.gridSize(Math.max(CONFIRMING, gridSizesOf(whole)[0]))];
    const values = source.onGrid([space.axes[0].grid(counts[0])]);
    if (largest(addScaled(valuesOnNodes(whole, counts), -1, values)) <= 1e-9 * largest(values))
      return trim(whole);
  } else {
    const split = attempt(() => approximateInPieces(source, space));
    const pieces = split instanceof FunspaceError ? [] : split.space.axes[0].pieces;
    const isPlain = pieces.every(({ family }) => family === "Chebyshev") && pieces.length <= MOST_FOUND;
    if (!(split instanceof FunspaceError) && isPlain) return trim(split);
  }
  return inElements(source, space);
}

/** A function of some series of one bounded variable, in elements if they are, or if no one series holds it. */
export function applyRough(f: Pointwise, args: readonly Expansion[], space: Space): Expansion {
  const source = {
    name: `The result of ${f.name}`,
    onGrid: (grids: readonly Float64Array[]) => apply(f, ...args.map((arg) => valuesOnGrid(arg, grids))),
  };
  if (BREAKING.includes(f)) return applyPointwise(f, ...args);
  if (breakpointsOf(args).length > MOST_FOUND / 4) return inElements(source, space, args);
  const whole = attempt(() => applyPointwise(f, ...args));
  if (whole instanceof FunspaceError && whole.code !== "unresolved") throw whole;
  const isPlain =
    !(whole instanceof FunspaceError) &&
    whole.space.axes[0].pieces.every(({ family }) => family === "Chebyshev");
  return isPlain && whole.coefficients.re.length <= LONGEST_WHOLE ? whole : inElements(source, space, args);
}

/** The longest series into which the elements of a solution are joined. */
const LONGEST_JOINED = 2 ** 14;

/** A function in elements as one series on each piece of a space, if that resolves it. */
export function rejoined(f: Expansion, space: Space): Expansion {
  if (f.space.axes.length !== 1 || f.space.axes[0].pieces.length <= space.axes[0].pieces.length) return f;
  const source = { name: "The solution", onGrid: (grids: readonly Float64Array[]) => valuesOnGrid(f, grids) };
  const whole = tryApproximate(source, space, { maxLength: LONGEST_JOINED });
  if ("reason" in whole) return f;
  const { probes, valuesAt } = sampledSeries(f);
  const miss = largest(addScaled(valuesOnGrid(whole, [probes]), -1, valuesAt(probes)));
  return miss <= 1e3 * EPSILON * largest(f.coefficients) ? whole : f;
}
