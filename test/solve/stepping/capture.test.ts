import { describe, expect, it } from "vitest";
import { Cfl, ErrorControl, Fourier, MemoryOutput, Problem, Simulation, Task } from "funspace";
import { restoreSimulation } from "../../../src/solve/simulation.js";
import { expectFailure } from "../../support/expect.js";

const burgers = Problem({
  space: Fourier(),
  unknowns: { u: "scalar" },
  equations: ["dt(u) - 0.3*u'' = -u*u' + cos(x + 3*t) + 1e-3*whitenoise(7)"],
});
const start = (options) => Simulation(burgers, { modes: 32, initial: { u: "sin(x)" }, ...options });
const log = () =>
  MemoryOutput({ every: { time: 0.07 }, tasks: { u: "u", mean: Task.timeAverage(Task.rate("u(1)")) } });
const records = (output) =>
  output.snapshots.map(({ time, iteration, step, values }) => ({ time, iteration, step, values }));

/** An output that captures the simulation, with the header passed through text as a file's would be. */
function checkpoint(captures, onWrite = () => {}) {
  const attach = async (source) => ({
    write(moment) {
      const { header, arrays } = source.capture();
      captures.push({ header: JSON.parse(JSON.stringify(header)), arrays });
      onWrite(source, moment);
    },
  });
  return { every: { iterations: 1 }, id: "checkpoint", isCheckpoint: true, attach };
}

const cfl = Cfl({ velocity: "u", max: 0.05, initial: 0.01, safety: 0.2, cadence: 2 });

describe("a simulation restored from any iteration goes on bit for bit", () => {
  it.each([
    [{ scheme: "SBDF4", starter: "RK443" }, cfl],
    [{ scheme: "MCNAB2", dealias: "2/3" }, cfl],
    [{ scheme: "CNLF2" }, 0.03],
    [{ scheme: "ETDRK4" }, cfl],
    [{ scheme: "RK222" }, ErrorControl({ tolerance: 1e-5 })],
  ])("with %o", async (options, dt) => {
    const [sim, whole, captures] = [start(options), log(), []];
    const run = { until: 0.4, dt, filter: (k) => 1 - 1e-4 * k * k };
    await sim.run({ ...run, outputs: [checkpoint(captures), whole] });
    expect(captures.length).toBeGreaterThan(10);
    for (const capture of captures) {
      const [resumed, rest] = [restoreSimulation(burgers, capture), log()];
      await resumed.run({ ...run, outputs: [rest] });
      expect(resumed.field("u").coefficients()).toEqual(sim.field("u").coefficients());
      expect(records(rest)).toEqual(
        records(whole).filter(({ iteration }) => iteration > capture.header.iteration),
      );
    }
  });
});

it("an output may stop the run, and then writes once more", async () => {
  const [sim, written] = [start(), []];
  let stop;
  const quiet = {
    every: { iterations: 100 },
    attach: async (source) => (
      (stop = source.stop),
      { write: ({ iteration }) => void written.push(iteration) }
    ),
  };
  const interrupt = checkpoint([], (_, { iteration }) => iteration === 3 && stop());
  await sim.run({ until: 1, dt: 0.01, outputs: [quiet, interrupt] });
  expect([sim.iteration, written]).toEqual([3, [0, 3]]);
});

it("to leave a loop of snapshots takes a last checkpoint", async () => {
  const captures = [];
  const outputs = [{ ...checkpoint(captures), every: { iterations: 100 } }];
  for await (const { iteration } of start().snapshots({
    until: 1,
    dt: 0.01,
    every: { iterations: 2 },
    tasks: { u: "u" },
    outputs,
  }))
    if (iteration === 4) break;
  expect(captures.map(({ header }) => header.iteration)).toEqual([0, 4]);
});

it("a damaged capture is refused", async () => {
  const captures = [];
  await start({ scheme: "SBDF2" }).run({ iterations: 2, dt: 0.01, outputs: [checkpoint(captures)] });
  const { header, arrays } = captures.at(-1);
  const spoilt = { ...arrays.state1, data: arrays.state1.data.map(() => NaN) };
  for (const [capture, part] of [
    [{ header: { ...header, time: "0" }, arrays }, /time/],
    [{ header: { ...header, history: [] }, arrays }, /history/],
    [{ header, arrays: { state0: arrays.state0 } }, /state1/],
    [{ header, arrays: { ...arrays, state1: spoilt } }, /state1/],
    [{ header: { ...header, options: { ...header.options, modes: [16] } }, arrays }, /state1/],
  ]) {
    expectFailure(() => restoreSimulation(burgers, capture), "io", part);
  }
});
