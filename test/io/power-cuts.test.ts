// Loss of power, and limits that the system sets.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import * as h5 from "h5wasm/node";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { CallbackOutput } from "funspace";
import { openOutput, resume } from "funspace/io";
import { platform } from "../../src/io/platform/node.js";
import { expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { checkpoint, clock, output, start, steps, timesIn, upTo } from "./clock.js";

const SECTOR = 512;
let warnings;
beforeEach(() => {
  warnings = vi.spyOn(console, "warn").mockImplementation(() => {});
  return () => warnings.mockRestore();
});

/** The times and last values of a set as HDF5 itself reads them, with all its own checks. */
function seenByHdf5(path, isNetcdf) {
  const file = new h5.File(path, "r");
  const [times, u] = [
    file.get(isNetcdf ? "t" : "scales/sim_time").value,
    file.get(isNetcdf ? "u" : "tasks/u"),
  ];
  const rows = Array.from(u.slice([[], [0, 1]]), Math.round);
  file.close();
  return [[...times], rows];
}

describe.each([
  ["hdf5", "h5", 256, false],
  ["netcdf", "nc", 256, true],
  ["hdf5", "h5", 4, false],
])("after a power cut, a set (%s, .%s, %d modes)", (format, extension, modes, compress) => {
  it("has every write up to the checkpoint, whichever later sectors reached the disk, and resumes", async () => {
    // The file is noted after each write from the checkpoint at 60, while its index gains nodes.
    const [job, versions, options] = [scratch("job"), [], { format, compress }];
    const [set, sim] = [`out/out_s1.${extension}`, start(modes)];
    let state;
    const note = ({ iteration }) => {
      if (iteration === 61) state = readFileSync(`${job}/state.h5`);
      if (iteration > 60) versions.push(readFileSync(`${job}/${set}`));
    };
    const noting = CallbackOutput(note, { every: { iterations: 1 }, tasks: { u: "u" } });
    await steps(sim, 70, noting, output(`${job}/out`, options), checkpoint(`${job}/state.h5`, 60));
    const [synced, latest] = [versions[0], versions.at(-1)];

    const sectors = fc.array(fc.nat(versions.length - 1), { minLength: 200, maxLength: 200 });
    const cut = fc.asyncProperty(
      sectors,
      fc.integer({ min: synced.length, max: latest.length }),
      fc.boolean(),
      async (ages, size, isMostlyNew) => {
        const [folder, disk] = [scratch("out"), Buffer.alloc(size)];
        for (let at = 0; at < size; at += SECTOR) {
          const age = ages[(at / SECTOR) % ages.length];
          const version = isMostlyNew && age > 0 ? latest : versions[age];
          version.subarray(at, at + SECTOR).copy(disk, at);
        }
        mkdirSync(folder);
        writeFileSync(`${dirname(folder)}/${set}`, disk);
        writeFileSync(`${folder}.h5`, state);
        const times = await timesIn(folder);
        expect(times).toEqual(upTo(Math.max(60, times.length - 1)));
        await steps(await resume(clock, `${folder}.h5`), 12, output(folder, options));
        expect(await timesIn(folder)).toEqual(upTo(72));
        expect(seenByHdf5(`${dirname(folder)}/${set}`, format === "netcdf")).toEqual([times, times]);
      },
    );
    await fc.assert(cut, { numRuns: 25, endOnFailure: true });
  });
});

it.each([
  ["cut off", 2, (path, size) => truncateSync(path, size)],
  ["cut off, with the nodes that index them", 200, (path, size) => truncateSync(path, size)],
  ["zeros", 2, (path, size) => writeFileSync(path, readFileSync(path).fill(0, size))],
])("a run resumes though the rows after its checkpoint are %s", async (_, more, damage) => {
  const [job, sim] = [scratch("job"), start()];
  const [out, path] = [output(`${job}/out`), `${job}/out/out_s1.h5`];
  await steps(sim, 5, out, checkpoint(`${job}/state.h5`));
  const { size } = statSync(path);
  await steps(sim, more, out);
  damage(path, size);
  await steps(await resume(clock, `${job}/state.h5`), 3, output(`${job}/out`));
  expect(await timesIn(`${job}/out`)).toEqual(upTo(8));
});

it("a set that is cut short opens with a warning if it is the last, and is otherwise refused", async () => {
  const folder = scratch("out");
  await steps(start(), 11, output(folder, { maxWrites: 6 }));
  const shorten = (name) => truncateSync(`${folder}/${name}`, statSync(`${folder}/${name}`).size - 3000);
  shorten("out_s2.h5");
  expect([await timesIn(folder), warnings.mock.calls]).toEqual([
    upTo(9),
    [[expect.stringMatching(/lost its last 2 writes/)]],
  ]);
  shorten("out_s1.h5");
  await expectRejection(openOutput(folder), "io", /out_s1\.h5 has lost .* gap/);
});

it("the output and the names of all files are on the disk before a checkpoint replaces the last", async () => {
  const [job, events, { open, rename, syncFolder }] = [scratch("job"), [], platform];
  const spies = [
    vi.spyOn(platform, "open").mockImplementation((path, mode) => {
      const handle = open(path, mode);
      return {
        ...handle,
        sync: () => (events.push(path.includes("/.draft.") ? "draft" : "set"), handle.sync()),
      };
    }),
    vi.spyOn(platform, "rename").mockImplementation((...args) => (events.push("rename"), rename(...args))),
    vi.spyOn(platform, "syncFolder").mockImplementation((path) => (events.push("folder"), syncFolder(path))),
  ];
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  await steps(start(), 0, output(`${job}/out`), checkpoint(`${job}/state.h5`));
  expect(events.join(" ")).toBe("draft rename folder set draft rename folder set");
});

describe.runIf(process.platform === "linux")("under ulimit", () => {
  const script = fileURLToPath(new URL("clock-run.js", import.meta.url));
  const limited = (limit, ...args) =>
    spawnSync("bash", ["-c", `ulimit ${limit}; exec "$@"`, "-", process.execPath, ...args], {
      encoding: "utf8",
    });

  it("-f, an output fails as io and keeps its writes", async () => {
    const folder = scratch("out");
    expect(limited("-f 100", script, "write", folder, "99").stdout).toMatch(
      /^FunspaceError io .*out_s1\.h5.*EFBIG/,
    );
    const times = await timesIn(folder);
    expect([times.length > 10, times]).toEqual([true, upTo(times.length - 1)]);
  });

  it("-f, a checkpoint fails as io and leaves the last one", async () => {
    const state = scratch("state.h5");
    await steps(start(), 3, checkpoint(state));
    expect(limited("-f 100", script, "checkpoint", state, "65536").stdout).toMatch(
      /^FunspaceError io .*state\.h5.*too large/i,
    );
    expect([(await resume(clock, state)).time, readdirSync(dirname(state))]).toEqual([3, ["state.h5"]]);
  });

  it("-v, the error gives advice that works", async () => {
    const folder = scratch("out");
    expect(limited("-v 8000000", script, "write", folder, "2").stderr).toMatch(
      /FunspaceError.*--disable-wasm-trap-handler/,
    );
    limited("-v 8000000", "--disable-wasm-trap-handler", script, "write", folder, "2");
    expect(await timesIn(folder)).toEqual(upTo(2));
  });
});
