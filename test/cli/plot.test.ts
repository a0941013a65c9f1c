import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { Chebyshev, DiskSpace, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { FileOutput } from "funspace/io";
import { samplePath } from "../io/example.js";
import { read } from "../plot/reading.js";
import { expectClose } from "../support/expect.js";
import { scratch } from "../support/folders.js";

const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** A way to run the command in a folder with the output `run`, in which b = z + t sin x. */
async function inFolder() {
  const path = scratch("run");
  const space = TensorSpace({ x: Fourier(), z: Chebyshev([0, 2]) });
  const problem = Problem({ space, unknowns: { b: "scalar" }, equations: ["dt(b) = sin(x)"] });
  const outputs = [FileOutput(path, { every: { time: 0.5 }, tasks: { b: "b", square: "ave(b*b)" } })];
  await Simulation(problem, { modes: [64, 5], initial: { b: "z" } }).run({ until: 2, dt: 0.5, outputs });
  const cwd = dirname(path);
  const plot = (...args) => spawnSync(process.execPath, [main, "plot", ...args], { cwd, encoding: "utf8" });
  const drawn = (...args) => {
    expect(plot(...args, "--output", "a.svg", "--overwrite")).toMatchObject({ status: 0, stderr: "" });
    return read(readFileSync(`${cwd}/a.svg`, "utf8"));
  };
  return { cwd, plot, drawn };
}

it("draws a field, a history, a profile or a number against time, as the task's axes call for", async () => {
  const { drawn } = await inFolder();
  const field = drawn("run", "--write", "2");
  expect(field.texts).toContain("b at t = 1");
  expectClose(field.valueAt(1, 0.4), 0.4 + Math.sin(1), 0.05);
  expectClose(drawn("run", "--at", "z=1").valueAt(4, 1.25), 1 + 1.25 * Math.sin(4), 0.05);
  const [profile] = drawn("run", "--at", "z=1", "--write=-1").lines;
  expectClose(
    profile.map(([, y]) => y),
    profile.map(([x]) => 1 + 2 * Math.sin(x)),
    1e-4,
  );
  const [square] = drawn("run", "--task", "square").lines;
  expectClose(
    square,
    [0, 0.5, 1, 1.5, 2].map((t) => [t, 4 / 3 + (t * t) / 2]),
    1e-4,
  );
});

it("names a PNG after its task, replaces nothing unasked, and refuses wrong calls", async () => {
  const { cwd, plot } = await inFolder();
  expect([plot("run").status, readFileSync(`${cwd}/b.png`, "latin1").slice(1, 4)]).toEqual([0, "PNG"]);
  expect(plot("run")).toMatchObject({ status: 1, stderr: expect.stringMatching(/exists already/) });
  for (const [flag, message] of [
    ["--at=y=0", /one of x, z/],
    ["--contours=many", /integer/],
    ["--output=b.gif", /\.svg or \.png/],
  ])
    expect(plot("run", "--overwrite", flag)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  expect(readdirSync(cwd).sort()).toEqual(["b.png", "run"]);
});

it("draws the output of a parallel Dedalus run as it does the gathered one", async () => {
  const { drawn } = await inFolder();
  const [pieces, whole] = ["rb_virtual", "rb_gather"].map((name) => drawn(samplePath(`dedalus/${name}`)));
  expectClose(pieces.valueAt(1, 0.3), whole.valueAt(1, 0.3), 1e-12);
  expect(pieces.texts).toEqual(expect.arrayContaining(["x", "z"]));
});

it("draws a field on a disk as a disk", async () => {
  const { cwd, drawn } = await inFolder();
  const problem = Problem({
    space: DiskSpace(),
    unknowns: { c: "scalar" },
    equations: ["dt(c) = r*sin(phi)"],
  });
  const outputs = [FileOutput(`${cwd}/disk`, { every: { time: 1 }, tasks: { c: "c" } })];
  await Simulation(problem, { modes: [8, 8] }).run({ until: 1, dt: 1, outputs });
  const { valueWithin } = drawn("disk");
  expectClose([valueWithin(0.5, 0.75), valueWithin(0.8, 0.3)], [0.5, -0.4], 0.02);
});
