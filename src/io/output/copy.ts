/** Copies an output's writes into one file, and verifies the copy. */
import { fail } from "../../core/errors.js";
import { planesOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { draftFor } from "../files.js";
import type { Warrant } from "../removal.js";
import type { Archive } from "./archive.js";
import { TIME_SCALES } from "./contents.js";
import type { Variable } from "./contents.js";
import { coordinatesOr } from "./dedalus-layout.js";
import { SetReader, withSet } from "./set-reader.js";
import { createSet } from "./set-writer.js";
import type { SetOptions } from "./set-writer.js";

/** All that gives a variable's numbers their meaning. */
const signature = ({ isComplex, dimensions }: Variable): string =>
  JSON.stringify([
    isComplex,
    dimensions.map((dimension) => {
      const { kind, length, odd, wavenumbers } = dimension;
      const hasPoints = kind !== "component" && kind !== "constant";
      return [kind, length, odd, wavenumbers, hasPoints && coordinatesOr(dimension).join()];
    }),
  ]);

/** The named variables, or all, which every set must hold in the same shape and on the same grid. */
export function commonVariables(archive: Archive, names?: readonly string[]): Variable[] {
  const all = archive.contents.flatMap(({ variables }) => variables);
  return (names ?? [...new Set(all.map(({ name }) => name))]).map((name) => {
    const found = all.filter((variable) => variable.name === name);
    if (found.length === archive.files.length && new Set(found.map(signature)).size === 1) return found[0];
    return fail(
      "incompatible",
      `The sets of ${archive.path} do not all hold ${name} in one shape. Take them one file at a time.`,
    );
  });
}

function sameBits(a: NdArray, b: NdArray): boolean {
  const others = planesOf(b);
  return planesOf(a).every((plane, p) => plane.every((x, k) => Object.is(x, others[p][k])));
}

/** The file appears only once it has been read back and found equal to its source. */
export async function copyWrites(
  archive: Archive,
  variables: readonly Variable[],
  writes: Archive["writes"],
  path: string,
  options: SetOptions & { readonly warrant: Warrant },
): Promise<void> {
  const draft = draftFor(path);
  const valuesOf = (set: SetReader, row: number): NdArray[] =>
    variables.map(({ name }) => set.read(name, row));
  const differs = (what: string): never =>
    fail("io", `${what} of the copy differs from its source. Nothing was changed.`);
  try {
    const attributes = { ...archive.contents[0].attributes, set_number: 1n };
    const { file, write } = await createSet(archive.h5, draft.path, { variables, attributes }, options);
    try {
      for (const stamp of writes) await write(stamp, valuesOf(archive.open(stamp.file), stamp.row));
    } finally {
      file.close();
    }
    withSet(new SetReader(archive.h5, draft.path), (copy) => {
      for (const variable of variables)
        if (signature(copy.variable(variable.name)) !== signature(variable))
          differs(`The grid of ${variable.name}`);
      writes.forEach((stamp, row) => {
        const [expected, actual] = [valuesOf(archive.open(stamp.file), stamp.row), valuesOf(copy, row)];
        const isSame = TIME_SCALES.every((name) => Object.is(stamp[name], copy.stamps[row]?.[name]));
        if (!isSame || !expected.every((values, k) => sameBits(values, actual[k]))) differs(`Write ${row}`);
      });
    });
    draft.publish(options.warrant);
  } finally {
    draft.discard();
  }
}
