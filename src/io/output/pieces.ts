/**
 * Tasks of a parallel run, which lie in one file for each process. They are joined here and not by HDF5,
 * which would read zeros for a piece that is missing or short.
 */
import { paste } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import { zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { isComplexDataset, readDataset } from "../hdf5/arrays.js";
import { datasetIn, numericAttribute, readAndClose } from "../hdf5/library.js";
import type { Dataset, Hdf5 } from "../hdf5/library.js";
import { GrowingFile } from "../hdf5/recovery.js";
import { folderOf } from "../paths.js";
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

export function withPiece<T>(h5: Hdf5, path: string, use: (piece: GrowingFile) => T): T {
  const piece = new GrowingFile(h5, path);
  return readAndClose(piece.file, () => use(piece));
}

export function readPieces(h5: Hdf5, files: readonly string[], dataset: Dataset, row: number): NdArray {
  const whole = zeros(dataset.shape?.slice(1) ?? [], isComplexDataset(dataset));
  let covered = 0;
  for (const path of files) {
    withPiece(h5, path, (piece) => {
      const own = datasetIn(h5, piece.file, dataset.path);
      const [block, start] = [readDataset(h5, own, [row]), numericAttribute(own, "local_start")];
      if (piece.wholeRows(row + 1, { first: row }) <= row)
        fail(
          "io",
          `${path} has lost its part of write ${row}, as after a loss of power. Resume the run to make it again.`,
        );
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
