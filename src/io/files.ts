/** Paths, failures and whole-file replacement, as every reader and writer here needs them. */
import { refuse } from "../core/checks.js";
import { fail, FunspaceError } from "../core/errors.js";
import { platform } from "./platform/node.js";

/** A user's path, made absolute. */
export const toPath = (path: unknown): string =>
  typeof path === "string" && path !== "" && !path.includes("\0")
    ? platform.resolve(path)
    : refuse("A path", "a non-empty string", path);

export const folderOf = (path: string): string => platform.resolve(path, "..");
export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** The most telling line of an error from HDF5, which reports its whole call stack, or from the system. */
function causeOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  const lines = Array.from(text.matchAll(/#\d+: .*\(\): (.*)/g), (match) => match[1]);
  return /error message = '([^']*)'/.exec(text)?.[1] ?? lines.at(-1) ?? text;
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

/** A hidden name beside a path, for work that is not finished. */
export const draftOf = (path: string): string => `${folderOf(path)}/.${nameOf(path)}.draft`;

function syncFile(path: string): void {
  const handle = platform.open(path, "change");
  try {
    handle.sync();
  } finally {
    handle.close();
  }
}

/** Has `make` create a draft, then gives it the path in one step. Whenever this stops, the path holds the old file or the new. */
export function replaceFile(path: string, make: (draft: string) => void): void {
  const draft = draftOf(path);
  attempt(`write ${path}`, () => {
    try {
      platform.remove(draft);
      make(draft);
      syncFile(draft);
      platform.rename(draft, path);
    } finally {
      platform.remove(draft);
    }
  });
}

export function createFile(path: string, bytes: Uint8Array): void {
  const handle = platform.open(path, "create");
  try {
    handle.write(bytes, 0);
  } finally {
    handle.close();
  }
}

/** Refuses to replace a file unless the user said so. */
export function checkFree(path: string, overwrite: unknown): void {
  if (overwrite === true || attempt(`write ${path}`, () => platform.kindOf(path)) === undefined) return;
  fail("io", `${path} exists already. Choose another path, or ask to overwrite it.`);
}

/** A name inside a file, which must not reach into another group. */
export function checkName(what: string, name: unknown): void {
  if (typeof name !== "string" || /^\.*$|[/\p{Cc}]/u.test(name))
    refuse(what, 'text without "/" that is more than dots', name);
}

/** The bytes of a file. In a browser this is how a file in memory is offered for download. */
export async function readBytes(path: string): Promise<Uint8Array> {
  await platform.ready();
  return attempt(`read ${path}`, () => platform.read(toPath(path)));
}

/** Creates or replaces a file. In a browser this is how an uploaded file is given a path. */
export async function writeBytes(path: string, bytes: Uint8Array): Promise<void> {
  if (!(bytes instanceof Uint8Array)) refuse("The bytes of a file", "a Uint8Array", bytes);
  await platform.ready();
  replaceFile(toPath(path), (draft) => createFile(draft, bytes));
}
