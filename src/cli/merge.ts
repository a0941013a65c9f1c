/** `funspace merge`: an output's sets, and the files of its processes, as one file. */
import { fail } from "../core/errors.js";
import { counted } from "../core/wording.js";
import { lock } from "../io/lock.js";
import type { Archive } from "../io/output/archive.js";
import { commonVariables, copyWrites } from "../io/output/copy.js";
import { lockPath, pieceFolder } from "../io/output/sets.js";
import { uncopied } from "../io/output/uncopied.js";
import { attempt, folderOf, stateOf, toPath } from "../io/paths.js";
import { platform } from "../io/platform/node.js";
import { checkWarrant, displace, removeScratch, warrantFor } from "../io/removal.js";
import { checkNotSource, print, sourcesOf, withArchive } from "./command.js";
import type { Command } from "./command.js";

/** The most that are named of the things that a merged file lacks. */
const MOST_NAMED = 5;

const listed = (phrases: readonly string[]): string =>
  phrases.slice(0, MOST_NAMED).join(", ") + (phrases.length > MOST_NAMED ? ", and more" : "");

/**
 * Notes the state of the sources before they are copied, and returns the function that removes them if they are
 * still so. Only pieces in the folder named after their set go: a file cannot nominate any other.
 */
function prepareRemoval(archive: Archive): () => void {
  const folders = new Set(archive.files.map(pieceFolder));
  const files = sourcesOf(archive).filter((file) => archive.states.has(file) || folders.has(folderOf(file)));
  const warrants = files.map(
    (file) => ({ reason: "copied", state: archive.states.get(file) ?? stateOf(file) }) as const,
  );
  return () => {
    files.forEach((file, k) => checkWarrant(file, warrants[k]));
    files.forEach((file, k) => displace(file, warrants[k]));
    for (const folder of folders)
      if (platform.kindOf(folder) === "folder" && platform.list(folder).length === 0) removeScratch(folder);
  };
}

export const merge: Command = {
  summary: "Join an output's sets, and the files of its processes, into one verified file.",
  operands: ["PATH"],
  flags: {
    output: {
      value: "FILE",
      help: "where to write it (default: PATH.h5 for a folder, PATH_merged.h5 for a file)",
    },
    compress: { help: "compress the data" },
    overwrite: { help: "replace FILE if it exists" },
    remove: { help: "remove the sources once the result is verified" },
  },
  async run([given], flags) {
    const path = toPath(given);
    const isFolder = attempt(`open ${path}`, () => platform.kindOf(path)) === "folder";
    const target = toPath(
      flags.get("output")?.at(-1) ?? (isFolder ? `${path}.h5` : path.replace(/(\.\w+)?$/, "_merged.h5")),
    );
    const warrant = warrantFor(target, flags.has("overwrite"));
    // A run that is still writing must not lose its sets.
    const release = flags.has("remove") ? lock(lockPath(isFolder ? path : folderOf(path))) : undefined;
    try {
      await withArchive(path, async (archive) => {
        const sources = sourcesOf(archive);
        checkNotSource(target, sources);
        const [remove, left] = [release && prepareRemoval(archive), uncopied(archive)];
        if (remove && left.length > 0)
          fail(
            "io",
            `The merged file would lack ${listed(left)}. Nothing was changed; merge without --remove.`,
          );
        await copyWrites(archive, commonVariables(archive), archive.writes, target, {
          format: /\.nc$/i.test(target) ? "netcdf" : "hdf5",
          isCompressed: flags.has("compress"),
          warrant,
        });
        print(
          `Merged ${counted(archive.writes.length, "write")} from ${counted(sources.length, "file")} into ${target}`,
        );
        if (left.length > 0) print(`It lacks ${listed(left)}`);
        if (!remove) return;
        archive.close();
        attempt("remove the sources", remove);
        print("Removed the sources");
      });
    } finally {
      release?.();
    }
  },
};
