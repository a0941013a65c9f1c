/** Operators before they have a space, and how one is inferred for them. */
import { fail } from "../core/errors.js";
import { commonSpace } from "../fun/conversion.js";
import { addRows } from "../linalg/dense-rows.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { AxisSpace } from "../spaces/space.js";
import { aperiodicAxis, toAxis } from "../spaces/tensor.js";
import { after, rowsAfter, sum } from "./action.js";
import type { Action } from "./action.js";

/** What the parts of an operator say about where it acts. */
export interface Clues {
  /** The space that it was given, if any. */
  readonly space?: AxisSpace;
  /** The spaces of the Funs in it. */
  readonly near: readonly AxisSpace[];
  /** Whether it looks at the ends of the domain, which a periodic one lacks. */
  readonly usesEnds: boolean;
}

export const NO_CLUES: Clues = { near: [], usesEnds: false };

/** How to make a matrix of type M on any space. */
export interface Recipe<M> {
  readonly text: string;
  readonly clues: Clues;
  readonly on: (space: AxisSpace) => M;
}

/** The clues of operators that act on the same function. */
export function pooled(all: readonly Clues[]): Clues {
  const given = all.flatMap(({ space }) => (space ? [space] : []));
  return {
    space: given.reduce<AxisSpace | undefined>((a, b) => (a?.conversionTo(b) ? a : b), undefined),
    near: [...new Set([...given, ...all.flatMap((clues) => clues.near)])],
    usesEnds: all.some((clues) => clues.usesEnds),
  };
}

/** The space that the clues point to, if they point to any. It is periodic only if nothing forbids that. */
export function inferSpace({ space, near, usesEnds }: Clues): AxisSpace | undefined {
  if (near.length === 0) return space;
  const common = near.reduce((a, b) => toAxis("A space", commonSpace(a, b)), space ?? near[0]);
  return space ?? (usesEnds ? aperiodicAxis(common.domain) : common.canonical);
}

/** The clues of one operator after another: only the inner one's given space is that of the whole. */
const chained = (outer: Clues, inner: Clues): Clues => ({ ...pooled([outer, inner]), space: inner.space });

const factor = (text: string): string => (/ [+-] /.test(text) ? `(${text})` : text);

/** Texts double with each squaring, so they are cut short. */
const brief = (text: string): string => (text.length > 200 ? `${text.slice(0, 199)}…` : text);

function joined<A, B, M>(a: Recipe<A>, b: Recipe<B>, on: (space: AxisSpace) => M): Recipe<M> {
  return { text: brief(`${a.text} + ${b.text}`), clues: pooled([a.clues, b.clues]), on };
}

function composed<A, M>(
  outer: Recipe<A>,
  inner: Recipe<Action>,
  join: (outer: A, inner: Action) => M,
): Recipe<M> {
  return {
    text: brief(`${factor(outer.text)} * ${factor(inner.text)}`),
    clues: chained(outer.clues, inner.clues),
    on(space) {
      const first = inner.on(space);
      return join(outer.on(first.range), first);
    },
  };
}

export const operatorSum = (a: Recipe<Action>, b: Recipe<Action>): Recipe<Action> =>
  joined(a, b, (space) => sum(a.on(space), b.on(space)));

export const operatorProduct = (outer: Recipe<Action>, inner: Recipe<Action>): Recipe<Action> =>
  composed(outer, inner, after);

export const functionalSum = (a: Recipe<DenseRows>, b: Recipe<DenseRows>): Recipe<DenseRows> =>
  joined(a, b, (space) => {
    const [first, second] = [a.on(space), b.on(space)];
    if (first.count === second.count) return addRows(first, second);
    return fail(
      "incompatible",
      `${a.text} gives ${first.count} values and ${b.text} gives ${second.count}, so they cannot be added.`,
    );
  });

export const functionalProduct = (outer: Recipe<DenseRows>, inner: Recipe<Action>): Recipe<DenseRows> =>
  composed(outer, inner, rowsAfter);
