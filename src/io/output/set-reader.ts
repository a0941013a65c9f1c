/** Reads one set: ours in either format, or Dedalus's. */
import { isRecord } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { attempt } from "../files.js";
import { coordinatesOf, isComplexDataset, readArray } from "../hdf5/arrays.js";
import { datasetIn, datasetsIn, numericAttribute, openHdf5, textAttribute } from "../hdf5/library.js";
import type { Dataset, File, Hdf5 } from "../hdf5/library.js";
import { DIMENSION_KINDS, shapeOf, TIME_SCALES } from "./contents.js";
import type { Contents, Dimension, Stamp, Variable } from "./contents.js";
import { netcdfParts, netcdfScale } from "./netcdf-layout.js";
import { piecesOf, readPieces } from "./pieces.js";

/** Root attributes that describe the run and not the set. */
const RUN_ATTRIBUTES = ["handler_name", "funspace_space", "funspace_equations", "funspace_parameters"];

/** The axes of a task by Dedalus's attributes, which cover only those of space. */
function dedalusDimensions(dataset: Dataset): Dimension[] {
  const [constant, onGrid, scales] = ["constant", "grid_space", "scales"].map((name) =>
    numericAttribute(dataset, name),
  );
  const [lengths, labels] = [dataset.shape?.slice(1) ?? [], dataset.get_dimension_labels().slice(1)];
  return lengths.map((length, at) => {
    const k = at - (lengths.length - constant.length);
    const kind = k < 0 ? "component" : constant[k] ? "constant" : onGrid[k] ? "grid" : "coefficients";
    return { kind, length, label: labels[at] ?? "", scale: scales[k] };
  });
}

const isDimension = (value: unknown): value is Dimension =>
  isRecord(value) &&
  typeof value.label === "string" &&
  Number.isInteger(value.length) &&
  DIMENSION_KINDS.some((kind) => kind === value.kind);

export class SetReader implements Contents {
  readonly variables: readonly Variable[];
  readonly attributes: Readonly<Record<string, string>>;
  /** The writes that were completed. */
  readonly stamps: readonly Stamp[];
  readonly #file: File;
  readonly #isNetcdf: boolean;

  constructor(
    readonly h5: Hdf5,
    readonly path: string,
  ) {
    const file = (this.#file = openHdf5(h5, path));
    try {
      this.#isNetcdf = this.#attempt(() => file.keys().includes("t") && "funspace_format" in file.attrs);
      this.stamps = this.#attempt(() => this.#readStamps());
      this.variables = this.#attempt(() => this.#readVariables());
      const texts = this.#attempt(() => RUN_ATTRIBUTES.map((name) => textAttribute(file, name)));
      this.attributes = Object.fromEntries(
        RUN_ATTRIBUTES.flatMap((name, k) => (texts[k] === undefined ? [] : [[name, texts[k]]])),
      );
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #attempt<T>(work: () => T): T {
    return attempt(`read ${this.path}`, work);
  }

  #readStamps(): Stamp[] {
    const datasets = TIME_SCALES.map((name) =>
      datasetIn(this.h5, this.#file, this.#isNetcdf ? netcdfScale(name) : `scales/${name}`),
    );
    // A stamp takes about as much memory as sixteen numbers.
    for (const dataset of datasets) checkLength(16 * sizeOf(dataset.shape ?? []));
    const [times, steps, walls, iterations, numbers] = datasets.map(
      (dataset) => readArray(this.h5, dataset).re,
    );
    const count = Math.min(
      ...[times, steps, walls, iterations, numbers].map((scale) => scale.length),
      ...numericAttribute(this.#file, "writes"),
    );
    return Array.from({ length: count }, (_, k) => ({
      sim_time: times[k],
      timestep: steps[k],
      wall_time: walls[k],
      iteration: iterations[k],
      write_number: numbers[k],
    }));
  }

  #readVariables(): Variable[] {
    return [...datasetsIn(this.h5, this.#file, this.#isNetcdf ? "/" : "tasks")].flatMap(
      ([key, dataset]): Variable[] => {
        const text = textAttribute(dataset, "funspace_task");
        if (text === undefined && this.#isNetcdf) return [];
        const own: unknown =
          text === undefined ? { dimensions: dedalusDimensions(dataset) } : JSON.parse(text);
        if (!isRecord(own) || !Array.isArray(own.dimensions) || !own.dimensions.every(isDimension)) {
          return fail("io", `${this.path} describes its task ${key} in a way that is not understood.`);
        }
        let axis = 0;
        const dimensions = own.dimensions.map((dimension): Dimension => {
          if (this.#isNetcdf && dimension.kind === "constant") return dimension;
          // The dataset has the last word on its size.
          const length = checkLength(dataset.shape?.[++axis] ?? 0);
          return { ...dimension, length, coordinates: coordinatesOf(this.h5, dataset, axis) };
        });
        const { name, isComplex } = this.#isNetcdf
          ? own
          : { name: key, isComplex: isComplexDataset(dataset) };
        return [
          {
            name: String(name),
            isComplex: isComplex === true,
            expression: typeof own.expression === "string" ? own.expression : "",
            dimensions,
          },
        ];
      },
    );
  }

  variable(name: string): Variable {
    return (
      this.variables.find((variable) => variable.name === name) ??
      fail("io", `${this.path} has no task ${name}, though other sets do.`)
    );
  }

  #datasets(variable: Variable): Dataset[] {
    const paths = this.#isNetcdf ? netcdfParts(variable) : [`tasks/${variable.name}`];
    return paths.map((path) => datasetIn(this.h5, this.#file, path));
  }

  /** The files of a parallel run's processes that this set draws on. */
  pieces(): string[] {
    const datasets = this.#attempt(() => this.variables.flatMap((variable) => this.#datasets(variable)));
    return [...new Set(datasets.flatMap((dataset) => piecesOf(this.path, dataset)))];
  }

  read(name: string, row: number): NdArray {
    const variable = this.variable(name);
    const [first, second] = this.#attempt(() =>
      this.#datasets(variable).map((dataset) => {
        const files = piecesOf(this.path, dataset);
        return files.length > 0
          ? readPieces(this.h5, files, dataset, row)
          : readArray(this.h5, dataset, [row]);
      }),
    );
    const shape = shapeOf(variable);
    if (sizeOf(shape) !== first.re.length)
      fail("io", `${this.path} holds ${name} in another shape than it describes.`);
    return { shape, re: first.re, im: second?.re ?? first.im };
  }

  close(): void {
    this.#attempt(() => this.#file.close());
  }
}
