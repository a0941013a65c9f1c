/** Operators that keep each mode to itself, as banded matrices whose index is component × radial size + n. */
import { ONE } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import { tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { adjoint, multiply, transpose } from "../../linalg/dense/matrix.js";
import { diagonal, placed, product } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import type { Basis, Mode } from "./basis.js";
import { ladderShare, SIGNS, spinLadder } from "./spin.js";

/** The rank of a tensor field, and the level of its radial functions. */
export interface Kind {
  readonly rank: number;
  readonly level: number;
}

export interface CurvedOperator {
  /** It identifies the operator. */
  readonly name: string;
  readonly result: (basis: Pick<Basis, "dimension">, operand: Kind) => Kind;
  readonly matrix: (basis: Basis, mode: Mode, operand: Kind) => Triplets;
  /** Whether the matrix is to be multiplied by i m, which differs within a mode. */
  readonly isAzimuthal?: boolean;
  /** Whether it is made anew for each expression, so that its matrices are not worth keeping beyond that. */
  readonly isAdHoc?: boolean;
}

/** Entries of a matrix between components that are smaller than this are zero but for rounding. */
const ROUNDING = 1e-14;
/** The gradient of a higher rank has too many components to be of use. */
const MOST_RANK = 4;

const real = (re: number): Complex => ({ re, im: 0 });
const unit = ({ radialSize }: Basis): Triplets => diagonal(radialSize, 0, () => 1);

const radialMatrices = new WeakMap<Basis, Map<string, Triplets>>();

/** The radial ladder up (1) or down (-1) in degree, or the conversion (0). */
function radialStep(basis: Basis, level: number, degree: number, step: number): Triplets {
  const [{ radial }, size] = [basis.space, basis.radialSize];
  const known = radialMatrices.get(basis) ?? new Map<string, Triplets>();
  radialMatrices.set(basis, known);
  return remembered(known, `${level} ${degree} ${step}`, () =>
    !radial
      ? unit(basis)
      : step === 0
        ? radial.conversion(level, degree, size)
        : radial.ladder(level, degree, step > 0, size),
  );
}

/** Joins the blocks that a function gives for each component that exists. */
function byComponent(
  basis: Basis,
  { key }: Mode,
  rank: number,
  blocks: (component: number, at: number) => Triplets,
): Triplets {
  return Array.from({ length: basis.components(rank) }, (_, component) =>
    basis.exists(rank, component, key) ? blocks(component, component * basis.radialSize) : [],
  ).flat();
}

const axialWavenumber = (basis: Basis, { first, axial }: Mode): number =>
  axial ?? (2 * Math.PI * basis.waves(first)) / (basis.space.extent.length ?? Infinity);

/** The identity, into the next level. */
export const conversion: CurvedOperator = {
  name: "conversion",
  result: (_, { rank, level }) => ({ rank, level: level + 1 }),
  matrix: (basis, mode, { rank, level }) =>
    byComponent(basis, mode, rank, (k, at) =>
      placed(radialStep(basis, level, basis.degree(rank, k, mode.key), 0), ONE, at, at),
    ),
};

/** Each new first index moves a component one step along the ladder of its degree, or of its spin on the sphere. */
export const gradient: CurvedOperator = {
  name: "grad",
  result: (_, { rank, level }) =>
    rank < MOST_RANK
      ? { rank: rank + 1, level: level + 1 }
      : fail("limit", `A curved space has tensors up to rank ${MOST_RANK}.`),
  matrix(basis, mode, { rank, level }) {
    const [{ radial, isSpherical, extent }, { key }] = [basis.space, mode];
    const count = basis.components(rank);
    return byComponent(basis, mode, rank, (k, at) =>
      SIGNS.slice(0, basis.dimension).flatMap((sign, digit) => {
        const [degree, target] = [basis.degree(rank, k, key), digit * count + k];
        if (!basis.exists(rank + 1, target, key) || (sign === 0 && isSpherical)) return [];
        const weight = !radial
          ? real(spinLadder(key, basis.spin(rank, k), sign) / extent.outer)
          : sign === 0
            ? { re: 0, im: axialWavenumber(basis, mode) }
            : real(isSpherical ? ladderShare(degree, sign) : Math.SQRT1_2);
        const step = radialStep(basis, level, degree, basis.degree(rank + 1, target, key) - degree);
        return placed(step, weight, target * basis.radialSize, at);
      }),
    );
  },
};

/** A matrix between components along the coordinates, as one between spin components. */
const inSpin = (basis: Basis, to: number, from: number, matrix: NdArray): NdArray =>
  multiply(multiply(basis.toSpin(to), matrix), adjoint(basis.toSpin(from)));

/** A sum over the first indices with constant weights, which must be the same in every frame. */
function contraction(
  name: string,
  indices: number,
  kept: (dimension: number) => number,
  weight: (basis: Basis, out: number, index: number) => number,
): CurvedOperator {
  const spins = new WeakMap<Basis, NdArray[]>();
  const result: CurvedOperator["result"] = ({ dimension }, { rank, level }) => ({
    rank: rank - indices + kept(dimension),
    level,
  });
  return {
    name,
    result,
    matrix(basis, { key }, operand) {
      const [from, to, size] = [operand.rank, result(basis, operand).rank, basis.radialSize];
      const [rows, columns, rest] = [to, from, from - indices].map((rank) => basis.components(rank));
      const entry = (at: number): number => {
        const [i, j] = [Math.floor(at / columns), at % columns];
        return i % rest === j % rest ? weight(basis, Math.floor(i / rest), Math.floor(j / rest)) : 0;
      };
      const known = spins.get(basis) ?? [];
      spins.set(basis, known);
      known[from] ??= inSpin(basis, to, from, {
        shape: [rows, columns],
        re: tabulate(rows * columns, entry),
        im: null,
      });
      const { re, im } = multiply(
        multiply(transpose(basis.mixing(to, key)), known[from]),
        basis.mixing(from, key),
      );
      const rounded = (x = 0): number => (Math.abs(x) < ROUNDING ? 0 : x);
      return Array.from(re).flatMap((_, at) => {
        const z = { re: rounded(re[at]), im: rounded(im?.[at]) };
        return z.re === 0 && z.im === 0
          ? []
          : placed(unit(basis), z, Math.floor(at / columns) * size, (at % columns) * size);
      });
    },
  };
}

const trace = contraction(
  "trace",
  2,
  () => 0,
  ({ dimension }, _, index) => Number(index % (dimension + 1) === 0),
);

/** ε_ijk T_jk, which in two dimensions has only the entry normal to the surface. */
const axial = contraction(
  "axial",
  2,
  (dimension) => dimension - 2,
  ({ dimension, space }, out, index) => {
    const [i, j, k] = [dimension === 2 ? 2 : out, Math.floor(index / dimension), index % dimension];
    return (space.orientation * (i - j) * (j - k) * (k - i)) / 2;
  },
);

const after = (name: string, outer: CurvedOperator, inner: CurvedOperator): CurvedOperator => ({
  name,
  result: (basis, operand) => outer.result(basis, inner.result(basis, operand)),
  matrix: (basis, mode, operand) =>
    product(outer.matrix(basis, mode, inner.result(basis, operand)), inner.matrix(basis, mode, operand)),
});

export const divergence = after("div", trace, gradient);
export const curl = after("curl", axial, gradient);
export const laplacian = after("lap", divergence, gradient);

/** Multiplication of each mode by a number. */
export const multiplier = (name: string, factor: (basis: Basis, mode: Mode) => Complex): CurvedOperator => ({
  name,
  result: (_, operand) => operand,
  matrix(basis, mode, { rank }) {
    const weight = factor(basis, mode);
    return byComponent(basis, mode, rank, (_, at) => placed(unit(basis), weight, at, at));
  },
});

export const alongZ = multiplier("dz", (basis, mode) => ({ re: 0, im: axialWavenumber(basis, mode) }));

/** The derivative along phi of each component. */
export const alongPhi: CurvedOperator = { ...multiplier("dphi", () => ONE), isAzimuthal: true };
