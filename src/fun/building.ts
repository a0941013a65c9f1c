/** A user's function as an expansion, by the method that the options and the domain call for. */
import { checkInteger, checkOptions, checkPositive, checkTolerance, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { magnitudes, sameShape, tabulate, vector } from "../core/ndarray.js";
import { counted } from "../core/wording.js";
import { chainOf, linkOf } from "../domains/chains.js";
import { between } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { polynomialAxis } from "../spaces/choice.js";
import type { Space } from "../spaces/space.js";
import { aperiodicAxis, toAxis, toSpace, withAxes } from "../spaces/tensor.js";
import { approximate, interpolate, tryApproximate } from "./construct.js";
import type { FunOptions } from "./construct.js";
import { convert } from "./conversion.js";
import { trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { exactFormula, takesFormula, userFormula, withFormula } from "./formula.js";
import { germOf } from "./germ.js";
import { identityOn } from "./identity.js";
import { noiseSampler } from "./noise.js";
import { expansionOf } from "./object.js";
import { isOnContour, joinPieces, pullBack, pushForward } from "./parts.js";
import { setDomain } from "./placement.js";
import { probesOf, quietly } from "./probes.js";
import type { Source } from "./probes.js";
import { approximateInPieces } from "./splitting.js";

export function checkFunOptions(options: FunOptions): void {
  checkOptions("Fun", options, ["length", "tolerance", "maxLength", "scale", "splitting"]);
  if (options.splitting !== undefined && typeof options.splitting !== "boolean")
    refuse("splitting", "true or false", options.splitting);
  if (options.splitting && options.length !== undefined)
    fail("invalid-argument", "splitting chooses its own lengths. Leave out the option length.");
  if (options.tolerance !== undefined) checkTolerance(options.tolerance);
  if (options.maxLength !== undefined) checkInteger("maxLength", options.maxLength, 1);
  if (options.scale !== undefined) checkPositive("scale", options.scale);
}

function fixedLengths(length: unknown, { axes }: Space): number[] {
  const lengths = isList(length) ? Array.from(length) : axes.map(() => length);
  if (lengths.length !== axes.length)
    refuse("length", `a number, or ${counted(axes.length, "number")}`, length);
  return lengths.map((n) => checkInteger("length", n, 1));
}

/** The highest degree of a polynomial that is recognised on an unbounded domain. */
const HIGHEST_DEGREE = 24;

/** The polynomial that a function on a ray or the line is, if it is one. */
function asPolynomial(source: Source, space: Space): Expansion | undefined {
  const { domain } = space.axes[0];
  if (domain.contour || domain.pieces.length > 1) return undefined;
  const degree = -(germOf(source, domain, domain.scale * Infinity)?.power ?? 0);
  if (!Number.isInteger(degree) || degree < 1 || degree > HIGHEST_DEGREE) return undefined;
  const polynomial = interpolate(source, withAxes(space, [polynomialAxis(domain)]), [degree + 1]);
  const x = probesOf(domain, Float64Array.of(0.01, 0.13, 0.3, 0.47, 0.52, 0.7, 0.9, 0.99));
  const [misses, noise] = [
    magnitudes(addScaled(source.onGrid([x]), -1, valuesOnGrid(polynomial, [x]))),
    noiseSampler(polynomial)(x),
  ];
  return misses.every((miss, i) => miss <= 64 * noise[i]) ? polynomial : undefined;
}

/** A function on a ray or the line: a polynomial, one with a limit, or one that behaves like powers of x. */
function approximateUnbounded(source: Source, space: Space, options: FunOptions): Expansion {
  const found = quietly(() => asPolynomial(source, space)) ?? tryApproximate(source, space, options);
  if ("coefficients" in found) return found;
  return quietly(() => approximateInPieces(source, space, options)) ?? fail("unresolved", found.reason());
}

/** Empirical: a function that may have kinks, and so short stretches that no grid sees, is checked at this many points. */
const SCANNED = 2048;

function evenlyOver({ axes }: Space): number[] {
  const fractions = tabulate(SCANNED, (k) => (k + 0.382) / SCANNED);
  return axes[0].domain.isBounded ? [...probesOf(axes[0].domain, fractions)] : [];
}

/** Approximates a source in a space, which on an unbounded domain may be left for another unless the user chose it. */
export function fromSource(source: Source, space: Space, isChosen: boolean, options: FunOptions): Expansion {
  if (options.length !== undefined) return interpolate(source, space, fixedLengths(options.length, space));
  const isFree = !isChosen && space.axes.length === 1 && !space.axes[0].domain.isBounded;
  const f = trim(
    options.splitting
      ? approximateInPieces({ ...source, landmarks: evenlyOver(space) }, space, options)
      : (isFree ? approximateUnbounded : approximate)(source, space, options),
  );
  // A function that needs a tolerance or a scale is noisier than its values show, so its series is all that is kept.
  return !takesFormula(f) || options.tolerance || options.scale ? f : withFormula(f, userFormula(f, source));
}

/** The function x ↦ x in a space of one variable, or in the polynomials on its domain if that space lacks it. */
export function identityIn(where: unknown): Expansion {
  const [given, axis] = [toSpace(where), toAxis("The space of Fun.identity", where)];
  const x = identityOn(axis.domain);
  const isHeld = axis.domain.contour
    ? axis.domain.isBounded
    : !axis.domain.isPeriodic && (axis.domain.isBounded || axis.grows);
  const { space, coefficients } = isHeld ? convert(x, axis) : x;
  const f = { space: withAxes(given, space.axes), coefficients };
  return axis.domain.contour
    ? f
    : withFormula(
        f,
        exactFormula((points) => vector(points)),
      );
}

/** Functions on contours as one function on the chain of those. */
function chained(parts: readonly Expansion[]): Expansion {
  const links = parts.map(
    ({ space }) =>
      linkOf(space.axes[0].domain) ??
      refuse("The domain of a piece", "a segment, an arc or a circle", String(space.domain)),
  );
  return pushForward(joinPieces(parts.map((f, k) => setDomain(pullBack(f), [between(k, k + 1)]))), [
    chainOf(links),
  ]);
}

/** A user's Funs on ascending intervals, or on contours, as one expansion. */
export function fromPieces(pieces: unknown): Expansion {
  const given = isList(pieces) ? Array.from(pieces, expansionOf) : [];
  const fits = (f: Expansion | undefined): f is Expansion =>
    f?.space.axes.length === 1 && sameShape(f.space.valueShape, given[0]?.space.valueShape ?? []);
  if (given.length === 0 || !given.every(fits))
    refuse("The pieces of a Fun", "Funs of one variable with values of one shape", pieces);
  const parts = given.map((f) =>
    f.space.axes[0].domain.isPeriodic ? convert(f, aperiodicAxis(f.space.axes[0].domain)) : f,
  );
  return parts.length > 1 && parts.some((f) => isOnContour(f.space)) ? chained(parts) : joinPieces(parts);
}
