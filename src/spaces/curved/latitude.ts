/** Transforms between the degrees of spin-weighted harmonics and values at some colatitudes. */
import { remembered } from "../../core/memo.js";
import { tabulate } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { applyTable, spreadEvenly } from "../../transforms/tables.js";
import type { Strided } from "../../transforms/tables.js";
import type { Basis } from "./basis.js";
import { unitRule } from "./jacobi.js";
import { harmonicTable, mirrorOf } from "./spin.js";

/** Coefficients are laid out as [component][m][ℓ][r], and values as [component][m][theta][r]. */
export class Latitudes {
  readonly #tables = new Map<string, Address[]>();
  /**
   * With one radius, reading the table is all the work. A grid that is symmetric about the equator then lets the
   * spins s and -s share one reading, since Y^-s(θ) = (-1)^(ℓ+m) Y^s(π - θ).
   */
  readonly #isPaired: boolean;

  constructor(
    readonly arena: Arena,
    readonly basis: Basis,
    readonly theta: Float64Array,
    readonly radii: number,
  ) {
    this.#isPaired =
      radii === 1 && theta.every((x, j) => Math.abs(x + theta[theta.length - 1 - j] - Math.PI) < 1e-15);
  }

  /** For each m, the matrix of a transform by rows. On the way forward it has the weights of Gauss's rule. */
  #matrices(isForward: boolean, spin: number): Address[] {
    const { arena, basis, theta } = this;
    return remembered(this.#tables, `${isForward} ${spin}`, () => {
      const weights = isForward ? unitRule(theta.length, 0).weights : undefined;
      return Array.from({ length: basis.range[1] }, (_, m) => {
        if (m < basis.range[0]) return 0;
        const [table, degrees, points] = [
          harmonicTable(spin, m, basis.keys, theta),
          basis.keys - m,
          theta.length,
        ];
        const entry = (at: number): number =>
          weights
            ? table[at] * weights[at % points]
            : table[(at % degrees) * points + Math.floor(at / degrees)];
        return arena.store(tabulate(table.length, entry));
      });
    });
  }

  /** Negates the odd degrees of one component. */
  #alternate(coefficients: Address): void {
    const [memory, { azimuthal, keys }] = [this.arena.doubles, this.basis];
    for (let m = 0; m < azimuthal; m++) {
      for (
        let at = coefficients / 8 + 2 * (m * keys + m + 1), end = coefficients / 8 + 2 * (m + 1) * keys;
        at < end;
        at += 4
      ) {
        memory[at] = -memory[at];
        memory[at + 1] = -memory[at + 1];
      }
    }
  }

  /** Exchanges north and south in one component. */
  #reflect(values: Address): void {
    const [memory, width] = [this.arena.doubles, 2 * this.theta.length];
    for (let start = values / 8, end = start + this.basis.azimuthal * width; start < end; start += width) {
      for (let i = start, j = start + width - 2; i < j; i += 2, j -= 2) {
        const re = memory[i];
        const im = memory[i + 1];
        memory[i] = memory[j];
        memory[i + 1] = memory[j + 1];
        memory[j] = re;
        memory[j + 1] = im;
      }
    }
  }

  /** Transforms all the spin components of a tensor, and may overwrite those that it reads. */
  transform(isForward: boolean, rank: number, coefficients: Address, values: Address): void {
    const [{ basis, radii }, points] = [this, this.theta.length];
    const [{ azimuthal, keys }, line] = [basis, PAIR * radii];
    const [cBytes, vBytes] = [azimuthal * keys * line, azimuthal * points * line];
    for (let k = 0; k < basis.components(rank); k++) {
      const gap = this.#isPaired ? mirrorOf(basis.dimension, rank, k) - k : 0;
      if (gap < 0) continue;
      const [c, v, matrices] = [
        coefficients + k * cBytes,
        values + k * vBytes,
        this.#matrices(isForward, basis.spin(rank, k)),
      ];
      const [columns, cStep, vStep] = gap > 0 ? [2, gap * cBytes, gap * vBytes] : [radii, PAIR, PAIR];
      const mirrors = gap > 0 ? [() => this.#alternate(c + cStep), () => this.#reflect(v + vStep)] : [];
      mirrors[Number(isForward)]?.();
      spreadEvenly(this.arena, basis.range[1] - basis.range[0], (own) => {
        const m = basis.range[0] + own;
        const degrees = keys - m;
        const table: Strided = isForward ? [matrices[m], 8 * points, 8] : [matrices[m], 8, 8 * degrees];
        const [low, north] = [c + (m * keys + m) * line, v + m * points * line];
        applyTable(
          this.arena,
          isForward,
          [degrees, points, columns],
          table,
          [low, line, cStep],
          [north, line, vStep],
        );
      });
      mirrors[Number(!isForward)]?.();
    }
  }
}
