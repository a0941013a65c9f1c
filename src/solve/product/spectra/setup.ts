/** From a problem and a resolution to a discretisation that is known to fit in memory, and its implicit system. */
import { fail } from "../../../core/errors.js";
import { sizeOf } from "../../../core/ndarray.js";
import type { Model } from "../../../equations/problem.js";
import { componentFields } from "../../../equations/symbols.js";
import { checkMemory, PAIR } from "../../../kernels/arena.js";
import { toHelpers } from "../../discrete/ranks.js";
import type { Parallel } from "../../discrete/ranks.js";
import { BoxSystem } from "./box-pencil.js";
import { SpectralLayout } from "./layout.js";
import { PencilSystem } from "./line-pencil.js";
import type { System } from "./system.js";

/** No simulation with a smaller state comes near the limit, short of bands that are hundreds wide. */
const SMALL_STATE = 2 ** 22;

/** The smaller of the two sizes that are measured along each axis, by the number of axes. */
const PROBE = [96, 24, 12];

/**
 * Memory is linear in the number of modes along each axis. So it is measured, by building everything at two
 * small sizes along each, and extrapolated; no formula has to follow what the plans and schemes allocate.
 */
function estimateMemory(counts: readonly number[], measure: (modes: readonly number[]) => number): number {
  const small = PROBE[counts.length - 1];
  const along = (axis: number, modes: readonly number[]): number => {
    if (axis === counts.length) return measure(modes);
    if (counts[axis] <= 2 * small) return along(axis + 1, modes);
    const [low, high] = [small, 2 * small].map((count) => along(axis + 1, modes.with(axis, count)));
    return low + (high - low) * (counts[axis] / small - 1);
  };
  return along(0, counts);
}

/** The bytes that `build` would allocate at the size of a discretisation. */
export function memoryNeeded(
  d: SpectralLayout,
  dealias: unknown,
  build: (d: SpectralLayout) => unknown,
): number {
  return estimateMemory(d.counts, (modes) => {
    const probe = new SpectralLayout(d.space, d.isComplex, modes, dealias);
    build(probe);
    return probe.arena.peak;
  });
}

/** Refuses at once a size that cannot fit. `build` must allocate all that the simulation will, and have no other effect. */
export function discretise(
  { symbols }: Model,
  {
    modes,
    dealias,
    parallel,
  }: { readonly modes: unknown; readonly dealias: unknown; readonly parallel?: Parallel },
  build: (d: SpectralLayout) => unknown,
): SpectralLayout {
  const d = new SpectralLayout(symbols.space, symbols.isComplex, modes, dealias, toHelpers(parallel));
  // Every process must reach the same verdict, so it rests on the mean share.
  const [modeCount, pointCount] = (["modes", "points"] as const).map((key) =>
    sizeOf(d.directions.map((each) => each[key])),
  );
  const { size } = d.ranks;
  if ((componentFields(symbols).length * Math.max(PAIR * modeCount, 2 * pointCount)) / size > SMALL_STATE)
    checkMemory(memoryNeeded(d, dealias, build) / size, "about");
  return d;
}

export function systemFor(d: SpectralLayout, model: Model): System {
  if (d.across.every(({ role }) => role !== "bounded")) return new PencilSystem(d, model);
  if (d.directions.length - d.periodic.length > 2)
    fail(
      "invalid-argument",
      `Beside two bounded axes, a Simulation's third must be Fourier, which it is not in ${String(d.space)}.`,
    );
  return new BoxSystem(d, model);
}
