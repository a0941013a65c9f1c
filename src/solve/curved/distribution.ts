/**
 * How processes share a curved simulation. Each works on a range of the azimuthal orders m, which no linear operator
 * mixes, and on a range of the grid's second axis, along which its lines in phi are whole. One transpose joins the two.
 */
import { fail } from "../../core/errors.js";
import { tabulate } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Basis } from "../../spaces/curved/basis.js";
import { Grid } from "../../spaces/curved/grid.js";
import type { FieldGrid, Spectrum } from "../../spaces/curved/grid.js";
import type { Ranks } from "../discrete/ranks.js";
import { evenCuts, transpose } from "../discrete/transpose.js";
import type { Side } from "../discrete/transpose.js";

/** Where each process's orders begin, and then their number. On a sphere order m has fewer degrees, so the later ranges are longer. */
export function orderCuts({ space, azimuthal, keys }: Basis, parts: number): number[] {
  const costs = tabulate(azimuthal, (m) => (space.isSpherical ? keys - m : 1));
  const [cuts, total] = [[0], costs.reduce((sum, cost) => sum + cost)];
  for (let [m, done] = [0, 0]; cuts.length < parts;) {
    done += costs[m++];
    if (done + costs[m] / 2 >= (total * cuts.length) / parts || azimuthal - m === parts - cuts.length)
      cuts.push(m);
  }
  return [...cuts, azimuthal];
}

/** Refuses more processes than a basis and its grid can keep busy. */
export function checkRanks(
  { space, azimuthal }: Basis,
  counts: readonly number[],
  { size, mesh }: Ranks,
): void {
  const most = Math.min(azimuthal, counts[1]);
  if (size > most || (mesh?.[1] ?? 1) > 1)
    fail(
      "incompatible",
      `These modes on ${String(space)} allow a mesh of at most ${most} × 1 ranks, which ${(mesh ?? [size]).join(" × ")} cannot be fitted into without leaving one idle. Use other numbers of ranks, or more modes.`,
    );
}

/** One process's part of the grid on which products are taken. */
export class SharedGrid implements FieldGrid {
  readonly points: readonly Float64Array[];
  readonly size: number;
  readonly bytes: number;
  readonly #whole: Grid;
  readonly #own: Grid;
  readonly #sides: readonly Side[];
  /** Every order on this process's lines, and the bytes before its own orders among those on all lines. */
  readonly #waves: Address;
  readonly #offset: number;

  /** The basis has this process's range of orders. */
  constructor(arena: Arena, basis: Basis, ranks: Ranks, points: readonly Float64Array[]) {
    const [b, inner] = [evenCuts(points[1].length, ranks.size), points[2]?.length ?? 1];
    this.#whole = new Grid(arena, basis, points);
    this.#own = new Grid(arena, basis, points.with(1, points[1].subarray(b[ranks.rank], b[ranks.rank + 1])));
    ({ points: this.points, size: this.size, bytes: this.bytes } = this.#own);
    const peers = Array.from({ length: ranks.size }, (_, rank) => rank);
    this.#sides = transpose(arena, ranks, peers, { outer: 1, a: orderCuts(basis, ranks.size), b, inner }, 1);
    this.#waves = arena.allocate(this.#sides[1].bytes);
    this.#offset = basis.range[0] * points[1].length * inner * PAIR;
  }

  synthesise(spectrum: Spectrum, values: readonly Address[]): void {
    const [near, far] = this.#sides;
    this.#whole.toWaves(spectrum, (k, waves) => {
      near.pack(0, waves + this.#offset);
      near.send(1);
      far.unpack(0, this.#waves);
      this.#own.azimuthalStage(false, this.#waves, values[k]);
    });
  }

  analyse(values: readonly Address[], spectrum: Spectrum, isSurface = false): void {
    const [near, far] = this.#sides;
    this.#whole.fromWaves(
      (k, waves) => {
        this.#own.azimuthalStage(true, this.#waves, values[k]);
        far.pack(0, this.#waves);
        far.send(1);
        near.unpack(0, waves + this.#offset);
      },
      spectrum,
      isSurface,
    );
  }
}
