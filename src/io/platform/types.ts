/** What files need of their surroundings. Bundlers put browser.ts in the place of node.ts. */
import type * as H5 from "h5wasm/node";
import type { parse } from "csv-parse/sync";

/** A file that is open for writing. */
export interface Handle {
  readonly write: (bytes: Uint8Array, position: number) => void;
  /** Returns once what was written would survive a loss of power. */
  readonly sync: () => void;
  readonly close: () => void;
}

export interface Platform {
  readonly importHdf5: () => Promise<typeof H5>;
  readonly importCsv: () => Promise<typeof parse>;
  /** Must be awaited before any file is touched. Loading HDF5 implies it. */
  readonly ready: () => Promise<unknown>;

  /** A path made absolute, with "/" between its parts. */
  readonly resolve: (...parts: string[]) => string;
  readonly kindOf: (path: string) => "file" | "folder" | undefined;
  readonly sizeOf: (path: string) => number;
  readonly list: (folder: string) => string[];
  readonly makeFolder: (path: string) => void;
  /** Removes a file or an empty folder, if it is there. */
  readonly remove: (path: string) => void;
  /** Replaces any file at the new path in one step. */
  readonly rename: (from: string, to: string) => void;
  readonly read: (path: string) => Uint8Array;
  /** Opens an existing file to change it, or creates one that must not exist. */
  readonly open: (path: string, mode: "change" | "create") => Handle;

  /** Text that identifies this process among all that may share a folder. */
  readonly identity: string;
  /** Whether the process with an identity is known to have ended. */
  readonly hasEnded: (identity: string) => boolean;
  /** Calls a listener at the first request to stop, such as Ctrl-C, until the returned function is called. */
  readonly onInterrupt: (listener: () => void) => () => void;
}
