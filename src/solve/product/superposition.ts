/** A mode on a product of intervals, times its wave, added to a base state. */
import { refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { ELEMENTARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { realPart, sameShape } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { modelOf } from "../../equations/problem.js";
import type { Problem } from "../../equations/problem.js";
import { convert } from "../../fun/conversion.js";
import { componentsOf, inCanonicalSpace } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { conjugate } from "../../fun/norms.js";
import { expansionOf } from "../../fun/object.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import { checkCommensurate } from "../linearised/perturbations.js";
import type { Superposition } from "../linearised/perturbations.js";
import { readState, toFields } from "../linearised/states.js";
import { approximateIn, numberOf, productOf, spread, subspace, sumOf } from "../linearised/values.js";
import { readWavenumbers } from "../linearised/wavenumbers.js";

/** The components of one field of a user's mode, which are zero if it has none. */
function partsOf(
  space: Space,
  name: string,
  shape: readonly number[],
  value: unknown,
): Expansion[] | undefined {
  if (value === undefined) return undefined;
  const numbers = expansionOf(value) ? undefined : toNdArray(`The mode's ${name}`, value);
  const f = numbers
    ? { space: spaceOf([], [], numbers.shape), coefficients: numbers }
    : (expansionOf(value) ?? refuse(`The mode's ${name}`, "a Fun", value));
  if (!sameShape(f.space.valueShape, shape) || !f.space.names.every((axis) => space.names.includes(axis)))
    fail("incompatible", `The mode's ${name} does not belong to this problem.`);
  return componentsOf(f);
}

export function superposeOnProduct(
  problem: Problem,
  mode: Readonly<Record<string, unknown>>,
  { about, wavenumbers, amplitude }: Superposition,
): Readonly<Record<string, unknown>> {
  const { symbols, graph: g } = modelOf(problem);
  const { space, fields } = symbols;
  const base = readState(symbols, "about", about);
  const phases = readWavenumbers(space, wavenumbers).map((k = 0, axis) => {
    checkCommensurate(space.names[axis], space.axes[axis].domain.length, k);
    return g.scale(k, g.coordinate(axis));
  });
  const wave = g.scale(amplitude, g.call(ELEMENTARY.exp, g.scale(C.I, g.add(...phases))));
  const carrier = approximateIn(space, wave, "The wave");
  const state = fields.flatMap(({ name, shape, first, axes, odd }) => {
    const [direct, mirror] = [name, `conj(${name})`].map((key) => partsOf(space, key, shape, mode[key]));
    const own = subspace(space, axes);
    const carried = (part = numberOf(0)): Expansion =>
      wave.axes & ~axes ? numberOf(0) : inCanonicalSpace(productOf(space, carrier, part));
    return odd.map((_, k) => {
      const change = sumOf(space, [carried(direct?.[k]), conjugate(carried(mirror?.[k]))]);
      const kept = symbols.isComplex ? change : { ...change, coefficients: realPart(change.coefficients) };
      return convert(spread(sumOf(space, [base(first + k), kept]), own), own);
    });
  });
  return toFields(fields, state);
}
