/** Simulations, the control of their steps, and their tasks. */
export { Simulation } from "../solve/simulation.js";
export type { SimulationOptions } from "../solve/simulation.js";
export { Cfl } from "../solve/stepping/control.js";
export type { CflOptions, StepControl } from "../solve/stepping/control.js";
export { ErrorControl } from "../solve/stepping/error-control.js";
export type { ErrorControlOptions } from "../solve/stepping/error-control.js";
export type { Output } from "../solve/stepping/output.js";
export type { Progress } from "../solve/stepping/progress.js";
export type { RunOptions } from "../solve/stepping/run-options.js";
export type { Schedule } from "../solve/stepping/schedule.js";
export type { SchemeName } from "../solve/stepping/schemes.js";
export { Task } from "../solve/tasks/library.js";
export { CallbackOutput, MemoryOutput } from "../solve/stepping/snapshots.js";
export type { Snapshot } from "../solve/stepping/snapshots.js";
export type { Diagnostic, Sample } from "../solve/tasks/task.js";
