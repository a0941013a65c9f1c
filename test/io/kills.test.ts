import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { FileOutput } from "funspace/io";
import { readCheckpoint } from "../../src/io/checkpoint.js";
import { loadHdf5 } from "../../src/io/hdf5/library.js";
import { SetReader } from "../../src/io/output/set-reader.js";
import { platform } from "../../src/io/platform/node.js";
import { expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { drifting } from "./example.js";

const trial = (name) => fileURLToPath(new URL(`../../scripts/kill-trial/${name}`, import.meta.url));

let h5;
beforeAll(async () => void (h5 = await loadHdf5()));

it.each([
  ["hdf5", false],
  ["netcdf", true],
])("a %s set is whole between any two system calls, as its index grows", async (format, compress) => {
  const [folder, copy, { open }] = [scratch("run"), scratch("copy"), platform];
  const sim = drifting(false, [32, 8]);
  let checked = 0;
  const check = (path) => {
    copyFileSync(path, copy);
    const set = new SetReader(h5, copy);
    const count = set.stamps.length;
    expect([sim.iteration, sim.iteration + 1]).toContain(count);
    for (const row of [0, 63, count - 2, count - 1].filter((k) => k >= 0 && k < count)) {
      expect([set.stamps[row].iteration, Math.round(set.read("time", row).re[255])]).toEqual([row, row]);
    }
    set.close();
    checked++;
  };
  const spy = vi.spyOn(platform, "open").mockImplementation((path, mode) => {
    const handle = open(path, mode);
    const write = (bytes, position) => {
      handle.write(bytes, position);
      if (path.includes("/run_s1") && [0, 1, 64, 128].includes(sim.iteration)) check(path);
    };
    return { ...handle, write };
  });
  onTestFinished(() => spy.mockRestore());
  const output = FileOutput(folder, {
    every: { iterations: 1 },
    tasks: { time: "t + 1e-9*b" },
    format,
    compress,
  });
  await sim.run({ iterations: 130, dt: 1, outputs: [output] });
  expect(checked).toBeGreaterThan(60);
});

it("the kill trial, in short, loses no completed write", { timeout: 600_000 }, () => {
  const trials = ["output", "netcdf", "checkpoints", "merge"];
  const { stdout, stderr } = spawnSync(process.execPath, [trial("main.js"), "8", ...trials], {
    encoding: "utf8",
  });
  expect(stdout + stderr).toBe(
    trials.map((name) => `${name}: 2 kills, and no completed write lost\n`).join(""),
  );
});

it("Ctrl-C finishes the step and checkpoints, and until then a second process is refused", async () => {
  const folder = scratch("run");
  const child = spawn(process.execPath, [trial("victim.js"), "output", folder, "1e9"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  let second: Promise<void> | undefined;
  let written = -1;
  createInterface(child.stdout).on("line", (line) => {
    if (line.startsWith("pid")) return;
    written = Number(line);
    const outputs = [
      FileOutput(`${folder}/run`, { every: { time: 1 }, tasks: { b: "b" }, mode: "overwrite" }),
    ];
    second ??= expectRejection(
      drifting().run({ until: 1, dt: 1, outputs }),
      "io",
      /being written by the process/,
    ).finally(() => child.kill("SIGINT"));
  });
  const [code] = await once(child, "close");
  await second;
  expect([code, readCheckpoint(h5, `${folder}/state.h5`).header.iteration]).toEqual([130, written]);
});
