/** Writes one process's parts of the tasks of a set, as Dedalus lays such files out. */
import type { Box } from "../../core/boxes.js";
import type { NdArray } from "../../core/ndarray.js";
import { Appender } from "../hdf5/appender.js";
import { flatten } from "../hdf5/arrays.js";
import { integers, setAttributes } from "../hdf5/library.js";
import type { Hdf5 } from "../hdf5/library.js";
import { attempt, folderOf } from "../paths.js";
import { platform } from "../platform/node.js";
import { shapeOf } from "./contents.js";
import type { Variable } from "./contents.js";

export interface PieceWriter {
  readonly file: Appender;
  readonly write: (values: readonly NdArray[]) => Promise<void>;
}

export function createPiece(
  h5: Hdf5,
  path: string,
  parts: readonly { readonly variable: Variable; readonly box: Box }[],
  isCompressed: boolean,
): PieceWriter {
  attempt(`write ${path}`, () => platform.makeFolder(folderOf(path)));
  const file = new Appender(h5, path, { isCompressed, isOrdered: false }, (root, declare) => {
    const tasks = root.create_group("tasks", true);
    for (const { variable, box } of parts) {
      setAttributes(declare(tasks, variable.name, variable.isComplex ? "complex" : "real", box.shape), {
        global_shape: integers(shapeOf(variable)),
        local_start: integers(box.start),
        local_shape: integers(box.shape),
      });
    }
  });
  return { file, write: (values) => file.append(values.map(flatten)) };
}
