/** Output of a simulation's tasks to a folder of sets. */
import { checkChoice, checkInteger, checkOptions, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import type { NdArray } from "../../core/ndarray.js";
import { allAwait } from "../../solve/discrete/ranks.js";
import type { CapturedOutput } from "../../solve/stepping/capture.js";
import type { Output, OutputSource, Recorder } from "../../solve/stepping/output.js";
import { frozenSchedule } from "../../solve/stepping/schedule.js";
import type { Schedule } from "../../solve/stepping/schedule.js";
import { checkTasks } from "../../solve/tasks/library.js";
import type { Task } from "../../solve/tasks/library.js";
import { loadHdf5 } from "../hdf5/library.js";
import { attempt, checkName, nameOf, toPath } from "../paths.js";
import { recordOf } from "../problem-record.js";
import { spaceToJson } from "../saved-funs.js";
import { idOf, savedAt, toBookmark } from "./bookmark.js";
import { checkNetcdfNames, partNames } from "./netcdf-layout.js";
import { createPiece } from "./piece-writer.js";
import type { PieceWriter } from "./piece-writer.js";
import { SetSeries } from "./set-series.js";
import { locate, piecePath, setPath } from "./sets.js";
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
  /** Whether each MPI rank writes its own part of a field. By default the first gathers them all. */
  readonly perProcess?: boolean;
}

async function attach(
  given: string,
  folder: string,
  options: FileOutputOptions,
  source: OutputSource,
): Promise<Recorder> {
  const { every, maxWrites = Infinity, format = "hdf5", compress = false, storageLimit, mode } = options;
  const { ranks } = source;
  // A mistake in a task must show before anything on disk is replaced.
  const tasks = Object.entries(options.tasks).map(([name, given]) => {
    const task = source.prepare(given);
    const share = options.perProcess ? task.share : undefined;
    const { sample, ...variable } = variableOf(source, name, task);
    return { sample, share, variable: share ? { ...variable, pieces: ranks.size } : variable };
  });
  const variables = tasks.map(({ variable }) => variable);
  const parts = tasks.flatMap(({ variable, share }) => (share ? [{ variable, ...share }] : []));
  if (format === "netcdf") checkNetcdfNames(variables.flatMap(partNames));
  const attributes = {
    handler_name: nameOf(folder),
    funspace_space: spaceToJson(source.space),
    funspace_equations: source.problem.equations.join("\n"),
    funspace_parameters: JSON.stringify(recordOf(source.problem).parameters),
  };
  const limit = storageLimit === undefined ? Infinity : parseBytes(storageLimit);
  const contents = { variables, attributes };
  const h5 = await loadHdf5();
  const resumed = toBookmark(source.saved);
  const location =
    resumed || mode === "append"
      ? attempt(`write to ${given}`, () => locate(folder))
      : { folder, name: nameOf(folder) };
  const own = { format, isCompressed: compress, mode, resumed, maxWrites, limit };
  const series = ranks.rank === 0 ? new SetSeries(h5, location, contents, own) : undefined;
  /** What the first process finds, on all. */
  const agreed = (work: (first: SetSeries) => number | void): number =>
    ranks.max(ranks.together(() => series && attempt(`write to ${given}`, () => work(series))) ?? 0)[0];

  let piece: (PieceWriter & { readonly set: number }) | undefined;
  async function writePiece(set: number, values: readonly NdArray[]): Promise<void> {
    if (piece?.set !== set) {
      piece?.file.close();
      piece = {
        ...createPiece(h5, piecePath(setPath(location, set, format), ranks.rank), parts, compress),
        set,
      };
    }
    await piece.write(values);
  }

  return {
    start(plan) {
      const room = limit - agreed((first) => first.claim());
      return limit < Infinity ? fitSchedule(every, plan, footprintOf(contents, maxWrites), room) : undefined;
    },

    begin: () => void agreed((first) => first.begin()),

    async write(moment, step) {
      const set = agreed((first) => first.destination(moment, step));
      if (set === 0) return;
      const whole = tasks.flatMap(({ share, sample }) => (share ? [] : [sample()]));
      const pieces = parts.map(({ sample }) => sample());
      // A write counts once the set has its time, so the pieces go first.
      try {
        if (parts.length > 0) await allAwait(ranks, () => writePiece(set, pieces));
        await allAwait(ranks, () => series?.write(moment, step, whole));
      } catch (error) {
        // Some pieces may now be a row ahead of the others.
        piece?.file.close();
        piece = undefined;
        if (parts.length > 0) series?.abandon();
        throw error;
      }
    },

    pause() {
      try {
        piece?.file.close();
      } finally {
        series?.pause();
      }
    },
    save: () => series?.bookmark ?? 0,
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
    "perProcess",
  ]);
  const { maxWrites, mode, format, compress, storageLimit, perProcess } = options;
  const every = frozenSchedule(
    options.every ??
      (storageLimit === undefined
        ? refuse("every", "given, unless storageLimit is", undefined)
        : { iterations: 1 }),
  );
  if (maxWrites !== undefined) checkInteger("maxWrites", maxWrites, 1);
  if (mode !== undefined) checkChoice("mode", mode, ["append", "overwrite"]);
  if (format !== undefined) checkChoice("format", format, ["hdf5", "netcdf"]);
  for (const [name, flag] of Object.entries({ compress, perProcess }))
    if (flag !== undefined && typeof flag !== "boolean") refuse(name, "true or false", flag);
  if (perProcess && (format === "netcdf" || storageLimit !== undefined))
    fail(
      "incompatible",
      "perProcess works with neither NetCDF nor a storageLimit. Leave it out, to gather the output.",
    );
  if (storageLimit !== undefined) parseBytes(storageLimit);
  const tasks = checkTasks(options.tasks);
  for (const [name] of tasks) checkName("A task's name", name);
  const own = { ...options, every: options.every && every, tasks: Object.fromEntries(tasks) };
  return Object.freeze({
    every,
    id: idOf(path),
    async recall<T extends CapturedOutput>(saved: readonly T[]) {
      // A run that appends may have begun this output after its checkpoint, and must retrace those writes too.
      const unseen = { ...saved[0], id: idOf(path), asked: null, saved: 0, memories: [] };
      return savedAt(await loadHdf5(), path, folder, saved) ?? (mode === "append" ? unseen : undefined);
    },
    attach: (source: OutputSource) => attach(path, folder, own, source),
  });
}
