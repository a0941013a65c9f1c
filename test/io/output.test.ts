import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as h5 from "h5wasm/node";
import { describe, expect, it } from "vitest";
import { complex, Fourier, Problem, Simulation } from "funspace";
import { FileOutput, openOutput } from "funspace/io";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { drifting, exact, tasks } from "./example.js";

const sample = fileURLToPath(new URL("samples/format1_s1.h5", import.meta.url));

async function record(folder, options, until = 1, sim = drifting()) {
  await sim.run({
    until,
    dt: 1 / 6,
    outputs: [FileOutput(folder, { every: { time: 1 }, tasks, ...options })],
  });
  return openOutput(folder);
}

function expectState(stored, write, t) {
  const { shape, data } = stored.read("buoyancy", write);
  expect([shape, stored.read("velocity", write).shape, stored.read("top", write).shape]).toEqual([
    [8, 6],
    [2, 8, 6],
    [8, 1],
  ]);
  const z = (k) => (1 - Math.cos((Math.PI * (k + 0.5)) / 6)) / 2;
  expectClose(
    data,
    Array.from(data, (_, k) => exact(Math.floor(k / 6) / 2, z(k % 6), t)),
    1e-13,
  );
  expectClose(stored.read("total", write).data, [4 * t], 1e-13);
  expectClose(
    [
      stored.fun("buoyancy", write)(0.3, 0.8),
      stored.fun("top", write)(0.3),
      stored.fun("velocity", write)(0.3, 0.8),
    ],
    [exact(0.3, 0.8, t), exact(0.3, 1, t), 0.8, 1],
    1e-13,
  );
}

describe("output", () => {
  it("is written on time, rolls over into sets, and reads back", async () => {
    const folder = scratch("run");
    const stored = await record(folder, { maxWrites: 3 }, 3);
    expect(readdirSync(folder).sort()).toEqual(["run_s1.h5", "run_s2.h5"]);
    expect([stored.iterations, stored.tasks]).toEqual([[0, 6, 12, 18], Object.keys(tasks)]);
    expectClose(stored.times, [0, 1, 2, 3], 1e-15);
    expectState(stored, -1, 3);
    expectState(stored, 1, 1);
    stored.close();
  });

  it("goes on across runs with no gap or repeat, on any schedule", async () => {
    const schedules = [{ iterations: 2 }, ({ iteration }) => iteration === 3, { wallTime: 1e6 }];
    const folders = schedules.map(() => scratch("run"));
    const [sim, outputs] = [
      drifting(),
      schedules.map((every, k) => FileOutput(folders[k], { every, tasks })),
    ];
    for (const iterations of [2, 3, 1]) await sim.run({ iterations, dt: 0.1, outputs });
    const stored = await Promise.all(folders.map(openOutput));
    expect(stored.map((output) => output.iterations)).toEqual([[0, 2, 4, 6], [3], [0]]);
  });

  it("holds complex tasks", async () => {
    const stored = await record(scratch("run"), { tasks: { turned: "(2 + i)*b" } }, 1, drifting(true));
    const b = exact(0.3, 0.8, 1);
    expectClose(stored.fun("turned", -1)(0.3, 0.8), complex(2 * b, b), 1e-13);
  });

  it("is replaced or extended only on request, and never by a faulty task", async () => {
    const folder = scratch("run");
    await record(folder, {});
    await expectRejection(record(folder, {}), "io", /already holds output/);
    await expectRejection(record(folder, { mode: "overwrite", tasks: { a: "nothing" } }), "parse", /nothing/);
    expect((await record(folder, { mode: "append" })).times).toHaveLength(4);
    expect((await record(folder, { mode: "overwrite" }, 0)).times).toEqual([0]);
  });

  it("survives a blow-up", async () => {
    const folder = scratch("run");
    const problem = Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) = u*u"] });
    const outputs = [FileOutput(folder, { every: { time: 0.25 }, tasks: { u: "u" } })];
    await expectRejection(
      Simulation(problem, { modes: 4, initial: { u: 1 } }).run({ until: 2, dt: 1e-3, outputs }),
      "non-finite",
      /field u/,
    );
    const stored = await openOutput(folder);
    expectClose(stored.times, [0, 0.25, 0.5, 0.75, 1], 1e-15);
    expectClose(stored.fun("u", 2)(0), 2, 1e-5);
  });

  it("of format version 1 still opens", async () => {
    expectState(await openOutput(sample), 1, 1);
  });
});

describe("bad input", () => {
  it("names the file and the cause", async () => {
    const [text, newer] = [scratch("notes.h5"), scratch("newer.h5")];
    writeFileSync(text, "not HDF5");
    await expectRejection(openOutput(scratch("missing")), "io", /missing.*no such file/);
    await expectRejection(openOutput(text), "io", /notes\.h5.*signature/);
    await expectRejection(record(`${text}/run`, {}), "io", /not a directory/);

    copyFileSync(sample, newer);
    const file = new h5.File(newer, "a");
    file.delete_attribute("funspace_format");
    file.create_attribute("funspace_format", 999);
    file.close();
    await expectRejection(openOutput(newer), "io", /version 999/);
  });

  it("is refused by FileOutput and by read", async () => {
    const every = { time: 1 };
    expectFailure(
      () => FileOutput("run", { every, tasks: { "../a": "b" } }),
      "invalid-argument",
      /task's name/,
    );
    expectFailure(
      () => FileOutput("run", { every: { iteration: 1 }, tasks }),
      "invalid-argument",
      /"iterations"/,
    );
    const stored = await openOutput(sample);
    expectFailure(() => stored.read("bouyancy", 0), "invalid-argument", /Did you mean "buoyancy"/);
    expectFailure(() => stored.read("top", 2), "invalid-argument", /from -2 to 1/);
    stored.close();
    expectFailure(() => stored.read("top", 0), "io", /closed/);
  });
});
