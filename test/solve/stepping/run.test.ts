import { Readable } from "node:stream";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import {
  CallbackOutput,
  Chebyshev,
  Fourier,
  MemoryOutput,
  Problem,
  Simulation,
  Task,
  TensorSpace,
} from "funspace";
import { expectClose, expectRejection } from "../../support/expect.js";

const { exp, cos } = Math;
const decay = () =>
  Simulation(Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) + u = 0"] }), {
    modes: 4,
    scheme: "RK443",
    initial: { u: 1 },
  });
const tasks = { u: Task.mean("u") };

describe("output times", () => {
  it.each([
    [1 / 6, 1, 6, 3],
    [0.1, 0.3, 3, 300],
    [1e-3, 0.1, 100, 100],
  ])("do not drift with a step of %d and a period of %d", async (dt, time, stride, until) => {
    const log = MemoryOutput({ every: { time }, tasks });
    await decay().run({ until, dt, outputs: [log] });
    const count = Math.round(until / time) + 1;
    expect(log.snapshots.map(({ iteration }) => iteration)).toEqual(
      Array.from({ length: count }, (_, k) => k * stride),
    );
    expectClose(
      log.times,
      Array.from({ length: count }, (_, k) => k * time),
      4e-16 * until,
    );
  });

  it("are the same however a run is split", async () => {
    const lengths = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1, maxLength: 5 });
    const timesOf = async (runs, time) => {
      const [sim, log] = [decay(), MemoryOutput({ every: { time }, tasks })];
      for (const iterations of runs) await sim.run({ iterations, dt: 0.1, outputs: [log] });
      return log.times;
    };
    await fc.assert(
      fc.asyncProperty(lengths, fc.double({ min: 0.05, max: 1, noNaN: true }), async (runs, time) => {
        expect(await timesOf(runs, time)).toEqual(await timesOf([runs.reduce((a, b) => a + b)], time));
      }),
      { numRuns: 20 },
    );
  });

  it("follow a predicate, and only the latest may be kept", async () => {
    const log = MemoryOutput({
      every: ({ iteration }) => Number.isInteger(Math.log2(iteration)),
      tasks,
      keep: 3,
    });
    await decay().run({ iterations: 40, dt: 0.1, outputs: [log] });
    expect(log.snapshots.map(({ iteration }) => iteration)).toEqual([8, 16, 32]);
  });

  it("include one whose write failed, when the run is tried again", async () => {
    const [sim, written] = [decay(), []];
    let isFull = true;
    const write = ({ iteration }) => {
      if (iteration === 2 && isFull) throw new Error("full");
      written.push(iteration);
    };
    const options = {
      until: 0.4,
      dt: 0.1,
      outputs: [CallbackOutput(write, { every: { time: 0.2 }, tasks })],
    };
    await expect(sim.run(options)).rejects.toThrow("full");
    isFull = false;
    await sim.run(options);
    expect(written).toEqual([0, 2, 4]);
  });
});

it("a step far longer than the run is cut to it", async () => {
  const sim = decay();
  await sim.run({ until: 0.01, dt: 1e12 });
  expect([sim.time, sim.iteration]).toEqual([0.01, 1]);
});

describe("snapshots", () => {
  const options = { until: 1, dt: 0.01, every: { time: 0.25 }, tasks };

  it("flow through a stream pipeline", async () => {
    const values = await Readable.from(decay().snapshots(options))
      .map((snapshot) => snapshot.values.u)
      .toArray();
    expectClose(
      values,
      [0, 0.25, 0.5, 0.75, 1].map((t) => exp(-t)),
      1e-7,
    );
  });

  it("wait for their consumer, who may leave and run again", async () => {
    const sim = decay();
    for await (const { time } of sim.snapshots(options)) {
      expect(sim.time).toBe(time);
      if (time > 0.3) break;
    }
    expect(sim.iteration).toBe(50);
    await sim.run({ iterations: 1, dt: 0.01 });
    expect(sim.iteration).toBe(51);
  });

  it("refuse a step taken behind their back", async () => {
    const sim = decay();
    const snapshots = sim.snapshots(options);
    await snapshots.next();
    sim.step(0.1);
    await expectRejection(snapshots.next(), "invalid-argument", /in the middle of a run/);
  });
});

describe("the clock", () => {
  /** Runs with a clock on which each step takes 0.3 s. */
  async function slowly(options) {
    const sim = decay();
    const start = performance.now();
    const clock = vi.spyOn(performance, "now").mockImplementation(() => start + 300 * sim.iteration);
    await sim.run({ dt: 0.1, ...options }).finally(() => clock.mockRestore());
    return sim;
  }
  const shown = async (isTTY) => {
    let text = "";
    await slowly({ until: 1, progress: { isTTY, columns: 60, write: (part) => (text += part) } });
    return text;
  };

  it("stops a run", async () => {
    expect((await slowly({ wallTime: 1 })).iteration).toBe(4);
  });

  it("paces plain lines in a log", async () => {
    expect(await shown(false)).toBe(
      "40%, t = 0.4, iteration 4, dt = 0.1, 1.2 s, 1.8 s left\n" +
        "80%, t = 0.8, iteration 8, dt = 0.1, 2.4 s, 0.6 s left\n" +
        "100%, t = 1, iteration 10, dt = 0.1, 3.0 s\n",
    );
  });

  it("paces one line on a terminal, which fits and is ended once", async () => {
    const lines = (await shown(true)).split("\r\u001B[K").slice(1);
    expect(lines).toHaveLength(10);
    expect(lines.at(-1)).toMatch(/^█{20} 100%, t = 1,.*\n$/);
    expect(lines.slice(0, -1).filter((line) => line.length >= 60 || line.includes("\n"))).toEqual([]);
  });
});

describe("a filter", () => {
  const still = () =>
    Simulation(
      Problem({
        space: TensorSpace({ z: Chebyshev(), x: Fourier([0, Math.PI]), y: Fourier() }),
        unknowns: { a: "scalar", b: "scalar" },
        equations: ["dt(a) = 0", "dt(b) = 0"],
      }),
      { modes: [4, 8, 8], initial: { a: "cos(2*x) + cos(4*x - y) + z", b: "cos(2*x)" } },
    );

  it("removes the modes of a named field by wavenumber", async () => {
    const sim = still();
    await sim.run({ iterations: 1, dt: 1, filter: { a: (_, __, ky) => ky !== 0 } });
    expectClose([sim.field("a")(0.5, 1, 2), sim.field("b")(0.5, 1, 2)], [cos(2), cos(2)], 1e-14);
  });

  it("scales all fields after each step, by degree along a bounded axis", async () => {
    const sim = still();
    await sim.run({ iterations: 2, dt: 1, filter: (n, kx) => 1 / (1 + n + kx * kx) });
    expectClose(
      [sim.field("a")(0.5, 0, 0), sim.field("b")(0, 0, 0)],
      [1 / 25 + 1 / 289 + 0.5 / 4, 1 / 25],
      1e-14,
    );
  });

  it.each([
    [{ c: () => 1 }, /no unknown "c"/],
    [() => NaN, /finite number or a boolean/],
    [(_, __, ky) => ky > 0, /k and -k alike/],
    [3, /a function/],
  ])("is refused if it is mistaken (%#)", (filter, message) =>
    expectRejection(still().run({ iterations: 1, dt: 1, filter }), "invalid-argument", message),
  );
});

describe("a warning", () => {
  const warnings = async (viscosity) => {
    const problem = Problem({
      space: Fourier(),
      unknowns: { calm: "scalar", u: "scalar", noise: "scalar" },
      parameters: { viscosity },
      equations: ["dt(calm) = 0", "dt(u) - viscosity*u'' = -u*u'", "dt(noise) = 0"],
    });
    const messages = [];
    const initial = { calm: "cos(x)", u: "sin(x)", noise: "1e-17*cos(15*x)" };
    const sim = Simulation(problem, { modes: 32, initial, onWarning: (message) => messages.push(message) });
    await sim.run({ until: 3, dt: 0.002 });
    return messages;
  };

  it("names, once, the field that steepens into a shock", async () => {
    expect(await warnings(1e-3)).toEqual([
      expect.stringMatching(/field u is under-resolved along x at t = 1\.2/),
    ]);
  });

  it("is not given while the field is resolved", async () => {
    expect(await warnings(0.3)).toEqual([]);
  });
});
