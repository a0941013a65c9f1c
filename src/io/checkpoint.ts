/** Checkpoints: all that a run needs to go on exactly as if it had never stopped. */
import { checkChoice, checkOptions } from "../core/checks.js";
import { fail } from "../core/errors.js";
import type { WarningHandler } from "../core/warnings.js";
import { modelOf } from "../equations/problem.js";
import type { Problem, Unknowns } from "../equations/problem.js";
import { restoreSimulation } from "../solve/simulation.js";
import type { Simulation } from "../solve/simulation.js";
import type { Capture } from "../solve/stepping/capture.js";
import type { Output, OutputSource, Recorder } from "../solve/stepping/output.js";
import { frozenSchedule } from "../solve/stepping/schedule.js";
import type { Schedule } from "../solve/stepping/schedule.js";
import type { Coordinates } from "../spaces/space.js";
import { attempt, checkFree, folderOf, toPath } from "./files.js";
import { syncOpenFiles } from "./hdf5/appender.js";
import { readArray, writeArray } from "./hdf5/arrays.js";
import {
  createHdf5,
  datasetsIn,
  holdsKind,
  loadHdf5,
  readHdf5,
  setAttributes,
  textAttribute,
} from "./hdf5/library.js";
import type { Hdf5 } from "./hdf5/library.js";
import { lock } from "./lock.js";
import { platform } from "./platform/node.js";
import { differenceBetween, recordOf } from "./problem-record.js";
import { reviving } from "./saved-funs.js";

export interface CheckpointOptions {
  readonly every: Schedule;
  /** Allows it to replace any file, and not only an earlier checkpoint of the same problem. */
  readonly mode?: "overwrite";
}

/** A checkpoint without its arrays. */
export function readCheckpoint(h5: Hdf5, path: string): { header: Capture["header"]; problem: unknown } {
  return readHdf5(h5, path, (file) => {
    if (textAttribute(file, "funspace_kind") !== "checkpoint")
      fail("io", `${path} is not a checkpoint. To start from an output, give its Funs as initial values.`);
    const [header, problem] = ["funspace_header", "funspace_problem"].map((name) =>
      reviving(path, () => JSON.parse(textAttribute(file, name) ?? "")),
    );
    return { header, problem };
  });
}

/** A fresh run must not wipe out the state of one that had got further. */
function checkReplaceable(h5: Hdf5, path: string, problem: unknown, time: number): void {
  if (!holdsKind(h5, path, "checkpoint")) return checkFree(path, false);
  const stored = readCheckpoint(h5, path);
  if (stored.header.time <= time && differenceBetween(stored.problem, problem) === undefined) return;
  fail(
    "io",
    `${path} holds a checkpoint of another run, at t = ${stored.header.time}. Resume from it, choose another path, or give mode: "overwrite".`,
  );
}

/**
 * Saves the run on a schedule and when it ends, replacing the file in one step. At Ctrl-C or SIGTERM the run
 * finishes its step, saves and returns.
 */
export function Checkpoint(given: string, options: CheckpointOptions): Output {
  const path = toPath(given);
  checkOptions("Checkpoint", options, ["every", "mode"]);
  const [every, mode] = [frozenSchedule(options.every), options.mode];
  if (mode !== undefined) checkChoice("mode", mode, ["overwrite"]);

  async function attach(source: OutputSource): Promise<Recorder> {
    const [h5, problem] = [await loadHdf5(), recordOf(source.problem)];
    attempt(`write ${path}`, () => platform.makeFolder(folderOf(path)));
    const endings: (() => void)[] = [];
    return {
      start({ start }) {
        endings.push(lock(path), platform.onInterrupt(source.stop));
        if (mode === undefined) checkReplaceable(h5, path, problem, start.time);
        return undefined;
      },
      write() {
        const { header, arrays } = source.capture();
        // A checkpoint vouches for the output before it.
        syncOpenFiles();
        createHdf5(h5, path, false, (file) => {
          setAttributes(file, {
            funspace_kind: "checkpoint",
            funspace_header: JSON.stringify(header),
            funspace_problem: JSON.stringify(problem),
          });
          for (const [name, { shape, data }] of Object.entries(arrays))
            writeArray(h5, file, name, { shape, re: data, im: null });
        });
      },
      pause: () => endings.splice(0).forEach((end) => end()),
    };
  }
  return Object.freeze({ every, id: `checkpoint ${given}`, isCheckpoint: true, attach });
}

/** The simulation that a checkpoint holds. The problem must be the one that it was made with. */
export async function resume<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  path: string,
  options: { readonly onWarning?: WarningHandler } = {},
): Promise<Simulation<U, C, P>> {
  modelOf(problem);
  checkOptions("resume", options, ["onWarning"]);
  const [h5, file] = [await loadHdf5(), toPath(path)];
  const { header, problem: stored } = readCheckpoint(h5, file);
  const difference = differenceBetween(stored, recordOf(problem));
  if (difference) fail("incompatible", `${file} is a checkpoint of a different problem: ${difference}.`);
  const arrays = readHdf5(h5, file, (root) =>
    Array.from(datasetsIn(h5, root, "/"), ([name, dataset]) => {
      const { shape, re } = readArray(h5, dataset);
      return [name, { shape, data: re }] as const;
    }),
  );
  return restoreSimulation(problem, { header, arrays: Object.fromEntries(arrays) }, options);
}
