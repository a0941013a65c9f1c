/** Powers, logarithms and quotients. A zero of the argument is moved to the end of a piece, and into its weight. */
import { abs, format, log, polar } from "../core/complex.js";
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { largest } from "../core/ndarray.js";
import { cutsOf } from "../domains/cuts.js";
import { samePoint } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import { isWeighted, takesWeight, unweighted, weightOf } from "../spaces/weighted.js";
import type { Ends, Weight } from "../spaces/weighted.js";
import { constantValue, divide, entrywise, multiply, power } from "./algebra.js";
import { applyPointwise } from "./combination.js";
import { commonAxis, resample } from "./conversion.js";
import { constant } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { piecesOf, pullBack } from "./parts.js";
import { assemble, onParts } from "./restriction.js";
import { isolatedRoots } from "./roots.js";
import { sumUp } from "./sums.js";
import { factorEnds, isSingular, simplify, smoothPart, weigh } from "./weights.js";

/** A piece of a function, as powers of the distances to its ends times a function without zeros. */
interface Factored {
  readonly powers: Ends;
  readonly rest: Expansion;
}

/** Where a function is known to vanish at an end, a zero found within this share of the interval is the same one. */
const AT_END = 1e-9;

/** The pieces of an unbroken scalar function between its zeros; or nothing if it has none, or can take no weight. */
function factored(f: Expansion): Factored[] | undefined {
  const [axis] = f.space.axes;
  const { left, right, length, isPeriodic } = axis.domain;
  const canWeigh = isPeriodic || (takesWeight(unweighted(axis)) && !weightOf(axis).logs);
  if (!canWeigh || axis.terms.length > 1 || largest(f.coefficients) === 0) return undefined;
  const zeros = isolatedRoots(isWeighted(axis) ? smoothPart(f) : f);
  if (zeros.length === 0 && !isWeighted(axis)) return undefined;
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) < AT_END * length;
  const isZero = (x: number): boolean =>
    zeros.some((zero) => isNear(x, zero) || (isPeriodic && isNear(x - length, zero)));
  const inside = zeros.filter((x) => !isNear(x, left) && !isNear(x, right));
  return onParts(f, 0, cutsOf(axis.domain, inside))
    .flatMap((part) => piecesOf(part))
    .map((piece) => {
      const [own] = piece.space.axes;
      const { powers } = weightOf(own);
      const [first, last] = own.domain.boundary.map((x) => (isZero(x) ? Infinity : 0));
      const { orders, rest } = factorEnds(smoothPart(piece), [first, last]);
      return { powers: [powers[0] + orders[0], powers[1] + orders[1]], rest };
    });
}

/** Refuses a function that cannot be integrated across a point inside its domain, or anywhere on a closed one. */
function refusePoles(name: string, f: Expansion, whole: Interval): Expansion {
  for (const piece of pullBack(f).space.axes[0].pieces) {
    [piece.domain.left, piece.domain.right].forEach((x, end) => {
      const isInside = !whole.boundary.some((edge) => samePoint(whole, x, edge));
      if (isInside && piece.terms.some((term) => weightOf(term).powers[end] <= -1)) {
        const place = whole.contour
          ? `z = ${format(whole.contour.path.at(x), 10)}`
          : `${f.space.names[0]} = ${format(x, 10)}`;
        fail(
          "non-finite",
          `${name} has a pole at ${place}, inside its domain. Restrict the Funs to one side of it.`,
        );
      }
    });
  }
  return f;
}

/** f to a real power, which `pointwise` takes of values. */
function realPower(f: Expansion, exponent: number, pointwise: (g: Expansion) => Expansion): Expansion {
  const result = entrywise([f], (g) => {
    const pieces = factored(g);
    if (!pieces) return pointwise(g);
    return assemble(
      pieces.map(({ powers, rest }) =>
        simplify(weigh(pointwise(rest), { powers: [exponent * powers[0], exponent * powers[1]] })),
      ),
    );
  });
  return refusePoles("The power", result, f.space.axes[0].domain);
}

export const squareRoot = (f: Expansion): Expansion =>
  f.space.axes.length === 1
    ? realPower(f, 0.5, (g) => applyPointwise(ELEMENTARY.sqrt, g))
    : applyPointwise(ELEMENTARY.sqrt, f);

/** f to any power. */
export function raise(f: Expansion, exponent: Expansion): Expansion {
  const p = constantValue(exponent);
  if (typeof p !== "number") return applyPointwise(BINARY.pow, f, exponent);
  if (f.space.axes.length !== 1 || (Number.isInteger(p) && p >= 0)) return power(f, exponent);
  const pointwise: Pointwise = {
    name: BINARY.pow.name,
    real: (x) => x ** p,
    complex: (z) => polar(abs(z) ** p, p * log(z).im),
  };
  return realPower(f, p, (g) => applyPointwise(pointwise, g));
}

export function logarithm(f: Expansion): Expansion {
  const smoothly = (g: Expansion): Expansion => applyPointwise(ELEMENTARY.log, g);
  if (f.space.axes.length !== 1) return smoothly(f);
  const ofPiece = ({ powers, rest }: Factored): Expansion =>
    powers[0] === 0 && powers[1] === 0
      ? smoothly(rest)
      : sumUp([smoothly(rest), weigh(constant(rest.space, 1), { powers: [0, 0], logs: powers })]);
  return entrywise([f], (g) => {
    const pieces = factored(g);
    return pieces ? assemble(pieces.map(ofPiece)) : smoothly(g);
  });
}

function unbrokenQuotient(f: Expansion, g: Expansion): Expansion {
  if (largest(g.coefficients) === 0)
    fail("non-finite", `The divisor is zero on all of ${String(g.space.domain)}.`);
  const [axis] = f.space.axes;
  const pieces = factored(g);
  if (!pieces) return isSingular(axis) ? multiply(f, divide(constant(g.space, 1), g)) : divide(f, g);
  const parts = pieces.map(({ rest }) => rest.space.axes[0].domain);
  const result = assemble(
    onParts(f, 0, parts).map((numerator, p) => {
      const { powers, rest } = pieces[p];
      const inverse = (orders: Ends): Weight => ({ powers: [orders[0] - powers[0], orders[1] - powers[1]] });
      if (!takesWeight(numerator.space.axes[0]))
        return multiply(numerator, weigh(divide(constant(rest.space, 1), rest), inverse([0, 0])));
      const shared = factorEnds(numerator, [Math.floor(powers[0]), Math.floor(powers[1])]);
      return simplify(weigh(divide(shared.rest, rest), inverse(shared.orders)));
    }),
  );
  // Where every zero was shared, the quotient is as smooth as its operands.
  const spaces = [axis, g.space.axes[0]];
  if (pieces.length === 1 || [...spaces, ...result.space.axes[0].pieces].some(isSingular)) return result;
  return resample(result, [commonAxis(spaces[0], spaces[1]).canonical]);
}

/** f/g, which may have a weight at an end of its domain but no pole inside. */
export function quotient(f: Expansion, g: Expansion): Expansion {
  if (f.space.axes.length !== 1 || constantValue(g) !== undefined) return divide(f, g);
  return refusePoles("The quotient", entrywise([f, g], unbrokenQuotient), f.space.axes[0].domain);
}
