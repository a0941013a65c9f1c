/**
 * Tasks of a parallel run, which lie in one file for each process. They are joined here and not by HDF5,
 * which would read zeros for a piece that is missing or short.
 */
import { paste } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import { zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { folderOf } from "../files.js";
import { isComplexDataset, readArray } from "../hdf5/arrays.js";
import { datasetIn, numericAttribute, readHdf5 } from "../hdf5/library.js";
import type { Dataset, Hdf5 } from "../hdf5/library.js";
import { platform } from "../platform/node.js";
import { piecePath } from "./sets.js";

const MOST_PIECES = 2 ** 20;

/** The files that a dataset of a joint file draws on: none, if it holds its own data. Ours count them, and Dedalus's are virtual. */
export function piecesOf(joint: string, dataset: Dataset): string[] {
  const [count] = numericAttribute(dataset, "funspace_pieces");
  if (count !== undefined) {
    if (!(count >= 1 && count <= MOST_PIECES))
      fail("io", `${joint} claims ${count} pieces of ${dataset.path}.`);
    return Array.from({ length: count }, (_, rank) => piecePath(joint, rank));
  }
  const sources = dataset.metadata.virtual_sources ?? [];
  return [...new Set(sources.map((source) => platform.resolve(folderOf(joint), source.file_name)))];
}

export function readPieces(h5: Hdf5, files: readonly string[], dataset: Dataset, row: number): NdArray {
  const whole = zeros(dataset.shape?.slice(1) ?? [], isComplexDataset(dataset));
  let covered = 0;
  for (const path of files) {
    readHdf5(h5, path, (file) => {
      const piece = datasetIn(h5, file, dataset.path);
      const [block, start] = [readArray(h5, piece, [row]), numericAttribute(piece, "local_start")];
      const fits =
        start.length === whole.shape.length &&
        whole.shape.every((length, axis) => start[axis] >= 0 && start[axis] + block.shape[axis] <= length);
      if (!fits || (block.im === null) !== (whole.im === null))
        fail("io", `${path} holds a piece of ${dataset.path} that does not fit the whole.`);
      paste(whole, block, start);
      covered += block.re.length;
    });
  }
  if (covered !== whole.re.length)
    fail(
      "io",
      `The files of the processes hold ${covered} of the ${whole.re.length} numbers in ${dataset.path}.`,
    );
  return whole;
}
