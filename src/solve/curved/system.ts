/** M X′ + L X = F on a curved space: one banded system for each harmonic degree, or for each wavenumber. */
import { largest, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import { linearEquation, sideOf } from "../../equations/curved/terms.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import { descendants, isStatic, isZero } from "../../equations/graph.js";
import type { Node } from "../../equations/graph.js";
import { failAt } from "../../equations/source.js";
import type { Address } from "../../kernels/module.js";
import type { Factors } from "../../linalg/dense/lu.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { addPacked, multiplied, pack, times } from "../../linalg/triplets.js";
import type { Packed, Triplets } from "../../linalg/triplets.js";
import { keepReal } from "../../spaces/curved/action.js";
import type { Work } from "../spectral/operations.js";
import type { System } from "../spectral/system.js";
import { Assembly } from "./assembly.js";
import type { Engine } from "./engine.js";
import { Evaluator } from "./evaluator.js";
import { checkImplied, regularFactors, withGauges } from "./factors.js";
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

/** A block, with the places of its rows in a vector of rows and of its columns in the state, in doubles. */
interface Part {
  readonly system: BlockSystem;
  readonly start: number;
  readonly columns: Int32Array;
  readonly mass: Packed;
  readonly stiffness: Packed;
  readonly implicit: (gamma: number) => Triplets;
}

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
  #factors: { readonly gamma: number; readonly all: readonly (Factors | undefined)[] }[] = [];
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
      length += width * rows.length;
      rows.forEach(({ owner, component, key, n }, i) =>
        this.#runs[owner].push(start + i * width, basis.at(component, key, n, block.first), width),
      );
      const columns = Int32Array.from(system.columns, (slot) => placeInState(engine, slot, block.first));
      const [imposed, stepped] = [true, false].map((isImposed) =>
        system.stiffness.filter(({ row }) => equations[rows[row].owner].isImposed === isImposed),
      );
      const [mass, stiffness] = [system.mass, stepped].map((matrix) =>
        pack(
          matrix,
          (i) => start + i * width,
          (j) => columns[j],
        ),
      );
      return {
        system,
        start,
        columns,
        mass,
        stiffness,
        implicit: (gamma) => [...system.mass, ...times(gamma, stepped), ...imposed],
      };
    });
    this.rowBytes = 8 * length;
    this.#imposed = this.allocateRows();
    this.#force(this.#imposed, 0, ({ isImposed }) => isImposed);
  }

  allocateRows(): Address {
    return this.#engine.arena.allocate(this.rowBytes);
  }

  #product(part: "mass" | "stiffness", out: Address): Work {
    const { arena } = this.#engine;
    return () => {
      arena.kernels.fill(out, 0, this.rowBytes);
      for (const block of this.#parts)
        addPacked(block[part], arena.doubles, out / 8, this.state / 8, block.system.block.count);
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

  #factorsAt(gamma: number): readonly (Factors | undefined)[] {
    const factor = ({ system, columns, implicit }: Part): Factors | undefined =>
      columns.length > 0 ? regularFactors(system, implicit(gamma)) : undefined;
    const found = this.#factors.find((known) => known.gamma === gamma) ?? {
      gamma,
      all: this.#parts.map(factor),
    };
    this.#factors = [found, ...this.#factors.filter((known) => known !== found)].slice(0, this.#capacity);
    return found.all;
  }

  solve(gamma: number, b: Address, time: number): void {
    const [engine, factors] = [this.#engine, this.#factorsAt(gamma)];
    const { arena, basis } = engine;
    this.#force(this.#imposed, time, ({ isImposed, forcing }) => isImposed && !forcing.every(isStatic));
    this.#equations.forEach(({ isImposed }, i) => isImposed && this.#copy(i, b, this.#imposed, false));
    // What is not finite is passed on, for the caller to report.
    const isFinite = arena.kernels.allFinite(b, this.rowBytes) === 1;
    arena.kernels.fill(this.state, isFinite ? 0 : NaN, this.stateBytes);
    if (!isFinite) return;
    const [memory, state] = [arena.doubles, this.state / 8];
    this.#parts.forEach(({ system, start, columns, implicit }, p) => {
      const { count } = system.block;
      const rightSide = (rows: number): NdArray => {
        const [re, im] = [new Float64Array(rows * count), new Float64Array(rows * count)];
        for (let k = 0, at = b / 8 + start; k < re.length; k++) {
          re[k] = memory[at++];
          im[k] = memory[at++];
        }
        return { shape: [rows, count], re, im };
      };
      const x = factors[p]?.solve(rightSide(columns.length)) ?? vector(new Float64Array());
      for (let j = 0, k = 0; j < columns.length; j++) {
        for (let at = state + columns[j], end = k + count; k < end; k++) {
          memory[at++] = x.re[k];
          memory[at++] = x.im ? x.im[k] : 0;
        }
      }
      if (system.rows.length === columns.length) return;
      const [matrix, whole] = [implicit(gamma), rightSide(system.rows.length)];
      checkImplied(
        system,
        matrix,
        x,
        addScaled(vector(whole.re, whole.im), -1, multiplied(matrix, system.rows.length, x)),
        1e-3,
        1e-3 * largest(vector(arena.view(b, this.rowBytes / 8))),
      );
    });
    engine.symbols.fields.forEach((_, j) => {
      const { address, rank } = engine.unknown(this.state, j);
      keepReal(basis, rank, arena.view(address, basis.length(rank)));
    });
  }
}
