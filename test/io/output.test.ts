import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import * as h5 from "h5wasm/node";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Chebyshev, complex, CosSpace, Fourier, Problem, Simulation, Task, TensorSpace } from "funspace";
import { FileOutput, openOutput } from "funspace/io";
import { platform } from "../../src/io/platform/node.js";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { drifting, exact, samplePath, space, tasks } from "./example.js";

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
  const [xs, zs] = stored.axes("buoyancy").map((axis) => axis.coordinates);
  expectClose([xs[1], zs[0]], [0.5, (1 - Math.cos(Math.PI / 12)) / 2], 1e-16);
  expectClose(
    data,
    Array.from(data, (_, k) => exact(xs[Math.floor(k / 6)], zs[k % 6], t)),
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

const bytesIn = (folder) =>
  readdirSync(folder).reduce((sum, name) => sum + statSync(`${folder}/${name}`).size, 0);

describe.each([
  ["hdf5", "h5"],
  ["netcdf", "nc"],
])("%s output", (format, extension) => {
  it("is written on time, rolls over into sets, and reads back", async () => {
    const folder = scratch("run");
    const stored = await record(folder, { maxWrites: 3, format }, 3);
    expect(readdirSync(folder).sort()).toEqual([`run_s1.${extension}`, `run_s2.${extension}`]);
    expect([stored.iterations, stored.tasks]).toEqual([[0, 6, 12, 18], Object.keys(tasks)]);
    expectClose(stored.times, [0, 1, 2, 3], 1e-15);
    expectState(stored, -1, 3);
    expectState(stored, 1, 1);
  });

  it.each([false, true])("holds tensors, finer grids and coefficients (complex: %s)", async (isComplex) => {
    const text = isComplex ? "(2 + i)*b" : "b";
    const kinds = { plain: text, fine: Task.grid(text, { scale: 2 }), spectral: Task.coefficients(text) };
    const stored = await record(
      scratch("run"),
      { format, tasks: { ...kinds, strain: "grad(u)" } },
      1,
      drifting(isComplex),
    );
    const b = exact(0.3, 0.8, 1);
    for (const name of Object.keys(kinds))
      expectClose(stored.fun(name, -1)(0.3, 0.8), isComplex ? complex(2 * b, b) : b, 1e-13);
    expectClose(
      stored.fun("strain", 0)(1, 0.5),
      [
        [0, 0],
        [1, 0],
      ],
      1e-13,
    );
    expect(stored.read("fine", 0).shape).toEqual([16, 12]);
  });

  it("is smaller when compressed, and the same to the bit", async () => {
    const folders = [scratch("plain"), scratch("small")];
    const [plain, small] = await Promise.all(
      folders.map((folder, k) => record(folder, { format, compress: k > 0 }, 9, drifting(false, [32, 16]))),
    );
    expect(small.read("velocity", 7)).toEqual(plain.read("velocity", 7));
    expect(bytesIn(folders[1])).toBeLessThan(0.75 * bytesIn(folders[0]));
  });

  it("of format version 1 still opens", async () => {
    expectState(await openOutput(samplePath(`format1/output.${extension}`)), 1, 1);
  });

  it("keeps within a storage limit by its stride, or refuses at the start", async () => {
    const [folder, options] = [scratch("run"), { format, storageLimit: "0.5 MB", maxWrites: 20 }];
    await expectRejection(
      record(folder, options, 100, drifting(false, [32, 16])),
      "limit",
      /101 writes would need/,
    );
    expect(readdirSync(folder)).toEqual([]);
    const { iterations } = await record(
      folder,
      { ...options, every: undefined },
      100,
      drifting(false, [32, 16]),
    );
    expect([bytesIn(folder) <= 500_000, bytesIn(folder) > 300_000, iterations.at(-1) > 550]).toEqual([
      true,
      true,
      true,
    ]);
    const unforeseen = scratch("run");
    await expectRejection(
      record(unforeseen, { ...options, every: () => true }, 100, drifting(false, [32, 16])),
      "limit",
      /has reached/,
    );
    expect(bytesIn(unforeseen)).toBeLessThanOrEqual(500_000);
  });
});

describe("an output", () => {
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

  it("survives a full disk, and goes on once there is room", async () => {
    const [folder, sim, { open }] = [scratch("run"), drifting(false, [32, 16]), platform];
    const full = vi.spyOn(platform, "open").mockImplementation((path, mode) => {
      const handle = open(path, mode);
      const write = (bytes, position) => {
        if (position + bytes.length > 100_000) throw new Error("ENOSPC: no space left on device");
        handle.write(bytes, position);
      };
      return { ...handle, write };
    });
    onTestFinished(() => full.mockRestore());
    const outputs = [FileOutput(folder, { every: { iterations: 1 }, tasks })];
    await expectRejection(sim.run({ until: 20, dt: 1, outputs }), "io", /run_s1\.h5: ENOSPC/);
    expect((await openOutput(folder)).times).toHaveLength(sim.iteration);
    full.mockRestore();
    await sim.run({ until: 20, dt: 1, outputs });
    const stored = await openOutput(folder);
    expect(stored.iterations).toEqual(Array.from({ length: 21 }, (_, k) => k));
    expectClose(
      stored.times.map((_, k) => stored.fun("top", k)(0)),
      stored.times.map((t) => exact(0, 1, t)),
      1e-12,
    );
  });
});

describe("Dedalus's files", () => {
  const { last_write: expected } = JSON.parse(readFileSync(samplePath("dedalus/reference.json"), "utf8"));

  it.each(["rb_gather", "rb_virtual", "rb_checkpoint"])(
    "%s gives the values that Dedalus computed",
    async (name) => {
      const stored = await openOutput(samplePath(`dedalus/${name}`));
      expect(stored.iterations.at(-1)).toBe(expected.iteration);
      const [u, forms] = [
        stored.fun("u", -1, space),
        stored.tasks.filter((task) => ["b", "b_c", "b_x2"].includes(task)),
      ];
      for (const point of [
        [0.7, 0.3],
        [2.1, 0.55],
        [3.3, 0.9],
      ]) {
        expectClose(
          u(...point),
          ["u", "w"].map((part) => expected[`${part}(${point.join()})`]),
          1e-12,
        );
        for (const task of forms)
          expectClose(stored.fun(task, -1, space)(...point), expected[`b(${point.join()})`], 1e-12);
      }
      if (name === "rb_checkpoint") return;
      expectClose(
        [stored.read("KE", -1).data, stored.fun("b_mid", -1, space)(1)],
        [expected.KE, stored.fun("b", -1, space)(1, 0.5)],
        1e-12,
      );
    },
  );

  it("start a simulation at another resolution, whose coefficients are stored as Dedalus stores them", async () => {
    const theirs = await openOutput(samplePath("dedalus/rb_gather"));
    const problem = Problem({ space, unknowns: { b: "scalar" }, equations: ["dt(b) = 0"] });
    const sim = Simulation(problem, { modes: [32, 12], initial: { b: theirs.fun("b", -1, space) } });
    const ours = await record(scratch("run"), { tasks: { c: Task.coefficients("b") } }, 0, sim);
    expectClose(ours.read("c", 0).data.subarray(0, 16 * 12), theirs.read("b_c", -1).data, 1e-14);
  });

  it("need their space, and the right one", async () => {
    const stored = await openOutput(samplePath("dedalus/rb_gather"));
    expectFailure(() => stored.fun("b", 0), "invalid-argument", /third argument/);
    expectFailure(
      () => stored.fun("b", 0, TensorSpace(Fourier(), [0, 1])),
      "incompatible",
      /from x = 0 to 3\.75/,
    );
    expectFailure(
      () => stored.fun("b", 0, TensorSpace(Fourier([0, 4]), Chebyshev())),
      "incompatible",
      /do not determine/,
    );
  });

  it("are never read as zeros when a process's file is missing", async () => {
    const folder = scratch("rb_virtual");
    cpSync(samplePath("dedalus/rb_virtual"), folder, { recursive: true });
    rmSync(`${folder}/rb_virtual_s2/rb_virtual_s2_p1.h5`);
    const stored = await openOutput(folder);
    expectFailure(() => stored.read("b", -1), "io", /rb_virtual_s2_p1\.h5.*No such file/);
  });
});

describe("bad input", () => {
  const altered = (change) => {
    const path = scratch("altered.h5");
    cpSync(samplePath("format1/output.h5"), path);
    const file = new h5.File(path, "a");
    change(file);
    file.close();
    return path;
  };

  it("names the file and the cause", async () => {
    const text = scratch("notes.h5");
    writeFileSync(text, "not HDF5");
    await expectRejection(openOutput(scratch("missing")), "io", /missing.*no such file/);
    await expectRejection(openOutput(text), "io", /notes\.h5.*signature/);
    await expectRejection(openOutput(samplePath("format1/fun.h5")), "io", /no dataset scales\/sim_time/);
    await expectRejection(record(`${text}/run`, {}), "io", /not a directory/);
    const short = altered(() => {});
    truncateSync(short, 20_000);
    await expectRejection(openOutput(short), "io", /truncated/);
    const newer = altered((file) => {
      file.delete_attribute("funspace_format");
      file.create_attribute("funspace_format", 999);
    });
    await expectRejection(openOutput(newer), "io", /version 999/);
  });

  it("refuses an absurd size before allocating it", async () => {
    await expectRejection(
      openOutput(altered((file) => file.get("scales/sim_time").resize([1e12]))),
      "limit",
      /GiB/,
    );
    const huge = altered((file) => {
      const shape = [2, 1e5, 1e5];
      const options = {
        name: "huge",
        data: new Float64Array(0),
        shape: [0, 1e5, 1e5],
        maxshape: shape,
        chunks: [1, 8, 8],
      };
      file.get("tasks").create_dataset(options).resize(shape);
    });
    const stored = await openOutput(huge);
    expectFailure(() => stored.read("huge", 0), "limit", /GiB/);
  });

  it("refuses a second writer", async () => {
    const folder = scratch("run");
    const outputs = [0, 1].map(() => FileOutput(folder, { every: { time: 1 }, tasks }));
    await expectRejection(
      drifting().run({ until: 1, dt: 1, outputs }),
      "io",
      /being written by another output/,
    );
    expect((await record(folder, {})).times).toHaveLength(2);
  });

  it("is refused by FileOutput and by read", async () => {
    const every = { time: 1 };
    for (const name of ["../a", "a/b", ".."])
      expectFailure(
        () => FileOutput("run", { every, tasks: { [name]: "b" } }),
        "invalid-argument",
        /task's name/,
      );
    expectFailure(
      () => FileOutput("run", { every: { iteration: 1 }, tasks }),
      "invalid-argument",
      /"iterations"/,
    );
    expectFailure(() => FileOutput("run", { tasks, storageLimit: "5 gigs" }), "invalid-argument", /100 MB/);
    await expectRejection(
      record(scratch("run"), { format: "netcdf", tasks: { t: "b" } }),
      "invalid-argument",
      /name is taken/,
    );
    const stored = await openOutput(samplePath("format1/output.h5"));
    expectFailure(() => stored.read("bouyancy", 0), "invalid-argument", /Did you mean "buoyancy"/);
    expectFailure(() => stored.read("top", 2), "invalid-argument", /from -2 to 1/);
    stored.close();
    expectFailure(() => stored.read("top", 0), "io", /closed/);
  });
});

it.each(["hdf5", "netcdf"])(
  "reads tasks of either parity along a cosine axis as Funs, from %s",
  async (format) => {
    const problem = Problem({
      space: TensorSpace({ x: Fourier([0, 4]), z: CosSpace([1, 3]) }),
      unknowns: { b: "scalar" },
      equations: ["dt(b) = 0"],
    });
    const sim = Simulation(problem, {
      modes: [8, 6],
      initial: { b: "cos(pi*x/2 + 1)*cos(5*pi*z) + cos(pi*z)" },
    });
    const mixed = {
      grid: "grad(b)",
      fine: Task.grid("grad(b)", { scale: 1.5 }),
      series: Task.coefficients("grad(b)"),
      line: "dz(b)(x=0.3)",
    };
    const stored = await record(scratch("run"), { tasks: mixed, format }, 0, sim);
    const [PI, sin, cos, x, z] = [Math.PI, Math.sin, Math.cos, 0.3, 2.7];
    const phase = (PI * x) / 2 + 1;
    const gradient = [
      (-PI / 2) * sin(phase) * cos(5 * PI * z),
      -PI * (5 * cos(phase) * sin(5 * PI * z) + sin(PI * z)),
    ];
    for (const task of ["grid", "fine", "series"]) expectClose(stored.fun(task, 0)(x, z), gradient, 1e-12);
    expectClose(stored.fun("line", 0)(z), gradient[1], 1e-12);
    stored.close();
  },
);
