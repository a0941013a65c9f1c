/**
 * Left eigenfunctions in one variable: the w with ∫ conj(w) (L - λM) u = 0 for every u that meets the conditions.
 * A left eigenvector holds the integrals of w against the basis of the equation's rows, from which w is recovered.
 * Its later entries are spoilt by truncation, so only the first half is used.
 */
import { sliceAlong, stack } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, scaled, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { toCanonical } from "../../domains/interval.js";
import { trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { applyAlong, transposed } from "../../linalg/banded.js";
import { lu } from "../../linalg/dense/lu.js";
import type { Factors } from "../../linalg/dense/lu.js";
import { conjugate, identity, multiplyAdjoint } from "../../linalg/dense/matrix.js";
import { read, write } from "../../linalg/dense/runs.js";
import { conversion } from "../../operators/action.js";
import type { AxisSpace } from "../../spaces/space.js";
import { gaussJacobi } from "../../transforms/gauss.js";
import { tailOf } from "../discrete/accuracy.js";
import { leftVector } from "../discrete/pencil.js";
import type { CoupledPencil } from "../product/line/truncation.js";
import { addModes, innerOfModes, scaleMode } from "./functions.js";
import type { Mode } from "./functions.js";

/** Recovering w from its integrals amplifies rounding, so its coefficients level off well above ε. */
const MAX_TAIL = 1e-8;
const ATTEMPTS = 3;

/** A rule, in the domain's own coordinate, that integrates products of the first basis functions of one piece. */
function ruleOn(piece: AxisSpace, length: number): { x: number; weight: number }[] {
  const { left, right, isBounded } = piece.domain;
  const { nodes, weights } = isBounded ? gaussJacobi(2 * length, 0, 0) : piece.gaussRule(length);
  const [scale, shift] = isBounded
    ? [(right - left) / 2, (left + right) / 2]
    : [piece.domain.scale, piece.domain.shift];
  return Array.from(nodes, (s, k) => ({ x: scale * s + shift, weight: Math.abs(scale) * weights[k] }));
}

/** The integrals of conj(φ_k) φ_j for the first `length` basis functions of each piece. */
function gramMatrix(space: AxisSpace, length: number): NdArray {
  const rule = space.pieces.flatMap((piece) => ruleOn(piece, length));
  const values = stack(
    rule.map(({ x, weight }) =>
      scaled(
        space.basisAt(toCanonical(space.domain, [x])[0], length * space.pieces.length),
        Math.sqrt(weight),
      ),
    ),
  );
  return multiplyAdjoint(values, values);
}

/** The function whose integrals against the basis of y's space are the coefficients of y. */
function fromIntegrals(y: Expansion, space: AxisSpace, gram: Factors, length: number): Expansion {
  const { matrix } = conversion(space, y.space.axes[0]);
  const integrals = conjugate(applyAlong(transposed(matrix), conjugate(y.coefficients), 0));
  return { space, coefficients: gram.solve(sliceAlong(integrals, 0, 0, length)) };
}

/** The combinations of some modes whose inner products with others make the identity. */
function dualTo(modes: readonly Mode[], others: readonly Mode[]): Mode[] {
  const { length } = modes;
  const products = zeros([length, length], true);
  others.forEach((v, i) => modes.forEach((w, j) => write(products, i * length + j, innerOfModes(v, w))));
  const factors = lu(products);
  if (!(factors.pivotRatio > 1e3 * EPSILON))
    fail("ill-posed", "An eigenvalue is defective, so no left eigenfunctions are dual to the right ones.");
  const weights = factors.solve(identity(length));
  return modes.map((_, j) =>
    modes.map((w, i) => scaleMode(w, read(weights, i * length + j))).reduce(addModes),
  );
}

/** An eigenvalue with its right eigenfunction, and the image of that under M. */
export interface RightPair {
  readonly value: Complex;
  readonly mode: Mode;
  readonly image: Mode;
}

/** The left eigenfunctions, scaled so that ∫ conj(w_i) M u_j is 1 if i = j and otherwise 0. */
export function leftModes(pencilAt: (modes: number) => CoupledPencil, pairs: readonly RightPair[]): Mode[] {
  if (pairs.length === 0) return [];
  const gap = Math.max(...pairs.map(({ value }) => C.abs(value))) || 1;
  const spaces = pairs[0].mode.map(({ space }) => space.axes[0]);
  const pieces = spaces[0].pieces.length;
  const longest = Math.max(...pairs.flatMap(({ mode }) => mode.map((f) => f.coefficients.re.length)));
  for (
    let [attempt, size] = [0, Math.ceil((1.25 * longest) / pieces) + 8];
    attempt < ATTEMPTS;
    attempt++, size *= 2
  ) {
    const [pencil, length] = [pencilAt(2 * size), size * pieces];
    const grams = spaces.map((space) => lu(gramMatrix(space, size)));
    const found = pairs.map(({ value, mode }) => {
      const y = leftVector(
        pencil,
        { value, vector: pencil.vectorOf({ functions: [...mode], constants: zeros([0]) }) },
        gap,
      );
      return pencil.equationsOf(y).map((part, i) => fromIntegrals(part, spaces[i], grams[i], length));
    });
    if (found.every((mode) => tailOf(mode) <= MAX_TAIL)) {
      const chopped = found.map((mode) =>
        mode.map((f) => trim(f, 2 * tailOf([f]) * largest(f.coefficients) || 0)),
      );
      return dualTo(
        chopped,
        pairs.map(({ image }) => image),
      );
    }
  }
  return fail(
    "unresolved",
    "The left eigenfunctions are not smooth, as happens where a condition is set inside the domain.",
  );
}
