/** What a copy of an output's writes leaves behind, and so what removing the sources would lose. */
import { scalesOf } from "../hdf5/arrays.js";
import { findDataset, textAttribute } from "../hdf5/library.js";
import type { File, Hdf5 } from "../hdf5/library.js";
import { CHECKSUMS } from "../hdf5/recovery.js";
import { attempt } from "../paths.js";
import type { Archive } from "./archive.js";
import { RUN_ATTRIBUTES } from "./contents.js";
import { withPiece } from "./pieces.js";
import type { SetReader } from "./set-reader.js";
import { membersOf } from "./stored-tasks.js";

/** The attributes that a copy has too, or that only say how a file is laid out. */
const UNDERSTOOD = new Set([
  ...RUN_ATTRIBUTES,
  ..."funspace_format set_number writes funspace_task funspace_pieces constant grid_space scales".split(" "),
  ..."global_shape local_start local_shape ext_mesh ext_coords".split(" "),
  ..."CLASS NAME DIMENSION_LIST DIMENSION_LABELS REFERENCE_LIST".split(" "),
]);

/** The members of a file other than some datasets, and the attributes that are not understood. */
function strangers(
  h5: Hdf5,
  file: File,
  known: ReadonlySet<string>,
  expressions: readonly string[],
): string[] {
  const members = membersOf(h5, file).flatMap(([path]) =>
    known.has(`/${path}`) || path === CHECKSUMS ? [] : [`/${path}`],
  );
  const owners = [file, ...file.paths().flatMap((path) => (path === CHECKSUMS ? [] : [file.get(path)]))];
  const attributes = owners.flatMap((owner) => {
    if (!(owner instanceof h5.api.Group || owner instanceof h5.api.Dataset)) return [];
    const isCopied = (name: string): boolean =>
      UNDERSTOOD.has(name) ||
      (name === "long_name" && expressions.some((text) => text === textAttribute(owner, name)));
    return Object.keys(owner.attrs).flatMap((name) =>
      isCopied(name) ? [] : [`the attribute ${name} of ${owner.path}`],
    );
  });
  return [...members, ...attributes].map((what) => `${what} in ${file.filename}`);
}

function uncopiedIn(set: SetReader): string[] {
  const { h5, file, stamps } = set;
  const datasets = set.tasks.flatMap((task) => task.datasets);
  const scales = set.tasks.flatMap(({ variable: { dimensions }, datasets: parts }) => {
    const isUnread = dimensions.some(({ kind, coordinates }) => kind === "other" && !coordinates);
    return (isUnread ? [] : parts).flatMap((dataset) =>
      (dataset.shape ?? []).flatMap((_, axis) => (axis > 0 ? scalesOf(h5, dataset, axis).slice(0, 1) : [])),
    );
  });
  const known = new Set([
    "/scales/constant",
    ...[...datasets, ...scales, ...set.timeScales].map(({ path }) => path),
  ]);
  const inFile = (own: File): string[] => [
    ...strangers(
      h5,
      own,
      known,
      set.variables.map(({ expression }) => expression),
    ),
    // A kill can leave one row of a write that was never completed.
    ...datasets.flatMap(({ path }) =>
      (findDataset(h5, own, path)?.shape?.[0] ?? 0) > stamps.length + 1
        ? [`the rows of ${path} in ${own.filename} that have no whole write`]
        : [],
    ),
  ];
  return [
    ...(set.lost > 0 ? [`the damaged writes at the end of ${set.path}`] : []),
    ...inFile(file),
    ...set.pieces().flatMap((path) => withPiece(h5, path, (piece) => inFile(piece.file))),
  ];
}

/** A phrase for each such thing. A copy takes the description of the run from the first set. */
export function uncopied(archive: Archive): string[] {
  const [first] = archive.contents;
  return archive.files.flatMap((file, k) => {
    const { attributes, variables } = archive.contents[k];
    const expressions = variables.filter(({ name, expression }) =>
      first.variables.some((other) => other.name === name && other.expression !== expression),
    );
    return [
      ...RUN_ATTRIBUTES.flatMap((name) =>
        name === "handler_name" || attributes[name] === first.attributes[name]
          ? []
          : [`the different ${name} of ${file}`],
      ),
      ...expressions.map(({ name }) => `the different expression of ${name} in ${file}`),
      ...attempt(`read ${file}`, () => uncopiedIn(archive.open(file))),
    ];
  });
}
