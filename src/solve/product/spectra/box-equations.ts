/** The equations of a simulation with two bounded axes, as a system on those axes for each wavenumber along a third. */
import * as C from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { descendants, variesAlong } from "../../../equations/graph.js";
import type { Node } from "../../../equations/graph.js";
import { approximateKnown } from "../../../equations/known.js";
import { linearForm } from "../../../equations/linear.js";
import type { LinearTerm } from "../../../equations/linear.js";
import type { Equation, Model } from "../../../equations/problem.js";
import { failAt, locate } from "../../../equations/source.js";
import type { Span } from "../../../equations/source.js";
import { componentFields } from "../../../equations/symbols.js";
import { spaceOf } from "../../../spaces/tensor.js";
import type { PdeStep, PdeSystem, PdeTerm } from "../box/system.js";
import type { SpectralLayout } from "./layout.js";

export interface BoxEquations {
  readonly systemAt: (wavenumber: number) => PdeSystem;
  readonly rights: readonly Node[];
  /** Whether each has no dt and a known right side. Such rows are imposed at each stage, and are no part of M, L or F. */
  readonly isImposed: readonly boolean[];
}

/** A term along the bounded axes, and the factor that the periodic axis gives it. */
interface SplitTerm extends PdeTerm {
  readonly symbol: (wavenumber: number) => Complex;
}

function split(d: SpectralLayout, term: LinearTerm, span: Span): SplitTerm {
  const { space } = d;
  const periodic = d.periodic.at(0)?.axis ?? -1;
  const symbols: SplitTerm["symbol"][] = [];
  const steps = term.steps.flatMap((step): PdeStep[] => {
    if (step.kind === "multiplication") {
      if (periodic >= 0 && variesAlong(step.by, periodic)) {
        const reason = `may vary along ${space.names[periodic]}, which would couple the Fourier modes`;
        failAt(
          step.span,
          "invalid-argument",
          `This coefficient on the left side ${reason}. Move its term to the right side.`,
        );
      }
      return [
        {
          kind: step.kind,
          by: locate(step.span, () => approximateKnown(space, step.by, "This coefficient")),
        },
      ];
    }
    if (step.axis !== periodic) return [{ ...step, axis: d.positions[step.axis] - d.periodic.length }];
    if (step.kind === "restriction")
      failAt(
        span,
        "invalid-argument",
        `${space.names[periodic]} is periodic, so it takes no condition at a point. To fix a constant, use integ.`,
      );
    const { length } = space.axes[periodic].domain;
    symbols.push(
      step.kind === "integral" ? (k) => C.toComplex(k === 0 ? length : 0) : (k) => C.scale(C.I, k),
    );
    return [];
  });
  return { ...term, steps, symbol: (k) => symbols.reduce((z, symbol) => C.mul(z, symbol(k)), term.weight) };
}

function lower(
  d: SpectralLayout,
  { graph }: Model,
  { left, right }: Equation,
): { terms: SplitTerm[]; source: Node } {
  const rate = descendants([right.node]).find((node) => node.kind === "rate");
  if (rate)
    failAt(right.places.get(rate) ?? right.span, "invalid-argument", "dt can stand only on the left side.");
  const { terms, known } = linearForm(graph, left);
  if (terms.length === 0)
    failAt(left.span, "ill-posed", "The left side needs an unknown in each of its components.");
  const source = graph.subtract(right.node, known);
  const stray = d.space.names.find((_, axis) => variesAlong(source, axis) && !variesAlong(left.node, axis));
  if (stray) {
    failAt(
      right.span,
      "incompatible",
      `The left side does not depend on ${stray}, but the rest may. Restrict it, as in f(${stray}='left'), or integrate it.`,
    );
  }
  return { terms: terms.map((term) => split(d, term, left.span)), source };
}

export function boxEquations(d: SpectralLayout, model: Model): BoxEquations {
  const fields = componentFields(model.symbols);
  const partial = fields.find(({ axes }) => axes !== 2 ** d.directions.length - 1);
  if (partial)
    fail(
      "invalid-argument",
      `With two bounded axes every unknown must vary along all axes, but ${partial.name} does not.`,
    );
  const bounded = d.directions.slice(d.periodic.length);
  const space = spaceOf(
    bounded.map((direction) => direction.space),
    bounded.map(({ axis }) => d.space.names[axis]),
  );
  const equations = model.equations.map((equation) => lower(d, model, equation));
  return {
    systemAt: (k) => ({
      space,
      unknowns: fields.map(({ name }) => name),
      equations: equations.map(({ terms }) => terms.map((term) => ({ ...term, weight: term.symbol(k) }))),
    }),
    rights: equations.map(({ source }) => source),
    isImposed: equations.map(
      ({ terms, source }) => !source.hasUnknown && !terms.some(({ isRate }) => isRate),
    ),
  };
}
