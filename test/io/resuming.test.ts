import { cpSync, mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, it } from "vitest";
import { Problem, Simulation } from "funspace";
import { resume } from "funspace/io";
import { expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { checkpoint, clock, output, start, steps, timesIn, upTo } from "./clock.js";

/** A job that has a checkpoint at 5, and has written up to 7, as a killed one might. */
async function interrupted(options = {}) {
  const job = scratch("job");
  const [sim, out] = [start(), output(`${job}/out`, { mode: "overwrite", ...options })];
  await steps(sim, 5, out, checkpoint(`${job}/state.h5`));
  await steps(sim, 2, out);
  return job;
}

describe("a resumed run has no gap and no repeat", () => {
  const moved = (move, from, to) => (move(from, to, { recursive: true }), to);
  it.each([
    ["with a slash after it", (job) => `${job}/out/`],
    ["as a relative path", (job) => relative(process.cwd(), `${job}/out`)],
    [
      "through a link to its parent",
      (job) => `${moved((a, b) => symlinkSync(a, b), job, `${job}-link`)}/out`,
    ],
    [
      "through a link of another name",
      (job) => moved((a, b) => symlinkSync(a, b), `${job}/out`, `${job}/link`),
    ],
    ["renamed", (job) => moved(renameSync, `${job}/out`, `${job}/renamed`)],
    ["in a copy of the job", (job) => `${moved(cpSync, job, `${job}-copy`)}/out`],
  ])("in its folder %s", async (_, spell) => {
    const job = await interrupted();
    const folder = spell(job);
    await steps(await resume(clock, `${job}/state.h5`), 4, output(folder, { mode: "overwrite" }));
    expect(await timesIn(folder)).toEqual(upTo(9));
  });

  it.each(
    [undefined, "append", "overwrite"].flatMap((mode) =>
      [{ iterations: 2 }, { time: 2 }, ({ time }) => time % 2 === 0].map((every) => [mode, every]),
    ),
  )("in mode %s, every %o", async (mode, every) => {
    const job = await interrupted({ every, maxWrites: 3 });
    await steps(
      await resume(clock, `${job}/state.h5`),
      6,
      output(`${job}/out`, { every, mode, maxWrites: 3 }),
    );
    expect(await timesIn(`${job}/out`)).toEqual(upTo(10, 2));
  });

  it("if the checkpoint was written by a run without the output", async () => {
    const [job, sim] = [scratch("job"), start()];
    await steps(sim, 5, output(`${job}/out`));
    await steps(sim, 0, checkpoint(`${job}/state.h5`));
    await steps(await resume(clock, `${job}/state.h5`), 2, output(`${job}/out`, { mode: "overwrite" }));
    expect(await timesIn(`${job}/out`)).toEqual(upTo(7));
  });

  it("if the output was begun after the checkpoint", async () => {
    const [job, sim] = [scratch("job"), start()];
    await steps(sim, 0, checkpoint(`${job}/state.h5`));
    await steps(sim, 3, output(`${job}/out`));
    await steps(await resume(clock, `${job}/state.h5`), 5, output(`${job}/out`, { mode: "append" }));
    expect(await timesIn(`${job}/out`)).toEqual(upTo(5));
  });

  it("after its first attempt was refused", async () => {
    const job = await interrupted();
    const sim = await resume(clock, `${job}/state.h5`);
    await expectRejection(steps(sim, 4, output(`${job}/out`), output(`${job}/out`)), "io", /being written/);
    await steps(sim, 4, output(`${job}/out`, { mode: "overwrite" }));
    expect(await timesIn(`${job}/out`)).toEqual(upTo(9));
  });
});

it("a script that forgets to resume is refused before it overwrites anything", async () => {
  const job = await interrupted();
  await expectRejection(
    steps(start(), 1, output(`${job}/out`, { mode: "overwrite" }), checkpoint(`${job}/state.h5`)),
    "io",
    /Resume from it/,
  );
  expect(await timesIn(`${job}/out`)).toEqual(upTo(7));
});

it("a resumed run refuses a folder that lacks its last writes or holds another run's, but not an empty one", async () => {
  const job = await interrupted({ maxWrites: 4 });
  const goOn = async () => steps(await resume(clock, `${job}/state.h5`), 2, output(`${job}/out`));
  rmSync(`${job}/out/out_s2.h5`);
  await expectRejection(goOn(), "io", /ends before write 6/);
  await start().run({ iterations: 9, dt: 2, outputs: [output(`${job}/out`, { mode: "overwrite" })] });
  await expectRejection(goOn(), "io", /another run's write 6/);
  rmSync(`${job}/out`, { recursive: true });
  await goOn();
  expect(await timesIn(`${job}/out`)).toEqual([6, 7]);
});

it("a resumed run appends all its writes to another problem's sets", async () => {
  const job = await interrupted();
  const other = Problem({ space: clock.space, unknowns: { u: "scalar" }, equations: ["dt(u) - u'' = 1"] });
  await steps(Simulation(other, { modes: 8 }), 9, output(`${job}/other`));
  await steps(await resume(clock, `${job}/state.h5`), 1, output(`${job}/other`, { mode: "append" }));
  expect(await timesIn(`${job}/other`)).toEqual([...upTo(9), 5, 6]);
});

it("a checkpoint goes where its symbolic link points", async () => {
  const [job, disk] = [scratch("job"), scratch("state.h5")];
  await steps(start(), 0, checkpoint(disk));
  mkdirSync(job);
  symlinkSync(disk, `${job}/state.h5`);
  await steps(await resume(clock, `${job}/state.h5`), 3, checkpoint(`${job}/state.h5`));
  expect((await resume(clock, disk)).time).toBe(3);
});
