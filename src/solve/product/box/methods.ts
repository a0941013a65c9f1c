/** The choice among the ways to invert a discrete system, by what each is expected to cost. */
import { fail, FunspaceError } from "../../../core/errors.js";
import { EPSILON, formatBytes, LIMITS } from "../../../core/limits.js";
import { firstNonFinite, largest, sizeOf } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { gmres } from "../../../linalg/krylov/gmres.js";
import { directCost, directInverse } from "./direct.js";
import type { Cost } from "./direct.js";
import type { Inverse } from "../../../linalg/sparse/block-lu.js";
import { product, residual } from "../../../linalg/sparse/blocks.js";
import { combined, discretise } from "./discrete.js";
import type { Discrete } from "./discrete.js";
import { failSingular, firstRows, undetermined } from "./gauges.js";
import type { Gauged } from "./gauges.js";
import { isSeparable, separableCost, separableInverse } from "./separable.js";
import { canSmooth, smoothed } from "./smoothing.js";

/** What an inverse is wanted for. */
export interface Use extends Gauged {
  /** About how many solves will share the factors. */
  readonly solves: number;
  readonly needsAdjoint: boolean;
}

export interface Factored extends Inverse {
  /** Refuses a system that is singular to working precision. It may cost a solve. */
  readonly checkRegular: () => void;
}

export interface Plan {
  readonly work: number;
  readonly factor: () => Factored;
}

interface Method extends Cost {
  /** The operations in each solve. */
  readonly each: number;
  readonly kind: "separable" | "direct" | "iterative";
  /** The inverse; or an unknown that is left free; or undefined if this method cannot tell. */
  readonly invert: () => Inverse | number | undefined;
}

/** Operations below which a choice is not worth making, and above which a solve would look like a hang. */
const [TRIFLING, MAX_WORK] = [2e8, 3e11];
/** The degrees of coefficients to try in a preconditioner. */
const DEGREES = [0, 2, 4, 8];
/** What each run of GMRES gains. Refinement runs it twice. */
const ROUGH = 1e-8;
const ROUNDS = 3;

const noAdjoint = (): never => fail("invalid-argument", "A separated system has no adjoint solve.");

function exactMethods(d: Discrete, { displaced, needsAdjoint }: Use): Method[] {
  const cost = directCost(d);
  const direct: Method = {
    ...cost,
    each: 2 * cost.storage,
    kind: "direct",
    invert: () => directInverse(d, firstRows(d, displaced)),
  };
  if (needsAdjoint || !isSeparable(d)) return [direct];
  const invert = (): Inverse | number | undefined => {
    const solve = separableInverse(d);
    return typeof solve === "function" ? { solve, solveAdjoint: noAdjoint } : solve;
  };
  return [{ ...separableCost(d), kind: "separable", invert }, direct];
}

/** GMRES on P⁻¹A, where P is a nearby system. Its residual is then close to the error. */
function iterative(d: Discrete, near: Method, steps: number): Method {
  const each = d.blocks.reduce((sum, { unknown, matrices }) => {
    const { shape } = d.unknowns[unknown];
    return matrices.reduce(
      (total, { entries }, axis) => total + (6 * entries.length * sizeOf(shape)) / shape[axis],
      sum,
    );
  }, near.each);
  const options = { tolerance: ROUGH, size: 200, maxRestarts: 3 };
  const invert = (): Inverse | undefined => {
    const p = near.invert();
    if (typeof p !== "object") return undefined;
    return {
      solve: (b) => gmres((x) => p.solve(product(d, x)), p.solve(b), options),
      solveAdjoint: (x) => p.solveAdjoint(gmres((y) => product(d, p.solveAdjoint(y), true), x, options)),
    };
  };
  return {
    work: near.work,
    storage: near.storage + steps * d.size,
    each: steps * each,
    kind: "iterative",
    invert,
  };
}

/** Iterative refinement, until a correction is so small that the next would be lost in rounding. */
function refined(
  solve: (b: NdArray) => NdArray,
  rest: (x: NdArray, b: NdArray) => NdArray,
  isStable: boolean,
): (b: NdArray) => NdArray {
  return (b) => {
    let x = solve(b);
    for (let round = 0; round < ROUNDS; round++) {
      const r = rest(x, b);
      if (firstNonFinite(r) >= 0 || largest(r) <= 16 * EPSILON * largest(b)) return x;
      const correction = solve(r);
      x = addScaled(x, 1, correction);
      if (largest(correction) <= 10 * ROUGH * largest(x)) return x;
    }
    // A stable method has done what the condition of the system allows, and `checkRegular` judges that.
    return isStable
      ? x
      : fail("no-convergence", "Refinement does not settle. The system may be nearly singular.");
  };
}

/** The inverse by the first method that works. An iteration that stalls gives way to the next method. */
function factorBy(d: Discrete, methods: Method[], isPlain: boolean): Factored {
  const next = (failure: FunspaceError): { inverse: Inverse; kind: Method["kind"] } => {
    for (let method = methods.shift(); method; method = methods.shift()) {
      const inverse = method.invert();
      if (typeof inverse === "number") return failSingular(d.structure, inverse);
      if (inverse === undefined) continue;
      const isStable = method.kind === "direct";
      if (isPlain && isStable) return { inverse, kind: method.kind };
      const solve = refined(inverse.solve, (x, b) => residual(d, x, b), isStable);
      const solveAdjoint = refined(
        inverse.solveAdjoint,
        (y, x) => addScaled(x, -1, product(d, y, true)),
        isStable,
      );
      return { inverse: { solve, solveAdjoint }, kind: method.kind };
    }
    throw failure;
  };
  let current = next(
    new FunspaceError(
      "limit",
      `No method can solve this system at ${d.modes.join(" × ")} modes within ${formatBytes(8 * LIMITS.arrayLength)} and some minutes. Use fewer modes.`,
    ),
  );
  const attempt = (name: keyof Inverse, b: NdArray): NdArray => {
    try {
      return current.inverse[name](b);
    } catch (error) {
      if (!(error instanceof FunspaceError) || error.code !== "no-convergence") throw error;
      current = next(error);
      return attempt(name, b);
    }
  };
  const solve = (b: NdArray): NdArray => attempt("solve", b);
  return {
    solve,
    solveAdjoint: (x) => attempt("solveAdjoint", x),
    checkRegular() {
      const free = current.kind === "separable" ? undefined : undetermined(d, solve);
      if (free !== undefined) failSingular(d.structure, free);
    },
  };
}

/** How to invert a system, which must already be combined with the weights of its use. */
export function planInverse(d: Discrete, use: Use): Plan {
  const total = ({ work, each }: Method): number => work + use.solves * each;
  const methods = exactMethods(d, use);
  if (Math.min(...methods.map(({ work }) => work)) > TRIFLING && canSmooth(d.structure.system)) {
    for (const degree of DEGREES) {
      const near = combined(discretise(smoothed(d.structure, degree), d.modes), use.weights);
      methods.push(...exactMethods(near, use).map((method) => iterative(d, method, 20 + 200 / (degree + 2))));
    }
  }
  const feasible = methods
    .filter(({ work, storage }) => work <= MAX_WORK && storage <= LIMITS.arrayLength)
    .toSorted((a, b) => total(a) - total(b));
  return {
    work: Math.min(...feasible.map(total)),
    // Many solves share a direct factorisation for their speed, and pivoting keeps each backward stable.
    factor: () => factorBy(d, [...feasible], use.solves > 1),
  };
}
