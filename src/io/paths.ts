/** Paths, and failures of the system as errors of ours. */
import { refuse } from "../core/checks.js";
import { fail, FunspaceError } from "../core/errors.js";
import { platform } from "./platform/node.js";
import type { FileState, Handle } from "./platform/types.js";

/** A user's path, made absolute. */
export const toPath = (path: unknown): string =>
  typeof path === "string" && path !== "" && !path.includes("\0")
    ? platform.resolve(path)
    : refuse("A path", "a non-empty string", path);

export const folderOf = (path: string): string => platform.resolve(path, "..");
export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** A name inside a file, which must not reach into another group. */
export function checkName(what: string, name: unknown): void {
  if (typeof name !== "string" || /^\.*$|[/\p{Cc}]/u.test(name))
    refuse(what, 'text without "/" that is more than dots', name);
}

/** The most telling line of an error from HDF5, which reports its whole call stack, or from the system. */
function causeOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  if (text.includes("file signature not found")) return "it lacks the signature of an HDF5 or NetCDF-4 file";
  const lines = Array.from(text.matchAll(/#\d+: .*\(\): (.*)/g), (match) => match[1]);
  // HDF5's report passes through a temporary file, so a full disk leaves it empty.
  return /error message = '([^']*)'/.exec(text)?.[1] ?? lines.at(-1) ?? (text || "the disk may be full");
}

/** Does some work on files, and reports any failure as "Could not <action>: <cause>". */
export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FunspaceError) throw error;
    return fail("io", `Could not ${action}: ${causeOf(error)}.`, error);
  }
}

export function withHandle<T>(
  path: string,
  mode: "read" | "change" | "create",
  use: (handle: Handle) => T,
): T {
  const handle = platform.open(path, mode);
  try {
    return use(handle);
  } finally {
    handle.close();
  }
}

export const stateOf = (path: string): FileState | undefined =>
  attempt(`examine ${path}`, () => platform.stateOf(path));

export const sameState = (a: FileState | undefined, b: FileState | undefined): boolean =>
  a?.inode === b?.inode && a?.size === b?.size && a?.modified === b?.modified;
