/** From a text file's bytes to its text. */
import { refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";

/** Windows-1252 from 0x80 to 0x9F, where some versions of Node decode Latin-1 instead. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    return refuse("encoding", 'a name such as "windows-1251"', encoding);
  }
}

/** The text in one encoding, or nothing if the bytes are not valid in it. */
function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = decoderFor(encoding);
  try {
    const text = decoder.decode(bytes);
    return decoder.encoding === "windows-1252"
      ? text.replace(/[\x80-\x9F]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80])
      : text;
  } catch {
    return undefined;
  }
}

/** UTF-16 shows by its mark, or by the zeros that are half of every digit. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe || mark === 0xfeff) return mark === 0xfffe ? "utf-16le" : "utf-16be";
  const start = bytes.subarray(0, 1000);
  const [even, odd] = [0, 1].map(
    (parity) => start.filter((byte, k) => byte === 0 && k % 2 === parity).length,
  );
  if (Math.max(even, odd) > start.length / 4) return odd > even ? "utf-16le" : "utf-16be";
  return undefined;
}

const lineAt = (text: string, index: number): number => text.slice(0, index).split(/\r\n|\r|\n/).length;

/** Text that is not UTF-8 is read as Windows-1252, unless its accents come in runs, as no Western word's do. */
export function decode(name: string, bytes: Uint8Array, given?: string): string {
  const encoding = given ?? markedEncoding(bytes);
  let text = decodeAs(bytes, encoding ?? "utf-8");
  if (text === undefined && encoding === undefined) {
    text = decodeAs(bytes, "windows-1252") ?? "";
    const run = text.search(/[\u0080-\uFFFF]{3}/);
    if (run >= 0 && !text.includes("\0")) {
      fail(
        "parse",
        `${name}, line ${lineAt(text, run)}: the text is neither UTF-8 nor Western European. Give its encoding, such as "windows-1251".`,
      );
    }
  }
  if (text === undefined)
    return fail("parse", `${name} is not valid ${encoding}. Check its encoding, and that it is complete.`);
  if (text.includes("\0")) fail("parse", `${name} is not a text file. Save it as CSV.`);
  // Joined files may repeat the mark, and DOS programs end with Ctrl-Z.
  const unmarked = text.replaceAll("\uFEFF", "");
  return unmarked.trimEnd().endsWith("\x1A") ? unmarked.slice(0, unmarked.lastIndexOf("\x1A")) : unmarked;
}
