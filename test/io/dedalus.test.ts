// The samples are Dedalus's own output, from samples/dedalus/write_bases.py. Expected values are the polynomials' own.
import { cpSync } from "node:fs";
import * as h5 from "h5wasm/node";
import { describe, expect, it } from "vitest";
import {
  AnnulusSpace,
  BallSpace,
  Chebyshev,
  CylinderSpace,
  DiskSpace,
  Fourier,
  Legendre,
  ShellSpace,
  SphereSpace,
  TensorSpace,
  Ultraspherical,
} from "funspace";
import { openOutput } from "funspace/io";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { dedalusSample, samplePath } from "./example.js";

const { sin, cos, PI } = Math;
const scalar = (x, y, z) => 1 + x - 2 * y + x * y + 3 * y * z + z * z;
const vector = (x, y, z) => [1 + y * z + y, x - z * z + y * y, x * y + 2 * x + z];
/** Row i is the derivative of the vector along axis i. */
const gradient = (x, y, z) => [
  [0, 1, y + 2],
  [z + 1, 2 * y, x],
  [y, -2 * z, 1],
];
const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);

const SPACES = {
  disk: DiskSpace(1.5),
  annulus: AnnulusSpace(0.5, 1.5),
  sphere: SphereSpace(1.5),
  shell: ShellSpace(0.5, 1.5),
  ball: BallSpace(1.5),
};

describe.each(
  Object.keys(SPACES).flatMap((name) => [
    [name, "real"],
    [name, "complex"],
  ]),
)("Dedalus's %s, %s,", (name, kind) => {
  const space = SPACES[name];
  const [phi, theta, r] = [0.4, space.names.includes("theta") ? 1.1 : PI / 2, name === "sphere" ? 1.5 : 0.8];
  const up = [sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)];
  const directions = {
    phi: [-sin(phi), cos(phi), 0],
    theta: [cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)],
    r: up,
  };
  const [frame, at] = [
    space.names.map((axis) => directions[axis]),
    space.names.map((axis) => ({ phi, theta, r })[axis]),
  ];
  const point = up.map((part) => r * part);
  const stored = (value, im = 0) => (kind === "real" ? value : { re: value, im: 2 * value + im });
  const along = (a, b) =>
    dot(
      a,
      gradient(...point).map((row) => dot(row, b)),
    );

  it("gives scalars and vectors from grids and from coefficients", async () => {
    const run = await openOutput(dedalusSample(`${name}-${kind}`));
    for (const [suffix, options] of Object.entries({ "": {}, _c: { derivatives: 0 } })) {
      expectClose(run.fun(`f${suffix}`, 0, space, options)(...at), stored(scalar(...point), point[1]), 1e-13);
      expectClose(
        run.fun(`u${suffix}`, 0, space, options)(...at),
        frame.map((e) => stored(dot(vector(...point), e))),
        1e-13,
      );
    }
    if (space.names.length < 3) return;
    const top = up.map((part) => 1.5 * part);
    expectClose(run.fun("surface", 0, SphereSpace(1.5))(phi, theta), stored(scalar(...top), top[1]), 1e-13);
  });

  it("gives derivatives from the coefficients of their own bases", async () => {
    const run = await openOutput(dedalusSample(`${name}-${kind}`));
    // On the sphere, the part of the vector that points up is left out, and its divergence is 2/r of it.
    const trace = frame.reduce(
      (sum, e) => sum + along(e, e),
      name === "sphere" ? (-2 * dot(vector(...point), up)) / r : 0,
    );
    expectClose(run.fun("div_c", 0, space, { derivatives: 1 })(...at), stored(trace), 1e-12);
    if (name === "sphere") return;
    expectClose(
      run.fun("gradient_c", 0, space, { derivatives: 1 })(...at),
      frame.map((a) => frame.map((b) => stored(along(a, b)))),
      1e-12,
    );
    expectClose(
      run.fun("laplacian_c", 0, space, { derivatives: 2 })(...at),
      stored(at.length === 3 ? 2 : 0),
      1e-11,
    );
    expectFailure(() => run.fun("div_c", 0, space), "incompatible", /derivatives: 0/);
  });
});

it("refuses a curved grid of other radii or another geometry", async () => {
  const run = await openOutput(dedalusSample("shell-real"));
  for (const space of [BallSpace(1.5), ShellSpace(1, 1.5), ShellSpace(0.5, 3), SphereSpace()])
    expectFailure(() => run.fun("f", 0, space), "incompatible", /not a (?:field on a whole )?grid of/);
});

it("finds the points of a task with uneven scales, whose stored coordinates are too few, or refuses it", async () => {
  const run = await openOutput(dedalusSample("uneven-real"));
  for (const family of [Legendre, Chebyshev]) {
    const f = run.fun("f", 0, TensorSpace(Fourier(), Fourier([-PI, PI]), family([1, 4])));
    expectClose(f(0.4, 0.9, 2.2), cos(0.4) * sin(1.9) * 2.2 ** 3, 1e-13);
  }
  expectFailure(() => run.fun("g", 0, TensorSpace(Fourier(), [0, 1])), "invalid-argument", /its points/);
});

it("reads a pipe, whose axes Dedalus has in another order", async () => {
  const [run, space, [phi, z, r]] = [
    await openOutput(dedalusSample("cylinder-real")),
    CylinderSpace(1.5),
    [0.4, 2, 0.8],
  ];
  expectClose(run.fun("f", 0, space)(phi, z, r), r * cos(phi) * sin(z) + r * r, 1e-13);
  expectClose(
    run.fun("gradient", 0, space)(phi, z, r),
    [-sin(phi) * sin(z), r * cos(phi) * cos(z), cos(phi) * sin(z) + 2 * r],
    1e-13,
  );
});

it("leaves out a write that Dedalus has counted but not finished, and refuses a task that links to nothing", async () => {
  const changed = async (change) => {
    const path = scratch("run.h5");
    cpSync(samplePath("dedalus/rb_gather/rb_gather_s1.h5"), path);
    await h5.ready;
    const file = new h5.File(path, "a");
    change(file);
    file.close();
    return openOutput(path);
  };
  const { times } = await changed(() => {});
  const unfinished = await changed((file) =>
    file.get("tasks/b").resize(file.get("tasks/b").shape.with(0, times.length - 1)),
  );
  expect(unfinished.times).toEqual(times.slice(0, -1));
  await expectRejection(
    changed((file) => file.get("tasks").create_soft_link("/gone", "w")),
    "io",
    /task w .* link/,
  );
});

describe("a layer", () => {
  const [x, z] = [0.4, 2.2];
  const f = sin(x + 1) * z ** 3 + z ** 4;
  const slope = [cos(x + 1) * z ** 3, 3 * sin(x + 1) * z * z + 4 * z ** 3];
  const laplacian = sin(x + 1) * (6 * z - z ** 3) + 12 * z * z;

  it.each([
    ["chebyshev", Chebyshev],
    ["legendre", Legendre],
  ])("in %s polynomials is read in every layout, basis and name", async (name, family) => {
    const [run, space] = [
      await openOutput(dedalusSample(`${name}-real`)),
      TensorSpace(Fourier(), family([1, 4])),
    ];
    for (const task of ["f", "f_c", "f_half", "df/dz", "a/b/c", "/outside", "-f", "⟨f⟩ (z)"])
      expectClose(run.fun(task, 0, space)(x, z), f, 1e-12);
    expectClose(run.fun("gradient_c", 0, space, { derivatives: 1 })(x, z), slope, 1e-12);
    expectClose(run.fun("laplacian_c", 0, space, { derivatives: [0, 2] })(x, z), laplacian, 1e-11);
    for (const task of ["gradient_c", "laplacian_c", "Lap(f)"])
      expectFailure(() => run.fun(task, 0, space), "incompatible", /looks like a derivative/);
  });

  it("takes a derivative's basis from the space too", async () => {
    const run = await openOutput(dedalusSample("chebyshev-real"));
    expectClose(
      run.fun("gradient_c", 0, TensorSpace(Fourier(), Ultraspherical(1, [1, 4])))(x, z),
      slope,
      1e-12,
    );
  });
});
