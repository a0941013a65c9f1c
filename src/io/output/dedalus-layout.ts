/** Lays out a set as Dedalus does, with /scales and /tasks. */
import { tabulate } from "../../core/ndarray.js";
import type { Declare } from "../hdf5/appender.js";
import { createGrowing } from "../hdf5/arrays.js";
import { FLOAT64, integers, setAttributes } from "../hdf5/library.js";
import type { File, Group } from "../hdf5/library.js";
import { describeVariable, isCount, shapeOf, TIME_SCALES } from "./contents.js";
import type { Dimension, Variable } from "./contents.js";

export const coordinatesOr = ({ coordinates, length }: Dimension): Float64Array =>
  coordinates ?? tabulate(length, (k) => k);

async function scaleName(dimension: Dimension): Promise<string> {
  if (dimension.kind === "constant") return "constant";
  const digest = await crypto.subtle.digest("SHA-1", coordinatesOr(dimension).slice());
  return `${dimension.label}_hash_${Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** The group and the name of a task's dataset. Dedalus takes a task's name for a path. */
function placeOf(root: Group, name: string): [Group, string] {
  const parts = name.split("/").filter((part) => part !== "");
  const group = parts
    .slice(0, -1)
    .reduce(
      (parent, part) =>
        parent.keys().includes(part) ? (parent.get(part) as Group) : parent.create_group(part, true),
      root,
    );
  return [group, parts[parts.length - 1]];
}

/** Declares each variable, and then the time scales with `sim_time` last, so that a time is never ahead of its data. */
export async function dedalusLayout(
  variables: readonly Variable[],
): Promise<(file: File, declare: Declare) => void> {
  const scaleNames = await Promise.all(
    variables.map(({ dimensions }) => Promise.all(dimensions.map(scaleName))),
  );
  return (file, declare) => {
    const [scales, tasks] = [file.create_group("scales"), file.create_group("tasks", true)];
    const datasets = variables.map((variable) => {
      const [{ name, isComplex, pieces }, shape] = [variable, shapeOf(variable)];
      const type = isComplex ? "complex" : "real";
      const [group, leaf] = placeOf(name.startsWith("/") ? file : tasks, name);
      if (pieces === undefined) return declare(group, leaf, type, shape);
      // It stays empty, so that a reader that knows nothing of the pieces finds no rows, rather than zeros.
      const dataset = createGrowing(group, leaf, type, shape, [1, ...shape.map(() => 1)]);
      setAttributes(dataset, { funspace_pieces: BigInt(pieces) });
      return dataset;
    });
    for (const name of TIME_SCALES.toReversed())
      declare(scales, name, isCount(name) ? "integer" : "real", []).make_scale(name);
    const addScale = (name: string, label: string, data: Float64Array): void => {
      if (!scales.keys().includes(name))
        scales.create_dataset({ name, data, shape: [data.length], dtype: FLOAT64 }).make_scale(label);
    };
    addScale("constant", "constant", Float64Array.of(0));

    variables.forEach((variable, v) => {
      const [dataset, axes] = [datasets[v], variable.dimensions.filter(({ kind }) => kind !== "component")];
      const isOnGrid = axes.every(({ kind }) => kind !== "coefficients");
      setAttributes(dataset, {
        constant: integers(axes.map(({ kind }) => kind === "constant")),
        grid_space: integers(
          axes.map(({ kind }) => (kind === "constant" ? isOnGrid : kind !== "coefficients")),
        ),
        scales: Float64Array.from(axes, ({ scale }) => scale ?? 1),
        funspace_task: describeVariable(variable),
      });
      dataset.set_dimension_label(0, "t");
      for (const name of TIME_SCALES) dataset.attach_scale(0, `/scales/${name}`);
      variable.dimensions.forEach((dimension, k) => {
        if (dimension.kind === "component") return;
        addScale(scaleNames[v][k], dimension.label, coordinatesOr(dimension));
        dataset.set_dimension_label(k + 1, dimension.label);
        dataset.attach_scale(k + 1, `/scales/${scaleNames[v][k]}`);
      });
    });
  };
}
