/** The implicit system when wavenumbers decouple it into pencils, along at most one bounded axis. */
import { ZERO } from "../../../core/complex.js";
import { BINARY } from "../../../core/elementary.js";
import { fail } from "../../../core/errors.js";
import type { NdArray } from "../../../core/ndarray.js";
import { apply } from "../../../core/pointwise.js";
import { isZero } from "../../../equations/graph.js";
import type { Model } from "../../../equations/problem.js";
import { componentFields, fieldNames } from "../../../equations/symbols.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address, Kernels } from "../../../kernels/module.js";
import { pencilSolver } from "../../../linalg/pencil-solver.js";
import type { PencilSolver } from "../../../linalg/pencil-solver.js";
import type { Block, RowSegment, Segment } from "../../../linalg/pencil-structure.js";
import { sparseCorner } from "../../../linalg/sparse/matrix.js";
import { conversion, higher } from "../../../operators/action.js";
import type { AxisSpace } from "../../../spaces/space.js";
import type { SpectralLayout } from "./layout.js";
import { addProduct, clear, overPencils, pencilsOf } from "./operations.js";
import type { Work } from "./operations.js";
import { compilePlan } from "./plan.js";
import type { Diagonal, System } from "./system.js";
import { matricesOf, UNIT } from "./terms.js";
import { subsystemsOf } from "./truncation.js";
import type { Row } from "./truncation.js";
import { presenceOf, vacanciesOf } from "./vacancies.js";

/** The weights of blocks in the matrix M + γL: 1 for those of M and of imposed rows, and γ for those of L. */
const [UNWEIGHTED, STIFF] = [0, 1];

/** The relative residual past which a gauge's surplus row shows that the equations contradict each other. */
const CONSISTENT = 1e-8;

/** Where an equation's rows lie in a pencil, and the basis that they are in. */
interface Placed {
  readonly row: Row;
  readonly segment: RowSegment;
  readonly range: AxisSpace | undefined;
  /** 1 for the pencils that have it, and 0 for the others. */
  readonly presence: NdArray;
  /** Whether it has no dt and a known right side. Such rows are imposed at each stage, and are no part of M, L or F. */
  readonly isImposed: boolean;
}

interface Factors {
  gamma: number;
  readonly solvers: PencilSolver[];
}

function place(d: SpectralLayout, row: Row, offset: number, length: number): Placed {
  const ranges =
    row.role === "interior" ? row.terms.flatMap(({ action }) => (action ? [action.range] : [])) : [];
  return {
    row,
    segment: { offset, length, isDense: row.role !== "interior" },
    presence: presenceOf(d, row),
    range: ranges.length > 0 ? ranges.reduce(higher) : undefined,
    isImposed: !row.right.hasUnknown && !row.terms.some((term) => term.isRate),
  };
}

/** A vector of rows holds, for each pencil, the rows of all equations. */
export class PencilSystem implements System {
  readonly state: Address;
  readonly stateBytes: number;
  readonly rowBytes: number;
  readonly kept: number[] = [];
  readonly #d: SpectralLayout;
  readonly #model: Model;
  readonly #rowStride: number;
  readonly #equations: Placed[] = [];
  /** The solvers of all subsystems for each γ that is kept, the latest first. */
  readonly #factors: Factors[] = [{ gamma: NaN, solvers: [] }];
  readonly #products: {
    readonly mass: (Block & { x: Address })[];
    readonly stiffness: (Block & { x: Address })[];
  } = { mass: [], stiffness: [] };
  readonly #explicit: (out: Address) => (time: number) => void;
  /** The right sides of the imposed rows, unless all are zero. */
  readonly #imposed: Address | undefined;
  readonly #impose: ((time: number) => void) | undefined;

  constructor(d: SpectralLayout, model: Model) {
    this.#d = d;
    this.#model = model;
    const subsystems = subsystemsOf(d, model);
    this.stateBytes = componentFields(model.symbols).length * d.spectrumBytes;
    this.state = d.arena.allocate(this.stateBytes);

    const all = this.#equations;
    let offset = 0;
    for (const subsystem of subsystems) {
      const unknowns = new Map<number, Segment>();
      for (const [index, length] of subsystem.unknowns) {
        unknowns.set(index, { offset: (index * d.spectrumBytes) / PAIR, length });
        this.kept[index] = length;
      }
      const equations = Array.from(subsystem.rows, ([row, length]) =>
        place(d, row, (offset += length) - length, length),
      );
      const blocks = equations.flatMap((equation) => this.#blocksOf(equation, unknowns));
      const group = { equations: equations.map(({ segment }) => segment), unknowns: [...unknowns.values()] };
      const vacancies = vacanciesOf(d, model.symbols, equations, unknowns);
      this.#factors[0].solvers.push(pencilSolver(d.arena, d.pencils, group, blocks, vacancies));
      all.push(...equations);
    }
    this.#rowStride = offset * PAIR;
    this.rowBytes = d.pencils * this.#rowStride;

    this.#explicit = this.#rightSides(all.filter(({ isImposed }) => !isImposed));
    const imposed = all.filter(({ isImposed }) => isImposed);
    if (imposed.some(({ row }) => !isZero(row.right))) {
      this.#imposed = this.allocateRows();
      const impose = this.#rightSides(imposed)(this.#imposed);
      if (imposed.some(({ row }) => row.right.hasTime)) this.#impose = impose;
      else impose(0);
    }
    // A missing gauge shows in the mean, whatever the step.
    this.#factor(this.#factors[0], Math.SQRT2 / 100, 1);
  }

  #blocksOf(
    { row, segment, range, presence, isImposed }: Placed,
    unknowns: ReadonlyMap<number, Segment>,
  ): Block[] {
    return row.terms.flatMap((term) => {
      const unknown = unknowns.get(term.unknown) ?? { offset: 0, length: 0 };
      const weight = isImposed || term.isRate ? UNWEIGHTED : STIFF;
      const blocks = matricesOf(term, range, segment.length, unknown.length).map(({ matrix, factors }) => ({
        matrix,
        factors: apply(BINARY.mul, factors, presence),
        equation: segment,
        unknown,
        weight,
      }));
      const x = this.state + unknown.offset * PAIR;
      if (!isImposed)
        this.#products[term.isRate ? "mass" : "stiffness"].push(...blocks.map((block) => ({ ...block, x })));
      return blocks;
    });
  }

  /** Compiles the right sides of some equations once, for writing into any vector in each equation's own basis. */
  #rightSides(equations: readonly Placed[]): (out: Address) => (time: number) => void {
    const d = this.#d;
    const driven = equations.filter(({ row }) => !isZero(row.right));
    const plan = compilePlan(
      d,
      this.#model.graph,
      this.state,
      driven.map(({ row }) => row.right),
      driven.map(({ row }) => row.odd),
    );
    const blocks = driven.map(({ segment, range, presence }, k) => ({
      equation: segment,
      factors: presence,
      matrix:
        d.bounded && range
          ? sparseCorner(conversion(d.bounded.space, range).matrix, segment.length, d.length)[0]
          : UNIT,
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

  #product(
    out: Address,
    blocks: readonly (Pick<Block, "equation" | "factors" | "matrix"> & { x: Address })[],
  ): Work {
    const parts = blocks.map(({ equation, factors, matrix, x }) =>
      addProduct(
        this.#d,
        { address: out + equation.offset * PAIR, stride: this.#rowStride },
        factors,
        matrix,
        x,
      ),
    );
    return overPencils(this.#d, clear(this.#d, out, this.#rowStride), ...parts);
  }

  allocateRows(): Address {
    return this.#d.arena.allocate(this.rowBytes);
  }

  mass(out: Address): Work {
    return this.#product(out, this.#products.mass);
  }

  stiffness(out: Address): Work {
    return this.#product(out, this.#products.stiffness);
  }

  explicit(out: Address): (time: number) => void {
    return this.#explicit(out);
  }

  add(out: Address, weight: number, x: Address): void {
    if (weight !== 0) this.#update(this.#d.arena.kernels.addScaled, out, weight, x);
  }

  assign(out: Address, weight: number, x: Address): void {
    this.#update(this.#d.arena.kernels.scale, out, weight, x);
  }

  #update(kernel: Kernels["scale"], out: Address, weight: number, x: Address): void {
    const stride = this.#rowStride;
    this.#d.arena.spread(this.#d.pencils, (first, end) =>
      kernel(out + first * stride, weight, x + first * stride, (end - first) * stride),
    );
  }

  diagonal(): Diagonal | undefined {
    const own = this.kept.flatMap((_, index) =>
      this.#equations
        .filter(
          ({ row: { terms } }) =>
            terms.every(({ unknown }) => unknown === index) && terms.some(({ isRate }) => isRate),
        )
        .slice(0, 1),
    );
    if (this.#d.bounded || own.length !== this.kept.length || own.length !== this.#equations.length)
      return undefined;
    const [mass, stiffness] = [true, false].map((isRate) =>
      own.map(({ row }) =>
        row.terms.reduce(
          (sum, term) => (term.isRate === isRate ? apply(BINARY.add, sum, term.factors) : sum),
          this.#d.uniform(ZERO),
        ),
      ),
    );
    return { mass, stiffness, rowOf: own.map(({ segment }) => segment.offset), rowStride: this.#rowStride };
  }

  #namesOf(unknowns: readonly Segment[]): string {
    return fieldNames(
      this.#model.symbols,
      unknowns.map(({ offset }) => (offset * PAIR) / this.#d.spectrumBytes),
    );
  }

  keepFactors(count: number): void {
    while (this.#factors.length < count)
      this.#factors.push({ gamma: NaN, solvers: this.#factors[0].solvers.map((solver) => solver.another()) });
  }

  #factor({ solvers }: Factors, gamma: number, pencils: number): void {
    for (const solver of solvers) {
      const singular = solver.factor([1, gamma], pencils);
      if (singular === undefined) continue;
      const name = this.#namesOf([singular.unknown]);
      const advice =
        singular.pencil === 0 && this.#d.holdsMean
          ? `If it is free to shift by a constant, add a gauge such as "integ(${name}) = 0"; otherwise check that the conditions are independent.`
          : "Check that the conditions are independent, or try another step.";
      fail("ill-posed", `The left sides do not determine ${name}. ${advice}`);
    }
  }

  solve(gamma: number, b: Address, time: number): void {
    // If none has this γ, the index -1 takes the one that has gone unused for longest.
    const index = this.#factors.findIndex((kept) => kept.gamma === gamma);
    if (index !== 0) this.#factors.unshift(...this.#factors.splice(index, 1));
    const factors = this.#factors[0];
    if (gamma !== factors.gamma) {
      factors.gamma = NaN;
      this.#d.ranks.together(() => this.#factor(factors, gamma, this.#d.pencils));
      factors.gamma = gamma;
    }
    this.#impose?.(time);
    if (this.#imposed !== undefined) this.add(b, 1, this.#imposed);
    for (const solver of factors.solvers) {
      const residual = solver.solve(
        { address: b, stride: this.#rowStride },
        pencilsOf(this.#d, this.state),
        this.#d.ranks.max,
      );
      if (!(residual > CONSISTENT)) continue;
      fail(
        "ill-posed",
        `At t = ${time} the equations for ${this.#namesOf(solver.unknowns)} contradict each other in the mean, by ${residual.toExponential(1)}. ` +
          "A gauge may fix only what they leave free, and sources must balance the boundary fluxes: subtract ave(...) from a source, or use more modes.",
      );
    }
  }
}
