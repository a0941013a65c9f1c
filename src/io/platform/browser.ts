/** Files in memory: the file system inside h5wasm, which lasts as long as the page or worker. */
import type * as H5 from "h5wasm";
import { fail } from "../../core/errors.js";
import type { Platform } from "./types.js";

let loaded: typeof H5 | undefined;

/** Emscripten's errors are numbers; these are the ones that users can cause. */
const ERRORS = new Map([
  [20, "it exists already"],
  [31, "it is a folder"],
  [44, "no such file or directory"],
  [54, "not a directory"],
]);

function withFiles<T>(work: (files: NonNullable<typeof H5.FS>) => T): T {
  try {
    return work(loaded?.FS ?? fail("io", "The in-memory files are not ready."));
  } catch (error) {
    const errno =
      typeof error === "object" && error !== null && "errno" in error ? Number(error.errno) : undefined;
    throw errno === undefined ? error : new Error(ERRORS.get(errno) ?? `error ${errno}`);
  }
}

export const platform: Platform = {
  importHdf5: async () => (loaded = await import("h5wasm")),
  ready: async () => (await platform.importHdf5()).ready,

  resolve(...parts) {
    const names: string[] = [];
    for (const name of parts
      .slice(
        Math.max(
          0,
          parts.findLastIndex((part) => part.startsWith("/")),
        ),
      )
      .join("/")
      .split("/")) {
      if (name === "..") names.pop();
      else if (name !== "" && name !== ".") names.push(name);
    }
    return `/${names.join("/")}`;
  },
  realPath: (path) => path,
  kindOf: (path) =>
    withFiles((files) => {
      if (!files.analyzePath(path).exists) return undefined;
      return files.isDir(files.stat(path).mode) ? "folder" : "file";
    }),
  stateOf: (path) =>
    withFiles((files) => {
      if (!files.analyzePath(path).exists) return undefined;
      const { ino, size, mtime } = files.stat(path);
      return { inode: String(ino), size, modified: Number(mtime) };
    }),
  list: (folder) =>
    withFiles((files): string[] => files.readdir(folder)).filter((name) => name !== "." && name !== ".."),
  makeFolder(path) {
    if (platform.kindOf(path) === "folder") return;
    platform.makeFolder(platform.resolve(path, ".."));
    withFiles((files) => files.mkdir(path));
  },
  syncFolder() {},
  remove(path) {
    const kind = platform.kindOf(path);
    if (kind) withFiles((files) => (kind === "folder" ? files.rmdir(path) : files.unlink(path)));
  },
  rename(from, to, mayReplace) {
    if (!mayReplace && platform.kindOf(to)) return false;
    withFiles((files) => files.rename(from, to));
    return true;
  },
  read: (path) => withFiles((files) => files.readFile(path)),
  open(path, mode) {
    if (mode === "create" && platform.kindOf(path)) throw new Error(ERRORS.get(20));
    const stream = withFiles((files) => files.open(path, mode === "create" ? "w" : "r+"));
    return {
      read(length, position) {
        const bytes = new Uint8Array(length);
        return bytes.subarray(
          0,
          withFiles((files) => files.read(stream, bytes, 0, length, position)),
        );
      },
      write: (bytes, position) =>
        void withFiles((files) => files.write(stream, bytes, 0, bytes.length, position)),
      sync() {},
      close: () => withFiles((files) => files.close(stream)),
    };
  },

  identity: "this page",
  hasEnded: () => false,
  sleep() {},
  onInterrupt: () => () => {},
};
