/** Writes one set: a file that holds some consecutive writes of every task. */
import { imaginaryPart } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { Appender } from "../hdf5/appender.js";
import { flatten } from "../hdf5/arrays.js";
import { integers, setAttributes } from "../hdf5/library.js";
import type { Hdf5 } from "../hdf5/library.js";
import { isCount, TIME_SCALES } from "./contents.js";
import type { Contents, Stamp } from "./contents.js";
import { dedalusLayout } from "./dedalus-layout.js";
import { netcdfLayout } from "./netcdf-layout.js";
import type { Format } from "./sets.js";

export interface SetWriter {
  readonly file: Appender;
  /** Adds a write, given one array for each variable that does not lie in pieces. */
  readonly write: (stamp: Stamp, values: readonly NdArray[]) => Promise<void>;
}

export interface SetOptions {
  readonly format: Format;
  readonly isCompressed: boolean;
}

export async function createSet(
  h5: Hdf5,
  path: string,
  { variables, attributes }: Contents,
  { format, isCompressed }: SetOptions,
): Promise<SetWriter> {
  const isNetcdf = format === "netcdf";
  const layOut = isNetcdf ? netcdfLayout(variables) : await dedalusLayout(variables);
  const file = new Appender(
    h5,
    path,
    { isCompressed, isOrdered: isNetcdf, ...(isNetcdf ? { scale: "/t" } : { counter: "writes" }) },
    (root, declare) => {
      setAttributes(root, isNetcdf ? attributes : { ...attributes, writes: 0n });
      layOut(root, declare);
    },
  );
  const held = variables.filter(({ pieces }) => pieces === undefined);
  const rowsOf = (values: NdArray, k: number): Float64Array[] => {
    if (!held[k].isComplex) return [values.re];
    const im = imaginaryPart(values).re;
    return isNetcdf ? [values.re, im] : [flatten({ ...values, im })];
  };
  return {
    file,
    write: (stamp, values) =>
      file.append([
        ...values.flatMap(rowsOf),
        ...TIME_SCALES.toReversed().map((name) =>
          isCount(name) ? integers([stamp[name]]) : Float64Array.of(stamp[name]),
        ),
      ]),
  };
}
