/** Reading a simulation's output back, as arrays or as Funs. */
import { checkChoice } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { reshape } from "../../core/ndarray.js";
import { detached } from "../../core/planes.js";
import type { ComplexArray, Value } from "../../core/values.js";
import { alongAxes, canonicalSpace, fromCanonicalSpace, trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { toFun } from "../../fun/object.js";
import type { Fun } from "../../fun/types.js";
import { toCurvedFun } from "../../fun/curved/object.js";
import { partsFromValues } from "../../fun/curved/stored.js";
import { reviveSpace } from "../../spaces/catalogue.js";
import { isCurved, reviveCurved } from "../../spaces/curved/space.js";
import type { Coordinates, Space } from "../../spaces/space.js";
import { spaceOf, toSpace } from "../../spaces/tensor.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { fromStoredValues } from "../gridded.js";
import { reviving } from "../saved-funs.js";
import { openArchive } from "./archive.js";
import { fromStored } from "./coefficients.js";
import { ontoWholePeriod } from "./mirrored.js";
import type { SetReader } from "./set-reader.js";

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

function readExpansion(set: SetReader, task: string, row: number, given: unknown): Expansion {
  const { dimensions } = set.variable(task);
  const axes = dimensions.filter(({ kind }) => kind !== "component");
  const varying = axes.filter(({ kind }) => kind !== "constant");
  const kinds = new Set(varying.map(({ kind }) => kind));
  if (kinds.size !== 1 || kinds.has("other"))
    fail("invalid-argument", `${task} is not a function of the coordinates. Use read.`);

  // The space may be that of the simulation, or only of the axes that are left.
  const space = spaceFor(set, given);
  const isWhole = space.axes.length === axes.length;
  if (!isWhole && space.axes.length !== varying.length)
    fail("incompatible", `${task} has ${axes.length} axes of space, but ${String(space)} does not.`);
  const kept = <T>(list: readonly T[]): T[] => list.filter((_, k) => !isWhole || axes[k].kind !== "constant");
  const valueShape = dimensions.slice(0, -axes.length).map(({ length }) => length);
  // A simulation's components may have either parity along a sine or cosine axis, so they come out as Fourier series.
  const isOurs = set.attributes.funspace_space !== undefined;
  const mirrored = kept(space.axes).map((axis) => (isOurs && axis.parity !== undefined ? axis : undefined));
  const own = spaceOf(
    kept(space.axes).map((axis, k) => mirrored[k]?.canonical ?? axis),
    kept(space.names),
    valueShape,
  );
  const values = reshape(set.read(task, row), [...valueShape, ...varying.map(({ length }) => length)]);
  if (kinds.has("grid")) {
    return fromStoredValues(
      task,
      own,
      mirrored.reduce(
        (v, axis, k) => (axis ? ontoWholePeriod(axis, varying[k], v, varying.length, k) : v),
        values,
      ),
      varying.map(({ coordinates }, k) => (mirrored[k] ? undefined : coordinates)),
    );
  }
  if (!isOurs && !own.axes.every((axis) => axis.canonical === axis)) {
    fail(
      "incompatible",
      `Dedalus's coefficients can be read in Fourier and Chebyshev spaces only, not in ${String(own)}.`,
    );
  }
  return trim(
    fromCanonicalSpace(
      own,
      alongAxes(canonicalSpace(own), values, (c, axis, at) => fromStored(axis, c, at)),
    ),
  );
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
    fun<V extends Value, P extends Coordinates>(task: string, write: number, space?: SpaceLike): Fun<V, P> {
      const { set, row } = archive.find(write);
      const { dimensions } = set.variable(checkTask(task));
      const own = (space ?? set.attributes.funspace_space) === undefined ? undefined : spaceFor(set, space);
      if (!isCurved(own)) return toFun(readExpansion(set, task, row, space));
      const grids = dimensions.flatMap(({ kind, coordinates }) => (kind === "grid" ? [coordinates] : []));
      return toCurvedFun(partsFromValues(task, own, set.read(task, row), grids)) as unknown as Fun<V, P>;
    },
    close: () => archive.close(),
  });
}
