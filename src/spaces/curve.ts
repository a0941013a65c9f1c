/** Contours that are given by a Chebyshev or Fourier series. */
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { entryAt, imaginaryPart, largest, magnitudes, mapPlanes, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { contourOf } from "../domains/contour.js";
import { between, fromCanonical, toCanonical } from "../domains/interval.js";
import type { Contour } from "../domains/types.js";
import { fastLength } from "../transforms/plans.js";
import { chebyshevOn } from "./chebyshev.js";
import { fourierOn } from "./fourier.js";
import { resolve } from "./mapped.js";
import type { CanonicalSpace } from "./canonical.js";

/** How many of the nearest grid points start a search for a parameter: a curve may pass close to itself. */
const STARTS = 4;

/** The curve that a series traces, in the canonical space of a plain interval or period. */
export function curveOf(space: CanonicalSpace, coefficients: NdArray): Contour {
  const { domain } = space;
  const slope = space.differentiate(coefficients, 0).coefficients;
  const valueOf =
    (series: NdArray) =>
    (t: number): Complex =>
      C.toComplex(entryAt(space.evaluate(series, toCanonical(domain, [t])), 0));
  const [at, tangent] = [valueOf(coefficients), valueOf(slope)];
  const count = fastLength(8 * coefficients.re.length + 16);
  const [grid, points] = [space.points(count), space.synthesise(coefficients, 0, count)];
  const speeds = magnitudes(space.synthesise(slope, 0, count));
  if (speeds.some((speed) => speed <= 1e-10 * largest(vector(speeds))))
    fail("invalid-argument", "The derivative of a Curve must not vanish. Choose another parametrisation.");

  const wrapped = (t: number): number =>
    domain.isPeriodic
      ? fromCanonical(domain, toCanonical(domain, [t])[0])
      : Math.max(domain.left, Math.min(domain.right, t));
  const nearest = (z: Complex): number => {
    const gaps = grid.map((_, j) => C.abs(C.sub(C.toComplex(entryAt(points, j)), z)));
    const starts = Array.from(grid.keys())
      .toSorted((a, b) => gaps[a] - gaps[b])
      .slice(0, STARTS);
    const found = starts.map((j) => {
      let t = grid[j];
      for (let step = 0; step < 8; step++) t = wrapped(t + C.div(C.sub(z, at(t)), tangent(t)).re);
      return t;
    });
    return found.reduce((best, t) => (C.abs(C.sub(at(t), z)) < C.abs(C.sub(at(best), z)) ? t : best));
  };

  // A closed curve is anticlockwise if Im ∮ conj(z) dz, twice its area, is positive.
  const size = largest(points);
  const area = grid.reduce((sum, t) => sum + C.mul(C.conj(C.scale(at(t), 1 / size)), tangent(t)).im, 0);
  const chord = C.sub(at(domain.right), at(domain.left));
  return contourOf({
    kind: "Curve",
    data: [
      Number(domain.isPeriodic),
      domain.left,
      domain.right,
      ...coefficients.re,
      ...imaginaryPart(coefficients).re,
    ],
    text: `Curve(${coefficients.re.length} coefficients on ${String(domain)})`,
    interval: domain,
    isReal: false,
    orientation: (domain.isPeriodic ? area : chord.re || chord.im) > 0 ? 1 : -1,
    size: size * Math.sqrt(coefficients.re.length),
    at,
    tangent,
    nearest,
    length: () =>
      space.integrate(
        resolve(space, (s) => C.abs(tangent(fromCanonical(domain, s)))),
        0,
      ).re[0],
    // In both bases the functions of odd index are the odd ones.
    reverse: () =>
      curveOf(
        space,
        mapPlanes(coefficients, coefficients.shape, (c) =>
          c.map((term, k) => (k % 2 === 0 ? term : 0 - term)),
        ),
      ),
  });
}

/** A curve from the `data` of its path. */
export function curveFrom([isPeriodic, left, right, ...planes]: readonly number[]): Contour {
  const length = planes.length / 2;
  if (!Number.isInteger(length) || length < 2 || !planes.every(Number.isFinite))
    refuse("The data of a Curve", "a complex series", planes);
  const space = (isPeriodic ? fourierOn : chebyshevOn)(
    between(left, right, { isPeriodic: Boolean(isPeriodic) }),
  );
  return curveOf(
    space,
    vector(Float64Array.from(planes.slice(0, length)), Float64Array.from(planes.slice(length))),
  );
}
