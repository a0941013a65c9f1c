/**
 * How HDF5 sees the files that it opens, through h5wasm's layer of system calls.
 *
 * HDF5 shares its caches among all openings of one device and inode, so a second reader would see the file as
 * the first did. And h5wasm's errors unwind past its own cleaning up, which leaves that file open for good.
 * So each opening here gets an inode of its own, and its descriptors are closed whatever HDF5 makes of them.
 */
import type * as H5 from "h5wasm/node";
import { END_OF_FILE, hasPlainSuperblock, words } from "./headers.js";

interface Stream {
  readonly fd: number | null;
  readonly path: string;
}

/** The part of Emscripten's file system that this relies on. */
interface SystemCalls {
  readonly streams: readonly (Stream | null | undefined)[];
  fstat: (descriptor: number) => object;
  read: (stream: Stream, heap: Int8Array, at: number, length: number, position?: number) => number;
  write: (stream: Stream, heap: Int8Array, at: number, length: number, ...rest: unknown[]) => number;
  readonly close: (stream: Stream) => void;
}

const callsOf = (module: Awaited<typeof H5.ready>): SystemCalls => module.FS as unknown as SystemCalls;

const STANDARD_ERROR = 2;

/**
 * Makes a call that h5wasm can finish after an error, and throws HDF5's report only then. Thrown from within, each
 * error would cost h5wasm a megabyte for good. This serves for opening and reading, where errors are ordinary.
 */
export function finishing<T>(module: Awaited<typeof H5.ready>, call: () => T): T {
  const calls = callsOf(module);
  const { write } = calls;
  let [report, result]: [string, T | undefined] = ["", undefined];
  calls.write = (stream, heap, at, length, ...rest) => {
    if (stream.fd !== STANDARD_ERROR) return write(stream, heap, at, length, ...rest);
    report += new TextDecoder().decode(heap.slice(at, at + length));
    return length;
  };
  module.deactivate_throwing_error_handler();
  try {
    result = call();
  } catch (error) {
    if (report === "") throw error;
  } finally {
    module.activate_throwing_error_handler();
    calls.write = write;
  }
  // Later reports are only of what the first failure led to.
  if (report !== "") throw new Error(report.split(/(?=HDF5-DIAG)/)[0]);
  return result as T;
}

/** A length that no file reaches. */
const ENDLESS = 2 ** 52;
let openings = 0;

/**
 * Calls `open`, and returns its result with the function that frees what HDF5 has left open. If the file
 * `isEndless`, HDF5 is told no end to it, and reads zeros past the real one: it may be growing, or cut short.
 */
export function openApart<T>(
  module: Awaited<typeof H5.ready>,
  isEndless: boolean,
  open: () => T,
): { opened: T; release: () => void } {
  const calls = callsOf(module);
  const [{ fstat, read }, ino, own] = [calls, ++openings, new Set<Stream | null | undefined>()];
  calls.fstat = (descriptor) => {
    own.add(calls.streams[descriptor]);
    // Node makes the dates of a status only when they are asked for, so it is extended and not copied.
    return Object.assign(fstat(descriptor), { dev: -1, ino }, isEndless && { size: ENDLESS });
  };
  calls.read = (stream, heap, at, length, position) => {
    const count = read(stream, heap, at, length, position);
    const bytes = new Uint8Array(heap.buffer, at, count);
    if (isEndless && position === 0 && hasPlainSuperblock(bytes)) bytes.set(words(ENDLESS), END_OF_FILE);
    return count;
  };
  const release = (): void => {
    for (const stream of calls.streams) {
      // Each error also leaves open the temporary file that its message passed through.
      if (stream && (own.has(stream) || stream.path.startsWith("/tmp/tmpfile_"))) calls.close(stream);
    }
  };
  try {
    return { opened: finishing(module, open), release };
  } catch (error) {
    release();
    throw error;
  } finally {
    Object.assign(calls, { fstat, read });
  }
}
