/**
 * Boundary conditions without tau terms. Structural analysis gives each unknown j an offset d_j and each
 * equation i an offset c_i. With N modes and m = max d, unknown j keeps N - m + d_j coefficients and
 * equation i keeps N - m + c_i rows, which leaves exactly one row for each condition that is needed.
 * Gauges are surplus rows: they act on the mean alone, where they displace a row that depends on the others.
 */
import { fail } from "../../core/errors.js";
import { counted } from "../../core/wording.js";
import { descendants, variesAlong } from "../../equations/graph.js";
import type { Node } from "../../equations/graph.js";
import { linearForm } from "../../equations/linear.js";
import type { Equation, Model } from "../../equations/problem.js";
import { failAt } from "../../equations/source.js";
import { structuralOffsets } from "../../equations/structure.js";
import { componentFields, fieldNames } from "../../equations/symbols.js";
import { coupledGroups } from "../../linalg/pencil-solver.js";
import type { Discretisation } from "./discretisation.js";
import { separate } from "./terms.js";
import type { SeparatedTerm } from "./terms.js";

/** A scalar equation whose left side is a sum of separated terms. */
export interface Row {
  /** Interior equations hold everywhere, conditions at each wavenumber, and gauges for the mean only. */
  readonly role: "interior" | "condition" | "gauge";
  readonly terms: readonly SeparatedTerm[];
  readonly right: Node;
}

/** Coupled equations and unknowns, with the number of rows or coefficients that each keeps. */
export interface Subsystem {
  readonly rows: ReadonlyMap<Row, number>;
  readonly unknowns: ReadonlyMap<number, number>;
}

function classify(d: Discretisation, { graph }: Model, { left, right }: Equation): Row {
  const rate = descendants([right.node]).find((node) => node.kind === "rate");
  if (rate)
    failAt(right.places.get(rate) ?? right.span, "invalid-argument", "dt can stand only on the left side.");
  const form = linearForm(graph, left);
  const terms = form.terms.map((term) => separate(d, term, left.span));
  if (terms.length === 0)
    failAt(left.span, "ill-posed", "The left side needs an unknown in each of its components.");
  const source = graph.subtract(right.node, form.known);
  const isCollapsed = terms.every((term) => term.row !== undefined);
  const isMean = terms.every((term) => term.isMean);
  if (!isCollapsed && d.bounded && (isMean || terms.some((term) => term.row !== undefined))) {
    failAt(
      left.span,
      "invalid-argument",
      "On the left side, boundary values and integrals cannot stand in an equation for the interior. Move them to the right side.",
    );
  }
  const fixed = d.directions.filter(({ axis, kind }) =>
    kind === "cosine" ? isCollapsed : isMean && !variesAlong(left.node, axis),
  );
  const stray = fixed.find(({ axis }) => variesAlong(source, axis));
  if (stray) {
    const name = d.space.names[stray.axis];
    failAt(
      right.span,
      "incompatible",
      `The left side does not depend on ${name}, but the rest may. Restrict it, as in f(${name}='left'), or integrate it.`,
    );
  }
  return { role: isMean ? "gauge" : isCollapsed ? "condition" : "interior", terms, right: source };
}

function truncate(
  d: Discretisation,
  model: Model,
  rows: readonly Row[],
  unknowns: readonly number[],
): Subsystem {
  const names = fieldNames(model.symbols, unknowns);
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
  const needed = total(offsets.unknowns) - total(offsets.equations);
  const conditions = rows.filter((row) => row.role === "condition");
  // With no periodic axis, an integral may serve as a condition or as a gauge.
  const spare =
    d.periodic.length > 0 ? 0 : conditions.filter((row) => row.terms.every((term) => term.isIntegral)).length;
  if (conditions.length < needed || conditions.length - spare > needed) {
    fail(
      "ill-posed",
      `The system for ${names} needs ${counted(needed, "boundary condition")}, counting components, but has ${conditions.length}. ` +
        `${conditions.length < needed ? "Add" : "Remove"} ${Math.abs(needed - conditions.length)}.`,
    );
  }
  const base = d.length - Math.max(...offsets.unknowns);
  if (base < 1)
    fail(
      "invalid-argument",
      `The system for ${names} needs at least ${d.length - base + 1} modes along the bounded axis.`,
    );
  return {
    rows: new Map(
      rows.map((row) => [row, row.role === "interior" ? base + offsets.equations[interior.indexOf(row)] : 1]),
    ),
    unknowns: new Map(unknowns.map((unknown, j) => [unknown, base + offsets.unknowns[j]])),
  };
}

/** Splits a problem into its uncoupled parts, and checks that each has the right equations and conditions. */
export function subsystemsOf(d: Discretisation, model: Model): Subsystem[] {
  const constant = model.symbols.fields.find((field) => field.isConstant);
  if (constant)
    fail(
      "invalid-argument",
      `${constant.name} is a constant, but a Simulation's unknowns are fields. Gauges need no extra unknown.`,
    );
  const rows = model.equations.map((equation) => classify(d, model, equation));
  const components = componentFields(model.symbols).map((_, index) => index);
  const edges = rows.flatMap((row) => row.terms.map(({ unknown }) => ({ equation: row, unknown })));
  return coupledGroups(rows, components, edges).map((group) =>
    truncate(d, model, group.equations, group.unknowns),
  );
}
