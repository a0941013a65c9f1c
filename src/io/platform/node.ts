/** Files on disk. */
import * as fs from "node:fs";
import { hostname } from "node:os";
import * as path from "node:path";
import type { Platform } from "./types.js";

/** Ctrl-C, and the signal with which schedulers end a job. Each has its conventional exit code. */
const SIGNALS = [
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const;

const codeOf = (error: unknown): unknown =>
  error instanceof Error && "code" in error ? error.code : undefined;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/**
 * What tells a process from others that have had its number: the boot, and the clock tick at which it started
 * (field 22 in proc(5)). It is empty where the system does not say, and "ended" for a zombie.
 */
function birthOf(pid: number): string {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const boot = fs.readFileSync("/proc/sys/kernel/random/boot_id", "latin1").slice(0, 8);
    return fields[0] === "Z" ? "ended" : `${boot}-${fields[19]}`;
  } catch {
    return "";
  }
}

function realPath(name: string): string {
  if (fs.existsSync(name)) return platform.resolve(fs.realpathSync.native(name));
  const folder = path.dirname(name);
  return folder === name ? name : platform.resolve(realPath(folder), path.basename(name));
}

/** Windows and some network file systems cannot sync a folder, and say so by these codes. */
const CANNOT_SYNC: unknown[] = ["EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP", "EBADF"];

function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    fs.fsyncSync((descriptor = fs.openSync(folder, "r")));
  } catch (error) {
    if (!CANNOT_SYNC.includes(codeOf(error))) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

export const platform: Platform = {
  importHdf5: () => import("h5wasm/node"),
  ready: () => Promise.resolve(),

  resolve: (...parts) => path.resolve(...parts).replaceAll(path.sep, "/"),
  realPath,
  kindOf(name) {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? "folder" : "file");
  },
  stateOf(name) {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    return stats && { inode: `${stats.dev}:${stats.ino}`, size: stats.size, modified: stats.mtimeMs };
  },
  list: (folder) => fs.readdirSync(folder),
  makeFolder(folder) {
    const first = fs.mkdirSync(folder, { recursive: true });
    for (let made = folder; first !== undefined && made.length >= first.length; made = path.dirname(made))
      syncFolder(path.dirname(made));
  },
  syncFolder,
  remove: (name) =>
    fs.lstatSync(name, { throwIfNoEntry: false })?.isDirectory()
      ? fs.rmdirSync(name)
      : fs.rmSync(name, { force: true }),
  rename(from, to, mayReplace) {
    if (!mayReplace) {
      // A link never replaces anything. On a file system without links, looking first has to do.
      try {
        fs.linkSync(from, to);
        fs.unlinkSync(from);
        return true;
      } catch {
        if (fs.lstatSync(to, { throwIfNoEntry: false })) return false;
      }
    }
    fs.renameSync(from, to);
    return true;
  },
  read: (name) => fs.readFileSync(name),
  open(name, mode) {
    const descriptor = fs.openSync(name, { read: "r", change: "r+", create: "wx" }[mode]);
    return {
      read(length, position) {
        const bytes = new Uint8Array(length);
        let done = 0;
        for (let count = 1; count > 0 && done < length; done += count)
          count = fs.readSync(descriptor, bytes, done, length - done, position + done);
        return bytes.subarray(0, done);
      },
      write(bytes, position) {
        for (let done = 0; done < bytes.length;) {
          done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
        }
      },
      sync: () => fs.fsyncSync(descriptor),
      close: () => fs.closeSync(descriptor),
    };
  },

  identity: `${process.pid}@${hostname()}@${birthOf(process.pid)}`,
  hasEnded(identity) {
    const [pid, host, birth] = identity.split("@");
    if (host !== hostname() || !/^[1-9]\d*$/.test(pid)) return false;
    if (!isRunning(Number(pid))) return true;
    // A lock of the first release has no birth. Ours all do, so one with our number is a namesake's.
    if (birth === undefined) return Number(pid) === process.pid;
    return birth !== "" && !["", birth].includes(birthOf(Number(pid)));
  },
  sleep: (milliseconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds),
  onInterrupt(listener) {
    const handlers = SIGNALS.map(([signal, code]) => {
      const handler = (): void => {
        process.exitCode = code;
        listener();
      };
      process.once(signal, handler);
      return () => process.off(signal, handler);
    });
    return () => handlers.forEach((remove) => remove());
  },
};
