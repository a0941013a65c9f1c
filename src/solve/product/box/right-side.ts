/** Right-hand sides in the bases of their equations' rows. */
import { multiplyAlong, permute, sliceAlong } from "../../../core/axes.js";
import { fail } from "../../../core/errors.js";
import { largest, reshape, zeros } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { convert } from "../../../fun/conversion.js";
import { constant, lengthsOf, sliceAt } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import type { Space } from "../../../spaces/space.js";
import { withAxes } from "../../../spaces/tensor.js";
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
    return sliceAt(f, k, f.space.axes[k].points(1)[0]);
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
      const one = constant(ranges[axis], 1).coefficients;
      return multiplyAlong(reshape(one, [one.re.length, 1]), c, axis);
    }, padded);
}

/** The coefficients of one function for each equation, at their own lengths and with all axes in order. */
export const rightSides = ({ system, equations }: Structure, given: readonly Expansion[]): NdArray[] =>
  equations.map((equation, k) => rightSide(system.space, equation, given[k]));
