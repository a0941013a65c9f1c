/** Whole files: read at once, and written so that they appear in one step. */
import { refuse } from "../core/checks.js";
import { attempt, folderOf, toPath, withHandle } from "./paths.js";
import { platform } from "./platform/node.js";
import { displace, removeScratch, scratchName, sweep } from "./removal.js";
import type { Warrant } from "./removal.js";

const DRAFT = ".draft.";

/** The folders that this process has cleared of the drafts of killed ones. */
const swept = new Set<string>();

/** A file in the making, under a hidden name beside its own. */
export interface Draft {
  readonly path: string;
  /** Forces it to disk, and then gives it its name. Whenever this stops, the name has the old file or the new. */
  readonly publish: (warrant: Warrant) => void;
  /** Removes it, unless it has been published. */
  readonly discard: () => void;
}

export function draftFor(given: string): Draft {
  // A symbolic link says where the file is to go, and so must itself stay.
  const target = attempt(`write ${given}`, () => platform.realPath(given));
  const folder = folderOf(target);
  if (!swept.has(folder)) {
    swept.add(folder);
    try {
      sweep(folder, DRAFT);
    } catch {
      // Leftovers that cannot be removed do no harm, and a missing folder is reported by the write.
    }
  }
  const path = `${folder}/${scratchName(DRAFT)}`;
  return {
    path,
    publish(warrant) {
      attempt(`write ${given}`, () => withHandle(path, "change", (handle) => handle.sync()));
      displace(target, warrant, path);
    },
    discard: () => removeScratch(path),
  };
}

/** Has `make` create a draft, and publishes it. */
export function writeWhole<T>(path: string, warrant: Warrant, make: (draft: string) => T): T {
  const draft = draftFor(path);
  try {
    const result = attempt(`write ${path}`, () => make(draft.path));
    draft.publish(warrant);
    return result;
  } finally {
    draft.discard();
  }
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
  writeWhole(toPath(path), { reason: "overwrite" }, (draft) =>
    withHandle(draft, "create", (handle) => handle.write(bytes, 0)),
  );
}
