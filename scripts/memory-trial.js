// Changes the step and moves a probe 1,000 times in every geometry, and fails if memory grows.
// Build first, and run it as: node --expose-gc --import tsx scripts/memory-trial.js
import { Simulation, Task } from "funspace";
import { ROWS, SCALAR } from "../test/conformance/geometries.js";

/** Compiled code and caches settle within the first changes, and the heap wavers by about this many bytes. */
const [WARM_UP, CHANGES, WAVERING] = [100, 1000, 3e6];

function bytesInUse() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

for (const { name, pose, operator, fixed, modes, point } of ROWS) {
  const problem = pose(SCALAR, [`dt(u) - (${operator}) = 0`, ...fixed("0")]);
  const sim = Simulation(problem, {
    modes: modes.map((count) => Math.min(count, 12)),
    initial: { u: "U" },
    onWarning() {},
  });
  let before = 0;
  for (let k = -WARM_UP; k < CHANGES; k++) {
    if (k === 0) before = bytesInUse();
    sim.step(1e-5 * (2 + k / CHANGES));
    sim.measure(Task.probes("u", [point.map((x) => x + k / (100 * CHANGES))]));
  }
  const growth = bytesInUse() - before;
  console.log(`${name}: ${(growth / 1e6).toFixed(1)} MB by t = ${sim.time.toFixed(3)}`);
  if (growth > WAVERING) process.exitCode = 1;
}
