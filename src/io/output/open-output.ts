/** Reading a simulation's output back, as arrays or as Funs. */
import { checkChoice, checkOptions } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { detached } from "../../core/planes.js";
import type { ComplexArray, Value } from "../../core/values.js";
import { toCurvedFun } from "../../fun/curved/object.js";
import { toFun } from "../../fun/object.js";
import type { Fun } from "../../fun/types.js";
import { reviveSpace } from "../../spaces/catalogue.js";
import { isCurved, reviveCurved } from "../../spaces/curved/space.js";
import type { Coordinates, Space } from "../../spaces/space.js";
import { toSpace } from "../../spaces/tensor.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { reviving } from "../saved-funs.js";
import { openArchive } from "./archive.js";
import type { SetReader } from "./set-reader.js";
import { expansionIn, partsIn } from "./task-funs.js";

/** What Dedalus does not record of a task's coefficients. */
export interface CoefficientOptions {
  /** How many derivatives have raised their basis: along every bounded axis, or along each axis of the space. */
  readonly derivatives?: number | readonly number[];
}

/** One write of one task: its components, then all axes of space, in row-major order on ascending grids. */
export interface TaskData<D extends Float64Array | ComplexArray = Float64Array> {
  readonly shape: number[];
  readonly data: D;
}

/** An open output. Writes are numbered from 0 across its sets, and from -1 at the end. */
export interface StoredOutput {
  readonly times: readonly number[];
  readonly iterations: readonly number[];
  readonly tasks: readonly string[];
  /** The numbers of one write. Those of a complex task are a `ComplexArray`. */
  read<D extends Float64Array | ComplexArray = Float64Array>(task: string, write: number): TaskData<D>;
  /** The label and any coordinates of each axis of what `read` gives. */
  axes(task: string): { readonly label: string; readonly coordinates: Float64Array | undefined }[];
  /** One write of a task that Dedalus stored as coefficients. */
  fun<V extends Value = number, P extends Coordinates = Coordinates>(
    task: string,
    write: number,
    space: SpaceLike,
    options: CoefficientOptions,
  ): Fun<V, P>;
  /** One write as a Fun of the axes that it varies along. Give the simulation's space if the file does not record it. */
  fun<V extends Value = number, P extends Coordinates = Coordinates>(
    task: string,
    write: number,
    space?: SpaceLike,
  ): Fun<V, P>;
  close(): void;
}

function spaceFor({ path, attributes }: SetReader, given: unknown): Space {
  if (given !== undefined) return isCurved(given) ? given : toSpace(given);
  const text =
    attributes.funspace_space ??
    fail("invalid-argument", `${path} does not record its space. Give it as the third argument.`);
  return reviving(path, () => reviveCurved(JSON.parse(text)) ?? reviveSpace(JSON.parse(text)));
}

/** Opens a folder of sets or one file, ours or Dedalus's. Data is read only when it is asked for. */
export async function openOutput(path: string): Promise<StoredOutput> {
  const archive = await openArchive(path);
  const variables = archive.contents.flatMap((contents) => contents.variables);
  const tasks = Object.freeze([...new Set(variables.map(({ name }) => name))]);
  const checkTask = (task: unknown): string => checkChoice("A task", task, tasks);
  return Object.freeze({
    times: Object.freeze(archive.writes.map((write) => write.sim_time)),
    iterations: Object.freeze(archive.writes.map((write) => write.iteration)),
    tasks,
    read<D extends Float64Array | ComplexArray>(task: string, write: number): TaskData<D> {
      const { set, row } = archive.find(write);
      const { shape, re, im } = set.read(checkTask(task), row);
      return { shape: [...shape], data: (im ? { re: detached(re), im: detached(im) } : detached(re)) as D };
    },
    axes(task: string) {
      const { dimensions } = variables[variables.findLastIndex(({ name }) => name === checkTask(task))];
      return dimensions.map(({ label, coordinates }) => ({ label, coordinates: coordinates?.slice() }));
    },
    fun<V extends Value, P extends Coordinates>(
      task: string,
      write: number,
      space?: SpaceLike,
      options: CoefficientOptions = {},
    ): Fun<V, P> {
      checkOptions("fun", options, ["derivatives"]);
      const stored = { ...archive.find(write), task: checkTask(task) };
      const own = spaceFor(stored.set, space);
      if (!isCurved(own)) return toFun(expansionIn(own, stored, options.derivatives));
      return toCurvedFun(partsIn(own, stored, options.derivatives)) as unknown as Fun<V, P>;
    },
    close: () => archive.close(),
  });
}
