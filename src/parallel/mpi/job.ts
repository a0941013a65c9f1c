/** This process as one rank of an MPI job. */
import { isMainThread } from "node:worker_threads";
import { checkInteger, checkOptions, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import type { Parallel } from "../../solve/discrete/ranks.js";
import { startMpi } from "./library.js";
import { RollCall } from "./roll-call.js";

/** How to join a job. */
export interface MpiOptions {
  /** The numbers of ranks along two axes of a problem in three dimensions. By default there are slabs if they fit. */
  readonly mesh?: readonly number[];
  /** The path of MPI's shared library. By default it is Open MPI's or MPICH's, according to the launcher. */
  readonly library?: string;
}

/** MPI can be started only once in a process. */
let isStarted = false;

function checkMesh(mesh: unknown): number[] {
  if (!isList(mesh) || mesh.length < 1 || mesh.length > 2)
    refuse("mesh", "one or two numbers of ranks", mesh);
  return Array.from(mesh, (count) => checkInteger("A number of ranks", count, 1));
}

/** Joins the job that `mpiexec` or `srun` has started. Without those, the job is this process alone. */
export async function mpi(options: MpiOptions = {}): Promise<Parallel> {
  checkOptions("mpi", options, ["mesh", "library"]);
  const [mesh, { library }] = [options.mesh === undefined ? undefined : checkMesh(options.mesh), options];
  if (library !== undefined && typeof library !== "string") refuse("library", "a path", library);
  if (isStarted || !isMainThread)
    fail("invalid-argument", "Call mpi() once, on the main thread, and give its result to every simulation.");
  isStarted = true;
  const system = await startMpi(library).catch((error: unknown) => {
    isStarted = false;
    throw error;
  });
  const ranks = new RollCall(system, mesh);
  // A process that fails does not wait for the others. The launcher sees it go, and ends the job.
  process.once("exit", (code) => code === 0 && ranks.leave());
  const { size, rank } = ranks;
  if (mesh && sizeOf(mesh) !== size)
    refuse("mesh", `numbers whose product is that of the ranks, ${size}`, mesh);
  return Object.freeze({ size, rank, enlist: () => ({ ranks }), close: async () => ranks.leave() });
}
