/** Sizes past which the library refuses, so that no input can hang it or exhaust the machine. */
import { fail } from "./errors.js";

/** The spacing of doubles just above 1. */
export const EPSILON = Number.EPSILON;

export const LIMITS = {
  /** Entries of one array: 1 GiB of doubles. */
  arrayLength: 2 ** 27,
  /** Bytes that one WebAssembly memory can address, less a page. */
  memoryBytes: 2 ** 32 - 2 ** 16,
  /** Order of a derivative, and power of an operator. */
  order: 200,
  /** Characters in one equation or expression. */
  expressionLength: 20_000,
  /** Depth of one expression. */
  expressionDepth: 200,
} as const;

export function formatBytes(bytes: number): string {
  const power = Math.max(0, Math.min(3, Math.floor(Math.log2(bytes) / 10)));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["bytes", "KiB", "MiB", "GiB"][power]}`;
}

/** Refuses an array before it is allocated. */
export function checkLength(length: number): number {
  if (length <= LIMITS.arrayLength) return length;
  const [needed, most] = [length, LIMITS.arrayLength].map((count) => formatBytes(8 * count));
  return fail("limit", `An array of ${length} numbers needs ${needed}; the limit is ${most}. Use fewer.`);
}

/** Reports that no WebAssembly memory could be made. Each reserves some 10 GiB of addresses, however little it uses. */
export const refuseAddressSpace = (cause: unknown): never =>
  fail(
    "limit",
    "The system refused the address space for a WebAssembly memory. Raise ulimit -v, or start Node with --disable-wasm-trap-handler.",
    cause,
  );
