/** What a subcommand of `funspace` is. */
import { checkChoice } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { openArchive } from "../io/output/archive.js";
import type { Archive } from "../io/output/archive.js";
import { stateOf } from "../io/paths.js";

export interface Flag {
  readonly help: string;
  /** What to call its value in the help. Without this it takes none. */
  readonly value?: string;
}

/** The flags that were given: each value of one that takes values, and an empty list for one that does not. */
export type Flags = ReadonlyMap<string, readonly string[]>;

export interface Command {
  readonly summary: string;
  readonly operands: readonly string[];
  readonly flags: Readonly<Record<string, Flag>>;
  readonly run: (operands: readonly string[], flags: Flags) => Promise<void>;
}

/** Text from a file, with nothing in it that a terminal would obey. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");

export const print = (text: string): void => console.log(printable(text));

export async function withArchive(
  path: string,
  use: (archive: Archive) => void | Promise<void>,
): Promise<void> {
  const archive = await openArchive(path);
  try {
    await use(archive);
  } finally {
    archive.close();
  }
}

/** Refuses to write over one of the files that are being read, by whatever path. */
export function checkNotSource(target: string, sources: readonly string[]): void {
  const inode = stateOf(target)?.inode;
  if (inode !== undefined && sources.some((source) => stateOf(source)?.inode === inode))
    fail("io", `${target} is one of the sources. Choose another file.`);
}

/** The sets of an output, and the files of their processes. */
export const sourcesOf = (archive: Archive): string[] =>
  archive.files.flatMap((file) => [file, ...archive.open(file).pieces()]);

/** The tasks that `--task` names, if it was given. */
export function chosenTasks(archive: Archive, flags: Flags): string[] | undefined {
  const known = [...new Set(archive.contents.flatMap(({ variables }) => variables.map(({ name }) => name)))];
  const given = flags.get("task");
  return given && [...new Set(given)].map((name) => checkChoice("--task", name, known));
}
