/**
 * Gauss rules for a measure on t > 0, in O(n²). Its Jacobi matrix is given as a product of two bidiagonal
 * ones, with diagonal q_k + e_k and off-diagonal √(q_k e_(k+1)). The recurrence in that form never adds t to
 * a larger number, so the nodes nearest 0, and hence their weights, keep their relative accuracy.
 */
import { fail } from "../core/errors.js";
import { tabulate } from "../core/ndarray.js";

/** The factors of a Jacobi matrix: q_k for k ≥ 0, and e_k for k ≥ 1. */
export interface Chain {
  readonly q: (k: number) => number;
  readonly e: (k: number) => number;
}

/** The orthonormal polynomials p_0 = 1, ..., p_n at a point. */
export interface Probe {
  readonly t: number;
  /** The number of zeros of p_n below t, which is the number of changes of sign. */
  readonly zerosBelow: number;
  /** Newton's step towards a zero of p_n. */
  readonly step: number;
  /** 1/Σ p_k² over k < n is `weight`·2^`exponent`. At a node it is that node's share of the mass. */
  readonly weight: number;
  readonly exponent: number;
  /** The derivative of the logarithm of that share. */
  readonly drift: number;
}

const RESCALE_BITS = 200;
const [HUGE, TINY] = [2 ** RESCALE_BITS, 2 ** -RESCALE_BITS];

/** Evaluates by g_k = (√e_k g_(k-1) - t p_k)/√q_k and p_(k+1) = (√q_k p_k + g_k)/√e_(k+1). */
export function prober({ q, e }: Chain, n: number): (t: number) => Probe {
  const gFromG = tabulate(n, (k) => (k === 0 ? 0 : Math.sqrt(e(k) / q(k))));
  const gFromP = tabulate(n, (k) => 1 / Math.sqrt(q(k)));
  const pFromP = tabulate(n, (k) => Math.sqrt(q(k) / e(k + 1)));
  const pFromG = tabulate(n, (k) => 1 / Math.sqrt(e(k + 1)));
  return (t) => {
    let p = 1,
      g = 0,
      dp = 0,
      dg = 0,
      squares = 0,
      slopes = 0,
      zerosBelow = 0,
      exponent = 0;
    for (let k = 0; k < n; k++) {
      squares += p * p;
      slopes += p * dp;
      dg = gFromG[k] * dg - gFromP[k] * (p + t * dp);
      g = gFromG[k] * g - gFromP[k] * t * p;
      dp = pFromP[k] * dp + pFromG[k] * dg;
      const next = pFromP[k] * p + pFromG[k] * g;
      zerosBelow += +(next < 0) ^ +(p < 0);
      p = next;
      if (Math.abs(p) > HUGE) {
        [p, g, dp, dg, squares, slopes] = [
          p * TINY,
          g * TINY,
          dp * TINY,
          dg * TINY,
          squares * TINY ** 2,
          slopes * TINY ** 2,
        ];
        exponent -= 2 * RESCALE_BITS;
      }
    }
    return { t, zerosBelow, step: -p / dp, weight: 1 / squares, exponent, drift: (-2 * slopes) / squares };
  };
}

/** A node, and its share `weight`·2^`exponent` of the mass. */
export type Node = Pick<Probe, "t" | "weight" | "exponent">;

/** Zero number j, between two bounds. Newton's step is taken only where the signs show that it aims at that zero. */
function findNode(probe: (t: number) => Probe, j: number, guess: number, low: number, high: number): Node {
  const floor = low;
  for (let t = guess, iteration = 0; iteration < 2000; iteration++) {
    if (!(t > low && t < high)) t = (low + high) / 2;
    const { zerosBelow, step, weight, exponent, drift } = probe(t);
    const isAimed = (zerosBelow === j && step >= 0) || (zerosBelow === j + 1 && step <= 0);
    if (isAimed && Math.abs(step) <= 1e-9 * (t - floor) && Math.abs(drift * step) <= 1e-9) {
      const node = t + step;
      return { t: node, weight: weight * (1 + drift * (node - t)), exponent };
    }
    if (zerosBelow <= j) low = t;
    else high = t;
    if (isAimed) t += step;
  }
  return fail("no-convergence", `Node ${j} of a Gauss rule was not found. Use smaller parameters.`);
}

/** The first nodes, all of which lie below a bound. */
export function firstNodes(probe: (t: number) => Probe, count: number, bound: number): Node[] {
  const nodes: Node[] = [];
  for (let j = 0; j < count; j++) {
    const [a, b, c, d] = [1, 2, 3, 4].map((back) => nodes[j - back]?.t ?? 0);
    nodes.push(findNode(probe, j, 4 * a - 6 * b + 4 * c - d, a, bound));
  }
  return nodes;
}
