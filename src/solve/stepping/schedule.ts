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

/** Whether something is due now, given the last moment at which that was asked. */
export type Trigger = (now: Moment, before: Moment | null) => boolean;

/** A time within this fraction of a period of a multiple of it has reached that multiple. */
const ROUNDING = 1e-9;

/** Due the first time, then each time that a reading reaches a new multiple of the period. Counting multiples cannot drift. */
function periodic(clock: "time" | "wallTime", given: unknown): Trigger {
  const period = checkPositive(`every.${clock}`, given);
  const reached = (moment: Moment): number => {
    const periods = moment[clock] / period;
    return Math.floor(periods + ROUNDING + 4 * Number.EPSILON * Math.abs(periods));
  };
  return (now, before) => before === null || reached(now) > reached(before);
}

/** Checks a user's schedule. */
export function trigger(every: unknown): Trigger {
  if (typeof every === "function") return (moment) => Boolean(every(moment));
  if (!isRecord(every) || Object.keys(every).length !== 1) {
    refuse("every", "one of { time }, { iterations } and { wallTime }, or a function", every);
  }
  checkKeys("every", "option", every, ["time", "iterations", "wallTime"]);
  if ("time" in every) return periodic("time", every.time);
  if ("wallTime" in every) return periodic("wallTime", every.wallTime);
  const count = checkInteger("every.iterations", every.iterations, 1);
  return (moment) => moment.iteration % count === 0;
}

/** A checked copy of a user's schedule, which later changes to theirs cannot reach. */
export function frozenSchedule(every: Schedule): Schedule {
  trigger(every);
  return typeof every === "function" ? every : Object.freeze({ ...every });
}
