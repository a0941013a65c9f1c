/** An output's sets: the numbered files in its folder. */
import { fail } from "../../core/errors.js";
import { attempt, nameOf } from "../files.js";
import { platform } from "../platform/node.js";

const EXTENSIONS = { hdf5: "h5", netcdf: "nc" } as const;

export type Format = keyof typeof EXTENSIONS;

export const setPath = (folder: string, set: number, format: Format): string =>
  `${folder}/${nameOf(folder)}_s${set}.${EXTENSIONS[format]}`;

/** The folder of the files that a set's processes write. */
const pieceFolder = (set: string): string => set.replace(/\.\w+$/, "");

export const piecePath = (set: string, rank: number): string =>
  `${pieceFolder(set)}/${nameOf(pieceFolder(set))}_p${rank}.h5`;

/** Removes a set, and then the files of its processes. */
export function removeSet(set: string): void {
  const folder = pieceFolder(set);
  platform.remove(set);
  if (platform.kindOf(folder) !== "folder") return;
  for (const name of platform.list(folder)) {
    const path = `${folder}/${name}`;
    if (path === piecePath(set, Number(/_p(\d+)\.h5$/.exec(name)?.[1]))) platform.remove(path);
  }
  if (platform.list(folder).length === 0) platform.remove(folder);
}

interface SetFile {
  readonly path: string;
  readonly prefix: string;
  readonly set: number;
}

function setsIn(folder: string): SetFile[] {
  return platform
    .list(folder)
    .flatMap((file) => {
      const match = /^(.*)_s(\d+)\.(?:h5|nc)$/s.exec(file);
      return match ? [{ path: `${folder}/${file}`, prefix: match[1], set: Number(match[2]) }] : [];
    })
    .sort((a, b) => a.set - b.set);
}

/** The sets that bear their folder's name, in order. */
export const ownSets = (folder: string): SetFile[] =>
  setsIn(folder).filter(({ prefix }) => prefix === nameOf(folder));

/** The files to read for a path: itself, or its sets. Those may bear another name, since a folder may be renamed. */
export function filesAt(path: string): string[] {
  return attempt(`open ${path}`, () => {
    if (platform.kindOf(path) === "file") return [path];
    const own = ownSets(path);
    const sets = own.length > 0 ? own : setsIn(path);
    if (new Set(sets.map(({ prefix }) => prefix)).size !== 1) {
      fail(
        "io",
        `${path} holds ${sets.length === 0 ? "no sets such as name_s1.h5" : "the sets of several outputs"}. Name one file.`,
      );
    }
    return sets.map((set) => set.path);
  });
}

/** What a writer of a folder's sets locks. */
export const lockPath = (folder: string): string => `${folder}/sets`;
