/** Units for the unknowns of a linear system, so that pivots and ranks do not depend on those that it was written in. */
import { structuralOffsets } from "../../equations/structure.js";

/** Added to the binary logarithm of a size, to make it a signature: a whole number that is not negative. */
const OFFSET = 2200;

/**
 * Powers of two for the unknowns, given the size of the term in unknown j of equation i. In those units each equation
 * has an unknown of its own whose term is its largest (Olschowka and Neumaier 1996). That is the assignment problem of
 * structural analysis, on logarithms. Unknowns past the number of equations, such as constants, are made to count in one.
 */
export function unitsOf(sizes: readonly (readonly number[])[], count = sizes[0]?.length ?? 0): number[] {
  const signature = sizes.map((row) =>
    row.map((size) => OFFSET + Math.round(Math.log2(size / Math.max(...row)))),
  );
  const isUsable = count > 1 && count >= sizes.length && !signature.flat().some(Number.isNaN);
  const shifts = isUsable
    ? structuralOffsets(signature.map((row) => row.slice(0, sizes.length)))?.equations
    : undefined;
  return Array.from({ length: count }, (_, j) => {
    const level = shifts ? Math.max(...signature.map((row, i) => row[j] + shifts[i])) : NaN;
    return Number.isFinite(level) ? 2 ** (OFFSET - level) : 1;
  });
}

/** The sizes of the terms of M and of L, by interior equation and unknown. */
export class TermSizes {
  readonly #mass: number[][];
  readonly #stiffness: number[][];

  constructor(
    equations: number,
    readonly unknowns: number,
  ) {
    [this.#mass, this.#stiffness] = [0, 1].map(() =>
      Array.from({ length: equations }, () => Array.from({ length: unknowns }, () => 0)),
    );
  }

  include(equation: number, unknown: number, isRate: boolean, size: number): void {
    const row = (isRate ? this.#mass : this.#stiffness)[equation];
    row[unknown] = Math.max(row[unknown], size);
  }

  /** The units for αM + βL. A factor of a whole equation makes no difference. */
  units(alpha: number, beta: number): number[] {
    return unitsOf(
      this.#mass.map((row, i) => row.map((size, j) => alpha * size + beta * this.#stiffness[i][j])),
      this.unknowns,
    );
  }

  /** The shortest time in which L changes an unknown through its own equation, or Infinity if it changes none so. */
  get timeScale(): number {
    return Math.min(
      ...this.#mass.flatMap((row, i) => row.map((size, j) => size / this.#stiffness[i][j] || Infinity)),
    );
  }

  /** A γ of no special value, at which M and γL both count. */
  get genericStep(): number {
    return Math.SQRT2 * (Number.isFinite(this.timeScale) ? this.timeScale : 1);
  }
}
