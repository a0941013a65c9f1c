/** `funspace info`: what a file or an output holds. */
import { format } from "../core/complex.js";
import { counted } from "../core/wording.js";
import { readCheckpoint } from "../io/checkpoint.js";
import { holdsKind, loadHdf5 } from "../io/hdf5/library.js";
import type { Archive } from "../io/output/archive.js";
import { toPath } from "../io/paths.js";
import { loadFun } from "../io/saved-funs.js";
import { print, withArchive } from "./command.js";
import type { Command } from "./command.js";

function describeOutput({ path, files, writes, contents }: Archive): void {
  const [first, last] = [writes[0], writes[writes.length - 1]];
  print(`${path}: ${counted(writes.length, "write")} in ${counted(files.length, "set")}`);
  if (writes.length > 0) {
    print(
      `time ${format(first.sim_time, 10)} to ${format(last.sim_time, 10)}, iterations ${first.iteration} to ${last.iteration}`,
    );
  }
  const { variables, attributes } = contents[contents.length - 1];
  print("tasks:");
  for (const { name, expression, isComplex, dimensions } of variables) {
    const shape = dimensions.map(({ label, length }) => `${label || "component"} ${length}`).join(", ");
    print(`  ${name}${expression ? ` = ${expression}` : ""}  (${shape})${isComplex ? " complex" : ""}`);
  }
  const { funspace_equations: equations, funspace_parameters: parameters } = attributes;
  if (typeof equations === "string") print(`equations:\n${equations.replace(/^/gm, "  ")}`);
  if (typeof parameters === "string") print(`parameters: ${parameters}`);
}

export const info: Command = {
  summary: "Describe an output, a checkpoint or a saved Fun.",
  operands: ["PATH"],
  flags: {},
  async run([given]) {
    const [h5, path] = [await loadHdf5(), toPath(given)];
    if (holdsKind(h5, path, "fun")) return print(String(await loadFun(path)));
    if (!holdsKind(h5, path, "checkpoint")) return withArchive(path, describeOutput);
    const { header } = readCheckpoint(h5, path);
    print(`${path}: a checkpoint at time ${format(header.time, 10)}, iteration ${header.iteration}`);
  },
};
