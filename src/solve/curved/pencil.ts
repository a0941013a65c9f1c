/** M X′ + L X = F on a curved space: one banded system for each harmonic degree, or for each wavenumber. */
import type { CurvedModel } from "../../equations/curved/model.js";
import { linearEquation, type LinearEquation, sideOf } from "../../equations/curved/terms.js";
import { descendants } from "../../equations/graph.js";
import { failAt } from "../../equations/source.js";
import { componentFields } from "../../equations/symbols.js";
import type { Address } from "../../kernels/module.js";
import { type Playback, Records } from "../../linalg/records.js";
import { times, type Triplets } from "../../linalg/sparse/triplets.js";
import { keepReal } from "../../spaces/curved/action.js";
import { spreadEvenly } from "../../transforms/tables.js";
import { CANDIDATE_DEGREES } from "../discrete/gauges.js";
import {
  type Diagonal,
  type DisplacedRow,
  type ImplicitFactors,
  type MatrixPencil,
  type PencilPart,
  steppedEquation,
  type SteppedEquation,
  type Work,
} from "../discrete/matrix-pencil.js";
import { Assembly } from "./assembly.js";
import { diagonalOf, type PlacedBlock } from "./diagonal.js";
import { Evaluator } from "./evaluator.js";
import { recordedSolve, withGauges } from "./factors.js";
import { placeInState } from "./states.js";
import { blockSystem } from "./truncation.js";
import type { Workspace } from "./workspace.js";

function steppedEquations(model: CurvedModel): (SteppedEquation & LinearEquation)[] {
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
    return { ...equation, ...steppedEquation(equation.terms, forcing) };
  });

  return equations;
}

/** A block, whose rows are followed in a vector of rows by the running sums of its solve. */
interface Part extends PlacedBlock {
  readonly mass: Playback;
  readonly stiffness: Playback;
  /** Only the check of a gauge reads this, so a block without one leaves its rows at zero. */
  readonly imposed: Playback;
  readonly implicit: (gamma: number) => Triplets;
}

export class CurvedPencil implements MatrixPencil {
  readonly equations: readonly (SteppedEquation & LinearEquation)[];
  readonly evolving: readonly boolean[];
  readonly timeScale: number;
  readonly rowBytes: number;
  readonly rowParts = 1;
  readonly displaced: readonly DisplacedRow[];
  readonly #evaluator: Evaluator;
  readonly #parts: Part[];
  /** For each equation, triples of a place among the rows, a place in its spectrum, and a length. */
  readonly #runs: number[][];
  /** The rows that a solve works in. */
  readonly #work: Address;

  constructor(
    readonly workspace: Workspace,
    model: CurvedModel,
    readonly state: Address,
  ) {
    const { arena, basis, symbols, ranks } = workspace;
    const equations = (this.equations = steppedEquations(model));
    this.evolving = componentFields(symbols).map((own) =>
      equations.some(({ terms }) =>
        terms.some(({ field, isRate }) => isRate && symbols.fields[field] === own),
      ),
    );
    const evaluator = (this.#evaluator = new Evaluator(workspace, model.graph));
    const assembly = evaluator.at(state, 0, () => new Assembly(evaluator, equations));
    assembly.demandSymmetry("Keep its mean on the left side, and move the rest to the right side.");
    evaluator.forget();

    this.#runs = equations.map(() => []);
    let length = 0;
    this.#parts = assembly.blocks().map((block) => {
      const [system, start, width] = [
        withGauges(blockSystem(basis, symbols.fields, assembly, block), equations),
        length,
        2 * block.count,
      ];
      const { rows } = system;
      const row = (i: number): number => start + i * width;
      length = row(rows.length + system.border);
      rows.forEach(({ owner, component, key, n }, i) =>
        this.#runs[owner].push(row(i), basis.at(component, key, n, block.first), width),
      );
      const columns = Int32Array.from(system.columns, (slot) => placeInState(workspace, slot, block.first));
      const [imposed, stepped] = [true, false].map((isImposed) =>
        system.stiffness.filter((entry) => equations[rows[entry.row].owner].isImposed === isImposed),
      );
      const [mass, stiffness, ofImposed] = [
        system.mass,
        stepped,
        rows.length > columns.length ? imposed : [],
      ].map((matrix) => new Records().addMatrix(matrix, row, (j) => columns[j]).store(arena, block.count));
      return {
        system,
        row,
        columns,
        mass,
        stiffness,
        imposed: ofImposed,
        implicit: (gamma) => [...system.mass, ...times(gamma, stepped), ...imposed],
      };
    });
    this.rowBytes = 8 * length;
    this.#work = arena.allocate(this.rowBytes);
    this.timeScale = -ranks.max(
      this.#parts.reduce((most, { system }) => Math.max(most, -system.sizes.timeScale), -Infinity),
    )[0];
    this.displaced = this.#parts.flatMap(displacedRowsOf);
  }

  forEachRun(equation: number, visit: (start: number, end: number) => void): void {
    const runs = this.#runs[equation];
    for (let k = 0; k < runs.length; k += 3) visit(runs[k], runs[k] + runs[k + 2]);
  }

  /** The last radial coefficient may be empty, to make room for the conditions. */
  kept(_component: number, axis: number): number | undefined {
    const { space, radialSize } = this.workspace.basis;
    return space.names[axis] === "r" ? radialSize - 1 : undefined;
  }

  product(part: PencilPart, out: Address): Work {
    const { arena } = this.workspace;
    return () => {
      arena.kernels.fill(out, 0, this.rowBytes);
      spreadEvenly(arena, this.#parts.length, (k) => this.#parts[k][part](out, this.state));
    };
  }

  /** Copies an equation's rows out of its spectrum. */
  #copy(equation: number, out: Address, spectrum: Address): void {
    const [runs, memory] = [this.#runs[equation], this.workspace.arena.doubles];
    for (let k = 0; k < runs.length; k += 3) {
      for (let i = out / 8 + runs[k], j = spectrum / 8 + runs[k + 1], end = i + runs[k + 2]; i < end;)
        memory[i++] = memory[j++];
    }
  }

  rightSides(equations: readonly number[]): (out: Address) => (time: number) => void {
    const evaluator = this.#evaluator;
    return (out) => (time) =>
      evaluator.at(this.state, time, () => {
        for (const i of equations) {
          const { right, level, place } = this.equations[i];
          this.#copy(i, out, evaluator.spectrum(right, level, place !== "interior").address);
        }
      });
  }

  factors(): ImplicitFactors {
    const [{ workspace, state }, work] = [this, this.#work];
    const { arena, basis } = workspace;
    const solves: { readonly play: Playback; readonly address: Address; readonly bytes: number }[] = [];
    return {
      refactor: (gamma) => {
        for (const { address, bytes } of solves.splice(0)) workspace.giveBack(address, bytes);
        for (const { system, row, columns, implicit } of this.#parts) {
          const inWork = (i: number): number => work / 8 + row(i);
          const at = {
            row: inWork,
            column: (j: number) => state / 8 + columns[j],
            sum: (k: number) => inWork(system.rows.length + k),
          };
          const records = recordedSolve(system, implicit(gamma), gamma, at);
          // Whole powers of two let the next γ use the same memory.
          const bytes = 2 ** Math.ceil(Math.log2(records.bytes + 64));
          const address = workspace.take(bytes);
          solves.push({ address, bytes, play: records.store(arena, system.block.count, address) });
        }
      },
      solve: (b) => {
        arena.kernels.scale(work, 1, b, this.rowBytes);
        arena.kernels.fill(state, 0, workspace.stateBytes);
        spreadEvenly(arena, solves.length, (k) => solves[k].play(0, 0));
        workspace.symbols.fields.forEach((_, j) => {
          const { address, rank } = workspace.unknown(state, j);
          keepReal(basis, rank, arena.view(address, basis.length(rank)));
        });
      },
    };
  }

  diagonal(): Diagonal | undefined {
    return diagonalOf(this.workspace, this.equations, this.#parts);
  }
}

function displacedRowsOf({ system, row, columns }: PlacedBlock): DisplacedRow[] {
  const places =
    system.rows.length > columns.length
      ? system.rows.map(({ owner, n }, i) => ({ equation: owner, place: row(i), degree: n }))
      : [];
  return places.slice(columns.length).map((place, k) => ({
    ...place,
    entries: [system.stiffness, system.mass].flatMap((matrix, part) =>
      matrix
        .filter((entry) => entry.row === columns.length + k)
        .map((entry) => ({ column: columns[entry.column], value: entry, isRate: part === 1 })),
    ),
    subproblem: places.filter(
      ({ degree }, i) => degree < CANDIDATE_DEGREES && system.rows[i].key < CANDIDATE_DEGREES,
    ),
  }));
}
