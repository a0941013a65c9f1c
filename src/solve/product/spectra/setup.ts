/** From a problem and a resolution to a discretisation that is known to fit in memory. */
import { sizeOf } from "../../../core/ndarray.js";
import { modelOf } from "../../../equations/problem.js";
import type { Problem } from "../../../equations/problem.js";
import { componentFields } from "../../../equations/symbols.js";
import { checkMemory, PAIR } from "../../../kernels/arena.js";
import type { Discretisation, DiscretisationOptions } from "../../discrete/discretisation.js";
import { toHelpers } from "../../discrete/ranks.js";
import { ProductDiscretisation } from "./discretisation.js";
import { implicitEquations, steppedSpace } from "./equations.js";
import { SpectralLayout } from "./layout.js";

/** No simulation with a smaller state comes near the limit, short of bands that are hundreds wide. */
const SMALL_STATE = 2 ** 22;

/** The smaller of the two sizes that are measured along each axis, by the number of axes. */
const PROBE = [96, 24, 12];

/**
 * Memory is linear in the number of modes along each axis. So it is measured, by building everything at two
 * small sizes along each, and extrapolated; no formula has to follow what the plans and schemes allocate.
 */
export function estimateMemory(
  counts: readonly number[],
  measure: (modes: readonly number[]) => number,
): number {
  const small = PROBE[counts.length - 1];
  const along = (axis: number, modes: readonly number[]): number => {
    if (axis === counts.length) return measure(modes);
    if (counts[axis] <= 2 * small) return along(axis + 1, modes);
    const [low, high] = [small, 2 * small].map((count) => along(axis + 1, modes.with(axis, count)));
    return low + (high - low) * (counts[axis] / small - 1);
  };
  return along(0, counts);
}

/** Refuses at once a size that cannot fit, and otherwise builds something on its discretisation. */
export function discretiseProduct<T>(
  problem: Problem,
  { modes, dealias, parallel }: DiscretisationOptions,
  build: (d: Discretisation) => T,
): T {
  const model = modelOf(problem);
  const { symbols } = model;
  const equations = implicitEquations(model);
  const space = steppedSpace(symbols.space, equations);
  const layout = new SpectralLayout(space, symbols.isComplex, modes, dealias, toHelpers(parallel));
  const buildOn = (own: SpectralLayout): T => build(new ProductDiscretisation(own, model, equations));
  // Every process must reach the same verdict, so it rests on the mean share.
  const [modeCount, pointCount] = (["modes", "points"] as const).map((key) =>
    sizeOf(layout.directions.map((each) => each[key])),
  );
  const { size } = layout.ranks;
  if ((componentFields(symbols).length * Math.max(PAIR * modeCount, 2 * pointCount)) / size > SMALL_STATE) {
    const bytes = estimateMemory(layout.counts, (counts) => {
      const probe = new SpectralLayout(space, symbols.isComplex, counts, dealias);
      buildOn(probe);
      return probe.arena.peak;
    });
    checkMemory(bytes / size, "about");
  }
  return layout.job.together(() => buildOn(layout));
}
