/** What the writer and the reader of output files agree on. docs/files.md describes the format. */
import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { reverseAlong } from "../core/axes.js";
import type { NdArray } from "../core/ndarray.js";
import { alongAxes } from "../fun/expansion.js";
import type { Space } from "../spaces/space.js";

/** The version of the format, in the root attribute `funspace_format`. */
export const FORMAT_VERSION = 1;

/** The datasets under /scales with one entry for each write, in the order in which they attach to a task. */
export const TIME_SCALES = ["sim_time", "timestep", "wall_time", "iteration", "write_number"] as const;

export type Stamp = Readonly<Record<(typeof TIME_SCALES)[number], number>>;

/** An output's name is that of its folder. */
export const nameOf = (folder: string): string => basename(resolve(folder));

export const setPath = (folder: string, set: number): string => join(folder, `${nameOf(folder)}_s${set}.h5`);

/** The sets in a folder, in order. They need not bear its name, since a folder may be renamed. */
export function setsIn(folder: string): { path: string; prefix: string; set: number }[] {
  return readdirSync(folder)
    .flatMap((file) => {
      const match = /^(.*)_s(\d+)\.h5$/s.exec(file);
      return match ? [{ path: join(folder, file), prefix: match[1], set: Number(match[2]) }] : [];
    })
    .sort((a, b) => a.set - b.set);
}

/** Changes values between the order of a space's own grid and that of files, whose grids ascend. */
export const reordered = (space: Space, values: NdArray): NdArray =>
  alongAxes(space, values, (v, axis, at) => {
    const [first, second] = axis.points(2);
    return first > second ? reverseAlong(v, at) : v;
  });
