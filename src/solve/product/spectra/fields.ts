/** The unknowns of a simulation as spectra: setting them from users' values, and judging their resolution. */
import { profileAlong } from "../../../core/axes.js";
import { checkKeys, isRecord } from "../../../core/checks.js";
import { fail } from "../../../core/errors.js";
import { lowerFieldValue } from "../../../equations/field-value.js";
import type { Symbols } from "../../../equations/symbols.js";
import { PAIR } from "../../../kernels/arena.js";
import type { SpectralLayout } from "./layout.js";
import { compilePlan } from "./plan.js";
import type { System } from "./system.js";

type State = Pick<System, "state" | "kept">;

/** Sets the unknowns that `initial` names, by projecting each value onto the modes that its unknown keeps. */
export function setFields(
  d: SpectralLayout,
  symbols: Symbols,
  { state, kept }: State,
  initial: unknown,
): void {
  checkKeys(
    "initial",
    "unknown",
    initial,
    symbols.fields.map((field) => field.name),
  );
  for (const field of symbols.fields) {
    const { name, first, odd } = field;
    const given = isRecord(initial) && Object.hasOwn(initial, name) ? initial[name] : undefined;
    const value =
      given === undefined ? undefined : lowerFieldValue(symbols, field, `The initial ${name}`, given);
    if (value === undefined) continue;
    d.arena.scoped(() => {
      const plan = compilePlan(d, value.graph, state, value.nodes, odd);
      plan.run(0);
      plan.spectra.forEach((spectrum, k) => {
        if (!d.arena.kernels.allFinite(spectrum, d.spectrumBytes))
          fail("non-finite", `The initial ${name} is not finite.`);
        const target = state + (first + k) * d.spectrumBytes;
        for (let at = 0; at < d.spectrumBytes; at += d.stride)
          d.arena.kernels.scale(target + at, 1, spectrum + at, kept[first + k] * PAIR);
      });
    });
  }
}

/** How far a field's spectrum has fallen by its end, along the axis where it has fallen least. */
export interface Tail {
  readonly field: string;
  readonly axis: string;
  /** The largest coefficient among the highest modes, over the largest of all. */
  readonly ratio: number;
  /** The largest coefficient of all, which tells a field of rounding errors from one that matters. */
  readonly size: number;
}

/** The tail is the top eighth of the modes, but at least two, since a symmetry may empty every other one. */
const TAIL = 1 / 8;

/** Axes with fewer wavenumbers or degrees than this have no tail to speak of. */
const FEWEST = 6;

/** The tail of each unknown that has one. */
export function spectralTails(d: SpectralLayout, { space, fields }: Symbols, { state, kept }: State): Tail[] {
  return fields.flatMap(({ name, first, axes, odd }) => {
    const spectra = odd.map((_, k) => d.read(state + (first + k) * d.spectrumBytes));
    const tails = d.directions.flatMap((direction, position) => {
      const harmonics = d.harmonics(direction);
      let [size, tail] = [0, 0];
      spectra.forEach((spectrum, k) => {
        const count =
          direction === d.bounded
            ? kept[first + k]
            : direction.kind === "complex"
              ? (direction.modes + 1) / 2
              : direction.modes;
        const start = count < FEWEST ? Infinity : count - Math.max(2, TAIL * count);
        profileAlong(spectrum, position).forEach((modulus, index) => {
          size = Math.max(size, modulus);
          if (Math.abs(harmonics[index]) >= start) tail = Math.max(tail, modulus);
        });
      });
      [size, tail] = d.ranks.max(size, tail);
      const hasTail = size > 0 && (axes & (1 << direction.axis)) !== 0;
      return hasTail ? [{ field: name, axis: space.names[direction.axis], ratio: tail / size, size }] : [];
    });
    return tails.sort((a, b) => b.ratio - a.ratio).slice(0, 1);
  });
}
