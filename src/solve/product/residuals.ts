/** A problem's equations on a product of intervals, evaluated without truncation at one state. */
import { contract } from "../../core/axes.js";
import { largest, magnitudes, mapPlanes, reshape, sizeOf, vector } from "../../core/ndarray.js";
import type { Node } from "../../equations/graph.js";
import { type Expansion, gridSizesOf, lengthsOf, valuesOnNodes } from "../../fun/expansion.js";
import { sortedIndices } from "../../linalg/dense/matrix.js";
import { AxisSpace, type Space } from "../../spaces/space.js";
import { sheetsWith } from "../linearised/deltas.js";
import { baseOf, Linearisation } from "../linearised/linearisation.js";
import { type Evaluation, relativeResiduals } from "../linearised/residuals.js";
import { sizesOf } from "../linearised/states.js";
import type { State } from "../linearised/system.js";
import { isNumber } from "../linearised/values.js";

/** The points along each piece of an axis beyond those that determine a function. An odd number falls between the solver's. */
const MORE_POINTS = 9;

/** The share of an axis that is nearest to each of some points. They count alike on an unbounded one. */
function sharesOf({ domain }: AxisSpace, points: Float64Array): Float64Array {
  if (!Number.isFinite(domain.length)) return points.map(() => 1 / points.length);
  const [order, shares] = [sortedIndices(points.length, (k) => points[k]), new Float64Array(points.length)];
  order.forEach((k, i) => {
    const below = i === 0 ? domain.left : (points[order[i - 1]] + points[k]) / 2;
    const above = i === order.length - 1 ? domain.right : (points[k] + points[order[i + 1]]) / 2;
    shares[k] = (above - below) / domain.length;
  });
  return shares;
}

function meanModulus(f: Expansion): number {
  if (isNumber(f)) return magnitudes(f.coefficients)[0];
  const { axes } = f.space;
  const counts = gridSizesOf(f).map((size, k) =>
    axes[k].canonical.gridSize(size + MORE_POINTS * axes[k].pieces.length),
  );
  const values = valuesOnNodes(f, counts);
  return axes.reduce(
    (sum, axis, k) => contract(vector(sharesOf(axis, axis.grid(counts[k]))), sum, 0),
    reshape(vector(magnitudes(values)), values.shape),
  ).re[0];
}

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

/** A function with some share of its size added to its last coefficient along each axis. */
function disturbed(f: Expansion, share: number): Expansion {
  if (share === 0) return f;
  const coefficients = mapPlanes(f.coefficients, f.coefficients.shape, (plane) => plane.slice());
  const error = share * largest(coefficients);
  lengthsOf(f).forEach((length, k) => {
    const stride = sizeOf(coefficients.shape.slice(k + 1));
    for (let p = 1; p <= Math.min(length, f.space.axes[k].pieces.length); p++)
      coefficients.re[(length - p) * stride] += error;
  });
  return { space: f.space, coefficients };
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
