/** The singular values of the resolvent (sM + L)⁻¹ between two norms, at one size after another. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { largest, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import { checkSolution, column } from "../../linalg/dense/matrix.js";
import { lanczosSvd } from "../../linalg/krylov/singular.js";
import { tailOf } from "../discrete/accuracy.js";
import { settler } from "../linearised/convergence.js";
import type { Estimate } from "../linearised/convergence.js";
import { typicalRate } from "../linearised/matrices.js";
import { attempt } from "../linearised/newton.js";
import { shortened } from "../linearised/perturbations.js";
import type { Modes, Perturbations, Share } from "../linearised/perturbations.js";
import type { State } from "../linearised/system.js";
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
      const respond = (z: NdArray): State =>
        matrices.stateOf(
          checkSolution(
            factors.solve(matrices.rows(p.rightsOf(forcings.withMoments(input.sampleAdjoint(z))))),
          ),
        );
      const dual = (z: NdArray): State =>
        forcings.dualOf(checkSolution(factors.solveAdjoint(matrices.vectorOf(output.sampleAdjoint(z)))));
      // Where the forcing cannot reach the fields that are observed, there are only rounding errors to find.
      const probe = respond(vector(normals(randomStream(0), input.size)));
      const reach = Math.max(...probe.map(({ coefficients }) => largest(coefficients)));
      if (to.every(({ component }) => largest(probe[component].coefficients) <= ROUNDING * reach))
        return { ...AT_EIGENVALUE, values: [] };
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
      const noise = ROUNDING * (rate + C.abs(s)) * values[0];
      return {
        values: Array.from(values).filter((gain) => gain > ROUNDING * values[0]),
        noise,
        tail: () => tailOf(matrices.fieldsOf(matrices.vectorOf(response(0)))),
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
