/** Steady problems on a product of intervals. Each linear solve chooses its own size, so nothing is left to refine. */
import { toComplex } from "../../core/complex.js";
import { sizeOf } from "../../core/ndarray.js";
import { modelOf } from "../../equations/problem.js";
import type { Problem } from "../../equations/problem.js";
import type { Expansion } from "../../fun/expansion.js";
import { fixedModesOf } from "../discrete/modes.js";
import { Linearisation } from "../linearised/linearisation.js";
import { readState, seriesStates, toFields } from "../linearised/states.js";
import type { SteadyOptions, SteadyProblem } from "../linearised/steady-problem.js";
import { applyTerms } from "../linearised/system.js";
import type { State, Term } from "../linearised/system.js";
import { isNumber, numberOf } from "../linearised/values.js";
import type { Step } from "../linearised/values.js";
import { initialValuesOf, march } from "./marching.js";
import { steadyEquations } from "./steady.js";

export function productSteadyProblem(problem: Problem, options: SteadyOptions): SteadyProblem<Expansion> {
  const [model, { space }, { tolerance, maxLength }] = [modelOf(problem), problem, options];
  const modes = fixedModesOf(space, options.modes);
  const linearisation = new Linearisation(model, true, modes);
  const { components, residuals, isLinear } = linearisation;
  const guess = readState(model.symbols, "guess", options.guess);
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

  return {
    ...seriesStates(space),
    direct() {
      const isGuided = modes !== undefined || (options.guess !== undefined && !isLinear);
      const initialValues = isGuided ? undefined : initialValuesOf(linearisation);
      return initialValues && march(linearisation, initialValues, options);
    },
    guess: () => components.map((_, j) => guess(j)),
    equations(start, plane) {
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
        review: (answer) => ({ answer }),
      };
    },
    inner: (weights, a, b) => applyTerms(space, functional(weights, a), b).coefficients.re[0],
    constant: numberOf,
    valueOf: ({ coefficients }) => coefficients.re[0],
    fields: (state) => toFields(model.symbols.fields, state),
  };
}
