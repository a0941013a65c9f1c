/** Outputs that stay in the program: to a function, or to memory. */
import { checkChoice, checkInteger, checkOptions, refuse } from "../../core/checks.js";
import { detached } from "../../core/planes.js";
import type { Output } from "./output.js";
import { frozenSchedule } from "./schedule.js";
import type { Moment, Schedule } from "./schedule.js";
import { checkTasks } from "../tasks/library.js";
import type { Task } from "../tasks/library.js";
import { takeSample, visibleAxes } from "../tasks/task.js";
import type { Diagnostic, Sample } from "../tasks/task.js";

export type Tasks = Readonly<Record<string, Task>>;

/** The type of a task's samples. That of an expression depends on its text. */
export type SampleOf<T> = T extends Diagnostic<infer V> & { readonly prepare: unknown } ? V : Sample;

/** An axis of a sample, after those of its components. */
export interface SampleAxis {
  readonly label: string;
  readonly coordinates: Float64Array;
}

/** The values of some tasks at one moment. */
export interface Snapshot<T extends Tasks = Tasks> extends Moment {
  /** The size of the step that follows. */
  readonly step: number;
  readonly values: { readonly [Name in keyof T]: SampleOf<T[Name]> };
  readonly axes: { readonly [Name in keyof T]: readonly SampleAxis[] };
}

export interface TaskOptions<T extends Tasks = Tasks> {
  readonly every: Schedule;
  /** What to record, by name. */
  readonly tasks: T;
}

/** Calls a function with each snapshot. If that returns a promise, the run waits for it. */
export function CallbackOutput<T extends Tasks>(
  callback: (snapshot: Snapshot<T>) => unknown,
  options: TaskOptions<T>,
): Output {
  if (typeof callback !== "function") refuse("The callback of an output", "a function", callback);
  checkOptions("CallbackOutput", options, ["every", "tasks"]);
  const [every, tasks] = [frozenSchedule(options.every), checkTasks(options.tasks)];
  const attach: Output["attach"] = async (source) => {
    const prepared = tasks.map(([name, task]) => ({ name, measurement: source.prepare(task) }));
    const axes = Object.fromEntries(
      prepared.map(({ name, measurement }) => [
        name,
        visibleAxes(measurement).map(({ label, coordinates }) => ({
          label,
          coordinates: detached(coordinates),
        })),
      ]),
    );
    return {
      async write(moment, step) {
        const values = Object.fromEntries(
          prepared.map(({ name, measurement }) => [name, takeSample(measurement)]),
        );
        await callback({ ...moment, step, values, axes } as unknown as Snapshot<T>);
      },
    };
  };
  return Object.freeze({
    every,
    id: JSON.stringify([every, ...tasks.map(([name, task]) => `${name}: ${task.toString()}`)]),
    attach,
  });
}

/** An output that keeps its snapshots. */
export interface MemoryOutput<T extends Tasks = Tasks> extends Output {
  /** The snapshots so far, the oldest first. */
  readonly snapshots: readonly Snapshot<T>[];
  readonly times: readonly number[];
  /** One task's values so far. */
  series<Name extends keyof T & string>(name: Name): SampleOf<T[Name]>[];
}

/** Keeps snapshots in memory: all of them, or the latest `keep`. */
export function MemoryOutput<T extends Tasks>(
  options: TaskOptions<T> & { readonly keep?: number },
): MemoryOutput<T> {
  checkOptions("MemoryOutput", options, ["every", "tasks", "keep"]);
  const { every, tasks, keep } = options;
  const most = keep === undefined ? Infinity : checkInteger("keep", keep, 1);
  const snapshots: Snapshot<T>[] = [];
  const output = CallbackOutput((snapshot) => snapshots.push(snapshot) > most && snapshots.shift(), {
    every,
    tasks,
  });
  const names = Object.keys(tasks);
  return Object.freeze({
    ...output,
    get snapshots() {
      return [...snapshots];
    },
    get times() {
      return snapshots.map(({ time }) => time);
    },
    series<Name extends keyof T & string>(name: Name): SampleOf<T[Name]>[] {
      checkChoice("A task", name, names);
      return snapshots.map(({ values }) => values[name]);
    },
  });
}
