/** The left sides of M X′ + L X = F at a fixed size, on vectors in an arena. Time stepping is written on this alone. */
import type { Complex } from "../../core/complex.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Node } from "../../equations/graph.js";
import type { Address } from "../../kernels/module.js";

/** Work that has been prepared on fixed addresses. */
export type Work = () => void;

/** An equation, with its rows in every subproblem. */
export interface SteppedEquation {
  /** Whether it has no derivative in time. */
  readonly isAlgebraic: boolean;
  /** Whether its right side is known as well. Its rows then hold exactly at each stage, and are no part of M, L or F. */
  readonly isImposed: boolean;
  /** The components of its right side. */
  readonly right: readonly Node[];
}

/** Which kind of equation has some terms on its left side, and some components on its right. */
export function steppedEquation(
  terms: readonly { readonly isRate: boolean }[],
  right: readonly Node[],
): SteppedEquation {
  const isAlgebraic = !terms.some(({ isRate }) => isRate);
  return { isAlgebraic, isImposed: isAlgebraic && !right.some((node) => node.hasUnknown), right };
}

/** M, L, or the imposed rows. */
export type PencilPart = "mass" | "stiffness" | "imposed";

export const partOfTerm = (
  { isImposed }: SteppedEquation,
  { isRate }: { readonly isRate: boolean },
): PencilPart => (isImposed ? "imposed" : isRate ? "mass" : "stiffness");

/** A complex entry of a vector of rows. Places count doubles. */
export interface RowPlace {
  readonly equation: number;
  readonly place: number;
  /** That of its basis function. */
  readonly degree: number;
}

/** A row that a gauge displaces, and that a solve therefore ignores. */
export interface DisplacedRow extends RowPlace {
  /** Its entries in M and in L, by their places in the state. */
  readonly entries: readonly { readonly column: number; readonly value: Complex; readonly isRate: boolean }[];
  /** The low rows of every equation in its subproblem. */
  readonly subproblem: readonly RowPlace[];
}

/** Room for the factors of one matrix: M + γL, with the imposed rows as they are. */
export interface ImplicitFactors {
  /** It is `ill-posed` if the matrix is singular. */
  refactor(gamma: number): void;
  /** Sets the state to the solution. If the problem has gauges, b is left as it was but for rounding. */
  solve(b: Address): void;
}

/** Some consecutive entries of the state, and the rows of their equations, which lie `stride` bytes apart. */
export interface DiagonalRun {
  readonly entry: number;
  readonly rowOffset: number;
  readonly stride: number;
  readonly count: number;
}

/**
 * A system in which each entry of the state evolves by itself, as m X′ + l X = F. If the state holds real parts a and
 * then imaginary parts b, its two halves have the m and l of a + ib and of a - ib.
 */
export interface Diagonal {
  readonly mass: NdArray;
  readonly stiffness: NdArray;
  readonly runs: readonly DiagonalRun[];
}

export interface MatrixPencil {
  readonly equations: readonly SteppedEquation[];
  /** For each component of the unknowns, whether its derivative in time appears. */
  readonly evolving: readonly boolean[];
  /** See `TermSizes`. */
  readonly timeScale: number;
  readonly rowBytes: number;
  /** The number of equal parts of a vector of rows that threads may share out. */
  readonly rowParts: number;
  /** The displaced rows that this process holds. */
  readonly displaced: readonly DisplacedRow[];
  /** Visits the runs of doubles that an equation has in a vector of rows. */
  forEachRun(equation: number, visit: (start: number, end: number) => void): void;
  /** The number of degrees that a component keeps along an axis, if conditions take some away. */
  kept(component: number, axis: number): number | undefined;
  /** Prepares the product of one part of the left sides with the state. */
  product(part: PencilPart, out: Address): Work;
  /** Compiles the right sides of some equations, and then prepares to write them into any vector whose other rows are zero. */
  rightSides(equations: readonly number[]): (out: Address) => (time: number) => void;
  /** It allocates, and an arena frees only as a stack, so each result serves for one γ after another. */
  factors(): ImplicitFactors;
  diagonal(): Diagonal | undefined;
}
