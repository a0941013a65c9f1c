/** Right-hand sides in the bases of their equations' rows. */
import { multiplyAlong, permute, sliceAlong } from "../../../core/axes.js";
import { fail } from "../../../core/errors.js";
import { largest, type NdArray, reshape, zeros } from "../../../core/ndarray.js";
import { convert } from "../../../fun/conversion.js";
import { constant, type Expansion, lengthsOf, sliceAt } from "../../../fun/expansion.js";
import type { Space } from "../../../spaces/space.js";
import { withAxes } from "../../../spaces/tensor.js";
import type { Right } from "../../linearised/deltas.js";
import { numberOf } from "../../linearised/values.js";
import { axesIn } from "./kronecker.js";
import type { Equation, Structure } from "./structure.js";

/** A function without the axes that an equation has lost. It is restricted to a face, or must be constant across it. */
function restricted(space: Space, { terms, lost }: Equation, given: Expansion): Expansion {
  return lost.reduce((f, axis) => {
    const k = f.space.names.indexOf(space.names[axis]);
    if (k < 0) return f;
    const points = new Set(terms.map(({ factors }) => factors[axis].functional?.at));
    const [at] = points;
    if (at !== undefined && points.size === 1) return sliceAt(f, k, at);
    if (largest(sliceAlong(f.coefficients, k, 1, lengthsOf(f)[k])) > 0)
      fail("incompatible", `A left side does not depend on ${space.names[axis]}, but its right side does.`);
    return sliceAt(f, k, f.space.axes[k].pieces[0].points(1)[0]);
  }, given);
}

function rightSide(space: Space, equation: Equation, given: Expansion): NdArray {
  const { role, lost, ranges } = equation;
  if (role === "void") return zeros(space.axes.map(() => 1));
  const f = restricted(space, equation, given);
  const own = axesIn(space, f);
  const others = [...space.axes.keys()].filter((axis) => !own.includes(axis));
  const { coefficients } = convert(
    f,
    withAxes(
      f.space,
      own.map((axis) => ranges[axis]),
    ),
  );
  const padded = permute(
    reshape(coefficients, [...coefficients.shape, ...others.map(() => 1)]),
    space.axes.map((_, axis) => [...own, ...others].indexOf(axis)),
  );
  return others
    .filter((axis) => !lost.includes(axis))
    .reduce((c, axis) => {
      const one = convert(constant(ranges[axis], 1), ranges[axis]).coefficients;
      return multiplyAlong(reshape(one, [one.re.length, 1]), c, axis);
    }, padded);
}

/** The coefficients of one function for each equation, at their own lengths and with all axes in order. */
export const rightSides = ({ system: { space }, equations }: Structure, given: readonly Right[]): NdArray[] =>
  equations.map((equation, k) => {
    const { balances, lost } = equation;
    if (!balances) return rightSide(space, equation, given[k]);
    const sheet = given[balances.equation].sheets?.[lost[0]].find(
      ({ at, order }) => at === balances.at && order === balances.order,
    );
    return rightSide(space, equation, sheet?.strength ?? numberOf(0));
  });
