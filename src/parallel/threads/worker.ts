/** A worker thread. It plays tapes while they keep coming, and otherwise runs the items of parameter sweeps. */
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import {
  AWAKE,
  CALLS,
  FAILED,
  IDLE,
  kernelsIn,
  LENGTH,
  POSTED,
  setState,
  STATE,
  stateAfter,
  TAKEN,
} from "./protocol.js";
import type { Context, Job, Kernel, Reply, WorkerData } from "./protocol.js";

const { module, signals, port } = workerData as WorkerData;

/** Milliseconds without a tape after which it goes back to its event loop. */
const PATIENCE = 20;

let tape: Float64Array = new Float64Array(0);
let kernels: { readonly call: Kernel; readonly args: number[] }[] = [];

/** Only the latest memory is held, so that the others can be collected with their simulations. */
function catchUp(): void {
  for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
    const context = mail.message as Context;
    tape = context.tape;
    kernels = kernelsIn(module, context.memory).map(([, call]) => ({
      call,
      args: Array.from({ length: call.length }, () => NaN),
    }));
  }
}

function play(): void {
  let largest = -Infinity;
  for (let at = 1, end = signals[LENGTH]; at < end; signals[CALLS]++) {
    const { call, args } = kernels[tape[at++]];
    for (let k = 0; k < args.length; k++) args[k] = tape[at++];
    largest = Math.max(largest, call(...args) ?? -Infinity);
  }
  tape[0] = largest;
}

function listen(): void {
  for (let idleSince = performance.now(); performance.now() - idleSince < PATIENCE;) {
    stateAfter(signals, IDLE, PATIENCE);
    if (Atomics.compareExchange(signals, STATE, POSTED, TAKEN) !== POSTED) continue;
    try {
      catchUp();
      play();
      setState(signals, IDLE);
    } catch (error) {
      port.postMessage(String(error));
      setState(signals, FAILED);
    }
    idleSince = performance.now();
  }
  Atomics.store(signals, AWAKE, 0);
  catchUp();
}

const reply = (message: Reply): void => parentPort?.postMessage(message);

async function run({ url, input }: Job): Promise<void> {
  try {
    const { default: work }: { default?: unknown } = await import(url);
    if (typeof work !== "function") throw new Error(`${url} must export a function as its default.`);
    reply({ value: await work(input) });
  } catch (error) {
    const { message, code } = Object(error);
    reply({ message: String(message ?? error), code });
  }
}

parentPort?.on("message", (job: Job | undefined) => (job ? void run(job) : listen()));
reply({ value: "ready" });
