/** A user's function as a map. */
import { permute, stack } from "../core/axes.js";
import { checkChoice, checkInteger, checkOptions, refuse } from "../core/checks.js";
import { isScalar, toComplex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { reshape, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { extrapolatedDerivative } from "./differences.js";
import { pseudoinverse } from "./matrices.js";
import { noInverse, toMap } from "./object.js";
import type { Rule, Side } from "./object.js";
import { checkPoint, formatPoint, isVectorType, lengthOfType, toColumn } from "./points.js";
import type * as Types from "./types.js";
import type { JacobianOf, MapPoint, PointType } from "./types.js";

export type FunctionMap<X extends MapPoint = MapPoint, Y extends MapPoint = MapPoint> = Types.FunctionMap<
  X,
  Y
>;

/** What is known about a function that is made into a map. */
export interface MapOptions<X extends MapPoint, Y extends MapPoint> {
  /** By default, "real". A function of a complex number must be analytic. */
  readonly domainType?: PointType;
  /** By default, the same as `domainType`. */
  readonly codomainType?: PointType;
  /** Without it, the Jacobian comes from extrapolated differences, to about 12 digits. */
  readonly jacobian?: (x: X) => JacobianOf<X, Y>;
  readonly inverse?: (y: Y) => X;
  readonly leftInverse?: (y: Y) => X;
  readonly rightInverse?: (y: Y) => X;
}

type Callback = (x: MapPoint) => unknown;

const isCallback = (value: unknown): value is Callback => typeof value === "function";

const checkCallback = (what: string, value: unknown): Callback =>
  isCallback(value) ? value : refuse(what, "a function", value);

const checkType = (what: string, type: unknown): PointType =>
  typeof type === "number"
    ? checkInteger(what, type, 1, 1000)
    : checkChoice(what, type, ["real", "complex"] as const);

/** A point with one coordinate changed. For a complex number, that is its real part. */
const moved = (x: MapPoint, k: number, t: number): MapPoint =>
  typeof x === "number" ? t : isScalar(x) ? { re: t, im: x.im } : x.with(k, t);

function differenced(rule: Rule, x: MapPoint): NdArray {
  rule.apply(x);
  const undefinedValue = zeros([lengthOfType(rule.to)]);
  undefinedValue.re.fill(NaN);
  const columns = Array.from(toColumn(x).re, (coordinate, k) => {
    const along = (t: number): NdArray => {
      // A step may leave the function's domain, which only means that it is too long.
      try {
        return toColumn(rule.apply(moved(x, k, t)));
      } catch {
        return undefinedValue;
      }
    };
    return (
      extrapolatedDerivative(along, coordinate) ??
      fail(
        "no-convergence",
        `Differences find no Jacobian of ${rule.describe()} at ${formatPoint(x)}. Give the option jacobian.`,
      )
    );
  });
  return permute(stack(columns), [1, 0]);
}

/** The parts of a rule that follow from a function and its types. */
function functionRule(f: Callback, from: PointType, to: PointType): Omit<Rule, "jacobian" | "invert"> {
  const widened = (x: MapPoint, type: PointType): MapPoint =>
    type === "complex" && isScalar(x) ? toComplex(x) : x;
  return {
    family: f,
    from,
    to,
    describe: () => `x -> ${f.name || "f"}(x)`,
    apply: (x) => widened(checkPoint("The value of a map's function", f(widened(x, from)), to), to),
  };
}

/** A function as a map, with whatever is known of its Jacobian and inverses. */
export function FunctionMap<X extends MapPoint = number, Y extends MapPoint = X>(
  f: (x: X) => Y,
  options: MapOptions<X, Y> = {},
): FunctionMap<X, Y> {
  checkOptions("FunctionMap", options, [
    "domainType",
    "codomainType",
    "jacobian",
    "inverse",
    "leftInverse",
    "rightInverse",
  ]);
  const from = checkType("domainType", options.domainType ?? "real");
  const to = checkType("codomainType", options.codomainType ?? from);
  if ((from === "complex" && to !== "complex") || (to === "complex" && isVectorType(from)))
    fail("invalid-argument", "A complex map takes real or complex numbers to complex numbers.");
  const [jacobian, inverse, left, right] = (
    ["jacobian", "inverse", "leftInverse", "rightInverse"] as const
  ).map((name) => (options[name] === undefined ? undefined : checkCallback(name, options[name])));
  const inverses: Record<Side, Callback | undefined> = {
    inverse,
    "left inverse": left ?? inverse,
    "right inverse": right ?? inverse,
  };
  const shape = [lengthOfType(to), lengthOfType(from)];
  const rule: Rule = {
    ...functionRule(checkCallback("The first argument of FunctionMap", f), from, to),
    jacobian(x) {
      if (!jacobian) return differenced(rule, x);
      const given = jacobian(from === "complex" && isScalar(x) ? toComplex(x) : x);
      const array = toNdArray("A Jacobian", given);
      const fits = array.re.length === shape[0] * shape[1] && (array.shape[0] ?? 1) === shape[0];
      return fits ? reshape(array, shape) : refuse("The Jacobian", `of size ${shape.join(" × ")}`, given);
    },
    invert(side) {
      const g = inverses[side] ?? noInverse(rule, side, "none was given to FunctionMap");
      const undo: Rule = {
        ...functionRule(g, to, from),
        jacobian: (y) =>
          side === "inverse"
            ? (pseudoinverse(rule.jacobian(undo.apply(y))) ??
              fail(
                "non-finite",
                `The inverse of ${rule.describe()} has no finite Jacobian at ${formatPoint(y)}.`,
              ))
            : differenced(undo, y),
        invert: (again) =>
          side === "inverse" || (again !== side && again !== "inverse")
            ? rule
            : noInverse(undo, again, "it inverts on one side only"),
      };
      return undo;
    },
  };
  return toMap(rule);
}
