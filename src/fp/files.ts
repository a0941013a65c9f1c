/** Files, data-last. The module that does the work loads on first use, so that pipelines without files need no Node. */
import type { ComplexArray, Value } from "../core/values.js";
import type { Fun } from "../fun/types.js";
import type { StoredOutput, TaskData } from "../io/output/open-output.js";
import type { Coordinates } from "../spaces/space.js";
import type { SpaceLike } from "../spaces/tensor.js";
import { attempt, attemptAsync } from "./attempt.js";
import type { AsyncResult, Result } from "./attempt.js";

/** Path ↦ a task that opens the output there. */
export const openOutput = (path: string): AsyncResult<StoredOutput> =>
  attemptAsync(async () => (await import("../io/index.js")).openOutput(path));

/** Output ↦ the numbers of one write of a task. */
export const read =
  <D extends Float64Array | ComplexArray = Float64Array>(task: string, write: number) =>
  (output: StoredOutput): Result<TaskData<D>> =>
    attempt(() => output.read<D>(task, write));

/** Output ↦ one write of a task as a Fun. */
export const readFun =
  <V extends Value = number, P extends Coordinates = Coordinates>(
    task: string,
    write: number,
    space?: SpaceLike,
  ) =>
  (output: StoredOutput): Result<Fun<V, P>> =>
    attempt(() => output.fun<V, P>(task, write, space));
