/**
 * Where the few numbers that an append changes lie in a file. This reads version 0 superblocks and version 1
 * object headers, as sections II.A and IV.A of the HDF5 File Format Specification define them. They have no checksums.
 */
import type * as H5 from "h5wasm/node";
import { fail } from "../../core/errors.js";
import type { Handle } from "../platform/types.js";

const MESSAGE = { dataspace: 1, layout: 8, attribute: 12, continuation: 16 };
const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];

/** The place of the file's length in the superblock. */
export const END_OF_FILE = 40;

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Addresses and lengths as a file holds them. */
export const words = (...values: readonly number[]): Uint8Array =>
  new Uint8Array(BigInt64Array.from(values, BigInt).buffer);

/** The word at a position. Bytes past the end of the file count as zeros, as they do for HDF5. */
export function wordAt(file: Handle, position: number): number {
  const bytes = new Uint8Array(8);
  bytes.set(file.read(8, position));
  return Number(viewOf(bytes).getBigInt64(0, true));
}

/** Whether a file starts with a superblock of version 0 that has eight-byte addresses. */
export const hasPlainSuperblock = (start: Uint8Array): boolean =>
  start.length >= END_OF_FILE + 8 &&
  SIGNATURE.every((byte, k) => start[k] === byte) &&
  start[8] === 0 &&
  start[13] === 8;

/** The address of an object's header, which is what a reference to it holds. */
export const addressOf = (object: H5.Group | H5.Dataset): number =>
  Number(viewOf(Uint8Array.from(object.create_reference().ref_data)).getBigUint64(0, true));

function expectStructure(isExpected: boolean): void {
  if (!isExpected)
    fail(
      "io",
      "The file has HDF5 structures that funspace cannot change. Use another folder, and h5wasm 0.10.",
    );
}

interface Message {
  readonly place: number;
  readonly body: Uint8Array;
}

/** An object's messages of one type. */
function messages(file: Handle, header: number, type: number): Message[] {
  const prefix = file.read(16, header);
  expectStructure(hasPlainSuperblock(file.read(END_OF_FILE + 8, 0)) && prefix[0] === 1);
  const found: Message[] = [];
  const blocks = [{ start: header + 16, length: viewOf(prefix).getUint32(8, true) }];
  for (const { start, length } of blocks) {
    const bytes = file.read(length, start);
    const view = viewOf(bytes);
    for (let at = 0; at + 8 <= length; at += 8 + view.getUint16(at + 2, true)) {
      const [kind, place] = [view.getUint16(at, true), start + at + 8];
      if (kind === type) found.push({ place, body: bytes.subarray(at + 8) });
      if (kind === MESSAGE.continuation)
        blocks.push({ start: wordAt(file, place), length: wordAt(file, place + 8) });
    }
  }
  return found;
}

/** The places of a chunked dataset's first length, and of the address of its chunk index. */
export function placesOf(file: Handle, header: number): { length: number; index: number } {
  const [[dataspace], [layout]] = [MESSAGE.dataspace, MESSAGE.layout].map((type) =>
    messages(file, header, type),
  );
  expectStructure(dataspace.body[0] === 1 && layout.body[0] === 3 && layout.body[1] === 2);
  return { length: dataspace.place + 8, index: layout.place + 3 };
}

/** The place of an attribute's value, which follows its name, type and shape, each padded to eight bytes. */
export function placeOfAttribute(file: Handle, header: number, name: string): number {
  for (const { place, body } of messages(file, header, MESSAGE.attribute)) {
    const sizes = [2, 4, 6].map((offset) => viewOf(body).getUint16(offset, true));
    if (body[0] !== 1 || new TextDecoder().decode(body.subarray(8, 7 + sizes[0])) !== name) continue;
    return sizes.reduce((at, size) => at + 8 * Math.ceil(size / 8), place + 8);
  }
  return fail("io", `The file lacks its attribute ${name}.`);
}
