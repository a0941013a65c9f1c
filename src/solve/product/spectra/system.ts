/** A problem in the form M X' + L X = F(X, t), on which time-stepping schemes are written. */
import type { NdArray } from "../../../core/ndarray.js";
import type { Address } from "../../../kernels/module.js";
import type { Work } from "./operations.js";

/** A system in which each component evolves by itself, and mode by mode, as m X' + l X = F. */
export interface Diagonal {
  /** For each component, the m and l of every pencil. */
  readonly mass: readonly NdArray[];
  readonly stiffness: readonly NdArray[];
  /** For each component, the place of its equation among the rows of a pencil, which lie `rowStride` bytes apart. */
  readonly rowOf: readonly number[];
  readonly rowStride: number;
}

/** The state X is the spectra of all components, one after another. M X, L X and F are vectors of rows. */
export interface System {
  readonly state: Address;
  readonly stateBytes: number;
  readonly rowBytes: number;
  /** The number of coefficients along the last bounded axis that each component keeps. */
  readonly kept: readonly number[];
  allocateRows(): Address;
  /** Prepares out = M X. */
  mass(out: Address): Work;
  /** Prepares out = L X. */
  stiffness(out: Address): Work;
  /** Prepares out = F(X, t). */
  explicit(out: Address): (time: number) => void;
  /** out += weight · x, for vectors of rows. */
  add(out: Address, weight: number, x: Address): void;
  /** out = weight · x, for vectors of rows. */
  assign(out: Address, weight: number, x: Address): void;
  /** Sets X so that (M + γL) X = b and the imposed equations hold at the given time. It overwrites b. */
  solve(gamma: number, b: Address, time: number): void;
  /** Makes room to keep the factors for the latest few values of γ, rather than one. */
  keepFactors?(count: number): void;
  /** M and L, if they are diagonal. */
  diagonal?(): Diagonal | undefined;
}
