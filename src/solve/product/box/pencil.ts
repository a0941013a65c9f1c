/** A system at a fixed size as the pencil αM + βL, for eigenvalues, resolvents and time steps. */
import { resize } from "../../../core/axes.js";
import type { NdArray } from "../../../core/ndarray.js";
import { convert } from "../../../fun/conversion.js";
import type { Expansion } from "../../../fun/expansion.js";
import type { Inverse } from "../../../linalg/sparse/block-lu.js";
import { isComplex, joined, partOf, product } from "../../../linalg/sparse/blocks.js";
import type { Weights } from "../../discrete/pencil.js";
import { combined, discretise, onAllPieces } from "./discrete.js";
import { displacedEquations } from "./gauges.js";
import { planInverse } from "./methods.js";
import { rightSides } from "./right-side.js";
import { structureOf } from "./structure.js";
import type { PdeSystem } from "./system.js";

export interface PdePencil {
  /** The length of a vector of unknowns: the coefficients that each keeps, one after another. */
  readonly size: number;
  /** The length of a vector of rows, which is greater by the number of gauges. */
  readonly rowCount: number;
  readonly isComplex: boolean;
  /** The rows of one right-hand side for each equation. */
  readonly rows: (rights: readonly Expansion[]) => NdArray;
  readonly vectorOf: (fields: readonly Expansion[]) => NdArray;
  readonly fieldsOf: (x: NdArray) => Expansion[];
  /** (αM + βL) x, or the product of its conjugate transpose with a vector of rows. */
  readonly apply: (weights: Weights, x: NdArray, isAdjoint?: boolean) => NdArray;
  /** Factors αM + βL for many solves. It is `ill-posed` if that is singular, as it is at an eigenvalue. */
  readonly factor: (weights: Weights) => Inverse;
}

/** The solves that an Arnoldi iteration typically makes. */
const SOLVES = 100;

export function pdePencil(system: PdeSystem, perPiece: readonly number[]): PdePencil {
  const { space } = system;
  const modes = onAllPieces(space, perPiece);
  const structure = structureOf(system);
  const d = discretise(structure, modes);
  return {
    size: d.size,
    rowCount: d.rowCount,
    isComplex: isComplex(d),
    rows: (rights) => joined(d.equations, rightSides(structure, rights)),
    vectorOf: (fields) =>
      joined(
        d.unknowns,
        fields.map((field) => convert(field, space).coefficients),
      ),
    fieldsOf: (x) => d.unknowns.map((part) => ({ space, coefficients: resize(partOf(x, part), d.modes) })),
    apply: (weights, x, isAdjoint) => product(combined(d, weights), x, isAdjoint),
    factor(weights) {
      const displaced = displacedEquations(structure, modes, weights);
      const factored = planInverse(combined(d, weights), {
        weights,
        displaced,
        solves: SOLVES,
        needsAdjoint: true,
      }).factor();
      factored.checkRegular();
      return factored;
    },
  };
}
