/** Keeping an output within a number of bytes. */
import { refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { formatBytes } from "../../core/limits.js";
import { counted } from "../../core/wording.js";
import type { RunPlan } from "../../solve/stepping/output.js";
import type { Schedule } from "../../solve/stepping/schedule.js";
import { bytesOf, shapeOf, TIME_SCALES } from "./contents.js";
import type { Contents, Variable } from "./contents.js";

/** Bytes from a number, or from text such as "100 MB" (powers of 1000) or "5.2 GiB" (of 1024). */
export function parseBytes(limit: unknown): number {
  const [, amount, prefix = "", binary] =
    (typeof limit === "string" && /^\s*(\d+\.?\d*|\.\d+)\s*(?:([kKMGTPE])(i?)B|B?)\s*$/.exec(limit)) || [];
  const bytes =
    typeof limit === "number"
      ? limit
      : Number(amount) *
        (binary ? 1024 : 1000) ** (prefix === "" ? 0 : 1 + "KMGTPE".indexOf(prefix.toUpperCase()));
  return bytes > 0 && bytes < Infinity
    ? Math.floor(bytes)
    : refuse("storageLimit", 'a size such as "100 MB" or "5.2 GiB"', limit);
}

/** An upper bound on the bytes that writes take, before any compression. */
export interface Footprint {
  /** For each write: its data and checksum, and its share of the chunk indexes. */
  readonly write: number;
  /** For each set: its headers and coordinates, and the unfilled parts of its last chunks and index nodes. */
  readonly set: number;
  readonly maxWrites: number;
}

export function footprintOf({ variables, attributes }: Contents, maxWrites: number): Footprint {
  const datasets = TIME_SCALES.length + 2 * variables.length;
  const coordinates = variables.flatMap(shapeOf).reduce((sum, length) => sum + 8 * length + 1024, 0);
  const text = Object.values(attributes).reduce(
    (sum: number, value) => sum + (typeof value === "string" ? 3 * value.length : 0),
    0,
  );
  const index = (variable: Variable): number =>
    17 * (variable.dimensions.length + 4) * Math.min(1, bytesOf([variable]) / 2048);
  return {
    write: variables.reduce((sum, variable) => sum + Math.ceil(index(variable)), bytesOf(variables) + 9),
    set: 8192 + 6144 * datasets + coordinates + text,
    maxWrites,
  };
}

const bytesFor = ({ write, set, maxWrites }: Footprint, writes: number): number =>
  writes * write + Math.max(1, Math.ceil(writes / maxWrites)) * set;

/** The most writes that fit. */
function writesWithin({ write, set, maxWrites }: Footprint, bytes: number): number {
  const fullSets = Math.floor(bytes / (set + maxWrites * write));
  const rest = fullSets === 0 ? bytes : bytes - fullSets * (set + maxWrites * write);
  return (fullSets === 0 ? 0 : fullSets * maxWrites) + Math.max(0, Math.floor((rest - set) / write));
}

/**
 * Fits a run into the bytes that are left. With no schedule, it returns the densest that fits. With one, it
 * refuses if that is sure to need more; where the number of writes cannot be foreseen, each is checked as it comes.
 */
export function fitSchedule(
  every: Schedule | undefined,
  plan: RunPlan,
  footprint: Footprint,
  bytes: number,
): Schedule | undefined {
  const { start, until, step, wallTime } = plan;
  const steps = Math.min(
    plan.iterations,
    step === undefined ? Infinity : Math.ceil((until - start.time) / step - 1e-9),
  );
  const duration = Math.min(until - start.time, step === undefined ? Infinity : steps * step);
  const most = writesWithin(footprint, bytes);
  const tooMuch = (writes: number, advice: string): never =>
    fail(
      "limit",
      `${counted(writes, "write")} would need ${formatBytes(bytesFor(footprint, writes))}, but storageLimit leaves ${formatBytes(Math.max(0, bytes))}. ${advice}`,
    );

  if (every === undefined) {
    if (most < 2) tooMuch(2, "Raise the limit, or write fewer tasks.");
    if (steps < Infinity) return { iterations: Math.max(1, Math.ceil(steps / (most - 1))) };
    if (duration < Infinity) return duration > 0 ? { time: duration / (most - 1) } : undefined;
    if (wallTime < Infinity) return { wallTime: wallTime / Math.max(1, most - 2) };
    return fail(
      "invalid-argument",
      "storageLimit can choose a stride only for a run with until, iterations or wallTime. Give one, or give every.",
    );
  }
  if (typeof every === "function") return undefined;
  const periods =
    "time" in every ? duration / every.time : "iterations" in every ? steps / every.iterations : 0;
  const writes = Math.min(Math.floor(periods + 1e-9), steps) + 1;
  return writes > most && writes < Infinity
    ? tooMuch(writes, `At most ${most} fit: leave out every to have the stride chosen.`)
    : undefined;
}
