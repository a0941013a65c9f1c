/** `npm run bench` runs every benchmark, and `npm run bench -- NAME...` those named. */
import { cpus } from "node:os";
import { adaptiveQr } from "./adaptive-qr.js";
import { conversion } from "./conversion.js";
import { curved } from "./curved.js";
import { funs } from "./funs.js";
import { growth } from "./growth.js";
import { imports } from "./import-time.js";
import { initialValues } from "./initial-values.js";
import { output } from "./output.js";
import { parallel } from "./parallel.js";
import { poisson } from "./poisson.js";
import { acceptance } from "./residuals.js";
import { simulations } from "./simulations.js";
import { stability } from "./stability.js";
import { tables } from "./tables.js";
import { dct, fft } from "./transforms.js";

const BENCHMARKS = new Map<string, () => void | Promise<void>>(
  Object.entries({
    simulations,
    curved,
    funs,
    dct,
    fft,
    qr: adaptiveQr,
    imports,
    growth,
    conversion,
    poisson,
    stability,
    acceptance,
    ivp: initialValues,
    output,
    tables,
    parallel,
  }),
);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()];
const unknown = names.find((name) => !BENCHMARKS.has(name));
if (unknown !== undefined)
  throw new Error(`There is no benchmark ${unknown}. Choose from ${[...BENCHMARKS.keys()].join(", ")}.`);

console.log(`Node ${process.version} on ${cpus()[0]?.model}. A ratio is the peer's cost over ours.`);
for (const name of names) {
  console.log(`\n## ${name}\n`);
  await BENCHMARKS.get(name)?.();
}
