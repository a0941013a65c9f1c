import { expect, it } from "vitest";
import {
  AnnulusSpace,
  BallSpace,
  complex,
  DiskSpace,
  Fourier,
  Fun,
  SphereSpace,
  TensorSpace,
} from "funspace";
import { plot, plotSpaceTime } from "funspace/plot";
import { expectClose } from "../support/expect.js";
import { read } from "./reading.js";

const box = TensorSpace([0, 4], [-1, 1]);
const square = TensorSpace([-1, 1], [-1, 1]);
const PLACES = [
  [0.3, -0.8],
  [3.5, -0.5],
  [1, 0.9],
  [2.2, 0.1],
];

/** A pixel and a shade are each under 0.5% of their range. */
function expectMap(picture, f, range, places = PLACES) {
  const seen = read(picture);
  expectClose(
    places.map((place) => seen.valueAt(...place)),
    places.map((place) => f(...place)),
    0.01 * range,
  );
}

it("a heat map agrees with its colour bar, for values of one sign, both signs, or complex", () => {
  for (const f of [(x, y) => x + 2 * y + 5, (x, y) => x * y]) expectMap(plot(Fun(f, box)), f, 8);
  expectMap(plot(Fun(complex, box)), Math.hypot, 4);
  expectMap(
    plot(
      Fun((x) => x, box),
      { range: [1, 3], palette: "greys" },
    ),
    (x) => Math.min(3, Math.max(1, x)),
    2,
  );
  expectMap(plot(Fun(7, box)), () => 7, 7);
});

it("a heat map on the plane finds where the function lives", () => {
  const bump = (x, y) => Math.exp(-x * x - (y * y) / 4);
  expectMap(plot(Fun(bump, TensorSpace([-Infinity, Infinity], [-Infinity, Infinity]))), bump, 2, [
    [0, 0],
    [1, -1],
    [-2, 4],
  ]);
});

it("contours follow their levels", () => {
  const f = (x, y) => 1 - (x - 0.1) ** 2 - 4 * y * y;
  const { contours } = read(plot(Fun(f, square), { contours: [0.5, 0.8, 9] }));
  expect(contours.map(({ length }) => length > 50)).toEqual([true, true]);
  [0.5, 0.8].forEach((level, k) =>
    expectClose(
      contours[k].map((point) => f(...point)),
      contours[k].map(() => level),
      1e-3,
    ),
  );
});

it("arrows follow a rotation, over its speed", () => {
  const picture = plot(Fun((x, y) => [-y, x], square));
  const { arrows } = read(picture);
  expect(arrows.length).toBeGreaterThan(100);
  for (const {
    at: [x, y],
    direction,
  } of arrows)
    expectClose(direction, [-y / Math.hypot(x, y), x / Math.hypot(x, y)], 1e-6);
  expectMap(picture, Math.hypot, 1.4, [
    [0.3, -0.4],
    [-0.9, 0.2],
  ]);
});

it("a space-time diagram has time upwards, and takes uneven times", () => {
  const [times, wave] = [[-1, -0.9, 0.3, 1], (x, t) => t * Math.sin(x)];
  expectMap(
    plotSpaceTime(
      times,
      times.map((t) => Fun((x) => wave(x, t), Fourier())),
    ),
    wave,
    2,
  );
});

/** A reader of a round picture, by fractions of its half-width and half-height. */
function readRound(f) {
  const { valueWithin } = read(plot(f));
  return (x, y) => valueWithin((1 + x / 1.01) / 2, (1 + y / 1.01) / 2);
}

it("a disk, a ring and the equator of a ball are drawn as they lie", () => {
  const slope = (phi, r) => r * Math.cos(phi) + 2 * r * Math.sin(phi);
  const ball = Fun((phi, theta, r) => slope(phi, r * Math.sin(theta)) + r * Math.cos(theta), BallSpace(2));
  for (const f of [Fun(slope, DiskSpace(2)), Fun(slope, AnnulusSpace(1, 2)), ball]) {
    const at = readRound(f);
    expectClose([at(0.7, 0), at(0, 0.6), at(-0.5, -0.6)], [1.4, 2.4, -3.4], 0.09);
  }
});

it("the map of a sphere has north at the top and phi running to the right, and keeps areas", () => {
  // On Hammer's equator, longitude λ from the middle is at √2 sin(λ/4) of the half-width.
  const east = readRound(Fun((phi, theta) => Math.sin(theta) * Math.sin(phi), SphereSpace()));
  const places = [-2, 0.5, 1.5];
  expectClose(
    places.map((lambda) => east(Math.SQRT2 * Math.sin(lambda / 4), 0)),
    places.map((lambda) => -Math.sin(lambda)),
    0.02,
  );
  // The cap above height 1/2 has a quarter of the area, as Archimedes found.
  const north = readRound(Fun((_, theta) => Math.cos(theta), SphereSpace()));
  const spiral = Array.from({ length: 300 }, (_, k) => [
    Math.sqrt((k + 0.5) / 300),
    k * Math.PI * (3 - Math.sqrt(5)),
  ]);
  const cap = spiral
    .map(([r, angle]) => [r * Math.cos(angle), r * Math.sin(angle)])
    .filter(([x, y]) => y > 0 && north(x, y) > 0.5);
  expectClose(cap.length / spiral.length, 0.25, 0.02);
});

it("arrows on a disk are turned from the polar directions", () => {
  const { arrows } = read(plot(Fun((phi) => [-Math.sin(phi), Math.cos(phi)], DiskSpace())));
  expect(arrows.length).toBeGreaterThan(100);
  for (const { direction } of arrows) expectClose(direction, [1, 0], 1e-4);
});
