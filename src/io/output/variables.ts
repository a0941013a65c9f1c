/** A simulation's tasks as the variables of a file. */
import { reshape } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { alongAxes, inCanonicalSpace } from "../../fun/expansion.js";
import type { OutputSource } from "../../solve/stepping/output.js";
import type { PreparedTask, TaskAxis } from "../../solve/tasks/task.js";
import { toStored, wavenumbers } from "./coefficients.js";
import { shapeOf } from "./contents.js";
import type { Dimension, Variable } from "./contents.js";

function dimensionOf({ space, modes }: OutputSource, along: TaskAxis, isComplex: boolean): Dimension {
  const { kind, label, coordinates } = along;
  if (kind === "constant") return { kind, label: "constant", length: 1 };
  if (kind === "other") return { kind, label, length: coordinates.length, coordinates, scale: 1 };
  if (kind === "grid")
    return { kind, label, length: coordinates.length, coordinates, scale: along.scale, odd: along.odd };
  // Sines and cosines are stored as Fourier series, which hold components of either parity.
  const length = (space.axes[along.axis].parity === undefined ? 1 : 2) * modes[along.axis];
  return {
    kind,
    label: `k${space.names[along.axis]}`,
    length,
    coordinates: wavenumbers(space.axes[along.axis].canonical, length, isComplex),
  };
}

export function variableOf(
  source: OutputSource,
  name: string,
  task: PreparedTask,
): Variable & { readonly sample: () => NdArray } {
  const { text, valueShape, isComplex, axes, basis } = task;
  const components = valueShape.map((length): Dimension => ({ kind: "component", label: "", length }));
  const variable = {
    name,
    expression: text,
    isComplex,
    dimensions: [...components, ...axes.map((axis) => dimensionOf(source, axis, isComplex))],
  };
  if (basis === undefined) return { ...variable, sample: task.sample };
  const varying = <T>(list: readonly T[]): T[] =>
    list.filter((_, k) => k < valueShape.length || axes[k - valueShape.length].kind !== "constant");
  const sample = (): NdArray => {
    const own = task.sample();
    const { space, coefficients } = inCanonicalSpace({
      space: basis,
      coefficients: reshape(own, varying(own.shape)),
    });
    const lengths = varying(shapeOf(variable));
    return reshape(
      alongAxes(space, coefficients, (c, axis, at) => toStored(axis, c, at, lengths[at])),
      shapeOf(variable),
    );
  };
  return { ...variable, sample };
}
