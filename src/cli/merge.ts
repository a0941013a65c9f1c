/** `funspace merge`: an output's sets, and the files of its processes, as one file. */
import { fail } from "../core/errors.js";
import { counted } from "../core/wording.js";
import { attempt, checkFree, folderOf, toPath } from "../io/files.js";
import { lock } from "../io/lock.js";
import type { Archive } from "../io/output/archive.js";
import { commonVariables, copyWrites } from "../io/output/copy.js";
import { lockPath } from "../io/output/sets.js";
import { platform } from "../io/platform/node.js";
import { print, withArchive } from "./command.js";
import type { Command } from "./command.js";

/** The sets, and those of their pieces that lie in the folder named after each. A file cannot nominate any other. */
function sourcesOf(archive: Archive): { files: string[]; folders: string[] } {
  const pieces = archive.files.flatMap((file) =>
    archive
      .open(file)
      .pieces()
      .filter((piece) => folderOf(piece) === file.replace(/\.\w+$/, "")),
  );
  return { files: [...archive.files, ...pieces], folders: [...new Set(pieces.map(folderOf))] };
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
    checkFree(target, flags.has("overwrite"));
    // A run that is still writing must not lose its sets.
    const release = flags.has("remove") ? lock(lockPath(isFolder ? path : folderOf(path))) : undefined;
    try {
      await withArchive(path, async (archive) => {
        const { files, folders } = sourcesOf(archive);
        if (files.includes(target)) fail("io", `${target} is one of the sources. Choose another output.`);
        const options = {
          format: target.endsWith(".nc") ? "netcdf" : "hdf5",
          isCompressed: flags.has("compress"),
        } as const;
        await copyWrites(archive, commonVariables(archive), archive.writes, target, options);
        print(
          `Merged ${counted(archive.writes.length, "write")} from ${counted(files.length, "file")} into ${target}`,
        );
        if (!release) return;
        archive.close();
        attempt("remove the sources", () => {
          files.forEach(platform.remove);
          folders.filter((folder) => platform.list(folder).length === 0).forEach(platform.remove);
        });
        print("Removed the sources");
      });
    } finally {
      release?.();
    }
  },
};
