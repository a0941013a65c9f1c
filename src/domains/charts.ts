/** Nonlinear and complex changes of variable between a domain and the interval on which a basis lives. */
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { tabulate } from "../core/ndarray.js";
import { isMap } from "../maps/object.js";
import type { FunctionMap } from "../maps/types.js";
import { between, fromCanonical, toCanonical, traitsOf } from "./interval.js";
import type { Contour, Interval } from "./types.js";

/** The canonical coordinate s of a domain, with points x, in terms of that of a base, t, with points u. */
export interface Chart {
  readonly domain: Interval;
  /** The user's map, if the domain does not imply the chart. */
  readonly map?: FunctionMap<number, number>;
  /** -1 if x runs backwards as u runs forwards. */
  readonly sign: number;
  readonly toBase: (s: number) => number;
  readonly fromBase: (t: number) => number;
  /** dx/du at t. */
  readonly slope: (t: number) => number | Complex;
  /** du/dx at t. */
  readonly rate: (t: number) => number | Complex;
}

/** A ray is s = (1 + t)/(1 - t), and the line s = t/(1 - t²). A smooth function of 1/x is then smooth in t. */
export function unboundedChart(domain: Interval): Chart {
  const { scale } = domain;
  const isLine = domain.left === -domain.right;
  const rate = (t: number): number =>
    (isLine ? ((1 - t) * (1 + t)) ** 2 / (1 + t * t) : (1 - t) ** 2 / 2) / scale;
  const toBase = (s: number): number => (isLine ? s / (0.5 + Math.hypot(0.5, s)) : (s - 1) / (s + 1));
  return {
    domain,
    sign: Math.sign(scale),
    toBase: (s) => (Number.isFinite(s) ? toBase(s) : Math.sign(s)),
    fromBase: (t) => (isLine ? t / ((1 - t) * (1 + t)) : (1 + t) / (1 - t)),
    slope: (t) => 1 / rate(t),
    rate,
  };
}

/** A contour keeps the coordinate of its parameter, and changes only derivatives and integrals. */
export function contourChart(contour: Contour, base: Interval): Chart {
  const { tangent, isReal } = contour.path;
  const narrowed = (z: Complex): number | Complex => (isReal ? z.re : z);
  return {
    domain: between(base.left, base.right, { ...traitsOf(base), contour }),
    sign: 1,
    toBase: (s) => s,
    fromBase: (t) => t,
    slope: (t) => narrowed(tangent(fromCanonical(base, t))),
    rate: (t) => narrowed(C.div(C.ONE, tangent(fromCanonical(base, t)))),
  };
}

/** The chart of a user's real, monotonic map of an interval. */
export function mapChart(map: FunctionMap<number, number>, base: Interval): Chart {
  if (!isMap(map) || map.domainType !== "real" || map.codomainType !== "real")
    refuse("The map of a MappedSpace", "a map of real numbers, such as a FunctionMap", map);
  const inverse = map.inverse();
  const [first, last] = [map(base.left), map(base.right)];
  const sign = Math.sign(last - first);
  const slope = (t: number): number => map.jacobian(fromCanonical(base, t));
  if (
    !Number.isFinite(last - first) ||
    !tabulate(65, (j) => slope(j / 32 - 1)).every((value) => sign * value > 0)
  )
    fail(
      "invalid-argument",
      `The map ${String(map)} must be finite on ${String(base)}, with a derivative of one sign.`,
    );
  const domain = between(Math.min(first, last), Math.max(first, last));
  const coordinate = (interval: Interval, x: number): number => toCanonical(interval, [x], true)[0];
  return {
    domain,
    map,
    sign,
    toBase: (s) => (Math.abs(s) === 1 ? sign * s : coordinate(base, inverse(domain.map(s)))),
    fromBase: (t) => coordinate(domain, map(fromCanonical(base, t))),
    slope,
    rate: (t) => 1 / slope(t),
  };
}
