/**
 * Steady equations on a curved space at one resolution. Newton's equations are solved by GMRES, preconditioned by the banded
 * matrices of their coefficients' means along phi and z. For a symmetric problem that is exact.
 */
import { contract } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import {
  largest,
  magnitudes,
  type NdArray,
  reshape,
  sameShape,
  scaled,
  sizeOf,
  vector,
  zeros,
} from "../../core/ndarray.js";
import type { CurvedModel, TensorEquation } from "../../equations/curved/model.js";
import { linearEquation, type LinearEquation, placeOf, sideOf } from "../../equations/curved/terms.js";
import { Graph, type Node } from "../../equations/graph.js";
import { steady, withSmoothSquares } from "../../equations/linearise.js";
import { failAt } from "../../equations/source.js";
import { componentFields } from "../../equations/symbols.js";
import { type CurvedField, profilesOf, resized, sizeOfField } from "../../fun/curved/field.js";
import type { Address } from "../../kernels/module.js";
import { addScaled, norm } from "../../linalg/dense/matrix.js";
import { unitScale } from "../../linalg/dense/runs.js";
import { gmres } from "../../linalg/krylov/gmres.js";
import { multiplied } from "../../linalg/sparse/triplets.js";
import { keepReal } from "../../spaces/curved/action.js";
import type { Basis } from "../../spaces/curved/basis.js";
import type { FieldGrid } from "../../spaces/curved/grid.js";
import { genericEntry } from "../discrete/gauges.js";
import { isExplained, refuseImbalance, solverError, tailOfProfile } from "../discrete/solvability.js";
import { scalesOf } from "../discrete/units.js";
import { type Evaluation, naturalSizesAt, relativeResiduals } from "../linearised/residuals.js";
import { Assembly } from "./assembly.js";
import { Evaluator } from "./evaluator.js";
import { steadySolve, withGauges } from "./factors.js";
import type { Block } from "./multiplication.js";
import { placeInState } from "./states.js";
import { blockSystem, type BlockSystem, type Slot } from "./truncation.js";
import { Workspace } from "./workspace.js";

/** An equation R(u) = 0, and the components of R′ v for a base state. */
export interface CurvedResidual extends LinearEquation {
  readonly value: readonly Node[];
  readonly variation: readonly Node[];
}

export function residualOf(model: CurvedModel, { left, right, span }: TensorEquation): CurvedResidual {
  const { graph: g, lineariser, space } = model;
  const sides = [left, right].map((side) => side.map((node) => withSmoothSquares(g, steady(g, node))));
  if (sides.flat().some((node) => node.hasTime))
    failAt(span, "ill-posed", "A steady problem cannot depend on the time.");
  const variation = left.map((_, k) => lineariser.variation(g.subtract(sides[0][k], sides[1][k])));
  if (!variation.some((node) => node.hasUnknown))
    failAt(span, "ill-posed", "No unknown is left in this equation once dt is dropped.");
  const equation = linearEquation(model, variation, span);
  const [a, b] = sides.map((side) =>
    placeOf(space, side) === equation.place ? side : sideOf(model, equation, side),
  );
  return { ...equation, variation, value: a.map((node, k) => g.subtract(node, b[k])) };
}

/** The relative accuracy of the correction in a Newton step, and of a tangent. */
const [CORRECTION, TANGENT] = [1e-6, 1e-9];
/** A preconditioner serves until some field has changed by this share, since it costs many iterations. It is empirical. */
const STALE = 0.1;

/** States are vectors laid out as in the workspace's memory. */
export class SteadySystem {
  readonly isLinear: boolean;
  readonly #workspace: Workspace;
  readonly #state: Address;
  readonly #base: Address;
  readonly #evaluator: Evaluator;
  readonly #graph: Graph;
  /** The natural sizes of components, near the base state of the preconditioner. */
  #natural = (sizes: readonly number[]): number[] => [...sizes];
  /** The base state of the preconditioner. */
  #factoredAt: Float64Array | undefined;
  #blocks: { system: BlockSystem; solve: (b: NdArray) => NdArray }[] = [];

  constructor(
    { symbols, graph, lineariser }: CurvedModel,
    readonly residuals: readonly CurvedResidual[],
    readonly basis: Basis,
  ) {
    const workspace = (this.#workspace = new Workspace(basis, symbols));
    [this.#state, this.#base] = [0, 1].map(() => workspace.allocate(workspace.stateBytes));
    this.#evaluator = new Evaluator(workspace, graph, {
      state: this.#base,
      indexOf: (node) => lineariser.indexOf(node),
    });
    this.#graph = graph;
    this.isLinear = !residuals.flatMap(({ variation }) => variation).some(lineariser.dependsOnBase);
  }

  /** Windows on the unknowns of a state. */
  fieldsOf(x: Float64Array): CurvedField[] {
    const { basis } = this;
    return this.#workspace.symbols.fields.map(({ shape: { length: rank }, first }) => {
      const start = first * basis.length(0);
      return { basis, rank, level: 0, data: x.subarray(start, start + basis.length(rank)) };
    });
  }

  vectorOf(fields: readonly CurvedField[]): Float64Array {
    const x = new Float64Array(this.#workspace.stateBytes / 8);
    this.fieldsOf(x).forEach(({ data }, j) =>
      data.set(
        (sameShape(fields[j].basis.sizes, this.basis.sizes) ? fields[j] : resized(fields[j], this.basis))
          .data,
      ),
    );
    return x;
  }

  linearise(base: Float64Array): void {
    const [{ arena, symbols }, evaluator] = [this.#workspace, this.#evaluator];
    arena.doubles.set(base, this.#base / 8);
    evaluator.forget();
    const last = this.#factoredAt && this.fieldsOf(this.#factoredAt);
    const isNear = ({ data }: CurvedField, j: number): boolean =>
      last !== undefined &&
      largest(addScaled(vector(data), -1, vector(last[j].data))) <= STALE * largest(vector(data));
    if (this.fieldsOf(base).every(isNear)) return;
    this.#factoredAt = base;
    if (symbols.fields.length > 1)
      this.#natural = evaluator.at(this.#base, 0, () =>
        naturalSizesAt(this.#evaluation(this.#workspace.grid)),
      );
    const assembly = evaluator.at(this.#base, 0, () => new Assembly(evaluator, this.residuals));
    this.#blocks = assembly.blocks().map((block) => {
      const system = withGauges(blockSystem(this.basis, symbols.fields, assembly, block), this.residuals);
      return { system, solve: system.columns.length > 0 ? steadySolve(system) : (b) => b };
    });
  }

  /** The equations on a grid. It serves only while the evaluator is at a state. */
  #evaluation(grid: FieldGrid, rows = this.residuals.length, count = rows): Evaluation {
    const { space } = this.basis;
    return {
      graph: this.#graph,
      rows: this.residuals.slice(0, rows).flatMap(({ value, variation, place }, k) =>
        value.map((node, component) => ({
          index: k % count,
          node,
          variation: variation[component] ?? node,
          isInterior: place === "interior",
        })),
      ),
      isField: componentFields(this.#workspace.symbols).map(({ isConstant }) => !isConstant),
      lengths: space.axes.map(() => space.extent.outer),
      sizeOf: (node) => largest(this.#evaluator.view(node, grid)),
    };
  }

  /** For each component, the size of its field. */
  #byComponent(sizes: readonly number[]): number[] {
    const { symbols } = this.#workspace;
    return componentFields(symbols).map((field) => sizes[symbols.fields.indexOf(field)]);
  }

  /** The natural size of each field, given their own. */
  natural(sizes: readonly number[]): number[] {
    const natural = this.#natural(this.#byComponent(sizes));
    return this.#workspace.symbols.fields.map(({ first, shape }) =>
      Math.max(...natural.slice(first, first + sizeOf(shape))),
    );
  }

  /**
   * The residual of each of a problem's `count` equations, on a grid that shares no point with the solver's. Those of the
   * first `rows` that lie past `count` are imaginary parts.
   */
  relativeResiduals(x: Float64Array, rows: number, count: number): number[] {
    const [workspace, evaluator] = [this.#workspace, this.#evaluator];
    for (const address of [this.#state, this.#base]) workspace.arena.doubles.set(x, address / 8);
    evaluator.forget();
    const rules = workspace.points.map(({ length }, axis) =>
      workspace.rule(axis, Math.ceil((2 * length) / 3) + 3),
    );
    // Along a periodic axis every grid starts at 0, and an unresolved wave may alias on all of it.
    const grid = workspace.gridOf(
      rules.map(({ nodes }, axis) =>
        this.basis.space.axes[axis].domain.isPeriodic
          ? nodes.map((point) => point + (nodes[1] - nodes[0]) / Math.PI)
          : nodes,
      ),
    );
    const meanOf = (node: Node): number => {
      const values = evaluator.view(node, grid);
      return rules.reduce(
        (sum, { weights }) => scaled(contract(vector(weights), sum, 0), 1 / weights.reduce((a, b) => a + b)),
        reshape(vector(magnitudes(values)), values.shape),
      ).re[0];
    };
    const sizes = this.#byComponent(this.fieldsOf(x).map(sizeOfField));
    return evaluator.at(this.#state, 0, () =>
      relativeResiduals(this.#evaluation(grid, rows, count), sizes, meanOf),
    );
  }

  /** The spectra of R(x) or of R′ x. */
  spectra(part: "value" | "variation", x: Float64Array): Float64Array[] {
    const [workspace, evaluator] = [this.#workspace, this.#evaluator];
    workspace.arena.doubles.set(x, this.#state / 8);
    const spectra = evaluator.at(this.#state, 0, () =>
      this.residuals.map(
        (own) => workspace.read(evaluator.spectrum(own[part], own.level, own.place !== "interior")).data,
      ),
    );
    return spectra.every((data) => data.every(Number.isFinite))
      ? spectra
      : fail("non-finite", "The equations are not finite throughout the space.");
  }

  /** The entries of some slots in the spectra of the equations, with a column for each order of a block. */
  #rows({ first, count }: Block, slots: readonly Slot[], spectra: readonly Float64Array[]): NdArray {
    const [re, im] = [0, 1].map(() => new Float64Array(slots.length * count));
    slots.forEach(({ owner, component, key, n }, k) => {
      const [data, at] = [spectra[owner], this.basis.at(component, key, n, first)];
      for (let j = 0; j < count; j++)
        [re[k * count + j], im[k * count + j]] = [data[at + 2 * j], data[at + 2 * j + 1]];
    });
    return { shape: [slots.length, count], re, im };
  }

  #precondition(spectra: readonly Float64Array[]): NdArray {
    const out = zeros([this.#workspace.stateBytes / 8]);
    for (const {
      system: { rows, columns, block },
      solve,
    } of this.#blocks) {
      const { re, im } = solve(this.#rows(block, rows.slice(0, columns.length), spectra));
      re.forEach((value, k) => {
        const at = placeInState(
          this.#workspace,
          columns[Math.floor(k / block.count)],
          block.first + (k % block.count),
        );
        [out.re[at], out.re[at + 1]] = [value, im?.[k] ?? 0];
      });
    }
    for (const { rank, data } of this.fieldsOf(out.re)) keepReal(this.basis, rank, data);
    return out;
  }

  /** R′⁻¹ of some spectra, given their image b under the preconditioner. Each field is judged by its own scale in b or in x, whose rounding is not pursued. */
  #iterate(b: NdArray, tolerance: number, x = b.re): Float64Array {
    const [first, second] = [b.re, x].map((own) => this.fieldsOf(own).map(sizeOfField));
    const sizes = first.map((size, j) => Math.max(size, second[j]));
    const [scales, units] = [scalesOf(sizes, this.natural(sizes)), new Float64Array(x.length)];
    this.fieldsOf(units).forEach(({ data }, j) => data.fill(1 / unitScale(scales[j] || Math.max(...scales))));
    const inUnits = (v: Float64Array): NdArray => vector(v.map((entry, k) => entry / units[k]));
    const restored = (v: NdArray): Float64Array => v.re.map((entry, k) => entry * units[k]);
    const apply = (v: NdArray): NdArray =>
      inUnits(this.#precondition(this.spectra("variation", restored(v))).re);
    const reachable = Math.max(tolerance, (16 * EPSILON * norm(inUnits(x))) / norm(inUnits(b.re)));
    return reachable < 0.1
      ? restored(gmres(apply, inUnits(b.re), { tolerance: reachable, maxRestarts: 4 }))
      : b.re;
  }

  /** A copy without the coefficients that the unknowns do not keep. */
  #truncated(x: Float64Array): Float64Array {
    const out = new Float64Array(x.length);
    for (const { columns, block } of this.#blocks.map(({ system }) => system)) {
      for (const slot of columns) {
        const at = placeInState(this.#workspace, slot, block.first);
        out.set(x.subarray(at, at + 2 * block.count), at);
      }
    }
    return out;
  }

  /** x - R′⁻¹ R(x), with the correction right to six digits or to the rounding of x. */
  step(given: Float64Array): Float64Array {
    const x = this.#truncated(given);
    const b = this.#precondition(this.spectra("value", x));
    const correction = this.#iterate(b, CORRECTION, x);
    return x.map((value, k) => value - correction[k]);
  }

  /** The v that R′ takes to 1 in the last equation, which is between numbers, and to 0 in the others. */
  responseToLast(): Float64Array {
    const spectra = this.residuals.map(({ rank }) => new Float64Array(this.basis.length(rank)));
    spectra[spectra.length - 1][0] = 1;
    return this.#iterate(this.#precondition(spectra), TANGENT);
  }

  /** Refuses a solution if the rows that gauges displace show that the problem has none. The data are R′x - R(x). */
  checkDisplaced(x: Float64Array): void {
    const { system, solve } = this.#blocks[0];
    const { rows, columns, stiffness, block } = system;
    if (rows.length === columns.length) return;
    const [values, images] = (["value", "variation"] as const).map((part) => this.spectra(part, x));
    const sizes = images.map((image, i) => largest(addScaled(vector(image), -1, vector(values[i]))));
    const generic = Float64Array.from(
      rows,
      ({ owner, key, n }, i) => sizes[owner] * genericEntry(i, Math.max(key, n)),
    );
    const response = magnitudes(solve(vector(generic.slice(0, columns.length))));
    for (const entry of stiffness)
      if (entry.row >= columns.length) generic[entry.row] += C.abs(entry) * response[entry.column];
    const tail = Math.max(...this.fieldsOf(x).flatMap(profilesOf).map(tailOfProfile));
    const ofMean = (slots: readonly Slot[]): NdArray =>
      reshape(this.#rows(block, slots, values), [slots.length]);
    const changes = magnitudes(
      multiplied(stiffness, rows.length, solve(ofMean(rows.slice(0, columns.length)))),
    );
    magnitudes(ofMean(rows)).forEach((residual, i) => {
      if (
        i >= columns.length &&
        residual > solverError(changes[i]) &&
        !isExplained(residual / generic[i], tail)
      )
        refuseImbalance(residual / generic[i]);
    });
  }
}
