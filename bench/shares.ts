/** Where the time of a step goes, by the engine's sampling profiler. */
import { Session } from "node:inspector/promises";
import { Arena } from "../dist/kernels/arena.js";
import { typical } from "./measure.js";

/** Fractions of the whole time. */
export interface Shares {
  readonly transforms: number;
  readonly solves: number;
}

export async function sharesOf(step: () => void): Promise<Shares> {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.setSamplingInterval", { interval: 250 });
  await session.post("Profiler.start");
  typical(step);
  const { profile } = await session.post("Profiler.stop");
  session.disconnect();

  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  /** The samples in calls of a function, at or below a node. */
  const samplesIn = (name: string, id = profile.nodes[0].id, isInside = false): number => {
    const { callFrame, hitCount = 0, children = [] } = nodes.get(id) ?? {};
    const counts = isInside || callFrame?.functionName === name;
    return children.reduce((sum, child) => sum + samplesIn(name, child, counts), counts ? hitCount : 0);
  };
  const share = (kernel: "transformLines" | "solveSubproblems"): number => {
    // A WebAssembly function is named by its index.
    const samples = samplesIn(`wasm-function[${new Arena().kernels[kernel].name}]`);
    if (samples === 0) throw new Error(`The profile holds no call of ${kernel}.`);
    return samples / samplesIn("typical");
  };
  return { transforms: share("transformLines"), solves: share("solveSubproblems") };
}
