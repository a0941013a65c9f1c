/** Checkpoints: all that a run needs to go on exactly as if it had never stopped. */
import { wholeBox } from "../core/boxes.js";
import type { Box } from "../core/boxes.js";
import { checkChoice, checkOptions } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import { symbolsOf } from "../equations/problem.js";
import type { Problem, Unknowns } from "../equations/problem.js";
import { restoreSimulation } from "../solve/simulation.js";
import type { Simulation, SimulationOptions } from "../solve/simulation.js";
import type { Ranks } from "../solve/discrete/ranks.js";
import type { Capture } from "../solve/stepping/capture.js";
import type { Output, OutputSource, Recorder } from "../solve/stepping/output.js";
import { frozenSchedule } from "../solve/stepping/schedule.js";
import type { Schedule } from "../solve/stepping/schedule.js";
import type { Coordinates } from "../spaces/space.js";
import { syncOpenFiles } from "./hdf5/appender.js";
import { createBlank, readBox, readDataset, writeArray, writeBox } from "./hdf5/arrays.js";
import {
  createHdf5,
  findDataset,
  holdsKind,
  loadHdf5,
  openHdf5,
  readHdf5,
  setAttributes,
  textAttribute,
} from "./hdf5/library.js";
import type { File, Hdf5 } from "./hdf5/library.js";
import { lock } from "./lock.js";
import { attempt, folderOf, sameState, stateOf, toPath } from "./paths.js";
import { platform } from "./platform/node.js";
import type { FileState } from "./platform/types.js";
import { differenceFrom, recordOf } from "./problem-record.js";
import { warrantFor } from "./removal.js";
import type { Warrant } from "./removal.js";
import { reviving } from "./saved-funs.js";

export interface CheckpointOptions {
  readonly every: Schedule;
  /** Allows it to replace any file, and not only an earlier checkpoint of the same problem. */
  readonly mode?: "overwrite";
}

interface Description {
  readonly header: Capture["header"];
  readonly problem: unknown;
}

function descriptionIn(file: File): Description {
  if (textAttribute(file, "funspace_kind") !== "checkpoint")
    fail(
      "io",
      `${file.filename} is not a checkpoint. To start from an output, give its Funs as initial values.`,
    );
  const [header, problem] = ["funspace_header", "funspace_problem"].map((name) =>
    reviving(file.filename, () => JSON.parse(textAttribute(file, name) ?? "")),
  );
  return { header, problem };
}

/** A checkpoint without its arrays. */
export const readCheckpoint = (h5: Hdf5, path: string): Description => readHdf5(h5, path, descriptionIn);

/** A fresh run must not wipe out the state of one that had got further. */
function warrantAt(h5: Hdf5, path: string, problem: Problem, time: number): Warrant {
  const state = stateOf(path);
  if (!holdsKind(h5, path, "checkpoint")) return warrantFor(path, false);
  const stored = readCheckpoint(h5, path);
  if (stored.header.time <= time && differenceFrom(stored.problem, problem) === undefined)
    return { reason: "superseded", state };
  return fail(
    "io",
    `${path} holds a checkpoint of another run, at t = ${stored.header.time}. Resume from it, choose another path, or give mode: "overwrite".`,
  );
}

/** Hands each process's box of an array to the first, one at a time, so that none has to hold the whole. */
function collect(
  ranks: Ranks,
  box: Box,
  data: Float64Array,
  take?: (box: Box, data: Float64Array) => void,
): void {
  const axes = box.shape.length;
  const boxes = new Float64Array(2 * axes * ranks.size);
  boxes.set([...box.start, ...box.shape], 2 * axes * ranks.rank);
  ranks.sum(boxes);
  take?.(box, data);
  for (let peer = 1; peer < ranks.size; peer++) {
    const [start, shape] = [0, 1].map((k) =>
      Array.from(boxes.subarray((2 * peer + k) * axes, (2 * peer + k + 1) * axes)),
    );
    const received = take ? [{ peer, data: new Float64Array(sizeOf(shape)) }] : [];
    ranks.exchange(peer === ranks.rank ? [{ peer: 0, data }] : [], received);
    take?.({ start, shape }, received[0].data);
  }
}

/** Every process takes part, and the first has the file. */
function writeArrays(h5: Hdf5, ranks: Ranks, arrays: Capture["arrays"], file?: File): void {
  for (const [name, { shape, data, box }] of Object.entries(arrays)) {
    const re = typeof data === "function" ? data(wholeBox(shape)) : data;
    const dataset = box && file && createBlank(file, name, shape);
    if (box) collect(ranks, box, re, dataset && ((part, values) => writeBox(h5, dataset, part, values)));
    else if (file) writeArray(h5, file, name, { shape, re, im: null });
  }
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
    const { ranks } = source;
    const isFirst = ranks.rank === 0;
    ranks.together(() => isFirst && attempt(`write ${path}`, () => platform.makeFolder(folderOf(path))));
    const endings: (() => void)[] = [];
    /** The file as this last wrote it. Any other may have been put there since, and is judged afresh. */
    let own: FileState | undefined;
    const warrant = (time: number): Warrant => {
      if (mode === "overwrite") return { reason: "overwrite" };
      return own && sameState(own, stateOf(path))
        ? { reason: "superseded", state: own }
        : warrantAt(h5, path, source.problem, time);
    };
    return {
      start: ({ start }) =>
        ranks.together(() => {
          if (isFirst) endings.push(lock(path));
          endings.push(platform.onInterrupt(source.stop));
          if (isFirst) warrant(start.time);
          return undefined;
        }),
      write() {
        const { header, arrays } = source.capture();
        // A checkpoint vouches for the output before it.
        ranks.together(syncOpenFiles);
        const allowed = ranks.together(() => (isFirst ? warrant(header.time) : undefined));
        ranks.together(() => {
          if (allowed === undefined) return writeArrays(h5, ranks, arrays);
          createHdf5(h5, path, { warrant: allowed }, (file) => {
            setAttributes(file, {
              funspace_kind: "checkpoint",
              funspace_header: JSON.stringify(header),
              funspace_problem: JSON.stringify(problem),
            });
            writeArrays(h5, ranks, arrays, file);
          });
          own = stateOf(path);
        });
      },
      pause: () => endings.splice(0).forEach((end) => end()),
    };
  }
  return Object.freeze({ every, id: `checkpoint ${given}`, isCheckpoint: true, attach });
}

/** The simulation that a checkpoint holds. The problem must be the one that it was made with; the threads or processes need not be. */
export async function resume<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  path: string,
  options: Pick<SimulationOptions, "onWarning" | "parallel"> = {},
): Promise<Simulation<U, C, P>> {
  symbolsOf(problem);
  checkOptions("resume", options, ["onWarning", "parallel"]);
  const [h5, source] = [await loadHdf5(), toPath(path)];
  // One opening serves throughout, since a live run may replace the file at any moment.
  const file = openHdf5(h5, source);
  const reading = <T>(work: () => T): T => attempt(`read ${source}`, work);
  try {
    const { header, problem: stored } = reading(() => descriptionIn(file));
    const difference = differenceFrom(stored, problem);
    if (difference) fail("incompatible", `${source} is a checkpoint of a different problem: ${difference}.`);
    const arrays = reading(() =>
      file.keys().flatMap((name) => {
        const dataset = findDataset(h5, file, name);
        if (dataset === undefined) return [];
        // A state is read when its simulation is built, and each process then reads only its own part.
        const read = (box: Box): Float64Array => reading(() => readBox(h5, dataset, box).re);
        const data = name.startsWith("state") ? read : readDataset(h5, dataset).re;
        return [[name, { shape: dataset.shape ?? [], data }] as const];
      }),
    );
    return restoreSimulation(problem, { header, arrays: Object.fromEntries(arrays) }, options);
  } finally {
    reading(() => file.close());
  }
}
