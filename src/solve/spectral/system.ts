/** A problem in the form M X' + L X = F(X, t), on which time-stepping schemes are written. */
import { ONE } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { isZero } from "../../equations/graph.js";
import type { Model } from "../../equations/problem.js";
import { componentFields, fieldNames } from "../../equations/symbols.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { pencilSolver } from "../../linalg/pencil-solver.js";
import type { Block, PencilSolver, RowSegment, Segment } from "../../linalg/pencil-solver.js";
import { sparseCorner } from "../../linalg/sparse.js";
import { conversion, higher } from "../../operators/action.js";
import type { AxisSpace } from "../../spaces/space.js";
import type { Discretisation } from "./discretisation.js";
import { addProduct, clear, inSequence, pencilsOf } from "./operations.js";
import type { Work } from "./operations.js";
import { compilePlan } from "./plan.js";
import { matricesOf, UNIT } from "./terms.js";
import { subsystemsOf } from "./truncation.js";
import type { Row } from "./truncation.js";

/** The weights of blocks in the matrix M + γL: 1 for those of M and of imposed rows, and γ for those of L. */
const [UNWEIGHTED, STIFF] = [0, 1];

/** The relative residual past which a gauge's surplus row shows that the equations contradict each other. */
const CONSISTENT = 1e-8;

/** Where an equation's rows lie in a pencil, and the basis that they are in. */
interface Placed {
  readonly row: Row;
  readonly segment: RowSegment;
  readonly range: AxisSpace | undefined;
  /** Whether it has no dt and a known right side. Such rows are imposed at each stage, and are no part of M, L or F. */
  readonly isImposed: boolean;
}

function place(row: Row, offset: number, length: number): Placed {
  const ranges =
    row.role === "interior" ? row.terms.flatMap(({ action }) => (action ? [action.range] : [])) : [];
  return {
    row,
    segment: { offset, length, isDense: row.role !== "interior" },
    range: ranges.length > 0 ? ranges.reduce(higher) : undefined,
    isImposed: !row.right.hasUnknown && !row.terms.some((term) => term.isRate),
  };
}

/**
 * The state X is the spectra of all components, one after another. M X, L X and F are vectors of
 * `rowBytes`, which hold for each pencil the rows of all equations.
 */
export class ImplicitSystem {
  readonly state: Address;
  readonly stateBytes: number;
  readonly rowBytes: number;
  /** The number of coefficients along the bounded axis that each component keeps. */
  readonly kept: number[] = [];
  readonly #d: Discretisation;
  readonly #model: Model;
  readonly #rowStride: number;
  readonly #solvers: PencilSolver[] = [];
  readonly #products: {
    readonly mass: (Block & { x: Address })[];
    readonly stiffness: (Block & { x: Address })[];
  } = { mass: [], stiffness: [] };
  readonly #explicit: (out: Address) => (time: number) => void;
  readonly #imposed: Address;
  readonly #impose: ((time: number) => void) | undefined;
  #gamma = NaN;

  constructor(d: Discretisation, model: Model) {
    this.#d = d;
    this.#model = model;
    const subsystems = subsystemsOf(d, model);
    this.stateBytes = componentFields(model.symbols).length * d.spectrumBytes;
    this.state = d.arena.allocate(this.stateBytes);

    const all: Placed[] = [];
    let offset = 0;
    for (const subsystem of subsystems) {
      const unknowns = new Map<number, Segment>();
      for (const [index, length] of subsystem.unknowns) {
        unknowns.set(index, { offset: (index * d.spectrumBytes) / PAIR, length });
        this.kept[index] = length;
      }
      const equations = Array.from(subsystem.rows, ([row, length]) =>
        place(row, (offset += length) - length, length),
      );
      const blocks = equations.flatMap((equation) => this.#blocksOf(equation, unknowns));
      const group = { equations: equations.map(({ segment }) => segment), unknowns: [...unknowns.values()] };
      this.#solvers.push(pencilSolver(d.arena, d.pencils, group, blocks));
      all.push(...equations);
    }
    this.#rowStride = offset * PAIR;
    this.rowBytes = d.pencils * this.#rowStride;

    this.#explicit = this.#rightSides(all.filter(({ isImposed }) => !isImposed));
    const imposed = all.filter(({ isImposed }) => isImposed);
    this.#imposed = this.allocateRows();
    const impose = this.#rightSides(imposed)(this.#imposed);
    if (imposed.some(({ row }) => row.right.hasTime)) this.#impose = impose;
    else impose(0);
    // A missing gauge shows in the mean, whatever the step.
    this.#factor(Math.SQRT2 / 100, 1);
  }

  #blocksOf({ row, segment, range, isImposed }: Placed, unknowns: ReadonlyMap<number, Segment>): Block[] {
    return row.terms.flatMap((term) => {
      const unknown = unknowns.get(term.unknown) ?? { offset: 0, length: 0 };
      const weight = isImposed || term.isRate ? UNWEIGHTED : STIFF;
      const blocks = matricesOf(term, range, segment.length, unknown.length).map((part) => ({
        ...part,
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
    );
    const blocks = driven.map(({ segment, range }, k) => ({
      equation: segment,
      factors: d.uniform(ONE),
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
    return inSequence(clear(this.#d, out, this.rowBytes), ...parts);
  }

  allocateRows(): Address {
    return this.#d.arena.allocate(this.rowBytes);
  }

  /** Prepares out = M X. */
  mass(out: Address): Work {
    return this.#product(out, this.#products.mass);
  }

  /** Prepares out = L X. */
  stiffness(out: Address): Work {
    return this.#product(out, this.#products.stiffness);
  }

  /** Prepares out = F(X, t). */
  explicit(out: Address): (time: number) => void {
    return this.#explicit(out);
  }

  /** out += weight · x, for vectors of rows. */
  add(out: Address, weight: number, x: Address): void {
    if (weight !== 0) this.#d.arena.kernels.addScaled(out, weight, x, this.rowBytes);
  }

  /** out = weight · x, for vectors of rows. */
  assign(out: Address, weight: number, x: Address): void {
    this.#d.arena.kernels.scale(out, weight, x, this.rowBytes);
  }

  #namesOf(unknowns: readonly Segment[]): string {
    return fieldNames(
      this.#model.symbols,
      unknowns.map(({ offset }) => (offset * PAIR) / this.#d.spectrumBytes),
    );
  }

  #factor(gamma: number, pencils: number): void {
    for (const solver of this.#solvers) {
      const singular = solver.factor([1, gamma], pencils);
      if (singular === undefined) continue;
      const name = this.#namesOf([singular.unknown]);
      const advice =
        singular.pencil === 0
          ? `If it is free to shift by a constant, add a gauge such as "integ(${name}) = 0"; otherwise check that the conditions are independent.`
          : "Check that the conditions are independent, or try another step.";
      fail("ill-posed", `The left sides do not determine ${name}. ${advice}`);
    }
  }

  /** Sets X so that (M + γL) X = b and the imposed equations hold at the given time. It overwrites b. */
  solve(gamma: number, b: Address, time: number): void {
    if (gamma !== this.#gamma) {
      this.#gamma = NaN;
      this.#factor(gamma, this.#d.pencils);
      this.#gamma = gamma;
    }
    this.#impose?.(time);
    this.add(b, 1, this.#imposed);
    for (const solver of this.#solvers) {
      const residual = solver.solve({ address: b, stride: this.#rowStride }, pencilsOf(this.#d, this.state));
      if (!(residual > CONSISTENT)) continue;
      fail(
        "ill-posed",
        `At t = ${time} the equations for ${this.#namesOf(solver.unknowns)} contradict each other in the mean, by ${residual.toExponential(1)}. ` +
          "A gauge may fix only what they leave free, and sources must balance the boundary fluxes: subtract ave(...) from a source, or use more modes.",
      );
    }
  }
}
