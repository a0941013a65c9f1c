import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { FileOutput, openOutput } from "funspace/io";
import { readCheckpoint } from "../../src/io/checkpoint.js";
import { loadHdf5 } from "../../src/io/hdf5/library.js";
import { SetReader } from "../../src/io/output/set-reader.js";
import { platform } from "../../src/io/platform/node.js";
import { noise } from "../support/arbitraries.js";
import { expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { drifting } from "./example.js";

/** `FUNSPACE_KILLS=200 npm test -- kills` runs the full trial. */
const KILLS = Number(process.env.FUNSPACE_KILLS ?? 3);
const WRITES = 600;

let h5;
beforeAll(async () => void (h5 = await loadHdf5()));

/** Starts long-run.js, and calls `onWrite` with each iteration that it has written. */
async function longRun(folder, end, onWrite = (_iteration, _child) => {}) {
  const script = fileURLToPath(new URL("long-run.js", import.meta.url));
  const child = spawn(process.execPath, [script, folder, String(end)], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  let written = -1;
  createInterface(child.stdout).on("line", (line) => onWrite((written = Number(line)), child));
  const [code, signal] = await once(child, "close");
  return { code, signal, written };
}

async function contents(folder) {
  const stored = await openOutput(`${folder}/run`);
  const rows = stored.times.map((time, k) =>
    [time, stored.iterations[k], ...stored.read("u", k).data, ...stored.read("energy", k).data].join(),
  );
  stored.close();
  return rows;
}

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

it(
  "a run killed at random keeps every write, and resumes bit for bit",
  { timeout: 120_000 + 10_000 * KILLS },
  async () => {
    const whole = scratch("whole");
    await longRun(whole, WRITES);
    const expected = await contents(whole);
    expect(expected).toHaveLength(WRITES + 1);

    let [kills, folder] = [0, scratch("killed")];
    for (const chance of noise(10 * KILLS, 12345)) {
      // The child runs on while the signal travels, so it dies at no particular point of a write.
      let count = 130 + Math.floor(40 * (chance + 1));
      const { code, signal, written } = await longRun(
        folder,
        WRITES,
        (_, child) => kills < KILLS && count-- === 0 && child.kill("SIGKILL"),
      );
      const rows = await contents(folder);
      expect(rows.length).toBeGreaterThan(signal ? written : WRITES);
      expect(rows).toEqual(expected.slice(0, rows.length));
      expect(signal ?? code).toBeOneOf(["SIGKILL", 0]);
      if (signal) kills++;
      else if (kills === KILLS) return;
      else folder = scratch("killed");
    }
    expect.unreachable("The runs were too quick to be killed.");
  },
);

it("Ctrl-C finishes the step and checkpoints, and until then a second process is refused", async () => {
  const folder = scratch("run");
  let second: Promise<void> | undefined;
  const { code, written } = await longRun(folder, 1e9, (_, child) => {
    const outputs = [
      FileOutput(`${folder}/run`, { every: { time: 1 }, tasks: { b: "b" }, mode: "overwrite" }),
    ];
    second ??= expectRejection(
      drifting().run({ until: 1, dt: 1, outputs }),
      "io",
      /being written by the process/,
    ).finally(() => child.kill("SIGINT"));
  });
  await second;
  expect([code, readCheckpoint(h5, `${folder}/state.h5`).header.iteration]).toEqual([130, written]);
});
