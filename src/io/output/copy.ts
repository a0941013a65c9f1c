/** Copies an output's writes into one file, and verifies the copy. */
import { fail } from "../../core/errors.js";
import { planesOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { attempt, draftOf } from "../files.js";
import { platform } from "../platform/node.js";
import type { Archive } from "./archive.js";
import { shapeOf, TIME_SCALES } from "./contents.js";
import type { Variable } from "./contents.js";
import { SetReader } from "./set-reader.js";
import { createSet } from "./set-writer.js";
import type { SetOptions } from "./set-writer.js";

/** The named variables, or all, which every set must hold in the same shape and on the same grid. */
export function commonVariables(archive: Archive, names?: readonly string[]): Variable[] {
  const all = archive.contents.flatMap(({ variables }) => variables);
  const signature = (variable: Variable): string =>
    [
      variable.isComplex,
      shapeOf(variable),
      ...variable.dimensions.map(({ coordinates }) => coordinates?.join()),
    ].join(";");
  return (names ?? [...new Set(all.map(({ name }) => name))]).map((name) => {
    const found = all.filter((variable) => variable.name === name);
    if (found.length === archive.files.length && new Set(found.map(signature)).size === 1) return found[0];
    return fail(
      "incompatible",
      `The sets of ${archive.path} do not all hold ${name} in one shape. Take them one file at a time.`,
    );
  });
}

const sameBits = (a: NdArray, b: NdArray): boolean =>
  planesOf(a).every((plane, p) => plane.every((x, k) => Object.is(x, planesOf(b)[p][k])));

/** The file appears only once it has been read back and found equal to its source. */
export async function copyWrites(
  archive: Archive,
  variables: readonly Variable[],
  writes: Archive["writes"],
  path: string,
  options: SetOptions,
): Promise<void> {
  const draft = draftOf(path);
  const valuesOf = (set: SetReader, row: number): NdArray[] =>
    variables.map(({ name }) => set.read(name, row));
  try {
    const attributes = { ...archive.contents[0].attributes, set_number: 1n };
    const { file, write } = await createSet(archive.h5, draft, { variables, attributes }, options);
    try {
      for (const stamp of writes) await write(stamp, valuesOf(archive.open(stamp.file), stamp.row));
    } finally {
      file.close();
    }
    const copy = new SetReader(archive.h5, draft);
    try {
      writes.forEach((stamp, row) => {
        const [expected, actual] = [valuesOf(archive.open(stamp.file), stamp.row), valuesOf(copy, row)];
        const isSame = TIME_SCALES.every((name) => Object.is(stamp[name], copy.stamps[row]?.[name]));
        if (!isSame || !expected.every((values, k) => sameBits(values, actual[k])))
          fail("io", `Write ${row} of the copy differs from its source. Nothing was changed.`);
      });
    } finally {
      copy.close();
    }
    attempt(`write ${path}`, () => platform.rename(draft, path));
  } finally {
    attempt(`remove ${draft}`, () => platform.remove(draft));
  }
}
