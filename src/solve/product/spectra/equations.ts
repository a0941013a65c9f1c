/** The equations of a simulation on a product of intervals: their left sides as terms, and those apart from their waves. */
import { multiplyAlong } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import { FunspaceError } from "../../../core/errors.js";
import { entryAt, largest, magnitudes } from "../../../core/ndarray.js";
import { cutsOf } from "../../../domains/cuts.js";
import { clearDenominators } from "../../../equations/fractions.js";
import { descendants, memoised } from "../../../equations/graph.js";
import type { Node } from "../../../equations/graph.js";
import { linearForm } from "../../../equations/linear.js";
import type { LinearTerm } from "../../../equations/linear.js";
import type { Model } from "../../../equations/problem.js";
import { failAt, locate } from "../../../equations/source.js";
import type { Span } from "../../../equations/source.js";
import { componentFields, componentParities } from "../../../equations/symbols.js";
import type { Symbols } from "../../../equations/symbols.js";
import { canonicalSpace } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { approximateInPieces } from "../../../fun/splitting.js";
import * as Actions from "../../../operators/action.js";
import { spaceForUnknown } from "../../../spaces/choice.js";
import { piecewiseOf } from "../../../spaces/piecewise.js";
import type { Space } from "../../../spaces/space.js";
import { aperiodicAxis, withAxes } from "../../../spaces/tensor.js";
import { attempt } from "../../linearised/newton.js";
import { approximateIn, isNumber, knownSource, subspace, takesPieces } from "../../linearised/values.js";
import type { Step } from "../../linearised/values.js";
import { separateWaves } from "../../linearised/wavenumbers.js";
import type { WaveSymbol } from "../../linearised/wavenumbers.js";
import type { Direction } from "./directions.js";
import type { SpectralLayout } from "./layout.js";

/** A scalar equation whose left side is linear, and has been multiplied through by any singular denominator. */
export interface ImplicitEquation {
  readonly terms: readonly LinearTerm[];
  readonly right: Node;
  readonly span: Span;
  readonly rightSpan: Span;
}

export function implicitEquations({ graph: g, equations }: Model): ImplicitEquation[] {
  return equations.map(({ left, right }) => {
    const rate = descendants([right.node]).find((node) => node.kind === "rate");
    if (rate)
      failAt(right.places.get(rate) ?? right.span, "invalid-argument", "dt can stand only on the left side.");
    const written = linearForm(g, left);
    if (written.terms.length === 0)
      failAt(left.span, "ill-posed", "The left side needs an unknown in each of its components.");
    const { node, factor } = locate(left.span, () => clearDenominators(g, left.node));
    const { terms, known } = node === left.node ? written : linearForm(g, { ...left, node });
    return {
      terms,
      right: g.subtract(g.multiply(factor, right.node), known),
      span: left.span,
      rightSpan: right.span,
    };
  });
}

/** A coefficient with more jumps than this is projected on one series, since the band grows with the pieces. */
const MOST_PIECES = 16;
/** A smaller relative jump is a kink, or the end of a piece that only helps to resolve one. */
const JUMP = 1e-6;

/** The points at which a function in pieces is discontinuous. */
function jumpsIn({ space, coefficients }: Expansion): number[] {
  const [axis] = space.axes;
  const sizes = Actions.jumpsOf(axis)[0]?.columns(coefficients.re.length);
  if (!sizes) return [];
  const jumps = magnitudes(multiplyAlong(sizes, coefficients, 0));
  return axis.pieces
    .slice(1)
    .flatMap(({ domain }, p) => (jumps[p] > JUMP * largest(coefficients) ? [domain.left] : []));
}

/**
 * The space in which to step, as a steady solve would choose it. Where coefficients grow towards infinity it holds the
 * functions that decay there. A lone bounded axis is broken where a coefficient jumps, since one series would converge
 * only at first order, and lose flux.
 */
export function steppedSpace(space: Space, equations: readonly ImplicitEquation[]): Space {
  const steps = equations.flatMap(({ terms }) => terms.flatMap((term) => term.steps));
  const isLone = space.axes.filter(({ domain }) => !domain.isPeriodic).length === 1;
  const axes = space.axes.map((axis, k) => {
    const { domain } = axis;
    const line = subspace(space, 1 << k);
    const own = new Map(
      steps.flatMap((step) =>
        step.kind === "multiplication" && step.by.axes === 1 << k ? [[step.by, step.span] as const] : [],
      ),
    );
    if (!domain.isBounded)
      return spaceForUnknown(
        axis,
        Array.from(
          own,
          ([by, span]) => locate(span, () => approximateIn(space, by, "This coefficient")).space.axes[0],
        ),
      );
    if (!isLone || !takesPieces(line) || !axis.hasFreeEnds) return axis;
    const points = [...own.keys()].flatMap((by) => {
      const found = attempt(() => approximateInPieces(knownSource(space, by, "This coefficient"), line));
      return found instanceof FunspaceError ? [] : jumpsIn(found);
    });
    const broken = spaceForUnknown(axis, [
      piecewiseOf(
        cutsOf(
          domain,
          [...new Set(points)].sort((a, b) => a - b),
        ).map(aperiodicAxis),
      ),
    ]);
    return points.length > 0 && broken.pieces.length <= MOST_PIECES ? broken : axis;
  });
  return axes.every((axis, k) => axis.equals(space.axes[k])) ? space : withAxes(space, axes);
}

/** A term as a symbol along the Fourier axes, times steps along the bounded ones. */
export interface SeparatedTerm {
  readonly unknown: number;
  readonly isRate: boolean;
  readonly symbol: WaveSymbol;
  readonly steps: readonly Step[];
}

/** The axes along which an unknown or an equation varies, and those along which it is odd. */
export interface Extent {
  readonly axes: number;
  readonly odd: number;
}

export interface SeparatedEquation extends Extent {
  readonly terms: readonly SeparatedTerm[];
  readonly right: Node;
  readonly span: Span;
}

const bitsOf = (directions: readonly Direction[]): number =>
  directions.reduce((bits, { axis }) => bits | (1 << axis), 0);

/** The bases of the bounded axes. */
export const boundedSpace = (d: SpectralLayout): Space =>
  canonicalSpace(subspace(d.space, ~bitsOf([...d.periodic, ...d.mirrored])));

/** The basis, as `Parities` names them, of the spectrum of an unknown or of a right side. */
export const basisOf = (d: SpectralLayout, { axes, odd }: Extent): number => odd | (d.constantless & ~axes);

export function separatedEquations(
  d: SpectralLayout,
  symbols: Symbols,
  equations: readonly ImplicitEquation[],
): SeparatedEquation[] {
  const { names } = d.space;
  const [fields, parities, space] = [
    componentFields(symbols),
    componentParities(symbols),
    canonicalSpace(d.space),
  ];
  const [mirrored, waves] = [bitsOf(d.mirrored), bitsOf([...d.periodic, ...d.mirrored])];
  const approximated = memoised((by) => approximateIn(space, by, "This coefficient", d.counts, false));

  function coefficientOf(by: Node, span: Span): Expansion {
    const coupled = names.find((_, axis) => by.axes & waves & (1 << axis));
    if (coupled === undefined) return locate(span, () => approximated(by));
    const name = d.bounded && names[d.bounded.axis];
    const hint = name ? ` If it depends on ${name} alone, give it as a Fun or write f(${name}).` : "";
    return failAt(
      span,
      "invalid-argument",
      `This coefficient on the left side may vary along ${coupled}, which would couple the Fourier modes. Move its term to the right side.${hint}`,
    );
  }

  function separate(term: LinearTerm, span: Span): SeparatedTerm & Extent {
    const { unknown, isRate } = term;
    const separated = locate(span, () =>
      separateWaves(d.space, term, { waves, mirrored, odd: parities[unknown] }),
    );
    let { weight } = separated.symbol;
    const steps = separated.steps.flatMap((step): Step[] => {
      if (step.kind !== "multiplication") return [step];
      const by = coefficientOf(step.by, step.span);
      if (!isNumber(by)) return [{ kind: step.kind, by }];
      weight = C.mul(weight, C.toComplex(entryAt(by.coefficients, 0)));
      return [];
    });
    const axes = term.steps.reduce(
      (bits, step) =>
        step.kind === "multiplication"
          ? bits | step.by.axes
          : step.kind === "derivative"
            ? bits
            : bits & ~(1 << step.axis),
      fields[unknown].axes,
    );
    return { unknown, isRate, symbol: { ...separated.symbol, weight }, steps, axes, odd: separated.odd };
  }

  return equations.map(({ terms: whole, right, span, rightSpan }) => {
    const terms = whole.map((term) => separate(term, span));
    const [axes, { odd }] = [terms.reduce((bits, term) => bits | term.axes, 0), terms[0]];
    const mixed = names.find((_, axis) => terms.some((term) => (term.odd ^ odd) & (1 << axis)));
    if (mixed)
      failAt(
        span,
        "incompatible",
        `This adds terms that are even in ${mixed} to terms that are odd. Check the parity of the unknowns.`,
      );
    const stray = names.find((_, axis) => right.axes & ~axes & (1 << axis));
    if (stray)
      failAt(
        rightSpan,
        "incompatible",
        `The left side does not depend on ${stray}, but the rest may. Restrict it, as in f(${stray}='left'), or integrate it.`,
      );
    return { terms, right, span, axes, odd };
  });
}

/** For each component, whether its derivative in time appears. */
export const evolvingIn = (symbols: Symbols, equations: readonly SeparatedEquation[]): boolean[] =>
  componentFields(symbols).map((_, k) =>
    equations.some(({ terms }) => terms.some(({ unknown, isRate }) => isRate && unknown === k)),
  );

/** The size of a symbol at the lowest wavenumbers that are not zero. */
export const typicalSize = ({ axes }: Space, { weight, powers }: WaveSymbol): number =>
  powers.reduce((size, power, axis) => size / Math.abs(axes[axis].domain.scale) ** power, C.abs(weight));
