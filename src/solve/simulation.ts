/** Initial-value problems: the public face of the timestepper. */
import { checkChoice, checkOptions, checkPositive } from "../core/checks.js";
import type { Complex } from "../core/complex.js";
import { format } from "../core/complex.js";
import { Printable } from "../core/printable.js";
import { toValue } from "../core/values.js";
import type { Value } from "../core/values.js";
import type { Input } from "../equations/inputs.js";
import { modelOf } from "../equations/problem.js";
import type { Problem, Unknowns } from "../equations/problem.js";
import { toFun } from "../fun/object.js";
import type { Fun } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import { Discretisation } from "./spectral/discretisation.js";
import { Evolution } from "./stepping/evolution.js";
import { runner } from "./stepping/run.js";
import type { RunOptions } from "./stepping/run.js";
import { SCHEMES } from "./stepping/schemes.js";
import type { SchemeName } from "./stepping/schemes.js";

/** A number, a Fun, a function of the coordinates or an expression; or an array of these for a vector. */
export type Initial = Input | string | readonly Initial[];

export interface SimulationOptions<U extends Unknowns = Unknowns> {
  /** The number of modes along each axis. Those of a Fourier axis count real degrees of freedom. */
  readonly modes: number | readonly number[];
  /** The time-stepping scheme. The default is RK222. */
  readonly scheme?: SchemeName;
  /** Grid points for each mode. The default, 1.5, makes quadratic terms exact. */
  readonly dealias?: number;
  /** The state at t = 0. Unknowns that are left out start at zero. */
  readonly initial?: { readonly [Name in keyof U]?: Initial };
}

type Entry<C> = C extends true ? Complex : number;

/** The value at a point of an unknown of some kind. */
export type FieldValue<Kind, C> = Kind extends "vector"
  ? Entry<C>[]
  : Kind extends "tensor"
    ? Entry<C>[][]
    : Entry<C>;

/** A problem evolving in time. It is the one mutable object in the library. */
export interface Simulation<
  U extends Unknowns = Unknowns,
  C extends boolean = boolean,
  P extends Coordinates = Coordinates,
> {
  readonly problem: Problem<U, C, P>;
  readonly modes: readonly number[];
  readonly time: number;
  readonly iteration: number;
  /** Takes one step. If that fails, the simulation stays as it was. */
  step(dt: number): void;
  /** Takes steps until a limit is reached, feeding the outputs. */
  run(options: RunOptions): Promise<void>;
  /** An unknown as it is now. */
  field<Name extends keyof U & string>(name: Name): Fun<FieldValue<U[Name], C>, P>;
  /**
   * An expression as it is now: a value if no coordinate is left, and else a Fun of those that are.
   * Its type depends on the text, so the caller may state it.
   */
  evaluate<R extends Value | Fun<Value, Coordinates> = number>(expression: string): R;
  toString(): string;
}

class SimulationObject extends Printable {
  readonly modes: readonly number[];
  readonly run: (options: RunOptions) => Promise<void>;
  readonly #evolution: Evolution;

  constructor(
    readonly problem: Problem,
    options: SimulationOptions,
  ) {
    super();
    const born = performance.now();
    const model = modelOf(problem);
    checkOptions("Simulation", options, ["modes", "scheme", "dealias", "initial"]);
    const { modes, scheme = "RK222", dealias = 1.5, initial = {} } = options;
    checkChoice("scheme", scheme, Object.keys(SCHEMES));
    const d = new Discretisation(problem.space, problem.complex, modes, dealias);
    const evolution = (this.#evolution = new Evolution(d, model, SCHEMES[scheme], initial));
    this.modes = d.counts;
    this.run = runner({
      space: problem.space,
      modes: d.counts,
      evaluate: (expression) => evolution.evaluate(expression),
      step: (size, landing) => evolution.step(size, landing),
      moment: () => ({
        time: evolution.time,
        iteration: evolution.iteration,
        wallTime: (performance.now() - born) / 1000,
      }),
    });
  }

  get time(): number {
    return this.#evolution.time;
  }

  get iteration(): number {
    return this.#evolution.iteration;
  }

  step(dt: unknown): void {
    this.#evolution.step(checkPositive("dt", dt));
  }

  field(name: unknown): Value | Fun {
    return this.evaluate(checkChoice("A field", name, Object.keys(this.problem.unknowns)));
  }

  evaluate(expression: string): Value | Fun {
    const value = this.#evolution.evaluate(expression);
    return value.space.axes.length === 0 ? toValue(value.coefficients) : toFun(value);
  }

  override toString(): string {
    const names = Object.keys(this.problem.unknowns).join(", ");
    return `Simulation of ${names} with ${this.modes.join(" × ")} modes, at t = ${format(this.time)} (iteration ${this.iteration})`;
  }
}

/** Sets up a problem for stepping in time. Left sides are stepped implicitly, and right sides explicitly. */
export function Simulation<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: SimulationOptions<U>,
): Simulation<U, C, P> {
  return new SimulationObject(problem, options) as unknown as Simulation<U, C, P>;
}
