import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { Checkpoint, resume } from "funspace/io";
import { mpi, threads } from "funspace/parallel";
import { Arena } from "../../src/kernels/arena.js";
import { caseError, CASES as REFERENCE, startCase } from "../reference/cases.js";
import { expectClose, expectFailure, expectRejection } from "../support/expect.js";
import { scratch } from "../support/folders.js";
import { expectAgreement } from "./agreement.js";
import { CASES, outcome } from "./cases.js";

const item = new URL("sweep-item.js", import.meta.url);
const layer = CASES["a layer"];

let two, three;
beforeAll(async () => void ([two, three] = [await threads(2), await threads(3)]));
afterAll(() => Promise.all([two.close(), three.close()]));

async function ownPool(count) {
  const pool = await threads(count);
  onTestFinished(() => pool.close());
  return pool;
}

/** Keeps the main thread at its own share until the worker has done its, which it would otherwise take over. */
function holdUntil(isDone) {
  const [pillow, end] = [new Int32Array(new SharedArrayBuffer(4)), Date.now() + 60_000];
  while (!isDone() && Date.now() < end) Atomics.wait(pillow, 0, 0, 0.05);
  expect(isDone()).toBe(true);
}

/** A pool whose workers surely do their shares: each ends its tape by raising a flag, which the main thread awaits. */
const insisting = (pool) => ({
  ...pool,
  enlist() {
    const { engine } = pool.enlist();
    const flags = new Float64Array(engine.memory.buffer, 0, 2 * pool.size);
    const spread = (count, work) => {
      flags.fill(0);
      return engine.spread(count, (first, end, thread) => {
        work(first, end, thread);
        if (thread > 0) return engine.kernels.fill(16 * thread, 1, 16);
        holdUntil(() => flags.subarray(2, 2 * Math.min(count, pool.size)).every(Boolean));
      });
    };
    return { engine: { ...engine, spread } };
  },
});

describe("threads match the serial run", () => {
  const cases = {
    ...CASES,
    "one axis": {
      problem: Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) + u''' = -u*u'"] }),
      options: { modes: 32, initial: { u: "exp(sin(x))" } },
      run: { dt: 0.01 },
    },
    "two bounded axes": {
      problem: Problem({
        space: TensorSpace({ x: Chebyshev(), z: Chebyshev() }),
        unknowns: { c: "scalar" },
        equations: ["dt(c) - lap(c) = 1 + c*dx(c)", "c(x=-1) = 0", "c(x=1) = 0", "c(z=-1) = 0", "c(z=1) = 0"],
      }),
      options: { modes: [12, 11] },
      run: { dt: 0.1 },
    },
  };
  it.each(Object.keys(cases))("of %s", async (name) => {
    const serial = await outcome(cases[name]);
    for (const pool of [two, insisting(three)]) expectAgreement(await outcome(cases[name], pool), serial);
  });

  it("of rb2d, and Dedalus's values", () => {
    const { dt, steps, tolerance } = REFERENCE.rb2d;
    const sims = [startCase("rb2d"), startCase("rb2d", { parallel: two })];
    for (const sim of sims) for (let k = 0; k < steps; k++) sim.step(dt);
    expectClose(sims[1].measure("b"), sims[0].measure("b"), 1e-12);
    expect(caseError("rb2d", sims[1])).toBeLessThan(tolerance);
  });

  it("when simulations take turns with one pool, resume on it, and outlive it", async () => {
    const [pool, path] = [await ownPool(2), scratch("state.h5")];
    const options = { ...layer.options, onWarning() {} };
    const [serial, first] = [undefined, insisting(pool)].map((parallel) =>
      Simulation(layer.problem, { ...options, parallel }),
    );
    await serial.run({ iterations: 1, dt: 0.01, outputs: [Checkpoint(path, { every: { time: 1 } })] });
    first.step(0.01);
    const second = await resume(layer.problem, path, { parallel: pool });
    for (const sim of [first, second, serial, first, second, serial]) sim.step(0.01);
    expectClose(first.measure("b"), serial.measure("b"), 1e-12);
    await pool.close();
    for (const sim of [second, serial]) sim.step(0.01);
    expectClose(second.measure("b"), serial.measure("b"), 1e-12);
    expectFailure(
      () => Simulation(layer.problem, { ...options, parallel: pool }),
      "invalid-argument",
      /closed/,
    );
  });
});

it("does each item of a range once, however long the tapes and however the memory grows", () => {
  const arena = new Arena(insisting(three).enlist().engine);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 9000 }), (count) => {
      const [ones, sums] = [arena.store([1, 1]), arena.allocate(16 * count)];
      arena.spread(count, (first, end) => {
        for (let k = first; k < end; k++) arena.kernels.addScaled(sums + 16 * k, k + 1, ones, 16);
      });
      return arena.view(sums, 2 * count).every((sum, k) => sum === (k >> 1) + 1);
    }),
    { numRuns: 30 },
  );
});

describe("failures", () => {
  it("in a worker's kernel reach the caller", () => {
    const arena = new Arena(two.enlist().engine);
    const flag = arena.allocate(16);
    const work = (_first, _end, thread) => {
      if (thread === 0) return holdUntil(() => arena.doubles[flag / 8] === 1);
      arena.kernels.fill(flag, 1, 16);
      arena.kernels.fill(2 ** 30, 1, 16);
    };
    expectFailure(() => arena.spread(2, work), "limit", /worker thread failed.*out of bounds/);
  });

  it("in a worker's subproblems are named as in a serial run", () => {
    const problem = Problem({
      space: Fourier(),
      unknowns: { u: "scalar" },
      equations: ["u'' + 36*u = sin(x)"],
    });
    const sim = Simulation(problem, { modes: 16, parallel: insisting(two) });
    expectFailure(() => sim.step(1), "ill-posed", /do not determine u/);
  });

  it("of a whole worker end a sweep and a run, and the checkpoint stands", async () => {
    const [pool, path] = [await ownPool(2), scratch("state.h5")];
    const sim = Simulation(layer.problem, { ...layer.options, parallel: pool, onWarning() {} });
    const run = () =>
      sim.run({ iterations: 2, dt: 0.01, outputs: [Checkpoint(path, { every: { iterations: 1 } })] });
    await run();
    await expectRejection(pool.map(item, ["exit"]), "limit", /Input 0.*exited with code 3/);
    await expectRejection(run(), "limit", /worker thread has ended/);
    expect((await resume(layer.problem, path)).iteration).toBe(2);
  });

  it("of arguments are clear", async () => {
    for (const count of [0, 1.5, 1e6, "2"])
      await expectRejection(threads(count as never), "invalid-argument", /threads/);
    for (const parallel of [2, null, Promise.resolve(two)] as never[])
      expectFailure(
        () => Simulation(layer.problem, { modes: [8, 8], parallel }),
        "invalid-argument",
        /await threads/,
      );
    await expectRejection(mpi({ mesh: [1, 1, 1] }), "invalid-argument", /mesh/);
  });

  it("to find MPI say what to install", async () => {
    await expectRejection(mpi({ library: scratch("libmpi.so") }), "io", /apt install openmpi-bin/);
  });
});

describe("a sweep", () => {
  it("gives results in order, from every worker", async () => {
    const rates = [0.1, 0.2, 0.3, 0.4, 0.5];
    const [results, more] = await Promise.all([two.map(item, rates), two.map(item, [1])]);
    expectClose(
      [...results, ...more].map(({ factor }) => factor),
      [...rates, 1].map((nu) => Math.exp(-nu)),
      1e-14,
    );
    expect(new Set(results.map(({ threadId }) => threadId)).size).toBe(2);
  });

  it("names the input that fails, and leaves the pool usable", async () => {
    await expectRejection(two.map(item, [1, NaN]), "non-finite", /Input 1 .*nu/);
    await expectRejection(two.map(item, [Math.sin]), "invalid-argument", /Input 0 .*cannot be copied/);
    await expectRejection(two.map(scratch("none.js"), [1]), "invalid-argument", /none\.js/);
    expect(await two.map(item, [0])).toMatchObject([{ factor: expect.closeTo(1, 14) }]);
  });
});

it("lets a script end without closing its threads", () => {
  const script = 'import { threads } from "funspace/parallel"; console.log((await threads(2)).size + "");';
  const options = { cwd: new URL(".", import.meta.url), encoding: "utf8", timeout: 60_000 } as const;
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", script], options)).toMatchObject({
    status: 0,
    stdout: "2\n",
  });
});
