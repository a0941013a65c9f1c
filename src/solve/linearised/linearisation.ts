/** A Problem's equations as R(u) = 0, with the derivative R′ at any base state. */
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, largest } from "../../core/ndarray.js";
import { sameEnds } from "../../domains/interval.js";
import { clearDenominators } from "../../equations/fractions.js";
import { descendants, isStatic, memoised, type Node } from "../../equations/graph.js";
import { linearForm, type LinearTerm } from "../../equations/linear.js";
import { Lineariser, steady, withSmoothSquares } from "../../equations/linearise.js";
import type { Equation, Model } from "../../equations/problem.js";
import { across, failAt, locate, type Span } from "../../equations/source.js";
import { componentFields, type Symbols } from "../../equations/symbols.js";
import { constantValue } from "../../fun/algebra.js";
import type { Expansion } from "../../fun/expansion.js";
import { conjugate } from "../../fun/norms.js";
import { expansionOf } from "../../fun/object.js";
import { spaceForUnknown } from "../../spaces/choice.js";
import type { Space } from "../../spaces/space.js";
import { withAxes } from "../../spaces/tensor.js";
import { applyRough, approximateRough } from "./rough.js";
import type { Component, LinearSystem, State, Term } from "./system.js";
import {
  approximateIn,
  evaluator,
  isBreaking,
  isNumber,
  productOf,
  type Step,
  subspace,
  takesPieces,
} from "./values.js";

/** One scalar equation. */
export interface Residual {
  readonly index: number;
  readonly span: Span;
  /** Its left side less its right side, times the factor that clears singular coefficients. */
  readonly node: Node;
  readonly factor: Node;
  /** R′(base) u, and the same as terms whose coefficients hold the base state. */
  readonly variation: Node;
  readonly terms: readonly LinearTerm[];
  /** R′(base) u - R(u), from which the linear terms have cancelled. */
  readonly defect: Node;
}

/** The value of a component of the base state. It is asked only for those that matter. */
export type Base = (component: number) => Expansion;

/** The equations at one base state, on one space. */
export interface Tangent {
  readonly system: LinearSystem;
  /** Evaluates expressions, in which the unknowns have the given values. */
  readonly evaluatorAt: (state: Base) => (node: Node) => Expansion;
}

/** A term with its coefficients evaluated and neighbouring ones merged, or nothing if it vanishes. */
function termAt(space: Space, term: LinearTerm, evaluate: (node: Node) => Expansion): Term[] {
  let { weight } = term;
  const steps: Step[] = [];
  for (const step of term.steps) {
    if (step.kind !== "multiplication") {
      steps.push(step);
      continue;
    }
    const by = locate(step.span, () => evaluate(step.by));
    if (largest(by.coefficients) === 0) return [];
    const value = isNumber(by) ? entryAt(by.coefficients, 0) : constantValue(by);
    const last = steps.at(-1);
    if (value !== undefined) weight = C.mul(weight, C.toComplex(value));
    else if (last?.kind === "multiplication")
      steps[steps.length - 1] = { ...last, by: productOf(space, last.by, by) };
    else steps.push({ kind: "multiplication", by });
  }
  return [{ ...term, weight, steps }];
}

/** The solvers give all components the bases of the space. */
function checkParities({ space, fields }: Symbols): void {
  const own = space.axes.reduce((bits, axis, k) => bits | (Number(axis.parity === "odd") << k), 0);
  const mixed = fields.find(({ axes, odd }) => odd.some((bits) => bits !== (own & axes)));
  if (mixed)
    fail(
      "invalid-argument",
      `${mixed.name} has another symmetry than its sine or cosine axis, which only a Simulation can take. Use a Chebyshev axis with conditions at its ends.`,
    );
}

/** In one variable, the unknowns take the breakpoints of the coefficients, and decay where those grow. */
export function suitedSpace(space: Space, coefficients: readonly Expansion[]): Space {
  if (space.axes.length > 1) return space;
  const [axis] = space.axes;
  const others = coefficients
    .flatMap((f) => f.space.axes)
    .filter(({ domain }) => sameEnds(domain, axis.domain));
  const suited = spaceForUnknown(axis, others);
  return suited.equals(axis) ? space : withAxes(space, [suited]);
}

/** A space of several variables, with the breakpoints of some functions of its axes. */
function withBreakpoints(space: Space, functions: readonly Expansion[]): Space {
  const axes = space.axes.map((axis, k) => {
    const broken = functions
      .flatMap((f) => f.space.axes[f.space.names.indexOf(space.names[k])] ?? [])
      .filter(({ domain, pieces }) => pieces.length > 1 && sameEnds(domain, axis.domain));
    return broken.length > 0 ? spaceForUnknown(axis, broken) : axis;
  });
  return axes.every((axis, k) => axis === space.axes[k]) ? space : withAxes(space, axes);
}

/** Such a known expression is differentiated piece by piece, not sampled. */
const hasKinkedDerivative = (root: Node): boolean =>
  descendants([root]).some((node) => node.kind === "derivative" && descendants([node]).some(isBreaking));

export class Linearisation {
  /** The problem's space, with the breakpoints of its known terms. */
  readonly space: Space;
  readonly components: readonly Component[];
  readonly residuals: readonly Residual[];
  /** Whether R′ is the same at every state. */
  readonly isLinear: boolean;
  readonly #lineariser: Lineariser;
  readonly #known = new WeakMap<Space, (node: Node) => Expansion>();

  /** A steady linearisation drops the derivatives in time. At a fixed number of `modes`, known terms need not be smooth. */
  constructor(
    readonly model: Model,
    readonly isSteady: boolean,
    readonly modes?: readonly number[],
  ) {
    const { graph: g, symbols } = model;
    this.components = componentFields(symbols).map(({ name, axes }) => ({ name, axes }));
    checkParities(symbols);
    const funs = [...symbols.parameters.values()].flatMap((value) => expansionOf(value) ?? []);
    this.#lineariser = new Lineariser(g, this.components.length);
    this.residuals = model.equations.map((equation) => this.#linearise(equation));
    const isLine = symbols.space.axes.length === 1;
    const known = isLine || !modes ? [...funs, ...this.#brokenTerms()] : [];
    this.space = (isLine ? suitedSpace : withBreakpoints)(symbols.space, known);
    this.isLinear = !descendants(this.residuals.map(({ defect }) => defect)).some(
      this.#lineariser.dependsOnBase,
    );
  }

  /** The known terms of one bounded variable that have kinks or jumps. */
  #brokenTerms(): Expansion[] {
    const {
      symbols: { space },
    } = this.model;
    return descendants(this.residuals.map(({ node }) => node))
      .filter(
        (node) =>
          isStatic(node) && node.axes !== 0 && isBreaking(node) && takesPieces(subspace(space, node.axes)),
      )
      .map((node) => approximateIn(space, node, "A known term", undefined, true));
  }

  #linearise({ index, left, right }: Equation): Residual {
    const [g, span] = [this.model.graph, across(left.span, right.span)];
    return locate(span, () => {
      const whole = withSmoothSquares(g, g.subtract(left.node, right.node));
      const { node, factor } = clearDenominators(g, this.isSteady ? steady(g, whole) : whole);
      if (!node.hasUnknown) {
        const reason = this.isSteady && whole.hasUnknown ? "Without its derivatives in time, this" : "This";
        failAt(span, "ill-posed", `${reason} equation has no unknown in it, so it determines nothing.`);
      }
      const variation = this.#lineariser.variation(node);
      if ((this.isSteady ? node : variation).hasTime)
        failAt(
          span,
          "invalid-argument",
          "This equation changes in time, so it has no steady state. Make t a parameter.",
        );
      const { terms } = linearForm(g, {
        node: variation,
        span,
        places: new Map([...right.places, ...left.places]),
      });
      return { index, span, node, factor, variation, terms, defect: g.subtract(variation, node) };
    });
  }

  /** Whether a node is a coefficient that holds the base state. */
  readonly isFrozen = (node: Node): boolean => !node.hasUnknown && this.#lineariser.dependsOnBase(node);

  /**
   * The evaluators of coefficients at a base state, and of expressions at any other. The space may be a part of the
   * problem's own. `modes` fixes the size at which functions of the state are approximated.
   */
  evaluators(
    space: Space,
    base: Base,
    modes?: readonly number[],
  ): Pick<Tangent, "evaluatorAt"> & { coefficient: (node: Node) => Expansion } {
    const [lineariser, count] = [this.#lineariser, this.components.length];
    const takesElements =
      this.isSteady &&
      !this.modes &&
      takesPieces(space) &&
      space.axes[0].pieces.every(({ canonical }) => canonical.family === "Chebyshev");
    const compose = takesElements ? applyRough : undefined;
    const known =
      this.#known.get(space) ??
      memoised((node) =>
        takesElements
          ? approximateRough(space, node, "A known term")
          : approximateIn(space, node, "A known term", this.modes),
      );
    this.#known.set(space, known);
    const coefficient = evaluator(
      space,
      (node) => {
        const index = lineariser.indexOf(node);
        return index !== undefined
          ? base(index)
          : lineariser.dependsOnBase(node) || hasKinkedDerivative(node)
            ? undefined
            : known(node);
      },
      modes,
      compose,
    );
    const evaluatorAt = (state: Base): ((node: Node) => Expansion) =>
      evaluator(
        space,
        (node) => {
          if (node.kind !== "unknown") return node.hasUnknown ? undefined : coefficient(node);
          return node.index < count ? state(node.index) : conjugate(state(node.index - count));
        },
        modes,
        compose,
      );
    return { coefficient, evaluatorAt };
  }

  /** The equations at a base state, with the arguments of `evaluators`. */
  at(space: Space, base: Base, modes?: readonly number[]): Tangent {
    const { coefficient, evaluatorAt } = this.evaluators(space, base, modes);
    const equations = this.residuals.map(({ node, terms }) => ({
      terms: terms.flatMap((term) => termAt(space, term, coefficient)),
      axes: node.axes,
    }));
    const steps = equations.flatMap(({ terms }) => terms.flatMap((term) => term.steps));
    const suited = suitedSpace(
      space,
      steps.flatMap((step) => (step.kind === "multiplication" ? [step.by] : [])),
    );
    return { system: { space: suited, components: this.components, equations }, evaluatorAt };
  }
}

/** A state as a base. */
export const baseOf =
  (state: State): Base =>
  (component) =>
    state[component];

/** In one variable, the highest derivative of each unknown in the equations for all points. */
export function ordersOf({ components, residuals }: Linearisation): number[] {
  const terms = residuals.flatMap(({ node, terms: own }) => (node.axes === 0 ? [] : own));
  return components.map((_, j) =>
    Math.max(
      0,
      ...terms.map(({ unknown, steps }) =>
        unknown === j ? steps.filter(({ kind }) => kind === "derivative").length : 0,
      ),
    ),
  );
}
