/** Initial-value problems: the public face of the timestepper. */
import { checkChoice, checkOptions, checkPositive } from "../core/checks.js";
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { Printable } from "../core/printable.js";
import type { Value } from "../core/values.js";
import { warningHandler } from "../core/warnings.js";
import type { WarningHandler } from "../core/warnings.js";
import { toText } from "../equations/expression.js";
import type { ExpressionLike } from "../equations/expression.js";
import type { Problem, Unknowns } from "../equations/problem.js";
import type { CurvedFun, FunOn } from "../fun/curved/types.js";
import type { Fun } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import type { Dealias } from "./discrete/modes.js";
import type { Parallel } from "./discrete/ranks.js";
import { readFieldValues } from "./discrete/values.js";
import type { FieldValue, Initial } from "./discrete/values.js";
import { geometryOf } from "./geometry.js";
import { checkHeader } from "./stepping/capture.js";
import type { Capture } from "./stepping/capture.js";
import { Evolution } from "./stepping/evolution.js";
import type { Output } from "./stepping/output.js";
import { initialWarnings, periodicityWarnings } from "./stepping/resolution.js";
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
  /** The number of modes along each axis, on each of its pieces. Those of a Fourier axis count real degrees of freedom. */
  readonly modes: number | readonly number[];
  /** The time-stepping scheme. The default is RK222. */
  readonly scheme?: SchemeName;
  /** A scheme to take a multistep scheme's first steps. By default it starts itself, at first order. */
  readonly starter?: OneStepName;
  /** Grid points for each mode, or "2/3", for all axes or for each. The default, 1.5, makes quadratic terms exact. */
  readonly dealias?: Dealias;
  /** The state at t = 0. Unknowns that are left out start at zero, or are solved for if they have no derivative in time. */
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

/** A handler may mention a variable that is declared later, such as the simulation itself. It then waits for the first run. */
function delivered(warn: WarningHandler, message: string): boolean {
  try {
    warn(message);
    return true;
  } catch (error) {
    if (error instanceof ReferenceError) return false;
    throw error;
  }
}

class SimulationObject extends Printable {
  readonly modes: readonly number[];
  readonly #evolution: Evolution;
  readonly #observer: Observer;
  readonly #runner: Runner;
  readonly #postponed: (() => void)[];

  constructor(
    readonly problem: Problem,
    options: SimulationOptions,
    resumed?: Capture,
  ) {
    super();
    const born = performance.now() - 1000 * (resumed?.header.wallTime ?? 0);
    const geometry = geometryOf(problem);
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

    const evolution = (this.#evolution = geometry.discretise(
      problem,
      { modes, dealias, parallel },
      (d) => new Evolution(d, table, first),
    ));
    const { d } = evolution;
    const observer = (this.#observer = new Observer(evolution));
    const warnings = d.ranks.together(() => {
      if (resumed) evolution.restore(resumed.header, resumed.arrays);
      const values = resumed ? [] : readFieldValues(d.symbols, "initial", initial);
      for (const value of values) d.assign(value);
      return [...initialWarnings(observer, values), ...periodicityWarnings(d)];
    });
    // The console of a job needs each warning only once.
    const warn = options.onWarning || d.ranks.rank === 0 ? handler : (): void => {};
    this.#postponed = warnings
      .filter((message) => !delivered(warn, message))
      .map((message) => () => warn(message));
    this.modes = d.counts;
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

  #steps(options: RunOptions, watched?: Output): ReturnType<Runner["steps"]> {
    for (const warn of this.#postponed.splice(0)) warn();
    return this.#runner.steps(options, watched);
  }

  /** With no output to watch, the steps yield nothing until they end. */
  async run(options: RunOptions): Promise<void> {
    await this.#steps(options).next();
  }

  async *snapshots(options: RunOptions & TaskOptions): AsyncGenerator<Snapshot, void> {
    checkOptions("snapshots", options, [...RUN_OPTIONS, "every", "tasks"]);
    const { every, tasks, ...run } = options;
    const waiting: Snapshot[] = [];
    const output = CallbackOutput((snapshot) => waiting.push(snapshot), { every, tasks });
    const steps = this.#steps(run, output);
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
    const text = toText("An expression", expression);
    return this.#observer.briefly(() => this.#observer.compile(text).value());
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
