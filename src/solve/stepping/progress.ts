/** Reports of a run's progress: one line that is redrawn on a terminal, or plain lines in a log. */
import { refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import type { RunPlan } from "./output.js";
import type { Moment } from "./schedule.js";

/** How far a run has got. */
export interface Progress extends Moment {
  /** The size of the next step. */
  readonly step: number;
  /** The part of the run that is done, by whichever limit is nearest. It is 0 if only a signal can stop the run. */
  readonly fraction: number;
}

/** Where progress is written, such as `process.stderr`. */
export interface ProgressStream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

export type ProgressOption = boolean | ProgressStream | ((progress: Progress) => void);

export interface Reporter {
  /** Called at every step. It reports only now and then, and at the last. */
  readonly update: (now: Moment, step: number, isLast: boolean) => void;
  /** Leaves a terminal ready for other text. */
  readonly release: () => void;
}

const BAR = 20;
const ERASE_LINE = "\r\u001B[K";

function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function describeProgress({ time, iteration, step, fraction }: Progress, elapsed: number): string {
  const done = fraction > 0 ? `${Math.floor(100 * fraction)}%, ` : "";
  const left = fraction > 0 && fraction < 1 ? `, ${duration(elapsed * (1 / fraction - 1))} left` : "";
  return `${done}t = ${format(time)}, iteration ${iteration}, dt = ${format(step, 3)}, ${duration(elapsed)}${left}`;
}

/** Standard output if it is a terminal, and else the console, which browsers have too. */
function defaultStream(): ProgressStream {
  const { process } = globalThis as { process?: { stdout?: ProgressStream } };
  return process?.stdout?.isTTY ? process.stdout : { write: (text) => console.log(text.trimEnd()) };
}

export function checkProgress(option: ProgressOption): void {
  if (typeof option === "boolean" || typeof option === "function" || typeof option?.write === "function")
    return;
  refuse("progress", "a boolean, a function or a stream", option);
}

export function reporter(option: ProgressOption, { start, until, iterations, wallTime }: RunPlan): Reporter {
  const target = option === true ? defaultStream() : option || undefined;
  const terminal = typeof target === "object" && target.isTTY ? target : undefined;
  /** Seconds between reports. Lines in a log thin out from one a second to one a minute. */
  const interval = (elapsed: number): number =>
    terminal ? 0.2 : typeof target === "function" ? 1 : Math.min(60, Math.max(1, elapsed / 10));
  let [reported, isDrawn] = [0, false];
  return {
    update(now, step, isLast) {
      const elapsed = now.wallTime - start.wallTime;
      if (target === undefined || (!isLast && elapsed - reported < interval(elapsed))) return;
      reported = elapsed;
      const parts = [
        until > start.time ? (now.time - start.time) / (until - start.time) : 1,
        iterations > 0 ? (now.iteration - start.iteration) / iterations : 1,
        elapsed / wallTime,
      ];
      const progress = { ...now, step, fraction: Math.min(1, Math.max(...parts)) };
      if (typeof target === "function") return target(progress);
      const line = describeProgress(progress, elapsed);
      const bar = "█".repeat(Math.floor(BAR * progress.fraction)).padEnd(BAR, "░");
      target.write(
        terminal ? ERASE_LINE + `${bar} ${line}`.slice(0, (terminal.columns || 80) - 1) : `${line}\n`,
      );
      isDrawn = terminal !== undefined;
    },
    release() {
      if (isDrawn) terminal?.write("\n");
      isDrawn = false;
    },
  };
}
