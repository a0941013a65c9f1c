/** What a run needs of an output, and what an output may ask of a simulation. */
import type { Expansion } from "../../fun/expansion.js";
import type { Space } from "../../spaces/space.js";
import type { Moment, Schedule } from "./schedule.js";

export interface OutputSource {
  readonly space: Space;
  readonly modes: readonly number[];
  /** An expression's present value, as a function of the axes that it varies along. */
  readonly evaluate: (expression: string) => Expansion;
}

/** One output's dealings with one simulation, over any number of runs. */
export interface Recorder {
  /** Records the state at the start of a step of the given size. */
  readonly write: (moment: Moment, step: number) => void | Promise<void>;
  /** Called when each run ends, however it ends. */
  readonly pause: () => void | Promise<void>;
}

/** Something that a run feeds on a schedule, such as a `FileOutput`. */
export interface Output {
  readonly every: Schedule;
  /** @internal Called before the first run of each simulation that uses this output. */
  readonly attach: (source: OutputSource) => Promise<Recorder>;
}
