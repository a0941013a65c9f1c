import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { openOutput, readBytes } from "funspace/io";
import { exact, samplePath } from "../io/example.js";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { bundle, openPage } from "./browser.js";

const PROGRAM = `
import { Fourier, Problem, Simulation } from "funspace";
import { Checkpoint, FileOutput, loadFun, readBytes, readCsv, resume, writeBytes } from "funspace/io";

globalThis.run = async (uploaded) => {
  await writeBytes("f.h5", Uint8Array.from(uploaded));
  const problem = Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) = sin(x)"] });
  const outputs = [FileOutput("a/run", { every: { time: 1 }, tasks: { u: "u" }, compress: true }), Checkpoint("state.h5", { every: { time: 1 } })];
  await Simulation(problem, { modes: 256 }).run({ until: 2, dt: 0.5, outputs });
  return {
    value: (await loadFun("f.h5"))(0.3, 0.8),
    time: (await resume(problem, "state.h5")).time,
    column: [...(await readCsv(new TextEncoder().encode("a;b\\n1;2,5"))).columns[1]],
    missing: await readBytes("none.h5").catch((error) => error.message),
    download: [...(await readBytes("a/run/run_s1.h5"))],
  };
};`;

it("a browser reads HDF5 from bytes, and writes bytes that open on disk", async () => {
  const [page, { text }] = await Promise.all([openPage(), bundle(PROGRAM)]);
  await page.route("**/*", (route) => route.fulfill({ contentType: "text/html", body: "<!doctype html>" }));
  await page.goto("http://localhost/");
  await page.addScriptTag({ content: text, type: "module" });
  await page.waitForFunction(() => "run" in globalThis);
  const seen = await page.evaluate(
    (bytes) => globalThis.run(bytes),
    [...(await readBytes(samplePath("format1/fun.h5")))],
  );
  expect(seen).toMatchObject({
    time: 2,
    column: [2.5],
    missing: expect.stringMatching(/none\.h5: no such file/),
  });
  const path = scratch("download.h5");
  writeFileSync(path, Uint8Array.from(seen.download));
  expectClose(
    [seen.value, (await openOutput(path)).fun("u", -1)(1)],
    [exact(0.3, 0.8, 0), 2 * Math.sin(1)],
    1e-14,
  );
});
