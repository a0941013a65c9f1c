/** Initial-value problems: the public face of the timestepper. */
import { checkChoice, checkOptions, checkPositive } from "../core/checks.js";
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { Printable } from "../core/printable.js";
import { toValue } from "../core/values.js";
import type { Value } from "../core/values.js";
import { warningHandler } from "../core/warnings.js";
import type { WarningHandler } from "../core/warnings.js";
import { isCurvedProblem, realModelOf } from "../equations/curved/model.js";
import { toText } from "../equations/expression.js";
import type { ExpressionLike } from "../equations/expression.js";
import { modelOf } from "../equations/problem.js";
import type { Problem, Unknowns } from "../equations/problem.js";
import { toCurvedFun } from "../fun/curved/object.js";
import type { CurvedFun, FunOn } from "../fun/curved/types.js";
import { toFun } from "../fun/object.js";
import type { Fun } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import { CurvedDiscretisation } from "./curved/discretisation.js";
import { setState } from "./curved/states.js";
import type { Parallel } from "./discrete/ranks.js";
import type { FieldValue, Initial } from "./discrete/values.js";
import { setFields } from "./product/spectra/fields.js";
import type { Dealias, SpectralLayout } from "./product/spectra/layout.js";
import { discretise } from "./product/spectra/setup.js";
import { checkHeader } from "./stepping/capture.js";
import type { Capture } from "./stepping/capture.js";
import { Evolution } from "./stepping/evolution.js";
import { RUN_OPTIONS } from "./stepping/run-options.js";
import type { RunOptions } from "./stepping/run-options.js";
import { Runner } from "./stepping/run.js";
import { ONE_STEP_NAMES, SCHEME_NAMES, SCHEMES } from "./stepping/schemes.js";
import type { OneStepName, SchemeName } from "./stepping/schemes.js";
import { CallbackOutput } from "./stepping/snapshots.js";
import type { SampleOf, Snapshot, TaskOptions, Tasks } from "./stepping/snapshots.js";
import { prepareTask } from "./tasks/library.js";
import type { Task } from "./tasks/library.js";
import { Observer } from "./tasks/observer.js";
import { takeSample } from "./tasks/task.js";
import type { Sample } from "./tasks/task.js";

/** How a problem is discretised and started. */
export interface SimulationOptions<U extends Unknowns = Unknowns> {
  /** The number of modes along each axis. Those of a Fourier axis count real degrees of freedom. */
  readonly modes: number | readonly number[];
  /** The time-stepping scheme. The default is RK222. */
  readonly scheme?: SchemeName;
  /** A scheme to take a multistep scheme's first steps. By default it starts itself, at first order. */
  readonly starter?: OneStepName;
  /** Grid points for each mode, or "2/3", for all axes or for each. The default, 1.5, makes quadratic terms exact. */
  readonly dealias?: Dealias;
  /** The state at t = 0. Unknowns that are left out start at zero. */
  readonly initial?: { readonly [Name in keyof U]?: Initial };
  /** Receives warnings, such as that a field is under-resolved. The default is `console.warn`. */
  readonly onWarning?: WarningHandler;
  /** Threads or processes to share the work among, from funspace/parallel. */
  readonly parallel?: Parallel;
}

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
  /** A run that waits at each snapshot until the next is asked for. Leaving the loop ends the run. */
  snapshots<T extends Tasks>(options: RunOptions & TaskOptions<T>): AsyncGenerator<Snapshot<T>, void>;
  /** A task's value now. */
  measure<T extends Task>(task: T): SampleOf<T>;
  /** An unknown as it is now. */
  field<Name extends keyof U & string>(name: Name): FunOn<FieldValue<U[Name], C>, P>;
  /**
   * An expression as it is now: a value if no coordinate is left, and else a Fun of those that are.
   * Its type depends on the text, so the caller may state it.
   */
  evaluate<R extends Value | Fun<Value, Coordinates> | CurvedFun<Value> = number>(
    expression: ExpressionLike,
  ): R;
  toString(): string;
}

class SimulationObject extends Printable {
  readonly modes: readonly number[];
  readonly #evolution: Evolution;
  readonly #observer: Observer;
  readonly #runner: Runner;

  constructor(
    readonly problem: Problem,
    options: SimulationOptions,
    resumed?: Capture,
  ) {
    super();
    const born = performance.now() - 1000 * (resumed?.header.wallTime ?? 0);
    const isCurved = isCurvedProblem(problem);
    checkOptions("Simulation", options, [
      "modes",
      "scheme",
      "starter",
      "dealias",
      "initial",
      "onWarning",
      "parallel",
    ]);
    const { modes, scheme = "RK222", starter, dealias = 1.5, initial = {}, parallel } = options;
    const handler = warningHandler(options.onWarning);
    const table = SCHEMES[checkChoice("scheme", scheme, SCHEME_NAMES)];
    const first =
      starter === undefined ? undefined : SCHEMES[checkChoice("starter", starter, ONE_STEP_NAMES)];
    if (first && table.kind !== "multistep")
      fail("invalid-argument", `${scheme} keeps no history, so it takes no starter.`);
    const curved = isCurved
      ? new CurvedDiscretisation(realModelOf(problem), { modes, dealias, parallel })
      : undefined;
    const model = curved?.model ?? modelOf(problem);
    const build = (d: SpectralLayout | CurvedDiscretisation): Evolution =>
      new Evolution(d, model, table, first);
    const d = curved ?? discretise(model, { modes, dealias, parallel }, build);
    const evolution = (this.#evolution = d.ranks.together(() => {
      const built = build(d);
      if (resumed) built.restore(resumed.header, resumed.arrays);
      else if (d instanceof CurvedDiscretisation) setState(d, d.system.state, "initial", initial);
      else setFields(d, model.symbols, built.system, initial);
      return built;
    }));
    // The console of a job needs each warning only once.
    const warn = options.onWarning || d.ranks.rank === 0 ? handler : (): void => {};
    this.modes = d.counts;
    const observer = (this.#observer = new Observer(evolution));
    const fixed = { modes: d.counts, scheme, dealias: structuredClone(dealias), ...(starter && { starter }) };
    this.#runner = new Runner({ problem, evolution, observer, options: fixed, warn }, born, resumed);
  }

  get time(): number {
    return this.#evolution.time;
  }

  get iteration(): number {
    return this.#evolution.iteration;
  }

  step(dt: unknown): void {
    this.#evolution.step(checkPositive("dt", dt));
    this.#evolution.stepSize = null;
  }

  /** With no output to watch, the steps yield nothing until they end. */
  async run(options: RunOptions): Promise<void> {
    await this.#runner.steps(options).next();
  }

  async *snapshots(options: RunOptions & TaskOptions): AsyncGenerator<Snapshot, void> {
    checkOptions("snapshots", options, [...RUN_OPTIONS, "every", "tasks"]);
    const { every, tasks, ...run } = options;
    const waiting: Snapshot[] = [];
    const output = CallbackOutput((snapshot) => waiting.push(snapshot), { every, tasks });
    const steps = this.#runner.steps(run, output);
    try {
      while (!(await steps.next()).done) yield* waiting.splice(0);
    } finally {
      // A consumer that leaves ends the run as a signal would, with its last writes.
      await steps.next(true);
    }
  }

  measure(task: Task): Sample {
    return this.#observer.briefly(() => {
      const measurement = prepareTask(task, this.#observer);
      if (measurement.memories)
        fail("invalid-argument", `${measurement.text} needs the steps of a run. Give it to an output.`);
      return takeSample(measurement);
    });
  }

  field(name: unknown): Value | Fun | CurvedFun {
    return this.evaluate(checkChoice("A field", name, Object.keys(this.problem.unknowns)));
  }

  evaluate(expression: ExpressionLike): Value | Fun | CurvedFun {
    const value = this.#observer.evaluate(toText("An expression", expression));
    if (!("space" in value)) return toCurvedFun<number>(value);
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

/** The simulation of a problem that a capture records. */
export function restoreSimulation<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  capture: Capture,
  options: Pick<SimulationOptions, "onWarning" | "parallel"> = {},
): Simulation<U, C, P> {
  checkHeader(capture.header);
  const all = { ...capture.header.options, ...options } as SimulationOptions;
  return new SimulationObject(problem, all, capture) as unknown as Simulation<U, C, P>;
}
