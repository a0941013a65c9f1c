/** The terms in δ that an expression has where it differentiates a function that jumps. Its values leave them out. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { entryAt } from "../../core/ndarray.js";
import { memoised, type Node } from "../../equations/graph.js";
import { type Expansion, valuesOnGrid } from "../../fun/expansion.js";
import { piecesOf } from "../../fun/parts.js";
import { isNumber } from "./values.js";

/** A multiple of a derivative of δ(x - at). */
export interface Delta {
  readonly at: number;
  readonly order: number;
  readonly strength: Complex;
}

/** The right side of an equation. */
export interface Right extends Expansion {
  readonly deltas?: readonly Delta[];
}

/** The value of a function of one variable, or of none. */
export const valueAlong = (f: Expansion, x: number): Complex =>
  C.toComplex(entryAt(isNumber(f) ? f.coefficients : valuesOnGrid(f, [[x]]), 0));

function jumpsIn(f: Expansion): Delta[] {
  if (f.space.axes.length !== 1 || f.space.axes[0].pieces.length === 1) return [];
  const pieces = piecesOf(f, 0);
  return pieces.slice(1).flatMap((piece, p) => {
    const at = piece.space.axes[0].domain.left;
    return pieces[p].space.axes[0].domain.right === at
      ? { at, order: 0, strength: C.sub(valueAlong(piece, at), valueAlong(pieces[p], at)) }
      : [];
  });
}

/** The strength of one derivative of δ at one point. */
export const strengthOf = (deltas: readonly Delta[] = [], at: number, order: number): Complex =>
  deltas.reduce(
    (sum, delta) => (delta.at === at && delta.order === order ? C.add(sum, delta.strength) : sum),
    C.ZERO,
  );

/** What a factor with some value does to a term in δ. Zero would hide a jump. */
export const carrying = (value: Complex): Complex => (C.isZero(value) || !C.isFinite(value) ? C.ONE : value);

/** One term for each place and order. */
function collected(deltas: readonly Delta[]): Delta[] {
  const totals = new Map<string, Delta>();
  for (const delta of deltas) {
    const key = `${delta.at} ${delta.order}`;
    totals.set(key, { ...delta, strength: C.add(delta.strength, totals.get(key)?.strength ?? C.ZERO) });
  }
  return [...totals.values()];
}

/**
 * The terms of expressions in one variable, given their values. A factor counts by its value at the breakpoint, or
 * as 1 if that is zero, just as in the `jumps` of an operator. `isOpaque` marks the nodes that are taken to have none.
 */
export function deltasWith(
  evaluate: (node: Node) => Expansion,
  isOpaque: (node: Node) => boolean = () => false,
): (node: Node) => readonly Delta[] {
  const times = (deltas: readonly Delta[], factor: (at: number) => Complex): Delta[] =>
    deltas.map((delta) => ({ ...delta, strength: C.mul(factor(delta.at), delta.strength) }));
  const deltasOf = memoised((node: Node): readonly Delta[] => {
    if (isOpaque(node)) return [];
    switch (node.kind) {
      case "sum":
        return collected(node.terms.flatMap((term) => times(deltasOf(term.node), () => term.weight)));
      case "product":
        return node.factors.flatMap((factor, k) =>
          times(deltasOf(factor), (at) => carrying(valueAlong(evaluate(node.factors[1 - k]), at))),
        );
      case "derivative":
        return [
          ...jumpsIn(evaluate(node.operand)),
          ...deltasOf(node.operand).map((delta) => ({ ...delta, order: delta.order + 1 })),
        ];
      default:
        return [];
    }
  });
  return deltasOf;
}
