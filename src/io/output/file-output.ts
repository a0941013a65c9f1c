/** Output of a simulation's tasks to a folder of sets. */
import { checkChoice, checkInteger, checkOptions, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { formatBytes } from "../../core/limits.js";
import type { Output, OutputSource, Recorder } from "../../solve/stepping/output.js";
import { frozenSchedule } from "../../solve/stepping/schedule.js";
import type { Moment, Schedule } from "../../solve/stepping/schedule.js";
import { checkTasks } from "../../solve/tasks/library.js";
import type { Task } from "../../solve/tasks/library.js";
import { attempt, checkName, nameOf, toPath } from "../files.js";
import { loadHdf5 } from "../hdf5/library.js";
import type { Hdf5 } from "../hdf5/library.js";
import { lock } from "../lock.js";
import { platform } from "../platform/node.js";
import { recordOf } from "../problem-record.js";
import { spaceToJson } from "../saved-funs.js";
import type { Stamp } from "./contents.js";
import { checkNetcdfNames, netcdfParts } from "./netcdf-layout.js";
import { SetReader } from "./set-reader.js";
import { createSet } from "./set-writer.js";
import type { SetWriter } from "./set-writer.js";
import { lockPath, ownSets, setPath } from "./sets.js";
import type { Format } from "./sets.js";
import { fitSchedule, footprintOf, parseBytes } from "./storage-limit.js";
import { variableOf } from "./variables.js";

/** What a `FileOutput` writes, when and how. */
export interface FileOutputOptions {
  /** When to write. It may be left out if `storageLimit` is given, which then chooses. */
  readonly every?: Schedule;
  /** What to write, by the names that it gets in the file. */
  readonly tasks: Readonly<Record<string, Task>>;
  /** The most writes in one set. By default there is no limit. */
  readonly maxWrites?: number;
  /** What to do if the folder already holds this output. Without it that is an error, except in a resumed run. */
  readonly mode?: "append" | "overwrite";
  readonly format?: Format;
  /** Whether to deflate the data, which loses nothing. */
  readonly compress?: boolean;
  /** The most that the folder's sets may take: bytes, or text such as "100 MB" or "5.2 GiB". */
  readonly storageLimit?: number | string;
}

/** The last completed write in a folder. A run killed just after it began a set leaves that set empty. */
function lastWrite(h5: Hdf5, folder: string): Stamp | undefined {
  for (const { path } of ownSets(folder).reverse()) {
    const reader = new SetReader(h5, path);
    reader.close();
    if (reader.stamps.length > 0) return reader.stamps.at(-1);
  }
  return undefined;
}

async function attach(
  given: string,
  folder: string,
  options: FileOutputOptions,
  source: OutputSource,
): Promise<Recorder> {
  const { every, maxWrites = Infinity, format = "hdf5", compress = false, storageLimit } = options;
  // A mistake in a task must show before anything on disk is replaced.
  const variables = Object.entries(options.tasks).map(([name, task]) =>
    variableOf(source, name, source.prepare(task)),
  );
  if (format === "netcdf") checkNetcdfNames(variables.flatMap(netcdfParts));
  const attributes = {
    handler_name: nameOf(folder),
    funspace_space: spaceToJson(source.space),
    funspace_equations: source.problem.equations.join("\n"),
    funspace_parameters: JSON.stringify(recordOf(source.problem).parameters),
  };
  const limit = storageLimit === undefined ? Infinity : parseBytes(storageLimit);
  const footprint = footprintOf({ variables, attributes }, maxWrites);
  const h5 = await loadHdf5();

  const isResumed = source.saved !== undefined;
  let mode = isResumed ? "append" : options.mode;
  let release: (() => void) | undefined;
  let writer: SetWriter | undefined;
  let last: Stamp | undefined;
  /** The number of the latest set, and the bytes in all of them. */
  let [set, used] = [0, 0];
  /** A resumed run retraces the writes made after its checkpoint, and a continued one starts at its last. */
  const isStored = ({ time, iteration }: Moment): boolean =>
    last !== undefined &&
    (isResumed
      ? time <= last.sim_time
      : iteration > 0 && iteration === last.iteration && time === last.sim_time);

  return {
    start: (plan) =>
      attempt(`write to ${given}`, () => {
        platform.makeFolder(folder);
        release = lock(lockPath(folder));
        const existing = ownSets(folder);
        if (existing.length > 0 && mode === undefined) {
          fail(
            "io",
            `${folder} already holds output. Choose another folder, or give mode: "append" or "overwrite".`,
          );
        }
        const kept = mode === "overwrite" ? [] : existing;
        used = kept.reduce((sum, { path }) => sum + platform.sizeOf(path), 0);
        const schedule = limit < Infinity ? fitSchedule(every, plan, footprint, limit - used) : undefined;
        if (mode === "overwrite") for (const { path } of existing.toReversed()) platform.remove(path);
        mode = "append";
        const latest = kept.at(-1)?.set ?? 0;
        if (writer === undefined || latest !== set)
          [writer, set, last] = [undefined, latest, lastWrite(h5, folder)];
        return schedule;
      }),

    async write(moment, step) {
      if (isStored(moment)) return;
      const values = variables.map((variable) => variable.sample());
      let current = writer?.file.rows === maxWrites ? undefined : writer;
      if (used + footprint.write + (current ? 0 : footprint.set) > limit) {
        fail(
          "limit",
          `${folder} has reached its storageLimit of ${formatBytes(limit)}. Its writes so far are complete.`,
        );
      }
      const before = current?.file.bytes ?? 0;
      if (current === undefined) {
        writer?.file.close();
        const contents = { variables, attributes: { ...attributes, set_number: BigInt(set + 1) } };
        current = await createSet(h5, setPath(folder, set + 1, format), contents, {
          format,
          isCompressed: compress,
        });
        set++;
      }
      const { time, iteration, wallTime } = moment;
      const stamp = {
        sim_time: time,
        timestep: step,
        wall_time: wallTime,
        iteration,
        write_number: (last?.write_number ?? 0) + 1,
      };
      // A set in which a write has failed takes no more.
      writer = undefined;
      await current.write(stamp, values).catch((error: unknown) => {
        current.file.close();
        throw error;
      });
      [writer, last, used] = [current, stamp, used + current.file.bytes - before];
    },

    pause() {
      try {
        writer?.file.close();
      } finally {
        release?.();
        release = undefined;
      }
    },
    save: () => last?.write_number ?? 0,
  };
}

/** Writes tasks to `folder/name_s1.h5`, `_s2.h5` and so on, where name is the folder's own. */
export function FileOutput(path: string, options: FileOutputOptions): Output {
  const folder = toPath(path);
  checkOptions("FileOutput", options, [
    "every",
    "tasks",
    "maxWrites",
    "mode",
    "format",
    "compress",
    "storageLimit",
  ]);
  const { maxWrites, mode, format, compress, storageLimit } = options;
  const every = frozenSchedule(
    options.every ??
      (storageLimit === undefined
        ? refuse("every", "given, unless storageLimit is", undefined)
        : { iterations: 1 }),
  );
  if (maxWrites !== undefined) checkInteger("maxWrites", maxWrites, 1);
  if (mode !== undefined) checkChoice("mode", mode, ["append", "overwrite"]);
  if (format !== undefined) checkChoice("format", format, ["hdf5", "netcdf"]);
  if (compress !== undefined && typeof compress !== "boolean") refuse("compress", "true or false", compress);
  if (storageLimit !== undefined) parseBytes(storageLimit);
  const tasks = checkTasks(options.tasks);
  for (const [name] of tasks) checkName("A task's name", name);
  const own = { ...options, every: options.every && every, tasks: Object.fromEntries(tasks) };
  return Object.freeze({
    every,
    id: `file ${path}`,
    attach: (source: OutputSource) => attach(path, folder, own, source),
  });
}
