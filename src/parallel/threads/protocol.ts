/**
 * What the main thread and a worker share. Users' closures cannot reach a worker, so it knows nothing of equations:
 * it plays a tape of kernel calls, each a kernel's number and then its arguments.
 */
import type { MessagePort } from "node:worker_threads";

/** The words of a worker's signals: the state of its tape, the length of that, its calls so far, and whether it is listening. */
export const [STATE, LENGTH, CALLS, AWAKE] = [0, 1, 2, 3];

/** A tape that is posted may be taken by the worker, or taken back. */
export const [IDLE, POSTED, TAKEN, FAILED] = [0, 1, 2, 3];

export interface WorkerData {
  readonly module: WebAssembly.Module;
  readonly signals: Int32Array;
  /** It is read without the event loop. It brings the worker each new `Context`, and takes back the text of a failure. */
  readonly port: MessagePort;
}

export interface Context {
  readonly memory: WebAssembly.Memory;
  /** The calls start at 1. Entry 0 is for the largest number that they return. */
  readonly tape: Float64Array;
}

/** One item of a parameter sweep. */
export interface Job {
  readonly url: string;
  readonly input: unknown;
}

export type Reply = { readonly value: unknown } | { readonly message: string; readonly code: unknown };

export type Kernel = (...args: number[]) => number | undefined;

/** The kernels by name, in an order that all threads agree on. */
export const kernelsIn = (module: WebAssembly.Module, memory: WebAssembly.Memory): [string, Kernel][] =>
  Object.entries(new WebAssembly.Instance(module, { env: { memory } }).exports as Record<string, Kernel>);

/** Milliseconds to spin before sleeping. Most waits within a step are shorter. */
const SPIN = 0.25;

/** Waits for the state to change from a value, but no longer than some milliseconds. Returns the state. */
export function stateAfter(signals: Int32Array, value: number, milliseconds: number): number {
  const end = performance.now() + SPIN;
  for (let turn = 1; Atomics.load(signals, STATE) === value; turn++) {
    if (turn % 256 !== 0 || performance.now() < end) continue;
    Atomics.wait(signals, STATE, value, milliseconds);
    break;
  }
  return Atomics.load(signals, STATE);
}

export function setState(signals: Int32Array, state: number): void {
  Atomics.store(signals, STATE, state);
  Atomics.notify(signals, STATE);
}
