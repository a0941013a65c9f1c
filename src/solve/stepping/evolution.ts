/** The state of a simulation, and how it advances. */
import { widened } from "../../core/boxes.js";
import type { Box } from "../../core/boxes.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { largest, vector } from "../../core/ndarray.js";
import type { Model } from "../../equations/problem.js";
import { componentFields, fieldNames } from "../../equations/symbols.js";
import type { Address } from "../../kernels/module.js";
import { CurvedDiscretisation } from "../curved/discretisation.js";
import type { SpectralLayout } from "../product/spectra/layout.js";
import { systemFor } from "../product/spectra/setup.js";
import type { System } from "../product/spectra/system.js";
import { arrayIn, damaged } from "./capture.js";
import type { Capture, PastStep, Position } from "./capture.js";
import { exponentialStepper } from "./exponential.js";
import type { Exponential, RungeKutta, Scheme } from "./schemes.js";
import { multistepStepper, rungeKuttaStepper } from "./steppers.js";
import type { Stepper } from "./steppers.js";

export class Evolution {
  readonly system: System;
  /** The step that a controller chose last, or chose for next. */
  stepSize: number | null = null;
  readonly #stepper: Stepper;
  /** The state before the step in hand, to go back to if that fails; then the state before each step of the history. */
  readonly #states: Address[];
  #history: readonly PastStep[] = [];
  #time = 0;
  /** What rounding has left out of the time so far (Kahan's summation). */
  #timeError = 0;

  constructor(
    readonly d: SpectralLayout | CurvedDiscretisation,
    readonly model: Model,
    readonly scheme: Scheme,
    starter: RungeKutta | Exponential | undefined,
  ) {
    const system = (this.system = d instanceof CurvedDiscretisation ? d.system : systemFor(d, model));
    const oneStep = (table: RungeKutta | Exponential): Stepper =>
      table.kind === "runge-kutta"
        ? rungeKuttaStepper(system, table)
        : d instanceof CurvedDiscretisation
          ? fail("incompatible", "ETDRK4 takes periodic spaces only. Use RK443.")
          : exponentialStepper(d, system);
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

  /** Moves the state through a step in equal parts, to be accepted or undone. If it fails, nothing has changed. */
  advance(size: number, parts = 1): void {
    const [{ arena, ranks }, { state, stateBytes }] = [this.d, this.system];
    const earlier = this.#history.map((step) => step.size);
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
    const broken = componentFields(this.model.symbols)
      .map((_, index) => index)
      .filter((index) => !Number.isFinite(sizeIn(this.system.state, index)))
      .sort((a, b) => sizeIn(this.#states[0], b) - sizeIn(this.#states[0], a));
    return fail(
      "non-finite",
      `The field ${fieldNames(this.model.symbols, broken)} stopped being finite in the step from t = ${format(this.#time, 10)} ` +
        `(iteration ${this.iteration}), having reached ${format(sizeIn(this.#states[0], broken[0]), 2)}. The simulation stays at that time. ` +
        `Try a step smaller than ${format(size)} or more modes, and check that the right sides are defined.`,
    );
  }

  /** That of the whole state, of which this process may hold only a box. */
  get #stateShape(): number[] {
    const { d } = this;
    const spectrum = d instanceof CurvedDiscretisation ? d.shape : d.directions.map(({ modes }) => modes);
    return [componentFields(this.model.symbols).length, ...spectrum, 2];
  }

  get #stateBox(): Box {
    return widened(this.d.box, [componentFields(this.model.symbols).length], [2]);
  }

  capture(): { position: Position; arrays: Capture["arrays"] } {
    const { state, stateBytes } = this.system;
    const part = this.d.ranks.size > 1 && { box: this.#stateBox };
    const arrays = [state, ...this.#states.slice(1, 1 + this.#history.length)].map(
      (address, age) =>
        [
          `state${age}`,
          { shape: this.#stateShape, data: this.d.arena.read(address, stateBytes / 8), ...part },
        ] as const,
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
    for (let age = history.length; age >= 0; age--) {
      const state = arrayIn(arrays, `state${age}`, this.#stateShape, this.#stateBox);
      this.numbers.set(state);
      if (age === 0) break;
      const step = history[age - 1];
      [this.#time, this.d.clock.step] = [step.time, step.size];
      this.d.arena.doubles.set(state, this.#states[0] / 8);
      this.#stepper.remember?.(step.time);
      this.accept(step.size);
    }
    [this.#time, this.#timeError, this.stepSize] = [time, timeError, pace];
  }
}
