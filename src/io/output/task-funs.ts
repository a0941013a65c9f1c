/** One write of a task as a Fun. */
import { checkInteger, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { firstNonFinite, reshape } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { partsFromValues } from "../../fun/curved/stored.js";
import { alongAxes, fromCanonicalSpace, trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Geometry } from "../../spaces/curved/space.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import { ontoCurvedGrid } from "../dedalus/curved-grid.js";
import { curvedSeriesValues } from "../dedalus/curved-series.js";
import { checkUndifferentiated, fromJacobi, refuseUnknownBasis } from "../dedalus/derivatives.js";
import { ontoOwnGrid } from "../gridded.js";
import { fromStored } from "./coefficients.js";
import type { Dimension } from "./contents.js";
import { ontoWholePeriod } from "./mirrored.js";
import type { SetReader } from "./set-reader.js";

export interface StoredWrite {
  readonly set: SetReader;
  readonly task: string;
  readonly row: number;
}

interface TaskLayout {
  /** Its axes of space, and those of them that it varies along. */
  readonly axes: readonly Dimension[];
  readonly varying: readonly Dimension[];
  readonly valueShape: readonly number[];
  /** A row's numbers, without the other axes. */
  readonly read: (row: number) => NdArray;
  readonly isOurs: boolean;
}

function layoutOf({ set, task }: StoredWrite): TaskLayout {
  const { dimensions } = set.variable(task);
  const axes = dimensions.filter(({ kind }) => kind !== "component");
  const varying = axes.filter(({ kind }) => kind !== "constant");
  if (varying.length === 0 || varying.some(({ kind }) => kind === "other"))
    fail(
      "invalid-argument",
      `${task} is not a function of the coordinates, or its file does not have its points. Use read.`,
    );
  const valueShape = dimensions.slice(0, -axes.length).map(({ length }) => length);
  const read = (row: number): NdArray => {
    const numbers = reshape(set.read(task, row), [...valueShape, ...varying.map(({ length }) => length)]);
    return firstNonFinite(numbers) < 0
      ? numbers
      : fail("non-finite", `${task} has values that are missing or not finite.`);
  };
  return { axes, varying, valueShape, read, isOurs: set.attributes.funspace_space !== undefined };
}

/** The user's count of derivatives along each of some axes: one for all the bounded ones, or one for each axis. */
function derivativesAlong(given: unknown, count: number): number[] | undefined {
  if (given === undefined) return undefined;
  if (isList(given) && given.length !== count)
    refuse("derivatives", `a number, or ${counted(count, "number")}`, given);
  return Array.from({ length: count }, (_, k) =>
    checkInteger("derivatives", isList(given) ? given[k] : given, 0, 100),
  );
}

export function expansionIn(space: Space, write: StoredWrite, givenDerivatives: unknown): Expansion {
  const [{ set, task, row }, { axes, varying, valueShape, read, isOurs }] = [write, layoutOf(write)];
  // The space may be that of the simulation, or only of the axes that are left.
  const isWhole = space.axes.length === axes.length;
  if (!isWhole && space.axes.length !== varying.length)
    fail("incompatible", `${task} has ${axes.length} axes of space, but ${String(space)} does not.`);
  const kept = <T>(list: readonly T[]): T[] => list.filter((_, k) => !isWhole || axes[k].kind !== "constant");
  // A simulation's components may have either parity along a sine or cosine axis, so they come out as Fourier series.
  const mirrored = kept(space.axes).map((axis) => (isOurs && axis.parity !== undefined ? axis : undefined));
  const own = spaceOf(
    kept(space.axes).map((axis, k) => mirrored[k]?.canonical ?? axis),
    kept(space.names),
    valueShape,
  );
  const [stored, counts] = [read(row), derivativesAlong(givenDerivatives, space.axes.length)];
  const coefficients = alongAxes(own, stored, (numbers, axis, at, k) => {
    const [dimension, half] = [varying[k], mirrored[k]];
    if (dimension.kind === "grid") {
      const values = half
        ? ontoWholePeriod(half, dimension, numbers, varying.length, k)
        : ontoOwnGrid(task, axis, own.names[k], numbers, at, dimension.coordinates);
      return axis.canonical.analyse(values, at);
    }
    if (isOurs || (axis.domain.isPeriodic && axis.canonical === axis))
      return fromStored(axis.canonical, numbers, at);
    // To name a basis above Chebyshev's and Legendre's is to say what the coefficients are in.
    if (counts === undefined && (axis.jacobiBasis?.alpha ?? 1) <= 0)
      checkUndifferentiated(task, [stored, read(set.stamps.length - 1)], valueShape.length, at);
    return fromJacobi(axis, counts ? kept(counts)[k] : 0, numbers, at);
  });
  const expansion = fromCanonicalSpace(own, coefficients);
  return varying.every(({ kind }) => kind === "grid") ? expansion : trim(expansion);
}

export function partsIn(space: Geometry, write: StoredWrite, givenDerivatives: unknown): Parts {
  const [{ task, row }, { varying, valueShape, read, isOurs }] = [write, layoutOf(write)];
  const isAll = (kind: Dimension["kind"]): boolean => varying.every((axis) => axis.kind === kind);
  const isSeries = isAll("coefficients") && !isOurs && space.geometry !== "cylinder";
  const dimension = space.axes.length;
  if (
    varying.length !== dimension ||
    valueShape.some((length) => length !== dimension) ||
    !(isSeries || isAll("grid"))
  )
    fail("incompatible", `${task} is not a field on a whole grid of ${String(space)}. Use read.`);
  const level = derivativesAlong(givenDerivatives, dimension)?.at(-1);
  // Here a derivative leaves no sign in the coefficients.
  if (isSeries && space.radial && level === undefined) refuseUnknownBasis(task, "may be a derivative");
  const { values, grids } = isSeries
    ? curvedSeriesValues(task, space, read(row), varying, level ?? 0)
    : ontoCurvedGrid(task, space, read(row), varying);
  return partsFromValues(task, space, values, grids);
}
