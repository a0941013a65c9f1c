/** An output's sets: the numbered files in its folder. */
import { fail } from "../../core/errors.js";
import { attempt, nameOf } from "../paths.js";
import { platform } from "../platform/node.js";
import { displace, removeScratch } from "../removal.js";

const EXTENSIONS = { hdf5: "h5", netcdf: "nc" } as const;

export type Format = keyof typeof EXTENSIONS;

/** Where a series of sets lies, and the name that they share. */
export interface Location {
  readonly folder: string;
  readonly name: string;
}

export const setPath = ({ folder, name }: Location, set: number, format: Format): string =>
  `${folder}/${name}_s${set}.${EXTENSIONS[format]}`;

/** The folder of the files that a set's processes write. */
export const pieceFolder = (set: string): string => set.replace(/\.\w+$/, "");

export const piecePath = (set: string, rank: number): string =>
  `${pieceFolder(set)}/${nameOf(pieceFolder(set))}_p${rank}.h5`;

interface Entry {
  readonly path: string;
  readonly name: string;
  readonly set: number;
  /** Otherwise it is the folder of a set's pieces. */
  readonly isSet: boolean;
}

function entriesIn(folder: string): Entry[] {
  return (platform.kindOf(folder) === "folder" ? platform.list(folder) : [])
    .flatMap((file) => {
      const [match, path] = [/^(.*)_s(\d+)(\.h5|\.nc)?$/s.exec(file), `${folder}/${file}`];
      // macOS keeps a file's attributes in a twin whose name starts with "._".
      if (match === null || file.startsWith("._")) return [];
      return [{ path, name: match[1], set: Number(match[2]), isSet: match[3] !== undefined }];
    })
    .sort((a, b) => a.set - b.set);
}

const entriesAt = ({ folder, name }: Location): Entry[] =>
  entriesIn(folder).filter((entry) => entry.name === name);

/** The paths of the sets, in order. */
export const setsAt = (location: Location): string[] =>
  entriesAt(location).flatMap(({ path, isSet }) => (isSet ? [path] : []));

/** The highest number in use. A killed run may have left pieces whose set it never made. */
export const latestSet = (location: Location): number => entriesAt(location).at(-1)?.set ?? 0;

/** Where a folder's sets are. They bear its name, unless it has been renamed since they were written. */
export function locate(folder: string): Location {
  const names = new Set(entriesIn(folder).flatMap(({ name, isSet }) => (isSet ? [name] : [])));
  return { folder, name: names.size === 1 ? [...names][0] : nameOf(folder) };
}

/** Removes the sets and their pieces, the last first, as a user asks with mode "overwrite". */
export function overwriteSets(location: Location): void {
  const entries = entriesAt(location).sort((a, b) => b.set - a.set || Number(b.isSet) - Number(a.isSet));
  for (const { path, isSet } of entries) {
    if (isSet) displace(path, { reason: "overwrite" });
    else if (platform.kindOf(path) === "folder") {
      for (const name of platform.list(path)) {
        const piece = piecePath(`${path}.h5`, Number(/_p(\d+)\.h5$/.exec(name)?.[1]));
        if (piece === `${path}/${name}`) displace(piece, { reason: "overwrite" });
      }
      if (platform.list(path).length === 0) removeScratch(path);
    }
  }
  platform.syncFolder(location.folder);
}

/** The files to read for a path: itself, or its sets. */
export function filesAt(path: string): string[] {
  return attempt(`open ${path}`, () => {
    if (platform.kindOf(path) === "file") return [path];
    // This says why, if the path is no folder either.
    platform.list(path);
    const sets = setsAt(locate(path));
    if (sets.length === 0) {
      const isShared = entriesIn(path).some(({ isSet }) => isSet);
      fail(
        "io",
        `${path} holds ${isShared ? "the sets of several outputs" : "no sets such as name_s1.h5"}. Name one file.`,
      );
    }
    const twin = sets.findIndex((set, k) => k > 0 && pieceFolder(set) === pieceFolder(sets[k - 1]));
    if (twin > 0)
      fail("io", `${sets[twin - 1]} and ${sets[twin]} are the same set. Move one away, or name one file.`);
    return sets;
  });
}

/** What a writer of a folder's sets locks. */
export const lockPath = (folder: string): string => `${folder}/sets`;
