/** What is done with modes and base states: their derivatives, and smoothing. */
import { checkFinite, checkOptions, checkPositive, isRecord, refuse } from "../core/checks.js";
import { ONE, toComplex } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { sameShape } from "../core/ndarray.js";
import type { Value } from "../core/values.js";
import { add, scale } from "../fun/algebra.js";
import { componentsOf, fromComponents, inCanonicalSpace } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Fun } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import { withValueShape } from "../spaces/tensor.js";
import type { LinearEquation, Term } from "./linearised/system.js";
import { applyStep, numberOf } from "./linearised/values.js";
import type { Step } from "./linearised/values.js";
import { linearSolver } from "./product/linear.js";

/** The options of `gradient` and `vorticity`. */
export interface DirectionOptions {
  /** For a mode: the wavenumbers of the axes that it has lost. The directions are then in alphabetical order. */
  readonly wavenumbers?: Readonly<Record<string, number>>;
}

const checkFun = (owner: string, f: unknown): Expansion =>
  expansionOf(f) ?? refuse(`The argument of ${owner}`, "a Fun", f);

/** The derivatives of a Fun's components: entry [i][j] is that of component j in direction i. */
function derivativesOf(owner: string, f: Expansion, options: DirectionOptions): Expansion[][] {
  checkOptions(owner, options, ["wavenumbers"]);
  const { wavenumbers = {} } = options;
  const [{ names }, parts] = [f.space, componentsOf(f)];
  if (!isRecord(wavenumbers) || names.some((name) => Object.hasOwn(wavenumbers, name)))
    refuse("wavenumbers", `an object for axes other than ${names.join(", ")}`, wavenumbers);
  const lost = Object.keys(wavenumbers);
  return (lost.length === 0 ? names : [...names, ...lost].sort()).map((name) =>
    parts.map((part) =>
      inCanonicalSpace(
        names.includes(name)
          ? applyStep(part.space, part, { kind: "derivative", axis: names.indexOf(name) })
          : scale(part, { re: 0, im: checkFinite("A wavenumber", wavenumbers[name]) }),
      ),
    ),
  );
}

/** The gradient of a Fun, whose first index is the direction of the derivative. */
export function gradient<V extends Value, P extends Coordinates>(
  f: Fun<V, P>,
  options: DirectionOptions = {},
): Fun<V[], P> {
  const expansion = checkFun("gradient", f);
  const rows = derivativesOf("gradient", expansion, options);
  return toFun(fromComponents([rows.length, ...expansion.space.valueShape], rows.flat()));
}

/** The curl of a vector Fun: a scalar in two dimensions, and a vector in three. The caller may state which as R. */
export function vorticity<R extends Value = number, P extends Coordinates = Coordinates>(
  u: Fun<Value, P>,
  options: DirectionOptions = {},
): Fun<R, P> {
  const expansion = checkFun("vorticity", u);
  const d = derivativesOf("vorticity", expansion, options);
  if (d.length < 2 || d.length > 3 || !sameShape(expansion.space.valueShape, [d.length]))
    fail(
      "incompatible",
      "vorticity needs a vector with a component for each of two or three directions. For a mode, give its wavenumbers.",
    );
  const minor = (j: number, k: number): Expansion => add(d[j][k], scale(d[k][j], -1));
  return toFun(d.length === 2 ? minor(0, 1) : fromComponents([3], [minor(1, 2), minor(2, 0), minor(0, 1)]));
}

/**
 * Smooths a Fun by one implicit step of diffusion: g - amount ∇²g = f, with no flux through the boundary. Features
 * shorter than √amount fade, and the integral is kept.
 */
export function smooth<V extends Value, P extends Coordinates>(f: Fun<V, P>, amount: number): Fun<V, P> {
  const expansion = checkFun("smooth", f);
  const space = withValueShape(expansion.space, []);
  const all = 2 ** space.axes.length - 1;
  const term = (weight: Complex, ...steps: Step[]): Term => ({ unknown: 0, isRate: false, weight, steps });
  const slopes = space.axes.map((_, axis): Step => ({ kind: "derivative", axis }));
  const diffusion = slopes.map((slope) =>
    term(toComplex(-checkPositive("The amount of smoothing", amount)), slope, slope),
  );
  const walls = space.axes.flatMap(({ domain }, axis) =>
    domain.boundary.map((at): LinearEquation => ({
      terms: [term(ONE, slopes[axis], { kind: "restriction", axis, at })],
      axes: all - (1 << axis),
    })),
  );
  const solve = linearSolver(
    {
      space,
      components: [{ name: "the smoothed Fun", axes: all }],
      equations: [{ terms: [term(ONE), ...diffusion], axes: all }, ...walls],
    },
    {},
  );
  const parts = componentsOf(expansion).map((part) => solve([part, ...walls.map(() => numberOf(0))])[0]);
  return toFun(fromComponents(expansion.space.valueShape, parts));
}
