/** One writer at a time. HDF5 as built for WebAssembly has no locking of its own. */
import { fail } from "../core/errors.js";
import { attempt, createFile, folderOf, nameOf } from "./files.js";
import { platform } from "./platform/node.js";

/** The claims of this process, which a leftover of an earlier process with the same number must not pass for. */
const held = new Set<string>();

/**
 * Claims the right to write a path, and returns the function that gives it up. A claim is an empty hidden
 * file that bears its process's identity, so one left by a killed process can be told and removed.
 * Each writer makes its claim before it looks for others, so two can never both succeed.
 */
export function lock(path: string): () => void {
  const [folder, prefix] = [folderOf(path), `.${nameOf(path)}.lock.`];
  const own = `${folder}/${prefix}${platform.identity}`;
  if (held.has(own))
    fail("io", `${path} is being written by another output of this process. Give each its own path.`);
  const release = (): void => {
    held.delete(own);
    attempt(`unlock ${path}`, () => platform.remove(own));
  };
  return attempt(`write ${path}`, () => {
    platform.remove(own);
    createFile(own, new Uint8Array());
    held.add(own);
    for (const name of platform.list(folder).filter((entry) => entry.startsWith(prefix))) {
      const identity = name.slice(prefix.length);
      if (identity === platform.identity) continue;
      if (platform.hasEnded(identity)) {
        platform.remove(`${folder}/${name}`);
        continue;
      }
      release();
      fail(
        "io",
        `${path} is being written by the process ${identity}. If that has ended, remove ${folder}/${name}.`,
      );
    }
    return release;
  });
}
