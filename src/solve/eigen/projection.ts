/**
 * Coefficients with a logarithm or a fractional power at an end, by which no banded matrix multiplies. Each resolution
 * takes their Legendre projections on a small piece at that end. An eigenvalue feels the error of a projection only in
 * the second order, and as the cube of that piece's length.
 */
import { stack } from "../../core/axes.js";
import { narrow } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { tabulate } from "../../core/ndarray.js";
import { cutsOf } from "../../domains/cuts.js";
import { add } from "../../fun/algebra.js";
import { convert } from "../../fun/conversion.js";
import { type Expansion, lengthsOf } from "../../fun/expansion.js";
import { joinPieces, termsOf } from "../../fun/parts.js";
import { onParts } from "../../fun/restriction.js";
import { smoothPart } from "../../fun/weights.js";
import { multiplyAdjoint } from "../../linalg/dense/matrix.js";
import { type Action, after, multiplication, scaling, sum } from "../../operators/action.js";
import type { Step, Term } from "../../operators/terms.js";
import { jacobiOn } from "../../spaces/jacobi.js";
import { piecewiseOf } from "../../spaces/piecewise.js";
import { AxisSpace, scaleAlong, type Space } from "../../spaces/space.js";
import { aperiodicAxis } from "../../spaces/tensor.js";
import { weightAt, weightOf } from "../../spaces/weighted.js";
import { rangeOf } from "../product/line/system.js";
import type { Row, WrittenSystem } from "../systems/reading.js";

const isFractional = (axis: AxisSpace): boolean => {
  const { powers, logs } = weightOf(axis);
  return Math.min(...powers) > -1 && (logs !== undefined || !powers.every(Number.isInteger));
};

/** The range of the tanh-sinh rule, which then comes within 1e-100 of each end. */
const REACH = 5;

/** The nearest polynomial in the mean square to a series under a weight. Its moments come from the tanh-sinh rule. */
function projected(f: Expansion, length: number): Expansion {
  const [[axis], smooth] = [f.space.axes, smoothPart(f)];
  const legendre = jacobiOn(0, 0, axis.domain, false);
  const step = 1 / (length + lengthsOf(f)[0] + 16);
  const times = tabulate(Math.round((2 * REACH) / step), (k) => k * step - REACH);
  const nodes = times.map((t) => Math.tanh((Math.PI / 2) * Math.sinh(t)));
  const weights = times.map((t) => {
    const [left, right] = [-1, 1].map((side) => 2 / (1 + Math.exp(side * Math.PI * Math.sinh(t))));
    return step * (Math.PI / 2) * Math.cosh(t) * left * right * weightAt(weightOf(axis), left, right);
  });
  const values = scaleAlong(smooth.space.axes[0].evaluate(smooth.coefficients, nodes), 0, weights);
  const moments = multiplyAdjoint(stack(Array.from(nodes, (s) => legendre.basisAt(s, length))), values);
  return {
    space: legendre,
    coefficients: scaleAlong(
      moments,
      0,
      tabulate(length, (k) => k + 0.5),
    ),
  };
}

/** The same on each piece of a space. */
function projectedOn({ pieces }: AxisSpace, f: Expansion, length: number): Expansion {
  const parts = onParts(
    f,
    0,
    pieces.map(({ domain }) => domain),
  );
  const plain = (term: Expansion): Expansion =>
    convert(
      isFractional(term.space.axes[0]) ? projected(term, length) : term,
      aperiodicAxis(term.space.axes[0].domain),
    );
  return joinPieces(parts.map((part) => termsOf(part).map(plain).reduce(add)));
}

/** The distances from such an end at which the interval is cut, as shares of its length. */
const GRADING = [2 ** -9, 2 ** -6, 2 ** -3];

/** Chebyshev series on pieces that shrink towards the ends at which some spaces have such weights. */
function gradedFor(axes: readonly AxisSpace[]): AxisSpace {
  const [{ domain }] = axes;
  const weights = axes.flatMap(({ terms }) => terms.filter(isFractional).map(weightOf));
  const [left, right] = [0, 1].map((end) =>
    weights.some(({ powers, logs }) => logs?.[end] || !Number.isInteger(powers[end])) ? GRADING : [],
  );
  const cuts = [
    ...left.map((share) => domain.left + share * domain.length),
    ...right.map((share) => domain.right - share * domain.length).toReversed(),
  ];
  return piecewiseOf(cutsOf(domain, cuts).map(aperiodicAxis));
}

function actionOf({ weight, steps }: Term, space: AxisSpace, length: number): Action {
  const on = (step: Step, range: AxisSpace): Action => {
    if (step.kind === "operator") return step.on(range);
    if (step.kind !== "multiplication")
      return fail("incompatible", "A singular coefficient cannot stand beside a functional.");
    return termsOf(step.by)
      .map((term) =>
        multiplication(range, isFractional(term.space.axes[0]) ? projectedOn(space, term, length) : term),
      )
      .reduce(sum);
  };
  return steps.reduce(
    (action, step) => after(on(step, action.range), action),
    scaling(space, narrow(weight)),
  );
}

/** The space for some equations that have such a coefficient, unless they can be assembled as they are. */
export function roughSpace(rows: readonly Row<Action>[], spaces: readonly Space[]): AxisSpace | undefined {
  const axes = rows
    .flatMap(({ blocks }) => blocks.flatMap((block) => block?.constraints.near ?? []))
    .flatMap((space) => space.axes);
  const rough = axes.filter(
    ({ domain, pieces, terms }) => domain.isBounded && pieces.length === 1 && terms.some(isFractional),
  );
  if (rough.length === 0 || spaces[0].axes.length > 1) return undefined;
  try {
    for (const { blocks } of rows) rangeOf(blocks.map((block, j) => block?.on(spaces[j].axes[0])));
    return undefined;
  } catch (error) {
    if (error instanceof FunspaceError && ["incompatible", "unresolved"].includes(error.code))
      return gradedFor(rough);
    throw error;
  }
}

/** A system with those coefficients projected on some number of polynomials. */
export const withProjections = (system: WrittenSystem, length: number): WrittenSystem => ({
  ...system,
  equations: system.equations.map((row) => ({
    ...row,
    blocks: row.blocks.map(
      (block) =>
        block && {
          ...block,
          on: (space: AxisSpace) =>
            block
              .terms(space)[0]
              .map((term) => actionOf(term, space, length))
              .reduce(sum),
        },
    ),
  })),
});
