/** The memory, grids and operators of one curved basis, which all the work at that resolution shares. */
import { remembered } from "../../core/memo.js";
import { sizeOf } from "../../core/ndarray.js";
import type { Symbols } from "../../equations/symbols.js";
import { valuesOf } from "../../fun/curved/field.js";
import type { CurvedField } from "../../fun/curved/field.js";
import { Arena, checkMemory, PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Playback } from "../../linalg/records.js";
import { actionOf } from "../../spaces/curved/action.js";
import { Basis } from "../../spaces/curved/basis.js";
import { Grid } from "../../spaces/curved/grid.js";
import type { FieldGrid, Spectrum } from "../../spaces/curved/grid.js";
import type { CurvedOperator } from "../../spaces/curved/operators.js";
import type { GaussRule } from "../../transforms/gauss.js";
import type { Clock } from "../discrete/discretisation.js";
import { ALONE } from "../discrete/ranks.js";
import type { Helpers, Ranks } from "../discrete/ranks.js";
import { checkRanks, orderCuts, SharedGrid } from "./distribution.js";

/** The arrays of grid values that a modest problem holds at once, for each component of its unknowns. */
const ARRAYS = 8;
/** The tables of harmonics that it uses, one for each spin and direction. */
const TABLES = 5;

export class Workspace {
  readonly arena: Arena;
  readonly ranks: Ranks;
  readonly clock: Clock = { iteration: 0, step: 0 };
  /** The basis with this process's range of orders. Its spectra are zero at the others. */
  readonly basis: Basis;
  /** The points at which products are taken, and this process's part of their grid. */
  readonly points: readonly Float64Array[];
  readonly grid: Grid | SharedGrid;
  /** A state is the spectra of all components, one after another. */
  readonly stateBytes: number;
  readonly spectrumBytes: number;
  readonly #rules = new Map<string, GaussRule>();
  readonly #standard = new WeakSet<Float64Array>();
  readonly #grids = new Map<string, FieldGrid>();
  readonly #actions = new WeakMap<CurvedOperator, Map<string, Playback>>();
  readonly #spare = new Map<number, Address[]>();
  /** Within brief work, its grids and the memory that it has been lent. */
  #brief: { readonly grids: Map<string, FieldGrid>; readonly lent: [Address, number][] } | undefined;

  constructor(
    readonly whole: Basis,
    readonly symbols: Symbols,
    dealias: readonly number[] = whole.sizes.map(() => 1.5),
    { engine, ranks = ALONE }: Helpers = {},
  ) {
    [this.arena, this.ranks] = [new Arena(engine), ranks];
    const counts = whole.gridSizes(dealias);
    checkRanks(whole, counts, ranks);
    const components = symbols.fields.reduce((count, { shape }) => count + sizeOf(shape), 0);
    const harmonics = whole.space.isSpherical
      ? whole.azimuthal * (whole.keys - whole.azimuthal / 2) * counts[1]
      : 0;
    checkMemory((8 * (ARRAYS * components * sizeOf(counts) + TABLES * harmonics)) / ranks.size, "about");
    this.spectrumBytes = 8 * whole.length(0);
    this.stateBytes = components * this.spectrumBytes;
    this.points = counts.map((count, axis) => this.rule(axis, count).nodes);
    const cuts = orderCuts(whole, ranks.size);
    this.basis =
      ranks.size === 1
        ? whole
        : new Basis(whole.space, whole.sizes, 0, [cuts[ranks.rank], cuts[ranks.rank + 1]]);
    this.grid =
      ranks.size === 1
        ? new Grid(this.arena, whole, this.points)
        : new SharedGrid(this.arena, this.basis, ranks, this.points);
    this.#grids.set(this.grid.points.join(";"), this.grid);
  }

  /** The space's own points and weights along an axis. */
  rule(axis: number, count: number): GaussRule {
    const rule = remembered(this.#rules, `${axis} ${count}`, () => this.whole.space.rule(axis, count));
    this.#standard.add(rule.nodes);
    return rule;
  }

  /** The grid of some points. Its tables are kept for good, unless brief work wants it at points that may never recur. */
  gridOf(points: readonly Float64Array[]): FieldGrid {
    const key = points.join(";");
    const known = this.#grids.get(key);
    if (known) return known;
    if (this.#brief && !points.every((own) => this.#standard.has(own)))
      return remembered(this.#brief.grids, key, () => this.#passingGrid(points));
    return remembered(this.#grids, key, () => this.#lastingGrid(points));
  }

  #lastingGrid(points: readonly Float64Array[]): FieldGrid {
    const grid = new Grid(this.arena, this.whole, points);
    if (this.ranks.size === 1) return grid;
    const synthesise = (spectrum: Spectrum, values: readonly Address[]): void => {
      const { data } = this.read(spectrum);
      const address = this.take(data.byteLength);
      this.arena.doubles.set(data, address / 8);
      grid.synthesise({ ...spectrum, address }, values);
      this.giveBack(address, data.byteLength);
    };
    return { points, size: grid.size, bytes: grid.bytes, synthesise };
  }

  #passingGrid(points: readonly Float64Array[]): FieldGrid {
    const size = sizeOf(points.map(({ length }) => length));
    const synthesise = (spectrum: Spectrum, values: readonly Address[]): void => {
      const { re } = valuesOf(this.read(spectrum), points);
      values.forEach((address, k) =>
        this.arena.doubles.set(re.subarray(k * size, (k + 1) * size), address / 8),
      );
    };
    return { points, size, bytes: PAIR * Math.ceil(size / 2), synthesise };
  }

  /** Memory of no particular content, until it is given back. */
  take(bytes: number): Address {
    return this.#spare.get(bytes)?.pop() ?? this.arena.allocate(bytes);
  }

  giveBack(address: Address, bytes: number): void {
    remembered(this.#spare, bytes, () => []).push(address);
  }

  /** Zeroed memory, which lasts as long as any brief work that asks for it. */
  allocate(bytes: number): Address {
    if (!this.#brief) return this.arena.allocate(bytes);
    const address = this.take(bytes);
    this.arena.kernels.fill(address, 0, bytes);
    this.#brief.lent.push([address, bytes]);
    return address;
  }

  /** Does some work that leaves no memory behind, but for tables that any work may want. */
  briefly<T>(work: () => T): T {
    const [outer, own] = [
      this.#brief,
      { grids: new Map<string, FieldGrid>(), lent: new Array<[Address, number]>() },
    ];
    this.#brief = own;
    try {
      return work();
    } finally {
      for (const [address, bytes] of own.lent) this.giveBack(address, bytes);
      this.#brief = outer;
    }
  }

  /** Writes the image of a spectrum under an operator. */
  apply(operator: CurvedOperator, x: Spectrum, out: Address): Spectrum {
    const prepare = (): Playback => actionOf(this.arena, this.basis, operator, x);
    if (operator.isAdHoc && this.#brief) this.arena.scoped(() => prepare()(out, x.address));
    else {
      const known = this.#actions.get(operator) ?? new Map<string, Playback>();
      this.#actions.set(operator, known);
      remembered(known, `${x.rank} ${x.level}`, prepare)(out, x.address);
    }
    return { ...operator.result(this.basis, x), address: out };
  }

  /** One unknown of a state. */
  unknown(state: Address, field: number): Spectrum {
    const { first, shape } = this.symbols.fields[field];
    return { address: state + first * this.spectrumBytes, rank: shape.length, level: 0 };
  }

  /** A copy out of the memory, with the orders of all processes. */
  read({ address, rank, level }: Spectrum): CurvedField {
    const data = this.arena.read(address, this.basis.length(rank));
    this.ranks.sum(data);
    return { basis: this.whole, rank, level, data };
  }
}
