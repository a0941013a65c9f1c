/** The curved spaces, each with its embedding in Cartesian space. */
import fc from "fast-check";
import { AnnulusSpace, BallSpace, CylinderSpace, DiskSpace, ShellSpace, SphereSpace } from "funspace";

const { sin, cos } = Math;

/** Each chart gives the position, and the unit vectors of the coordinates, as Cartesian triples. */
const polar = (phi, r) => ({
  position: [r * cos(phi), r * sin(phi), 0],
  frame: [
    [-sin(phi), cos(phi), 0],
    [cos(phi), sin(phi), 0],
  ],
});
function cylindrical(phi, z, r) {
  const { position, frame } = polar(phi, r);
  return { position: position.with(2, z), frame: [frame[0], [0, 0, 1], frame[1]] };
}
function spherical(phi, theta, r) {
  const er = [sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)];
  const etheta = [cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)];
  return { position: er.map((x) => r * x), frame: [[-sin(phi), cos(phi), 0], etheta, er] };
}
function onSphere(phi, theta) {
  const { position, frame } = spherical(phi, theta, 1.25);
  return { position, frame: frame.slice(0, 2) };
}

export const GEOMETRIES = [
  { space: DiskSpace(1.25), chart: polar, walls: [1.25] },
  { space: AnnulusSpace(0.5, 1.25), chart: polar, walls: [0.5, 1.25] },
  { space: CylinderSpace(1.25, 2 * Math.PI), chart: cylindrical, walls: [1.25] },
  { space: SphereSpace(1.25), chart: onSphere, walls: [] },
  { space: ShellSpace(0.5, 1.25), chart: spherical, walls: [0.5, 1.25] },
  { space: BallSpace(1.25), chart: spherical, walls: [1.25] },
].map((geometry) => ({ ...geometry, name: geometry.space.geometry }));

export const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** Points of a space, of which many lie on a pole, the axis, the centre or a wall. */
export const pointsOf = (space) =>
  fc.tuple(
    ...space.axes.map(({ domain: { left, right } }) =>
      fc.oneof(fc.constantFrom(left, right), fc.double({ min: left, max: right, noNaN: true })),
    ),
  );

/** Wavevectors whose waves are periodic along the cylinder, and constant normal to the disk and annulus. */
export function wavevectorsOf({ geometry }) {
  const part = fc.integer({ min: -10, max: 10 }).map((k) => k / 10);
  const alongZ = { disk: fc.constant(0), annulus: fc.constant(0), cylinder: fc.integer({ min: -1, max: 1 }) };
  return fc.tuple(part, part, alongZ[geometry] ?? part);
}
