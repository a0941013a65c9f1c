import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { Simulation } from "funspace";
import { FileOutput, openOutput, resume } from "funspace/io";
import { expectAgreement } from "../parallel/agreement.js";
import { CASES, largeRun, outcome, RANK_CASES, recorded } from "../parallel/cases.js";
import { LAUNCHERS } from "../parallel/launch.js";
import { expectClose, expectFailure } from "../support/expect.js";
import { scratch } from "../support/folders.js";

const [script, main] = ["rank.js", "../../dist/cli/main.js"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

function freshFolder() {
  const folder = scratch("job");
  mkdirSync(folder);
  return folder;
}

/** Runs a job of rank.js on a number of ranks, or on a mesh such as "2x2". It fails if the job hangs. */
function launch(system, ranks, job, folder, ...args) {
  const [command, ...flags] = LAUNCHERS[system];
  const size = String(ranks)
    .split("x")
    .reduce((product, count) => product * Number(count), 1);
  const mesh = typeof ranks === "string" ? ranks : "";
  const all = [...flags, "-n", `${size}`, process.execPath, script, job, mesh, folder, ...args];
  const { error, status, stdout, stderr } = spawnSync(command, all, { encoding: "utf8", timeout: 100_000 });
  expect(error).toBeUndefined();
  return { size, status, text: stdout + stderr };
}

/** What each rank reports of a job that ends well. */
function reports(system, ranks, job, ...args) {
  const folder = freshFolder();
  const { size, status, text } = launch(system, ranks, job, folder, ...args);
  expect([status, text]).toEqual([0, ""]);
  return Array.from({ length: size }, (_, rank) =>
    JSON.parse(readFileSync(`${folder}/rank${rank}.json`, "utf8")),
  );
}

it.each([
  ["Open MPI", 1],
  ["Open MPI", 2],
  ["Open MPI", 3],
  ["Open MPI", 4],
  ["Open MPI", "2x2"],
  ["MPICH", 2],
  ["MPICH", "1x3"],
  ["MPICH", "3x2"],
])("%s on %s ranks matches the serial run", async (system, ranks) => {
  const names = Object.keys(CASES).filter(
    (name) => typeof ranks === "number" || CASES[name].options.modes.length === 3,
  );
  const all = reports(system, ranks, "cases", ...names);
  for (const [k, name] of names.entries()) {
    const serial = await outcome(CASES[name]);
    for (const own of all) expectAgreement(own[k], serial);
  }
});

it.each([2, 3, 4])("curved spaces and boxes on %i ranks match the serial run", async (ranks) => {
  const all = reports("Open MPI", ranks, "cases", ...Object.keys(RANK_CASES));
  for (const [k, run] of Object.values(RANK_CASES).entries()) {
    const serial = await outcome(run);
    for (const own of all) expectAgreement(own[k], serial);
  }
});

it("matches the serial run when the fields are transposed in several groups", () => {
  expectAgreement(reports("Open MPI", 2, "large")[0], largeRun());
});

async function contentsOf(path) {
  const stored = await openOutput(path);
  const values = stored.times.flatMap((_, write) =>
    stored.tasks.map((task) => stored.read(task, write).data),
  );
  stored.close();
  return { iterations: stored.iterations, values };
}

it("writes files gathered and in pieces, resumes on other numbers of ranks, and merges", async () => {
  const [folder, alone] = [freshFolder(), freshFolder()];
  const { problem, options, run } = recorded(alone);
  await Simulation(problem, { ...options, onWarning() {} }).run({ ...run, iterations: 9 });
  const serial = await contentsOf(`${alone}/gathered`);

  expect(launch("Open MPI", "2x2", "files", folder, "start")).toMatchObject({ status: 0, text: "" });
  expect(launch("MPICH", 3, "files", folder, "resume")).toMatchObject({ status: 0 });
  await (await resume(problem, `${folder}/state.h5`, { onWarning() {} })).run(recorded(folder).run);
  expect([1, 3].map((set) => readdirSync(`${folder}/pieces/pieces_s${set}`).length)).toEqual([4, 3]);
  expect(spawnSync(process.execPath, [main, "merge", `${folder}/pieces`]).status).toBe(0);
  for (const name of ["gathered", "pieces", "pieces.h5"]) {
    const { iterations, values } = await contentsOf(`${folder}/${name}`);
    expect(iterations).toEqual(serial.iterations);
    expectClose(values, serial.values, 1e-12);
  }

  rmSync(`${folder}/pieces/pieces_s1/pieces_s1_p2.h5`);
  const stored = await openOutput(`${folder}/pieces`);
  expectFailure(() => stored.read("b", 0), "io", /pieces_s1_p2/);
  stored.close();
  const afresh = FileOutput(`${folder}/pieces`, { every: { time: 1 }, tasks: { b: "b" }, mode: "overwrite" });
  await Simulation(problem, options).run({ iterations: 0, dt: 1, outputs: [afresh] });
  expect(readdirSync(`${folder}/pieces`)).toEqual(["pieces_s1.h5"]);
});

it.each(["a ball", "a duct"])("resumes %s on other numbers of ranks", async (name) => {
  const [folder, alone] = [freshFolder(), freshFolder()];
  const { problem, options, run } = recorded(alone, name);
  await Simulation(problem, { ...options, onWarning() {} }).run({ ...run, iterations: 6 });
  expect(launch("Open MPI", 2, "files", folder, "start", name)).toMatchObject({ status: 0, text: "" });
  expect(launch("MPICH", 3, "files", folder, "resume", name)).toMatchObject({ status: 0 });
  const serial = await contentsOf(`${alone}/gathered`);
  for (const output of ["gathered", "pieces"])
    expectClose((await contentsOf(`${folder}/${output}`)).values, serial.values, 1e-12);
});

it("makes again the writes that one rank's file lost after the checkpoint", async () => {
  const [folder, whole, victim] = [
    freshFolder(),
    freshFolder(),
    fileURLToPath(new URL("../../scripts/kill-trial/victim.js", import.meta.url)),
  ];
  const [command, ...flags] = LAUNCHERS["Open MPI"];
  const runTo = (end, job = folder) =>
    expect(
      spawnSync(command, [...flags, "-n", "2", process.execPath, victim, "ranks", job, `${end}`]).status,
    ).toBe(0);
  runTo(3);
  const state = readFileSync(`${folder}/state.h5`);
  runTo(9);
  writeFileSync(`${folder}/state.h5`, state);
  const piece = `${folder}/run/run_s2/run_s2_p1.h5`;
  truncateSync(piece, statSync(piece).size - 5000);
  const damaged = await openOutput(`${folder}/run`);
  expectFailure(() => damaged.read("u", -1), "io", /run_s2_p1\.h5 has lost/);
  damaged.close();
  runTo(12);
  runTo(12, whole);
  expect(await contentsOf(`${folder}/run`)).toEqual(await contentsOf(`${whole}/run`));
});

it("the kill trial, in short, loses no write that ranks have completed", () => {
  const trial = fileURLToPath(new URL("../../scripts/kill-trial/main.js", import.meta.url));
  const { stdout, stderr } = spawnSync(process.execPath, [trial, "4", "ranks"], { encoding: "utf8" });
  expect(stdout + stderr).toBe("ranks: 4 kills, and no completed write lost\n");
});

it("throws on every rank what goes wrong on one, and refuses what it cannot share", () => {
  const [first, second] = reports("Open MPI", 2, "faults");
  const everywhere = {
    blowUp: expect.stringMatching(/^non-finite: The field u/),
    astray: expect.stringMatching(/^incompatible: The ranks are out of step/),
    line: expect.stringMatching(/^incompatible: .*two or three axes/),

    idle: expect.stringMatching(/^incompatible: .*at most 1 × 1 ranks/),
  };
  expect(first).toEqual({
    ...everywhere,
    initial: second.initial.replace("non-finite: ", "$&On rank 1: "),
    closure: expect.stringMatching(/On rank 1: .*kettle/),
    callback: expect.stringMatching(/On rank 1: .*kettle/),
    task: expect.stringMatching(/On rank 1: .*kettle/),
    singular: expect.stringMatching(/^ill-posed: On rank 1: .*do not determine u/),
    file: expect.stringMatching(/^io: Could not write/),
  });
  expect(second).toMatchObject({ ...everywhere, file: first.file.replace("io: ", "$&On rank 0: ") });
});

it("stops all ranks at one step, for a signal on one or for the clock", () => {
  const [first, ...others] = reports("MPICH", 3, "stop");
  expect(others).toEqual([first, first]);
  expect([first[0], first[1] > 3]).toEqual([3, true]);
});

describe.each(Object.keys(LAUNCHERS))("under %s, the job ends and the checkpoint stands", (system) => {
  it.each([
    ["kill", /signal 9/],
    ["throw", /kettle/],
    ["exit", /Rank 1 has left the job/],
  ])("if one rank meets a %s", async (how, message) => {
    const folder = freshFolder();
    const { status, text } = launch(system, 2, "end", folder, how);
    expect([status === 0, text]).toEqual([false, expect.stringMatching(message)]);
    const { problem, options } = CASES["a layer"];
    const [resumed, serial] = [await resume(problem, `${folder}/state.h5`), Simulation(problem, options)];
    for (let k = 0; k < 4; k++) serial.step(0.01);
    expectClose(resumed.measure("b"), serial.measure("b"), 1e-12);
  });
});
