/** WebAssembly memory, handed out like a stack and freed with its owner by the garbage collector. */
import { fail } from "../core/errors.js";
import { formatBytes, LIMITS, refuseAddressSpace } from "../core/limits.js";
import { remembered } from "../core/memo.js";
import { copyOf } from "../core/planes.js";
import { instantiate } from "./module.js";
import type { Address, Kernels } from "./module.js";

const PAGE = 2 ** 16;
const CACHE_LINE = 64;

/** Bytes in a complex number, or in any pair of SIMD lanes. */
export const PAIR = 16;

/** Refuses work that cannot fit in one memory. */
export function checkMemory(bytes: number, certainty: "at least" | "about" = "at least"): void {
  if (bytes <= LIMITS.memoryBytes) return;
  fail(
    "limit",
    `This needs ${certainty} ${formatBytes(bytes)}, but WebAssembly memory ends at 4 GiB. Use fewer modes, or share them among more MPI ranks.`,
  );
}

/** Work on the items from `first` up to `end`, with the scratch of the given thread. */
export type RangeWork = (first: number, end: number, thread: number) => void;

/** A memory, the kernels that work in it, and the threads that call them. */
export interface Engine {
  readonly memory: WebAssembly.Memory;
  readonly kernels: Kernels;
  readonly threads: number;
  /**
   * Shares out a range, and returns when all is done. The work may do nothing but call kernels, since on other
   * threads its calls are only noted down, to be made there. Those give it NaN, so this returns the largest
   * number that any of them really gave.
   */
  readonly spread: (count: number, work: RangeWork) => number;
}

function newMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1 });
  } catch (cause) {
    return refuseAddressSpace(cause);
  }
}

function oneThread(): Engine {
  const memory = newMemory();
  const spread: Engine["spread"] = (count, work) => {
    work(0, count, 0);
    return -Infinity;
  };
  return { memory, kernels: instantiate(memory), threads: 1, spread };
}

export class Arena {
  readonly kernels: Kernels;
  readonly spread: Engine["spread"];
  readonly #memory: WebAssembly.Memory;
  readonly #threads: number;
  readonly #tables = new Map<string, Address>();
  #doubles: Float64Array;
  #words: Uint32Array;
  /** Address 0 is never handed out, so that it can mean "none". */
  #top = CACHE_LINE;
  /** Memory from here on has never been used, so it is zero without being touched. */
  #untouched = 0;

  constructor({ memory, kernels, threads, spread }: Engine = oneThread()) {
    [this.#memory, this.kernels, this.#threads, this.spread] = [memory, kernels, threads, spread];
    this.#doubles = new Float64Array(memory.buffer);
    this.#words = new Uint32Array(memory.buffer);
  }

  /** One of something for each thread, such as scratch. */
  perThread<T>(make: () => T): T[] {
    return Array.from({ length: this.#threads }, make);
  }

  /** The whole memory as doubles, indexed by address / 8. Any allocation may invalidate it. */
  get doubles(): Float64Array {
    return this.#doubles;
  }

  /** The whole memory as 32-bit words, indexed by address / 4. Any allocation may invalidate it. */
  get words(): Uint32Array {
    return this.#words;
  }

  /** The most bytes that have been in use at once. */
  get peak(): number {
    return this.#untouched;
  }

  /** Memory of no particular content. */
  #take(bytes: number): Address {
    const address = this.#top;
    const top = address + Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    if (top > this.#doubles.byteLength) this.#grow(top);
    this.#top = top;
    this.#untouched = Math.max(this.#untouched, top);
    return address;
  }

  /** Zeroed memory. */
  allocate(bytes: number): Address {
    const untouched = this.#untouched;
    const address = this.#take(bytes);
    if (address < untouched) this.#doubles.fill(0, address / 8, Math.min(this.#top, untouched) / 8);
    return address;
  }

  #grow(needed: number): void {
    checkMemory(needed);
    const have = this.#doubles.byteLength;
    try {
      this.#memory.grow(
        Math.ceil((Math.min(Math.max(needed, 1.5 * have), LIMITS.memoryBytes) - have) / PAGE),
      );
    } catch (cause) {
      fail("limit", `The system refused ${formatBytes(needed)} of memory. Use fewer modes.`, cause);
    }
    this.#doubles = new Float64Array(this.#memory.buffer);
    this.#words = new Uint32Array(this.#memory.buffer);
  }

  /** A copy of some doubles, padded with zeros to `length`. */
  store(values: ArrayLike<number>, length = values.length): Address {
    const address = this.allocate(8 * length);
    this.#doubles.set(values, address / 8);
    return address;
  }

  /** A record of 32-bit fields, as the kernels' classes declare them. */
  record(fields: ArrayLike<number>): Address {
    const address = this.#take(4 * fields.length);
    for (let k = 0; k < fields.length; k++) this.#words[address / 4 + k] = fields[k];
    return address;
  }

  /** A window on the memory, which any allocation may invalidate. */
  view(address: Address, length: number): Float64Array {
    return this.#doubles.subarray(address / 8, address / 8 + length);
  }

  /** A copy out of the memory. */
  read(address: Address, length: number): Float64Array {
    return copyOf(this.view(address, length));
  }

  /** A table that is made once for each key. */
  table(key: string, make: () => Address): Address {
    return remembered(this.#tables, key, make);
  }

  /** Runs some work, then takes back all that it allocated. */
  scoped<T>(work: () => T): T {
    const [top, tables] = [this.#top, this.#tables.size];
    try {
      return work();
    } finally {
      this.#top = top;
      if (this.#tables.size > tables) {
        for (const [key, address] of this.#tables) if (address >= top) this.#tables.delete(key);
      }
    }
  }
}

/** A memory cannot shrink, so the workspace is replaced once it has grown past this. */
const WORKSPACE_BYTES = 2 ** 27;
let shared: Arena | undefined;

/** The arena for brief work on ordinary arrays. Nothing in it but tables outlasts a call. */
export function workspace(): Arena {
  if (shared === undefined || shared.peak > WORKSPACE_BYTES) shared = new Arena();
  return shared;
}
