/** Tasks, noise, warnings, checkpoints and memory, in every geometry. */
import { describe, expect, it, vi } from "vitest";
import { Cfl, ErrorControl, GridFunction, MemoryOutput, Simulation, Task } from "funspace";
import { Checkpoint, FileOutput, openOutput, resume } from "funspace/io";
import { Arena } from "../../src/kernels/arena.js";
import { expectClose, expectFailure } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { ROWS, SCALAR } from "./geometries.js";

/** The points of a product of grids, in row-major order. */
const pointsOf = (grids) =>
  grids.reduce((points, grid) => points.flatMap((point) => Array.from(grid, (x) => [...point, x])), [[]]);

describe.each(ROWS)("on $name", (row) => {
  const { space, modes, operator, pose, fixed, point, at, mean, centre } = row;
  const { names, axes } = space;
  const still = (initial = "U", options = {}) =>
    Simulation(pose(SCALAR, ["dt(u) = 0"]), { modes, initial: { u: initial }, ...options });
  const heat = (right, more) => pose(SCALAR, [`dt(u) - (${operator}) = ${right}`, ...fixed("U")], more);

  it("every task gives the value that it stands for", async () => {
    const sim = Simulation(pose(SCALAR, ["dt(u) = U"]), { modes, initial: { u: "U" } });
    const tasks = {
      grid: "u",
      probes: Task.probes("u", [point]),
      most: Task.maximum("u"),
      least: Task.minimum("u"),
      rate: Task.rate("u"),
      average: Task.timeAverage("u"),
    };
    const output = MemoryOutput({ every: { iterations: 1 }, tasks });
    await sim.run({ iterations: 1, dt: 1, outputs: [output] });
    const { values, axes: grids } = output.snapshots[1];
    const exact = pointsOf(grids.grid.map(({ coordinates }) => coordinates)).map((x) => at(...x));
    for (const [task, factor] of [
      ["grid", 2],
      ["rate", 1],
      ["average", 1.5],
    ])
      expectClose(
        values[task],
        exact.map((value) => factor * value),
        1e-10,
      );
    expectClose(
      [values.probes[0], values.most, values.least],
      [2 * at(...point), 2 * Math.max(...exact), 2 * Math.min(...exact)],
      1e-10,
    );

    const slice = Object.fromEntries(names.map((name, k) => [name, point[k]]));
    expectClose(sim.measure(Task.slice("u", slice)), 2 * at(...point), 1e-10);
    if (centre) expectClose(sim.measure(Task.centreOfMass("u")), centre, 1e-9);
    const [few, more] = ["u", "3*u"].map((text) => sim.measure(Task.coefficients(text)));
    expectClose(
      more.re ?? more,
      (few.re ?? few).map((c) => 3 * c),
      1e-13,
    );
    if (!mean) return;
    const square = sim.evaluate("ave(u^2)");
    expectClose(
      [Task.mean("u"), Task.rms("u"), Task.variance("u"), Task.flux("u", "u")].map((task) =>
        sim.measure(task),
      ),
      [2 * mean, Math.sqrt(square), square - 4 * mean ** 2, square],
      1e-10,
    );
    expect(sim.measure(Task.maximum("u", { exact: true }))).toBeGreaterThanOrEqual(values.most - 1e-10);
    const periodic = names.find((_, k) => axes[k].domain.isPeriodic);
    if (!periodic) return;
    expectClose(
      sim.measure(Task.spectrum("u")).reduce((a, b) => a + b),
      square / 2,
      1e-10,
    );
    const [wave, profile] = [Task.amplitude("u", { [periodic]: 0 }), Task.mean("u", { over: periodic })].map(
      (task) => sim.measure(task),
    );
    expectClose(wave.re, profile, 1e-10);
  });

  it("dt has no value in an expression", () => {
    expectFailure(() => still().evaluate("dt(u)"), "invalid-argument", /left side/);
  });

  it.skipIf(!mean)("noise has a mean square of 1, whatever the dealiasing", () => {
    const squares = [1, 2, 3, 4, 5, 6].map((seed) => still(`noise(${seed})`).evaluate("ave(u^2)"));
    // Six fields of twenty or more normal values each: 0.4 is three standard deviations.
    expectClose(squares.reduce((a, b) => a + b) / 6, 1, 0.4);
    expectClose(
      still("noise(1)", { dealias: 3 }).field("u")(...point),
      still("noise(1)").field("u")(...point),
      1e-12,
    );
  });

  it("an initial value that the modes cannot hold earns a warning", () => {
    const warnings = [];
    still(`U*cos(47*${names[0]}*${axes[0].domain.isPeriodic ? 1 : 3})`, {
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringMatching(/initial u is under-resolved/)]);
  });

  it("a GridFunction sees the values that a pointwise function does", async () => {
    const cube = GridFunction(([values]) => values.map((value) => value ** 3));
    const [whole, pointwise] = ["cube(u)", "u^3"].map((text) =>
      Simulation(heat(`-${text}/50`, { parameters: { cube } }), {
        modes,
        initial: { u: "U" },
        onWarning() {},
      }),
    );
    for (const sim of [whole, pointwise]) await sim.run({ iterations: 2, dt: 0.01 });
    expectClose(whole.field("u")(...point), pointwise.field("u")(...point), 1e-13);
  });

  it("a filter sees each mode, and a step follows the flow or the error", async () => {
    const sim = still();
    await sim.run({ iterations: 1, dt: Cfl({ max: 1, velocity: "grad(u)" }), filter: () => 0.5 });
    expectClose(sim.field("u")(...point), at(...point) / 2, 1e-10);
    expect(sim.time).toBeLessThan(1);
    const decay = Simulation(pose(SCALAR, ["dt(u) + u = 0"]), {
      modes,
      scheme: "RK443",
      initial: { u: "U" },
    });
    await decay.run({ until: 0.1, dt: ErrorControl({ tolerance: 1e-8, initial: 0.02 }) });
    expectClose(decay.field("u")(...point), Math.exp(-0.1) * at(...point), 1e-7);
  });

  it("a checkpoint resumes bit for bit, and the output opens", async () => {
    const [problem, folder] = [heat("-u^3/50 + U^2*u*noise(1)/100"), scratch("run")];
    const start = () => Simulation(problem, { modes, scheme: "SBDF2", initial: { u: "U" }, onWarning() {} });
    const [whole, first] = [start(), start()];
    const every = { iterations: 2 };
    await whole.run({ iterations: 4, dt: 0.01 });
    await first.run({
      iterations: 2,
      dt: 0.01,
      outputs: [
        Checkpoint(`${folder}/state.h5`, { every }),
        FileOutput(`${folder}/out`, { every, tasks: { u: "u", c: Task.coefficients("u") } }),
      ],
    });
    const second = await resume(problem, `${folder}/state.h5`, { onWarning() {} });
    await second.run({ iterations: 2, dt: 0.01 });
    expect(second.measure("u")).toEqual(whole.measure("u"));
    const stored = await openOutput(`${folder}/out`);
    expectClose(stored.read("u", 1).data, first.measure("u"), 0);
    const [written, measured] = [stored.read("c", 1).data, first.measure(Task.coefficients("u"))];
    if (measured.re) expectClose(written, measured, 0);
    else expect(Math.hypot(...written)).toBeGreaterThan(0);
    stored.close();
  });

  it("memory stays level as the step changes and a probe moves", () => {
    const spy = vi.spyOn(Arena.prototype, "allocate");
    const sim = Simulation(heat("0"), {
      modes: modes.map((count) => Math.min(count, 12)),
      initial: { u: "U" },
      onWarning() {},
    });
    const arenas = new Set(spy.mock.contexts);
    spy.mockRestore();
    const peaks = [0, 1, 2].map((round) => {
      for (let k = 10 * round; k < 10 * round + 10; k++) {
        const place = point.map((x) => x + k / 1000);
        sim.step(1e-3 * (1 + k / 100));
        sim.measure(Task.probes("u", [place]));
        sim.evaluate(`u(${names[0]}=${place[0]})`);
      }
      return [...arenas].reduce((sum, { peak }) => sum + peak, 0);
    });
    expect(peaks[2]).toBe(peaks[1]);
  });
});
