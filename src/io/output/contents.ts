/** What a set holds, whatever its format. docs/file-formats.md describes how each format stores it. */
import { sizeOf } from "../../core/ndarray.js";
import type { Attributes } from "../hdf5/library.js";

/** The numbers that go with each write, in the order in which they attach to a task. */
export const TIME_SCALES = ["sim_time", "timestep", "wall_time", "iteration", "write_number"] as const;

export type TimeScale = (typeof TIME_SCALES)[number];
export type Stamp = Readonly<Record<TimeScale, number>>;

export const isCount = (scale: TimeScale): boolean => scale === "iteration" || scale === "write_number";

/** Root attributes that describe the run and not the set. */
export const RUN_ATTRIBUTES = ["handler_name", "funspace_space", "funspace_equations", "funspace_parameters"];

export const DIMENSION_KINDS = ["component", "grid", "coefficients", "constant", "other"] as const;

/** One axis of a task, other than time. Components come first. */
export interface Dimension {
  readonly kind: (typeof DIMENSION_KINDS)[number];
  readonly label: string;
  readonly length: number;
  /** Grid points for each mode. */
  readonly scale?: number;
  readonly coordinates?: Float64Array;
  /** On the grid of a sine or cosine axis, whether each component is odd. */
  readonly odd?: readonly boolean[];
  /** Dedalus's wavenumbers in several dimensions: one for each index of the first axis of space, or of the first two. */
  readonly wavenumbers?: readonly number[];
}

export interface Variable {
  readonly name: string;
  readonly expression: string;
  readonly isComplex: boolean;
  readonly dimensions: readonly Dimension[];
  /** The number of processes that write it to files of their own, if the set is not to hold it. */
  readonly pieces?: number;
}

export interface Contents {
  readonly variables: readonly Variable[];
  /** The root attributes that describe the run. */
  readonly attributes: Attributes;
}

export const shapeOf = ({ dimensions }: Variable): number[] => dimensions.map(({ length }) => length);

/** The bytes of data in one write, before any compression. */
export const bytesOf = (variables: readonly Variable[]): number =>
  variables.reduce(
    (sum, variable) => sum + (variable.isComplex ? 16 : 8) * sizeOf(shapeOf(variable)),
    8 * TIME_SCALES.length,
  );

/** A variable without its coordinates, as the JSON in its attribute `funspace_task`. */
export const describeVariable = (variable: Variable): string =>
  JSON.stringify(variable, (key, value: unknown) =>
    key === "coordinates" || key === "pieces" ? undefined : value,
  );
