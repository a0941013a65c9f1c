/** From linear equations to finite matrices. This is all that the analyses need to know about a geometry. */
import { largest, magnitudes, type NdArray, vector, zeros } from "../../core/ndarray.js";
import { MASS, type Pencil, STIFFNESS } from "../discrete/pencil.js";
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

/** The largest L x over the largest M x, in the rows that M x reaches. It is NaN if there are none. */
export function rateOf(matrices: Matrices, x: NdArray): number {
  const [mass, stiffness] = [MASS, STIFFNESS].map((weights) => magnitudes(matrices.apply(weights, x)));
  return largest(vector(stiffness.filter((_, row) => mass[row] > 0))) / largest(vector(mass));
}

/**
 * A rate at which smooth states change, against which an eigenvalue at zero can be measured. It is the largest L x over
 * M x for one component in its own rows, which no units affect.
 */
export function typicalRate(matrices: Matrices): number {
  const nothing = matrices.stateOf(zeros([matrices.size]));
  const rates = nothing.map(({ space, coefficients: { shape } }, j) => {
    const coefficients = zeros(shape.map((length) => Math.min(length, 5)));
    coefficients.re.forEach((_, k) => (coefficients.re[k] = 1 / (1 + k)));
    return rateOf(matrices, matrices.vectorOf(nothing.with(j, { space, coefficients }))) || 0;
  });
  return Math.max(...rates) || 1;
}
