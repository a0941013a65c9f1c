/** Reading a simulation's output back, as arrays or as Funs. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { checkChoice, checkInteger, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { firstNonFinite, reshape } from "../core/ndarray.js";
import type { ComplexArray, Value } from "../core/values.js";
import { interpolant } from "../fun/expansion.js";
import { toFun } from "../fun/object.js";
import type { Fun } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import { spaceOf, toSpace } from "../spaces/tensor.js";
import type { SpaceLike } from "../spaces/tensor.js";
import { attempt, loadHdf5 } from "./hdf5.js";
import { nameOf, reordered, setsIn } from "./layout.js";
import { SetReader } from "./set-reader.js";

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
  /** One write as a Fun of the axes that it varies along. Give the simulation's space if the file does not record it. */
  fun<V extends Value = number, P extends Coordinates = Coordinates>(
    task: string,
    write: number,
    space?: SpaceLike,
  ): Fun<V, P>;
  close(): void;
}

function filesOf(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const all = setsIn(path);
  const own = all.filter(({ prefix }) => prefix === nameOf(path));
  const sets = own.length > 0 ? own : all;
  if (new Set(sets.map(({ prefix }) => prefix)).size === 1) return sets.map((set) => set.path);
  return fail(
    "io",
    `${path} holds ${sets.length === 0 ? "no sets such as name_s1.h5" : "the sets of several outputs"}. Name one file.`,
  );
}

function toStoredFun<V extends Value, P extends Coordinates>(
  reader: SetReader,
  task: string,
  row: number,
  given: unknown,
): Fun<V, P> {
  const space =
    given === undefined
      ? (reader.space() ??
        fail("invalid-argument", `${reader.path} does not record its space. Give it as the third argument.`))
      : toSpace(given);
  const [values, { isConstant, isOnGrid }] = [reader.read(task, row), reader.layout(task)];
  const rank = isConstant.length;
  if (space.axes.length !== rank)
    fail("incompatible", `${task} has ${rank} axes of space, but ${String(space)} does not.`);
  if (isConstant.every(Boolean))
    fail("invalid-argument", `${task} has no coordinate left, so it is no function. Use read.`);
  if (!isOnGrid.every(Boolean))
    fail("invalid-argument", `${task} holds coefficients, not values on a grid. Use read.`);
  if (firstNonFinite(values) >= 0)
    fail("non-finite", `This write of ${task} holds values that are not finite. Use read.`);
  const kept = <T>(list: readonly T[]): T[] => list.filter((_, k) => !isConstant[k]);
  const own = spaceOf(kept(space.axes), kept(space.names), values.shape.slice(0, -rank));
  return toFun(
    interpolant(
      own,
      reordered(own, reshape(values, [...own.valueShape, ...kept(values.shape.slice(-rank))])),
    ),
  );
}

/** Opens a folder of sets, or one file. Data is read only when it is asked for. */
export async function openOutput(path: string): Promise<StoredOutput> {
  if (typeof path !== "string") refuse("The path of an output", "a string", path);
  const files = attempt(`open ${path}`, () => filesOf(resolve(path)));
  const h5 = await loadHdf5();

  // One set is open at a time, since a long run may have more sets than the system allows open files.
  let current: SetReader | undefined;
  let isClosed = false;
  const release = (): void => {
    current?.close();
    current = undefined;
  };
  const open = (file: string): SetReader => {
    if (current?.path !== file) release();
    return (current ??= new SetReader(h5, file));
  };
  const writes: { file: string; row: number; time: number; iteration: number }[] = [];
  const names = new Set<string>();
  try {
    for (const file of files) {
      const iterations = open(file).scale("iteration");
      open(file)
        .scale("sim_time")
        .forEach((time, row) => writes.push({ file, row, time, iteration: iterations[row] }));
      for (const name of open(file).tasks()) names.add(name);
    }
  } finally {
    release();
  }
  const tasks = Object.freeze([...names]);

  const find = (task: unknown, write: unknown): [SetReader, string, number] => {
    if (isClosed) fail("io", `${path} has been closed. Open it again.`);
    const index = checkInteger("The index of a write", write, -writes.length, writes.length - 1);
    const { file, row } = writes[index < 0 ? index + writes.length : index];
    return [open(file), checkChoice("A task", task, tasks), row];
  };
  return Object.freeze({
    times: Object.freeze(writes.map(({ time }) => time)),
    iterations: Object.freeze(writes.map(({ iteration }) => iteration)),
    tasks,
    read<D extends Float64Array | ComplexArray>(task: string, write: number): TaskData<D> {
      const [reader, name, row] = find(task, write);
      const { shape, re, im } = reader.read(name, row);
      return { shape: [...shape], data: (im ? { re, im } : re) as D };
    },
    fun: <V extends Value, P extends Coordinates>(task: string, write: number, space?: SpaceLike) =>
      toStoredFun<V, P>(...find(task, write), space),
    close(): void {
      isClosed = true;
      release();
    },
  });
}
