// The files in samples/format1/runs were written by the first release, ten steps into each of these runs, and
// norms.json holds the norms that it computed then and ten steps later. They must open for ever.
import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import {
  BallSpace,
  Chebyshev,
  CosSpace,
  DiskSpace,
  Fourier,
  Fun,
  Problem,
  ShellSpace,
  Simulation,
  SphereSpace,
  TensorSpace,
} from "funspace";
import { Checkpoint, FileOutput, loadFun, openOutput, resume } from "funspace/io";
import { expectClose, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { clock, output, steps, timesIn, upTo } from "./clock.js";
import { samplePath } from "./example.js";

const sample = (name) => samplePath(`format1/runs/${name}`);
const NORMS = JSON.parse(readFileSync(sample("norms.json"), "utf8"));

const fluid = (space, up, walls) =>
  Problem({
    space,
    unknowns: { b: "scalar", u: "vector", p: "scalar" },
    equations: [
      "dt(b) - lap(b) = -u@grad(b)",
      `dt(u) - lap(u) + grad(p) - 500*b*${up} = -u@grad(u)`,
      "div(u) = 0",
      "integ(p) = 0",
      ...walls.flatMap((wall) => [`b(${wall}) = 0`, `u(${wall}) = 0`]),
    ],
  });
const scalar = (space, equation, more = {}) =>
  Problem({ space, unknowns: { b: "scalar" }, equations: [equation], ...more });

const PROBLEMS = {
  layer: () => fluid(TensorSpace({ x: Fourier([0, 2]), z: Chebyshev([0, 1]) }), "ez", ["z=0", "z=1"]),
  box: () =>
    fluid(TensorSpace({ x: Chebyshev([0, 1]), z: Chebyshev([0, 1]) }), "ez", ["x=0", "x=1", "z=0", "z=1"]),
  disk: () => fluid(DiskSpace(), "r*er", ["r=1"]),
  ball: () => fluid(BallSpace(), "r*er", ["r=1"]),
  shell: () => fluid(ShellSpace(1, 2), "er", ["r=1", "r=2"]),
  sphere: () => scalar(SphereSpace(), "dt(b) - lap(b) = b^2"),
  cosines: () => scalar(CosSpace([0, 2]), "dt(b) - b'' = b^2"),
  complex: () => scalar(Fourier(), "dt(b) - i*b'' = i*abs(b)^2*b", { complex: true }),
};

it.each(Object.keys(PROBLEMS))(
  "the %s run of format version 1 opens, resumes and is appended to",
  async (name) => {
    const [[stored, later], folder] = [NORMS[name], scratch("run")];
    const [sim, old] = [
      await resume(PROBLEMS[name](), sample(`${name}-checkpoint.h5`)),
      await openOutput(sample(`${name}-output.h5`)),
    ];
    const funs = [sim.field("b"), await loadFun(sample(`${name}-fun.h5`)), old.fun("b", -1)];
    expectClose(
      funs.map((f) => f.norm() / stored),
      [1, 1, 1],
      1e-12,
    );

    mkdirSync(folder);
    cpSync(sample(`${name}-output.h5`), `${folder}/run_s1.h5`);
    const appended = FileOutput(folder, { every: { iterations: 10 }, tasks: { b: "b" }, mode: "append" });
    await sim.run({ iterations: 10, dt: 1e-3, outputs: [appended] });
    const all = await openOutput(folder);
    expect(all.iterations).toEqual([...old.iterations, 20]);
    expectClose(all.fun("b", -1).norm(), later, 1e-7 * Math.max(1, later));
  },
);

// The sample is a clock's files as a kill at t = 7 leaves them, with a checkpoint at t = 5.
it("verifies the checksums of a stored set, and finds it by the checkpoint's bookmark", async () => {
  const folder = scratch("killed");
  cpSync(samplePath("format1/killed"), folder, { recursive: true });
  expect(await timesIn(`${folder}/run`)).toEqual(upTo(7));
  await steps(await resume(clock, `${folder}/state.h5`), 4, output(`${folder}/run`, { mode: "overwrite" }));
  expect(await timesIn(`${folder}/run`)).toEqual(upTo(9));
});

it("tells curved Funs apart by their coefficients, and accepts a record that has one value of such a Fun", async () => {
  const [space, state] = [DiskSpace(), scratch("state.h5")];
  const heated = (f) => scalar(space, "dt(b) = heat", { parameters: { heat: Fun(f, space) } });
  const problem = heated((_, r) => 1 - r * r);
  const sim = await resume(problem, sample("curved-parameter-checkpoint.h5"));
  expectClose(sim.field("b")(0, 0.5), 0.75, 1e-14);

  // This one agrees with it at the point where plain functions are compared.
  const radius = space.axes[1].points(5)[1];
  const other = heated((_, r) => 1 - r * r + (r * r - radius * radius));
  await Simulation(problem, { modes: [4, 6] }).run({
    iterations: 1,
    dt: 1,
    outputs: [Checkpoint(state, { every: { time: 1 } })],
  });
  expect((await resume(problem, state)).time).toBe(1);
  await expectRejection(resume(other, state), "incompatible", /parameters\.heat was "a Fun in DiskSpace/);
});
