import { readFileSync, writeFileSync } from "node:fs";
import * as h5 from "h5wasm/node";
import { beforeAll, describe, expect, it } from "vitest";
import {
  abs,
  Chebyshev,
  Circle,
  complex,
  Fourier,
  Fun,
  Jacobi,
  sqrt,
  TensorSpace,
  Ultraspherical,
} from "funspace";
import {
  funFromJson,
  funToJson,
  loadArray,
  loadFun,
  readBytes,
  saveArray,
  saveFun,
  writeBytes,
} from "funspace/io";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { exact, samplePath, space } from "./example.js";

const FUNS = {
  real: () => Fun(Math.exp, [0, 1 / 3]),
  "signed zeros and extremes": () => Fun.fromCoefficients(Ultraspherical(0.3), [-0, 5e-324, 1e308, 0]),
  piecewise: () => abs(Fun(Math.sin, [-4, 4])),
  weighted: () => sqrt(Fun((x) => 1 - x * x)),
  "on the line": () => Fun((x) => Math.exp(-x * x), [-Infinity, Infinity]),
  Jacobi: () => Fun(Math.exp, Jacobi(0.5, 2, [0, 3])),
  "on a circle": () => Fun.identity(Circle()).pow(2),
  "complex and periodic": () => Fun((t) => complex(Math.cos(t), Math.exp(Math.sin(t))), Fourier()),
  "matrix-valued in two variables": () =>
    Fun(
      (x, z) => [
        [exact(x, z, 0), 1],
        [z, 2],
      ],
      space,
    ),
};

describe("a saved Fun", () => {
  it.each(Object.keys(FUNS))("%s comes back bit for bit, from a file, its bytes or JSON", async (kind) => {
    const [f, path, copy] = [FUNS[kind](), scratch("f.h5"), scratch("copy.h5")];
    await saveFun(path, f);
    await writeBytes(copy, await readBytes(path));
    for (const g of [await loadFun(copy), funFromJson(funToJson(f))]) {
      expect([String(g.space), g.shape, g.coefficients()]).toEqual([
        String(f.space),
        f.shape,
        f.coefficients(),
      ]);
      // On the line an integral draws on the formula, which is not stored.
      expectClose(g.integral(), f.integral(), kind === "on the line" ? 1e-14 : 0);
    }
  });

  it("of format version 1 still opens", async () => {
    for (const f of [
      await loadFun(samplePath("format1/fun.h5")),
      funFromJson(readFileSync(samplePath("format1/fun.json"), "utf8")),
    ]) {
      expectClose(f(0.3, 0.8), exact(0.3, 0.8, 0), 1e-15);
    }
  });

  it("replaces only another saved Fun", async () => {
    const [path, notes] = [scratch("f.h5"), scratch("notes.h5")];
    for (const value of [1, 2]) await saveFun(path, Fun(value));
    expect((await loadFun(path))(0)).toBe(2);
    writeFileSync(notes, "mine");
    await expectRejection(saveFun(notes, Fun(1)), "io", /exists already/);
    await expectRejection(saveFun(`${scratch("absent")}/f.h5`, Fun(1)), "io", /No such file/);
  });

  it("is refused if it is something else, damaged or newer", async () => {
    const text = funToJson(Fun(Math.exp));
    await expectRejection(loadFun(samplePath("format1/output.h5")), "io", /not written by saveFun/);
    expectFailure(() => funFromJson(text.slice(0, -9)), "io", /damaged/);
    expectFailure(() => funFromJson(text.replace("[15]", "[14]")), "io", /do not fit/);
    expectFailure(() => funFromJson(text.replace('"format":1', '"format":2')), "io", /version 2/);
  });
});

describe("a plain array", () => {
  beforeAll(() => h5.ready);

  /** A file as another program would write it, with b[z, x] on the given grids. */
  function foreign(xs, zs, Type = Float64Array, attributes = {}) {
    const path = scratch("foreign.h5");
    const file = new h5.File(path, "w");
    const data = Type.from(zs.flatMap((z) => xs.map((x) => exact(x, z, 0))));
    const dataset = file.create_dataset({ name: "b", data, shape: [1, zs.length, xs.length] });
    [zs, xs].forEach((grid, k) => {
      file.create_dataset({ name: `axis${k}`, data: Type.from(grid) }).make_scale();
      dataset.attach_scale(k + 1, `/axis${k}`);
    });
    for (const [name, value] of Object.entries(attributes))
      dataset.create_attribute(name, Float64Array.of(value));
    file.close();
    return path;
  }
  const order = [-1, "z", "x"];
  const even = (count, step, start = 0) => Array.from({ length: count }, (_, k) => start + k * step);
  const lobatto = even(7, Math.PI / 6).map((angle) => (1 + Math.cos(angle)) / 2);

  it.each([
    ["our own grids", even(8, 0.5), [...Chebyshev([0, 1]).points(5)], Float64Array, 1e-15],
    ["both ends of the period, and Lobatto points", even(9, 0.5), lobatto, Float64Array, 1e-14],
    ["cell centres in single precision", even(8, 0.5, 0.25), lobatto, Float32Array, 1e-6],
  ])("is read from %s", async (_, xs, zs, Type, tolerance) => {
    expectClose(
      (await loadArray(foreign(xs, zs, Type), "b", space, { order }))(0.3, 0.8),
      exact(0.3, 0.8, 0),
      tolerance,
    );
  });

  it("follows NetCDF's packing, and refuses missing values and grids that determine nothing", async () => {
    const load = (path, options = { order }) => loadArray(path, "b", space, options);
    const packed = await load(
      foreign(even(8, 0.5), lobatto, Float64Array, { scale_factor: 2, add_offset: 1 }),
    );
    expectClose(packed(0.3, 0.8), 2 * exact(0.3, 0.8, 0) + 1, 1e-14);
    await expectRejection(
      load(foreign(even(8, 0.5), lobatto, Float64Array, { _FillValue: 0 })),
      "non-finite",
      /missing/,
    );
    await expectRejection(load(foreign(even(8, 0.5), even(41, 0.025))), "incompatible", /Fun\.fit/);
    await expectRejection(
      load(foreign(even(8, 0.5), lobatto), { order: [0, "x", "z"] }),
      "incompatible",
      /order of the axes/,
    );
    await expectRejection(load(foreign(even(8, 0.5), lobatto), {}), "incompatible", /order with 3 items/);
    await expectRejection(loadArray(foreign([0], [0]), "B", space), "io", /Did you mean "b"/);
  });

  it("is written and read in any order of axes, complex vectors included", async () => {
    const [path, arranged] = [scratch("u.nc"), { order: ["y", "component", "x"] }];
    const f = Fun((x, y) => [complex(x, y * y), complex(Math.exp(x), 0)], TensorSpace([0, 1], [2, 3]));
    await saveArray(path, "u", f, arranged);
    expectClose(
      (await loadArray(path, "u", TensorSpace([0, 1], [2, 3]), arranged))(0.3, 2.5),
      f(0.3, 2.5),
      1e-14,
    );
    await expectRejection(saveArray(path, "u", f), "io", /exists already/);
  });
});
