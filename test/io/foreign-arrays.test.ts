// The samples hold exp x, or exp ix, on the Chebyshev grid, as h5py, netCDF4 and xarray wrote them.
import { readFileSync, writeFileSync } from "node:fs";
import * as h5 from "h5wasm/node";
import { beforeAll, expect, it } from "vitest";
import { Chebyshev, Fourier, Fun, TensorSpace } from "funspace";
import { loadArray, readArray, saveArray } from "funspace/io";
import { expectClose, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { samplePath } from "./example.js";

const { exp, sin, cos, PI } = Math;
const load = (file, name, space = [-1, 1], options = {}) =>
  loadArray(samplePath(`arrays/${file}`), name, space, options);
const TURN = { re: cos(0.3), im: sin(0.3) };

beforeAll(() => h5.ready);

/** An HDF5 file with the given lists of numbers. */
function fileOf(lists) {
  const path = scratch("lists.h5");
  const file = new h5.File(path, "w");
  for (const [name, list] of Object.entries(lists))
    file.create_dataset({ name, data: Float64Array.from(list) });
  file.close();
  return path;
}

it.each([
  ["types.h5", "a/b/c d", exp(0.3), 1e-14],
  ["types.h5", "be8", exp(0.3), 1e-14],
  ["types.h5", "be4", exp(0.3), 1e-6],
  ["types.h5", "f2", exp(0.3), 2e-3],
  ["types.h5", "bec16", TURN, 1e-14],
  ["types.h5", "c8", TURN, 1e-6],
  ["types.h5", "ir", TURN, 1e-14],
  ["types.h5", "ml", TURN, 1e-14],
  ["conv.nc", "unsigned", exp(0.3), 1e-4],
  ["classic.nc", "u", exp(0.3), 1e-14],
  ["sibling.h5", "ul", exp(0.3), 1e-14],
])("%s holds %s", async (file, name, value, tolerance) =>
  expectClose((await load(file, name))(0.3), value, tolerance),
);

it.each([
  ["types.h5", "xy", "io", /members \["x", "y"\]/],
  ["types.h5", "ld", "io", /128-bit/],
  ...["deffill", "fill", "fill20", "intdef", "mv", "shortdef", "valid"].map((name) => [
    "conv.nc",
    name,
    "non-finite",
    /missing/,
  ]),
  ["types.h5", "c d", "io", /Did you mean "a\/b\/c d"/],
  ["types.h5", "a/b", "io", /is a group/],
  ["classic.nc", "v", "io", /no array "v"/],
])("%s: %s is refused by name", (file, name, code, message) =>
  expectRejection(load(file, name), code, message),
);

it("reads the filters that h5wasm has, and names one that it lacks", async () => {
  const first = (name) => load("filters.h5", name, [-1, 1], { order: [0, "x"] });
  for (const name of ["gzip", "szip"]) expectClose((await first(name))(0.3), exp(0.3), 1e-14);
  await expectRejection(first("lzf"), "io", /LZF.*h5repack/);
});

it("matches dimensions by name, and refuses names that contradict the space's", async () => {
  const [x, y] = [Fourier(), Fourier()];
  for (const space of [TensorSpace({ x, y }), TensorSpace(x, y)])
    expectClose((await load("yx.nc", "u", space))(0.3, 1), sin(0.3) + cos(2), 1e-14);
  await expectRejection(
    load("yx.nc", "u", TensorSpace({ x, z: y })),
    "incompatible",
    /dimensions \(y, x\)\. Give an order/,
  );
  expectClose(
    (await load("yx.nc", "u", TensorSpace({ x, z: y }), { order: ["z", "x"] }))(0.3, 1),
    sin(0.3) + cos(2),
    1e-14,
  );

  const [path, square] = [scratch("v.nc"), TensorSpace([0, 1], [0, 2])];
  await saveArray(
    path,
    "v",
    Fun((a, b) => [a, b * b], square),
    { order: ["y", "component", "x"] },
  );
  expectClose((await loadArray(path, "v", square))(0.3, 1.5), [0.3, 2.25], 1e-14);
});

it("takes a grid that lies beside the values, and asks where there are two", async () => {
  const lobatto = Array.from({ length: 16 }, (_, k) => cos((PI * k) / 15));
  const gauss = Chebyshev().points(16).toSorted();
  const path = fileOf({ u: lobatto.map(exp), zgrid: lobatto, nodes: gauss });
  await expectRejection(loadArray(path, "u", [-1, 1]), "incompatible", /nodes, zgrid .* coordinates: \{ x: /);
  for (const x of ["zgrid", lobatto])
    expectClose((await loadArray(path, "u", [-1, 1], { coordinates: { x } }))(0.3), exp(0.3), 1e-14);
  // Another field is no grid, though it too rises across the interval.
  expectClose(
    (await loadArray(fileOf({ u: gauss.map(exp), v: gauss.map((x) => x ** 3) }), "u", [-1, 1]))(0.3),
    exp(0.3),
    1e-14,
  );
});

it("orders unnamed dimensions by the lengths of the coordinates beside them", async () => {
  const [x, y] = [Chebyshev().points(3), Chebyshev().points(4)];
  const path = fileOf({ x, y });
  const file = new h5.File(path, "a");
  file.create_dataset({
    name: "u",
    data: Float64Array.from([...y].flatMap((b) => [...x].map((a) => a * b ** 3))),
    shape: [4, 3],
  });
  file.close();
  expectClose((await loadArray(path, "u", TensorSpace([-1, 1], [-1, 1])))(0.5, 0.2), 0.004, 1e-15);
});

it("refuses evenly spaced values as a Fun, with advice that works", async () => {
  await expectRejection(load("sibling.h5", "u"), "incompatible", /Fun\.fit on what readArray gives/);
  const [x, u] = await Promise.all(
    ["x", "u"].map((name) => readArray(samplePath("arrays/sibling.h5"), name)),
  );
  expectClose(Fun.fit(x.data, u.data, [-1, 1], { length: 15 })(0.3), exp(0.3), 1e-13);
});

it("gives missing values as NaN only on request", async () => {
  const path = samplePath("arrays/conv.nc");
  await expectRejection(readArray(path, "fill"), "non-finite", /missing: "nan"/);
  const { data, axes } = await readArray(path, "fill", { missing: "nan" });
  expect([data.filter(Number.isNaN).length, axes[0].label, axes[0].coordinates.length]).toEqual([1, "x", 16]);
});

it("refuses packing with a factor for each entry", async () => {
  const path = fileOf({ u: [1, 1] });
  const file = new h5.File(path, "a");
  file.get("u").create_attribute("scale_factor", Float64Array.of(1, 2));
  file.close();
  await expectRejection(readArray(path, "u"), "io", /scale_factor of u has 2 numbers/);
});

it("refuses a classic file that is cut short anywhere, or claims an absurd size", async () => {
  const [bytes, path] = [readFileSync(samplePath("arrays/classic.nc")), scratch("short.nc")];
  for (let length = 4; length < bytes.length; length += 7) {
    writeFileSync(path, bytes.subarray(0, length));
    await expectRejection(loadArray(path, "u", [-1, 1]), "io", /cut short|truncated/);
  }
  // The length of the first dimension follows the magic number, the records, the list's tag and count, and its name.
  bytes.writeUInt32BE(2 ** 31 - 1, 24);
  writeFileSync(path, bytes);
  await expectRejection(loadArray(path, "u", [-1, 1]), "limit", /GiB/);
});
