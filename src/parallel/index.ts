/** Simulations on several threads or processes. */
export type { Parallel } from "../solve/discrete/ranks.js";
export { mpi } from "./mpi/job.js";
export type { MpiOptions } from "./mpi/job.js";
export { threads } from "./threads/pool.js";
export type { Threads } from "./threads/pool.js";
