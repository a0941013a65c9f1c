/**
 * Boundary conditions without tau terms. Structural analysis gives each unknown j an offset d_j and each
 * equation i an offset c_i. With N modes and m = max d, unknown j keeps N - m + d_j coefficients and
 * equation i keeps N - m + c_i rows, which leaves exactly one row for each condition that is needed.
 * An unknown that does not vary along the axis keeps one coefficient, and needs one condition more.
 * Gauges are surplus rows: they act on the mean alone, where they displace a row that depends on the others.
 */
import { fail } from "../../../core/errors.js";
import { counted } from "../../../core/wording.js";
import { descendants } from "../../../equations/graph.js";
import type { Node } from "../../../equations/graph.js";
import { linearForm } from "../../../equations/linear.js";
import type { Equation, Model } from "../../../equations/problem.js";
import { failAt } from "../../../equations/source.js";
import { structuralOffsets } from "../../../equations/structure.js";
import { componentFields, fieldNames } from "../../../equations/symbols.js";
import { coupledGroups } from "../../../linalg/pencil-structure.js";
import type { SpectralLayout } from "./layout.js";
import { separate } from "./terms.js";
import type { SeparatedTerm } from "./terms.js";

/** A scalar equation whose left side is a sum of separated terms. */
export interface Row {
  /** Interior equations hold along whole pencils, conditions once for each, and gauges for a mean only. */
  readonly role: "interior" | "condition" | "gauge";
  /** The axes along which the left side varies, and those along which it is odd. */
  readonly axes: number;
  readonly odd: number;
  readonly terms: readonly SeparatedTerm[];
  readonly right: Node;
}

/** Coupled equations and unknowns, with the number of rows or coefficients that each keeps. */
export interface Subsystem {
  readonly rows: ReadonlyMap<Row, number>;
  readonly unknowns: ReadonlyMap<number, number>;
}

/** Whether something on the given axes fills whole pencils. With no bounded axis, it must fill the whole spectrum. */
const isExtended = (d: SpectralLayout, axes: number): boolean =>
  (d.bounded ? [d.bounded] : d.directions).every(({ axis }) => axes & (1 << axis));

function classify(d: SpectralLayout, { graph, symbols }: Model, { left, right }: Equation): Row {
  const rate = descendants([right.node]).find((node) => node.kind === "rate");
  if (rate)
    failAt(right.places.get(rate) ?? right.span, "invalid-argument", "dt can stand only on the left side.");
  const [form, fields] = [linearForm(graph, left), componentFields(symbols)];
  const terms = form.terms.map((term) => separate(d, term, fields[term.unknown], left.span));
  if (terms.length === 0)
    failAt(left.span, "ill-posed", "The left side needs an unknown in each of its components.");
  const source = graph.subtract(right.node, form.known);
  const [axes, { odd }] = [terms.reduce((bits, term) => bits | term.axes, 0), terms[0]];
  const isInterior = isExtended(d, axes);
  if (isInterior && terms.some((term) => term.row !== undefined)) {
    failAt(
      left.span,
      "invalid-argument",
      "On the left side, boundary values and integrals cannot stand in an equation for the interior. Move them to the right side.",
    );
  }
  const mixed = d.mirrored.find(({ axis }) => terms.some((term) => (term.odd ^ odd) & (1 << axis)));
  if (mixed) {
    failAt(
      left.span,
      "incompatible",
      `This adds terms that are even in ${d.space.names[mixed.axis]} to terms that are odd. Check the parity of the unknowns.`,
    );
  }
  const stray = d.space.names.find((_, axis) => source.axes & ~axes & (1 << axis));
  if (stray) {
    failAt(
      right.span,
      "incompatible",
      `The left side does not depend on ${stray}, but the rest may. Restrict it, as in f(${stray}='left'), or integrate it.`,
    );
  }
  const role = isInterior ? "interior" : terms.every((term) => term.isMean) ? "gauge" : "condition";
  return { role, axes, odd, terms, right: source };
}

function truncate(
  d: SpectralLayout,
  model: Model,
  rows: readonly Row[],
  components: readonly number[],
): Subsystem {
  const [names, fields] = [fieldNames(model.symbols, components), componentFields(model.symbols)];
  const unknowns = components.filter((index) => isExtended(d, fields[index].axes));
  const interior = rows.filter((row) => row.role === "interior");
  if (interior.length !== unknowns.length) {
    fail(
      "ill-posed",
      `The system for ${names} needs ${counted(unknowns.length, "equation")} besides any conditions, counting components, but the left sides give ${interior.length}.`,
    );
  }
  const orderOf = (row: Row, unknown: number): number =>
    Math.max(...row.terms.filter((term) => term.unknown === unknown).map((term) => term.action?.order ?? 0));
  const offsets =
    structuralOffsets(interior.map((row) => unknowns.map((unknown) => orderOf(row, unknown)))) ??
    fail(
      "ill-posed",
      `The left sides cannot determine ${names}: some equations share too few unknowns. Move linear terms to the left.`,
    );

  const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
  const needed = total(offsets.unknowns) - total(offsets.equations) + components.length - unknowns.length;
  // An integral over all that an unknown varies along may serve as one of its conditions, or as a gauge.
  const hasMeanField = components.some((index) =>
    d.across.some(({ axis }) => !(fields[index].axes & (1 << axis))),
  );
  const conditions = rows.filter(({ role }) => role === "condition" || (role === "gauge" && hasMeanField));
  const spare = conditions.filter(
    ({ role, terms }) =>
      role === "gauge" || (d.across.length === 0 && terms.every((term) => term.isIntegral)),
  ).length;
  if (conditions.length < needed || conditions.length - spare > needed) {
    const [noun, each] =
      unknowns.length < components.length
        ? ["condition", " and one for each unknown on fewer axes"]
        : ["boundary condition", ""];
    fail(
      "ill-posed",
      `The system for ${names} needs ${counted(needed, noun)}, counting components${each}, but has ${conditions.length}. ` +
        `${conditions.length < needed ? "Add" : "Remove"} ${Math.abs(needed - conditions.length)}. Only the derivatives on left sides count.`,
    );
  }
  const base = d.length - Math.max(0, ...offsets.unknowns);
  if (base < 1)
    fail(
      "invalid-argument",
      `The system for ${names} needs at least ${d.length - base + 1} modes along the bounded axis.`,
    );
  return {
    rows: new Map(
      rows.map((row) => [row, row.role === "interior" ? base + offsets.equations[interior.indexOf(row)] : 1]),
    ),
    unknowns: new Map(
      components.map((index) => [
        index,
        unknowns.includes(index) ? base + offsets.unknowns[unknowns.indexOf(index)] : 1,
      ]),
    ),
  };
}

/** Splits a problem into its uncoupled parts, and checks that each has the right equations and conditions. */
export function subsystemsOf(d: SpectralLayout, model: Model): Subsystem[] {
  const rows = model.equations.map((equation) => classify(d, model, equation));
  const components = componentFields(model.symbols).map((_, index) => index);
  const edges = rows.flatMap((row) => row.terms.map(({ unknown }) => ({ equation: row, unknown })));
  return coupledGroups(rows, components, edges).map((group) =>
    truncate(d, model, group.equations, group.unknowns),
  );
}
