/** The options that size a discretisation. */
import { checkFinite, checkInteger, isList, refuse } from "../../core/checks.js";
import { checkLength } from "../../core/limits.js";
import { sizeOf } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import type { Space } from "../../spaces/space.js";

/** A user's number of modes along each of some axes. One number serves for all. */
export function checkModes(names: readonly string[], modes: unknown): readonly number[] {
  const counts = isList(modes) ? Array.from(modes) : names.map(() => modes);
  if (counts.length !== names.length)
    refuse(
      "modes",
      `a number, or an array of ${counted(names.length, "integer")}, for ${names.join(", ")}`,
      modes,
    );
  return Object.freeze(
    counts.map((count) => checkInteger("A number of modes", count, 1, Number.MAX_SAFE_INTEGER)),
  );
}

/** The same for a solver that keeps all the coefficients in one array, and chooses their number unless it is given. */
export function fixedModesOf({ names }: Space, modes: unknown): readonly number[] | undefined {
  const counts = modes === undefined ? undefined : checkModes(names, modes);
  checkLength(sizeOf(counts ?? []));
  return counts;
}

/** Grid points for each mode; or the 2/3 rule, by which `modes` counts the points and the top third is dropped. */
type Padding = number | "2/3";

/** One rule for all axes, or one for each. */
export type Dealias = Padding | readonly Padding[];

export function checkDealias({ axes }: Space, dealias: unknown): Padding[] {
  const given = isList(dealias) ? Array.from(dealias) : axes.map(() => dealias);
  if (given.length !== axes.length) refuse("dealias", `one rule or an array of ${axes.length}`, dealias);
  return given.map((rule) => {
    if (rule === "2/3") return rule;
    const padding = typeof rule === "number" ? checkFinite("dealias", rule) : NaN;
    return padding >= 1 && padding <= 16
      ? padding
      : refuse("dealias", 'a factor from 1 (none) to 16, or "2/3"', rule);
  });
}
