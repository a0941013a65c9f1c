// Files that several writers, readers or programs use at once.
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import * as h5 from "h5wasm/node";
import { describe, expect, it } from "vitest";
import { CallbackOutput, Fun } from "funspace";
import { loadArray, loadFun, openOutput, saveFun } from "funspace/io";
import { writeWhole } from "../../src/io/files.js";
import { stateOf } from "../../src/io/paths.js";
import { displace } from "../../src/io/removal.js";
import { expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { output, start, steps, timesIn, upTo } from "./clock.js";
import { samplePath } from "./example.js";

const script = fileURLToPath(new URL("clock-run.js", import.meta.url));
const at = (when, action) =>
  CallbackOutput(({ iteration }) => iteration === when && action(), {
    every: { iterations: 1 },
    tasks: { u: "u" },
  });

describe("a second writer", () => {
  it("is refused through a symbolic link", async () => {
    const real = scratch("real");
    mkdirSync(real);
    symlinkSync(real, `${real}-link`);
    const ends = await Promise.allSettled([
      steps(start(), 5, output(`${real}/out`)),
      steps(start(), 9, output(`${real}-link/out`)),
    ]);
    expect(ends.flatMap(({ reason }) => reason?.code ?? [])).toEqual(["io"]);
    expect(await timesIn(`${real}/out`)).toEqual(upTo(ends[0].reason ? 9 : 5));
  });

  it("is refused, and the first is not, when both processes start in the same instant", async () => {
    const [root, rounds] = [scratch("race"), 10];
    const children = [0, 1].map(() =>
      spawn(process.execPath, [script, "race", root, `${rounds}`], { stdio: ["pipe", "pipe", "inherit"] }),
    );
    await Promise.all(children.map(({ stdout }) => once(stdout, "data")));
    const instant = `${Date.now() + 50}`;
    for (const { stdin } of children) stdin.end(instant);
    const wins = await Promise.all(
      children.map(async ({ stdout }) => JSON.parse((await stdout.toArray()).join(""))),
    );
    expect(wins.flat().toSorted((a, b) => a - b)).toEqual(upTo(rounds - 1));
    for (const round of upTo(rounds - 1)) expect(await timesIn(`${root}/${round}`)).toEqual(upTo(3));
  });

  it("is not seen in a lock whose process's number has been reused", async () => {
    const folder = scratch("out");
    mkdirSync(folder);
    writeFileSync(`${folder}/.sets.lock.${process.pid}@${hostname()}`, "");
    if (process.platform === "linux")
      writeFileSync(`${folder}/.sets.lock.1@${hostname()}@earlier-boot+a`, "");
    await steps(start(), 1, output(folder));
    expect(readdirSync(folder)).toEqual(["out_s1.h5"]);
  });
});

describe("a reader", () => {
  it("sees the file as it is now, whatever is still open, and so does a writer", async () => {
    const [folder, sim] = [scratch("out"), start()];
    const out = output(folder);
    await steps(sim, 5, out);
    const early = await openOutput(folder);
    await steps(sim, 5, out);
    expect(await timesIn(folder)).toEqual(upTo(10));
    await steps(sim, 2, output(folder, { mode: "append" }));
    expect([await timesIn(folder), early.times, early.read("u", -1).data[0]]).toEqual([upTo(12), upTo(5), 5]);
  });

  it("sees a whole prefix of a live process's writes, and never a shorter one than before", async () => {
    const folder = scratch("out");
    const child = spawn(process.execPath, [script, "write", folder, "6000"], { stdio: "inherit" });
    const counts = [];
    while (child.exitCode === null) {
      await delay(1);
      if (!existsSync(`${folder}/out_s1.h5`)) continue;
      const run = await openOutput(folder);
      const last = run.times.length - 1;
      counts.push(last);
      if (last >= 0)
        expect([
          run.times[last],
          Math.round(run.read("u", last).data[255]),
          run.read("u", 0).data[0],
        ]).toEqual([last, last, 0]);
      run.close();
    }
    expect([child.exitCode, counts]).toEqual([0, counts.toSorted((a, b) => a - b)]);
  });

  it("says so when its sets have been overwritten", async () => {
    const folder = scratch("out");
    await steps(start(), 3, output(folder, { maxWrites: 2 }));
    const run = await openOutput(folder);
    await start().run({
      iterations: 3,
      dt: 2,
      outputs: [output(folder, { maxWrites: 2, mode: "overwrite" })],
    });
    expectFailure(() => run.read("u", 1), "io", /overwritten since it was opened/);
  });

  it.runIf(existsSync("/proc/self/fd"))(
    "is not spoilt by failed reads, which leave nothing open",
    async () => {
      const [path, descriptors] = [
        samplePath("arrays/filters.h5"),
        () => readdirSync("/proc/self/fd").length,
      ];
      const load = (name) => loadArray(path, name, [-1, 1], { order: [0, "x"] });
      await load("gzip");
      const before = descriptors();
      for (let k = 0; k < 2500; k++) await expectRejection(load("lzf"), "io", /LZF/);
      expect([descriptors(), (await load("gzip"))(0)]).toEqual([before, expect.closeTo(1, 12)]);
    },
  );
});

describe("a set that another program", () => {
  it("has annotated between runs is kept, and followed by a new one", async () => {
    const [folder, sim] = [scratch("out"), start()];
    const out = output(folder);
    await steps(sim, 3, out);
    const file = new h5.File(`${folder}/out_s1.h5`, "a");
    file.get("tasks/u").create_attribute("units", "K");
    file.close();
    const annotated = readFileSync(`${folder}/out_s1.h5`);
    await steps(sim, 3, out);
    expect([await timesIn(folder), annotated.equals(readFileSync(`${folder}/out_s1.h5`))]).toEqual([
      upTo(6),
      true,
    ]);
  });

  it("has edited after its run is read as edited", async () => {
    const folder = scratch("out");
    await steps(start(4), 1, output(folder));
    const file = new h5.File(`${folder}/out_s1.h5`, "a");
    file.get("tasks/u").write_slice([[1, 2]], new Float64Array(4));
    file.close();
    expect([...(await openOutput(folder)).read("u", 1).data]).toEqual([0, 0, 0, 0]);
  });

  it.each([
    ["extends", (path) => appendFileSync(path, "theirs"), upTo(5)],
    ["removes", (path) => rmSync(path), [3, 4, 5]],
  ])("%s during a run stops it, and the next run goes on", async (_, touch, times) => {
    const [folder, sim] = [scratch("out"), start()];
    const out = output(folder);
    await expectRejection(
      steps(
        sim,
        5,
        out,
        at(2, () => touch(`${folder}/out_s1.h5`)),
      ),
      "io",
      /changed by something else/,
    );
    await steps(sim, 2, out);
    expect(await timesIn(folder)).toEqual(times);
  });
});

describe("removal", () => {
  it("is done in one place", () => {
    const source = fileURLToPath(new URL("../../src/", import.meta.url));
    const removers = readdirSync(source, { recursive: true, encoding: "utf8" }).filter(
      (name) =>
        name.endsWith(".ts") &&
        /platform\.(?:remove|rename)\b|"node:fs|\.(?:unlink|rmdir)\(/.test(
          readFileSync(source + name, "utf8"),
        ),
    );
    expect(removers.toSorted()).toEqual(["io/platform/browser.ts", "io/platform/node.ts", "io/removal.ts"]);
  });

  it("needs a warrant for the file as it is at that moment", () => {
    const path = scratch("data");
    writeFileSync(path, "one");
    const state = stateOf(path);
    appendFileSync(path, " two");
    expectFailure(() => displace(path, { reason: "copied", state }), "io", /changed by something else/);
    expectFailure(() => displace(path, { reason: "scratch" }), "io", /exists already/);
    displace(path, { reason: "copied", state: stateOf(path) });
    const race = (draft) => [draft, path].forEach((name) => writeFileSync(name, name));
    expectFailure(() => writeWhole(path, { reason: "none" }, race), "io", /exists already/);
    expect([readFileSync(path, "utf8"), readdirSync(dirname(path))]).toEqual([path, ["data"]]);
  });

  it("leaves a file alone that is named like the draft of another", async () => {
    const path = scratch("f.h5");
    const mine = path.replace("f.h5", ".f.h5.draft");
    writeFileSync(mine, "mine");
    await saveFun(path, Fun(2));
    expect([(await loadFun(path))(0), readFileSync(mine, "utf8")]).toEqual([2, "mine"]);
  });
});
