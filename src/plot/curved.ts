/** Funs on curved spaces, laid flat: a disk or ring as it is, a sphere as a map, and a solid by its middle plane. */
import { stack, unstack } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { mapPlanes, sizeOf, tabulate, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Value } from "../core/values.js";
import type { CurvedFun } from "../fun/curved/types.js";
import type { Region, Surface } from "./fields.js";
import type { Range } from "./scales.js";
import { interpolate, locate } from "./surfaces.js";

/** A picture of the coordinates φ and q, which is a radius or a colatitude. */
interface Projection extends Region {
  readonly halfSides: Range;
  readonly forward: (phi: number, q: number) => Range;
  /** The coordinates of a point, or of one on the edge if it lies outside. */
  readonly inverse: (x: number, y: number) => Range;
  /** The length of a unit step in φ, where that of a step in q is 1. */
  readonly stretch: (q: number) => number;
}

const TURN = 2 * Math.PI;
/** Intervals along φ and q. Each is about a pixel, and values between them are interpolated. */
const INTERVALS = [1024, 256];

const evenly = ([from, to]: Range, count: number): Float64Array =>
  tabulate(count + 1, (k) => (k < count ? from + ((to - from) * k) / count : to));
const traced = (range: Range, at: (t: number) => Range): Range[] => Array.from(evenly(range, 180), at);
const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

function polar([inner, outer]: Range): Projection {
  const forward = (phi: number, r: number): Range => [r * Math.cos(phi), r * Math.sin(phi)];
  const hole = inner > 0 ? [traced([TURN, 0], (phi) => forward(phi, inner))] : [];
  return {
    halfSides: [outer, outer],
    forward,
    inverse: (x, y) => [Math.PI + Math.atan2(-y, -x), clamp(Math.hypot(x, y), inner, outer)],
    stretch: (r) => r,
    outline: [traced([0, TURN], (phi) => forward(phi, outer)), ...hole],
    graticule: [],
    contains: (x, y) => Math.hypot(x, y) > inner && Math.hypot(x, y) < outer,
  };
}

/** Hammer's equal-area map, in the ellipse (x/2)² + y² ≤ 1, with φ from 0 at the left and θ from 0 at the top. */
function hammer(): Projection {
  const forward = (phi: number, theta: number): Range => {
    const half = (phi - Math.PI) / 2;
    const depth = Math.sqrt(1 + Math.sin(theta) * Math.cos(half));
    return [(2 * Math.sin(theta) * Math.sin(half)) / depth, Math.cos(theta) / depth];
  };
  const meridian = (phi: number, range: Range = [0, Math.PI]): Range[] =>
    traced(range, (theta) => forward(phi, theta));
  return {
    halfSides: [2, 1],
    forward,
    // A point at distance ρ from the middle of the unit disk is the unit vector (1 - ρ², (u, v) √(2 - ρ²)).
    inverse(x, y) {
      const rho = Math.hypot(x / 2, y);
      const [u, v, square] = [x / 2 / Math.max(1, rho), y / Math.max(1, rho), Math.min(1, rho) ** 2];
      const depth = Math.sqrt(2 - square);
      return [Math.PI + 2 * Math.atan2(u * depth, 1 - square), Math.acos(clamp(v * depth, -1, 1))];
    },
    stretch: Math.sin,
    outline: [[...meridian(0), ...meridian(TURN, [Math.PI, 0])]],
    graticule: [1, 2, 3, 4, 5].flatMap((k) => [
      meridian((k * TURN) / 6),
      traced([0, TURN], (phi) => forward(phi, (k * Math.PI) / 6)),
    ]),
    contains: (x, y) => Math.hypot(x / 2, y) < 1,
  };
}

/** The vector of the page that has the length of (a, b), and points along its image. */
function pushed({ forward, stretch }: Projection, [phi, q]: Range, a: number, b: number): Range {
  const length = Math.hypot(a, b);
  const [alongPhi, alongQ] = [a / Math.max(1e-9, stretch(q)), b];
  const step = 1e-6 / (Math.hypot(alongPhi, alongQ / (q || 1)) || 1);
  const [before, after] = [-step, step].map((h) => forward(phi + h * alongPhi, q + h * alongQ));
  const angle = Math.atan2(after[1] - before[1], after[0] - before[0]);
  return [length * Math.cos(angle), length * Math.sin(angle)];
}

/** The values over (φ, q). In a solid these are on the plane θ = π/2 or z = 0, and a vector is its part in that plane. */
function tableOf(f: CurvedFun<Value>, [phi, q]: readonly Float64Array[]): NdArray {
  const { axes, geometry } = f.space;
  const valueShape = f.shape.slice(0, -axes.length);
  if (valueShape.length > 1 || (valueShape.length > 0 && f.isComplex))
    fail("invalid-argument", "A Fun on a curved space must be a scalar or a real vector to be drawn.");
  const middle = axes.length > 2 ? [[geometry === "cylinder" ? 0 : Math.PI / 2]] : [];
  const numbers = f.onGrid(phi, ...middle, q);
  const values = {
    shape: [...valueShape, phi.length, q.length],
    ...("re" in numbers ? numbers : { re: numbers, im: null }),
  };
  return valueShape.length > 0 ? stack([0, axes.length - 1].map((k) => unstack(values, k))) : values;
}

export function curvedSurface(f: CurvedFun<Value>): Surface {
  const { left, right } = f.space.axes[f.space.axes.length - 1].domain;
  const region = f.space.geometry === "sphere" ? hammer() : polar([left, right]);
  const grids = [evenly([0, TURN], INTERVALS[0]), evenly([left, right], INTERVALS[1])];
  const table = tableOf(f, grids);

  function sample(xs: Float64Array, ys: Float64Array): NdArray {
    const shape = [xs.length, ys.length];
    const points = Array.from({ length: sizeOf(shape) }, (_, at) =>
      region.inverse(xs[Math.floor(at / ys.length)], ys[at % ys.length]),
    );
    const valuesOf = (part: NdArray): NdArray =>
      mapPlanes(part, shape, (plane) =>
        Float64Array.from(points, ([phi, q]) =>
          interpolate(plane, grids[1].length, locate(grids[0], phi), locate(grids[1], q)),
        ),
      );
    if (table.shape.length === 2) return valuesOf(table);
    const [a, b] = [0, 1].map((k) => valuesOf(unstack(table, k)).re);
    const vectors = zeros([2, ...shape]);
    points.forEach(
      (point, at) => ([vectors.re[at], vectors.re[points.length + at]] = pushed(region, point, a[at], b[at])),
    );
    return vectors;
  }

  // The margin keeps the outline's stroke inside the frame.
  const [x, y] = region.halfSides.map((half) => ({ label: "", range: [-1.01 * half, 1.01 * half] as const }));
  return { x, y, isToScale: true, region, sample };
}
