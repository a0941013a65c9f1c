/** The implicit-explicit schemes for M X' + L X = F(X, t), each a table for one of two engines. */

/**
 * Stage i solves M X_i + h Σ_(1≤j≤i) H[i][j] L X_j = M X_0 + h Σ_(j<i) A[i][j] F(X_j), and the last
 * stage is the new state. Row i - 1 of `explicit` starts at j = 0, and of `implicit` at j = 1.
 */
export interface RungeKutta {
  readonly kind: "runge-kutta";
  readonly explicit: readonly (readonly number[])[];
  readonly implicit: readonly (readonly number[])[];
}

/** (M + γL) X_(n+1) = Σ_j mass[j] M X_(n-j) + explicit[j] F(X_(n-j)). */
export interface MultistepWeights {
  readonly gamma: number;
  readonly mass: readonly number[];
  readonly explicit: readonly number[];
}

export interface Multistep {
  readonly kind: "multistep";
  /** The number of earlier states that it uses. */
  readonly depth: number;
  /** Takes this step's size, then the earlier ones. While those are fewer than it wants, it lowers its order. */
  readonly weights: (steps: readonly number[]) => MultistepWeights;
}

/**
 * Semi-implicit backward differentiation with variable steps (Ascher, Ruuth and Wetton 1995; Wang and
 * Ruuth 2008): X' is the slope of the polynomial through the states, and F is extrapolated.
 */
const backwardDifferentiation = (depth: number): Multistep => ({
  kind: "multistep",
  depth,
  weights(steps) {
    // With the earlier states at distances τ_j, Lagrange's weights at the new time are Π τ_k/(τ_k - τ_j).
    const ages = steps.map((_, j) => steps.slice(0, j + 1).reduce((sum, step) => sum + step));
    const lagrange = ages.map((age, j) =>
      ages.reduce((weight, other, k) => (k === j ? weight : (weight * other) / (other - age)), 1),
    );
    const gamma = 1 / ages.reduce((sum, age) => sum + 1 / age, 0);
    return {
      gamma,
      mass: lagrange.map((w, j) => (gamma * w) / ages[j]),
      explicit: lagrange.map((w) => gamma * w),
    };
  },
});

const g = 1 - Math.SQRT1_2;
const delta = 1 - 1 / (2 * g);

/** The Runge-Kutta tables are schemes (2,2,2) and (4,4,3) of Ascher, Ruuth and Spiteri (1997). */
export const SCHEMES = {
  SBDF1: backwardDifferentiation(1),
  SBDF2: backwardDifferentiation(2),
  RK222: { kind: "runge-kutta", explicit: [[g], [delta, 1 - delta]], implicit: [[g], [1 - g, g]] },
  RK443: {
    kind: "runge-kutta",
    explicit: [[1 / 2], [11 / 18, 1 / 18], [5 / 6, -5 / 6, 1 / 2], [1 / 4, 7 / 4, 3 / 4, -7 / 4]],
    implicit: [[1 / 2], [1 / 6, 1 / 2], [-1 / 2, 1 / 2, 1 / 2], [3 / 2, -3 / 2, 1 / 2, 1 / 2]],
  },
} as const satisfies Record<string, RungeKutta | Multistep>;

export type SchemeName = keyof typeof SCHEMES;
