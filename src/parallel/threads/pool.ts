/** A pool of threads, for the steps of simulations and for parameter sweeps. */
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { checkInteger, isList, refuse } from "../../core/checks.js";
import { ERROR_CODES, fail } from "../../core/errors.js";
import type { Parallel } from "../../solve/discrete/ranks.js";
import { sharedEngine, sharedModule } from "./engine.js";
import { WorkerHandle } from "./worker-handle.js";

/** Threads, to give to a `Simulation` as `parallel`, or to run a sweep. */
export interface Threads extends Parallel {
  /**
   * Calls a module's default export on each input, one input to a thread at a time, and gives the results in order.
   * Inputs and results are copied as by `structuredClone`. The first failure ends the sweep.
   */
  map<Result = unknown>(module: URL | string, inputs: ArrayLike<unknown>): Promise<Result[]>;
}

const MOST_THREADS = 256;

function toUrl(module: unknown): string {
  if (module instanceof URL) return module.href;
  if (typeof module !== "string") refuse("The module of a sweep", "a URL or a path", module);
  return module.startsWith("file:") ? module : pathToFileURL(module).href;
}

async function sweep(
  workers: readonly WorkerHandle[],
  url: string,
  inputs: readonly unknown[],
): Promise<unknown[]> {
  if (workers.length === 0) fail("invalid-argument", "These threads have been closed. Call threads() again.");
  const results: unknown[] = [];
  const failures: { readonly at: number; readonly message: string; readonly code: unknown }[] = [];
  let next = 0;
  const serve = async (worker: WorkerHandle): Promise<void> => {
    while (next < inputs.length && failures.length === 0) {
      const at = next++;
      const reply = await worker.run({ url, input: inputs[at] });
      if ("value" in reply) results[at] = reply.value;
      else failures.push({ at, ...reply });
    }
  };
  await Promise.all(workers.map(serve));
  if (failures.length === 0) return results;
  const [{ at, message, code }] = failures;
  return fail(
    ERROR_CODES.find((known) => known === code) ?? "invalid-argument",
    `Input ${at} of the sweep failed. ${message}`,
  );
}

/** Starts a pool. A simulation uses `count` threads, the calling one among them. The default is one for each core. */
export async function threads(
  count: number = Math.min(availableParallelism(), MOST_THREADS),
): Promise<Threads> {
  const size = checkInteger("The number of threads", count, 1, MOST_THREADS);
  const module = sharedModule();
  // A sweep leaves the calling thread free, so it has use for one worker more than a simulation.
  const workers = Array.from({ length: size }, () => new WorkerHandle(module));
  const close = async (): Promise<void> => {
    await Promise.all(workers.splice(0).map((worker) => worker.end()));
  };
  for (const reply of await Promise.all(workers.map(({ ready }) => ready))) {
    if ("value" in reply) continue;
    await close();
    fail("limit", `Could not start ${size} threads. ${reply.message}`);
  }
  /** Sweeps take turns. */
  let latest: Promise<unknown> = Promise.resolve();
  return Object.freeze({
    size,
    rank: 0,
    close,
    enlist() {
      if (workers.length === 0)
        fail("invalid-argument", "These threads have been closed. Call threads() again.");
      return { engine: sharedEngine(module, workers, size) };
    },
    async map<Result>(given: URL | string, inputs: ArrayLike<unknown>): Promise<Result[]> {
      const url = toUrl(given);
      if (!isList(inputs)) refuse("The inputs of a sweep", "an array", inputs);
      const items = Array.from(inputs);
      const results = latest.then(() => sweep(workers, url, items));
      latest = results.catch(() => {});
      return (await results) as Result[];
    },
  });
}
