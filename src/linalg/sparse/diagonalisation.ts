/** Kronecker sums of any rank, solved in the eigenvectors of each axis (Lynch, Rice and Thomas, 1964). */
import { concatenate, permute, sliceAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { type Complex, narrow } from "../../core/complex.js";
import { BINARY } from "../../core/elementary.js";
import { EPSILON } from "../../core/limits.js";
import {
  entryAt,
  largest,
  magnitudes,
  type NdArray,
  realPart,
  reshape,
  singleton,
  sizeOf,
  tabulate,
} from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { eigen } from "../dense/eigen.js";
import { lu } from "../dense/lu.js";
import { addScaled, identity, inverseOrder, multiply, selectRows } from "../dense/matrix.js";
import { coupledGroups } from "../subproblems/structure.js";
import { submatrix } from "./algebra.js";
import type { Sparse } from "./matrix.js";

/** The square matrices A and M of one axis. */
export interface AxisPencil {
  readonly stiffness: Sparse;
  readonly mass: Sparse;
}

/** A ⊗ M ⊗ ... + M ⊗ A ⊗ ... + ... + shift · M ⊗ M ⊗ ... */
export interface KroneckerSum {
  readonly pencils: readonly AxisPencil[];
  readonly shift: Complex;
}

export interface Diagonalised {
  /** If there is a kernel, this solves all rows but the first. */
  readonly solve: (f: NdArray) => NdArray;
  /** How many solutions there are for f = 0, and one of them. */
  readonly nullity: number;
  readonly kernel: NdArray | undefined;
}

/** Rows and columns that no others touch, with W M V = I and W A V = diag(values) among them. */
interface Piece {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly w: NdArray;
  readonly v: NdArray;
  readonly values: readonly Complex[];
  /** The shift σ. An eigenvalue λ is rounded by about ελ²/σ. */
  readonly unit: number;
  readonly condition: number;
}

/** Eigenvectors that amplify rounding by more than this leave too few digits for refinement to build on. */
const MAX_CONDITION = 1e8;
/** A sum of eigenvalues this much smaller than its terms is zero. */
const RESONANT = 1e-13;

/**
 * The eigenvalues μ = 1/(λ - σ) of (A - σM)⁻¹M, which is bounded, so that the lowest λ are accurate.
 * The shift σ is of their size, and irrational so as to miss them.
 */
export function invertedPencil(a: NdArray, m: NdArray): { matrix: NdArray; shift: number } {
  const n = a.shape[0];
  const top = (matrix: NdArray): NdArray => selectRows(matrix, n > 1 ? [0, 1] : [0]);
  const shift = (largest(top(a)) / largest(top(m)) || 1) / (Math.PI * Math.E);
  return { matrix: lu(addScaled(a, -shift, m)).solve(m), shift };
}

function piecesOf({ stiffness, mass }: AxisPencil): Piece[] | undefined {
  const indices = Array.from({ length: mass.rows }, (_, i) => i);
  const edges = [...mass.entries, ...stiffness.entries].map(({ row, column }) => ({
    equation: row,
    unknown: ~column,
  }));
  const groups = coupledGroups(
    indices,
    indices.map((j) => ~j),
    edges,
  );
  if (groups.some(({ equations, unknowns }) => equations.length !== unknowns.length)) return undefined;
  return groups.map(({ equations: rows, unknowns }) => {
    const columns = unknowns.map((j) => ~j);
    const [a, m] = [stiffness, mass].map((matrix) => submatrix(matrix, rows, columns));
    // The mean along a periodic axis has the eigenvalue 0 exactly, and no unit of its own.
    if (rows.length === 1 && largest(a) === 0 && largest(m) > 0)
      return {
        rows,
        columns,
        w: lu(m).solve(identity(1)),
        v: identity(1),
        values: [C.ZERO],
        unit: 0,
        condition: 1,
      };
    const { matrix, shift } = invertedPencil(a, m);
    const { values, right } = eigen(matrix);
    const v = values.every(({ im }) => im === 0) ? realPart(right) : right;
    const factors = lu(multiply(m, v));
    const isRegular = factors.pivotRatio > 0 && values.every((mu) => C.abs(mu) * shift > 100 * EPSILON);
    const w = isRegular ? factors.solve(identity(rows.length)) : v;
    return {
      rows,
      columns,
      w,
      v,
      values: values.map((mu) => C.add(C.div(C.ONE, mu), C.toComplex(shift))),
      unit: shift,
      condition: isRegular ? largest(multiply(w, m)) : Infinity,
    };
  });
}

/** The rounding error of each eigenvalue, in units of ε. */
const uncertainties = ({ values, unit }: Piece): number[] =>
  values.map(C.abs).map((size) => unit + size + (size ** 2 / (100 * unit) || 0));

/** The array whose entry (i, j, ...) is first + lines[0][i] + lines[1][j] + ... */
function outerSum(first: number | Complex, lines: readonly (readonly (number | Complex)[])[]): NdArray {
  return lines.reduce((sum, line) => {
    const terms = concatenate(line.map((entry) => singleton(entry, 1)));
    return apply(BINARY.add, reshape(sum, [...sum.shape, 1]), terms);
  }, singleton(first));
}

/** Applies a map along the first axis and moves that axis to the end, once for each axis. */
function alongEach(x: NdArray, map: (lines: NdArray, axis: number) => NdArray): NdArray {
  const turned = x.shape.reduce(
    (y, n, axis) => permute(map(reshape(y, [n, y.re.length / n]), axis), [1, 0]),
    x,
  );
  return reshape(turned, x.shape);
}

/** Undefined if the eigenvectors are nearly dependent, as with strong advection, or rounding hides the top eigenvalues. */
export function diagonalise({ pencils, shift }: KroneckerSum): Diagonalised | undefined {
  const known = new Map<string, Piece[] | undefined>();
  const axes = pencils.map((pencil) => {
    const key = JSON.stringify(pencil);
    if (!known.has(key)) known.set(key, piecesOf(pencil));
    return known.get(key) ?? [];
  });
  const condition = axes.reduce((total, pieces) => total * Math.max(...pieces.map((p) => p.condition)), 1);
  if (axes.some((pieces) => pieces.length === 0) || !(condition < MAX_CONDITION)) return undefined;

  const analyse = (f: NdArray): NdArray =>
    alongEach(f, (lines, axis) =>
      concatenate(axes[axis].map(({ w, rows }) => multiply(w, selectRows(lines, rows)))),
    );
  const synthesise = (y: NdArray): NdArray =>
    alongEach(y, (lines, axis) => {
      let end = 0;
      const parts = axes[axis].map(({ v, rows: { length } }) =>
        multiply(v, sliceAlong(lines, 0, (end += length) - length, length)),
      );
      return selectRows(concatenate(parts), inverseOrder(axes[axis].flatMap(({ columns }) => columns)));
    });

  const shape = pencils.map(({ mass }) => mass.rows);
  const sums = outerSum(
    narrow(shift),
    axes.map((pieces) => pieces.flatMap(({ values }) => values.map(narrow))),
  );
  const [moduli, sizes] = [
    magnitudes(sums),
    outerSum(
      C.abs(shift),
      axes.map((pieces) => pieces.flatMap(uncertainties)),
    ).re,
  ];
  const resonant = moduli.reduce<number[]>((list, modulus, k) => {
    if (modulus <= RESONANT * sizes[k]) list.push(k);
    return list;
  }, []);
  for (const k of resonant) sums.re[k] = sizes[k] || 1;
  const divided = (y: NdArray): NdArray => synthesise(apply(BINARY.div, y, sums));
  if (resonant.length === 0) return { solve: (f) => divided(analyse(f)), nullity: 0, kernel: undefined };

  const unitAt = (index: number): NdArray => ({
    shape,
    re: tabulate(sizeOf(shape), (k) => (k === index ? 1 : 0)),
    im: null,
  });
  const [[mode], first] = [resonant, analyse(unitAt(0))];
  return {
    solve(f) {
      const y = analyse(f);
      const share = C.div(C.toComplex(entryAt(y, mode)), C.toComplex(entryAt(first, mode)));
      return divided(addScaled(y, C.scale(share, -1), first));
    },
    // A kernel that the first row does not reach cannot be fixed by displacing that row.
    nullity: magnitudes(first)[mode] > RESONANT * largest(first) ? resonant.length : Infinity,
    kernel: synthesise(unitAt(mode)),
  };
}
