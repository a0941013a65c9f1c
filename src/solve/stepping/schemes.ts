/** The schemes for M X' + L X = F(X, t), each a table for one of the engines. */

/**
 * Stage i solves M X_i + h Σ_(j≤i) H[i][j] L X_j = M X_0 + h Σ_(j<i) A[i][j] F(X_j), and the last
 * stage is the new state. Row i - 1 of `explicit` is A[i], and of `implicit` is H[i].
 */
export interface RungeKutta {
  readonly kind: "runge-kutta";
  readonly order: number;
  readonly explicit: readonly (readonly number[])[];
  readonly implicit: readonly (readonly number[])[];
}

/** (M + γL) X_(n+1) = Σ_j mass[j] M X_(n-j) - stiffness[j] L X_(n-j) + explicit[j] F(X_(n-j)). */
export interface MultistepWeights {
  readonly gamma: number;
  readonly mass: readonly number[];
  readonly stiffness: readonly number[];
  readonly explicit: readonly number[];
}

export interface Multistep {
  readonly kind: "multistep";
  readonly order: number;
  /** The number of states that a step uses, the present one included. */
  readonly depth: number;
  /** Takes this step's size, then the earlier ones. While those are fewer than it wants, it lowers its order. */
  readonly weights: (steps: readonly number[]) => MultistepWeights;
}

/** The linear part is integrated exactly, so it must be diagonal. */
export interface Exponential {
  readonly kind: "exponential";
  readonly order: number;
}

export type Scheme = RungeKutta | Multistep | Exponential;

/**
 * Semi-implicit backward differentiation with variable steps (Ascher, Ruuth and Wetton 1995; Wang and
 * Ruuth 2008): X' is the slope of the polynomial through the states, and F is extrapolated.
 */
const backwardDifferentiation = (order: number): Multistep => ({
  kind: "multistep",
  order,
  depth: order,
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
      stiffness: [],
      explicit: lagrange.map((w) => gamma * w),
    };
  },
});

/** The trapezoidal rule for L, and Euler's for F. */
const trapezoidal = (h: number): MultistepWeights => ({
  gamma: h / 2,
  mass: [1],
  stiffness: [h / 2],
  explicit: [h],
});

/** A second-order scheme in terms of the step h and its ratio ω to the one before (Wang and Ruuth 2008). */
const twoStep = (weights: (h: number, omega: number) => MultistepWeights): Multistep => ({
  kind: "multistep",
  order: 2,
  depth: 2,
  weights: ([h, before]) => (before === undefined ? trapezoidal(h) : weights(h, h / before)),
});

/** F extrapolated to the middle of the step. */
const adamsBashforth = (h: number, omega: number): number[] => [h * (1 + omega / 2), (-h * omega) / 2];

const rungeKutta = (order: number, explicit: number[][], implicit: number[][]): RungeKutta => ({
  kind: "runge-kutta",
  order,
  explicit,
  implicit,
});

const g = 1 - Math.SQRT1_2;
const delta = 1 - 1 / (2 * g);

/**
 * RK111, RK222 and RK443 are the schemes of Ascher, Ruuth and Spiteri (1997) with those numbers. RKSMR is that of
 * Spalart, Moser and Rogers (1991), with its stages summed. ETDRK4 is that of Cox and Matthews (2002).
 */
export const SCHEMES = {
  CNAB1: { kind: "multistep", order: 1, depth: 1, weights: ([h]) => trapezoidal(h) },
  CNAB2: twoStep((h, omega) => ({ ...trapezoidal(h), explicit: adamsBashforth(h, omega) })),
  MCNAB2: twoStep((h, omega) => ({
    gamma: (h * (8 + 1 / omega)) / 16,
    mass: [1],
    stiffness: [(h * (7 - 1 / omega)) / 16, h / 16],
    explicit: adamsBashforth(h, omega),
  })),
  CNLF2: twoStep((h, omega) => {
    const span = h * (1 + omega);
    return {
      gamma: span / (2 * omega),
      mass: [1 - omega ** 2, omega ** 2],
      stiffness: [(span * (1 - 1 / omega)) / 2, span / 2],
      explicit: [span],
    };
  }),
  SBDF1: backwardDifferentiation(1),
  SBDF2: backwardDifferentiation(2),
  SBDF3: backwardDifferentiation(3),
  SBDF4: backwardDifferentiation(4),
  RK111: rungeKutta(1, [[1]], [[0, 1]]),
  RK222: rungeKutta(
    2,
    [[g], [delta, 1 - delta]],
    [
      [0, g],
      [0, 1 - g, g],
    ],
  ),
  RK443: rungeKutta(
    3,
    [[1 / 2], [11 / 18, 1 / 18], [5 / 6, -5 / 6, 1 / 2], [1 / 4, 7 / 4, 3 / 4, -7 / 4]],
    [
      [0, 1 / 2],
      [0, 1 / 6, 1 / 2],
      [0, -1 / 2, 1 / 2, 1 / 2],
      [0, 3 / 2, -3 / 2, 1 / 2, 1 / 2],
    ],
  ),
  RKSMR: rungeKutta(
    2,
    [[8 / 15], [1 / 4, 5 / 12], [1 / 4, 0, 3 / 4]],
    [
      [29 / 96, 37 / 160],
      [29 / 96, 5 / 32, 5 / 24],
      [29 / 96, 5 / 32, 3 / 8, 1 / 6],
    ],
  ),
  ETDRK4: { kind: "exponential", order: 4 },
} as const satisfies Record<string, Scheme>;

/** The number of matrices M + γL that a Runge-Kutta step solves with. */
export const matrixCount = ({ implicit }: RungeKutta): number =>
  new Set(implicit.map((row) => row.at(-1))).size;

/** Whether a step reads L X at its start, as the trapezoidal rule does. It then carries on any error in a pressure. */
export const readsStiffness = (scheme: Scheme): boolean =>
  scheme.kind === "runge-kutta"
    ? scheme.implicit.some((row) => row[0] !== 0)
    : scheme.kind === "multistep" && scheme.weights([1]).stiffness.length > 0;

/** The name of a time-stepping scheme. */
export type SchemeName = keyof typeof SCHEMES;

/** The schemes that need no earlier state. */
export type OneStepName = {
  [Name in SchemeName]: (typeof SCHEMES)[Name] extends Multistep ? never : Name;
}[SchemeName];

export const SCHEME_NAMES = Object.keys(SCHEMES) as SchemeName[];

export const ONE_STEP_NAMES = SCHEME_NAMES.filter(
  (name): name is OneStepName => SCHEMES[name].kind !== "multistep",
);
