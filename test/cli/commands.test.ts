import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as h5 from "h5wasm/node";
import { expect, it } from "vitest";
import { ShellSpace } from "funspace";
import { openOutput, readCsv } from "funspace/io";
import { dedalusSample, exact, samplePath } from "../io/example.js";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";

const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const funspace = (...args) => spawnSync(process.execPath, [main, ...args], { encoding: "utf8" });
const ours = samplePath("format1/output.h5");

function parallelRun() {
  const folder = scratch("rb_virtual");
  cpSync(samplePath("dedalus/rb_virtual"), folder, { recursive: true });
  return folder;
}

it("describes outputs, checkpoints and Funs", () => {
  expect(funspace("info", ours).stdout).toMatch(
    /2 writes in 1 set\n.*velocity = u {2}\(component 2, x 8, z 6\).*dt\(b\) = rate.*"rate":1/s,
  );
  expect(funspace("info", samplePath("format1/checkpoint.h5")).stdout).toMatch(
    /checkpoint at time 1, iteration 6/,
  );
  expect(funspace("info", samplePath("format1/fun.h5")).stdout).toMatch(/^Fun\(/);
});

it("merges sets and the files of processes, and removes them only on request", async () => {
  const folder = parallelRun();
  expect([funspace("merge", folder).status, readdirSync(folder).length]).toEqual([0, 4]);
  expect(funspace("merge", folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/exists already/),
  });
  expect([
    funspace("merge", folder, "--overwrite", "--compress", "--remove").status,
    readdirSync(folder),
  ]).toEqual([0, []]);
  const [merged, gathered] = await Promise.all(
    [`${folder}.h5`, samplePath("dedalus/rb_gather")].map(openOutput),
  );
  expect(merged.times).toEqual(gathered.times);
  for (const task of gathered.tasks)
    expectClose(merged.read(task, 3).data, gathered.read(task, 3).data, 1e-14);
});

it("removes nothing if the merge fails", () => {
  const folder = parallelRun();
  rmSync(`${folder}/rb_virtual_s2/rb_virtual_s2_p0.h5`);
  expect(funspace("merge", folder, "--remove")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/s2_p0\.h5/),
  });
  expect([existsSync(`${folder}.h5`), readdirSync(folder).length]).toEqual([false, 4]);
});

it.each(["h5", "nc"])(
  "merges into .%s every task of Dedalus's, whatever its name or layout",
  async (extension) => {
    for (const name of ["chebyshev-real", "shell-complex"]) {
      const [folder, copy, target] = [dedalusSample(name), dedalusSample(name), scratch(`all.${extension}`)];
      expect([funspace("merge", folder, "--remove", "--output", target).stderr, readdirSync(folder)]).toEqual(
        ["", []],
      );
      const [merged, source] = await Promise.all([target, copy].map(openOutput));
      expect(merged.tasks.toSorted()).toEqual(source.tasks.toSorted());
      for (const task of source.tasks) expect(merged.read(task, 0)).toEqual(source.read(task, 0));
      if (name === "chebyshev-real") continue;
      const [a, b] = [merged, source].map((run) =>
        run.fun("u_c", 0, ShellSpace(0.5, 1.5), { derivatives: 0 })(1, 1, 1),
      );
      expect(a).toEqual(b);
    }
  },
);

it.each([
  [/attribute units of \/tasks\/f/, (file) => file.get("tasks/f").create_attribute("units", "K")],
  [/attribute author of \//, (file) => file.create_attribute("author", "me")],
  [/\/scales\/mean in/, (file) => file.get("scales").create_dataset({ name: "mean", data: [1.5] })],
])("removes no source that has more than the merged file would: %s", async (message, annotate) => {
  const folder = dedalusSample("disk-real");
  await h5.ready;
  const file = new h5.File(`${folder}/run_s1.h5`, "a");
  annotate(file);
  file.close();
  expect(funspace("merge", folder, "--remove")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect([funspace("merge", folder).stdout, readdirSync(folder)]).toEqual([
    expect.stringMatching(message),
    ["run_s1.h5"],
  ]);
});

it("writes over none of its sources, by whatever path", () => {
  const folder = parallelRun();
  symlinkSync(folder, `${folder}-link`);
  const piece = `${folder}-link/rb_virtual_s1/rb_virtual_s1_p0.h5`;
  expect(funspace("merge", folder, "--overwrite", "--output", piece).stderr).toMatch(/one of the sources/);
});

it("exports to CSV and NetCDF", async () => {
  const [csv, nc] = [scratch("last.csv"), scratch("all.nc")];
  expect(funspace("export", ours, csv)).toMatchObject({ status: 1, stderr: expect.stringMatching(/--task/) });
  expect(funspace("export", ours, csv, "--task", "buoyancy", "--task", "velocity", "--write=-1").status).toBe(
    0,
  );
  const { names, columns } = await readCsv(csv);
  const [t, x, z, b, u] = columns;
  expect(names).toEqual(["t", "x", "z", "buoyancy", "velocity_0", "velocity_1"]);
  expectClose([b, u], [x.map((_, k) => exact(x[k], z[k], t[k])), z], 1e-13);
  expect(funspace("export", ours, nc).status).toBe(0);
  expectClose((await openOutput(nc)).fun("top", 1)(0.3), exact(0.3, 1, 1), 1e-13);
});

it.each([
  [["--help"], 0, /merge/],
  [["export", "-h"], 0, /--task NAME/],
  [[], 2, /command is needed/],
  [["marge"], 2, /Did you mean "merge"/],
  [["info"], 2, /Usage: funspace info PATH/],
  [["info", "x", "--all"], 2, /--all/],
  [["export", ours, "out.txt"], 2, /\.nc or \.csv/],
  [["info", `${ours}.missing`], 1, /no such file/],
])("%j exits with %d", (args, status, message) => {
  const result = funspace(...args);
  expect([result.status, status === 0 ? result.stdout : result.stderr]).toEqual([
    status,
    expect.stringMatching(message),
  ]);
});
