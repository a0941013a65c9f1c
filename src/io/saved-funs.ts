/** Funs in files and in JSON, bit for bit: a space's description, and the coefficients. */
import { checkOptions, isRecord, refuse } from "../core/checks.js";
import { fail, FunspaceError } from "../core/errors.js";
import { firstNonFinite, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import type { Value } from "../core/values.js";
import { partsOf, toCurvedFun } from "../fun/curved/object.js";
import { revivedParts, storedParts } from "../fun/curved/stored.js";
import type { CurvedFun } from "../fun/curved/types.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Fun } from "../fun/types.js";
import { describeSpace, reviveSpace } from "../spaces/catalogue.js";
import { describeCurved, isCurved } from "../spaces/curved/space.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { numberText } from "./csv/table.js";
import { readDataset, writeArray } from "./hdf5/arrays.js";
import {
  checkVersion,
  createHdf5,
  datasetIn,
  FORMAT_VERSION,
  holdsKind,
  loadHdf5,
  readHdf5,
  setAttributes,
  textAttribute,
} from "./hdf5/library.js";
import { stateOf, toPath } from "./paths.js";
import { warrantFor } from "./removal.js";
import type { Warrant } from "./removal.js";

export const spaceToJson = (space: Space): string =>
  JSON.stringify(isCurved(space) ? describeCurved(space) : describeSpace(space));

/** A Fun's coefficients, and the JSON that describes their space. */
function unwrap(fun: unknown): { description: string; coefficients: NdArray } {
  const parts = partsOf(fun);
  const curved = parts && storedParts(parts);
  if (curved) return { ...curved, description: JSON.stringify(curved.description) };
  const { space, coefficients } = expansionOf(fun) ?? refuse("What is saved", "a Fun", fun);
  return { description: spaceToJson(space), coefficients };
}

/** Reports any fault in stored data as one of the file, and not of the caller's arguments. */
export function reviving<T>(what: string, revive: () => T): T {
  try {
    return revive();
  } catch (error) {
    if (error instanceof FunspaceError && (error.code === "io" || error.code === "limit")) throw error;
    return fail(
      "io",
      `${what} is damaged, or is not what was expected: ${error instanceof Error ? error.message : String(error)}`,
      error,
    );
  }
}

function assemble<V extends Value, P extends Coordinates>(
  description: unknown,
  coefficients: NdArray,
): Fun<V, P> {
  const parts = revivedParts(description, coefficients);
  if (parts) return toCurvedFun(parts) as unknown as Fun<V, P>;
  const [space, { shape, re }] = [reviveSpace(description), coefficients];
  const fits =
    shape.length === space.valueShape.length + space.axes.length &&
    space.valueShape.every((length, k) => length === shape[k]);
  if (
    !fits ||
    re.length === 0 ||
    sizeOf(shape) !== re.length ||
    !shape.every((length) => Number.isInteger(length) && length > 0)
  ) {
    fail("incompatible", `Its coefficients do not fit ${String(space)}.`);
  }
  if (firstNonFinite(coefficients) >= 0) fail("non-finite", "Its coefficients are not finite.");
  return toFun({ space, coefficients });
}

/** Writes a Fun to an HDF5 file in one step. It replaces a saved Fun, but no other file unless told to overwrite. */
export async function saveFun(
  path: string,
  fun: Fun<Value, Coordinates> | CurvedFun<Value>,
  options: { readonly overwrite?: boolean } = {},
): Promise<void> {
  checkOptions("saveFun", options, ["overwrite"]);
  const { description, coefficients } = unwrap(fun);
  const [h5, target] = [await loadHdf5(), toPath(path)];
  const state = stateOf(target);
  const warrant: Warrant =
    options.overwrite === undefined && holdsKind(h5, target, "fun")
      ? { reason: "superseded", state }
      : warrantFor(target, options.overwrite);
  createHdf5(h5, target, { warrant }, (file) => {
    setAttributes(file, { funspace_kind: "fun", funspace_space: description });
    writeArray(h5, file, "coefficients", coefficients);
  });
}

/** Reads a Fun that `saveFun` wrote. Its type depends on the file, so the caller may state it. */
export async function loadFun<V extends Value = number, P extends Coordinates = number>(
  path: string,
): Promise<Fun<V, P>> {
  const h5 = await loadHdf5();
  return readHdf5(h5, toPath(path), (file) => {
    if (textAttribute(file, "funspace_kind") !== "fun")
      fail("io", `${path} was not written by saveFun. Try openOutput or loadArray.`);
    const coefficients = readDataset(h5, datasetIn(h5, file, "coefficients"));
    return reviving(path, () =>
      assemble<V, P>(JSON.parse(textAttribute(file, "funspace_space") ?? ""), coefficients),
    );
  });
}

/** A Fun as JSON text. */
export function funToJson(fun: Fun<Value, Coordinates> | CurvedFun<Value>): string {
  const { description, coefficients } = unwrap(fun);
  // JSON.stringify would drop the sign of a zero.
  const [re, im] = [coefficients.re, coefficients.im].map(
    (plane) => plane && `[${Array.from(plane, numberText).join()}]`,
  );
  return `{"format":${FORMAT_VERSION},"space":${description},"shape":[${coefficients.shape.join()}],"re":${re},"im":${im}}`;
}

/** The Fun in a text from `funToJson`. */
export function funFromJson<V extends Value = number, P extends Coordinates = number>(
  text: string,
): Fun<V, P> {
  return reviving("The JSON of a Fun", () => {
    const data: unknown = JSON.parse(text);
    if (!isRecord(data) || typeof data.format !== "number")
      return refuse("It", "an object with a format version", data);
    checkVersion("The JSON of a Fun", data.format);
    const numbers = toNdArray("Its coefficients", data.im === null ? data.re : { re: data.re, im: data.im });
    return assemble<V, P>(data.space, {
      ...numbers,
      shape: Array.from(toNdArray("Its shape", data.shape).re),
    });
  });
}
