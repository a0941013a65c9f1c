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

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error instanceof Error && "code" in error && error.code === "EPERM";
  }
}

export const platform: Platform = {
  importHdf5: () => import("h5wasm/node"),
  importCsv: async () => (await import("csv-parse/sync")).parse,
  ready: () => Promise.resolve(),

  resolve: (...parts) => path.resolve(...parts).replaceAll(path.sep, "/"),
  kindOf(name) {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? "folder" : "file");
  },
  sizeOf: (name) => fs.statSync(name).size,
  list: (folder) => fs.readdirSync(folder),
  makeFolder: (folder) => void fs.mkdirSync(folder, { recursive: true }),
  remove: (name) =>
    platform.kindOf(name) === "folder" ? fs.rmdirSync(name) : fs.rmSync(name, { force: true }),
  rename: (from, to) => fs.renameSync(from, to),
  read: (name) => fs.readFileSync(name),
  open(name, mode) {
    const descriptor = fs.openSync(name, mode === "create" ? "wx" : "r+");
    return {
      write(bytes, position) {
        for (let done = 0; done < bytes.length;) {
          done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
        }
      },
      sync: () => fs.fsyncSync(descriptor),
      close: () => fs.closeSync(descriptor),
    };
  },

  identity: `${process.pid}@${hostname()}`,
  hasEnded(identity) {
    const [, pid, host] = /^([1-9]\d*)@(.*)$/s.exec(identity) ?? [];
    return host === hostname() && !isRunning(Number(pid));
  },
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
