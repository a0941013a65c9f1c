/**
 * The few calls that are needed of the system's MPI, through koffi. Open MPI's handles are the addresses of its
 * symbols. Those of MPICH, and of the libraries that share its interface, are fixed integers.
 */
import type * as Koffi from "koffi";
import { fail } from "../../core/errors.js";
import type { Message } from "../../solve/discrete/ranks.js";

export interface Mpi {
  readonly size: number;
  readonly rank: number;
  /** Fills `out` with the sum or the largest, among all processes, of each value. */
  readonly reduce: (operation: "sum" | "max", values: Float64Array, out: Float64Array) => void;
  readonly exchange: (sent: readonly Message[], received: readonly Message[]) => void;
  readonly finalise: () => void;
}

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

const HANDLES = {
  world: ["ompi_mpi_comm_world", 0x44000000],
  double: ["ompi_mpi_double", 0x4c00080b],
  max: ["ompi_mpi_op_max", 0x58000001],
  sum: ["ompi_mpi_op_sum", 0x58000003],
} as const;

/** Room for a status in either interface. */
const STATUS_BYTES = 32;

/** Milliseconds of waiting after which a process sleeps between tests, and leaves its core to any that need it. */
const [SPIN, NAP] = [2, 0.05];

const INSTALL =
  "On Debian or Ubuntu: apt install openmpi-bin (or mpich). On a cluster, load its MPI module, or give the " +
  "path of its shared library as mpi({ library }).";

type Library = ReturnType<typeof Koffi.load>;

async function load(path: string | undefined): Promise<Library> {
  const { default: koffi } = await import("koffi").catch((cause: unknown) =>
    fail("io", "mpi() needs the optional package koffi. Run npm install koffi.", cause),
  );
  // As it loads, UCX (a transport under both) rewrites mmap and moves the end of the heap, which now and then
  // crashes a process that has other threads, as Node does.
  process.env.UCX_MEM_EVENTS ??= "no";
  // The library must be that of the launcher, which shows in the environment.
  const isHydra = process.env.PMI_RANK !== undefined && process.env.OMPI_COMM_WORLD_SIZE === undefined;
  const names = path === undefined ? (isHydra ? [...MPICH, ...OPEN_MPI] : [...OPEN_MPI, ...MPICH]) : [path];
  const causes: unknown[] = [];
  for (const name of names) {
    try {
      // Open MPI's plug-ins look for its symbols among the global ones.
      return koffi.load(name, { global: true });
    } catch (cause) {
      causes.push(cause);
    }
  }
  return fail(
    "io",
    `mpi() needs an MPI library, and could not load ${names.join(" or ")}. ${INSTALL}`,
    causes[0],
  );
}

function has(library: Library, symbol: string): boolean {
  try {
    return Boolean(library.symbol(symbol));
  } catch {
    return false;
  }
}

/** Loads MPI and joins the job. An error within MPI ends the whole job with MPI's own message. */
export async function startMpi(path: string | undefined): Promise<Mpi> {
  const library = await load(path);
  if (!has(library, "MPI_Iallreduce")) fail("io", `${path} is not a library of MPI 3 or later. ${INSTALL}`);
  const isOpen = has(library, HANDLES.world[0]);
  const [pointer, handle, handleBytes] = ["void *", isOpen ? "void *" : "int", isOpen ? 8 : 4];
  const [world, double, max, sum] = Object.values(HANDLES).map(([symbol, integer]): unknown =>
    isOpen ? library.symbol(symbol) : integer,
  );
  const declare = (name: string, ...types: string[]): ((...args: unknown[]) => void) =>
    library.func(`MPI_${name}`, "int", types);
  const [send, receive] = ["Isend", "Irecv"].map((name) =>
    declare(name, pointer, "int", handle, "int", "int", handle, pointer),
  );
  const allReduce = declare("Iallreduce", pointer, pointer, "int", handle, handle, handle, pointer);
  const testAll = declare("Testall", "int", pointer, pointer, pointer);

  declare("Init", pointer, pointer)(null, null);
  const answer = new Int32Array(new ArrayBuffer(4));
  const [size, rank] = ["Comm_size", "Comm_rank"].map((name) => {
    declare(name, handle, pointer)(world, answer);
    return answer[0];
  });
  const launched = Number(process.env.OMPI_COMM_WORLD_SIZE ?? process.env.PMI_SIZE ?? size);
  if (launched !== size) {
    fail(
      "incompatible",
      `${launched} processes were launched, but the MPI library sees ${size}. Give the launcher's own as mpi({ library }).`,
    );
  }

  const [requests, statuses] = [handleBytes, STATUS_BYTES].map(
    (bytes) => new Uint8Array(new ArrayBuffer(2 * size * bytes)),
  );
  const slots = Array.from({ length: 2 * size }, (_, k) => requests.subarray(k * handleBytes));
  const pillow = new Int32Array(new SharedArrayBuffer(4));
  /** The arrays that MPI is using, which the garbage collector must leave alone. */
  const lent: unknown[] = [];
  function complete(count: number, ...arrays: unknown[]): void {
    lent.push(arrays);
    const tired = performance.now() + SPIN;
    for (
      testAll(count, requests, answer, statuses);
      answer[0] === 0;
      testAll(count, requests, answer, statuses)
    )
      if (performance.now() > tired) Atomics.wait(pillow, 0, 0, NAP);
    lent.pop();
  }

  return {
    size,
    rank,
    reduce(operation, values, out) {
      allReduce(values, out, values.length, double, operation === "sum" ? sum : max, world, requests);
      complete(1, values, out);
    },
    exchange(sent, received) {
      let count = 0;
      for (const { peer, data } of received)
        receive(data, data.length, double, peer, 0, world, slots[count++]);
      for (const { peer, data } of sent) send(data, data.length, double, peer, 0, world, slots[count++]);
      complete(count, sent, received);
    },
    finalise: () => declare("Finalize")(),
  };
}
