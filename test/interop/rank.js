// One rank of the jobs in mpi.test.ts. Usage: rank.js JOB MESH FOLDER ARGUMENTS...
import { writeFileSync } from "node:fs";
import { CallbackOutput, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { Checkpoint, resume } from "funspace/io";
import { mpi } from "funspace/parallel";
import { CASES, largeRun, outcome, RANK_CASES, recorded } from "../parallel/cases.js";

const [job, mesh, folder, ...args] = process.argv.slice(2);
const parallel = await mpi(mesh === "" ? {} : { mesh: mesh.split("x").map(Number) });
const { rank } = parallel;
const report = (value) => writeFileSync(`${folder}/rank${rank}.json`, JSON.stringify(value));

const layer = CASES["a layer"];
const simulate = (problem, options) => Simulation(problem, { ...options, parallel, onWarning() {} });
const plane = (equations, parameters) =>
  Problem({ space: TensorSpace(Fourier(), Fourier()), unknowns: { u: "scalar" }, parameters, equations });

function throwOn(culprit) {
  if (rank === culprit) throw new Error("The kettle is empty.");
  return 0;
}

const JOBS = {
  async cases(...names) {
    const outcomes = [];
    for (const name of names) outcomes.push(await outcome(CASES[name] ?? RANK_CASES[name], parallel));
    report(outcomes);
  },

  large: () => report(largeRun(parallel)),

  /** Starts a run that writes files, or goes on with one. */
  async files(how, name) {
    const { problem, options, run } = recorded(folder, name);
    const sim =
      how === "start"
        ? simulate(problem, options)
        : await resume(problem, `${folder}/state.h5`, { parallel });
    await sim.run(run);
  },

  /** Faults that one rank meets, and that all must then throw. The job is sound after each. */
  async faults() {
    const attempts = {
      initial: () =>
        simulate(plane(["dt(u) = 0"]), { modes: [8, 8], initial: { u: (x, y) => (y > 5 ? NaN : x) } }),
      closure: () =>
        simulate(plane(["dt(u) = f(u)"], { f: (u) => u + throwOn(1) }), { modes: [8, 8] }).step(1),
      singular: () => simulate(plane(["dx(dx(u)) + 9*u = 0"]), { modes: [8, 8] }).step(1),
      blowUp: () => simulate(plane(["dt(u) = u*u"]), { modes: [8, 8], initial: { u: 1e200 } }).step(1),
      file: () =>
        simulate(layer.problem, layer.options).run({
          iterations: 1,
          dt: 0.01,
          outputs: [Checkpoint(`${process.argv[1]}/state.h5`, { every: { time: 1 } })],
        }),
      callback: () =>
        simulate(layer.problem, layer.options).run({
          iterations: 1,
          dt: 0.01,
          outputs: [CallbackOutput(() => throwOn(1), { every: { time: 1 }, tasks: { b: "b" } })],
        }),
      task: () =>
        simulate(plane(["dt(u) = 0"], { f: (u) => u + throwOn(1) }), { modes: [8, 8] }).run({
          iterations: 1,
          dt: 0.01,
          outputs: [CallbackOutput(() => {}, { every: { time: 1 }, tasks: { total: "integ(f(u))" } })],
        }),
      astray() {
        const sim = simulate(layer.problem, layer.options);
        return rank === 0 ? sim.evaluate("integ(b)") : sim.step(0.01);
      },
      line: () =>
        simulate(Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) = 0"] }), {
          modes: 8,
        }),

      idle: () => simulate(layer.problem, { modes: [2, 8] }),
    };
    const errors = {};
    for (const [name, attempt] of Object.entries(attempts)) {
      try {
        await attempt();
      } catch (error) {
        errors[name] = `${error.code}: ${error.message}`;
      }
    }
    report(errors);
  },

  /** One rank alone has a reason to stop. */
  async stop() {
    const [sim, control] = [simulate(layer.problem, layer.options), new AbortController()];
    const watcher = CallbackOutput(({ iteration }) => rank === 1 && iteration === 3 && control.abort(), {
      every: { iterations: 1 },
      tasks: { mean: "ave(b)" },
    });
    await sim.run({ signal: control.signal, dt: 0.01, outputs: [watcher] });
    const first = sim.iteration;
    await sim.run({ wallTime: 0.05, dt: 0.001 });
    report([first, sim.iteration]);
  },

  /** Rank 1 ends in the middle of an endless run. */
  async end(how) {
    const endings = {
      kill: () => process.kill(process.pid, "SIGKILL"),
      throw: () => throwOn(1),
      exit: () => process.exit(0),
    };
    const ending = CallbackOutput(({ iteration }) => rank === 1 && iteration === 5 && endings[how](), {
      every: { iterations: 1 },
      tasks: { mean: "ave(b)" },
    });
    const outputs = [ending, Checkpoint(`${folder}/state.h5`, { every: { iterations: 2 } })];
    await simulate(layer.problem, layer.options).run({ iterations: 1e9, dt: 0.01, outputs });
  },
};

await JOBS[job](...args);
await parallel.close();
