/** Output of a simulation's tasks to a folder of HDF5 sets. */
import { mkdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { checkChoice, checkInteger, checkOptions, isRecord, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { reshape } from "../core/ndarray.js";
import { parseExpression } from "../equations/parser.js";
import { valuesOnNodes } from "../fun/expansion.js";
import type { Output, OutputSource, Recorder } from "../solve/stepping/output.js";
import { trigger } from "../solve/stepping/schedule.js";
import type { Schedule } from "../solve/stepping/schedule.js";
import { attempt, loadHdf5 } from "./hdf5.js";
import type { Hdf5 } from "./hdf5.js";
import { nameOf, reordered, setsIn } from "./layout.js";
import { SetReader } from "./set-reader.js";
import { SetWriter } from "./set-writer.js";
import type { Snapshot } from "./set-writer.js";

export interface FileOutputOptions {
  readonly every: Schedule;
  /** The expressions to write, by the names that they get in the file. */
  readonly tasks: Readonly<Record<string, string>>;
  /** The most writes in one set. By default there is no limit. */
  readonly maxWrites?: number;
  /** What to do if the folder already holds this output. Without it, that is an error. */
  readonly mode?: "append" | "overwrite";
}

function snapshot({ space, modes, evaluate }: OutputSource, name: string, expression: string): Snapshot {
  const f = evaluate(expression);
  const isConstant = space.names.map((axis) => !f.space.names.includes(axis));
  const values = reordered(
    f.space,
    valuesOnNodes(
      f,
      modes.filter((_, k) => !isConstant[k]),
    ),
  );
  const shape = [...f.space.valueShape, ...modes.map((count, k) => (isConstant[k] ? 1 : count))];
  return { name, expression, values: reshape(values, shape), isConstant };
}

/** Makes way for new output, and gives the numbers of the last set and write that stay. */
function prepareFolder(
  h5: Hdf5,
  folder: string,
  mode: FileOutputOptions["mode"],
): { set: number; write: number } {
  return attempt(`prepare the folder ${folder}`, () => {
    mkdirSync(folder, { recursive: true });
    const existing = setsIn(folder).filter(({ prefix }) => prefix === nameOf(folder));
    const last = existing.at(-1);
    if (last && mode === undefined) {
      fail(
        "io",
        `${folder} already holds output. Choose another folder, or give mode: "append" or "overwrite".`,
      );
    }
    if (last && mode === "append") {
      const reader = new SetReader(h5, last.path);
      try {
        return { set: last.set, write: reader.scale("write_number").at(-1) ?? 0 };
      } finally {
        reader.close();
      }
    }
    for (const { path } of existing) rmSync(path);
    return { set: 0, write: 0 };
  });
}

/** Writes expressions on the grid to `folder/name_s1.h5`, `_s2.h5` and so on, where name is the folder's own. */
export function FileOutput(path: string, options: FileOutputOptions): Output {
  if (typeof path !== "string" || path === "" || path.includes("\0"))
    refuse("The folder of a FileOutput", "a path", path);
  checkOptions("FileOutput", options, ["every", "tasks", "maxWrites", "mode"]);
  const { every, mode } = options;
  trigger(every);
  if (mode !== undefined) checkChoice("mode", mode, ["append", "overwrite"]);
  const maxWrites =
    options.maxWrites === undefined ? Infinity : checkInteger("maxWrites", options.maxWrites, 1);
  const tasks = isRecord(options.tasks) ? Object.entries(options.tasks) : [];
  if (tasks.length === 0)
    refuse("tasks", 'an object of expressions, such as { buoyancy: "b" }', options.tasks);
  for (const [name, expression] of tasks) {
    if (/^\.*$|[/\p{Cc}]/u.test(name))
      refuse("A task's name", 'text without "/" that is more than dots', name);
    parseExpression(expression);
  }
  const folder = resolve(path);

  async function attach(source: OutputSource): Promise<Recorder> {
    const snapshots = (): Snapshot[] => tasks.map(([name, expression]) => snapshot(source, name, expression));
    // A mistake in a task must show before anything on disk is replaced.
    snapshots();
    const h5 = await loadHdf5();
    const last = prepareFolder(h5, folder, mode);
    let writer = new SetWriter(h5, folder, last.set + 1, source.space);
    let written = last.write;
    return {
      write({ time, iteration, wallTime }, step) {
        if (writer.writes === maxWrites) {
          writer.close();
          writer = new SetWriter(h5, folder, writer.set + 1, source.space);
        }
        writer.append(
          { sim_time: time, timestep: step, wall_time: wallTime, iteration, write_number: written + 1 },
          snapshots(),
        );
        written++;
      },
      pause: () => writer.close(),
    };
  }
  return Object.freeze({ every: typeof every === "function" ? every : Object.freeze({ ...every }), attach });
}
