/** A linear term on the left side as a factor for each pencil times one matrix along the bounded axis. */
import { I } from "../../../core/complex.js";
import { BINARY } from "../../../core/elementary.js";
import { scaled } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { apply } from "../../../core/pointwise.js";
import { variesAlong } from "../../../equations/graph.js";
import { approximateKnown } from "../../../equations/known.js";
import type { LinearTerm } from "../../../equations/linear.js";
import { failAt, locate } from "../../../equations/source.js";
import type { Span } from "../../../equations/source.js";
import type { Field } from "../../../equations/symbols.js";
import { timesBanded } from "../../../linalg/dense-rows.js";
import type { DenseRows } from "../../../linalg/dense-rows.js";
import { sparseCorner, sparseOf } from "../../../linalg/sparse/matrix.js";
import type { Sparse } from "../../../linalg/sparse/matrix.js";
import * as Actions from "../../../operators/action.js";
import type { Action } from "../../../operators/action.js";
import type { AxisSpace } from "../../../spaces/space.js";
import type { SpectralLayout } from "./layout.js";
import { derivativeSymbol, integralSymbol } from "./operations.js";

export interface SeparatedTerm {
  readonly unknown: number;
  readonly isRate: boolean;
  readonly factors: NdArray;
  /** What it does along the bounded axis, if there is one. */
  readonly action: Action | undefined;
  /** The functional that follows the action, if the bounded axis is then fixed or integrated over. */
  readonly row: DenseRows | undefined;
  /** The axes along which its result varies, and those along which that is odd. */
  readonly axes: number;
  readonly odd: number;
  /** Whether it integrates along a periodic or mirrored axis, and so sees only a mean. */
  readonly isMean: boolean;
  /** Whether it integrates along the bounded axis. */
  readonly isIntegral: boolean;
}

export function separate(
  d: SpectralLayout,
  { unknown, isRate, weight, steps }: LinearTerm,
  field: Field,
  span: Span,
): SeparatedTerm {
  const { bounded, space } = d;
  let factors = d.uniform(weight);
  let action = bounded && Actions.identity(bounded.space);
  let row: DenseRows | undefined;
  let [isMean, isIntegral] = [false, false];
  let [axes, odd] = [field.axes, field.odd[unknown - field.first]];
  for (const step of steps) {
    if (step.kind === "multiplication") {
      const coupled = d.across.find(({ axis }) => variesAlong(step.by, axis));
      if (coupled || (row && step.by.axes !== 0)) {
        const reason = coupled
          ? `may vary along ${space.names[coupled.axis]}, which would couple the Fourier modes`
          : "spreads a boundary value or an integral over the interior";
        const name = bounded && space.names[bounded.axis];
        const hint =
          coupled && name ? ` If it depends on ${name} alone, give it as a Fun or write f(${name}).` : "";
        failAt(
          step.span,
          "invalid-argument",
          `This coefficient on the left side ${reason}. Move its term to the right side.${hint}`,
        );
      }
      const coefficient = locate(step.span, () => approximateKnown(space, step.by, "This coefficient"));
      if (action && step.by.axes !== 0)
        action = Actions.after(Actions.multiplication(action.range, coefficient), action);
      else factors = apply(BINARY.mul, factors, coefficient.coefficients);
      axes |= step.by.axes;
      continue;
    }
    const bit = 1 << step.axis;
    if (step.kind !== "derivative") axes &= ~bit;
    const direction = d.across.find(({ axis }) => axis === step.axis);
    if (direction) {
      if (step.kind === "restriction") {
        failAt(
          span,
          "invalid-argument",
          `${space.names[step.axis]} is ${direction.role === "periodic" ? "periodic" : "a sine or cosine axis"}, so it takes no condition at a point. To fix a constant, use integ.`,
        );
      }
      isMean ||= step.kind === "integral";
      factors = apply(
        BINARY.mul,
        factors,
        step.kind === "integral"
          ? integralSymbol(d, direction)
          : derivativeSymbol(d, direction, (odd & bit) !== 0),
      );
      if (direction.role === "mirrored") odd = step.kind === "integral" ? odd & ~bit : odd ^ bit;
    } else if (action) {
      isIntegral ||= step.kind === "integral";
      if (step.kind === "derivative") action = Actions.after(Actions.derivative(action.range, 1), action);
      else
        row =
          step.kind === "restriction"
            ? Actions.evaluation(action.range, [step.at], 0)
            : Actions.integral(action.range);
    }
  }
  return { unknown, isRate, factors, action, row, axes, odd, isMean, isIntegral };
}

/** With no bounded axis, a pencil is one number and every matrix is 1. */
export const UNIT: Sparse = { rows: 1, entries: [{ row: 0, column: 0, value: 1 }] };

/** A term's real matrices, each with its factors, given its equation's basis and the size of its block. */
export function matricesOf(
  { factors, action, row }: SeparatedTerm,
  range: AxisSpace | undefined,
  rows: number,
  columns: number,
): { matrix: Sparse; factors: NdArray }[] {
  let parts = [UNIT];
  if (action && row) parts = sparseOf(timesBanded(row, action.matrix).columns(columns));
  else if (action && range) parts = sparseCorner(Actions.into(action, range).matrix, rows, columns);
  return parts.map((matrix, p) => ({ matrix, factors: p === 0 ? factors : scaled(factors, I) }));
}
