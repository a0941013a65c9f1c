import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Cfl, Chebyshev, Fourier, Fun, Problem, Simulation, Task, TensorSpace } from "funspace";
import { Checkpoint, FileOutput, openOutput, resume } from "funspace/io";
import { expectClose, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { drift, drifting, exact, samplePath } from "./example.js";

const definition = {
  space: TensorSpace({ x: Fourier([0, 2]), z: Chebyshev([0, 1]) }),
  unknowns: { u: "vector", p: "scalar" },
  parameters: { nu: 0.05, push: Fun((z) => z, [0, 1]), shape: (x) => Math.sin(Math.PI * x) },
  equations: [
    "dt(u) - nu*lap(u) + grad(p) = -u@grad(u) + push*shape*ez + 0.01*noise(3)*ex",
    "div(u) = 0",
    "u(z=0) = 0",
    "u(z=1) = ex",
    "integ(p) = 0",
  ],
};
const flow = Problem(definition);
const quiet = { onWarning: () => {} };

describe("a resumed run", () => {
  it.each([
    ["SBDF3", () => Cfl({ velocity: "u", max: 0.05 })],
    ["CNAB2", () => 0.01],
    ["RK222", () => 0.01],
  ])("with %s is bit-identical, and so is its output", async (scheme, dt) => {
    const start = () => Simulation(flow, { modes: [8, 12], scheme, initial: { u: ["z", 0] }, ...quiet });
    const output = (folder) =>
      FileOutput(folder, { every: { time: 0.035 }, tasks: { u: "u", mean: Task.timeAverage("ex@u") } });
    const [whole, parts, state] = [scratch("whole"), scratch("parts"), scratch("state.h5")];
    const unbroken = start();
    await unbroken.run({ iterations: 40, dt: dt(), outputs: [output(whole)] });

    // The first run goes past its checkpoint, as a killed one does.
    const [first, outputs] = [start(), [output(parts), Checkpoint(state, { every: { iterations: 17 } })]];
    const controller = dt();
    await first.run({ iterations: 17, dt: controller, outputs });
    await first.run({ iterations: 9, dt: controller, outputs: [outputs[0]] });
    const again = await resume(flow, state, quiet);
    expect(again.iteration).toBe(17);
    await again.run({
      iterations: 23,
      dt: dt(),
      outputs: [output(parts), Checkpoint(state, { every: { iterations: 17 } })],
    });

    expect([again.time, again.field("u").coefficients()]).toEqual([
      unbroken.time,
      unbroken.field("u").coefficients(),
    ]);
    const [expected, actual] = await Promise.all([whole, parts].map(openOutput));
    expect(actual.times).toEqual(expected.times);
    for (const task of expected.tasks) expect(actual.read(task, -1)).toEqual(expected.read(task, -1));
  });

  it("starts from a checkpoint of format version 1", async () => {
    const sim = await resume(drift(), samplePath("format1/checkpoint.h5"));
    sim.step(0.5);
    expectClose([sim.time, sim.field("b")(0.3, 0.8)], [1.5, exact(0.3, 0.8, 1.5)], 1e-13);
  });
});

it("names the difference from another problem", async () => {
  const state = scratch("state.h5");
  await Simulation(flow, { modes: [8, 8], ...quiet }).run({
    iterations: 1,
    dt: 0.1,
    outputs: [Checkpoint(state, { every: { time: 9 } })],
  });
  const changed = (change) => resume(Problem({ ...definition, ...change }), state);
  const { parameters, equations } = definition;
  await expectRejection(
    changed({ parameters: { ...parameters, nu: 0.1 } }),
    "incompatible",
    /parameters\.nu was 0\.05, but is now 0\.1/,
  );
  await expectRejection(
    changed({ parameters: { ...parameters, push: Fun((z) => -z, [0, 1]) } }),
    "incompatible",
    /parameters\.push/,
  );
  await expectRejection(
    changed({ parameters: { ...parameters, shape: Math.cos } }),
    "incompatible",
    /parameters\.shape/,
  );
  await expectRejection(
    changed({ equations: equations.with(3, "u(z=1) = 0") }),
    "incompatible",
    /equations\[3\] was "u\(z=1\) = ex"/,
  );
  await expectRejection(changed({ unknowns: { p: "scalar", u: "vector" } }), "incompatible", /order u, p/);
  await expectRejection(
    changed({ space: TensorSpace({ x: Fourier([0, 4]), z: [0, 1] }) }),
    "incompatible",
    /space was/,
  );
  expect((await changed({ equations: equations.map((text) => text.replaceAll(" ", "")) })).iteration).toBe(1);
  await expectRejection(resume(flow, samplePath("format1/output.h5")), "io", /not a checkpoint/);
});

it("replaces neither a later checkpoint nor another file, unless told to", async () => {
  const [state, notes] = [scratch("state.h5"), scratch("notes.h5")];
  const run = (path, options = {}) =>
    drifting().run({ until: 2, dt: 1, outputs: [Checkpoint(path, { every: { time: 1 }, ...options })] });
  writeFileSync(notes, "mine");
  await run(state);
  await expectRejection(run(state), "io", /another run, at t = 2/);
  await expectRejection(run(notes), "io", /exists already/);
  await run(notes, { mode: "overwrite" });
  expect((await resume(drift(), notes)).time).toBe(2);
});
