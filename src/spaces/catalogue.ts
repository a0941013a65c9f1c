/** Spaces as plain data that survives JSON bit for bit. The names and parameters here are part of the file format. */
import { checkChoice, checkInteger, isRecord } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { describe } from "../core/wording.js";
import { chainFrom } from "../domains/chains.js";
import { between, Interval, OPEN_ENDS, toInterval, traitsOf, unbounded } from "../domains/interval.js";
import { PATHS } from "../domains/paths.js";
import { Chebyshev, Ultraspherical } from "./chebyshev.js";
import { curveFrom } from "./curve.js";
import { ConstantSpace, SequenceSpace } from "./discrete.js";
import { Fourier } from "./fourier.js";
import { hermiteOn } from "./hermite.js";
import { jacobiOn } from "./jacobi.js";
import { laguerreOn } from "./laguerre.js";
import { Hardy, Laurent, Taylor } from "./laurent.js";
import { JacobiWeight, LogWeight, PiecewiseSpace, SumSpace } from "./library.js";
import { chartOf, mappedOnto, onContour, plainInterval } from "./mapped.js";
import { CosSpace, SinSpace } from "./parity.js";
import { piecewiseOf } from "./piecewise.js";
import { lacks } from "./space.js";
import type { AxisSpace, Space } from "./space.js";
import { spaceOf } from "./tensor.js";
import { familyName, SCALINGS } from "./unbounded.js";

/** JSON has no infinities and no negative zero, so those are written as text. */
type Exact = number | string;

/** A space of one variable as data. */
export interface AxisDescription {
  readonly family: string;
  readonly parameters: readonly number[];
  /** The ends of the domain, or of a contour's parameter. */
  readonly domain: readonly Exact[];
  /** The scale and centre of a ray or of the line. */
  readonly placing?: readonly Exact[];
  readonly open?: string;
  readonly contour?: { readonly kind: string; readonly data: readonly Exact[] };
  readonly parts?: readonly AxisDescription[];
}

/** Any space as data. */
export interface SpaceDescription {
  readonly axes: readonly AxisDescription[];
  readonly names: readonly string[];
  readonly valueShape: readonly number[];
}

type Make = (domain: Interval, parameters: readonly number[], parts: readonly AxisSpace[]) => Space;

const FAMILIES = new Map<unknown, Make>([
  ...Object.entries({
    Chebyshev,
    Fourier,
    CosSpace,
    SinSpace,
    Laurent,
    Taylor,
    Hardy,
    ConstantSpace,
    SequenceSpace,
  }).map(([name, make]): [string, Make] => [name, (domain) => make(domain)]),
  ["Ultraspherical", (domain, [lambda]) => Ultraspherical(lambda, domain)],
  ...["", "Normalized"].flatMap((prefix): [string, Make][] => [
    [`${prefix}Legendre`, (domain) => jacobiOn(0, 0, domain, prefix !== "")],
    [`${prefix}Jacobi`, (domain, [beta, alpha]) => jacobiOn(beta, alpha, domain, prefix !== "")],
  ]),
  ...SCALINGS.flatMap((scaling): [string, Make][] => [
    [familyName("Hermite", scaling), (domain) => hermiteOn(scaling, domain)],
    [familyName("Laguerre", scaling), (domain, [alpha]) => laguerreOn(scaling, alpha, domain)],
  ]),
  ["JacobiWeight", (_, [beta, alpha], [base]) => JacobiWeight(beta, alpha, base ?? null)],
  ["LogWeight", (_, [beta, alpha], [base]) => LogWeight(beta, alpha, base ?? null)],
  [
    "JacobiLogWeight",
    (_, [beta, alpha, b, a], [base]) => JacobiWeight(beta, alpha, LogWeight(b, a, base ?? null)),
  ],
  ["PiecewiseSpace", (_, __, parts) => PiecewiseSpace(...parts)],
  ["SumSpace", (_, __, parts) => SumSpace(...parts)],
  ["MappedSpace", (domain, _, [base]) => mappedOnto(domain, base ?? unknown("a map without a base"))],
]);

const unknown = (what: string): never => fail("invalid-argument", `${what} does not describe a known space.`);

const exact = (x: number): Exact => (Object.is(x, -0) ? "-0" : Number.isFinite(x) ? x : String(x));

/** A stored list of numbers. Each family checks what they mean. */
function numbers(list: unknown): number[] {
  const read = (x: unknown): number =>
    typeof x === "number" || x === "-0" || x === "Infinity" || x === "-Infinity"
      ? Number(x)
      : unknown(describe(x));
  return Array.isArray(list) ? list.map(read) : unknown(describe(list));
}

/** Whether a space holds no function of the user's. */
export const isBuiltIn = (axis: AxisSpace): boolean =>
  FAMILIES.has(axis.family) && !chartOf(axis)?.map && axis.parts.every(isBuiltIn);

/** A built-in space as data. One that holds a user's function cannot be stored. */
function describeAxis(axis: AxisSpace): AxisDescription {
  const { family, parameters, domain, parts } = axis;
  if (!isBuiltIn(axis))
    fail(
      "invalid-argument",
      `${String(axis)} holds a user's function, so it cannot be stored. Convert to a built-in space.`,
    );
  const { open = "neither" } = traitsOf(domain);
  const path = domain.contour?.path;
  return {
    family,
    parameters,
    domain: [domain.left, domain.right].map(exact),
    ...(domain.isBounded || domain.pieces.length > 1
      ? {}
      : { placing: [Math.abs(domain.scale), domain.shift].map(exact) }),
    ...(open === "neither" ? {} : { open }),
    ...(path ? { contour: { kind: path.kind, data: path.data.map(exact) } } : {}),
    ...(parts.length > 0 ? { parts: parts.map(describeAxis) } : {}),
  };
}

function reviveDomain({ domain, placing, open, contour }: Readonly<Record<string, unknown>>): Interval {
  if (isRecord(contour)) {
    const make =
      contour.kind === "Curve"
        ? curveFrom
        : contour.kind === "Chain"
          ? chainFrom
          : (PATHS.get(contour.kind) ?? unknown(describe(contour.kind)));
    return toInterval(make(numbers(contour.data)));
  }
  const { left, right } = toInterval(numbers(domain));
  if (placing === undefined)
    return Interval(left, right, { open: checkChoice("open", open ?? "neither", OPEN_ENDS) });
  const [scale, centre] = numbers(placing);
  return unbounded(left, right, scale, centre);
}

/** Descriptions nest no deeper than pieces of sums of weighted spaces on a contour. */
const DEEPEST = 8;

/** The space that a description stands for. */
export const reviveAxis = (description: unknown): AxisSpace => revive(description, 0);

function revive(description: unknown, depth: number): AxisSpace {
  const record = isRecord(description) ? description : {};
  const { family, parameters, parts = [] } = record;
  const make = FAMILIES.get(family);
  if (!make || !Array.isArray(parts) || depth > DEEPEST) return unknown(describe(family));
  return make(
    reviveDomain(record),
    numbers(parameters),
    parts.map((part) => revive(part, depth + 1)),
  ).axes[0];
}

export const describeSpace = ({ axes, names, valueShape }: Space): SpaceDescription => ({
  axes: axes.map(describeAxis),
  names,
  valueShape,
});

export function reviveSpace(description: unknown): Space {
  const { axes, names, valueShape }: Readonly<Record<string, unknown>> = isRecord(description)
    ? description
    : {};
  if (!Array.isArray(axes) || !Array.isArray(names) || axes.length !== names.length || axes.length > 3)
    return unknown(describe(description));
  return spaceOf(
    axes.map((axis) => reviveAxis(axis)),
    names.map((name: unknown) => (typeof name === "string" ? name : unknown(describe(name)))),
    numbers(valueShape).map((n) => checkInteger("A length of a value", n, 1)),
  );
}

/** The same basis on another domain. Pieces keep their shares of a bounded one. */
export function movedTo(axis: AxisSpace, domain: Interval): AxisSpace {
  const { family, parameters, parts, pieces } = axis;
  if (chartOf(axis)) return movedTo(parts[0], domain);
  if (pieces.length > 1) {
    const [from, plain] = [axis.domain, plainInterval(domain)];
    const moved = (x: number): number =>
      x === from.right
        ? plain.right
        : plain.left + ((x - from.left) / (from.right - from.left)) * plain.length;
    if (
      plain.pieces.length !== pieces.length &&
      !(plain.pieces.length === 1 && plain.isBounded && from.isBounded)
    )
      fail(
        "incompatible",
        `The ${pieces.length} pieces of ${String(from)} cannot be moved to ${String(domain)}.`,
      );
    const targets =
      plain.pieces.length > 1
        ? plain.pieces
        : from.pieces.map(({ left, right }) => between(moved(left), moved(right)));
    return onContour(domain.contour, piecewiseOf(pieces.map((piece, p) => movedTo(piece, targets[p]))));
  }
  const make = FAMILIES.get(family) ?? lacks(axis, "form on another domain");
  if (domain.pieces.length > 1)
    fail("incompatible", `A Fun in one piece cannot be moved to ${String(domain)}.`);
  if (parts.length === 0) return make(domain, parameters, []).axes[0];
  return onContour(
    domain.contour,
    make(
      domain,
      parameters,
      parts.map((part) => movedTo(part, plainInterval(domain))),
    ).axes[0],
  );
}
