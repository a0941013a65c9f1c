/** Polar and spherical coordinates. */
import { refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import { zeros } from "../core/ndarray.js";
import { matrixOfRows, pseudoinverse } from "./matrices.js";
import { toMap } from "./object.js";
import type { Rule } from "./object.js";
import type { FunctionMap, MapPoint } from "./types.js";

type Vector = readonly number[];

interface Coordinates {
  readonly name: string;
  readonly dimension: number;
  readonly toCartesian: (p: Vector) => Vector;
  readonly fromCartesian: (x: Vector) => Vector;
  readonly jacobian: (p: Vector) => number[][];
}

const entries = (x: MapPoint): Vector => (isScalar(x) ? refuse("A point", "a vector", x) : x);

/** The angle of (x, y), in [0, 2π). */
function azimuth(x: number, y: number): number {
  const angle = Math.atan2(y, x);
  return angle < 0 ? (angle + 2 * Math.PI) % (2 * Math.PI) : angle;
}

function coordinateMap({
  name,
  dimension,
  toCartesian,
  fromCartesian,
  jacobian,
}: Coordinates): FunctionMap<Vector, Vector> {
  const types = { from: dimension, to: dimension };
  const forward: Rule = {
    ...types,
    family: name,
    describe: () => `${name} -> Cartesian`,
    apply: (p) => toCartesian(entries(p)),
    jacobian: (p) => matrixOfRows(jacobian(entries(p))),
    invert: () => backward,
  };
  const singular = zeros([dimension, dimension]);
  singular.re.fill(Infinity);
  const backward: Rule = {
    ...types,
    family: `inverse ${name}`,
    describe: () => `Cartesian -> ${name}`,
    apply: (x) => fromCartesian(entries(x)),
    jacobian: (x) => pseudoinverse(forward.jacobian(backward.apply(x))) ?? singular,
    invert: () => forward,
  };
  return toMap(forward);
}

/** The map (r, φ) ↦ (x, y). Its inverse gives r ≥ 0 and φ in [0, 2π). */
export const PolarMap = (): FunctionMap<Vector, Vector> =>
  coordinateMap({
    name: "polar",
    dimension: 2,
    toCartesian: ([r, phi]) => [r * Math.cos(phi), r * Math.sin(phi)],
    fromCartesian: ([x, y]) => [Math.hypot(x, y), azimuth(x, y)],
    jacobian: ([r, phi]) => [
      [Math.cos(phi), -r * Math.sin(phi)],
      [Math.sin(phi), r * Math.cos(phi)],
    ],
  });

/** The map (r, θ, φ) ↦ (x, y, z), where θ is the colatitude. Its inverse gives θ in [0, π] and φ in [0, 2π). */
export const SphericalMap = (): FunctionMap<Vector, Vector> =>
  coordinateMap({
    name: "spherical",
    dimension: 3,
    toCartesian: ([r, theta, phi]) => [
      r * Math.sin(theta) * Math.cos(phi),
      r * Math.sin(theta) * Math.sin(phi),
      r * Math.cos(theta),
    ],
    fromCartesian: ([x, y, z]) => [Math.hypot(x, y, z), Math.atan2(Math.hypot(x, y), z), azimuth(x, y)],
    jacobian([r, theta, phi]) {
      const [s, c, sinPhi, cosPhi] = [Math.sin(theta), Math.cos(theta), Math.sin(phi), Math.cos(phi)];
      return [
        [s * cosPhi, r * c * cosPhi, -r * s * sinPhi],
        [s * sinPhi, r * c * sinPhi, r * s * cosPhi],
        [c, -r * s, 0],
      ];
    },
  });
