/** Eigenvectors as functions: real where they can be, of norm 1, and orthogonal where they share an eigenvalue. */
import { resize } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { narrow } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { EPSILON } from "../../core/limits.js";
import { entryAt, imaginaryPart, largest, magnitudes, realPart } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { add, scale } from "../../fun/algebra.js";
import { trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { inner } from "../../fun/norms.js";
import { innerProduct } from "../../linalg/dense/matrix.js";
import type { ConfirmedPair } from "./refine.js";

/** One function for each unknown. */
export type Mode = readonly Expansion[];

/** Eigenvalues this near, relative to their size, are taken as one repeated value, and as real if it is near the axis. */
const SAME = 1e-10;

/** The L² inner product; but that of the coefficients on a contour, and for polynomials on a ray or the line. */
function innerOf(f: Expansion, g: Expansion): Complex {
  const hasNorm = f.space.axes.every((axis) => !axis.grows && !axis.domain.contour);
  return hasNorm
    ? C.toComplex(inner(f, g))
    : innerProduct(f.coefficients, resize(g.coefficients, f.coefficients.shape));
}

export const innerOfModes = (a: Mode, b: Mode): Complex => a.map((f, j) => innerOf(f, b[j])).reduce(C.add);

export const scaleMode = (mode: Mode, factor: Complex): Mode => mode.map((f) => scale(f, narrow(factor)));

export const addModes = (a: Mode, b: Mode): Mode => a.map((f, j) => add(f, b[j]));

const sizeOfMode = (mode: Mode): number => Math.sqrt(innerOfModes(mode, mode).re);

const mapCoefficients = (mode: Mode, f: (coefficients: NdArray) => NdArray): Mode =>
  mode.map(({ space, coefficients }) => ({ space, coefficients: f(coefficients) }));

/** The mode scaled so that its largest coefficient is 1, without the tail that is then below rounding. */
function withUnitPeak(mode: Mode): Mode {
  const { coefficients } = mode.reduce((a, b) => (largest(b.coefficients) > largest(a.coefficients) ? b : a));
  const sizes = magnitudes(coefficients);
  const peak = entryAt(coefficients, sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b))));
  return scaleMode(mode, C.div(C.ONE, C.toComplex(peak))).map((f) =>
    trim(f, EPSILON * largest(f.coefficients)),
  );
}

export function normalised(
  pairs: readonly ConfirmedPair[],
  isReal: boolean,
): { value: Complex; mode: Mode }[] {
  const floor = Math.max(...pairs.map(({ value }) => C.abs(value))) / 100;
  const isSame = (a: Complex, b: Complex): boolean => C.abs(C.sub(a, b)) <= SAME * Math.max(C.abs(a), floor);
  const done: { value: Complex; mode: Mode }[] = [];
  for (const pair of pairs) {
    const onAxis = isReal && isSame(pair.value, C.toComplex(pair.value.re));
    const value = onAxis ? C.toComplex(pair.value.re) : pair.value;
    const twins = done.filter((other) => isSame(other.value, value));
    const whole = withUnitPeak(pair.fields);
    // Both parts of a complex mode of a real eigenvalue are modes, and at least one of them is new.
    const parts = onAxis ? [realPart, imaginaryPart].map((part) => mapCoefficients(whole, part)) : [whole];
    const fresh = parts
      .filter((part) => part.some((f) => largest(f.coefficients) > 1e-3))
      .map((part) =>
        twins.reduce(
          (rest, { mode }) => addModes(rest, scaleMode(mode, C.scale(innerOfModes(mode, rest), -1))),
          part,
        ),
      )
      .reduce((a, b) => (sizeOfMode(b) > sizeOfMode(a) ? b : a));
    // A defective eigenvalue repeats its mode, of which nothing is then left.
    const mode = sizeOfMode(fresh) > 1e-5 * sizeOfMode(whole) ? withUnitPeak(fresh) : parts[0];
    done.push({ value, mode: scaleMode(mode, C.toComplex(1 / sizeOfMode(mode))) });
  }
  return done;
}
