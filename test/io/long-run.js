/** A run with a growing output and a checkpoint, which resumes if it can. It prints each iteration that it has written. */
import { existsSync, writeSync } from "node:fs";
import { Fourier, Problem, Simulation } from "funspace";
import { Checkpoint, FileOutput, resume } from "funspace/io";

const [folder, end] = process.argv.slice(2);
const problem = Problem({
  space: Fourier(),
  unknowns: { u: "scalar" },
  equations: ["dt(u) - 0.1*u'' = sin(x + t) - u*u'"],
});
const state = `${folder}/state.h5`;
const sim = existsSync(state)
  ? await resume(problem, state)
  : Simulation(problem, { modes: 256, scheme: "SBDF2" });

// A schedule is asked after those before it have been served.
const announce = ({ iteration }) => !writeSync(1, `${iteration}\n`);
const outputs = [
  FileOutput(`${folder}/run`, {
    every: { iterations: 1 },
    tasks: { u: "u", energy: "integ(u*u)" },
    mode: "append",
  }),
  FileOutput(`${folder}/never`, { every: announce, tasks: { u: "u" } }),
  Checkpoint(state, { every: { iterations: 50 } }),
];
await sim.run({ iterations: Number(end) - sim.iteration, dt: 1e-2, outputs });
