/** What a run needs of an output, and what an output may ask of a simulation. */
import type { Problem } from "../../equations/problem.js";
import type { Space } from "../../spaces/space.js";
import type { Ranks } from "../discrete/ranks.js";
import type { Task } from "../tasks/library.js";
import type { PreparedTask } from "../tasks/task.js";
import type { Capture, CapturedOutput, Json } from "./capture.js";
import type { Moment, Schedule } from "./schedule.js";

/** A simulation, as one output sees it. */
export interface OutputSource {
  readonly problem: Problem;
  readonly space: Space;
  readonly modes: readonly number[];
  /** The processes of the run, each of which has this output too. */
  readonly ranks: Ranks;
  /** What this output's recorder saved in the checkpoint from which the simulation was resumed, if any. */
  readonly saved: Json | undefined;
  /** Compiles a task. Call it within `attach`. */
  readonly prepare: (task: Task) => PreparedTask;
  /** A copy of all that a resumed run needs. */
  readonly capture: () => Capture;
  /** Ends the run after the current step, and asks for a last write to this output unless it has just had one. */
  readonly stop: () => void;
}

/** The extent of a run. Limits that were not given are infinite. */
export interface RunPlan {
  readonly start: Moment;
  readonly until: number;
  /** The most further steps, and seconds. */
  readonly iterations: number;
  readonly wallTime: number;
  /** The step, if it is fixed. */
  readonly step: number | undefined;
}

/** One output's dealings with one simulation, over any number of runs. */
export interface Recorder {
  /** Called before each run's first write. It may give a schedule to follow in place of the output's own. */
  readonly start?: (plan: RunPlan) => Schedule | undefined;
  /** @internal Called once every output has started, so that a run which one refuses changes nothing. */
  readonly begin?: () => void;
  /** Records the state at the start of a step of the given size. */
  readonly write: (moment: Moment, step: number) => void | Promise<void>;
  /** Called when each run ends, however it ends. */
  readonly pause?: () => void | Promise<void>;
  /** What a checkpoint should keep for it. */
  readonly save?: () => Json;
}

/** Something that a run feeds on a schedule, such as a `MemoryOutput` or a `FileOutput`. */
export interface Output {
  readonly every: Schedule;
  /** @internal The name under which checkpoints keep its place in its schedule, and its tasks' memories. */
  readonly id?: string;
  /** @internal Finds its own among the outputs of a resumed simulation's checkpoint, where its id may not tell. */
  readonly recall?: <T extends CapturedOutput>(saved: readonly T[]) => Promise<T | undefined>;
  /** @internal Whether it writes after the other outputs of an iteration, and also when a run ends without an error. */
  readonly isCheckpoint?: boolean;
  /** @internal Called before the first run of each simulation that uses this output. */
  readonly attach: (source: OutputSource) => Promise<Recorder>;
}
