/** The main thread's end of one worker. */
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { fail } from "../../core/errors.js";
import {
  AWAKE,
  CALLS,
  FAILED,
  IDLE,
  LENGTH,
  POSTED,
  setState,
  STATE,
  stateAfter,
  TAKEN,
} from "./protocol.js";
import type { Context, Job, Reply, WorkerData } from "./protocol.js";

/** A worker needs JavaScript, which this path finds from the source and from the build alike. */
const SCRIPT = new URL("../../../dist/parallel/threads/worker.js", import.meta.url);

/** Seconds within one kernel call after which a worker counts as dead. No call on 4 GiB takes as long. */
const SILENCE = 120;

export class WorkerHandle {
  /** It settles once the worker has started, or failed to. */
  readonly ready: Promise<Reply>;
  /** Why the worker is gone, if it is. */
  loss: string | undefined;
  readonly #worker: Worker;
  readonly #signals = new Int32Array(new SharedArrayBuffer(64));
  readonly #channel = new MessageChannel();
  #tape = new Float64Array(new SharedArrayBuffer(2 ** 14));
  #length = 1;
  #context: Context | undefined;
  #answer: ((reply: Reply) => void) | undefined;

  constructor(module: WebAssembly.Module) {
    const port = this.#channel.port2;
    const workerData: WorkerData = { module, signals: this.#signals, port };
    // Node refuses to run a file under the flag that a script given as text needs.
    const execArgv = process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined;
    this.#worker = new Worker(SCRIPT, { workerData, transferList: [port], execArgv })
      .on("message", (reply: Reply) => this.#answer?.(reply))
      .on("error", (error) => (this.loss ??= String(error)))
      .on("exit", (code) => {
        this.loss ??= `it exited with code ${code}`;
        this.#answer?.(this.#obituary());
      });
    this.ready = this.#nextReply();
  }

  #obituary(): Reply {
    return { message: `A worker thread has ended: ${this.loss}.`, code: "limit" };
  }

  /** An idle worker does not keep the process alive. */
  async #nextReply(): Promise<Reply> {
    this.#worker.ref();
    const reply = await new Promise<Reply>((resolve) => (this.#answer = resolve));
    this.#worker.unref();
    return reply;
  }

  /** Runs an item of a sweep. The one before must have ended. */
  async run(job: Job): Promise<Reply> {
    if (this.loss !== undefined) return this.#obituary();
    try {
      this.#worker.postMessage(job);
    } catch (error) {
      return { message: `It cannot be copied to a thread. ${String(error)}`, code: "invalid-argument" };
    }
    return this.#nextReply();
  }

  async end(): Promise<void> {
    this.loss ??= "its pool was closed";
    await this.#worker.terminate();
  }

  rewind(): void {
    this.#length = 1;
  }

  /** Adds a call to the tape. */
  note(kernel: number, args: readonly number[]): void {
    if (this.#length + args.length >= this.#tape.length) {
      const longer = new Float64Array(new SharedArrayBuffer(2 * this.#tape.byteLength));
      longer.set(this.#tape);
      this.#tape = longer;
    }
    const tape = this.#tape;
    tape[this.#length++] = kernel;
    for (let k = 0; k < args.length; k++) tape[this.#length++] = args[k];
  }

  /** Offers the tape to the worker. */
  post(memory: WebAssembly.Memory): void {
    if (memory !== this.#context?.memory || this.#tape !== this.#context.tape)
      this.#channel.port1.postMessage((this.#context = { memory, tape: this.#tape }));
    this.#signals[LENGTH] = this.#length;
    setState(this.#signals, POSTED);
    if (Atomics.exchange(this.#signals, AWAKE, 1) === 0) this.#worker.postMessage(undefined);
  }

  /** Takes the tape back, unless the worker has begun it. */
  retract(): boolean {
    return Atomics.compareExchange(this.#signals, STATE, POSTED, IDLE) === POSTED;
  }

  /** Waits for the worker to play what it has begun, and gives the largest number that a call returned. */
  finish(): number {
    const signals = this.#signals;
    for (let [calls, silent] = [-1, 0]; stateAfter(signals, TAKEN, 1000) === TAKEN;) {
      [calls, silent] = [signals[CALLS], signals[CALLS] === calls ? silent + 1 : 0];
      if (silent < SILENCE) continue;
      this.loss ??= "it stopped answering";
      fail("limit", `A worker thread has not answered for ${SILENCE} seconds.`);
    }
    if (Atomics.compareExchange(signals, STATE, FAILED, IDLE) !== FAILED) return this.#tape[0];
    return fail("limit", `A worker thread failed: ${receiveMessageOnPort(this.#channel.port1)?.message}.`);
  }
}
