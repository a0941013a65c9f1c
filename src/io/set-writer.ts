/** Writes one set: a file in Dedalus's layout that holds some consecutive writes of every task. */
import { createHash } from "node:crypto";
import { vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { describeAxis } from "../spaces/catalogue.js";
import type { Space } from "../spaces/space.js";
import { attempt, COMPLEX128, FLOAT64, INT64, writeRow } from "./hdf5.js";
import type { Dataset, File, Group, Hdf5 } from "./hdf5.js";
import { FORMAT_VERSION, nameOf, reordered, setPath, TIME_SCALES } from "./layout.js";
import type { Stamp } from "./layout.js";

/** A task's values on ascending grids, with axes for its components and then for all of space. */
export interface Snapshot {
  readonly name: string;
  readonly expression: string;
  readonly values: NdArray;
  /** For each axis of space, whether the task has no extent along it. */
  readonly isConstant: readonly boolean[];
}

const isCount = (scale: string): boolean => scale === "iteration" || scale === "write_number";

const integers = (values: readonly (number | boolean)[]): BigInt64Array => BigInt64Array.from(values, BigInt);

const setInteger = (owner: File, name: string, value: number): void =>
  owner.create_attribute(name, integers([value]), [], INT64);

function growing(
  group: Group,
  name: string,
  shape: readonly number[],
  dtype: Parameters<Group["create_dataset"]>[0]["dtype"],
): Dataset {
  const isComplex = dtype === COMPLEX128;
  const empty = isComplex
    ? new Map(["r", "i"].map((part) => [part, new Float64Array(0)]))
    : dtype === INT64
      ? integers([])
      : new Float64Array(0);
  const chunks = shape.length === 0 ? [256] : [1, ...shape];
  return group.create_dataset({
    name,
    data: empty,
    shape: [0, ...shape],
    maxshape: [null, ...shape],
    chunks,
    dtype,
  });
}

function createLayout(file: File, space: Space, snapshots: readonly Snapshot[]): void {
  const [scales, tasks] = [file.create_group("scales"), file.create_group("tasks", true)];
  for (const name of TIME_SCALES) growing(scales, name, [], isCount(name) ? INT64 : FLOAT64).make_scale(name);
  const scale = (label: string, name: string, data: Float64Array): string => {
    if (!scales.keys().includes(name))
      scales.create_dataset({ name, data, shape: [data.length], dtype: FLOAT64 }).make_scale(label);
    return `/scales/${name}`;
  };
  const constant = scale("constant", "constant", Float64Array.of(0));

  for (const { name, expression, values, isConstant } of snapshots) {
    const dataset = growing(tasks, name, values.shape, values.im ? COMPLEX128 : FLOAT64);
    const rank = space.axes.length;
    dataset.create_attribute("constant", integers(isConstant), [rank], INT64);
    dataset.create_attribute("grid_space", integers(isConstant.map(() => true)), [rank], INT64);
    dataset.create_attribute("scales", new Float64Array(rank).fill(1), [rank], FLOAT64);
    dataset.create_attribute("funspace_expression", expression);
    dataset.set_dimension_label(0, "t");
    for (const time of TIME_SCALES) dataset.attach_scale(0, `/scales/${time}`);
    space.axes.forEach((axis, k) => {
      const [at, label] = [values.shape.length - rank + k, space.names[k]];
      const grid = reordered(axis, vector(axis.points(values.shape[at]))).re;
      const hash = createHash("sha1").update(grid).digest("hex");
      dataset.set_dimension_label(at + 1, isConstant[k] ? "constant" : label);
      dataset.attach_scale(at + 1, isConstant[k] ? constant : scale(label, `${label}_hash_${hash}`, grid));
    });
  }
}

export class SetWriter {
  readonly #path: string;
  #file: File | undefined;
  #writes = 0;

  constructor(
    readonly h5: Hdf5,
    readonly folder: string,
    readonly set: number,
    readonly space: Space,
  ) {
    this.#path = setPath(folder, set);
  }

  get writes(): number {
    return this.#writes;
  }

  #open(snapshots: readonly Snapshot[]): File {
    if (this.#writes > 0) return (this.#file ??= new this.h5.api.File(this.#path, "a"));
    const file = (this.#file = new this.h5.api.File(this.#path, "x"));
    const { axes, names } = this.space;
    file.create_attribute("handler_name", nameOf(this.folder));
    file.create_attribute(
      "funspace_axes",
      JSON.stringify(axes.map((axis, k) => ({ name: names[k], ...describeAxis(axis) }))),
    );
    setInteger(file, "funspace_format", FORMAT_VERSION);
    setInteger(file, "set_number", this.set);
    setInteger(file, "writes", 0);
    createLayout(file, this.space, snapshots);
    return file;
  }

  /** Adds a write. The attribute `writes` counts it only once all of it is on disk. */
  append(stamp: Stamp, snapshots: readonly Snapshot[]): void {
    attempt(`write ${this.#path}`, () => {
      const [file, row] = [this.#open(snapshots), this.#writes];
      const grown = (path: string, shape: readonly number[]): Dataset => {
        const dataset = new this.h5.api.Dataset(file.file_id, path);
        dataset.resize([row + 1, ...shape]);
        return dataset;
      };
      for (const { name, values } of snapshots)
        writeRow(this.h5, grown(`/tasks/${name}`, values.shape), row, values);
      for (const name of TIME_SCALES) {
        grown(`/scales/${name}`, []).write_slice(
          [[row, row + 1]],
          isCount(name) ? integers([stamp[name]]) : Float64Array.of(stamp[name]),
        );
      }
      file.flush();
      file.delete_attribute("writes");
      setInteger(file, "writes", row + 1);
      file.flush();
      this.#writes++;
    });
  }

  /** Closes the file until the next write. */
  close(): void {
    const file = this.#file;
    this.#file = undefined;
    attempt(`close ${this.#path}`, () => {
      file?.flush();
      file?.close();
    });
  }
}
