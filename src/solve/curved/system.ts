/** M X′ + L X = F on a curved space: one banded system for each harmonic degree, or for each wavenumber. */
import { largest, vector } from "../../core/ndarray.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import { linearEquation, sideOf } from "../../equations/curved/terms.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import { descendants, isStatic, isZero } from "../../equations/graph.js";
import type { Node } from "../../equations/graph.js";
import { failAt } from "../../equations/source.js";
import type { Address } from "../../kernels/module.js";
import { Records } from "../../linalg/records.js";
import type { Playback } from "../../linalg/records.js";
import { times } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import { keepReal } from "../../spaces/curved/action.js";
import { spreadEvenly } from "../../spaces/curved/products.js";
import type { Work } from "../product/spectra/operations.js";
import type { System } from "../product/spectra/system.js";
import { Assembly } from "./assembly.js";
import type { Engine } from "./engine.js";
import { Evaluator } from "./evaluator.js";
import { checkImplied, recordedSolve, withGauges } from "./factors.js";
import { placeInState } from "./states.js";
import { blockSystem } from "./truncation.js";
import type { BlockSystem } from "./truncation.js";

interface SteppedEquation extends LinearEquation {
  readonly forcing: readonly Node[];
  /** Whether it holds exactly at every stage, having no dt and a known right side. */
  readonly isImposed: boolean;
}

function steppedEquations(model: CurvedModel): SteppedEquation[] {
  const { graph: g, lineariser } = model;
  const equations = model.equations.map(({ left, right, span }) => {
    const linear = left.map(lineariser.variation);
    if (linear.some((node) => lineariser.dependsOnBase(node) || node.hasTime))
      failAt(
        span,
        "ill-posed",
        "The left side is stepped implicitly, so it must be linear, with coefficients that are constant in time. Move the other terms to the right side.",
      );
    if (!linear.some((node) => node.hasUnknown) || descendants(right).some(({ kind }) => kind === "rate"))
      failAt(span, "ill-posed", "The left side must hold an unknown, and every dt.");
    const equation = linearEquation(model, linear, span);
    const forcing = sideOf(
      model,
      equation,
      right.map((node, k) => g.add(node, linear[k], g.scale(-1, left[k]))),
    );
    return {
      ...equation,
      forcing,
      isImposed: !equation.terms.some(({ isRate }) => isRate) && !right.some((node) => node.hasUnknown),
    };
  });
  if (equations.every(({ terms }) => !terms.some(({ isRate }) => isRate)))
    failAt(equations[0].span, "ill-posed", "No equation has a derivative in time. Use solveBvp.");
  return equations;
}

/** A block, with the places of its rows and of its running sums in a vector of rows, and of its columns in the state. */
interface Part {
  readonly system: BlockSystem;
  readonly row: (index: number) => number;
  readonly columns: Int32Array;
  readonly mass: Playback;
  readonly stiffness: Playback;
  readonly implicit: (gamma: number) => Triplets;
}

/** The solves for one γ, and the memory that holds them. */
interface Solves {
  readonly gamma: number;
  readonly parts: readonly { readonly play: Playback; readonly address: Address; readonly bytes: number }[];
}

/** The residual of a row that a gauge replaces, relative to the whole right side, which truncation can explain. */
const BALANCE = 1e-5;

export class CurvedSystem implements System {
  readonly state: Address;
  readonly stateBytes: number;
  readonly rowBytes: number;
  readonly kept: readonly number[] = [];
  readonly #engine: Engine;
  readonly #evaluator: Evaluator;
  readonly #equations: readonly SteppedEquation[];
  readonly #parts: Part[];
  /** For each equation, triples of a place among the rows, a place in its spectrum, and a length. */
  readonly #runs: number[][];
  /** The right sides of the imposed equations. */
  readonly #imposed: Address;
  /** The rows that a solve works in. */
  readonly #work: Address;
  #solves: Solves[] = [];
  #capacity = 1;

  constructor(engine: Engine, model: CurvedModel) {
    const { arena, basis } = (this.#engine = engine);
    const equations = (this.#equations = steppedEquations(model));
    this.stateBytes = engine.stateBytes;
    this.state = arena.allocate(this.stateBytes);
    const evaluator = (this.#evaluator = new Evaluator(engine, model.graph));
    const assembly = evaluator.at(this.state, 0, () => new Assembly(evaluator, equations));
    assembly.demandSymmetry("Keep its mean on the left side, and move the rest to the right side.");
    evaluator.forget();
    this.#runs = equations.map(() => []);
    let length = 0;
    this.#parts = assembly.blocks().map((block) => {
      const [system, start, width] = [
        withGauges(blockSystem(engine, assembly, block), equations),
        length,
        2 * block.count,
      ];
      const { rows } = system;
      const row = (i: number): number => start + i * width;
      length = row(rows.length + system.border);
      rows.forEach(({ owner, component, key, n }, i) =>
        this.#runs[owner].push(row(i), basis.at(component, key, n, block.first), width),
      );
      const columns = Int32Array.from(system.columns, (slot) => placeInState(engine, slot, block.first));
      const [imposed, stepped] = [true, false].map((isImposed) =>
        system.stiffness.filter((entry) => equations[rows[entry.row].owner].isImposed === isImposed),
      );
      const [mass, stiffness] = [system.mass, stepped].map((matrix) =>
        new Records().addMatrix(matrix, row, (j) => columns[j]).store(arena, block.count),
      );
      return {
        system,
        row,
        columns,
        mass,
        stiffness,
        implicit: (gamma) => [...system.mass, ...times(gamma, stepped), ...imposed],
      };
    });
    this.rowBytes = 8 * length;
    [this.#imposed, this.#work] = [this.allocateRows(), this.allocateRows()];
    this.#force(this.#imposed, 0, ({ isImposed }) => isImposed);
  }

  allocateRows(): Address {
    return this.#engine.arena.allocate(this.rowBytes);
  }

  #product(part: "mass" | "stiffness", out: Address): Work {
    const { arena } = this.#engine;
    return () => {
      arena.kernels.fill(out, 0, this.rowBytes);
      spreadEvenly(arena, this.#parts.length, (k) => this.#parts[k][part](out, this.state));
    };
  }

  mass(out: Address): Work {
    return this.#product("mass", out);
  }

  stiffness(out: Address): Work {
    return this.#product("stiffness", out);
  }

  /** Copies an equation's rows out of its spectrum, or out of another vector of rows. */
  #copy(equation: number, out: Address, from: Address, isSpectrum: boolean): void {
    const [runs, memory] = [this.#runs[equation], this.#engine.arena.doubles];
    for (let k = 0; k < runs.length; k += 3) {
      for (
        let i = out / 8 + runs[k], j = from / 8 + runs[isSpectrum ? k + 1 : k], end = i + runs[k + 2];
        i < end;
      )
        memory[i++] = memory[j++];
    }
  }

  /** Writes the right sides of some equations into their rows. */
  #force(out: Address, time: number, isWanted: (equation: SteppedEquation) => boolean): void {
    const evaluator = this.#evaluator;
    evaluator.at(this.state, time, () =>
      this.#equations.forEach((equation, i) => {
        const { forcing, level, place } = equation;
        if (isWanted(equation) && !forcing.every(isZero))
          this.#copy(i, out, evaluator.spectrum(forcing, level, place !== "interior").address, true);
      }),
    );
  }

  explicit(out: Address): (time: number) => void {
    return (time) => this.#force(out, time, ({ isImposed }) => !isImposed);
  }

  add(out: Address, weight: number, x: Address): void {
    this.#engine.arena.kernels.addScaled(out, weight, x, this.rowBytes);
  }

  assign(out: Address, weight: number, x: Address): void {
    this.#engine.arena.kernels.scale(out, weight, x, this.rowBytes);
  }

  keepFactors(count: number): void {
    this.#capacity = Math.max(this.#capacity, count);
  }

  #solvesAt(gamma: number): Solves {
    const engine = this.#engine;
    const record = ({ system, row, columns, implicit }: Part): Solves["parts"][number] => {
      const inWork = (i: number): number => this.#work / 8 + row(i);
      const at = {
        row: inWork,
        column: (j: number) => this.state / 8 + columns[j],
        sum: (k: number) => inWork(system.rows.length + k),
      };
      const records = recordedSolve(system, implicit(gamma), at);
      // Whole powers of two let the next γ use the same memory.
      const bytes = 2 ** Math.ceil(Math.log2(records.bytes + 64));
      const address = engine.take(bytes);
      return { address, bytes, play: records.store(engine.arena, system.block.count, address) };
    };
    const found = this.#solves.find((known) => known.gamma === gamma);
    const others = this.#solves.filter((known) => known !== found);
    for (const { address, bytes } of others.splice(this.#capacity - 1).flatMap(({ parts }) => parts))
      engine.giveBack(address, bytes);
    this.#solves = others;
    others.unshift(found ?? { gamma, parts: this.#parts.map(record) });
    return others[0];
  }

  solve(gamma: number, b: Address, time: number): void {
    const [engine, work, { parts }] = [this.#engine, this.#work, this.#solvesAt(gamma)];
    const { arena, basis } = engine;
    this.#force(this.#imposed, time, ({ isImposed, forcing }) => isImposed && !forcing.every(isStatic));
    this.#equations.forEach(({ isImposed }, i) => isImposed && this.#copy(i, b, this.#imposed, false));
    this.assign(work, 1, b);
    arena.kernels.fill(this.state, 0, this.stateBytes);
    spreadEvenly(arena, parts.length, (k) => parts[k].play(0, 0));
    // Gauges belong to the first block, which has the mean.
    const [{ system, row }] = this.#parts;
    const implied = vector(
      arena.doubles.subarray(work / 8 + row(system.columns.length), work / 8 + row(system.rows.length)),
    );
    if (largest(implied) > 0)
      checkImplied(implied, BALANCE * largest(vector(arena.view(b, this.rowBytes / 8))));
    engine.symbols.fields.forEach((_, j) => {
      const { address, rank } = engine.unknown(this.state, j);
      keepReal(basis, rank, arena.view(address, basis.length(rank)));
    });
  }
}
