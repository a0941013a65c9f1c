/** `npm run bench` runs every benchmark, and `npm run bench -- NAME...` those named. */
import { cpus } from "node:os";
import { adaptiveQr } from "./adaptive-qr.js";
import { output } from "./output.js";
import { simulations } from "./simulations.js";

const BENCHMARKS = new Map<string, () => void | Promise<void>>([
  ["simulations", simulations],
  ["output", output],
  ["qr", adaptiveQr],
]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()];
console.log(
  `Node ${process.version} on ${cpus()[0]?.model}. Columns: our time, the peer's, and theirs over ours.`,
);
for (const name of names) {
  const benchmark = BENCHMARKS.get(name);
  if (!benchmark)
    throw new Error(`There is no benchmark ${name}. Choose from ${[...BENCHMARKS.keys()].join(", ")}.`);
  console.log();
  await benchmark();
}
