/** An array in another program's file, whatever the format. */
import type { NdArray } from "../../core/ndarray.js";
import type { NumberType } from "../number-types.js";

export type Attribute =
  { readonly text: string } | { readonly numbers: readonly number[]; readonly type: NumberType | undefined };

export interface StoredDimension {
  readonly name: string | undefined;
  /** The arrays that the file attaches to it as coordinates. */
  readonly scales: readonly StoredArray[];
}

export interface StoredArray {
  /** Without a leading "/". */
  readonly path: string;
  readonly shape: readonly number[];
  /** Nothing, unless it holds real numbers. */
  readonly type: NumberType | undefined;
  /** Whether NetCDF wrote it, and so fills with default values what was never written. */
  readonly isNetcdf: boolean;
  readonly attribute: (name: string) => Attribute | undefined;
  readonly dimensions: () => StoredDimension[];
  /** The numbers as they are stored, with each axis that has an index fixed at it and removed. */
  readonly read: (indices: readonly (number | undefined)[]) => NdArray;
}

export interface ArrayFile {
  readonly paths: () => string[];
  /** The paths of what lies directly in a group, whose own path is empty or ends in "/". */
  readonly members: (group: string) => string[];
  readonly find: (path: string) => StoredArray | undefined;
}
