/** Expressions compiled once, and run at any time to give their spectra or their values on a grid. */
import type { Box } from "../../../core/boxes.js";
import type { NdArray } from "../../../core/ndarray.js";
import type { Graph, Node } from "../../../equations/graph.js";
import type { Expansion } from "../../../fun/expansion.js";
import type { Address } from "../../../kernels/module.js";
import type { SpectralLayout } from "./layout.js";
import { Scheduler } from "./scheduler.js";
import { sweep } from "./sweep.js";
import { Tiling } from "./tiling.js";

export interface Plan {
  /** Where the spectrum of each expression lies after a run. It must not be written to. */
  readonly spectra: readonly Address[];
  /** For each, the axes along which it has sines. */
  readonly bases: readonly number[];
  readonly run: (time: number) => void;
  /** Expression k after a run, as a function of the axes whose bits are set. */
  readonly expansion: (k: number, axes: number, isReal: boolean) => Expansion;
}

export interface GridPlan {
  /** The grid along each axis of the space, and this process's part of their product. */
  readonly grids: readonly Float64Array[];
  readonly share: Box;
  /** The values of each expression on that part. */
  readonly run: (time: number) => NdArray[];
}

/** Prepares the spectra of some nodes, each in the basis given for it or else in its own. */
export function compilePlan(
  d: SpectralLayout,
  g: Graph,
  state: Address,
  roots: readonly Node[],
  bases?: readonly number[],
): Plan {
  const scheduler = new Scheduler(d, g, state);
  const odd = bases ?? roots.map((node) => scheduler.parities.basisOf(node));
  const spectra = roots.map((node, k) => scheduler.spectrumOf(node, odd[k]).address);
  return {
    spectra,
    bases: odd,
    run: scheduler.finish(),
    expansion: (k, axes, isReal) => d.toExpansion(spectra[k], axes, isReal, odd[k]),
  };
}

/** Work that fills some tiled grids. */
interface Gridded {
  readonly tiling: Tiling;
  readonly addresses: readonly Address[];
  readonly steps: readonly ((time: number) => void)[];
}

function onDealiasedGrid(scheduler: Scheduler, roots: readonly Node[]): Gridded {
  const addresses = roots.map((node) => scheduler.gridOf(node).address);
  return { tiling: scheduler.tiling(), addresses, steps: [scheduler.finish()] };
}

function throughSpectra(scheduler: Scheduler, tiling: Tiling, roots: readonly Node[]): Gridded {
  const sources = new Map(
    roots.map((node) => {
      const odd = scheduler.parities.basisOf(node);
      return [node, { kind: "spectrum", spectrum: scheduler.spectrumOf(node, odd).address, odd } as const];
    }),
  );
  const outputs = roots.map((node) => ({ kind: "grid", grid: tiling.allocate(), node }) as const);
  const steps = [scheduler.finish(), sweep(scheduler.d, tiling, outputs, (node) => sources.get(node))];
  return { tiling, addresses: outputs.map(({ grid }) => grid), steps };
}

/**
 * Prepares the values of some nodes on the dealiased grid. Given a number of points for each axis, no fewer than
 * its modes, it prepares the values there of their spectra instead.
 */
export function compileGrids(
  d: SpectralLayout,
  g: Graph,
  state: Address,
  roots: readonly Node[],
  points?: readonly number[],
): GridPlan {
  const scheduler = new Scheduler(d, g, state);
  const { tiling, addresses, steps } = points
    ? throughSpectra(scheduler, new Tiling(d, points), roots)
    : onDealiasedGrid(scheduler, roots);
  return {
    grids: tiling.grids,
    share: tiling.share,
    run(time) {
      for (const step of steps) step(time);
      return addresses.map((address, k) => tiling.loadShare(address, roots[k].isReal));
    },
  };
}
