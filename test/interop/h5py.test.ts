import { expect, it } from "vitest";
import { FileOutput } from "funspace/io";
import { drifting, exact, tasks } from "../io/example.js";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { python } from "./python.js";

it("h5py sees the right values at the right coordinates", async () => {
  const folder = scratch("run");
  const output = FileOutput(folder, {
    every: { iterations: 2 },
    maxWrites: 2,
    tasks: { ...tasks, size: "real(b)", turned: "i*b" },
  });
  await drifting(true).run({ iterations: 6, dt: 0.25, outputs: [output] });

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
  const expected = xs.map((x) => zs.map((z) => exact(x, z, 1.5)));
  expectClose([size.re, turned.im], [expected, expected], 1e-14);
});
