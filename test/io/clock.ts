// A run whose field equals its time, so that the write of iteration k holds k everywhere.
import { expect } from "vitest";
import { Fourier, Problem, Simulation } from "funspace";
import { Checkpoint, FileOutput, openOutput } from "funspace/io";

export const clock = Problem({ space: Fourier(), unknowns: { u: "scalar" }, equations: ["dt(u) = 1"] });
export const start = (modes = 256) => Simulation(clock, { modes, scheme: "SBDF1" });
export const output = (path, options = {}) =>
  FileOutput(path, { every: { iterations: 1 }, tasks: { u: "u" }, ...options });
export const checkpoint = (path, iterations = 5) => Checkpoint(path, { every: { iterations } });
export const steps = (sim, iterations, ...outputs) => sim.run({ iterations, dt: 1, outputs });
export const upTo = (last, stride = 1) =>
  Array.from({ length: Math.floor(last / stride) + 1 }, (_, k) => k * stride);

/** The times of an output, each of whose writes must hold its own. */
export async function timesIn(path) {
  const run = await openOutput(path);
  const wrong = run.times.filter((time, k) => !run.read("u", k).data.every((u) => Math.abs(u - time) < 1e-9));
  run.close();
  expect(wrong).toEqual([]);
  return run.times;
}
