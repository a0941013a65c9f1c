/**
 * A trigonometric polynomial as short Taylor series on equal cells.
 *
 * A series of degree n has |f^(p)| ≤ n^p max|f| (Bernstein), so on a cell of half-width π/2n its Taylor
 * terms fall like (π/2)^p/p!. About twenty FFTs thus give a form that costs O(1) to use anywhere.
 * A Chebyshev series is such a polynomial in θ = acos x.
 */
import { EPSILON } from "../core/limits.js";
import { tabulate, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { PAIR, workspace } from "../kernels/arena.js";
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";
import { evenlySpaced, lineTransform, prepareTables } from "./lines.js";
import { fastLength } from "./plans.js";
import { sumAt } from "./series.js";

export interface TaylorCells {
  /** Cell j is centred on θ = 2hj, where h is the half-width. Both ends of the range are centres. */
  readonly count: number;
  readonly halfWidth: number;
  /** The last angle: π or 2π. */
  readonly range: number;
  readonly terms: number;
  /** Shape [count, terms]: f(2hj + hs) = Σ table[j, p] s^p for |s| ≤ 1. */
  readonly table: Float64Array;
}

/** The cells of Σ c_k exp(ikθ), given for k ≥ 0 with c_-k = conj c_k, over [0, π] or [0, 2π]. */
export function taylorCells(spectrum: NdArray, halfTurns: 1 | 2): TaylorCells {
  const modes = spectrum.re.length;
  const points = fastLength(Math.max(2 * modes, 16));
  const halfWidth = Math.PI / points;
  let terms = 2;
  for (let bound = 1; bound > EPSILON / 8; terms += 2)
    bound *= (modes * halfWidth) ** 2 / (terms * (terms - 1));
  const count = (halfTurns * points) / 2 + 1;
  const table = zeros([count, terms]).re;

  const arena = workspace();
  const size = { kind: "real", points, modes } as const;
  prepareTables(arena, size);
  arena.scoped(() => {
    // Rows p and p + 1 of c_k (ikh)^p / p! share a pass through the FFT, and lie side by side before and after it.
    const [rows, values] = [arena.allocate(2 * PAIR * modes), arena.allocate(PAIR * points)];
    const { backward } = lineTransform(arena, size, evenlySpaced(PAIR, 8), evenlySpaced(2 * PAIR, PAIR, 8));
    const [c, x] = [arena.view(rows, 4 * modes), arena.view(values, 2 * points)];
    for (let k = 0; k < modes; k++) {
      c[4 * k] = spectrum.re[k];
      c[4 * k + 1] = spectrum.im ? spectrum.im[k] : 0;
    }
    const advance = (from: number, to: number, p: number): void => {
      for (let k = 0; k < modes; k++) {
        const factor = (k * halfWidth) / p;
        c[4 * k + to] = -factor * c[4 * k + from + 1];
        c[4 * k + to + 1] = factor * c[4 * k + from];
      }
    };
    for (let p = 0; p < terms; p += 2) {
      if (p > 0) advance(2, 0, p);
      advance(0, 2, p + 1);
      backward(values, rows, 2);
      for (let j = 0; j < count; j++) {
        const at = j < points ? 2 * j : 0;
        table[j * terms + p] = x[at];
        table[j * terms + p + 1] = x[at + 1];
      }
    }
  });
  return { count, halfWidth, range: halfTurns * Math.PI, terms, table };
}

/** Enough to reach rounding error for |t| ≤ 1/2. */
const ARC_SINE_TERMS = 24;

/** The a_k of asin t = t + Σ a_k t^(2k+3), from the binomial series of its derivative. */
function arcSineSeries(arena: Arena): Address {
  let central = 1;
  return arena.store(tabulate(ARC_SINE_TERMS, (k) => (central *= (2 * k + 1) / (2 * k + 2)) / (2 * k + 3)));
}

/** The sums at angles within the range of the cells, or at the angles whose cosines are given. `out` may be the points. */
export function sumCells(
  { halfWidth, terms, table }: TaylorCells,
  points: Float64Array,
  given: "angles" | "cosines",
  out?: Float64Array,
): Float64Array {
  return sumAt(
    points,
    (arena, x, count) => {
      if (given === "cosines") arena.kernels.arcCosines(arcSineSeries(arena), ARC_SINE_TERMS, x, count);
      arena.kernels.sumCells(arena.store(table), terms, halfWidth, x, count);
    },
    out,
  );
}

/** Whether building cells beats summing a series directly at some points. The costs, in nanoseconds, are empirical. */
export const cellsPayOff = (length: number, points: number): boolean =>
  0.25 * length * points > 200 * length + 15 * points;
