/** The kernels on a shared memory, with ranges of work spread over the main thread and some workers. */
import { boundary } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import type { Engine, RangeWork } from "../../kernels/arena.js";
import { kernelBinary } from "../../kernels/module.js";
import type { Kernels } from "../../kernels/module.js";
import { kernelsIn } from "./protocol.js";
import type { WorkerHandle } from "./worker-handle.js";

const MOST_PAGES = 2 ** 16;

/**
 * The kernels differ for a shared memory only in how they import it. So that import's limits are rewritten here, from
 * "at least n pages" to "shared, from n to 2^16 pages", and no second binary has to be built or shipped.
 */
export function sharedModule(): WebAssembly.Module {
  const binary = kernelBinary();
  const name = Buffer.from("\x03env\x06memory\x02\x00");
  // The section has one entry. Before the name come its length and that count, and after it comes n: a byte each.
  const at = Buffer.from(binary).indexOf(name);
  const [flags, most] = [at + name.length - 1, [0x80, 0x80, 0x04]];
  binary[at - 2] += most.length;
  binary[flags] = 0x03;
  return new WebAssembly.Module(
    Buffer.concat([binary.subarray(0, flags + 2), Buffer.from(most), binary.subarray(flags + 2)]),
  );
}

/** A pool that is closed empties its list of workers, and the main thread then does all the work. */
export function sharedEngine(
  module: WebAssembly.Module,
  workers: readonly WorkerHandle[],
  threads: number,
): Engine {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** The worker whose calls are being noted down. */
  let noting: WorkerHandle | undefined;
  const kernels = kernelsIn(module, memory).map(([name, call], id) => [
    name,
    (...args: number[]) => {
      if (noting === undefined) return call(...args);
      noting.note(id, args);
      return NaN;
    },
  ]);

  function spread(count: number, work: RangeWork): number {
    const lost = workers.find(({ loss }) => loss !== undefined);
    if (lost) fail("limit", `A worker thread has ended: ${lost.loss}. Resume with new threads.`);
    const parts = Math.max(1, Math.min(count, threads, workers.length));
    const share = (k: number): void => work(boundary(count, parts, k), boundary(count, parts, k + 1), k);
    let [posted, largest] = [0, -Infinity];
    try {
      for (; posted + 1 < parts; posted++) {
        const worker = (noting = workers[posted]);
        worker.rewind();
        share(posted + 1);
        worker.post(memory);
      }
      noting = undefined;
      share(0);
      // A worker that has not begun is asleep, or lacks a core. To do its share here is quicker than to wait.
      while (posted > 0) {
        const worker = workers[--posted];
        if (worker.retract()) share(posted + 1);
        else largest = Math.max(largest, worker.finish());
      }
      return largest;
    } finally {
      // After a failure no worker may be left writing.
      noting = undefined;
      while (posted > 0) if (!workers[--posted].retract()) workers[posted].finish();
    }
  }
  return { memory, kernels: Object.fromEntries(kernels) as Kernels, threads, spread };
}
