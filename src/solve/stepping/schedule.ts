/** When something happens during a run. */
import { checkInteger, checkKeys, checkPositive, isRecord, refuse } from "../../core/checks.js";

/** Where a run has got to. */
export interface Moment {
  readonly time: number;
  readonly iteration: number;
  /** Seconds since the simulation was made. */
  readonly wallTime: number;
}

/** A period in simulated time, in steps or in seconds; or a test of each step. */
export type Schedule =
  | { readonly time: number }
  | { readonly iterations: number }
  | { readonly wallTime: number }
  | ((moment: Moment) => boolean);

/** A time within this fraction of a period of a multiple of it has reached that multiple. */
const ROUNDING = 1e-9;

/** True the first time, then each time that a reading reaches a new multiple of the period. Counting multiples cannot drift. */
function periodic(period: number, reading: (moment: Moment) => number): (moment: Moment) => boolean {
  let reached = -Infinity;
  return (moment) => {
    const [before, periods] = [reached, reading(moment) / period];
    reached = Math.floor(periods + ROUNDING + 4 * Number.EPSILON * Math.abs(periods));
    return reached > before;
  };
}

/** Checks a user's schedule, and returns a fresh test to be asked once for each moment in order. */
export function trigger(every: unknown): (moment: Moment) => boolean {
  if (typeof every === "function") return (moment) => Boolean(every(moment));
  if (!isRecord(every) || Object.keys(every).length !== 1) {
    refuse("every", "one of { time }, { iterations } and { wallTime }, or a function", every);
  }
  checkKeys("every", "option", every, ["time", "iterations", "wallTime"]);
  if ("time" in every) return periodic(checkPositive("every.time", every.time), (moment) => moment.time);
  if ("wallTime" in every)
    return periodic(checkPositive("every.wallTime", every.wallTime), (moment) => moment.wallTime);
  const count = checkInteger("every.iterations", every.iterations, 1);
  return (moment) => moment.iteration % count === 0;
}
