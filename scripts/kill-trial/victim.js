// The run that is killed: it resumes if it can, and writes up to an iteration. Usage: victim.js KIND FOLDER END
// It prints "pid N" when it is about to touch files, and then each iteration whose write it has completed.
import { existsSync, writeSync } from "node:fs";
import { CallbackOutput, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { Checkpoint, FileOutput, resume } from "funspace/io";
import { KINDS } from "./kinds.js";

const [kind, folder, end] = process.argv.slice(2);
const { output, checkpointEvery, ranks } = KINDS[kind];
const parallel = ranks ? await (await import("funspace/parallel")).mpi() : undefined;
const problem = Problem({
  space: TensorSpace(Fourier(), Fourier()),
  unknowns: { u: "scalar" },
  equations: ["dt(u) - 0.1*lap(u) = sin(x + t)*cos(y) - u*dx(u)"],
});

await import("h5wasm/node").then(({ ready }) => ready);
writeSync(1, `pid ${process.pid}\n`);
const state = `${folder}/state.h5`;
const sim = existsSync(state)
  ? await resume(problem, state, { parallel })
  : Simulation(problem, { modes: [32, 16], scheme: "SBDF2", parallel });

// An output is served after those before it.
const announce = ({ iteration }) => parallel?.rank || writeSync(1, `${iteration}\n`);
const every = { iterations: 1 };
const outputs = [
  FileOutput(`${folder}/run`, { every, tasks: { u: "u", energy: "integ(u*u)" }, ...output }),
  CallbackOutput(announce, { every, tasks: { u: "integ(u)" } }),
  Checkpoint(state, { every: { iterations: checkpointEvery } }),
];
await sim.run({ iterations: Number(end) - sim.iteration, dt: 1e-2, outputs });
await parallel?.close();
