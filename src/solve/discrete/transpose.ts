/**
 * Trades the cut of one axis for that of the next among a line of processes, for a group of fields at once.
 * Towards the grid, an array [outer][part of A][B][inner] of complex numbers becomes [outer][A][part of B][inner].
 */
import { boundary } from "../../core/boxes.js";
import { PAIR } from "../../kernels/arena.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Message, Ranks } from "./ranks.js";

export interface TransposeShape {
  readonly outer: number;
  /** Where each process's part of the axis begins, and then its length. */
  readonly a: readonly number[];
  readonly b: readonly number[];
  readonly inner: number;
}

/** One side of a transpose: the layout of a field there, and a buffer that holds a message for each peer. */
export interface Side {
  /** Bytes in one field. */
  readonly bytes: number;
  readonly pack: (field: number, array: Address) => void;
  readonly unpack: (field: number, array: Address) => void;
  /** Sends the first few fields to the other side. */
  readonly send: (fields: number) => void;
}

/** The runs of bytes in an array that go to one peer, or come from it. */
interface Runs {
  readonly offset: number;
  readonly count: number;
  readonly bytes: number;
  readonly stride: number;
}

/** The cuts of an axis into nearly equal parts. */
export const evenCuts = (length: number, parts: number): number[] =>
  Array.from({ length: parts + 1 }, (_, k) => boundary(length, parts, k));

/** The side of the spectrum and that of the grid, with room for the given number of fields. `peers` includes this process. */
export function transpose(
  arena: Arena,
  ranks: Ranks,
  peers: readonly number[],
  { outer, a, b, inner }: TransposeShape,
  capacity: number,
): readonly Side[] {
  const [own, entry] = [peers.indexOf(ranks.rank), inner * PAIR];
  const share = (cuts: readonly number[], k: number): number => cuts[k + 1] - cuts[k];
  const runsOf = (count: number, cuts: readonly number[], unit: number): Runs[] =>
    peers.map((_, k) => ({
      offset: cuts[k] * unit,
      count,
      bytes: share(cuts, k) * unit,
      stride: cuts[peers.length] * unit,
    }));
  const runs = [runsOf(outer * share(a, own), b, entry), runsOf(outer, a, share(b, own) * entry)];
  // What a process keeps for itself has the same size on both sides, so one buffer serves and nothing is sent.
  const kept = arena.allocate(capacity * runs[0][own].count * runs[0][own].bytes);
  const buffers = runs.map((side) =>
    side.map(({ count, bytes }, k) => (k === own ? kept : arena.allocate(capacity * count * bytes))),
  );
  const { scale } = arena.kernels;
  const messages = (side: number, fields: number): Message[] =>
    runs[side].flatMap(({ count, bytes }, k) =>
      k === own ? [] : [{ peer: peers[k], data: arena.view(buffers[side][k], (fields * count * bytes) / 8) }],
    );

  return runs.map((all, side): Side => {
    const copy = (isPacking: boolean) => (field: number, array: Address) =>
      all.forEach(({ offset, count, bytes, stride }, k) => {
        let [there, here] = [buffers[side][k] + field * count * bytes, array + offset];
        for (let run = 0; run < count; run++, there += bytes, here += stride)
          scale(isPacking ? there : here, 1, isPacking ? here : there, bytes);
      });
    return {
      bytes: all[0].count * all[0].stride,
      pack: copy(true),
      unpack: copy(false),
      send: (fields) => ranks.exchange(messages(side, fields), messages(1 - side, fields)),
    };
  });
}
