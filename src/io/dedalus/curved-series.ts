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
import { realPart, reshape, sizeOf, tabulate, zeros } from "../../core/ndarray.js";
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

/** The order m and the degree ℓ of each stored line of radial coefficients. Dedalus folds their triangle into a rectangle. */
function modesOf(what: string, space: Geometry, axes: readonly Dimension[]): { m: number; ell: number }[] {
  const [rows, columns] = [axes[0].length, space.isSpherical ? axes[1].length : 1];
  const [orders, degrees] = axes.slice(0, space.isSpherical ? 2 : 1).map(({ wavenumbers = [] }) => {
    if (wavenumbers.length === rows * columns) return wavenumbers;
    if (wavenumbers.length === rows)
      return tabulate(rows * columns, (k) => wavenumbers[Math.floor(k / columns)]);
    return fail(
      "incompatible",
      `${what} does not have the wavenumbers of coefficients on ${String(space)}. Use read.`,
    );
  });
  return Array.from(orders, (m, k) => ({ m, ell: degrees?.[k] ?? 0 }));
}

/** The values, on a grid of the space's own that determines them, of a tensor's series at a level. */
export function curvedSeriesValues(
  what: string,
  space: Geometry,
  coefficients: NdArray,
  axes: readonly Dimension[],
  level: number,
): { values: NdArray; grids: Float64Array[] } {
  const { radial, isSpherical } = space;
  const [dimension, modes] = [axes.length, modesOf(what, space, axes)];
  const rank = coefficients.shape.length - dimension;
  const [components, depth] = [dimension ** rank, radial ? axes[dimension - 1].length : 1];
  const [mostOrder, mostDegree] = [
    modes.reduce((most, { m }) => Math.max(most, Math.abs(m)), 0),
    modes.reduce((most, { ell }) => Math.max(most, ell), 0),
  ];
  // The rank raises the degree of a component, and between walls each level brings a factor 1/r.
  const radii = radial?.hasCentre ? depth + rank + 1 : depth + (level > 0 ? inverseRadiusLength(space) : 0);
  const grids = space.points(space.gather([2 * mostOrder + 2, mostDegree + 1, radii]));
  const [phi, theta, r] = space.spread(grids, Float64Array.of(1));
  const [orders, plane] = [2 * mostOrder + 1, theta.length * r.length];

  const spins = zeros([components, orders, plane], true);
  const tables = new Map<string, Float64Array>();
  const isReal = coefficients.im === null;
  modes.forEach(({ m, ell }, line) => {
    if (isSpherical && ell < Math.abs(m)) return;
    const key = isSpherical ? ell : Math.abs(m);
    // Where there is a centre, a line starts at the place of its total degree.
    const first = radial?.hasCentre ? key >> 1 : 0;
    const profiles = zeros([components, r.length], true);
    for (let c = 0; c < components; c++) {
      const shifted = (isSpherical ? ell : m) + spinOf(dimension, rank, c);
      const degree = radial?.hasCentre ? Math.abs(shifted) : 0;
      const table = radial
        ? remembered(tables, `r ${degree}`, () => radialTable(space, level, degree, depth, r))
        : r;
      const isImaginary = isReal && Math.floor(line / (isSpherical ? axes[1].length : 1)) % 2 === 1;
      const planes = isImaginary
        ? [[coefficients.re, profiles.im]]
        : [
            [coefficients.re, profiles.re],
            [coefficients.im, profiles.im],
          ];
      for (const [from, to] of planes) {
        for (let n = first; from && to && n < depth; n++) {
          const weight = from[(c * modes.length + line) * depth + n];
          for (let j = 0; j < r.length; j++)
            to[c * r.length + j] += weight * table[(n - first) * r.length + j];
        }
      }
    }
    const mixed = isSpherical && radial ? multiplyAlong(regularities(ell, rank), profiles, 0) : profiles;
    for (let c = 0; c < components; c++) {
      const s = spinOf(dimension, rank, c);
      const table = isSpherical
        ? remembered(tables, `θ ${s} ${m}`, () => harmonics(s, m, mostDegree + 1, theta))
        : theta;
      for (const [from, to] of [
        [mixed.re, spins.re],
        [mixed.im, spins.im],
      ]) {
        for (let i = 0; from && to && i < theta.length; i++) {
          const weight = table[(isSpherical ? ell - Math.abs(m) : 0) * theta.length + i];
          const at = (c * orders + m + mostOrder) * plane + i * r.length;
          for (let j = 0; j < r.length; j++) to[at + j] += weight * from[c * r.length + j];
        }
      }
    }
  });

  const angle = (k: number): number => phi[Math.floor(k / orders)] * ((k % orders) - mostOrder);
  const shape = [phi.length, orders];
  const [re, im] = [Math.cos, Math.sin].map((wave) => tabulate(sizeOf(shape), (k) => wave(angle(k))));
  const directions = multiplyAlong(adjoint(spinMatrix(dimension, 1, rank)), spins, 0);
  const values = reshape(multiplyAlong({ shape, re, im }, directions, 1), [
    ...coefficients.shape.slice(0, rank),
    ...grids.map(({ length }) => length),
  ]);
  return { values: isReal ? realPart(values) : values, grids };
}

/** The Chebyshev coefficients that 1/r needs between two walls. They fall by the radius of the Bernstein ellipse through r = 0. */
function inverseRadiusLength({ extent: { inner = 0, outer } }: Geometry): number {
  const centre = (outer + inner) / (outer - inner);
  return Math.min(MOST_SPARE, Math.ceil(-Math.log(EPSILON) / Math.acosh(centre)));
}
