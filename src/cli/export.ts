/** `funspace export`: an output as NetCDF or CSV. */
import { refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { planesOf, sizeOf, unravel } from "../core/ndarray.js";
import { counted } from "../core/wording.js";
import { headerLine, numberText } from "../io/csv/table.js";
import { writeWhole } from "../io/files.js";
import type { Archive } from "../io/output/archive.js";
import type { Dimension, Variable } from "../io/output/contents.js";
import { commonVariables, copyWrites } from "../io/output/copy.js";
import { coordinatesOr } from "../io/output/dedalus-layout.js";
import { partNames } from "../io/output/netcdf-layout.js";
import { toPath } from "../io/paths.js";
import { platform } from "../io/platform/node.js";
import { warrantFor } from "../io/removal.js";
import type { Warrant } from "../io/removal.js";
import { checkNotSource, chosenTasks, print, sourcesOf, withArchive } from "./command.js";
import type { Command } from "./command.js";

const axesOf = ({ dimensions }: Variable): Dimension[] =>
  dimensions.filter(({ kind }) => kind !== "component" && kind !== "constant");

/** A column for each part of each component, as in u_0_re. */
function columnNames(variable: Variable): string[] {
  const shape = variable.dimensions.filter(({ kind }) => kind === "component").map(({ length }) => length);
  const suffixes = Array.from({ length: sizeOf(shape) }, (_, k) =>
    unravel(k, shape)
      .map((index) => `_${index}`)
      .join(""),
  );
  return suffixes.flatMap((suffix) => partNames({ ...variable, name: variable.name + suffix }));
}

/** One row for each write and point, a write at a time. */
function writeTable(
  archive: Archive,
  variables: readonly Variable[],
  writes: Archive["writes"],
  path: string,
  warrant: Warrant,
): void {
  const gridOf = (variable: Variable): string =>
    axesOf(variable)
      .map((axis) => `${axis.label} ${coordinatesOr(axis).join()}`)
      .join(";");
  const other = variables.find((variable) => gridOf(variable) !== gridOf(variables[0]));
  if (other)
    fail(
      "incompatible",
      `One table needs one grid, but ${variables[0].name} and ${other.name} differ. Choose with --task.`,
    );
  const axes = axesOf(variables[0]);
  const [shape, grids] = [axes.map(({ length }) => length), axes.map(coordinatesOr)];
  const points = Array.from({ length: sizeOf(shape) }, (_, flat) =>
    unravel(flat, shape).map((index, k) => grids[k][index]),
  );
  writeWhole(path, warrant, (draft) => {
    const handle = platform.open(draft, "create");
    let position = 0;
    const put = (text: string): void => {
      const bytes = new TextEncoder().encode(text);
      handle.write(bytes, position);
      position += bytes.length;
    };
    try {
      put(headerLine(["t", ...axes.map(({ label }) => label), ...variables.flatMap(columnNames)]));
      for (const { file, row, sim_time: time } of writes) {
        const columns = variables.flatMap(({ name }) => {
          const values = archive.open(file).read(name, row);
          const starts = Array.from(
            { length: values.re.length / points.length },
            (_, k) => k * points.length,
          );
          return starts.flatMap((start) => planesOf(values).map((plane) => plane.subarray(start)));
        });
        put(
          points
            .map(
              (point, k) =>
                `${[time, ...point, ...columns.map((column) => column[k])].map(numberText).join()}\n`,
            )
            .join(""),
        );
      }
    } finally {
      handle.close();
    }
  });
}

export const exportCommand: Command = {
  summary: "Write an output as NetCDF (FILE.nc) or as a table (FILE.csv).",
  operands: ["PATH", "FILE"],
  flags: {
    task: { value: "NAME", help: "a task to take; may be repeated (default: all)" },
    write: {
      value: "N",
      help: "a write to take, from 0 or from --write=-1 at the end; may be repeated (default: all)",
    },
    compress: { help: "compress NetCDF data" },
    overwrite: { help: "replace FILE if it exists" },
  },
  async run([path, file], flags) {
    const target = toPath(file);
    if (!/\.(nc|csv)$/i.test(target)) refuse("FILE", "a name that ends in .nc or .csv", file);
    const warrant = warrantFor(target, flags.has("overwrite"));
    await withArchive(path, async (archive) => {
      checkNotSource(target, sourcesOf(archive));
      const variables = commonVariables(archive, chosenTasks(archive, flags));
      if (variables.length === 0) fail("io", `${archive.path} holds no tasks.`);
      const writes = flags.get("write")?.map((index) => archive.at(Number(index))) ?? archive.writes;
      if (/\.csv$/i.test(target)) writeTable(archive, variables, writes, target, warrant);
      else
        await copyWrites(archive, variables, writes, target, {
          format: "netcdf",
          isCompressed: flags.has("compress"),
          warrant,
        });
      print(`Exported ${counted(writes.length, "write")} to ${target}`);
    });
  },
};
