/** What files need of their surroundings. Bundlers put browser.ts in the place of node.ts. */
import type * as H5 from "h5wasm/node";

/** An open file. */
export interface Handle {
  /** Some bytes from a position: fewer than were asked for, if the file ends first. */
  readonly read: (length: number, position: number) => Uint8Array;
  readonly write: (bytes: Uint8Array, position: number) => void;
  /** Returns once what was written would survive a loss of power. */
  readonly sync: () => void;
  readonly close: () => void;
}

/** Enough to tell whether a file has been replaced or changed. */
export interface FileState {
  /** The same for all paths to one file. */
  readonly inode: string;
  readonly size: number;
  readonly modified: number;
}

export interface Platform {
  readonly importHdf5: () => Promise<typeof H5>;
  /** Must be awaited before any file is touched. Loading HDF5 implies it. */
  readonly ready: () => Promise<unknown>;

  /** A path made absolute, with "/" between its parts. */
  readonly resolve: (...parts: string[]) => string;
  /** An absolute path with no symbolic link in the part of it that exists. */
  readonly realPath: (path: string) => string;
  readonly kindOf: (path: string) => "file" | "folder" | undefined;
  readonly stateOf: (path: string) => FileState | undefined;
  readonly list: (folder: string) => string[];
  readonly makeFolder: (path: string) => void;
  /** Returns once the names in a folder would survive a loss of power. */
  readonly syncFolder: (path: string) => void;
  /** Removes a file or an empty folder, if it is there. For removal.ts alone. */
  readonly remove: (path: string) => void;
  /** Renames a file in one step, and tells whether it could: a taken name stops it unless it may replace. For removal.ts alone. */
  readonly rename: (from: string, to: string, mayReplace: boolean) => boolean;
  readonly read: (path: string) => Uint8Array;
  /** Opens an existing file, or creates one that must not exist. */
  readonly open: (path: string, mode: "read" | "change" | "create") => Handle;

  /** Text that identifies this process among all that may share a folder, or ever have. */
  readonly identity: string;
  /** Whether the process with an identity is known to have ended. */
  readonly hasEnded: (identity: string) => boolean;
  /** Blocks, where other processes may be waited for. */
  readonly sleep: (milliseconds: number) => void;
  /** Calls a listener at the first request to stop, such as Ctrl-C, until the returned function is called. */
  readonly onInterrupt: (listener: () => void) => () => void;
}
