/** What each equation is, judged by the axes that it has lost: an interior equation, a condition on a face, or a gauge. */
import * as C from "../../../core/complex.js";
import { narrow } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { scaled } from "../../../core/ndarray.js";
import { addRows } from "../../../linalg/dense-rows.js";
import type { DenseRows } from "../../../linalg/dense-rows.js";
import { isCollapsed, isIdentity } from "./kronecker.js";
import type { KroneckerTerm } from "./kronecker.js";
import type { PdeSystem } from "./system.js";

export interface Classified {
  /** An equation with no terms is void, and has no rows. */
  readonly role: "interior" | "condition" | "gauge" | "void";
  readonly terms: readonly KroneckerTerm[];
  /** The axes that it has lost. A condition has lost one. */
  readonly lost: readonly number[];
  /** For a condition of continuity, the term in δ that it balances. */
  readonly balances?: {
    readonly equation: number;
    readonly joint: number;
    readonly at: number;
    readonly order: number;
  };
}

/** Whether a term is a functional along one axis and does nothing along the others. */
const isPlain = ({ factors, isRate }: KroneckerTerm, axis: number): boolean =>
  !isRate && factors.every((factor, k) => k === axis || isIdentity(factor));

/** Adds up the terms of a condition such as Robin's, so that the basis need build in only their sum. */
function merged(terms: readonly KroneckerTerm[], axis: number): readonly KroneckerTerm[] {
  const [first] = terms;
  if (terms.length === 1 || !terms.every((term) => term.unknown === first.unknown && isPlain(term, axis)))
    return terms;
  const functionals = terms.flatMap(({ factors }) => factors[axis].functional ?? []);
  const rows = functionals.map(({ row }, k): DenseRows => {
    const weight = narrow(terms[k].weight);
    const isComplex = row.isComplex || typeof weight !== "number";
    return { ...row, isComplex, columns: (length) => scaled(row.columns(length), weight) };
  });
  const functional = {
    row: rows.reduce(addRows),
    order: Math.max(...functionals.map(({ order }) => order)),
    at: functionals.every(({ at }) => at === functionals[0].at) ? functionals[0].at : undefined,
  };
  return [
    { ...first, weight: C.ONE, factors: first.factors.with(axis, { ...first.factors[axis], functional }) },
  ];
}

export function classify({ space }: PdeSystem, terms: readonly KroneckerTerm[]): Classified {
  const lost = [...space.axes.keys()].filter((axis) =>
    terms.every((term) => isCollapsed(term.factors[axis])),
  );
  if (terms.length === 0) return { role: "void", terms, lost };
  if (lost.length === 0) return { role: "interior", terms, lost };
  if (lost.length === 1 && space.axes[lost[0]].domain.boundary.length > 0)
    return { role: "condition", terms: merged(terms, lost[0]), lost };
  if (lost.length === space.axes.length) return { role: "gauge", terms, lost };
  return fail(
    "invalid-argument",
    `A condition must hold on a whole face across a bounded axis, or fix one number as integ does, but one fixes ${lost.map((axis) => space.names[axis]).join(" and ")} alone.`,
  );
}
