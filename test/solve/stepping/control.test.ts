import { describe, expect, it } from "vitest";
import {
  CallbackOutput,
  Cfl,
  Chebyshev,
  ErrorControl,
  Fourier,
  MemoryOutput,
  Problem,
  Simulation,
  Task,
  TensorSpace,
} from "funspace";
import { expectClose, expectFailure, expectRejection } from "../../support/expect.js";

const { PI, exp, sin, cos } = Math;

const scalar = (equation, options) =>
  Simulation(Problem({ space: Fourier([0, 1]), unknowns: { u: "scalar" }, equations: [equation] }), {
    modes: 10,
    ...options,
  });

/** The sizes of a run's steps. */
async function stepsOf(sim, options) {
  const log = MemoryOutput({ every: { iterations: 1 }, tasks: { t: "t" } });
  await sim.run({ ...options, outputs: [log] });
  return log.times.slice(1).map((time, k) => time - log.times[k]);
}

describe("Cfl", () => {
  const steady = (speed) => scalar("dt(u) = 0", { initial: { u: speed } });

  it("adds the speeds along all axes, over the local spacing", async () => {
    const space = TensorSpace({ z: Chebyshev([0, 2]), x: Fourier([0, 4]) });
    const sim = Simulation(Problem({ space, unknowns: { u: "vector" }, equations: ["dt(u) = 0"] }), {
      modes: [8, 16],
      initial: { u: "ez - 3*ex" },
    });
    const [step] = await stepsOf(sim, { iterations: 1, dt: Cfl({ max: 1, safety: 0.4 }) });
    expectClose(step, 0.4 / (3 / 0.25 + 1 / ((PI / 8) * sin(PI / 16))), 1e-15);
    expectClose([sim.measure(Task.cfl()), sim.measure(Task.cfl(["u", "-2*u"]))], [0.4, 1.2], 1e-14);
  });

  it("grows from its first step to its bound, and lands on the end", async () => {
    const sim = steady(0);
    const steps = await stepsOf(sim, {
      until: 1,
      dt: Cfl({ velocity: "u", initial: 0.1, max: 0.3, maxChange: 2 }),
    });
    expectClose(steps, [0.1, 0.2, 0.3, 0.3, 0.1], 1e-15);
    expect(sim.time).toBe(1);
    expectClose(await stepsOf(sim, { iterations: 1, dt: Cfl({ velocity: "u", max: 0.3 }) }), [0.3], 1e-15);
  });

  it("goes no lower than its bounds", async () => {
    expectClose(
      await stepsOf(steady(100), { iterations: 1, dt: Cfl({ velocity: "u", max: 1, min: 0.01 }) }),
      [0.01],
      0,
    );
    const dt = Cfl({ velocity: "1e6*t", max: 0.1, minChange: 0.5 });
    expectClose(await stepsOf(steady(0), { iterations: 3, dt }), [0.1, 0.05, 0.025], 1e-16);
  });

  it("changes the step only past its threshold, and only on its cadence", async () => {
    const sizes = async (options) => {
      const log = MemoryOutput({ every: { iterations: 1 }, tasks: { cfl: Task.cfl("u") } });
      const sim = scalar("dt(u) = u", { initial: { u: 1 } });
      await sim.run({
        iterations: 100,
        dt: Cfl({ velocity: "u", max: 1, safety: 0.1, ...options }),
        outputs: [log],
      });
      return {
        distinct: new Set(log.snapshots.map(({ step }) => step)).size,
        worst: Math.max(...log.series("cfl")),
      };
    };
    // The speed about doubles, so a step that falls by a fifth at a time changes three times.
    const [eager, patient] = [await sizes({ threshold: 0 }), await sizes({ threshold: 0.2 })];
    expect([eager.distinct, patient.distinct, (await sizes({ threshold: 0, cadence: 10 })).distinct]).toEqual(
      [101, 4, 11],
    );
    expectClose(eager.worst, 0.1, 1e-15);
    expect(patient.worst).toBeLessThanOrEqual(0.1 / 0.8);
  });

  it("ends a run whose steps shrink to nothing", async () => {
    const run = scalar("dt(u) = u*u", { modes: 1, initial: { u: 1 } }).run({
      until: 2,
      dt: Cfl({ velocity: "u", max: 1 }),
    });
    await expectRejection(run, "no-convergence", /blowing up/);
  });

  it("refuses mistakes", async () => {
    expectFailure(() => Cfl({}), "invalid-argument", /max, the largest step/);
    expectFailure(() => Cfl({ max: 1, min: 2 }), "invalid-argument", /min must be from 0 to 1/);
    expectFailure(() => Cfl({ max: 1, safty: 2 }), "invalid-argument", /"safety"/);
    await expectRejection(
      steady(1).run({ until: 1, dt: Cfl({ max: 1 }) }),
      "invalid-argument",
      /name the velocity/,
    );
    await expectRejection(steady(1).run({ until: 1, dt: {} }), "invalid-argument", /Cfl/);
  });
});

describe("ErrorControl", () => {
  it.each([
    ["RK222", 2],
    ["RK443", 3],
    ["RKSMR", 2],
    ["ETDRK4", 4],
  ])("holds each step of %s near the tolerance", async (scheme, order) => {
    // From u0 at t0, 1/u = (1/u0 - g(t0)) exp(t - t0) + g(t), with g = (cos t - sin t)/2.
    const g = (t) => (cos(t) - sin(t)) / 2;
    const sim = scalar("dt(u) + u = u*u*cos(t)", { modes: 1, scheme, initial: { u: 1 } });
    const log = MemoryOutput({ every: { iterations: 1 }, tasks: { u: "u(0)" } });
    await sim.run({
      until: 3,
      dt: ErrorControl({ tolerance: 1e-9, absolute: 1e-20, initial: 1 }),
      outputs: [log],
    });
    const [t, u] = [log.times, log.series("u")];
    const errors = u
      .slice(1)
      .map((value, k) => Math.abs(value * ((1 / u[k] - g(t[k])) * exp(t[k + 1] - t[k]) + g(t[k + 1])) - 1));
    expect(sim.time).toBe(3);
    expect(Math.max(...errors)).toBeLessThan(2e-9);
    expect(errors.toSorted((a, b) => a - b)[errors.length >> 1]).toBeGreaterThan(1e-9 / 2 ** order / 4);
  });

  it("follows a stiff transient with small steps, and then takes large ones", async () => {
    const equations = ["dt(u) - u'' = 0", "u(0) = 0", "u(1) = 0"];
    const problem = Problem({ space: [0, 1], unknowns: { u: "scalar" }, equations });
    const sim = Simulation(problem, {
      modes: 48,
      scheme: "RK443",
      initial: { u: "sin(pi*x) + sin(15*pi*x)" },
    });
    const steps = await stepsOf(sim, { until: 0.2, dt: ErrorControl({ tolerance: 1e-8 }) });
    expect(Math.max(...steps) / steps[0]).toBeGreaterThan(100);
    expectClose(sim.field("u")(0.5), exp(-0.2 * PI * PI), 1e-8 * steps.length);
  });

  it("stops at a singularity, with a finite state", async () => {
    const sim = scalar("dt(u) = u*u", { modes: 1, initial: { u: 1 } });
    await expectRejection(
      sim.run({ until: 2, dt: ErrorControl({ tolerance: 1e-6, min: 1e-6 }) }),
      "no-convergence",
      /misses the tolerance/,
    );
    expectClose(sim.time, 1, 1e-3);
  });

  it("retries a step that overflows", async () => {
    const sim = scalar("dt(u) = -u^9", { modes: 1, scheme: "RK443", initial: { u: 10 } });
    await sim.run({ until: 1, dt: ErrorControl({ tolerance: 1e-8, initial: 1 }) });
    expectClose(sim.field("u")(0), (8 + 1e-8) ** (-1 / 8), 1e-6);
  });

  it("refuses multistep schemes and tolerances below rounding", async () => {
    const run = scalar("dt(u) = 0", { scheme: "SBDF2" }).run({
      until: 1,
      dt: ErrorControl({ tolerance: 1e-3 }),
    });
    await expectRejection(run, "incompatible", /RK443/);
    expectFailure(() => ErrorControl({ tolerance: 1e-17 }), "invalid-argument", /rounding/);
  });
});

it("a callback is awaited before the next step", async () => {
  const [sim, seen] = [scalar("dt(u) = 1"), []];
  const slow = async ({ iteration }) => {
    await new Promise((resolve) => setTimeout(resolve, 2));
    seen.push([iteration, sim.iteration]);
  };
  await sim.run({
    iterations: 2,
    dt: 0.1,
    outputs: [CallbackOutput(slow, { every: { iterations: 1 }, tasks: { u: "u" } })],
  });
  expect(seen).toEqual([0, 1, 2].map((k) => [k, k]));
});
