/** The state of a simulation, and how it advances. */
import { cut, paste, widened } from "../../core/boxes.js";
import type { Box } from "../../core/boxes.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { largest, sizeOf, vector } from "../../core/ndarray.js";
import { descendants } from "../../equations/graph.js";
import type { Node } from "../../equations/graph.js";
import { componentFields, fieldNames } from "../../equations/symbols.js";
import type { Address } from "../../kernels/module.js";
import type { Discretisation } from "../discrete/discretisation.js";
import { arrayIn, damaged } from "./capture.js";
import type { Capture, CapturedArray, PastStep, Position } from "./capture.js";
import { makeConsistent } from "./consistency.js";
import { exponentialStepper } from "./exponential.js";
import { ImexSystem } from "./imex.js";
import { readsStiffness } from "./schemes.js";
import type { Exponential, RungeKutta, Scheme } from "./schemes.js";
import { multistepStepper, rungeKuttaStepper } from "./steppers.js";
import type { Stepper } from "./steppers.js";

export class Evolution {
  readonly system: ImexSystem;
  /** The step that a controller chose last, or chose for next. */
  stepSize: number | null = null;
  readonly #stepper: Stepper;
  /** The state before the step in hand, to go back to if that fails; then the state before each step of the history. */
  readonly #states: Address[];
  #history: readonly PastStep[] = [];
  #time = 0;
  /** What rounding has left out of the time so far (Kahan's summation). */
  #timeError = 0;

  /** Whether a step would read the components that have no derivative in time, which must then be solved for first. */
  readonly #readsAlgebraic: boolean;
  /** Whether it reads L X, and so would carry on the impulse that mends a broken constraint, unless that is done first. */
  readonly #isTrapezoidal: boolean;
  /** Whether the state is still the initial one; and what the user gave, if a look at it has solved for the rest. */
  #isFresh = true;
  #given: Float64Array | undefined;

  constructor(
    readonly d: Discretisation,
    readonly scheme: Scheme,
    starter: RungeKutta | Exponential | undefined,
  ) {
    const system = (this.system = new ImexSystem(d));
    const { evolving, equations } = d.pencil;
    this.#isTrapezoidal = readsStiffness(scheme) || (starter !== undefined && readsStiffness(starter));
    this.#readsAlgebraic =
      evolving.includes(false) &&
      (this.#isTrapezoidal || this.#algebraicIn(equations.flatMap(({ right }) => right)).length > 0);
    const oneStep = (table: RungeKutta | Exponential): Stepper =>
      table.kind === "runge-kutta" ? rungeKuttaStepper(system, table) : exponentialStepper(system);
    this.#stepper =
      scheme.kind === "multistep"
        ? multistepStepper(system, scheme, starter && oneStep(starter))
        : oneStep(scheme);
    const depth = scheme.kind === "multistep" ? scheme.depth : 1;
    this.#states = Array.from({ length: depth }, () => d.arena.allocate(system.stateBytes));
  }

  get time(): number {
    return this.#time;
  }

  get iteration(): number {
    return this.d.clock.iteration;
  }

  /** A window on the state: for each component a spectrum. Any allocation may invalidate it. */
  get numbers(): Float64Array {
    return this.d.arena.view(this.system.state, this.system.stateBytes / 8);
  }

  /** The components in some expressions that have no derivative in time. */
  #algebraicIn(nodes: readonly Node[]): number[] {
    return descendants(nodes).flatMap((node) =>
      node.kind === "unknown" && !this.d.pencil.evolving[node.index] ? [node.index] : [],
    );
  }

  /** Before the first step, solves for any component in some expressions that has no derivative in time and no initial value. */
  reveal(nodes: readonly Node[]): void {
    if (!this.#isFresh || this.#given) return;
    const { arena, ranks, state, spectrumBytes } = this.d;
    const fields = componentFields(this.d.symbols);
    const isBlank = (index: number): boolean => {
      const { first, shape } = fields[index];
      return (
        ranks.max(
          largest(vector(arena.view(state + first * spectrumBytes, (sizeOf(shape) * spectrumBytes) / 8))),
        )[0] === 0
      );
    };
    if (!this.#algebraicIn(nodes).some(isBlank)) return;
    const [given, { step }] = [this.numbers.slice(), this.d.clock];
    // White noise has no value before a step, so some step stands in.
    this.d.clock.step ||= 1;
    try {
      makeConsistent(this.system, this.#time, step, false);
    } finally {
      this.d.clock.step = step;
    }
    this.#given = given;
  }

  /** Makes the state consistent if it is the initial one, and a step of some size needs that. */
  start(size: number): void {
    if (!this.#isFresh) return;
    if (this.#given) this.numbers.set(this.#given);
    this.#given = undefined;
    this.d.clock.step = size;
    if (this.#readsAlgebraic) makeConsistent(this.system, this.#time, size, this.#isTrapezoidal);
    this.#isFresh = false;
  }

  /** Moves the state, as little as a vanishing step would, to where every equation without dt holds. */
  project(size: number): void {
    this.d.clock.step = size;
    makeConsistent(this.system, this.#time, size, true);
  }

  /** Moves the state through a step in equal parts, to be accepted or undone. If it fails, nothing has changed. */
  advance(size: number, parts = 1): void {
    const [{ arena, ranks }, { state, stateBytes }] = [this.d, this.system];
    const earlier = this.#history.map((step) => step.size);
    this.start(size);
    arena.kernels.scale(this.#states[0], 1, state, stateBytes);
    this.d.clock.step = size;
    try {
      ranks.together(() => {
        for (let k = 0; k < parts; k++)
          this.#stepper.advance(this.#time + (k * size) / parts, size / parts, earlier);
      });
      if (ranks.max(1 - arena.kernels.allFinite(state, stateBytes))[0] > 0) this.#reportBlowUp(size);
    } catch (error) {
      this.undo();
      throw error;
    }
  }

  undo(): void {
    this.d.arena.kernels.scale(this.system.state, 1, this.#states[0], this.system.stateBytes);
  }

  /** Completes the step of the last advance, after which the time is exactly `landing` if that is given. */
  accept(size: number, landing?: number): void {
    const [before, increment] = [this.#time, size + this.#timeError];
    this.#stepper.accept?.();
    this.#states.unshift(...this.#states.splice(-1));
    this.#history = [{ time: before, size }, ...this.#history].slice(0, this.#states.length - 1);
    this.#time = landing ?? before + increment;
    this.#timeError = landing === undefined ? increment - (this.#time - before) : 0;
    this.d.clock.iteration++;
  }

  /** Takes a step. If it fails, the state and history are as they were. */
  step(size: number, landing?: number): void {
    this.advance(size);
    this.accept(size, landing);
  }

  /** A NaN spreads to every coupled field in one step, so the one that was largest before is named first. */
  #reportBlowUp(size: number): never {
    const { arena, ranks, spectrumBytes } = this.d;
    const sizeIn = (state: Address, index: number): number =>
      ranks.max(largest(vector(arena.view(state + index * spectrumBytes, spectrumBytes / 8))))[0];
    const broken = componentFields(this.d.symbols)
      .map((_, index) => index)
      .filter((index) => !Number.isFinite(sizeIn(this.system.state, index)))
      .sort((a, b) => sizeIn(this.#states[0], b) - sizeIn(this.#states[0], a));
    return fail(
      "non-finite",
      `The field ${fieldNames(this.d.symbols, broken)} stopped being finite in the step from t = ${format(this.#time, 10)} ` +
        `(iteration ${this.iteration}), having reached ${format(sizeIn(this.#states[0], broken[0]), 2)}. The simulation stays at that time. ` +
        `Try a step smaller than ${format(size)} or more modes, and check that the right sides are defined.`,
    );
  }

  /** The shape of the whole state, and the part of it that this process holds and works on. */
  #stateParts(): { shape: number[]; held: Box; share: Box; within: Box } {
    const count = componentFields(this.d.symbols).length;
    const [held, share] = [this.d.held, this.d.share].map((box) => widened(box, [count], [2]));
    return {
      shape: [count, ...this.d.spectrumShape, 2],
      held,
      share,
      within: { ...share, start: share.start.map((first, k) => first - held.start[k]) },
    };
  }

  capture(): { position: Position; arrays: Capture["arrays"] } {
    const { state, stateBytes } = this.system;
    const { shape, held, share, within } = this.#stateParts();
    const arrays = [state, ...this.#states.slice(1, 1 + this.#history.length)].map(
      (address, age): [string, CapturedArray] => {
        const re = this.#given?.slice() ?? this.d.arena.read(address, stateBytes / 8);
        return [
          `state${age}`,
          this.d.sharing.size === 1
            ? { shape, data: re }
            : { shape, data: cut({ shape: held.shape, re, im: null }, within).re, box: share },
        ];
      },
    );
    const [time, timeError, iteration, history] = [
      this.#time,
      this.#timeError,
      this.iteration,
      this.#history,
    ];
    return {
      position: { time, timeError, iteration, history, pace: this.stepSize },
      arrays: Object.fromEntries(arrays),
    };
  }

  /** Goes through the captured states from the oldest, so that the scheme remembers of each what it did before. */
  restore({ time, timeError, iteration, history, pace }: Position, arrays: Capture["arrays"]): void {
    if (history.length !== Math.min(iteration, this.#states.length - 1)) damaged("history");
    this.d.clock.iteration = iteration - history.length;
    const { shape, held, share, within } = this.#stateParts();
    this.#isFresh = iteration === 0;
    if (!this.#isFresh) this.system.balance?.resume();
    for (let age = history.length; age >= 0; age--) {
      const re = arrayIn(arrays, `state${age}`, shape, share);
      paste(
        { shape: held.shape, re: this.numbers, im: null },
        { shape: share.shape, re, im: null },
        within.start,
      );
      if (age === 0) break;
      const step = history[age - 1];
      [this.#time, this.d.clock.step] = [step.time, step.size];
      this.d.arena.doubles.set(this.numbers, this.#states[0] / 8);
      this.#stepper.remember?.(step.time);
      this.accept(step.size);
    }
    [this.#time, this.#timeError, this.stepSize] = [time, timeError, pace];
  }
}
