import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { Chebyshev, Fourier, Problem, Simulation, TensorSpace } from "funspace";
import { scratch } from "../support/folders.js";

export const space = TensorSpace({ x: Fourier([0, 4]), z: Chebyshev([0, 1]) });

/** b = z² cos(πx/2 + 1) + t and u = (z, 1), which every scheme follows exactly. */
export const exact = (x, z, t) => z * z * Math.cos((Math.PI * x) / 2 + 1) + t;

export const drift = (complex = false) =>
  Problem({
    space,
    unknowns: { b: "scalar", u: "vector" },
    parameters: { rate: 1 },
    equations: ["dt(b) = rate", "dt(u) = 0"],
    complex,
  });

export const drifting = (complex = false, modes = [8, 6]) =>
  Simulation(drift(complex), {
    modes,
    scheme: "SBDF2",
    initial: { b: (x, z) => exact(x, z, 0), u: ["z", 1] },
  });

export const tasks = { buoyancy: "b", velocity: "u", total: "integ(b)", top: "b(z=1)" };

export const samplePath = (name) => fileURLToPath(new URL(`samples/${name}`, import.meta.url));

/** A folder whose one set is a sample from samples/dedalus/bases. */
export function dedalusSample(name) {
  const folder = scratch("run");
  mkdirSync(folder);
  writeFileSync(`${folder}/run_s1.h5`, gunzipSync(readFileSync(samplePath(`dedalus/bases/${name}.h5.gz`))));
  return folder;
}
