/** The page's end of a worker. */
import type { Reply, Request } from "../messages.js";

export class Engine {
  #worker: Worker | undefined;
  /** Those who wait for a reply, in the order in which they asked. */
  readonly #waiting: ((reply: Reply | undefined) => void)[] = [];

  /** The reply to a request, or nothing if it was abandoned. */
  ask(request: Request): Promise<Reply | undefined> {
    (this.#worker ??= this.#start()).postMessage(request);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Gives up any work in hand. The library computes without a break, so its worker must end. */
  abandon(reply?: Reply): void {
    if (this.#waiting.length === 0) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve(reply);
  }

  #start(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (worker === this.#worker) this.#waiting.shift()?.(data);
    });
    worker.addEventListener("error", () =>
      this.abandon({ kind: "error", message: "The worker stopped. Is the server still running?" }),
    );
    return worker;
  }
}
