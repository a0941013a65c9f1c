/** Images inside an SVG. Observable Plot's own need a canvas, which Node and workers lack. */
import { platform } from "./platform/node.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** Eight bits a pixel, indexing a palette; then the only compression and filter methods, and no interlacing. */
const INDEXED = [8, 3, 0, 0, 0];

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) crc = CRC_TABLE[(crc ^ byte) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const bigEndian = (n: number): number[] => [24, 16, 8, 0].map((shift) => (n >>> shift) & 0xff);

function chunk(type: string, data: ArrayLike<number>): ArrayLike<number>[] {
  const body = new Uint8Array(4 + data.length);
  body.set(new TextEncoder().encode(type));
  body.set(data, 4);
  return [bigEndian(data.length), body, bigEndian(crc32(body))];
}

/** A PNG as a data URL. Its palette has up to 256 colours, as red, green and blue, and row 0 is the top. */
export function imageUrl(
  [width, height]: readonly number[],
  palette: readonly (readonly number[])[],
  indexAt: (column: number, row: number) => number,
): string {
  // Each row starts with its filter, which is 0 for none.
  const rows = new Uint8Array((width + 1) * height);
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++)
      rows[row * (width + 1) + column + 1] = indexAt(column, row);
  const parts = [
    SIGNATURE,
    ...chunk("IHDR", [...bigEndian(width), ...bigEndian(height), ...INDEXED]),
    ...chunk("PLTE", palette.flat()),
    ...chunk("IDAT", platform.deflate(rows)),
    ...chunk("IEND", []),
  ];
  const text = parts.map((part) => Array.from(part, (byte) => String.fromCharCode(byte)).join("")).join("");
  return `data:image/png;base64,${btoa(text)}`;
}
