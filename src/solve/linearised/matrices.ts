/** From linear equations to finite matrices. This is all that the analyses need to know about a geometry. */
import { zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { norm } from "../../linalg/dense/matrix.js";
import { MASS, STIFFNESS } from "../discrete/pencil.js";
import type { Pencil } from "../discrete/pencil.js";
import type { State } from "./system.js";

/** The equations M x′ + L x = b at one size. The entries of x are coefficients of the components. */
export interface Matrices extends Pencil {
  /** The length of b, which exceeds that of x by the number of gauges. */
  readonly rowCount: number;
  /** The b of one right-hand side for each equation. */
  readonly rows: (rights: State) => NdArray;
  readonly vectorOf: (state: State) => NdArray;
  readonly stateOf: (x: NdArray) => State;
}

/** A rate at which smooth states change, ‖L x‖/‖M x‖, against which an eigenvalue at zero can be measured. */
export function typicalRate(matrices: Matrices): number {
  const smooth = matrices.stateOf(zeros([matrices.size])).map(({ space, coefficients: { shape } }) => {
    const coefficients = zeros(shape.map((length) => Math.min(length, 5)));
    return { space, coefficients: { ...coefficients, re: coefficients.re.map((_, k) => 1 / (1 + k)) } };
  });
  const x = matrices.vectorOf(smooth);
  return norm(matrices.apply(STIFFNESS, x)) / norm(matrices.apply(MASS, x)) || 1;
}
