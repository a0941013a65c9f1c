/** One subsystem in every subproblem: its blocks, their solver, and the rows that its gauges displace. */
import * as C from "../../../core/complex.js";
import { BINARY } from "../../../core/elementary.js";
import { fail } from "../../../core/errors.js";
import { entryAt, largest, scaled, tabulate, vector } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { apply } from "../../../core/pointwise.js";
import { componentFields, componentParities, fieldNames } from "../../../equations/symbols.js";
import type { Symbols } from "../../../equations/symbols.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { subproblemSolver } from "../../../linalg/subproblems/solver.js";
import type { Omission, Place, Range, SubproblemSolver } from "../../../linalg/subproblems/solver.js";
import type { Block, RowSegment, Segment } from "../../../linalg/subproblems/structure.js";
import { CANDIDATE_DEGREES, chooseDisplaced, genericEntry, isSingular } from "../../discrete/gauges.js";
import type { Candidate } from "../../discrete/gauges.js";
import { steppedEquation } from "../../discrete/matrix-pencil.js";
import type { DisplacedRow, RowPlace, SteppedEquation } from "../../discrete/matrix-pencil.js";
import { TermSizes } from "../../discrete/units.js";
import { typicalSize } from "./equations.js";
import type { SpectralLayout } from "./layout.js";
import { headOf, isExtended, matricesOfTerm } from "./rows.js";
import type { Row, RowTerm } from "./rows.js";
import type { Subsystem } from "./subsystems.js";
import { classesOf, isPresent, presenceOf, vacanciesOf } from "./vacancies.js";

/** The weights of blocks in the matrix M + γL: 1 for those of M and of imposed rows, and γ for those of L. */
const [UNWEIGHTED, STIFF] = [0, 1];
/** The entries of a block from which its size is judged. */
const SAMPLE = 8;

/** A row, with its place in a subproblem. */
export interface PlacedRow extends SteppedEquation {
  /** Its position among the equations of all subsystems. */
  readonly index: number;
  readonly row: Row;
  readonly segment: RowSegment;
  /** 1 for the subproblems that have it, and 0 for the others. */
  readonly presence: NdArray;
}

export interface TermBlock extends Block {
  readonly placed: PlacedRow;
  readonly term: RowTerm;
}

/** A low row of an interior equation. */
type Choice = Candidate & { readonly placed: PlacedRow; readonly index: number };

export class Batch {
  readonly rows: readonly PlacedRow[];
  readonly blocks: readonly TermBlock[];
  readonly sizes: TermSizes;
  readonly solver: SubproblemSolver;
  readonly displaced: DisplacedRow[] = [];
  /** The segment of each component in the state, those that fill the bounded axis first. */
  readonly unknowns = new Map<number, Segment>();
  /** For each class of subproblems that has gauges, how many it has and its members. */
  readonly #gauged: { count: number; members: number[]; waves: number }[];

  /** Its first equation has the given index, and its first row the given offset in a subproblem. */
  constructor(
    readonly d: SpectralLayout,
    readonly symbols: Symbols,
    readonly subsystem: Subsystem,
    first: number,
    offset: number,
  ) {
    const [fields, parities] = [componentFields(symbols), componentParities(symbols)];
    const isFull = ([k]: readonly number[]): number => Number(isExtended(d, fields[k].axes));
    for (const [k, length] of [...subsystem.unknowns].sort((a, b) => isFull(b) - isFull(a)))
      this.unknowns.set(k, { offset: (k * d.spectrumBytes) / PAIR, length });
    this.rows = Array.from(subsystem.rows, ([row, length], k) => ({
      ...steppedEquation(row.terms, [row.right]),
      index: first + k,
      row,
      segment: {
        offset: (offset += length) - length,
        length,
        dense: row.role === "interior" ? Math.min(length, headOf(row)) : length,
      },
      presence: presenceOf(d, row),
    }));
    this.blocks = this.rows.flatMap((placed) =>
      placed.row.terms.flatMap((term) => this.#blocksOf(placed, term)),
    );
    this.sizes = this.#termSizes();

    const classes = classesOf(d);
    this.#gauged = [...new Set(classes)].flatMap((waves) => {
      const rows = this.rows.reduce(
        (sum, { row, segment }) => sum + (isPresent(row, waves) ? segment.length : 0),
        0,
      );
      const columns = [...this.unknowns].reduce(
        (sum, [k, { length }]) =>
          sum + (isPresent({ axes: fields[k].axes, odd: parities[k] }, waves) ? length : 0),
        0,
      );
      const count = rows - columns - subsystem.repeats;
      return count > 0
        ? [{ count, waves, members: [...classes.keys()].filter((p) => classes[p] === waves) }]
        : [];
    });
    const group = {
      equations: this.rows.map(({ segment }) => segment),
      unknowns: [...this.unknowns.values()],
    };
    const omissions = this.#gauged.reduce((sum, { count, members }) => sum + count * members.length, 1);
    this.solver = subproblemSolver(
      d.arena,
      d.subproblems,
      group,
      this.blocks,
      vacanciesOf(d, symbols, this.rows, this.unknowns),
      omissions,
    );
  }

  #blocksOf(placed: PlacedRow, term: RowTerm): TermBlock[] {
    const { segment: equation, row, presence, isImposed } = placed;
    const unknown = this.unknowns.get(term.unknown) ?? { offset: 0, length: 0 };
    const factors = apply(BINARY.mul, this.d.factorsOf(term.symbol), presence);
    const weight = isImposed || term.isRate ? UNWEIGHTED : STIFF;
    return matricesOfTerm(term, row.range, equation.length, unknown.length).map((matrix, part) => ({
      placed,
      term,
      equation,
      unknown,
      weight,
      matrix,
      factors: part === 0 ? factors : scaled(factors, C.I),
    }));
  }

  #termSizes(): TermSizes {
    const [interior, components] = [
      this.rows.filter(({ row }) => row.role === "interior"),
      [...this.unknowns.keys()],
    ];
    const sizes = new TermSizes(interior.length, components.length);
    for (const { placed, term, matrix } of this.blocks.filter((block) => interior.includes(block.placed))) {
      const size = Math.max(0, ...matrix.entries.slice(0, SAMPLE).map(({ value }) => Math.abs(value)));
      sizes.include(
        interior.indexOf(placed),
        components.indexOf(term.unknown),
        term.isRate,
        size * typicalSize(this.d.space, term.symbol),
      );
    }
    return sizes;
  }

  #refuse(unknown: Segment | undefined, isMean: boolean): never {
    const name = fieldNames(
      this.symbols,
      [...this.unknowns].flatMap(([k, segment]) => (segment === (unknown ?? segment) ? [k] : [])),
    );
    const advice = isMean
      ? `If it is free to shift by a constant, add a gauge such as "integ(${name}) = 0"; otherwise check that the conditions are independent.`
      : "Check that the conditions are independent, or try another step.";
    return fail("ill-posed", `The left sides do not determine ${name}. ${advice}`);
  }

  /** Factors M + γL, in the room of this subsystem's solver or of another like it. */
  factor(solver: SubproblemSolver, gamma: number, range?: Range): void {
    const singular = solver.factor([1, gamma], this.sizes.units(1, gamma), range);
    if (singular) this.#refuse(singular.unknown, singular.subproblem === 0 && this.d.holdsMean);
  }

  /** The relative error with which one subproblem, less some rows, recovers a smooth vector from its image. It uses the state. */
  #recoveryError(state: Address, subproblem: number, waves: number, omitted: readonly Place[]): number {
    const { arena, stride } = this.d;
    const gamma = this.sizes.genericStep;
    const [units, range] = [this.sizes.units(1, gamma), [subproblem, subproblem + 1] as const];
    this.solver.omit(omitted.map((place) => ({ ...place, subproblem })));
    if (this.solver.factor([1, gamma], units, range)) return Infinity;
    const [fields, parities] = [componentFields(this.symbols), componentParities(this.symbols)];
    const probes = new Map(
      [...this.unknowns].map(([k, segment], j) => {
        const size = isPresent({ axes: fields[k].axes, odd: parities[k] }, waves) ? units[j] : 0;
        return [segment, tabulate(segment.length, (n) => size * genericEntry(segment.offset + n, n))];
      }),
    );
    return arena.scoped(() => {
      const b = arena.allocate(
        PAIR * Math.max(...this.rows.map(({ segment }) => segment.offset + segment.length)),
      );
      const memory = arena.doubles;
      for (const { equation, unknown, matrix, factors, weight } of this.blocks) {
        const [{ re, im }, x] = [
          C.scale(C.toComplex(entryAt(factors, subproblem)), weight === STIFF ? gamma : 1),
          probes.get(unknown) ?? [],
        ];
        for (const { row, column, value } of re === 0 && im === 0 ? [] : matrix.entries) {
          memory[b / 8 + 2 * (equation.offset + row)] += re * value * x[column];
          memory[b / 8 + 2 * (equation.offset + row) + 1] += im * value * x[column];
        }
      }
      this.solver.solve({ address: b, stride: 0 }, { address: state, stride }, range);
      const errors = Array.from(probes, ([{ offset, length }, x], j) => {
        const found = arena.view(state + subproblem * stride + offset * PAIR, 2 * length);
        const error =
          largest(vector(found.map((entry, i) => entry - (i % 2 === 0 ? x[i / 2] : 0)))) / units[j];
        found.fill(0);
        return error;
      });
      return Math.max(...errors);
    });
  }

  /** Chooses the rows that gauges displace, and refuses a missing gauge. The state must be zero. Rows lie `rowStride` bytes apart. */
  placeGauges(state: Address, rowStride: number): void {
    const omitted = this.#gauged.flatMap(({ count, members, waves }): Omission[] => {
      const present = this.rows.filter(({ row }) => isPresent(row, waves));
      const errorOf = (choice: readonly Pick<Choice, "placed" | "index">[]): number =>
        this.#recoveryError(
          state,
          members[0],
          waves,
          choice.map(({ placed, index }) => ({ segment: placed.segment, index })),
        );
      if (
        this.subsystem.refuseSurplus &&
        !present.some(
          (placed) => placed.row.role === "condition" && isSingular(errorOf([{ placed, index: 0 }])),
        )
      )
        this.subsystem.refuseSurplus();
      const candidates = present.flatMap((placed) =>
        placed.row.role === "interior"
          ? this.#lowRows(placed).filter(({ index }) => index % this.#pieces === 0)
          : [],
      );
      const chosen = chooseDisplaced(candidates, count, errorOf) ?? this.#refuseGauges(members[0]);
      return members.flatMap((subproblem) =>
        chosen.map((choice) => {
          this.displaced.push(this.#displacedRow(subproblem, choice, present, rowStride));
          return { subproblem, segment: choice.placed.segment, index: choice.index };
        }),
      );
    });
    this.solver.omit(omitted);
    // A missing gauge shows in the mean, whatever the step.
    this.factor(this.solver, this.sizes.genericStep, [0, 1]);
  }

  #refuseGauges(subproblem: number): never {
    this.solver.omit([]);
    this.factor(this.solver, this.sizes.genericStep, [subproblem, subproblem + 1]);
    return this.#refuse(undefined, false);
  }

  get #pieces(): number {
    return this.d.bounded?.pieces ?? 1;
  }

  #lowRows(placed: PlacedRow): Choice[] {
    const length = Math.min(placed.segment.length, CANDIDATE_DEGREES * this.#pieces);
    return Array.from({ length }, (_, index) => ({
      placed,
      index,
      degree: Math.floor(index / this.#pieces),
      isEvolving: !placed.isAlgebraic,
    }));
  }

  #displacedRow(
    subproblem: number,
    choice: Choice,
    present: readonly PlacedRow[],
    rowStride: number,
  ): DisplacedRow {
    const placeOf = ({ placed, index, degree }: Choice): RowPlace => ({
      equation: placed.index,
      place: (subproblem * rowStride) / 8 + 2 * (placed.segment.offset + index),
      degree,
    });
    const entries = this.blocks
      .filter(({ placed }) => placed === choice.placed)
      .flatMap(({ unknown, matrix, factors, term }) =>
        matrix.entries
          .filter(({ row }) => row === choice.index)
          .map(({ column, value }) => ({
            column: (subproblem * this.d.stride) / 8 + 2 * (unknown.offset + column),
            value: C.scale(C.toComplex(entryAt(factors, subproblem)), value),
            isRate: term.isRate,
          })),
      );
    return {
      ...placeOf(choice),
      entries,
      subproblem: present.flatMap((placed) => this.#lowRows(placed).map(placeOf)),
    };
  }
}
