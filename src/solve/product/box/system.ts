/** Linear partial differential equations on a tensor space, as the solvers in this folder take them. */
import type { Complex } from "../../../core/complex.js";
import type { DenseRows } from "../../../linalg/dense-rows.js";
import type { Action } from "../../../operators/action.js";
import type { CalculusStep, FactorStep } from "../../../operators/terms.js";
import type { AxisSpace, Space } from "../../../spaces/space.js";

/** One linear operation. A restriction, an integral or a functional removes its axis. */
export type PdeStep =
  | CalculusStep
  | FactorStep
  | { readonly kind: "operator"; readonly axis: number; readonly on: (space: AxisSpace) => Action }
  /** A functional of one row. */
  | { readonly kind: "functional"; readonly axis: number; readonly on: (space: AxisSpace) => DenseRows };

/** A weight times some steps, applied in order to an unknown. */
export interface PdeTerm {
  readonly unknown: number;
  readonly weight: Complex;
  readonly steps: readonly PdeStep[];
  /** Whether it belongs to M, and not to L, in a pencil αM + βL. */
  readonly isRate?: boolean;
}

/**
 * Scalar equations in any order, each a sum of terms. Those that keep every axis hold in the interior,
 * those that lose one bounded axis are conditions on a face, and the rest are gauges.
 */
export interface PdeSystem {
  readonly space: Space;
  /** The name of each scalar unknown, for messages. */
  readonly unknowns: readonly string[];
  /** How many of the last unknowns are single numbers. Each needs an equation for one number, which is then no gauge. */
  readonly constants?: number;
  readonly equations: readonly (readonly PdeTerm[])[];
}
