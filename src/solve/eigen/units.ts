/** An eigenproblem in units in which its unknowns, and its equations, are of one size. */
import * as C from "../../core/complex.js";
import { type NdArray, scaled, zeros } from "../../core/ndarray.js";
import { unitScale } from "../../linalg/dense/runs.js";
import { functionalProduct, numberRecipe, operatorProduct } from "../../operators/recipe.js";
import type { Space } from "../../spaces/space.js";
import { naturalSizes } from "../discrete/units.js";
import { termSizesIn } from "../linearised/linear-residuals.js";
import type { WrittenSystem } from "../systems/reading.js";
import type { Family, TypedPencil } from "./families.js";

/** Unknowns or equations that differ in size by less than this are left as they are. It is empirical. */
const SPREAD = 1e4;

const isSpread = (sizes: readonly number[]): boolean => Math.max(...sizes) > SPREAD * Math.min(...sizes);

/** The family of some systems, rescaled if need be. Its modes are in the user's units. */
export function inNaturalUnits<P extends TypedPencil>(
  familyOf: (stiffness: WrittenSystem, mass: WrittenSystem) => Family<P>,
  stiffness: WrittenSystem,
  mass: WrittenSystem,
  spaces: readonly Space[],
): Family<P> {
  const family = familyOf(stiffness, mass);
  if (spaces.length === 1 || !family.rowsAt) return family;
  const like = spaces.map((space) => ({ space, coefficients: zeros(space.axes.map(() => 1)) }));
  const terms = termSizesIn(
    family.rowsAt(C.ZERO).filter(({ isInterior }) => isInterior),
    like,
  );
  const units = naturalSizes(
    terms,
    spaces.map(() => 1),
    spaces.length,
  ).map((size) => 1 / unitScale(size));
  const weights = terms.map((row) => unitScale(Math.max(...row.map((size, j) => size * units[j]))));
  if (terms.length !== stiffness.equations.length || !(isSpread(units) || isSpread(weights))) return family;

  const rescaled = (system: WrittenSystem): WrittenSystem => ({
    ...system,
    conditions: system.conditions.map((row) => {
      const weight = 1 / Math.max(...units.filter((_, j) => row.blocks[j]));
      return {
        ...row,
        blocks: row.blocks.map(
          (block, j) => block && functionalProduct(block, numberRecipe(weight * units[j])),
        ),
      };
    }),
    equations: system.equations.map((row, i) => ({
      ...row,
      blocks: row.blocks.map(
        (block, j) => block && operatorProduct(block, numberRecipe(weights[i] * units[j])),
      ),
    })),
  });
  const { pencilAt } = familyOf(rescaled(stiffness), rescaled(mass));
  return {
    ...family,
    pencilAt(modes) {
      const pencil = pencilAt(modes);
      return {
        ...pencil,
        fieldsOf: (x: NdArray) =>
          pencil.fieldsOf(x).map((f, j) => ({ ...f, coefficients: scaled(f.coefficients, units[j]) })),
      };
    },
  };
}
