/** Units and scales for the unknowns of a system, so that pivots, tails and errors do not depend on those that it was written in. */
import { type Offsets, structuralOffsets } from "../../equations/structure.js";

/** Added to the binary logarithm of a size, to make it a signature: a whole number that is not negative. */
const OFFSET = 2200;

/** The logarithms of the sizes of some terms, and the transversal of their first columns whose product is largest. */
function assignment(sizes: readonly (readonly number[])[]): {
  signature: number[][];
  offsets: Offsets | undefined;
} {
  const signature = sizes.map((row) =>
    row.map((size) => OFFSET + Math.round(Math.log2(size / Math.max(...row)))),
  );
  const isUsable = sizes.every((row) => row.length >= sizes.length) && !signature.flat().some(Number.isNaN);
  return {
    signature,
    offsets: isUsable ? structuralOffsets(signature.map((row) => row.slice(0, sizes.length))) : undefined,
  };
}

/**
 * Powers of two for the unknowns, given the size of the term in unknown j of equation i. In those units each equation
 * has an unknown of its own whose term is its largest (Olschowka and Neumaier 1996). That is the assignment problem of
 * structural analysis, on logarithms. Unknowns past the number of equations, such as constants, are made to count in one.
 */
export function unitsOf(sizes: readonly (readonly number[])[], count = sizes[0]?.length ?? 0): number[] {
  if (count === 1) return [1];
  const { signature, offsets } = assignment(sizes);
  const shifts = offsets?.equations;
  return Array.from({ length: count }, (_, j) => {
    const level = shifts ? Math.max(...signature.map((row, i) => row[j] + shifts[i])) : NaN;
    return Number.isFinite(level) ? 2 ** (OFFSET - level) : 1;
  });
}

/**
 * The sizes that some unknowns would have if no terms cancelled. The velocity of a fluid at rest is rounding error, and
 * its natural size is that which the pressure gradient would drive. An unknown that nothing drives keeps its own size,
 * however large the others are.
 *
 * `terms[i][j]` is the size of the term in row i for a unit of unknown j. The first `functions` rows and unknowns are
 * differential equations and their functions; the rest are conditions and constants. A row may have a `source` too.
 */
export function naturalSizes(
  terms: readonly (readonly number[])[],
  sizes: readonly number[],
  functions: number,
  sources: readonly number[] = [],
): number[] {
  const natural = [...sizes];
  const owners = assignment(terms.slice(0, functions)).offsets?.owners;
  if (!owners) return sizes.map(() => Math.max(...sizes));
  /** The size of unknown j at which its term in row i would match the largest there. */
  const balancing = (i: number, j: number): number =>
    Math.max(sources[i] ?? 0, ...terms[i].map((term, k) => term * natural[k])) / terms[i][j];
  // No cycle of the best transversal has a gain, so as many passes as unknowns reach the fixed point.
  for (let pass = 0; pass < sizes.length; pass++) {
    natural.forEach((size, j) => {
      const least =
        j < functions
          ? balancing(owners[j], j)
          : Math.min(...terms.map((_, i) => balancing(i, j) || Infinity));
      if (least > size && least < Infinity) natural[j] = least;
    });
  }
  return natural;
}

/** An unknown below this share of its natural size is judged by that share, since it may be zero but for rounding. It is empirical. */
export const NEGLIGIBLE = 1e-3;

/** The size against which the errors of each unknown are judged. */
export const scalesOf = (sizes: readonly number[], natural: readonly number[]): number[] =>
  sizes.map((size, j) => Math.max(size, NEGLIGIBLE * natural[j]));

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

  /** Those of αM + βL. */
  combined(alpha: number, beta: number): number[][] {
    return this.#mass.map((row, i) => row.map((size, j) => alpha * size + beta * this.#stiffness[i][j]));
  }

  /** The units for αM + βL. A factor of a whole equation makes no difference. */
  units(alpha: number, beta: number): number[] {
    return unitsOf(this.combined(alpha, beta), this.unknowns);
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
