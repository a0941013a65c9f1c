/** The one place where a file is removed or replaced. docs/file-formats.md states the rule that it enforces. */
import { fail } from "../core/errors.js";
import { attempt, folderOf, nameOf, sameState, stateOf } from "./paths.js";
import { platform } from "./platform/node.js";
import type { FileState } from "./platform/types.js";

/** Why what lies at a path may go. */
export type Warrant =
  /** The user asked to overwrite this path. */
  | { readonly reason: "overwrite" }
  /** The file, in this state, has a verified copy, or is an earlier version of what replaces it. */
  | { readonly reason: "copied" | "superseded"; readonly state: FileState | undefined }
  /** It holds no data: it is a draft, a lock or an empty folder. */
  | { readonly reason: "scratch" }
  /** Nothing may go, so the path must be free. */
  | { readonly reason: "none" };

const SCRATCH = /^\.(?:draft\.|.*\.lock\.)/s;

export const refuseTaken = (path: string): never =>
  fail("io", `${path} exists already. Choose another path, or ask to overwrite it.`);

/** Refuses unless a warrant covers what lies at a path now. */
export function checkWarrant(path: string, warrant: Warrant): void {
  const state = stateOf(path);
  if (state === undefined || warrant.reason === "overwrite") return;
  if ("state" in warrant) {
    if (sameState(state, warrant.state)) return;
    fail("io", `${path} has just been changed by something else, so it is left as it is. Try again.`);
  }
  // The system itself refuses to remove a folder that is not empty.
  if (warrant.reason === "scratch" && (SCRATCH.test(nameOf(path)) || platform.kindOf(path) === "folder"))
    return;
  refuseTaken(path);
}

/** Removes what lies at a path, or puts another file in its place in one step that outlasts a loss of power. */
export function displace(path: string, warrant: Warrant, replacement?: string): void {
  attempt(`${replacement === undefined ? "remove" : "write"} ${path}`, () => {
    checkWarrant(path, warrant);
    if (replacement === undefined) return platform.remove(path);
    const mayReplace = warrant.reason === "overwrite" || ("state" in warrant && warrant.state !== undefined);
    if (!platform.rename(replacement, path, mayReplace)) refuseTaken(path);
    platform.syncFolder(folderOf(path));
  });
}

export const removeScratch = (path: string): void => displace(path, { reason: "scratch" });

/** The warrant of a call with an option to overwrite. It refuses at once, before any work is spent. */
export function warrantFor(path: string, overwrite: unknown): Warrant {
  const warrant = { reason: overwrite === true ? "overwrite" : "none" } as const;
  checkWarrant(path, warrant);
  return warrant;
}

/** A name for a scratch file that no other process or thread uses, and from which its owner can be told. */
export const scratchName = (prefix: string): string =>
  `${prefix}${platform.identity}+${crypto.getRandomValues(new Uint32Array(1))[0].toString(36)}`;

/** Removes the scratch files with a prefix whose owners have ended, and gives the names of the others. */
export function sweep(folder: string, prefix: string): string[] {
  return platform.list(folder).filter((name) => {
    if (!name.startsWith(prefix)) return false;
    const hasEnded = platform.hasEnded(name.slice(prefix.length).replace(/\+\w+$/, ""));
    if (hasEnded) removeScratch(`${folder}/${name}`);
    return !hasEnded;
  });
}
