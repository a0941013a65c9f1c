/** A user's system of operators as rows for the acceptance test. */
import { multiplyAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { type Complex, narrow } from "../../core/complex.js";
import { entryAt, reshape } from "../../core/ndarray.js";
import { scale } from "../../fun/algebra.js";
import { collapse, type Expansion } from "../../fun/expansion.js";
import type { Blocks } from "../../linalg/interlace.js";
import { type Action, applyAction } from "../../operators/action.js";
import type { Space } from "../../spaces/space.js";
import { withAxes } from "../../spaces/tensor.js";
import type { LinearRow } from "../linearised/linear-residuals.js";
import { applyStep, numberOf } from "../linearised/values.js";
import type { PdeStep, PdeSystem } from "../product/box/system.js";
import type { CoupledSystem } from "../product/line/system.js";

/** The rows of L + λM in one variable. */
export function rowsOnLine(stiffness: CoupledSystem, mass: CoupledSystem, value: Complex): LinearRow[] {
  const termsOf = (blocks: Blocks<Action>, weight: Complex): LinearRow["terms"] =>
    blocks.flatMap((block, unknown) =>
      block
        ? [
            {
              unknown,
              imageOf: (f: Expansion) =>
                scale(
                  { space: block.range, coefficients: applyAction(block, f.coefficients, 0) },
                  narrow(weight),
                ),
            },
          ]
        : [],
    );
  const conditions = stiffness.conditions.flatMap(({ count, blocks }) =>
    Array.from({ length: count }, (_, k) => ({
      terms: blocks.flatMap((block, unknown) =>
        block
          ? [
              {
                unknown,
                imageOf: ({ coefficients: c }: Expansion) =>
                  numberOf(entryAt(multiplyAlong(block.columns(c.re.length), c, 0), k)),
              },
            ]
          : [],
      ),
      isInterior: false,
    })),
  );
  const equations = stiffness.equations.map(({ blocks }, i) => ({
    terms: [...termsOf(blocks, C.ONE), ...termsOf(mass.equations[i].blocks, value)],
    isInterior: true,
  }));
  return [...equations, ...conditions];
}

function applyPdeStep(space: Space, f: Expansion, step: PdeStep): Expansion {
  if (step.kind !== "operator" && step.kind !== "functional") return applyStep(space, f, step);
  const k = f.space.names.indexOf(space.names[step.axis]);
  if (step.kind === "functional")
    return collapse(f, k, (length) => reshape(step.on(f.space.axes[k]).columns(length), [length]));
  const action = step.on(f.space.axes[k]);
  return {
    space: withAxes(f.space, f.space.axes.with(k, action.range)),
    coefficients: applyAction(action, f.coefficients, k),
  };
}

/** The same in several variables. A condition's right side may be given on the whole space. */
export const rowsInBox = (
  { space, equations }: PdeSystem,
  value: Complex,
  rights: readonly Expansion[] = [],
): LinearRow[] =>
  equations.map((terms, i) => {
    const faces = (terms[0]?.steps ?? []).filter((step) => step.kind === "restriction");
    return {
      terms: terms.map(({ unknown, weight, isRate, steps: own }) => ({
        unknown,
        imageOf: (f) =>
          scale(
            own.reduce((g, step) => applyPdeStep(space, g, step), f),
            narrow(isRate ? C.mul(value, weight) : weight),
          ),
      })),
      right: rights[i] && faces.reduce((f, step) => applyStep(space, f, step), rights[i]),
      isInterior: terms.some((term) =>
        term.steps.every(
          ({ kind }) => kind === "operator" || kind === "multiplication" || kind === "derivative",
        ),
      ),
    };
  });
