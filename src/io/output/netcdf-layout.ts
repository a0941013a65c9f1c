/** Lays out a set as NetCDF-4: one flat group, one scale on every axis, and two real variables for a complex one. */
import { fail } from "../../core/errors.js";
import { describe } from "../../core/wording.js";
import type { Declare } from "../hdf5/appender.js";
import { FLOAT64, setAttributes } from "../hdf5/library.js";
import type { Dataset, File } from "../hdf5/library.js";
import { describeVariable, isCount, TIME_SCALES } from "./contents.js";
import type { Dimension, TimeScale, Variable } from "./contents.js";
import { coordinatesOr } from "./dedalus-layout.js";

/** Time is the dimension `t`. */
export const netcdfScale = (scale: TimeScale): string => (scale === "sim_time" ? "t" : scale);

export const partNames = ({ name, isComplex }: Pick<Variable, "name" | "isComplex">): string[] =>
  isComplex ? [`${name}_re`, `${name}_im`] : [name];

/** A task's variables. What NetCDF forbids in a name, and Dedalus does not, becomes an underscore. */
export const netcdfParts = (variable: Pick<Variable, "name" | "isComplex">): string[] =>
  partNames(variable).map((name) => name.replace(/^[^\p{L}\p{N}_]|\/| $/gu, "_"));

/** An axis of length 1 along which a task is constant has no place in NetCDF. */
const netcdfDimensions = ({ dimensions }: Variable): Dimension[] =>
  dimensions.filter(({ kind }) => kind !== "constant");

/** Refuses names that NetCDF forbids, or that two of its variables would share. */
export function checkNetcdfNames(names: readonly string[]): void {
  const taken = new Set(TIME_SCALES.map(netcdfScale));
  for (const name of names) {
    if (taken.has(name) || !/^[\p{L}\p{N}_].*(?<! )$/u.test(name)) {
      fail(
        "invalid-argument",
        `NetCDF cannot hold a variable named ${describe(name)} here: the name is taken, or starts with a sign. Rename it.`,
      );
    }
    taken.add(name);
  }
}

/** Attaches coordinates to the axes of datasets. Equal ones are one dimension, and others with the same label are numbered. */
export function dimensionMaker(
  file: File,
  reserved: readonly string[],
): (dataset: Dataset, dimensions: readonly Dimension[], firstAxis: number) => void {
  const made = new Map<string, string>();
  return (dataset, dimensions, firstAxis) =>
    dimensions.forEach((dimension, k) => {
      const [data, label] = [
        coordinatesOr(dimension),
        dimension.kind === "component" ? "component" : dimension.label,
      ];
      const key = `${label} ${dimension.kind === "component" ? k : ""} ${data.join()}`;
      let name = made.get(key);
      if (name === undefined) {
        const taken = [...reserved, ...made.values()];
        for (let n = 1; name === undefined || taken.includes(name); n++)
          name = n === 1 ? label : `${label}_${n}`;
        file.create_dataset({ name, data, shape: [data.length], dtype: FLOAT64 }).make_scale(name);
        made.set(key, name);
      }
      dataset.attach_scale(firstAxis + k, `/${name}`);
    });
}

/** Declares datasets in the same order as the other layout does. */
export function netcdfLayout(variables: readonly Variable[]): (file: File, declare: Declare) => void {
  const names = variables.flatMap(netcdfParts);
  checkNetcdfNames(names);
  return (file, declare) => {
    const attach = dimensionMaker(file, [...names, ...TIME_SCALES.map(netcdfScale)]);
    const datasets = variables.flatMap((variable) =>
      netcdfParts(variable).map((name, part) => {
        const dimensions = netcdfDimensions(variable);
        const dataset = declare(
          file,
          name,
          "real",
          dimensions.map(({ length }) => length),
        );
        if (variable.expression !== "") setAttributes(dataset, { long_name: variable.expression });
        if (part === 0) setAttributes(dataset, { funspace_task: describeVariable(variable) });
        attach(dataset, dimensions, 1);
        return dataset;
      }),
    );
    const scales = TIME_SCALES.toReversed().map((name) =>
      declare(file, netcdfScale(name), isCount(name) ? "integer" : "real", []),
    );
    scales.pop()?.make_scale("t");
    for (const dataset of [...datasets, ...scales]) dataset.attach_scale(0, "/t");
  };
}
