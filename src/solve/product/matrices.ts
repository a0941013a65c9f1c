/** The matrices of linear equations on a product of intervals, at any size. */
import { stack } from "../../core/axes.js";
import { narrow } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, scaled } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import { lu } from "../../linalg/dense/lu.js";
import { addScaled, multiply, multiplyAdjoint } from "../../linalg/dense/matrix.js";
import type { Pencil, Weights } from "../discrete/pencil.js";
import type { Matrices } from "../linearised/matrices.js";
import { applyTerms } from "../linearised/system.js";
import type { LinearSystem } from "../linearised/system.js";
import { joined, numberOf, spread } from "../linearised/values.js";
import { pdePencil } from "./box/pencil.js";
import type { PdeSystem } from "./box/system.js";
import { CoupledForm } from "./line/form.js";
import { coupledPencils } from "./line/truncation.js";

/** With no axis, the unknowns are numbers. */
function algebraic({ space, components, equations }: LinearSystem): Matrices {
  const size = components.length;
  if (equations.length !== size)
    fail(
      "ill-posed",
      `The problem has ${counted(equations.length, "equation")} for ${counted(size, "unknown")}.`,
    );
  const ones = components.map(() => numberOf(1));
  const [mass, stiffness] = [true, false].map((isRate) =>
    stack(
      equations.map(({ terms }) =>
        joined(
          components.map((_, j) =>
            applyTerms(
              space,
              terms.filter((term) => term.unknown === j && term.isRate === isRate),
              ones,
            ),
          ),
        ),
      ),
    ),
  );
  const matrix = (weights: Weights): NdArray =>
    addScaled(scaled(stiffness, narrow(weights.stiffness)), weights.mass, mass);
  const stateOf = (x: NdArray): ReturnType<Pencil["fieldsOf"]> =>
    components.map((_, j) => numberOf(entryAt(x, j)));
  return {
    size,
    rowCount: size,
    apply: (weights, x, adjoint) => (adjoint ? multiplyAdjoint : multiply)(matrix(weights), x),
    factor: (weights) => lu(matrix(weights)),
    matrices: () => ({ mass, stiffness }),
    rows: joined,
    vectorOf: joined,
    stateOf,
    fieldsOf: stateOf,
  };
}

function onLine(system: LinearSystem): (modes: readonly number[]) => Matrices {
  const form = new CoupledForm(system);
  const hasRates = system.equations.some(({ terms }) => terms.some((term) => term.isRate));
  const pencilAt = coupledPencils(form.part(false), hasRates ? form.part(true) : undefined);
  return ([modes]) => {
    const pencil = pencilAt(modes);
    return {
      ...pencil,
      rows: (rights) => pencil.rows(form.sides(rights)),
      vectorOf: (state) => pencil.vectorOf(form.solutionOf(state)),
      stateOf: (x) => form.stateOf(pencil.solutionOf(x)),
    };
  };
}

/** A system of several axes, whose unknowns must vary along all of them. */
export function toPdeSystem({ space, components, equations }: LinearSystem): PdeSystem {
  const partial = components.find(({ axes }) => axes !== 2 ** space.axes.length - 1);
  if (partial)
    fail("invalid-argument", `Here ${partial.name} must be a field of all of ${space.names.join(", ")}.`);
  return {
    space,
    unknowns: components.map(({ name }) => name),
    equations: equations.map(({ terms }) => terms),
  };
}

function onBox(system: LinearSystem): (modes: readonly number[]) => Matrices {
  const pde = toPdeSystem(system);
  return (modes) => {
    const pencil = pdePencil(pde, modes);
    return {
      ...pencil,
      vectorOf: (state) => pencil.vectorOf(state.map((f) => spread(f, system.space))),
      stateOf: pencil.fieldsOf,
    };
  };
}

/** Whether the unknowns are all numbers. */
export const isAlgebraic = ({ components, equations }: LinearSystem): boolean =>
  [...components, ...equations].every(({ axes }) => axes === 0);

/** Analyses a system once, and gives its matrices for any number of modes along each axis. */
export function matricesOf(system: LinearSystem): (modes: readonly number[]) => Matrices {
  if (isAlgebraic(system)) return () => algebraic(system);
  return system.space.axes.length === 1 ? onLine(system) : onBox(system);
}
