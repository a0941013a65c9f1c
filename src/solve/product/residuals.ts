/** A problem's equations on a product of intervals, evaluated without truncation at one state. */
import { EPSILON } from "../../core/limits.js";
import { largest } from "../../core/ndarray.js";
import type { Node } from "../../equations/graph.js";
import type { Expansion } from "../../fun/expansion.js";
import { AxisSpace, type Space } from "../../spaces/space.js";
import { sheetsWith } from "../linearised/deltas.js";
import { baseOf, Linearisation, ordersOf } from "../linearised/linearisation.js";
import { disturbed, meanModulus } from "../linearised/mean-modulus.js";
import { type Evaluation, relativeResiduals } from "../linearised/residuals.js";
import { sizesOf } from "../linearised/states.js";
import type { State } from "../linearised/system.js";

const lengthOf = ({ domain }: AxisSpace): number => (Number.isFinite(domain.length) ? domain.length / 2 : 1);

/** `evaluate` gives the values of expressions at a state, and of their coefficients there. */
export function evaluationOf(
  { model, residuals, components }: Linearisation,
  evaluate: (node: Node) => Expansion,
): Evaluation {
  const { graph } = model;
  return {
    graph,
    rows: residuals.map((row) => ({ ...row, isInterior: row.node.axes === graph.allAxes })),
    isField: components.map(({ axes }) => axes === graph.allAxes),
    lengths: graph.space.axes.map(lengthOf),
    sizeOf: (node) => largest(evaluate(node).coefficients),
  };
}

/** The residual of each equation, once each unknown has been disturbed by some share of its size. */
export function productResiduals(
  linearisation: Linearisation,
  space: Space,
  given: State,
  error = 0,
): number[] {
  const state = given.map((f) => disturbed(f, error));
  const evaluate = linearisation.evaluators(space, baseOf(state)).evaluatorAt(baseOf(state));
  const sheetsOf = sheetsWith(space, evaluate);
  const meanOf = (node: Node): number =>
    sheetsOf(node)
      .flatMap((sheets, k) =>
        sheets.map(
          ({ order, strength }) => meanModulus(strength) / (2 * lengthOf(space.axes[k])) ** (order + 1),
        ),
      )
      .reduce((sum, part) => sum + part, meanModulus(evaluate(node)));
  return relativeResiduals(evaluationOf(linearisation, evaluate), sizesOf(state), meanOf);
}

/** The share of an interval in pieces so narrow that rounding hides the highest derivative of a solution there. */
export function hiddenShare(linearisation: Linearisation, state: State): number {
  const [{ domain }, other] = linearisation.space.axes;
  if (other || !domain.isBounded) return 0;
  const orders = ordersOf(linearisation);
  const shares = state.map((f, j) =>
    (f.space.axes[0]?.pieces ?? [])
      .map((piece) => piece.domain.length / domain.length)
      .reduce((sum, share) => sum + (share ** orders[j] < 16 * EPSILON ? share : 0), 0),
  );
  return Math.max(...shares);
}
