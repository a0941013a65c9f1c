/** From linear equations to finite matrices. This is all that the analyses need to know about a geometry. */
import { stack } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, scaled, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import { narrow } from "../../equations/graph.js";
import { lu } from "../../linalg/dense/lu.js";
import { addScaled, multiply, multiplyAdjoint, norm } from "../../linalg/dense/matrix.js";
import { coupledPencils } from "../coupled/truncation.js";
import type { Pencil, Weights } from "../eigs/pencil.js";
import { pdePencil } from "../pde/pencil.js";
import type { PdeSystem } from "../pde/system.js";
import { CoupledForm } from "./coupled.js";
import { applyTerms } from "./system.js";
import type { LinearSystem, State } from "./system.js";
import { joined, numberOf, spread } from "./values.js";

/** The equations M x′ + L x = b at one size. The entries of x are coefficients of the components. */
export interface Matrices extends Pencil {
  /** The length of b, which exceeds that of x by the number of gauges. */
  readonly rowCount: number;
  /** The b of one right-hand side for each equation. */
  readonly rows: (rights: State) => NdArray;
  readonly vectorOf: (state: State) => NdArray;
  readonly stateOf: (x: NdArray) => State;
}

export const MASS: Weights = { mass: C.ONE, stiffness: C.ZERO };
export const STIFFNESS: Weights = { mass: C.ZERO, stiffness: C.ONE };

/** A rate at which smooth states change, ‖L x‖/‖M x‖, against which an eigenvalue at zero can be measured. */
export function typicalRate(matrices: Matrices): number {
  const smooth = matrices.stateOf(zeros([matrices.size])).map(({ space, coefficients: { shape } }) => {
    const coefficients = zeros(shape.map((length) => Math.min(length, 5)));
    return { space, coefficients: { ...coefficients, re: coefficients.re.map((_, k) => 1 / (1 + k)) } };
  });
  const x = matrices.vectorOf(smooth);
  return norm(matrices.apply(STIFFNESS, x)) / norm(matrices.apply(MASS, x)) || 1;
}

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
