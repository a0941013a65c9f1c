/** The state of a simulation: how it starts, how it advances, and what can be computed from it. */
import { checkKeys, isRecord } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { firstNonFinite, largest, sameShape, vector } from "../../core/ndarray.js";
import { isZero } from "../../equations/graph.js";
import { fromInput } from "../../equations/inputs.js";
import { Lowering } from "../../equations/lower.js";
import { parseExpression } from "../../equations/parser.js";
import type { Model } from "../../equations/problem.js";
import { componentFields, fieldNames } from "../../equations/symbols.js";
import type { Symbols } from "../../equations/symbols.js";
import { kindOf } from "../../equations/tensors.js";
import type { Tensor } from "../../equations/tensors.js";
import { fromComponents } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Discretisation } from "../spectral/discretisation.js";
import { compilePlan } from "../spectral/plan.js";
import { ImplicitSystem } from "../spectral/system.js";
import type { Multistep, RungeKutta } from "./schemes.js";
import { stepperFor } from "./steppers.js";
import type { Stepper } from "./steppers.js";

export class Evolution {
  readonly #d: Discretisation;
  readonly #symbols: Symbols;
  readonly #system: ImplicitSystem;
  readonly #stepper: Stepper;
  /** The state before the step in hand, to go back to if that fails. */
  readonly #backup: Address;
  #time = 0;
  /** What rounding has left out of the time so far (Kahan's summation). */
  #timeError = 0;
  #iteration = 0;

  constructor(d: Discretisation, model: Model, scheme: RungeKutta | Multistep, initial: unknown) {
    this.#d = d;
    this.#symbols = model.symbols;
    this.#system = new ImplicitSystem(d, model);
    this.#stepper = stepperFor(this.#system, scheme);
    this.#backup = d.arena.allocate(this.#system.stateBytes);
    this.#start(initial);
  }

  get time(): number {
    return this.#time;
  }

  get iteration(): number {
    return this.#iteration;
  }

  /** Computes the spectra of an expression's components, which last only while `use` runs. */
  #withSpectra<T>(lowering: Lowering, value: Tensor, use: (spectra: readonly Address[]) => T): T {
    return this.#d.arena.scoped(() => {
      const plan = compilePlan(this.#d, lowering.graph, this.#system.state, value.components);
      plan.run(this.#time);
      return use(plan.spectra);
    });
  }

  #start(initial: unknown): void {
    const [d, symbols, { state, kept }] = [this.#d, this.#symbols, this.#system];
    checkKeys(
      "initial",
      "unknown",
      initial,
      symbols.fields.map((field) => field.name),
    );
    for (const { name, shape, first } of symbols.fields) {
      const given = isRecord(initial) && Object.hasOwn(initial, name) ? initial[name] : undefined;
      if (given === undefined) continue;
      const [lowering, what] = [new Lowering(symbols), `The initial ${name}`];
      const value = fromInput(
        lowering.graph,
        what,
        given,
        !symbols.isComplex,
        (text) => lowering.lower(parseExpression(text)).value,
      );
      if (value.components.every(isZero) && value.shape.length === 0) continue;
      if (!sameShape(value.shape, shape))
        fail("incompatible", `${what} must be ${kindOf({ shape, components: [] })}, not ${kindOf(value)}.`);
      if (value.components.some((node) => node.hasUnknown))
        fail("invalid-argument", `${what} cannot depend on the unknowns.`);
      if (!symbols.isComplex && !value.components.every((node) => node.isReal)) {
        fail("incompatible", `${what} is complex. Give the Problem complex: true.`);
      }
      this.#withSpectra(lowering, value, (spectra) =>
        spectra.forEach((spectrum, k) => {
          const target = state + (first + k) * d.spectrumBytes;
          for (let at = 0; at < d.spectrumBytes; at += d.stride)
            d.arena.kernels.scale(target + at, 1, spectrum + at, kept[first + k] * PAIR);
        }),
      );
    }
  }

  /** Takes a step. If it fails, the state and history are as they were. */
  step(size: number, landing?: number): void {
    const [{ kernels }, { state, stateBytes }] = [this.#d.arena, this.#system];
    kernels.scale(this.#backup, 1, state, stateBytes);
    try {
      this.#stepper.advance(this.#time, size);
      if (!kernels.allFinite(state, stateBytes)) this.#reportBlowUp(size);
    } catch (error) {
      kernels.scale(state, 1, this.#backup, stateBytes);
      throw error;
    }
    this.#stepper.accept(size);
    const [before, increment] = [this.#time, size + this.#timeError];
    this.#time = landing ?? before + increment;
    this.#timeError = landing === undefined ? increment - (this.#time - before) : 0;
    this.#iteration++;
  }

  /** A NaN spreads to every coupled field in one step, so the one that was largest before is named first. */
  #reportBlowUp(size: number): never {
    const { arena, spectrumBytes } = this.#d;
    const sizeIn = (state: Address, index: number): number =>
      largest(vector(arena.view(state + index * spectrumBytes, spectrumBytes / 8)));
    const broken = componentFields(this.#symbols)
      .map((_, index) => index)
      .filter((index) => !Number.isFinite(sizeIn(this.#system.state, index)))
      .sort((a, b) => sizeIn(this.#backup, b) - sizeIn(this.#backup, a));
    return fail(
      "non-finite",
      `The field ${fieldNames(this.#symbols, broken)} stopped being finite in the step from t = ${format(this.#time, 10)} ` +
        `(iteration ${this.#iteration}), having reached ${format(sizeIn(this.#backup, broken[0]), 2)}. The simulation stays at that time. ` +
        `Try a step smaller than ${format(size)} or more modes, and check that the right sides are defined.`,
    );
  }

  /** An expression's present value, as a function of the axes that it varies along. */
  evaluate(expression: string): Expansion {
    const lowering = new Lowering(this.#symbols);
    const { value } = lowering.lower(parseExpression(expression));
    const axes = value.components.reduce((bits, node) => bits | node.axes, 0);
    const isReal = value.components.every((node) => node.isReal);
    const parts = this.#withSpectra(lowering, value, (spectra) =>
      spectra.map((spectrum) => this.#d.toExpansion(spectrum, axes, isReal)),
    );
    const result = fromComponents(value.shape, parts);
    if (firstNonFinite(result.coefficients) < 0) return result;
    return fail(
      "non-finite",
      `${expression} is not finite at t = ${format(this.#time, 10)}. Either it is undefined somewhere, or the run is blowing up: try a smaller step.`,
    );
  }
}
