import { expect, it } from "vitest";
import { BallSpace, DiskSpace, Fun, Problem, Simulation, stability, Task } from "funspace";
import {
  Checkpoint,
  FileOutput,
  funFromJson,
  funToJson,
  loadFun,
  openOutput,
  resume,
  saveFun,
} from "funspace/io";
import { expectClose, expectFailure } from "../support/expect.js";
import { scratch } from "../support/folders.js";

it("saves curved Funs bit for bit, derivatives and complex modes too", async () => {
  const path = scratch("f.h5");
  const gradient = Fun((_, theta, r) => Math.exp(r * Math.cos(theta)), BallSpace(2)).gradient();
  await saveFun(path, gradient);
  expect((await loadFun(path))(1, 2, 0.5)).toEqual(gradient(1, 2, 0.5));
  const drum = Problem({
    space: DiskSpace(),
    unknowns: { u: "scalar" },
    equations: ["dt(u) = lap(u)", "u(r=1) = 0"],
  });
  const [{ u }] = stability(drum, { wavenumbers: { phi: 1 } }).modes;
  expect(funFromJson(funToJson(u))(1, 0.5)).toEqual(u(1, 0.5));
  expectFailure(() => funFromJson(funToJson(u).replace('"rank":0', '"rank":1')), "io", /do not fit/);
});

it("writes a curved run, reads it back as Funs, and resumes it bit for bit", async () => {
  const [out, state] = [scratch("out"), scratch("state.h5")];
  const problem = Problem({
    space: BallSpace(),
    unknowns: { b: "scalar" },
    equations: ["dt(b) - lap(b) = z*b", "b(r=1) = 0"],
  });
  const sim = Simulation(problem, {
    modes: [8, 6, 10],
    scheme: "SBDF2",
    initial: { b: "(1 - r^2)*(1 + x*y)" },
  });
  const tasks = {
    b: "b",
    flux: Task.grid("grad(b)", { scale: 1.5 }),
    heat: "integ(b)",
    equator: "b(theta=pi/2)",
  };
  const every = { iterations: 5 };
  const outputs = [FileOutput(out, { every, tasks }), Checkpoint(state, { every })];
  await sim.run({ iterations: 5, dt: 0.01, outputs });

  const run = await openOutput(out);
  expectClose(run.fun("b", -1)(1, 2, 0.5), sim.field("b")(1, 2, 0.5), 1e-13);
  expectClose(run.fun("flux", -1)(1, 2, 0.5), sim.field("b").gradient()(1, 2, 0.5), 1e-12);
  expectClose(run.read("heat", -1).data, sim.field("b").integral(), 1e-14);
  expect(run.read("equator", -1).shape).toEqual([8, 1, 10]);
  expectFailure(() => run.fun("equator", -1), "incompatible", /Use read/);
  run.close();

  const again = await resume(problem, state);
  for (const each of [sim, again]) each.step(0.01);
  expect(again.field("b")(1, 2, 0.5)).toBe(sim.field("b")(1, 2, 0.5));
});
