/** All the tasks, and the step from a user's task to its measurement. */
import { isRecord, refuse } from "../../core/checks.js";
import type { ExpressionLike } from "../../equations/expression.js";
import { cfl } from "./courant.js";
import { coefficients, flux, grid, mean, profile, rms, slice, toDiagnostic, variance } from "./fields.js";
import { rate, timeAverage } from "./history.js";
import type { Observer } from "./observer.js";
import { centreOfMass, maximum, minimum, probes } from "./points.js";
import { amplitude, spectrum } from "./spectra.js";
import { isDiagnostic } from "./task.js";
import type { Diagnostic, PreparedTask } from "./task.js";

/** What an output records: an expression, on the grid, or a diagnostic made by one of the functions of `Task`. */
export type Task = ExpressionLike | Diagnostic;

/** Reductions and diagnostics of a simulation. Where the type of the samples depends on the text, the caller may state it. */
export const Task = Object.freeze({
  grid,
  coefficients,
  mean,
  profile,
  slice,
  rms,
  variance,
  flux,
  maximum,
  minimum,
  probes,
  spectrum,
  amplitude,
  centreOfMass,
  cfl,
  timeAverage,
  rate,
});

/** A user's tasks by name, checked as far as they can be without a simulation. */
export function checkTasks(tasks: Readonly<Record<string, Task>>): [string, Task][] {
  const entries = isRecord(tasks) && !isDiagnostic(tasks) ? Object.entries(tasks) : [];
  if (entries.length === 0)
    refuse("tasks", 'an object of expressions or tasks, such as { buoyancy: "b" }', tasks);
  for (const [, task] of entries) toDiagnostic(task);
  return entries;
}

export const prepareTask = (task: Task, observer: Observer): PreparedTask => ({
  ...toDiagnostic(task).prepare(observer),
  text: task.toString(),
});
