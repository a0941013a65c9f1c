/** One writer at a time. HDF5 as built for WebAssembly has no locking of its own. */
import { fail } from "../core/errors.js";
import { attempt, folderOf, nameOf } from "./paths.js";
import { platform } from "./platform/node.js";
import { removeScratch, scratchName, sweep } from "./removal.js";

/** Empirical: a claim takes well under a millisecond, so rivals all but never meet this many times. */
const [TRIES, MOST_WAIT] = [6, 30];

/**
 * Claims the right to write a path, and returns the function that gives it up. A claim is an empty hidden
 * file that bears its process's identity, so one left by a killed process can be told and removed.
 * Each writer makes its claim before it looks for others, so two can never both succeed. Two that see each
 * other both withdraw, and try again after a random wait, so that one does.
 */
export function lock(path: string): () => void {
  return attempt(`write ${path}`, () => {
    const real = platform.realPath(path);
    const [folder, prefix] = [folderOf(real), `.${nameOf(real)}.lock.`];
    const own = scratchName(prefix);
    const release = (): void => removeScratch(`${folder}/${own}`);
    for (let tries = 1; ; tries++) {
      platform.open(`${folder}/${own}`, "create").close();
      const rival = sweep(folder, prefix).find((name) => name !== own);
      if (rival === undefined) return release;
      release();
      if (tries < TRIES) platform.sleep((MOST_WAIT * crypto.getRandomValues(new Uint8Array(1))[0]) / 256);
      else if (rival.startsWith(`${prefix}${platform.identity}+`))
        fail("io", `${path} is being written by another output of this process. Give each its own path.`);
      else {
        const writer = rival.slice(prefix.length).split("@", 2).join("@");
        fail(
          "io",
          `${path} is being written by the process ${writer}. If that has ended, remove ${folder}/${rival}.`,
        );
      }
    }
  });
}
