/** Steady problems on a curved space. Unless the size is fixed, a solution has a plateau and a larger basis confirms it. */
import { unstack } from "../../core/axes.js";
import { isRecord } from "../../core/checks.js";
import { EPSILON } from "../../core/limits.js";
import { largest, reshape, sameShape, scaled, singleton, sizeOf, vector } from "../../core/ndarray.js";
import { type CurvedModel, realModelOf, type TensorEquation } from "../../equations/curved/model.js";
import type { Graph, Node } from "../../equations/graph.js";
import type { Problem } from "../../equations/problem.js";
import {
  aligned,
  constantField,
  innerOfFields,
  type Parts,
  scaledField,
  sumOfParts,
} from "../../fun/curved/algebra.js";
import {
  type CurvedField,
  FIRST_SIZE,
  MOST_COEFFICIENTS,
  refined,
  resized,
  sizeOfField,
  valuesOf,
} from "../../fun/curved/field.js";
import { partsOf } from "../../fun/curved/object.js";
import { Basis } from "../../spaces/curved/basis.js";
import { checkModes } from "../discrete/modes.js";
import { scalesOf } from "../discrete/units.js";
import type { StateSpace } from "../linearised/newton.js";
import { firstFailure } from "../linearised/residuals.js";
import type {
  Hyperplane,
  Search,
  SteadyEquations,
  SteadyOptions,
  SteadyProblem,
} from "../linearised/steady-problem.js";
import { basisFor, fieldsFrom, neededSizes, recordOf } from "./states.js";
import { type CurvedResidual, residualOf, SteadySystem } from "./steady.js";

/** A symmetric solution needs few angular modes, and each costs a factorisation. */
const FIRST_ANGULAR = 7;
/** The modes past those of a nearby solution that leave room to see its plateau. */
const ROOM = 5;

const valueOf = (f: CurvedField): number => f.data[0] / constantField(f.basis.space, 1).data[0];

/** The equation of whichever hyperplane a function gives at the time. */
function planeEquation(
  { graph: g, space, symbols, equations }: CurvedModel,
  plane: () => Hyperplane<CurvedField>,
): TensorEquation {
  const number = (value: () => number): Node => g.data(() => singleton(value(), space.axes.length), 0, true);
  const terms = symbols.fields.map(({ first, shape, axes, isConstant }, j) => {
    if (isConstant)
      return g.multiply(
        number(() => plane().weights[j] * valueOf(plane().normal[j])),
        g.unknown(first, axes, true),
      );
    const products = Array.from({ length: sizeOf(shape) }, (_, k) => {
      const sample: Parameters<Graph["data"]>[0] = (grids) =>
        scaled(
          unstack(
            reshape(valuesOf(plane().normal[j], grids), [
              sizeOf(shape),
              ...grids.map(({ length }) => length),
            ]),
            k,
          ),
          plane().weights[j],
        );
      return g.multiply(g.data(sample, axes, true), g.unknown(first + k, axes, true));
    });
    return space.axes.reduce(
      (sum: Node, _, axis) => g.scale(1 / g.measure(axis), g.integral(axis, sum)),
      g.add(...products),
    );
  });
  return { rank: 0, left: [g.add(...terms)], right: [number(() => plane().value)], span: equations[0].span };
}

const FIELD_STATES: StateSpace<CurvedField> = {
  combine: (...terms) =>
    terms[0][1].map(
      (_, j) => terms.map(([weight, state]): Parts => [scaledField(state[j], weight)]).reduce(sumOfParts)[0],
    ),
  sizes: (state) => state.map(sizeOfField),
  chop: (state) => state,
};

export function curvedSteadyProblem(problem: Problem, options: SteadyOptions): SteadyProblem<CurvedField> {
  const model = realModelOf(problem);
  const { space, symbols } = model;
  const { modes, tolerance = EPSILON, maxLength = MOST_COEFFICIENTS / 4 } = options;
  const own = model.equations.map((equation) => residualOf(model, equation));
  const first =
    modes === undefined
      ? new Basis(
          space,
          space.names.map((name) => (name === "r" ? FIRST_SIZE : FIRST_ANGULAR)),
        )
      : basisFor(space, checkModes(space.names, modes));
  const volume = sizeOf(space.axes.map((_, axis) => space.measure(axis)));
  // The graph is built once, and its last equation reads the hyperplane of the system that is at work.
  let current: Hyperplane<CurvedField> = { normal: [], weights: [], value: 0 };
  let latest: readonly number[] = first.sizes.map(() => Infinity);
  let constrained: CurvedResidual[] | undefined;
  /** The systems of the last two sizes, between which the points of a branch alternate. */
  let kept: SteadySystem[] = [];

  /** The residuals of some fields, each disturbed by some share of its size in its highest degree, by a system that holds them. */
  function residualsOf(fields: readonly CurvedField[], error: number, system: SteadySystem): number[] {
    const disturbed = fields.map((f) => {
      const [data, { basis }] = [f.data.slice(), f];
      for (const key of [0, basis.keys - 1])
        data[basis.at(basis.components(f.rank) - 1, key, basis.depth(key) - 1)] += error * sizeOfField(f);
      return { ...f, data };
    });
    return system.relativeResiduals(system.vectorOf(disturbed), own.length, problem.equations.length);
  }

  function equationsIn(
    basis: Basis,
    given: readonly CurvedField[],
    plane: Hyperplane<CurvedField> | undefined,
    wasCut: boolean,
  ): SteadyEquations<CurvedField> {
    const residuals = plane
      ? (constrained ??= [
          ...own,
          residualOf(
            model,
            planeEquation(model, () => current),
          ),
        ])
      : own;
    const system =
      kept.find((other) => other.residuals === residuals && sameShape(other.basis.sizes, basis.sizes)) ??
      new SteadySystem(model, residuals, basis);
    kept = [system, ...kept.filter((other) => other !== system)].slice(0, 2);
    const start = system.fieldsOf(system.vectorOf(given));
    const vectorOf = (state: readonly CurvedField[]): Float64Array => {
      current = plane ?? current;
      return system.vectorOf(state);
    };
    return {
      ...FIELD_STATES,
      isLinear: system.isLinear,
      start,
      linearise(base) {
        system.linearise(vectorOf(base));
        const passes = system.isLinear ? [0, 1, 2] : [0];
        return {
          step: (state) => system.fieldsOf(passes.reduce((x) => system.step(x), vectorOf(state))),
          natural: (sizes) => system.natural(sizes),
        };
      },
      residual: (state) =>
        Math.max(...system.spectra("value", vectorOf(state)).map((data) => largest(vector(data)))),
      tangent() {
        system.linearise(vectorOf(start));
        return system.fieldsOf(system.responseToLast());
      },
      review(solution) {
        const sizesNow = solution.map(sizeOfField);
        const natural = system.natural(sizesNow);
        const needed = modes === undefined ? neededSizes(solution, tolerance, natural) : basis.sizes;
        const scales = scalesOf(sizesNow, natural);
        const hasSettled = FIELD_STATES.combine([1, solution], [-1, start]).every(
          (change, j) => sizeOfField(change) <= 100 * tolerance ** (2 / 3) * scales[j],
        );
        const isCut = needed.every((cut) => cut !== undefined);
        let isMet = true;
        if (isCut && (modes !== undefined || (wasCut && hasSettled))) {
          system.checkDisplaced(vectorOf(solution));
          const answer = solution.map((f) => resized(f, new Basis(space, needed)));
          // Data may be finer than both sizes, and leave no trace in either tail.
          isMet =
            modes !== undefined || !firstFailure((error) => residualsOf(answer, error, system), tolerance);
          if (isMet) {
            latest = needed;
            return { answer };
          }
        }
        // Three more modes change every grid, and so any aliasing.
        const sizes =
          isCut && isMet && !wasCut
            ? basis.sizes.map((size) => size + 3)
            : refined("The solution", basis, isCut ? [] : needed, maxLength);
        return { finer: equationsIn(new Basis(space, sizes), solution, plane, isCut) };
      },
    };
  }

  function equations(
    start: readonly CurvedField[],
    plane?: Hyperplane<CurvedField>,
  ): SteadyEquations<CurvedField> {
    // On a branch, the size of the last solution is the best guess at that of the next.
    const near = plane && modes === undefined ? aligned(start)[0].basis.sizes : undefined;
    const sizes = first.sizes.map((size, axis) =>
      near ? Math.max(size, Math.min(near[axis], latest[axis]) + ROOM) : size,
    );
    return equationsIn(new Basis(space, sizes), start, plane, false);
  }

  const ones = Object.fromEntries(
    Object.entries(problem.unknowns).flatMap(([name, kind]) => (kind === "scalar" ? [[name, 1]] : [])),
  );
  const search = (): Search<CurvedField> => ({
    equations: equations(fieldsFrom(first, symbols, "guess", options.guess)),
    otherGuesses: () => (options.guess === undefined ? [fieldsFrom(first, symbols, "guess", ones)] : []),
  });

  return {
    ...FIELD_STATES,
    direct: () => undefined,
    searches: () => [search],
    equations,
    residuals(record) {
      // Twice the degrees of the fields hold the products under any derivative.
      const given = isRecord(record) ? Object.values(record).flatMap((f) => partsOf(f) ?? []) : [];
      const sizes = first.sizes.map((size, axis) =>
        Math.max(2 * size, ...given.map(({ basis }) => 2 * basis.sizes[axis])),
      );
      const basis = new Basis(space, sizes);
      return residualsOf(
        fieldsFrom(basis, symbols, "solution", record),
        0,
        new SteadySystem(model, own, basis),
      );
    },
    inner: (weights, a, b) =>
      weights.reduce((sum, weight, j) => sum + (weight * innerOfFields(a[j], b[j])) / volume, 0),
    constant: (value) => constantField(space, value),
    valueOf,
    fields: (state) => recordOf(symbols, state),
  };
}
