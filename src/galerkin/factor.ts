/** The solution of an assembled weak form, as a sparse block system in which constraints displace some rows. */
import { sliceAlong } from "../core/axes.js";
import { checkChoice, checkFinite, checkInteger, checkOptions, isList, refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { largest, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { normals, randomStream } from "../core/random.js";
import { counted } from "../core/wording.js";
import { addScaled, checkSolution } from "../linalg/dense/matrix.js";
import { sizeAt, workingCopy } from "../linalg/dense/runs.js";
import { lazyOf } from "../linalg/finite/band.js";
import type { Band } from "../linalg/finite/band.js";
import { sparseCorner } from "../linalg/sparse/matrix.js";
import { factorBlocks } from "../linalg/sparse/block-lu.js";
import type { Inverse } from "../linalg/sparse/block-lu.js";
import { product } from "../linalg/sparse/blocks.js";
import type { BlockSystem } from "../linalg/sparse/blocks.js";
import type { FieldLayout } from "./layout.js";
import type { Constraint, ConstraintOptions } from "./types.js";

export interface Term {
  readonly row: number;
  readonly column: number;
  readonly weight: Complex;
  readonly factors: readonly Band[];
}

export interface Assembled {
  readonly test: FieldLayout;
  readonly trial: FieldLayout;
  readonly terms: readonly Term[];
  /** The form of the trial spaces' liftings. It has an imaginary plane exactly if the form is complex. */
  readonly boundary: NdArray;
}

/** A constraint on one coefficient of a scalar unknown, and the row that it displaces. */
interface Pin {
  readonly unknown: number;
  readonly indices: readonly number[];
  readonly row: number;
  readonly value: number;
}

function readPin({ test, trial }: Assembled, constraint: Constraint): Pin {
  checkOptions("A constraint", constraint, ["field", "component", "index", "value"]);
  const names = trial.fields.flatMap(({ name }) => name ?? []);
  if (names.length === 0 && constraint.field !== undefined)
    refuse("field", "left out when the trial function has no name", constraint.field);
  const name =
    names.length > 0 ? checkChoice("The field of a constraint", constraint.field, names) : undefined;
  const { components } = trial.fields.find((field) => field.name === name) ?? trial.fields[0];
  const unknown = components[checkInteger("component", constraint.component ?? 0, 0, components.length - 1)];
  const { shape, offset } =
    test.parts[unknown] ??
    fail("incompatible", "A constraint needs a test function in the same place as its trial function.");
  const { index = shape.map(() => 0), value = 0 } = constraint;
  const given = isList(index) ? index : [index];
  if (given.length !== shape.length)
    refuse("The index of a constraint", counted(shape.length, "number"), index);
  const indices = shape.map((n, axis) =>
    checkInteger("An index", given[axis], 0, Math.min(n, trial.parts[unknown].shape[axis]) - 1),
  );
  const row = offset + indices.reduce((flat, i, axis) => flat * shape[axis] + i, 0);
  return { unknown, indices, row, value: checkFinite("The value of a constraint", value) };
}

/** The blocks of a form, and after them one row for each pin. */
export function blockSystem({ test, trial, terms }: Assembled, pins: readonly Pin[] = []): BlockSystem {
  const blocks = terms.map(({ row, column, weight, factors }) => ({
    equation: row,
    unknown: column,
    weight,
    matrices: factors.map((band) => sparseCorner(lazyOf(band), band.rows, band.columns)[0]),
  }));
  const pinned = pins.map(({ unknown, indices }, k) => ({
    equation: test.parts.length + k,
    unknown,
    weight: C.ONE,
    matrices: indices.map((column) => ({ rows: 1, entries: [{ row: 0, column, value: 1 }] })),
  }));
  return {
    equations: [
      ...test.parts,
      ...pins.map(({ indices }, k) => ({ offset: test.length + k, shape: indices.map(() => 1) })),
    ],
    unknowns: trial.parts,
    blocks: [...blocks, ...pinned],
    rowCount: test.length + pins.length,
    size: trial.length,
  };
}

/** The inverse of a form with some pins. One that cannot recover a random vector from its image is singular. */
export function invert(form: Assembled, pins: readonly Pin[] = []): Inverse {
  const { test, trial, terms } = form;
  if (test.length !== trial.length)
    fail(
      "ill-posed",
      `There are ${test.length} test functions for ${trial.length} trial functions. The numbers must agree.`,
    );
  // The envelope is narrowest if the slowest index is the one whose band is the least share of its length.
  const share = (axis: number): number =>
    terms.reduce(
      (most, { factors }) =>
        Math.max(most, (factors[axis].lower + factors[axis].upper + 1) / factors[axis].columns),
      0,
    );
  const axes = [...trial.space.axes.keys()].toSorted((a, b) => share(a) - share(b));
  const system = blockSystem(form, pins);
  const inverse = factorBlocks(
    system,
    pins.map(({ row }) => row),
    axes,
  );
  const probe = vector(normals(randomStream(), trial.length));
  if (
    typeof inverse !== "number" &&
    largest(addScaled(inverse.solve(product(system, probe)), -1, probe)) < 1e-3
  )
    return inverse;
  return fail(
    "ill-posed",
    "The matrix is singular. Fix a free constant with a constraint, and give a pressure two modes fewer than its velocity along each bounded axis.",
  );
}

/** A solver that takes the inner products with the test functions to the coefficients of the trial functions. */
export function constrainedSolver(form: Assembled, options: ConstraintOptions): (load: NdArray) => NdArray {
  checkOptions("A Galerkin solve", options, ["constraints"]);
  const { constraints = [] } = options;
  if (!isList(constraints)) refuse("constraints", "an array", constraints);
  const pins = constraints.map((constraint) => readPin(form, constraint));
  if (new Set(pins.map(({ row }) => row)).size < pins.length)
    fail("ill-posed", "Two constraints fix the same coefficient.");
  const [inverse, system, { length }] = [invert(form, pins), blockSystem(form), form.test];
  const emptyRows = pins
    .map(({ row }) => row)
    .filter((row) => {
      const unit = zeros([length]);
      unit.re[row] = 1;
      return largest(product(system, unit, true)) === 0;
    });
  return (load) => {
    const b = workingCopy(sliceAlong(addScaled(load, -1, form.boundary), 0, 0, length + pins.length));
    // Where a constraint stands in for the equation 0 = b, the data must make b vanish.
    if (emptyRows.some((row) => sizeAt(b, row) > 1e-9 * Math.max(largest(load), largest(form.boundary))))
      fail(
        "ill-posed",
        "There is no solution: the right side does not balance the flux through the boundary.",
      );
    pins.forEach(({ value }, k) => (b.re[length + k] = value));
    return checkSolution(inverse.solve(b));
  };
}
