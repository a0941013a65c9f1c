/** Calculus in general coordinates, for Funs of the coordinates on a box. */
import { stack } from "../core/axes.js";
import { checkFinite, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { largest, mapPlanes, reshape, sizeOf, unravel } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toValue } from "../core/values.js";
import type { Value } from "../core/values.js";
import { counted } from "../core/wording.js";
import { multiply, transpose } from "../linalg/dense/matrix.js";
import { Chart } from "../maps/coordinates.js";
import type { AnyMap } from "../maps/combinators.js";
import type { Coordinates } from "../spaces/space.js";
import { naturalAxis, spaceOf } from "../spaces/tensor.js";
import { differentiate, integrate } from "./calculus.js";
import { approximate } from "./construct.js";
import { valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { expansionOf, toFun } from "./object.js";
import type { Fun } from "./types.js";

/**
 * The coordinates q of a map to Cartesian position. Its operators act on Funs of q, whose vectors and tensors have
 * Cartesian components, so they serve as well on curves and surfaces and where the coordinates are not orthogonal.
 */
export interface CoordinateSystem {
  /** The covariant basis: the vectors ∂x/∂q^a. */
  basis(q: Coordinates): number[][];
  /** The contravariant basis: the gradients of the coordinates. */
  dualBasis(q: Coordinates): number[][];
  /** The covariant basis over its lengths. */
  unitBasis(q: Coordinates): number[][];
  /** The covariant metric tensor g_ab. */
  metric(q: Coordinates): number[][];
  /** The contravariant metric tensor g^ab. */
  inverseMetric(q: Coordinates): number[][];
  /** The lengths of the covariant basis vectors. */
  scaleFactors(q: Coordinates): number[];
  /** √det g. */
  volumeElement(q: Coordinates): number;
  /** The Christoffel symbols of the second kind, with Γ^c_ab at [c][a][b]. */
  christoffel(q: Coordinates): number[][][];

  /** The gradient, whose direction is the first index. */
  gradient<V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<V[], P>;
  divergence<V extends Value, P extends Coordinates>(u: Fun<V[], P>): Fun<V, P>;
  /** The curl, which in the plane is a scalar. */
  curl<W extends Value = number[], P extends Coordinates = number[]>(u: Fun<Value[], P>): Fun<W, P>;
  /** The Laplacian, which on a curve or surface is Laplace and Beltrami's. */
  laplacian<V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<V, P>;
  /** The integral over the image of the Fun's domain. */
  integral<V extends Value, P extends Coordinates>(f: Fun<V, P>): V;
  toString(): string;
}

/** The function whose value at q is a matrix, which depends on q, times the stacked values of some others. */
function transformed(
  parts: readonly Expansion[],
  valueShape: readonly number[],
  matrixAt: (q: number[]) => NdArray,
  scale: number,
): Expansion {
  const { axes, names } = parts[0].space;
  const onGrid = (grids: readonly Float64Array[]): NdArray => {
    const counts = grids.map(({ length }) => length);
    const [size, values] = [sizeOf(counts), stack(parts.map((f) => valuesOnGrid(f, grids)))];
    const matrices = Array.from({ length: size }, (_, point) =>
      matrixAt(unravel(point, counts).map((j, axis) => grids[axis][j])),
    );
    const [rows, columns] = matrices[0].shape;
    const rest = values.re.length / (size * columns);
    return mapPlanes(values, [...valueShape, ...counts], (plane) =>
      Float64Array.from({ length: rows * rest * size }, (_, at) => {
        const [i, k, point] = [Math.floor(at / (rest * size)), Math.floor(at / size) % rest, at % size];
        let total = 0;
        for (let j = 0; j < columns; j++)
          total += matrices[point].re[i * columns + j] * plane[(j * rest + k) * size + point];
        return total;
      }),
    );
  };
  const space = spaceOf(
    axes.map(({ domain }) => naturalAxis(domain)),
    names,
    valueShape,
  );
  return approximate({ name: "The result in these coordinates", onGrid }, space, scale > 0 ? { scale } : {});
}

/** The coordinates of a map from one to three real numbers to as many or more. */
export function CoordinateSystem(map: AnyMap): CoordinateSystem {
  const chart = new Chart(map);
  const { size, ambient } = chart;
  const pointOf = (q: unknown): number[] => {
    const point = isList(q) ? Array.from(q) : [q];
    return point.length === size
      ? point.map((x) => checkFinite("A coordinate", x))
      : refuse("A point", counted(size, "coordinate"), q);
  };
  const at =
    <T extends Value>(quantity: (q: number[]) => NdArray) =>
    (q: unknown): T =>
      toValue(quantity(pointOf(q))) as T;
  function operand(given: unknown, isVector = false): Expansion {
    const f = expansionOf(given);
    if (f?.space.axes.length !== size)
      return refuse("The operand", `a Fun of ${counted(size, "coordinate")}`, given);
    if (isVector && f.space.valueShape[0] !== ambient)
      fail("incompatible", `This needs a vector with ${counted(ambient, "Cartesian component")}.`);
    return f;
  }

  /** A linear function of the Cartesian derivatives ∂_i f = Σ_a e^a_i ∂f/∂q^a, given its matrix for the dual basis. */
  function derived(
    f: Expansion,
    valueShape: readonly number[],
    matrixOf: (dual: NdArray) => NdArray,
  ): Expansion {
    const partials = f.space.axes.map((_, a) =>
      differentiate(
        f,
        f.space.axes.map((_axis, k) => Number(k === a)),
      ),
    );
    // Terms may cancel, so errors are judged by their size somewhere inside the domain.
    const lengths = chart.scaleFactors(f.space.axes.map((axis) => axis.points(5)[2]));
    const scale = Math.max(...partials.map(({ coefficients }, a) => largest(coefficients) / lengths[a] || 0));
    return transformed(
      partials,
      valueShape,
      (q) => matrixOf(chart.dualBasis(q)),
      Number.isFinite(scale) ? scale : 0,
    );
  }
  const gradient = (f: Expansion): Expansion => derived(f, [ambient, ...f.space.valueShape], transpose);
  const divergence = (u: Expansion): Expansion =>
    derived(u, u.space.valueShape.slice(1), (dual) => reshape(dual, [1, size * ambient]));
  function curl(u: Expansion): Expansion {
    if (u.space.valueShape.length > 1 || ambient < 2 || ambient > 3)
      fail("incompatible", "curl needs a vector in two or three dimensions.");
    const rows = ambient === 2 ? [2] : [0, 1, 2];
    return derived(u, ambient === 2 ? [] : [3], ({ re }) => {
      // Entry (i; a, k) is Σ_j ε_ijk e^a_j.
      const entries = rows.flatMap((i) =>
        Array.from(re, (_, place) => {
          const k = place % ambient;
          const j = 3 - i - k;
          return i === k ? 0 : (((i - j) * (j - k) * (k - i)) / 2) * re[place - k + j];
        }),
      );
      return { shape: [rows.length, size * ambient], re: Float64Array.from(entries), im: null };
    });
  }
  return Object.freeze<CoordinateSystem>({
    basis: at((q) => chart.basis(q)),
    dualBasis: at((q) => chart.dualBasis(q)),
    unitBasis: at((q) => chart.unitBasis(q)),
    metric: at((q) => chart.metric(q)),
    inverseMetric: at((q) => multiply(chart.dualBasis(q), transpose(chart.dualBasis(q)))),
    scaleFactors: (q) => Array.from(chart.scaleFactors(pointOf(q))),
    volumeElement: (q) => chart.volume(pointOf(q)),
    christoffel: at((q) => chart.christoffel(q)),
    gradient: (f) => toFun(gradient(operand(f))),
    divergence: (u) => toFun(divergence(operand(u, true))),
    curl: (u) => toFun(curl(operand(u, true))),
    laplacian: (f) => toFun(divergence(gradient(operand(f)))),
    integral<V extends Value>(given: unknown): V {
      const f = operand(given);
      const weight = (q: number[]): NdArray => ({
        shape: [1, 1],
        re: Float64Array.of(chart.volume(q)),
        im: null,
      });
      return toValue(integrate(transformed([f], f.space.valueShape, weight, 0))) as V;
    },
    toString: () => `CoordinateSystem(${String(chart)})`,
  });
}
