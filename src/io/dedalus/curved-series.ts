/**
 * The values of Dedalus's series on a disk, annulus, sphere, shell or ball. It has the same bases as spaces/curved
 * (Vasil et al., "Tensor calculus in spherical coordinates using Jacobi polynomials", 2019), but for these things:
 * - each polynomial has norm 1 for its weight on [-1, 1], or for r^(d - 1) (1 - r²)^k dr on a unit disk or ball;
 * - between two walls the polynomials of level 0 are Chebyshev's, and those of level k have the factor (gap/r)^k;
 * - a harmonic has the further sign (-1)^m, and norm 1 for sin θ dθ;
 * - a regularity component has the further sign -1 for each index 0;
 * - real fields interleave the real and imaginary parts of each coefficient of exp(imφ), and are its real part.
 */
import { multiplyAlong } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { remembered } from "../../core/memo.js";
import { planesOf, realPart, reshape, tabulate, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { adjoint, scaleColumns } from "../../linalg/dense/matrix.js";
import { jacobiTable } from "../../spaces/curved/jacobi.js";
import type { Geometry } from "../../spaces/curved/space.js";
import {
  digitsOf,
  harmonicTable,
  regularityMatrix,
  SIGNS,
  spinMatrix,
  spinOf,
} from "../../spaces/curved/spin.js";
import { jacobiOn } from "../../spaces/jacobi.js";
import type { Dimension } from "../output/contents.js";

/** Enough for an inner radius of a hundredth of the outer. */
const MOST_SPARE = 200;

/** The radial functions of a level at some radii, with a row for each. Degree matters only where there is a centre. */
function radialTable(
  space: Geometry,
  level: number,
  degree: number,
  size: number,
  radii: Float64Array,
): Float64Array {
  const [{ inner, outer }, dimension] = [space.extent, space.isSpherical ? 3 : 2];
  if (inner === undefined) {
    const [t, envelope] = [2, degree].map((power) => radii.map((r) => (r / outer) ** power));
    return jacobiTable(
      level,
      degree + dimension / 2 - 1,
      size,
      t,
      envelope.map((value) => Math.SQRT2 * value),
    );
  }
  const [gap, family] = [outer - inner, jacobiOn(level - 0.5, level - 0.5, [-1, 1], true)];
  const table = new Float64Array(size * radii.length);
  radii.forEach((r, j) =>
    family
      .basisAt((2 * (r - inner)) / gap - 1, size)
      .re.forEach((p, n) => (table[n * radii.length + j] = p * (gap / r) ** level)),
  );
  return table;
}

/** The harmonics of spin s and any order m at some colatitudes, with a row for each |m| ≤ ℓ < end. */
function harmonics(s: number, m: number, end: number, theta: Float64Array): Float64Array {
  const table = m >= 0 ? harmonicTable(s, m, end, theta) : harmonicTable(-s, -m, end, theta);
  const factor = (-1) ** (m >= 0 ? m : s) * Math.SQRT1_2;
  return table.map((value) => factor * value);
}

/** The matrix from Dedalus's regularity components to spin components. */
function regularities(ell: number, rank: number): NdArray {
  const signs = tabulate(
    3 ** rank,
    (c) => (-1) ** digitsOf(3, rank, c).filter((digit) => SIGNS[digit] === 0).length,
  );
  return scaleColumns(regularityMatrix(ell, rank), signs);
}

/** A stored line of radial coefficients: its order and degree, and whether it is the imaginary part of a real field's. */
interface Line {
  readonly m: number;
  readonly ell: number;
  readonly isImaginary: boolean;
}

/** The lines in their stored order, in which Dedalus folds the triangle of orders and degrees into a rectangle. */
function linesOf(what: string, space: Geometry, axes: readonly Dimension[], isReal: boolean): Line[] {
  const [rows, columns] = [axes[0].length, space.isSpherical ? axes[1].length : 1];
  const rowOf = (k: number): number => Math.floor(k / columns);
  const [orders, degrees] = axes.slice(0, space.isSpherical ? 2 : 1).map(({ wavenumbers = [] }) => {
    if (wavenumbers.length === rows * columns) return wavenumbers;
    if (wavenumbers.length === rows) return tabulate(rows * columns, (k) => wavenumbers[rowOf(k)]);
    return fail(
      "incompatible",
      `${what} does not have the wavenumbers of coefficients on ${String(space)}. Use read.`,
    );
  });
  return Array.from(orders, (m, k) => ({
    m,
    ell: degrees?.[k] ?? 0,
    isImaginary: isReal && rowOf(k) % 2 === 1,
  }));
}

/** Adds the outer product of two vectors to the start of an array. */
function addOuter(weights: Float64Array, from: Float64Array, to: Float64Array): void {
  for (let i = 0; i < weights.length; i++)
    for (let j = 0; j < from.length; j++) to[i * from.length + j] += weights[i] * from[j];
}

/** The function that sums a line's series at some radii, and gives its spin components as [component][radius]. */
function radialSums(
  space: Geometry,
  coefficients: NdArray,
  level: number,
  radii: Float64Array,
): (line: Line, index: number) => NdArray {
  const [{ radial, isSpherical }, dimension] = [space, space.axes.length];
  const rank = coefficients.shape.length - dimension;
  const [components, depth] = [dimension ** rank, radial ? coefficients.shape[rank + dimension - 1] : 1];
  const [tables, size] = [new Map<number, Float64Array>(), coefficients.re.length / components];
  return ({ m, ell, isImaginary }, index) => {
    const key = isSpherical ? ell : m;
    // Where there is a centre, a line starts at the place of its total degree.
    const first = radial?.hasCentre ? Math.abs(key) >> 1 : 0;
    const sums = zeros([components, radii.length], true);
    const targets = planesOf(sums).slice(Number(isImaginary));
    for (let c = 0; c < components; c++) {
      const degree = radial?.hasCentre ? Math.abs(key + spinOf(dimension, rank, c)) : 0;
      const table = radial
        ? remembered(tables, degree, () => radialTable(space, level, degree, depth, radii))
        : radii;
      planesOf(coefficients).forEach((plane, p) => {
        for (let n = first; n < depth; n++) {
          const [weight, row] = [plane[c * size + index * depth + n], (n - first) * radii.length];
          for (let j = 0; j < radii.length; j++) targets[p][c * radii.length + j] += weight * table[row + j];
        }
      });
    }
    return isSpherical && radial ? multiplyAlong(regularities(ell, rank), sums, 0) : sums;
  };
}

/** The matrix of exp(imφ), with a row for each angle and a column for each m from -most to most. */
function waves(phi: Float64Array, most: number): NdArray {
  const orders = 2 * most + 1;
  const [re, im] = [Math.cos, Math.sin].map((wave) =>
    tabulate(phi.length * orders, (k) => wave(phi[Math.floor(k / orders)] * ((k % orders) - most))),
  );
  return { shape: [phi.length, orders], re, im };
}

/** The values, on a grid of the space's own that determines them, of a tensor's series at a level. */
export function curvedSeriesValues(
  what: string,
  space: Geometry,
  coefficients: NdArray,
  axes: readonly Dimension[],
  level: number,
): { values: NdArray; grids: Float64Array[] } {
  const [{ radial, isSpherical }, dimension, isReal] = [space, axes.length, coefficients.im === null];
  const [lines, rank] = [linesOf(what, space, axes, isReal), coefficients.shape.length - dimension];
  const mostOrder = lines.reduce((most, { m }) => Math.max(most, Math.abs(m)), 0);
  const mostDegree = lines.reduce((most, { ell }) => Math.max(most, ell), 0);
  // The rank raises the degree of a component, and between walls each level brings a factor 1/r.
  const spare = radial?.hasCentre ? rank + 1 : level > 0 ? inverseRadiusLength(space) : 0;
  const grids = space.points(
    space.gather([2 * mostOrder + 2, mostDegree + 1, axes[dimension - 1].length + spare]),
  );
  // An axis that the geometry lacks has one point, at which its one basis function is 1.
  const [phi, theta, r] = space.spread(grids, Float64Array.of(1));

  const [sumsOf, tables] = [radialSums(space, coefficients, level, r), new Map<string, Float64Array>()];
  const spins = zeros([dimension ** rank, 2 * mostOrder + 1, theta.length * r.length], true);
  lines.forEach((line, index) => {
    const row = isSpherical ? line.ell - Math.abs(line.m) : 0;
    if (row < 0) return;
    const sums = planesOf(sumsOf(line, index));
    for (let c = 0; c < spins.shape[0]; c++) {
      const s = spinOf(dimension, rank, c);
      const table = isSpherical
        ? remembered(tables, `${s} ${line.m}`, () => harmonics(s, line.m, mostDegree + 1, theta))
        : theta;
      const weights = table.subarray(row * theta.length, (row + 1) * theta.length);
      const start = (c * spins.shape[1] + line.m + mostOrder) * spins.shape[2];
      planesOf(spins).forEach((plane, p) =>
        addOuter(weights, sums[p].subarray(c * r.length, (c + 1) * r.length), plane.subarray(start)),
      );
    }
  });
  const directions = multiplyAlong(adjoint(spinMatrix(dimension, 1, rank)), spins, 0);
  const shape = [...coefficients.shape.slice(0, rank), ...grids.map(({ length }) => length)];
  const values = reshape(multiplyAlong(waves(phi, mostOrder), directions, 1), shape);
  return { values: isReal ? realPart(values) : values, grids };
}

/** The Chebyshev coefficients that 1/r needs between two walls. They fall by the radius of the Bernstein ellipse through r = 0. */
function inverseRadiusLength({ extent: { inner = 0, outer } }: Geometry): number {
  const centre = (outer + inner) / (outer - inner);
  return Math.min(MOST_SPARE, Math.ceil(-Math.log(EPSILON) / Math.acosh(centre)));
}
