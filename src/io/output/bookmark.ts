/** An output's place in its folder, as a checkpoint keeps it, and how a resumed output finds its own. */
import { isRecord } from "../../core/checks.js";
import type { CapturedOutput, Json } from "../../solve/stepping/capture.js";
import type { Hdf5 } from "../hdf5/library.js";
import { attempt, toPath } from "../paths.js";
import { platform } from "../platform/node.js";
import type { Stamp } from "./contents.js";
import { SetReader, withSet } from "./set-reader.js";
import { locate, setsAt } from "./sets.js";

/** The last write before a checkpoint. A checkpoint may have its number alone. */
export type Bookmark = Pick<Stamp, "write_number"> & Partial<Stamp> & { readonly folder?: string };

const PREFIX = "file ";

export const idOf = (given: string): string => PREFIX + given;

export function toBookmark(saved: Json | undefined): Bookmark | undefined {
  if (saved === undefined || saved === null) return undefined;
  return isRecord(saved)
    ? { ...saved, write_number: Number(saved.write_number) }
    : { write_number: Number(saved) };
}

/** The stamp with a write number, in the latest of some sets that has it. */
export function findWrite(h5: Hdf5, sets: readonly string[], number: number): Stamp | undefined {
  for (const path of sets.toReversed()) {
    const { stamps } = withSet(new SetReader(h5, path), (set) => set);
    if (stamps[0]?.write_number <= number) return stamps.find((stamp) => stamp.write_number === number);
  }
  return undefined;
}

/**
 * Which of a checkpoint's outputs went to a folder: the furthest of those with its path, however spelt; or else one
 * whose last write lies there, since the folder may have been moved or copied.
 */
export function savedAt<T extends CapturedOutput>(
  h5: Hdf5,
  given: string,
  folder: string,
  outputs: readonly T[],
): T | undefined {
  return attempt(`write to ${given}`, () => {
    const real = platform.realPath(folder);
    const files = outputs
      .filter(({ id }) => id.startsWith(PREFIX))
      .map((output) => ({ output, path: output.id.slice(PREFIX.length), mark: toBookmark(output.saved) }))
      .sort((a, b) => (a.mark?.write_number ?? 0) - (b.mark?.write_number ?? 0));
    const isHere = ({ path, mark }: (typeof files)[number]): boolean =>
      path === given || mark?.folder === real || platform.realPath(toPath(path)) === real;
    const wasMovedHere = ({ mark }: (typeof files)[number]): boolean => {
      const location = locate(folder);
      if (mark?.folder === undefined || !mark.folder.endsWith(`/${location.name}`)) return false;
      const stamp = findWrite(h5, setsAt(location), mark.write_number);
      return stamp !== undefined && stamp.wall_time === mark.wall_time;
    };
    return (files.findLast(isHere) ?? files.findLast(wasMovedHere))?.output;
  });
}
