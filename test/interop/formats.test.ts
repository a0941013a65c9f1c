import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { Fourier, Fun, Task, TensorSpace } from "funspace";
import { FileOutput, loadArray, readArray, saveArray } from "funspace/io";
import { drifting, exact, space, tasks } from "../io/example.js";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { python } from "./python.js";

async function written(options, isComplex, iterations = 6) {
  const folder = scratch("run");
  await drifting(isComplex, options.compress ? [32, 8] : [8, 6]).run({
    iterations,
    dt: 0.25,
    outputs: [FileOutput(folder, { every: { iterations: 2 }, ...options })],
  });
  return folder;
}

const onGrid = (xs, zs, t) => xs.map((x) => zs.map((z) => exact(x, z, t)));

it("h5py sees the right values at the right coordinates", async () => {
  const folder = await written({ maxWrites: 2, tasks: { ...tasks, size: "real(b)", turned: "i*b" } }, true);
  const file = python("read_h5py.py", `${folder}/run_s2.h5`);
  expect(file).toMatchObject({
    name: "run",
    set_number: 2,
    writes: 2,
    iteration: [4, 6],
    write_number: [3, 4],
  });
  const { size, turned, velocity, top } = file.tasks;
  expect([size.dtype, turned.dtype]).toEqual(["float64", "complex128"]);
  expect([velocity.labels, top.labels, top.constant]).toEqual([
    ["t", "", "x", "z"],
    ["t", "x", "constant"],
    [0, 1],
  ]);
  const [times, xs, zs] = size.scales;
  expect([times, zs]).toEqual([[1, 1.5], zs.toSorted((a, b) => a - b)]);
  expectClose([size.re, turned.im], [onGrid(xs, zs, 1.5), onGrid(xs, zs, 1.5)], 1e-14);
});

it("h5py reads the end of a long, compressed set", async () => {
  const folder = await written({ compress: true, tasks: { b: "b" } }, false, 600);
  const { re, scales } = python("read_h5py.py", `${folder}/run_s1.h5`).tasks.b;
  expectClose(
    scales[0],
    Array.from({ length: 301 }, (_, k) => k / 2),
    0,
  );
  expectClose(re, onGrid(scales[1], scales[2], 150), 1e-10);
});

it("ncdump and both of xarray's engines open NetCDF output", async () => {
  const extra = {
    turned: "i*b",
    strain: "real(grad(u))",
    fine: Task.grid("real(b)", { scale: 2 }),
    total: "integ(real(b))",
  };
  const path = `${await written({ format: "netcdf", tasks: extra }, true)}/run_s1.nc`;
  expect(execFileSync("ncdump", [path], { encoding: "utf8" })).toMatch(
    /t = UNLIMITED.*double turned_im\(t, x, z\).*t = 0, 0\.5, 1, 1\.5/s,
  );
  for (const seen of python("read_xarray.py", path)) {
    expect([seen.strain.dims, seen.fine.dims, seen.total.dims]).toEqual([
      ["t", "component", "component_2", "x", "z"],
      ["t", "x_2", "z_2"],
      ["t"],
    ]);
    expectClose(
      [seen.turned_im.values[3], seen.fine.values[3]],
      [onGrid(seen.x.values, seen.z.values, 1.5), onGrid(seen.x_2.values, seen.z_2.values, 1.5)],
      1e-14,
    );
    expectClose([seen.total.values, seen.iteration.values], [0, 2, 4, 6, 0, 2, 4, 6], 1e-13);
  }
});

it("plain arrays pass both ways", async () => {
  const [ours, theirs] = [scratch("ours.nc"), scratch("theirs.nc")];
  await saveArray(
    ours,
    "b",
    Fun((x, z) => exact(x, z, 0), space),
    { order: ["z", "x"], points: [10, 7] },
  );
  for (const { b, x, z } of python("read_xarray.py", ours)) {
    expectClose(
      b.values,
      z.values.map((height) => x.values.map((along) => exact(along, height, 0))),
      1e-15,
    );
  }
  python("write_netcdf.py", theirs);
  const b = await loadArray(theirs, "b", TensorSpace({ x: Fourier(), z: [-1, 1] }), {
    order: [-1, "z", "x"],
  });
  expectClose(b(1, 0.5), Math.sin(1) / 2, 2e-4);
});

it.each(
  ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4"].flatMap(
    (format) => [[format], [format, "lone"]],
  ),
)("%s is read as the NetCDF library reads it (%s)", async (...args) => {
  const path = scratch("theirs.nc");
  for (const [name, expected] of Object.entries(python("write_conventions.py", path, ...args))) {
    const { shape, data, axes } = await readArray(path, name, { missing: "nan" });
    expect([name, shape, Array.from(data, (x) => (Number.isNaN(x) ? null : x))]).toEqual([
      name,
      [3, 5],
      expected,
    ]);
    expect(axes).toEqual([
      { label: "time", coordinates: undefined },
      { label: "x", coordinates: Float64Array.of(0, 0.25, 0.5, 0.75, 1) },
    ]);
  }
  expectClose((await loadArray(path, "shorts", [0, 1], { order: [-1, "x"] }))(0.3), 4.2, 1e-14);
});

it.for(["real", "complex"])(
  "Dedalus loads a %s state, its coefficients and its xarray form",
  async (kind, { skip }) => {
    const text = kind === "real" ? "b" : "(1 + 2*i)*b";
    const folder = await written(
      { tasks: { b: text, spectral: Task.coefficients(text) } },
      kind === "complex",
    );
    const seen = python("read_dedalus.py", `${folder}/run_s1.h5`, kind);
    skip(seen === null, "Dedalus is not installed");
    const b = { re: exact(0.3, 0.8, 1.5), im: kind === "real" ? 0 : 2 * exact(0.3, 0.8, 1.5) };
    expect(seen).toMatchObject({ time: 1.5, dims: ["t", "x", "z"], times: [0, 0.5, 1, 1.5] });
    expectClose(seen.values, [b, b], 1e-14);
  },
);
