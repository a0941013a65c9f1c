/** Steady problems on a product of intervals. Each linear solve chooses its own size, so nothing is left to refine. */
import { toComplex } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { descendants } from "../../equations/graph.js";
import { modelOf, type Problem } from "../../equations/problem.js";
import type { Expansion } from "../../fun/expansion.js";
import { fixedModesOf } from "../discrete/modes.js";
import { Linearisation } from "../linearised/linearisation.js";
import { attempt } from "../linearised/newton.js";
import { firstFailure, refuseResidual } from "../linearised/residuals.js";
import { rejoined } from "../linearised/rough.js";
import { readState, seriesStates, toFields } from "../linearised/states.js";
import type {
  Hyperplane,
  Search,
  SteadyEquations,
  SteadyOptions,
  SteadyProblem,
} from "../linearised/steady-problem.js";
import { applyTerms, type State, type Term } from "../linearised/system.js";
import { isNumber, numberOf, type Step, takesPieces } from "../linearised/values.js";
import { inItsOwnTime, marched } from "../marching/steady.js";
import { ALGEBRAIC } from "./box/solve.js";
import { farConditionsOf, farFieldSearch, impliedDecay } from "./far-field.js";
import { fittedGuess } from "./fitted-guess.js";
import { hiddenShare, productResiduals } from "./residuals.js";
import { steadyEquations } from "./steady.js";

const asComplex = (f: Expansion): Expansion => ({
  ...f,
  coefficients: { ...f.coefficients, im: f.coefficients.im ?? new Float64Array(f.coefficients.re.length) },
});

export function productSteadyProblem(problem: Problem, options: SteadyOptions): SteadyProblem<Expansion> {
  const [model, { space }, { tolerance, maxLength }] = [inItsOwnTime(modelOf(problem)), problem, options];
  const modes = fixedModesOf(space, options.modes);
  const linearisation = new Linearisation(model, true, modes);
  const { components, residuals, isLinear } = linearisation;
  const guess = readState(model.symbols, "guess", options.guess);
  const isGuided = modes !== undefined || (options.guess !== undefined && !isLinear);
  let isMarched = false;
  const volume = sizeOf(space.axes.map(({ domain }) => (Number.isFinite(domain.length) ? domain.length : 1)));
  const integrals = space.axes.map((_, axis): Step => ({ kind: "integral", axis }));

  /** The inner product with a direction, as terms. */
  const functional = (weights: readonly number[], direction: State): Term[] =>
    direction.flatMap((by, unknown) => {
      const isField = components[unknown].axes !== 0;
      const weight = (weights[unknown] * (isNumber(by) ? by.coefficients.re[0] : 1)) / (isField ? volume : 1);
      const steps: Step[] = [
        ...(isNumber(by) ? [] : [{ kind: "multiplication", by } as const]),
        ...(isField ? integrals : []),
      ];
      return weight === 0 ? [] : [{ unknown, isRate: false, weight: toComplex(weight), steps }];
    });

  /** A fixed size is the user's choice, and is not checked to be enough. */
  function checked(state: State): State {
    const reached = Math.max(
      tolerance ?? (space.axes.length > 1 ? ALGEBRAIC : 0),
      hiddenShare(linearisation, state) / 100,
    );
    const failure =
      !modes &&
      firstFailure((error) => productResiduals(linearisation, linearisation.space, state, error), reached);
    return failure ? refuseResidual(problem.equations, failure) : state;
  }

  function equations(start: State, plane?: Hyperplane<Expansion>): SteadyEquations<Expansion> {
    const constraints = plane
      ? [{ terms: functional(plane.weights, plane.normal), axes: 0, right: numberOf(plane.value) }]
      : [];
    const steady = steadyEquations(
      linearisation,
      linearisation.space,
      { modes, tolerance, maxLength },
      constraints,
    );
    return {
      ...steady,
      start,
      tangent: () => steady.inverse(start)([...residuals.map(() => numberOf(0)), numberOf(1)]),
      review: (state) => ({ answer: checked(state) }),
    };
  }

  const onWhole = (): Search<Expansion> => ({
    equations: equations(components.map((_, j) => guess(j))),
    otherGuesses() {
      // A constant says little about which solution is meant.
      if (components.some((_, j) => guess(j).coefficients.re.length > 1)) return [];
      const fitted = attempt(() => fittedGuess(linearisation, modes));
      return [...(fitted instanceof FunspaceError ? [] : [fitted]), components.map(() => numberOf(1))];
    },
  });

  return {
    ...seriesStates(space),
    direct() {
      const state = isGuided ? undefined : marched(model, options, isLinear);
      isMarched = state !== undefined;
      return state;
    },
    searches() {
      const far = modes ? [] : farConditionsOf(linearisation);
      const onParts = (): Search<Expansion> => farFieldSearch(linearisation, options, checked);
      // Every derivative of a mapped series vanishes at infinity, so a condition on one says nothing to it.
      if (descendants(far).some(({ kind }) => kind === "derivative")) return [onParts, onWhole];
      const decays = !modes && !isLinear && impliedDecay(linearisation) !== undefined;
      return far.length > 0 || decays ? [onWhole, onParts] : [onWhole];
    },
    equations,
    residuals(fields) {
      const base = readState(model.symbols, "solution", fields);
      return productResiduals(
        linearisation,
        linearisation.space,
        components.map((_, j) => base(j)),
      );
    },
    inner: (weights, a, b) => applyTerms(space, functional(weights, a), b).coefficients.re[0],
    constant: numberOf,
    valueOf: ({ coefficients }) => coefficients.re[0],
    fields(state) {
      // The components of a vector must share a space, so they are joined only if all can be.
      const joined =
        isMarched || !takesPieces(space) ? state : state.map((f) => rejoined(f, linearisation.space));
      const isAlike = model.symbols.fields.every(({ first, shape }) =>
        joined
          .slice(first, first + sizeOf(shape))
          .every((f) => String(f.space) === String(joined[first].space)),
      );
      const parts = isAlike ? joined : state;
      return toFields(model.symbols.fields, problem.complex ? parts.map(asComplex) : parts);
    },
  };
}
