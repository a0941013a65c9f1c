/** The left side of an equation as a sum of linear operators on the unknowns. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import type { CalculusStep } from "../operators/terms.js";
import { isStatic, isZero, memoised } from "./graph.js";
import type { Graph, Node } from "./graph.js";
import type { Side } from "./problem.js";
import { failAt } from "./source.js";
import type { Span } from "./source.js";

/** One linear operation. A multiplication is by a static node. */
export type Step = CalculusStep | { readonly kind: "multiplication"; readonly by: Node; readonly span: Span };

/** A weight times some steps, applied in order to an unknown or to its derivative in time. */
export interface LinearTerm {
  readonly unknown: number;
  readonly isRate: boolean;
  readonly weight: Complex;
  readonly steps: readonly Step[];
}

/** The expression is the sum of the terms and a part without unknowns. */
export interface LinearForm {
  readonly terms: readonly LinearTerm[];
  readonly known: Node;
}

const MAX_TERMS = 2000;

const stepKey = (step: Step): string =>
  step.kind === "multiplication"
    ? `*${step.by.id}`
    : `${step.kind}${step.axis}${step.kind === "restriction" ? `=${step.at}` : ""}`;

/** Adds like terms, and drops those that cancel. */
function collect(terms: readonly LinearTerm[]): LinearTerm[] {
  const byKey = new Map<string, LinearTerm>();
  for (const term of terms) {
    const key = `${term.unknown} ${term.isRate} ${term.steps.map(stepKey).join()}`;
    byKey.set(key, { ...term, weight: C.add(term.weight, byKey.get(key)?.weight ?? C.ZERO) });
  }
  return [...byKey.values()].filter((term) => !C.isZero(term.weight));
}

/** Derivatives commute, so a run of them is kept sorted and like terms are seen to be alike. */
function append(steps: readonly Step[], step: Step): Step[] {
  if (step.kind !== "derivative") return [...steps, step];
  const after = steps.findLastIndex((other) => other.kind !== "derivative" || other.axis <= step.axis);
  return steps.toSpliced(after + 1, 0, step);
}

/** Splits a side that must be linear in the unknowns, with coefficients that do not change in time. */
export function linearForm(g: Graph, { node: root, span, places }: Side): LinearForm {
  const refuse = (node: Node, what: string): never =>
    failAt(
      places.get(node) ?? span,
      "invalid-argument",
      `The left side is stepped implicitly, so it must be linear in the unknowns, and this term ${what}. Move it to the right side.`,
    );
  const then = ({ terms }: LinearForm, step: Step, known: Node): LinearForm => ({
    terms: terms.map((term) => ({ ...term, steps: append(term.steps, step) })),
    known,
  });

  const compute = (node: Node): LinearForm => {
    if (!node.hasUnknown) return { terms: [], known: node };
    switch (node.kind) {
      case "unknown":
        return {
          terms: [{ unknown: node.index, isRate: false, weight: C.ONE, steps: [] }],
          known: g.constant(0),
        };
      case "sum": {
        const parts = node.terms.map(({ weight, node: part }) => ({ weight, ...split(part) }));
        const terms = parts.flatMap((part) =>
          part.terms.map((term) => ({ ...term, weight: C.mul(part.weight, term.weight) })),
        );
        if (terms.length > MAX_TERMS)
          failAt(span, "limit", `A left side may expand to ${MAX_TERMS} terms. Simplify it.`);
        return {
          terms: collect(terms),
          known: g.sum(
            parts.map(({ weight, known }) => ({ weight, node: known })),
            node.constant,
          ),
        };
      }
      case "product": {
        const [by, operand] = node.factors[0].hasUnknown ? node.factors.toReversed() : node.factors;
        if (!isStatic(by))
          refuse(node, by.hasUnknown ? "is nonlinear" : "has a coefficient that changes in time");
        const form = split(operand);
        return then(
          form,
          { kind: "multiplication", by, span: places.get(by) ?? span },
          g.multiply(by, form.known),
        );
      }
      case "derivative":
      case "integral": {
        const form = split(node.operand);
        return then(form, { kind: node.kind, axis: node.axis }, g[node.kind](node.axis, form.known));
      }
      case "restriction": {
        const [form, { axis, at }] = [split(node.operand), node];
        return then(form, { kind: "restriction", axis, at }, g.restriction(axis, at, form.known));
      }
      case "rate": {
        const { terms, known } = split(node.operand);
        if (terms.some((term) => term.isRate) || !isZero(g.rate(known))) {
          failAt(
            places.get(node) ?? span,
            "invalid-argument",
            "dt applies once, and to unknowns only. For a second derivative, add an unknown for the first.",
          );
        }
        return { terms: terms.map((term) => ({ ...term, isRate: true })), known: g.constant(0) };
      }
      default:
        return refuse(node, "is nonlinear");
    }
  };
  const split = memoised(compute);
  return split(root);
}
