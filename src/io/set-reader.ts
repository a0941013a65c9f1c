/** Reads one set of an output. */
import { accessSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isList, isRecord } from "../core/checks.js";
import { fail } from "../core/errors.js";
import type { NdArray } from "../core/ndarray.js";
import { reviveAxis } from "../spaces/catalogue.js";
import type { Space } from "../spaces/space.js";
import { spaceOf } from "../spaces/tensor.js";
import { attempt, readRow } from "./hdf5.js";
import type { Dataset, File, Hdf5 } from "./hdf5.js";
import { FORMAT_VERSION } from "./layout.js";

/** How a task lies along each axis of space. */
export interface TaskLayout {
  readonly isConstant: readonly boolean[];
  readonly isOnGrid: readonly boolean[];
}

const numbersIn = (value: unknown): number[] => (isList(value) ? Array.from(value, Number) : []);

export class SetReader {
  readonly #file: File;

  constructor(
    readonly h5: Hdf5,
    readonly path: string,
  ) {
    this.#file = this.#attempt(() => new h5.api.File(path, "r"));
    try {
      const version = Number(this.#attribute("funspace_format") ?? FORMAT_VERSION);
      if (version > FORMAT_VERSION) {
        fail(
          "io",
          `${path} has format version ${version}, but this funspace reads up to ${FORMAT_VERSION}. Upgrade funspace.`,
        );
      }
      this.#dataset("scales/sim_time");
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #attempt<T>(work: () => T): T {
    return attempt(`read ${this.path}`, work);
  }

  #attribute(name: string): unknown {
    return this.#attempt(() => this.#file.attrs[name]?.value);
  }

  #dataset(path: string): Dataset {
    const found = this.#attempt(() => this.#file.get(path));
    return found instanceof this.h5.api.Dataset
      ? found
      : fail("io", `${this.path} has no dataset /${path}, so it is not the output expected.`);
  }

  /** One of the time scales, for the writes that were completed. */
  scale(name: string): number[] {
    const dataset = this.#dataset(`scales/${name}`);
    return numbersIn(this.#attempt(() => dataset.value)).slice(
      0,
      Number(this.#attribute("writes") ?? Infinity),
    );
  }

  tasks(): string[] {
    const group = this.#attempt(() => this.#file.get("tasks"));
    return group instanceof this.h5.api.Group ? this.#attempt(() => group.keys()) : [];
  }

  /** The space of the simulation, if the file records it. */
  space(): Space | undefined {
    const text = this.#attribute("funspace_axes");
    if (typeof text !== "string") return undefined;
    try {
      const axes: unknown[] = JSON.parse(text);
      return spaceOf(
        axes.map(reviveAxis),
        axes.map((axis) => String(isRecord(axis) && axis.name)),
      );
    } catch (cause) {
      return fail(
        "io",
        `${this.path} describes its space in a way that is not understood. Give the space yourself.`,
        cause,
      );
    }
  }

  layout(task: string): TaskLayout {
    const dataset = this.#dataset(`tasks/${task}`);
    const [isConstant, isOnGrid] = ["constant", "grid_space"].map((name) =>
      numbersIn(this.#attempt(() => dataset.attrs[name]?.value)).map(Boolean),
    );
    return { isConstant, isOnGrid };
  }

  read(task: string, row: number): NdArray {
    const dataset = this.#dataset(`tasks/${task}`);
    return this.#attempt(() => {
      // HDF5 would read zeros for any of a virtual dataset's sources that is missing.
      for (const { file_name: source } of dataset.metadata.virtual_sources ?? [])
        accessSync(resolve(dirname(this.path), source));
      return readRow(this.h5, dataset, row);
    });
  }

  close(): void {
    this.#attempt(() => this.#file.close());
  }
}
