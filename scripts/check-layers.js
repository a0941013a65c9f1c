// Fails if a folder of src/ imports from a later layer, or if the core imports what a browser lacks.
// Cycles between files are the linter's job (import/no-cycle).
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import ts from "typescript";

const CORE = "core kernels linalg transforms maps domains spaces fun operators equations solve api index.ts";
const OUTER = "matrices galerkin special io plot parallel fp cli";
const core = CORE.split(" ");
const layers = [...core, ...OUTER.split(" ")];
const CORE_PACKAGES = ["ml-matrix"];

const layerOf = (path) => path.split("/")[0];

function* faults(file) {
  const layer = layerOf(file);
  if (!layers.includes(layer)) yield "is in no known layer";
  for (const { fileName } of ts.preProcessFile(readFileSync(`src/${file}`, "utf8")).importedFiles) {
    if (fileName.startsWith(".")) {
      const target = layerOf(posix.join(posix.dirname(file), fileName).replace(/\.js$/, ".ts"));
      if (layers.indexOf(target) > layers.indexOf(layer)) yield `imports the later layer ${target}`;
    } else if (core.includes(layer) && !CORE_PACKAGES.includes(fileName)) {
      yield `brings ${fileName} into the core`;
    }
  }
}

for (const name of readdirSync("src", { recursive: true, encoding: "utf8" })) {
  if (!name.endsWith(".ts")) continue;
  const file = name.replaceAll(sep, "/");
  for (const fault of faults(file)) {
    console.error(`src/${file} ${fault}`);
    process.exitCode = 1;
  }
}
