/** The terms in δ that an expression has where it differentiates a function that jumps. Its values leave them out. */
import * as C from "../../core/complex.js";
import { type Complex, narrow } from "../../core/complex.js";
import { entryAt, firstNonFinite, largest } from "../../core/ndarray.js";
import { memoised, type Node } from "../../equations/graph.js";
import { scale } from "../../fun/algebra.js";
import { type Expansion, valuesOnGrid } from "../../fun/expansion.js";
import { piecesOf } from "../../fun/parts.js";
import type { Space } from "../../spaces/space.js";
import { applyStep, isNumber, numberOf, productOf, sumOf } from "./values.js";

/** A multiple of a derivative of δ(x - at). */
export interface Delta<S = Complex> {
  readonly at: number;
  readonly order: number;
  readonly strength: S;
}

/** The same in several variables, where the strength is a function of the others. */
export type Sheet = Delta<Expansion>;

/** The right side of an equation. */
export interface Right extends Expansion {
  readonly deltas?: readonly Delta[];
  /** In several variables, those across each axis. */
  readonly sheets?: readonly (readonly Sheet[])[];
}

/** The value of a function of one variable, or of none. */
export const valueAlong = (f: Expansion, x: number): Complex =>
  C.toComplex(entryAt(isNumber(f) ? f.coefficients : valuesOnGrid(f, [[x]]), 0));

/** The strength of one derivative of δ at one point. */
export const strengthOf = (deltas: readonly Delta[] = [], at: number, order: number): Complex =>
  deltas.reduce(
    (sum, delta) => (delta.at === at && delta.order === order ? C.add(sum, delta.strength) : sum),
    C.ZERO,
  );

/** What a factor with some value does to a term in δ. Zero would hide a jump. */
export const carrying = (value: Complex): Complex => (C.isZero(value) || !C.isFinite(value) ? C.ONE : value);

/** The arithmetic of strengths. */
interface Strengths<S> {
  readonly axis: number;
  readonly name: string;
  readonly valueAt: (f: Expansion, at: number) => S;
  readonly carrying: (value: S) => S;
  readonly add: (a: S, b: S) => S;
  readonly multiply: (a: S, b: S) => S;
  readonly scale: (a: S, weight: Complex) => S;
  readonly differentiate: (a: S, axis: number) => S;
}

/** Gives the values of expressions. */
type Evaluate = (node: Node) => Expansion;

/**
 * A factor counts by its value at the breakpoint, or as 1 if that is zero, just as in the `jumps` of an operator.
 * `isOpaque` marks the nodes that are taken to have no such terms.
 */
function termsWith<S>(
  ops: Strengths<S>,
  evaluate: Evaluate,
  isOpaque: (node: Node) => boolean,
): (node: Node) => readonly Delta<S>[] {
  const mapped = (deltas: readonly Delta<S>[], f: (strength: S, at: number) => S): Delta<S>[] =>
    deltas.map((delta) => ({ ...delta, strength: f(delta.strength, delta.at) }));
  function collected(deltas: readonly Delta<S>[]): Delta<S>[] {
    const totals = new Map<string, Delta<S>>();
    for (const delta of deltas) {
      const key = `${delta.at} ${delta.order}`;
      const before = totals.get(key);
      totals.set(key, before ? { ...delta, strength: ops.add(delta.strength, before.strength) } : delta);
    }
    return [...totals.values()];
  }
  function jumpsIn(f: Expansion): Delta<S>[] {
    const k = f.space.names.indexOf(ops.name);
    const pieces = k < 0 || f.space.axes[k].pieces.length === 1 ? [] : piecesOf(f, k);
    return pieces.slice(1).flatMap((piece, p) => {
      const at = piece.space.axes[k].domain.left;
      if (pieces[p].space.axes[k].domain.right !== at) return [];
      const before = ops.scale(ops.valueAt(pieces[p], at), C.toComplex(-1));
      return { at, order: 0, strength: ops.add(ops.valueAt(piece, at), before) };
    });
  }
  const deltasOf = memoised((node: Node): readonly Delta<S>[] => {
    if (isOpaque(node)) return [];
    switch (node.kind) {
      case "sum":
        return collected(
          node.terms.flatMap((term) => mapped(deltasOf(term.node), (own) => ops.scale(own, term.weight))),
        );
      case "product":
        return collected(
          node.factors.flatMap((factor, k) =>
            mapped(deltasOf(factor), (own, at) =>
              ops.multiply(own, ops.carrying(ops.valueAt(evaluate(node.factors[1 - k]), at))),
            ),
          ),
        );
      case "derivative":
        if (node.axis !== ops.axis)
          return mapped(deltasOf(node.operand), (own) => ops.differentiate(own, node.axis));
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

/** The terms in δ of expressions in one variable. */
export const deltasWith = (
  { names: [name] }: Space,
  evaluate: Evaluate,
  isOpaque: (node: Node) => boolean,
): ((node: Node) => readonly Delta[]) =>
  termsWith(
    {
      axis: 0,
      name,
      valueAt: valueAlong,
      carrying,
      add: C.add,
      multiply: C.mul,
      scale: C.mul,
      differentiate: () => C.ZERO,
    },
    evaluate,
    isOpaque,
  );

/** The terms in δ of expressions, across each axis of a space. */
export function sheetsWith(
  space: Space,
  evaluate: Evaluate,
  isOpaque: (node: Node) => boolean = () => false,
): (node: Node) => (readonly Sheet[])[] {
  const across = space.names.map((name, axis) =>
    termsWith<Expansion>(
      {
        axis,
        name,
        valueAt: (f, at) => applyStep(space, f, { kind: "restriction", axis, at }),
        carrying: (f) =>
          largest(f.coefficients) > 0 && firstNonFinite(f.coefficients) < 0 ? f : numberOf(1),
        add: (f, g) => sumOf(space, [f, g]),
        multiply: (f, g) => productOf(space, f, g),
        scale: (f, weight) => scale(f, narrow(weight)),
        differentiate: (f, along) => applyStep(space, f, { kind: "derivative", axis: along }),
      },
      evaluate,
      isOpaque,
    ),
  );
  return (node) => across.map((sheetsOf) => sheetsOf(node));
}
