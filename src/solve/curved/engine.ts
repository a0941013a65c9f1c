/** The memory, grids and operators of one curved basis, which all the work at that resolution shares. */
import { remembered } from "../../core/memo.js";
import { sizeOf } from "../../core/ndarray.js";
import type { Symbols } from "../../equations/symbols.js";
import type { CurvedField } from "../../fun/curved/field.js";
import { Arena, checkMemory } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Playback } from "../../linalg/records.js";
import { actionOf } from "../../spaces/curved/action.js";
import type { Basis } from "../../spaces/curved/basis.js";
import { Grid } from "../../spaces/curved/grid.js";
import type { Spectrum } from "../../spaces/curved/grid.js";
import type { CurvedOperator } from "../../spaces/curved/operators.js";
import type { Helpers } from "../discrete/ranks.js";

/** The arrays of grid values that a modest problem holds at once, for each component of its unknowns. */
const ARRAYS = 8;
/** The tables of harmonics that it uses, one for each spin and direction. */
const TABLES = 5;

export class Engine {
  readonly arena: Arena;
  readonly clock = { iteration: 0, step: 0 };
  /** The grid on which products are taken. */
  readonly grid: Grid;
  /** A state is the spectra of all components, one after another. */
  readonly stateBytes: number;
  readonly spectrumBytes: number;
  readonly #grids = new Map<string, Grid>();
  readonly #actions = new WeakMap<CurvedOperator, Map<string, Playback>>();
  readonly #spare = new Map<number, Address[]>();

  constructor(
    readonly basis: Basis,
    readonly symbols: Symbols,
    dealias: readonly number[] = basis.sizes.map(() => 1.5),
    threads?: Helpers["engine"],
  ) {
    this.arena = new Arena(threads);
    const counts = basis.gridSizes(dealias);
    const components = symbols.fields.reduce((count, { shape }) => count + sizeOf(shape), 0);
    const harmonics = basis.space.isSpherical
      ? basis.azimuthal * (basis.keys - basis.azimuthal / 2) * counts[1]
      : 0;
    checkMemory(8 * (ARRAYS * components * sizeOf(counts) + TABLES * harmonics), "about");
    this.spectrumBytes = 8 * basis.length(0);
    this.stateBytes = components * this.spectrumBytes;
    this.grid = this.gridOf(basis.space.points(counts));
  }

  gridOf(points: readonly Float64Array[]): Grid {
    return remembered(this.#grids, points.join(";"), () => new Grid(this.arena, this.basis, points));
  }

  /** Memory of no particular content, until it is given back. */
  take(bytes: number): Address {
    return this.#spare.get(bytes)?.pop() ?? this.arena.allocate(bytes);
  }

  giveBack(address: Address, bytes: number): void {
    remembered(this.#spare, bytes, () => []).push(address);
  }

  /** Writes the image of a spectrum under an operator. */
  apply(operator: CurvedOperator, x: Spectrum, out: Address): Spectrum {
    const known = this.#actions.get(operator) ?? new Map<string, Playback>();
    this.#actions.set(operator, known);
    remembered(known, `${x.rank} ${x.level}`, () => actionOf(this.arena, this.basis, operator, x))(
      out,
      x.address,
    );
    return { ...operator.result(this.basis, x), address: out };
  }

  /** One unknown of a state. */
  unknown(state: Address, field: number): Spectrum {
    const { first, shape } = this.symbols.fields[field];
    return { address: state + first * this.spectrumBytes, rank: shape.length, level: 0 };
  }

  /** A copy out of the memory. */
  read({ address, rank, level }: Spectrum): CurvedField {
    return { basis: this.basis, rank, level, data: this.arena.read(address, this.basis.length(rank)) };
  }
}
