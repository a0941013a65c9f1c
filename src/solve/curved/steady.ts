/**
 * Boundary-value problems on a curved space. Newton's equations are solved by GMRES, preconditioned by the banded
 * matrices of their coefficients' means along phi and z. For a symmetric problem that is exact, and one step does.
 */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { realModelOf } from "../../equations/curved/model.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import { linearEquation, placeOf, sideOf } from "../../equations/curved/terms.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import type { Node } from "../../equations/graph.js";
import { steady } from "../../equations/linearise.js";
import type { Problem } from "../../equations/problem.js";
import { failAt } from "../../equations/source.js";
import { planesOfFields } from "../../equations/symbols.js";
import {
  cutsOf,
  FIRST_SIZE,
  MOST_COEFFICIENTS,
  refined,
  resized,
  sizeOfField,
} from "../../fun/curved/field.js";
import type { CurvedField } from "../../fun/curved/field.js";
import type { Address } from "../../kernels/module.js";
import { norm } from "../../linalg/dense/matrix.js";
import { gmres } from "../../linalg/krylov/gmres.js";
import { keepReal } from "../../spaces/curved/action.js";
import { Basis } from "../../spaces/curved/basis.js";
import { Chebyshev } from "../../spaces/chebyshev.js";
import { newtonFromGuess } from "../linearised/newton.js";
import type { NewtonOptions } from "../linearised/newton.js";
import type { State } from "../linearised/system.js";
import { Assembly } from "./assembly.js";
import { Engine } from "./engine.js";
import { Evaluator } from "./evaluator.js";
import { checkImplied, regularFactors, withGauges } from "./factors.js";
import { basisFor, checkCounts, placeInState, setState, toUnknown } from "./states.js";
import { blockSystem } from "./truncation.js";
import type { BlockSystem, Slot } from "./truncation.js";

/** A symmetric solution needs few angular modes, and each costs a factorisation. */
const FIRST_ANGULAR = 7;

/** The equations R(u) = 0, and the components of R′ v for a base state. */
interface Residuals {
  readonly model: CurvedModel;
  readonly equations: readonly LinearEquation[];
  readonly values: readonly (readonly Node[])[];
  readonly variations: readonly (readonly Node[])[];
}

function residualsOf(model: CurvedModel): Residuals {
  const { graph: g, lineariser, space } = model;
  const parts = model.equations.map(({ left, right, span }) => {
    const sides = [left, right].map((side) => side.map((node) => steady(g, node)));
    if (sides.flat().some((node) => node.hasTime))
      failAt(span, "ill-posed", "A steady problem cannot depend on the time.");
    const variation = left.map((_, k) => lineariser.variation(g.subtract(sides[0][k], sides[1][k])));
    if (!variation.some((node) => node.hasUnknown))
      failAt(span, "ill-posed", "No unknown is left in this equation once dt is dropped.");
    const equation = linearEquation(model, variation, span);
    const [a, b] = sides.map((side) =>
      placeOf(space, side) === equation.place ? side : sideOf(model, equation, side),
    );
    return { equation, variation, value: a.map((node, k) => g.subtract(node, b[k])) };
  });
  return {
    model,
    equations: parts.map((part) => part.equation),
    values: parts.map((part) => part.value),
    variations: parts.map((part) => part.variation),
  };
}

/** The entries of some slots, with a column for each order of a block. */
function gathered(
  { block }: BlockSystem,
  slots: readonly Slot[],
  placeOfSlot: (slot: Slot) => readonly [Float64Array, number],
): NdArray {
  const [re, im] = [0, 1].map(() => new Float64Array(slots.length * block.count));
  slots.forEach((slot, k) => {
    const [data, at] = placeOfSlot(slot);
    for (let j = 0; j < block.count; j++)
      [re[k * block.count + j], im[k * block.count + j]] = [data[at + 2 * j], data[at + 2 * j + 1]];
  });
  return { shape: [slots.length, block.count], re, im };
}

/** The equations at one resolution. States are vectors laid out as in the engine's memory. */
class SteadySystem {
  readonly engine: Engine;
  readonly isLinear: boolean;
  readonly state: Address;
  readonly #base: Address;
  readonly #evaluator: Evaluator;
  #blocks: { system: BlockSystem; solve: (b: NdArray) => NdArray }[] = [];

  constructor(
    readonly residuals: Residuals,
    basis: Basis,
  ) {
    const { symbols, graph, lineariser } = residuals.model;
    const engine = (this.engine = new Engine(basis, symbols));
    [this.state, this.#base] = [0, 1].map(() => engine.arena.allocate(engine.stateBytes));
    this.#evaluator = new Evaluator(engine, graph, {
      state: this.#base,
      indexOf: (node) => lineariser.indexOf(node),
    });
    this.isLinear = !residuals.variations.flat().some(lineariser.dependsOnBase);
  }

  linearise(base: Float64Array): void {
    const [{ engine }, { equations }] = [this, this.residuals];
    engine.arena.doubles.set(base, this.#base / 8);
    this.#evaluator.forget();
    const assembly = this.#evaluator.at(this.#base, 0, () => new Assembly(this.#evaluator, equations));
    this.#blocks = assembly.blocks().map((block) => {
      const system = withGauges(blockSystem(engine, assembly, block), equations);
      return {
        system,
        solve: system.columns.length > 0 ? regularFactors(system, system.stiffness).solve : (b) => b,
      };
    });
  }

  /** The spectra of R(x) or of R′ x. */
  spectra(part: "values" | "variations", x: Float64Array): Float64Array[] {
    const [{ engine }, evaluator] = [this, this.#evaluator];
    engine.arena.doubles.set(x, this.state / 8);
    const spectra = evaluator.at(this.state, 0, () =>
      this.residuals.equations.map(
        ({ level, place }, i) =>
          engine.read(evaluator.spectrum(this.residuals[part][i], level, place !== "interior")).data,
      ),
    );
    return spectra.every((data) => data.every(Number.isFinite))
      ? spectra
      : fail("non-finite", "The equations are not finite throughout the space.");
  }

  #rows(system: BlockSystem, slots: readonly Slot[], spectra: readonly Float64Array[]): NdArray {
    return gathered(system, slots, ({ owner, component, key, n }) => [
      spectra[owner],
      this.engine.basis.at(component, key, n, system.block.first),
    ]);
  }

  #precondition(spectra: readonly Float64Array[]): NdArray {
    const { engine } = this;
    const out = zeros([engine.stateBytes / 8]);
    for (const { system, solve } of this.#blocks) {
      const { rows, columns, block } = system;
      const { re, im } = solve(this.#rows(system, rows.slice(0, columns.length), spectra));
      re.forEach((value, k) => {
        const at = placeInState(
          engine,
          columns[Math.floor(k / block.count)],
          block.first + (k % block.count),
        );
        [out.re[at], out.re[at + 1]] = [value, im?.[k] ?? 0];
      });
    }
    for (const { rank, data } of this.fieldsOf(out.re)) keepReal(engine.basis, rank, data);
    return out;
  }

  /** A copy without the coefficients that the unknowns do not keep. */
  #truncated(x: Float64Array): Float64Array {
    const out = new Float64Array(x.length);
    for (const { columns, block } of this.#blocks.map(({ system }) => system)) {
      for (const slot of columns) {
        const at = placeInState(this.engine, slot, block.first);
        out.set(x.subarray(at, at + 2 * block.count), at);
      }
    }
    return out;
  }

  /** x - R′⁻¹ R(x), with the correction right to six digits or to the rounding of x. */
  step(given: Float64Array): Float64Array {
    const x = this.#truncated(given);
    const apply = (v: NdArray): NdArray => this.#precondition(this.spectra("variations", v.re));
    const b = this.#precondition(this.spectra("values", x));
    const tolerance = Math.max(1e-6, (16 * EPSILON * norm(vector(x))) / norm(b));
    const { re } = tolerance < 0.1 ? gmres(apply, b, { tolerance, maxRestarts: 4 }) : b;
    return x.map((value, k) => value - re[k]);
  }

  /** Windows on the unknowns of a state. */
  fieldsOf(x: Float64Array): CurvedField[] {
    const { basis, symbols } = this.engine;
    return symbols.fields.map(({ shape: { length: rank }, first }) => {
      const start = first * basis.length(0);
      return { basis, rank, level: 0, data: x.subarray(start, start + basis.length(rank)) };
    });
  }

  checkGauges(x: Float64Array, share: number): void {
    const system = this.#blocks.find(
      (block) => block.system.rows.length > block.system.columns.length,
    )?.system;
    if (!system) return;
    const sources = this.isLinear
      ? this.spectra("values", new Float64Array(x.length)).map((data) => largest(vector(data)))
      : [];
    const { rows, columns, stiffness } = system;
    const reach = stiffness.reduce(
      (most, { row, re, im }) => (row < columns.length ? most : Math.max(most, Math.hypot(re, im))),
      0,
    );
    checkImplied(
      this.#rows(system, rows.slice(columns.length), this.spectra("values", x)),
      share * Math.max(reach * largest(vector(x)), ...sources),
    );
  }

  /** Newton's method sees each unknown as one long series. */
  solve(guess: Float64Array, options: NewtonOptions): Float64Array {
    const space = Chebyshev();
    const wrap = (x: Float64Array): State =>
      this.fieldsOf(x).map(({ data }) => ({ space, coefficients: vector(data) }));
    const unwrap = (state: State): Float64Array => {
      const x = new Float64Array(guess.length);
      this.fieldsOf(x).forEach(({ data }, j) => data.set(state[j].coefficients.re));
      return x;
    };
    const linearise = (base: State) => {
      this.linearise(unwrap(base));
      const passes = this.isLinear ? [0, 1, 2] : [0];
      return (state: State): State => wrap(passes.reduce((x) => this.step(x), unwrap(state)));
    };
    const residual = (state: State): number =>
      Math.max(...this.spectra("values", unwrap(state)).map((data) => largest(vector(data))));
    return unwrap(
      newtonFromGuess({ space, isLinear: this.isLinear, linearise, residual }, wrap(guess), options),
    );
  }
}

export interface SteadyOptions extends NewtonOptions {
  readonly guess?: unknown;
  readonly modes?: unknown;
  readonly maxLength?: number;
}

/** The steady solution, as a record of Funs. Unless the size is fixed, it has a plateau and a larger basis confirms it. */
export function solveCurved(problem: Problem, options: SteadyOptions): Readonly<Record<string, unknown>> {
  const model = realModelOf(problem);
  const [{ space, symbols }, residuals] = [model, residualsOf(model)];
  const { modes, tolerance = EPSILON, maxLength = MOST_COEFFICIENTS / 4 } = options;
  const finish = (fields: readonly CurvedField[]): Readonly<Record<string, unknown>> =>
    Object.freeze(
      Object.fromEntries(
        planesOfFields(symbols).map((places) => {
          const field = symbols.fields[places[0]];
          return [
            field.name,
            toUnknown(
              field,
              places.map((j) => fields[j]),
            ),
          ];
        }),
      ),
    );
  let basis =
    modes === undefined
      ? new Basis(
          space,
          space.names.map((name) => (name === "r" ? FIRST_SIZE : FIRST_ANGULAR)),
        )
      : basisFor(space, checkCounts(space.names, modes));
  for (let earlier: CurvedField[] | undefined, wasCut = false; ;) {
    const system = new SteadySystem(residuals, basis);
    if (!earlier) setState(system.engine, system.state, "guess", options.guess);
    const guess = system.engine.arena.read(system.state, system.engine.stateBytes / 8);
    system.fieldsOf(guess).forEach(({ data }, j) => earlier && data.set(resized(earlier[j], basis).data));
    const x = system.solve(guess, options);
    const [fields, scale] = [system.fieldsOf(x), largest(vector(x))];
    if (modes !== undefined) {
      system.checkGauges(x, 1e-3);
      return finish(fields);
    }
    // A field that is far smaller than the others may be zero but for rounding.
    const cuts = fields.map((f) => cutsOf(f, tolerance, sizeOfField(f) < 1e-3 * scale ? scale : 0));
    const needed = basis.sizes.map((_, axis) =>
      cuts.some((own) => own[axis] === undefined)
        ? undefined
        : Math.max(...cuts.map((own) => own[axis] ?? 0)),
    );
    const isCut = needed.every((cut) => cut !== undefined);
    const isConfirmed =
      wasCut && largest(vector(x.map((value, k) => value - guess[k]))) <= 100 * tolerance ** (2 / 3) * scale;
    if (isCut && isConfirmed) {
      system.checkGauges(x, Math.sqrt(tolerance));
      return finish(fields.map((f) => resized(f, new Basis(space, needed))));
    }
    // Three more modes change every grid, and so any aliasing.
    const sizes: number[] =
      isCut && !wasCut
        ? basis.sizes.map((size) => size + 3)
        : refined("The solution", basis, isCut ? [] : needed, maxLength);
    [earlier, wasCut, basis] = [fields, isCut, new Basis(space, sizes)];
  }
}
