/** The singular values of the resolvent (sM + L)⁻¹ between two norms, at one size after another. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { magnitudes, type NdArray, vector } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import { checkSolution, column, norm } from "../../linalg/dense/matrix.js";
import { lanczosSvd } from "../../linalg/krylov/singular.js";
import { tailOf } from "../discrete/accuracy.js";
import { MASS } from "../discrete/pencil.js";
import { type Estimate, settler } from "../linearised/convergence.js";
import { type Matrices, typicalRate } from "../linearised/matrices.js";
import { attempt } from "../linearised/newton.js";
import { type Modes, type Perturbations, type Share, shortened } from "../linearised/perturbations.js";
import { sizesOf } from "../linearised/states.js";
import type { State } from "../linearised/system.js";
import { componentUnits } from "./balancing.js";
import { checkForced, Forcings } from "./forcing.js";
import { hasRegion, Measure } from "./measure.js";

/** The singular triplets at one s. */
export interface Gains extends Estimate {
  /** The gains, greatest first. At an eigenvalue there is one, which is infinite. */
  readonly values: number[];
  /** The forcing times its weights, and the response, that go with a gain. Each is multiplied by it. */
  readonly forcing: (index: number) => State;
  readonly response: (index: number) => State;
}

/** A region cuts a forcing off sharply, so that gains converge only like a power of the size. */
const [TOLERANCE, WITH_REGION] = [1e-9, 1e-6];
/** The relative change in the equations that rounding amounts to. */
const ROUNDING = 1e-13;

const AT_EIGENVALUE: Gains = {
  values: [Infinity],
  noise: 0,
  tail: () => 0,
  forcing: () => [],
  response: () => [],
};

/** The size of the resolvent as a time, whatever the units: of M x beside b in the rows that are forced, or of a second step beside the first. */
function responseTime(matrices: Matrices, solve: (b: NdArray) => NdArray, b: NdArray): number {
  const [x, forced] = [solve(b), magnitudes(b)];
  const image = matrices.apply(MASS, x);
  const own = norm(vector(magnitudes(image).filter((_, row) => forced[row] > 0)));
  return Math.max(own / norm(b), norm(solve(image)) / norm(x)) || 0;
}

/** Prepares for one size, and gives the gains at any s. */
function atSize(
  p: Perturbations,
  from: readonly Share[],
  to: readonly Share[],
  count: number,
  modes: Modes,
): (s: Complex) => Gains {
  const matrices = p.matrices(modes);
  const short = shortened(p, modes);
  const forcings = new Forcings(
    p,
    matrices,
    from.map(({ component }) => component),
    short,
  );
  const [input, output, rate] = [
    new Measure(p, from, short, -1),
    new Measure(p, to, modes),
    typicalRate(matrices),
  ];
  return (s) => {
    const gains = attempt((): Gains => {
      const factors = matrices.factor({ mass: s, stiffness: C.ONE });
      const rightsOf = (z: NdArray): State => p.rightsOf(forcings.withMoments(input.sampleAdjoint(z)));
      const respond = (z: NdArray): State =>
        matrices.stateOf(checkSolution(factors.solve(matrices.rows(rightsOf(z)))));
      const dual = (z: NdArray): State =>
        forcings.dualOf(checkSolution(factors.solveAdjoint(matrices.vectorOf(output.sampleAdjoint(z)))));
      // Where the forcing cannot reach the fields that are observed, there are only rounding errors to find.
      const probe = respond(vector(normals(randomStream(0), input.size)));
      const isUnreached = (units?: readonly number[]): boolean => {
        const sizes = sizesOf(probe).map((size, j) => size / (units?.[j] ?? 1));
        return to.every(({ component }) => sizes[component] <= ROUNDING * Math.max(...sizes));
      };
      if (isUnreached() && isUnreached(componentUnits(p))) return { ...AT_EIGENVALUE, values: [] };
      const { u, values, v } = lanczosSvd(
        {
          rows: output.size,
          columns: input.size,
          apply: (z) => output.sample(respond(z)),
          applyAdjoint: (z) => input.sample(dual(z)),
        },
        { count },
      );
      const response = (index: number): State => respond(column(v, index));
      const forcing = (index: number): State => dual(column(u, index));
      const noise =
        ROUNDING *
        (rate + C.abs(s)) *
        responseTime(matrices, factors.solve, matrices.rows(rightsOf(column(v, 0))));
      return {
        values: Array.from(values).filter((gain) => gain > ROUNDING * values[0]),
        noise,
        tail: () => tailOf(matrices.fieldsOf(matrices.vectorOf(response(0)))),
        // A gain is right to twice as many digits as its modes.
        isAccepted: () => !p.failureOf?.(s, response(0), rightsOf(column(v, 0)), WITH_REGION),
        forcing,
        response,
      };
    });
    if (!(gains instanceof FunspaceError)) return gains;
    if (gains.code === "ill-posed") return AT_EIGENVALUE;
    throw gains;
  };
}

/** Gives the converged gains at any s, for forcings in one norm and responses in another. */
export function gainsBetween(
  p: Perturbations,
  from: readonly Share[],
  to: readonly Share[],
  count: number,
  tolerance?: number,
): (s: Complex) => Gains {
  checkForced(
    p,
    from.map(({ component }) => component),
  );
  const settle = settler(p, "gain", tolerance ?? (hasRegion([...from, ...to]) ? WITH_REGION : TOLERANCE));
  const prepared = new Map<Modes, (s: Complex) => Gains>();
  return (s) =>
    settle((modes) => {
      const gainsAt = prepared.get(modes) ?? atSize(p, from, to, count, modes);
      prepared.set(modes, gainsAt);
      const gains = gainsAt(s);
      return gains.noise < 1 ? gains : AT_EIGENVALUE;
    });
}
