/**
 * One equation in which every term acts along one axis, as Poisson's and Helmholtz's do. Its boundary data are
 * lifted a face at a time, and what remains is a Kronecker sum in the bases that satisfy the conditions.
 */
import { mapLines, multiplyAlong } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { entryAt, largest, reshape, vector, zeros } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { lu } from "../../../linalg/dense/lu.js";
import { column, identity } from "../../../linalg/dense/matrix.js";
import { sparseCorner } from "../../../linalg/sparse/matrix.js";
import type { Sparse } from "../../../linalg/sparse/matrix.js";
import { conversion } from "../../../operators/action.js";
import { alternatingDirections } from "../../../linalg/sparse/adi.js";
import { diagonalise } from "../../../linalg/sparse/diagonalisation.js";
import type { Diagonalised, KroneckerSum } from "../../../linalg/sparse/diagonalisation.js";
import type { Cost } from "./direct.js";
import { accumulate, isComplex, partOf, product, residual } from "../../../linalg/sparse/blocks.js";
import type { BlockSystem } from "../../../linalg/sparse/blocks.js";
import { blocksWith } from "./discrete.js";
import type { Discrete, TermBlock } from "./discrete.js";
import { recombine, stencilMatrix } from "../../../linalg/sparse/recombination.js";
import {
  bandFactors,
  sparseAlong,
  sparseProduct,
  sparseSum,
  submatrix,
} from "../../../linalg/sparse/algebra.js";

/** From this many modes along either of two axes, ADI is quicker than finding eigenvectors. */
const ADI_MODES = 200;

/** The conditions across one axis, the basis that satisfies them, and the function that meets each alone. */
interface Walls {
  readonly conditions: readonly TermBlock[];
  readonly basis: Sparse;
  readonly liftings: readonly NdArray[];
}

const across = (d: Discrete, axis: number): TermBlock[] =>
  blocksWith(d, "condition").filter(({ active }) => active.includes(axis));

export function isSeparable(d: Discrete): boolean {
  const [conditions, interior] = [blocksWith(d, "condition"), blocksWith(d, "interior")];
  const roles = d.structure.equations.map(({ role }) => role);
  return (
    d.unknowns.length === 1 &&
    d.modes.filter((_, axis) => across(d, axis).length > 0).length > 1 &&
    roles.filter((role) => role === "gauge").length <= 1 &&
    roles.every(
      (role, k) => role !== "condition" || conditions.filter(({ equation }) => equation === k).length === 1,
    ) &&
    [...conditions, ...interior].every(({ active, weight }) => active.length <= (weight.im === 0 ? 1 : 0))
  );
}

export function separableCost({ modes, size }: Discrete): Cost & { readonly each: number } {
  const sum = (f: (n: number) => number): number => modes.reduce((total, n) => total + f(n), 0);
  return { work: sum((n) => 10 * n ** 3), each: sum((n) => (2 * n + 50) * size), storage: 20 * size };
}

function wallsAcross(d: Discrete, axis: number): Walls | undefined {
  const [conditions, length] = [across(d, axis), d.unknowns[0].shape[axis]];
  const functionals = conditions.map(({ matrices }) => matrices[axis]);
  const recombination = recombine(functionals, length, d.structure.system.space.axes[axis].pieces.length);
  const { liftings, columns } = recombination;
  if (liftings.length !== conditions.length) return undefined;
  const basis = stencilMatrix(
    recombination,
    [...columns.keys()].filter((k) => !liftings.includes(k)),
  );
  if (conditions.length === 0) return { conditions, basis, liftings: [] };
  const entries = conditions.flatMap(({ weight }, row) =>
    functionals[row].entries.map((entry) => ({ ...entry, row, value: weight.re * entry.value })),
  );
  const values = submatrix({ rows: conditions.length, entries }, [...conditions.keys()], liftings);
  const dual = sparseAlong(
    stencilMatrix(recombination, liftings),
    lu(values).solve(identity(conditions.length)),
    0,
  );
  return { conditions, basis, liftings: conditions.map((_, k) => reshape(column(dual, k), [length, 1])) };
}

function kroneckerSum(d: Discrete, walls: readonly Walls[]): KroneckerSum {
  const blocks = blocksWith(d, "interior");
  const { ranges } = d.structure.equations[blocks[0].equation];
  const pencils = d.equations[blocks[0].equation].shape.map((rows, axis) => {
    const { basis } = walls[axis];
    const own = blocks.filter(({ active }) => active.includes(axis));
    const [mass] = sparseCorner(
      conversion(d.structure.system.space.axes[axis], ranges[axis]).matrix,
      rows,
      basis.rows,
    );
    const stiffness = sparseSum(
      rows,
      own.map(({ weight, matrices }) => [weight.re, matrices[axis]]),
    );
    return { stiffness: sparseProduct(stiffness, basis), mass: sparseProduct(mass, basis) };
  });
  const shifts = blocks.filter(({ active }) => active.length === 0).map(({ weight }) => weight);
  return { pencils, shift: shifts.reduce(C.add, C.ZERO) };
}

/** A solver of the interior rows, by ADI where that is quicker and as long as it converges. */
function interiorSolver(sum: KroneckerSum, hasGauge: boolean): Diagonalised | undefined {
  const isLarge = sum.pencils.some(({ mass }) => mass.rows >= ADI_MODES);
  const iterate = isLarge && !hasGauge ? alternatingDirections(sum) : undefined;
  if (!iterate) return diagonalise(sum);
  let fallback: Diagonalised | undefined;
  const solve = (f: NdArray): NdArray =>
    (fallback ? undefined : iterate(f)) ??
    (fallback ??= diagonalise(sum))?.solve(f) ??
    fail("no-convergence", "The operator is too far from normal to separate at this size. Use fewer modes.");
  return { solve, nullity: 0, kernel: undefined };
}

/** Whether a gauge sees no more of a function than rounding errors, and so cannot fix its size. */
function isBlind(gauge: BlockSystem, f: NdArray): boolean {
  const blocks = gauge.blocks.map((block) => ({
    ...block,
    matrices: block.matrices.map(({ rows, entries }) => ({
      rows,
      entries: entries.map((entry) => ({ ...entry, value: Math.abs(entry.value) })),
    })),
  }));
  return (
    largest(product(gauge, f)) <=
    1e-10 * largest(product({ ...gauge, blocks }, vector(new Float64Array(gauge.size).fill(largest(f)))))
  );
}

/** The inverse of a separable system; 0 if it leaves its unknown free; undefined if another method must decide. */
export function separableInverse(d: Discrete): ((b: NdArray) => NdArray) | 0 | undefined {
  const walls = d.modes.flatMap((_, axis) => wallsAcross(d, axis) ?? []);
  if (walls.length < d.modes.length) return undefined;
  const faces = walls.flatMap(({ conditions, liftings }, axis) =>
    conditions.map(({ equation, matrices }, k) => ({
      axis,
      rows: d.equations[equation],
      lifting: liftings[k],
      edges: walls
        .slice(0, axis)
        .flatMap(({ basis }, before) => bandFactors(sparseProduct(matrices[before], basis)) ?? []),
    })),
  );
  const gauges = { ...d, blocks: blocksWith(d, "gauge") };
  const gaugeRow = d.equations[d.structure.equations.findIndex(({ role }) => role === "gauge")]?.offset;
  const interior = interiorSolver(kroneckerSum(d, walls), d.rowCount > d.size);
  if (!interior || faces.some(({ axis, edges }) => edges.length < axis)) return undefined;
  if (interior.nullity !== d.rowCount - d.size) return interior.nullity > d.rowCount - d.size ? 0 : undefined;

  const expanded = (y: NdArray, count: number): NdArray =>
    walls.slice(0, count).reduce((x, { basis }, axis) => sparseAlong(basis, x, axis), y);
  const kernel = interior.kernel && reshape(expanded(interior.kernel, walls.length), [d.size]);
  const gaugeOf = (x: NdArray): C.Complex => C.toComplex(entryAt(x, gaugeRow));
  const weight = kernel && gaugeOf(product(gauges, kernel));
  if (kernel && isBlind(gauges, kernel)) return 0;

  const conditions = { ...d, blocks: blocksWith(d, "condition") };
  const rows = d.equations[blocksWith(d, "interior")[0].equation];
  return (b) => {
    const x = zeros([d.size], b.im !== null || isComplex(d));
    const hasData = faces.some((face) => largest(partOf(b, face.rows)) > 0);
    for (let axis = 0; hasData && axis < walls.length; axis++) {
      const rest = residual(conditions, x, b);
      for (const { rows: face, lifting, edges } of faces.filter((other) => other.axis === axis)) {
        const data = edges.reduce((y, { solve }, k) => mapLines(y, k, y.shape[k], solve), partOf(rest, face));
        accumulate(x, 0, C.ONE, multiplyAlong(lifting, expanded(data, axis), axis));
      }
    }
    const inner = interior.solve(partOf(hasData ? residual(d, x, b) : b, rows));
    accumulate(x, 0, C.ONE, expanded(inner, walls.length));
    if (kernel && weight) accumulate(x, 0, C.div(gaugeOf(residual(gauges, x, b)), weight), kernel);
    return x;
  };
}
