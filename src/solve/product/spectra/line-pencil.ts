/** The matrix pencil where wavenumbers decouple it into subproblems along at most one bounded axis. */
import { concatenate } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { BINARY } from "../../../core/elementary.js";
import { apply } from "../../../core/pointwise.js";
import type { Model } from "../../../equations/problem.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { sparseCorner, sparseOf } from "../../../linalg/sparse/matrix.js";
import type { Sparse } from "../../../linalg/sparse/matrix.js";
import type { Block } from "../../../linalg/subproblems/structure.js";
import * as Actions from "../../../operators/action.js";
import { partOfTerm } from "../../discrete/matrix-pencil.js";
import type {
  Diagonal,
  DisplacedRow,
  ImplicitFactors,
  MatrixPencil,
  PencilPart,
  Work,
} from "../../discrete/matrix-pencil.js";
import { Batch } from "./batch.js";
import type { PlacedRow } from "./batch.js";
import { basisOf, evolvingIn } from "./equations.js";
import type { SeparatedEquation } from "./equations.js";
import type { SpectralLayout } from "./layout.js";
import { addProduct, clear, overSubproblems, subproblemsOf } from "./operations.js";
import { compilePlan } from "./plan.js";
import { rowsOf, UNIT } from "./rows.js";
import { subsystemsOf } from "./subsystems.js";

/** A vector of rows holds, for each subproblem, the rows of all equations. */
export class LinePencil implements MatrixPencil {
  readonly equations: readonly PlacedRow[];
  readonly evolving: readonly boolean[];
  readonly timeScale: number;
  readonly rowBytes: number;
  readonly rowParts: number;
  readonly displaced: readonly DisplacedRow[];
  readonly #batches: Batch[] = [];
  readonly #rowStride: number;
  #hasFactors = false;

  constructor(
    readonly d: SpectralLayout,
    readonly model: Model,
    equations: readonly SeparatedEquation[],
    readonly state: Address,
  ) {
    let [count, offset] = [0, 0];
    for (const subsystem of subsystemsOf(d, model.symbols, rowsOf(d, model, equations))) {
      this.#batches.push(new Batch(d, model.symbols, subsystem, count, offset));
      count += subsystem.rows.size;
      for (const length of subsystem.rows.values()) offset += length;
    }
    this.equations = this.#batches.flatMap(({ rows }) => rows);
    this.evolving = evolvingIn(model.symbols, equations);
    this.timeScale = Math.min(...this.#batches.map(({ sizes }) => sizes.timeScale));
    this.#rowStride = offset * PAIR;
    [this.rowBytes, this.rowParts] = [d.subproblems * this.#rowStride, d.subproblems];
    for (const batch of this.#batches) batch.placeGauges(state, this.#rowStride);
    this.displaced = this.#batches.flatMap(({ displaced }) => displaced);
  }

  forEachRun(equation: number, visit: (start: number, end: number) => void): void {
    const { offset, length } = this.equations[equation].segment;
    for (let start = 2 * offset; start < this.rowBytes / 8; start += this.#rowStride / 8)
      visit(start, start + 2 * length);
  }

  kept(component: number, axis: number): number | undefined {
    const [{ length }] = this.#batches.flatMap(({ unknowns }) => unknowns.get(component) ?? []);
    return axis === this.d.bounded?.axis ? Math.ceil(length / this.d.bounded.pieces) : undefined;
  }

  #product(
    out: Address,
    blocks: readonly (Pick<Block, "equation" | "factors" | "matrix"> & { x: Address })[],
  ): Work {
    const parts = blocks.map(({ equation, factors, matrix, x }) =>
      addProduct(
        this.d,
        { address: out + equation.offset * PAIR, stride: this.#rowStride },
        factors,
        matrix,
        x,
      ),
    );
    return overSubproblems(this.d, clear(this.d, out, this.#rowStride), ...parts);
  }

  product(part: PencilPart, out: Address): Work {
    const blocks = this.#batches
      .flatMap((batch) => batch.blocks)
      .filter(({ placed, term }) => partOfTerm(placed, term) === part);
    return this.#product(
      out,
      blocks.map((block) => ({ ...block, x: this.state + block.unknown.offset * PAIR })),
    );
  }

  /** The matrix from the spectrum of a right side to its rows. */
  #conversion({ row: { range, jumps }, segment }: PlacedRow): Sparse {
    const { bounded, length } = this.d;
    if (jumps) return sparseOf(jumps.columns(length))[0];
    return bounded && range
      ? sparseCorner(Actions.conversion(bounded.space, range).matrix, segment.length, length)[0]
      : UNIT;
  }

  rightSides(equations: readonly number[]): (out: Address) => (time: number) => void {
    const { d } = this;
    const driven = equations.map((i) => this.equations[i]);
    const plan = compilePlan(
      d,
      this.model.graph,
      this.state,
      driven.map(({ row }) => row.right),
      driven.map(({ row }) => basisOf(d, row)),
    );
    const blocks = driven.map((placed, k) => ({
      equation: placed.segment,
      factors: placed.presence,
      matrix: this.#conversion(placed),
      x: plan.spectra[k],
    }));
    return (out) => {
      const convert = this.#product(out, blocks);
      return (time) => {
        plan.run(time);
        convert();
      };
    };
  }

  factors(): ImplicitFactors {
    const solvers = this.#batches.map(({ solver }) => (this.#hasFactors ? solver.another() : solver));
    const x = subproblemsOf(this.d, this.state);
    this.#hasFactors = true;
    return {
      refactor: (gamma) => this.#batches.forEach((batch, k) => batch.factor(solvers[k], gamma)),
      solve: (address) => {
        for (const solver of solvers) solver.solve({ address, stride: this.#rowStride }, x);
        if (this.displaced.length > 0)
          for (const solver of solvers) solver.restore({ address, stride: this.#rowStride });
      },
    };
  }

  diagonal(): Diagonal | undefined {
    const { d } = this;
    const own = this.evolving.flatMap((_, k) =>
      this.equations
        .filter(({ row, isAlgebraic }) => !isAlgebraic && row.terms.every(({ unknown }) => unknown === k))
        .slice(0, 1),
    );
    if (d.bounded || own.length !== this.evolving.length || own.length !== this.equations.length)
      return undefined;
    const [mass, stiffness] = [true, false].map((isRate) =>
      concatenate(
        own.map(({ row }) =>
          row.terms.reduce(
            (sum, term) => (term.isRate === isRate ? apply(BINARY.add, sum, d.factorsOf(term.symbol)) : sum),
            d.uniform(C.ZERO),
          ),
        ),
      ),
    );
    const runs = own.map(({ segment }, k) => ({
      entry: k * d.subproblems,
      rowOffset: segment.offset * PAIR,
      stride: this.#rowStride,
      count: d.subproblems,
    }));
    return { mass, stiffness, runs };
  }
}
