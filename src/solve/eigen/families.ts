/** The pencils of a user's eigenproblem at every resolution, and what is known of the resolution that it needs. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { largest } from "../../core/ndarray.js";
import { lengthsOf } from "../../fun/expansion.js";
import { sliceRows } from "../../linalg/dense-rows.js";
import type { Space } from "../../spaces/space.js";
import { isWeighted } from "../../spaces/weighted.js";
import type { Pencil } from "../discrete/pencil.js";
import { dominantFrom, modesForWavenumber } from "../linearised/dominance.js";
import type { LinearRow } from "../linearised/linear-residuals.js";
import type { Term } from "../linearised/system.js";
import type { Step } from "../linearised/values.js";
import { pdePencil } from "../product/box/pencil.js";
import type { PdeTerm } from "../product/box/system.js";
import type { CoupledSystem } from "../product/line/system.js";
import { type CoupledPencil, coupledPencils } from "../product/line/truncation.js";
import { coupledOn } from "../systems/one-variable.js";
import type { WrittenSystem } from "../systems/reading.js";
import { rowsInBox, rowsOnLine } from "../systems/rows.js";
import { pdeOn, termsOfRow } from "../systems/several-variables.js";
import { withProjections } from "./projection.js";

export type TypedPencil = Pencil & { readonly isComplex: boolean };

/** The pencils of a problem, and for each axis how far its coefficients reach: a coarser pencil would not see them. */
export interface Family<P extends TypedPencil> {
  readonly pencilAt: (modes: readonly number[]) => P;
  readonly reach: readonly number[];
  /** The default maxLength, where it is not the usual one. */
  readonly longest?: number;
  /** The equations that an eigenfunction with some value must meet, unless each pencil has its own. */
  readonly rowsAt?: (value: Complex) => LinearRow[];
  /** The modes along each axis that an eigenfunction with a value of some size may need. */
  readonly needs?: (size: number) => readonly number[];
}

/** The columns by which a condition is seen to hold for every function of a space. */
const SAMPLE = 8;

/** A system without the conditions that the weight of its one unknown meets already, such as u(0) = 0 for √x times a series. */
function withoutVacuous(system: CoupledSystem): CoupledSystem {
  if (system.spaces.length > 1 || !isWeighted(system.spaces[0])) return system;
  const rows = system.conditions.flatMap(({ count, blocks: [block] }) =>
    block ? Array.from({ length: count }, (_, k) => sliceRows(block, k, 1)) : [],
  );
  return {
    ...system,
    conditions: rows
      .filter((row) => largest(row.columns(SAMPLE)) !== 0)
      .map((row) => ({ count: 1, blocks: [row] })),
  };
}

export function inOneVariable(
  stiffness: WrittenSystem,
  mass: WrittenSystem,
  spaces: readonly Space[],
): Family<CoupledPencil> {
  const axes = spaces.map((space) => space.axes[0]);
  const [l, m] = [stiffness, mass].map((written) => withoutVacuous(coupledOn(written, axes)));
  const pencilAt = coupledPencils(l, {
    ...m,
    conditions: l.conditions.map(({ count }) => ({ count, blocks: [] })),
  });
  const blocks = [l, m].flatMap(({ equations }) => equations.flatMap((equation) => equation.blocks));
  // Dense rows need only be held, while a band must be outgrown.
  const reach = Math.max(
    ...blocks.map((block) => (block ? Math.max(block.matrix.lower, (block.head?.count ?? 0) / 2) : 0)),
  );
  return {
    pencilAt: ([modes]) => pencilAt(modes),
    reach: [Math.ceil(reach / axes[0].pieces.length)],
    rowsAt: (value) => rowsOnLine(l, m, value),
  };
}

/** A projection fills the matrices, and a larger size would take a minute. */
const LONGEST_DENSE = 800;

/** The same for coefficients that each resolution projects. */
export const withRoughCoefficients = (
  stiffness: WrittenSystem,
  mass: WrittenSystem,
  spaces: readonly Space[],
): Family<CoupledPencil> => ({
  pencilAt([modes]) {
    // The pencil must resolve the products, or its own truncation would be the larger error.
    const [l, m] = [stiffness, mass].map((system) => withProjections(system, modes >> 1));
    return inOneVariable(l, m, spaces).pencilAt([modes]);
  },
  reach: [0],
  longest: Math.ceil(LONGEST_DENSE / spaces[0].axes[0].pieces.length),
});

/** A term with each operator in it reduced to its highest derivative, and with an eigenvalue of some size for a rate. */
function principalPart(
  space: Space,
  { unknown, weight, isRate = false, steps }: PdeTerm,
  size: number,
): Term {
  let factor = isRate ? size : 1;
  const plain = steps.flatMap((step): Step[] => {
    if (step.kind !== "operator") return step.kind === "functional" ? [] : [step];
    const [axis, { order, leading }] = [step.axis, step.on(space.axes[step.axis])];
    factor *= C.abs(leading(space.axes[axis].pieces[0].points(1)[0]));
    return Array.from({ length: order }, () => ({ kind: "derivative", axis }));
  });
  return { unknown, isRate, weight: C.scale(weight, factor), steps: plain };
}

export function inSeveralVariables(
  stiffness: WrittenSystem,
  mass: WrittenSystem,
  space: Space,
): Family<TypedPencil> {
  const steady = pdeOn(stiffness, space);
  const first = steady.equations.length - mass.equations.length;
  const rates = mass.equations.map((row) =>
    termsOfRow(row, space)[0].map((term) => ({ ...term, isRate: true })),
  );
  const equations = steady.equations.map((terms, k) => (k < first ? terms : [...terms, ...rates[k - first]]));
  const factors = equations
    .flat()
    .flatMap(({ steps }) => steps.flatMap((step) => (step.kind === "multiplication" ? [step.by] : [])));
  return {
    pencilAt: (modes) => pdePencil({ ...steady, equations }, modes),
    rowsAt: (value) => rowsInBox({ ...steady, equations }, value),
    // By Weyl's law, a wave along one axis alone may have that value.
    needs(size) {
      const principal = equations
        .slice(first)
        .map((terms) => terms.map((term) => principalPart(space, term, size)));
      return space.axes.map((axis, k) => modesForWavenumber(axis, dominantFrom(space, principal, k)));
    },
    reach: space.names.map((name) =>
      Math.max(0, ...factors.map((f) => lengthsOf(f)[f.space.names.indexOf(name)] ?? 0)),
    ),
  };
}
