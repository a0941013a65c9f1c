/**
 * Where the few numbers that an append changes lie in a file's bytes. This reads version 1 object headers,
 * as section IV.A of the HDF5 File Format Specification defines them. They have no checksums.
 */
import { fail } from "../../core/errors.js";
import type { Dataset, Group } from "./library.js";

const MESSAGE = { dataspace: 1, layout: 8, attribute: 12, continuation: 16 };

/** The place of the file's length in a version 0 superblock. */
export const END_OF_FILE = 40;

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The address of an object's header, which is what a reference to it holds. */
export const addressOf = (object: Group | Dataset): number =>
  Number(viewOf(Uint8Array.from(object.create_reference().ref_data)).getBigUint64(0, true));

function expectVersion(file: Uint8Array, at: number, version: number): void {
  if (file[at] !== version)
    fail("io", "This h5wasm writes structures that funspace cannot append to. Install h5wasm 0.10.");
}

/** The places of the bodies of an object's messages of one type. */
function messages(file: Uint8Array, header: number, type: number): number[] {
  expectVersion(file, 8, 0);
  expectVersion(file, header, 1);
  const view = viewOf(file);
  const found: number[] = [];
  const blocks = [{ start: header + 16, length: view.getUint32(header + 8, true) }];
  for (const { start, length } of blocks) {
    for (let at = start; at + 8 <= start + length; at += 8 + view.getUint16(at + 2, true)) {
      const kind = view.getUint16(at, true);
      if (kind === type) found.push(at + 8);
      if (kind !== MESSAGE.continuation) continue;
      blocks.push({
        start: Number(view.getBigUint64(at + 8, true)),
        length: Number(view.getBigUint64(at + 16, true)),
      });
    }
  }
  return found;
}

/** The places of a chunked dataset's first length, and of the address of its chunk index. */
export function placesOf(file: Uint8Array, header: number): { length: number; index: number } {
  const [[dataspace], [layout]] = [MESSAGE.dataspace, MESSAGE.layout].map((type) =>
    messages(file, header, type),
  );
  expectVersion(file, dataspace, 1);
  expectVersion(file, layout, 3);
  return { length: dataspace + 8, index: layout + 3 };
}

/** The place of an attribute's value, which follows its name, type and shape, each padded to eight bytes. */
export function placeOfAttribute(file: Uint8Array, header: number, name: string): number {
  const view = viewOf(file);
  for (const at of messages(file, header, MESSAGE.attribute)) {
    expectVersion(file, at, 1);
    const sizes = [2, 4, 6].map((offset) => view.getUint16(at + offset, true));
    if (new TextDecoder().decode(file.subarray(at + 8, at + 7 + sizes[0])) !== name) continue;
    return sizes.reduce((place, size) => place + 8 * Math.ceil(size / 8), at + 8);
  }
  return fail("io", `The new file lacks its attribute ${name}.`);
}
