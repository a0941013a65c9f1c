// Fails if a file of src/ imports from a later layer, if the core imports what a browser lacks, if a solver that should
// know no geometry imports one, or if the files of src/solve or src/equations form a cycle, even through their types.
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import ts from "typescript";

const CORE =
  "core kernels linalg transforms maps domains spaces fun operators equations solve api index.ts".split(" ");
const CORE_PACKAGES = ["ml-matrix"];

/** For each folder that has layers, its entries from the bottom up. */
const LAYERS = {
  "": [...CORE, ..."matrices galerkin special io plot parallel fp cli".split(" ")],
  "solve/":
    "discrete linearised marching product curved geometry.ts systems linear.ts fields.ts eigen steady initial-values.ts stability tasks stepping simulation.ts".split(
      " ",
    ),
  "solve/product/":
    "line box matrices.ts linear.ts residuals.ts fitted-guess.ts steady.ts far-field.ts steady-problem.ts perturbations.ts superposition.ts spectra".split(
      " ",
    ),
};

const BLIND = /^solve\/(discrete|linearised|marching|steady|stability|tasks|stepping|simulation\.ts)/;
const GEOMETRY = /^(solve\/product|(solve|spaces|fun|equations)\/curved)\//;
/** The public type of a curved Fun may be named anywhere. */
const PUBLIC = "fun/curved/types.ts";
/** Pairs of a folder and one that it may not import, though no order of layers forbids it. */
const APART = [
  ["solve/curved/", "solve/product/"],
  ["equations/", "equations/curved/"],
];
/** The one file that chooses between the two languages. */
const CHOOSER = "equations/lower.ts";
const ACYCLIC = /^(solve|equations)\//;

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => name.replaceAll(sep, "/"));
const specifiersOf = (file) =>
  ts.preProcessFile(readFileSync(`${root}/${file}`, "utf8")).importedFiles.map(({ fileName }) => fileName);
const specifiers = new Map(files.map((file) => [file, specifiersOf(file)]));
const importsOf = (file) =>
  (specifiers.get(file) ?? [])
    .filter((name) => name.startsWith("."))
    .map((name) => posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts"));

function* layerFaults(file) {
  for (const [folder, layers] of Object.entries(LAYERS)) {
    const layerOf = (path) => (path.startsWith(folder) ? path.slice(folder.length).split("/")[0] : undefined);
    const own = layerOf(file);
    if (own === undefined) continue;
    if (!layers.includes(own)) yield "is in no known layer";
    for (const layer of importsOf(file).map(layerOf))
      if (layers.indexOf(layer) > layers.indexOf(own)) yield `imports the later layer ${folder}${layer}`;
  }
  for (const target of importsOf(file)) {
    const isApart =
      file !== CHOOSER &&
      APART.some(([from, to]) => file.startsWith(from) && !file.startsWith(to) && target.startsWith(to));
    if (isApart || (BLIND.test(file) && GEOMETRY.test(target) && target !== PUBLIC))
      yield `imports ${target}, which belongs to one geometry`;
  }
  for (const name of CORE.includes(file.split("/")[0]) ? specifiers.get(file) : [])
    if (!name.startsWith(".") && !CORE_PACKAGES.includes(name)) yield `brings ${name} into the core`;
}

const visited = new Set();

/** Depth-first search, with the files that lead to this one. */
function* cyclesFrom(file, path = []) {
  if (path.includes(file)) yield [...path.slice(path.indexOf(file)), file].join(" → ");
  if (visited.has(file) || !ACYCLIC.test(file)) return;
  visited.add(file);
  for (const target of new Set(importsOf(file))) yield* cyclesFrom(target, [...path, file]);
}

for (const file of files) {
  for (const fault of [
    ...layerFaults(file),
    ...Array.from(cyclesFrom(file), (cycle) => `leads to the cycle ${cycle}`),
  ]) {
    console.error(`${root}/${file} ${fault}`);
    process.exitCode = 1;
  }
}
