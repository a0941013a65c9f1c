import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { Cfl, Chebyshev, Fourier, MemoryOutput, Problem, Simulation, Task, TensorSpace } from "funspace";
import { expectClose } from "../../support/expect.js";

it("a small wave in Poiseuille flow at Re = 10,000 grows at Orszag's rate", async () => {
  const channel = Problem({
    space: TensorSpace({ x: Fourier(), y: Chebyshev() }),
    unknowns: { u: "vector", p: "scalar" },
    parameters: { nu: 1e-4 },
    equations: [
      "dt(u) - nu*lap(u) + grad(p) = 2*nu*ex - u@grad(u)",
      "div(u) = 0",
      "u(y=-1) = 0",
      "u(y=1) = 0",
      "integ(p) = 0",
    ],
  });
  const u = "(1 - y^2)*ex + 1e-7*skew(grad((1 - y^2)^2*cos(x)))";
  const sim = Simulation(channel, { modes: [4, 80], scheme: "RK443", initial: { u } });
  const log = MemoryOutput({ every: { time: 100 }, tasks: { wave: Task.rms("ey@u") } });
  // The other modes decay at 0.035 or faster, and are gone by t = 400.
  await sim.run({ until: 500, dt: 0.025, outputs: [log] });
  const [before, after] = log.series("wave").slice(-2);
  expectClose(Math.log(after / before) / 100, 0.00373967, 5e-9);
});

describe("memory stays flat", () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const MEGABYTE = 2 ** 20;

  /** Bytes in use, on the heap and in WebAssembly's memories, which are freed a little after they are collected. */
  async function inUse() {
    for (let k = 0; k < 3; k++) {
      collect();
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  }

  const burgers = Problem({
    space: Fourier(),
    unknowns: { u: "scalar" },
    equations: ["dt(u) - u'' = cos(x - t) - u*u'"],
  });
  const start = () => Simulation(burgers, { modes: 16, scheme: "SBDF2" });

  it("over 100,000 steps, in runs that each bring new outputs", async () => {
    const sim = start();
    const advance = async (runs) => {
      for (let k = 0; k < runs; k++) {
        const tasks = { u: "u", spectrum: Task.spectrum("u"), mean: Task.timeAverage(Task.rms("u")) };
        const outputs = [MemoryOutput({ every: { iterations: 50 }, tasks, keep: 1 })];
        await sim.run({ iterations: 100, dt: Cfl({ velocity: "u", max: 0.01 }), outputs });
        sim.evaluate(`integ(u^2) + ${k}`);
      }
    };
    await advance(100);
    const before = await inUse();
    await advance(1000);
    expect((await inUse()) - before).toBeLessThan(MEGABYTE);
    expect(sim.iteration).toBe(110_000);
  });

  it("over 1,000 simulations made and dropped, though keeping a hundred would show", async () => {
    const use = async () => {
      const sim = start();
      await sim.run({ iterations: 2, dt: 0.01 });
      return sim;
    };
    for (let k = 0; k < 100; k++) await use();
    const before = await inUse();
    for (let k = 0; k < 1000; k++) await use();
    expect((await inUse()) - before).toBeLessThan(2 * MEGABYTE);
    const kept = await Promise.all(Array.from({ length: 100 }, use));
    expect((await inUse()) - before).toBeGreaterThan(kept.length * 2 ** 16);
  });
});
