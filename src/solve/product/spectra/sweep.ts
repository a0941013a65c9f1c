/**
 * One round trip through the grid: spectra in, pointwise work, spectra out.
 *
 * All directions but the first are transformed whole. The first is transformed a few lines at a time,
 * with the pointwise work done while those are in the cache, so the full grid is stored only on request.
 * Threads share out those blocks of lines, unless the pointwise work needs JavaScript.
 */
import { broadcast } from "../../../core/axes.js";
import { toComplex } from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { entryAt, firstNonFinite } from "../../../core/ndarray.js";
import { memoised } from "../../../equations/graph.js";
import type { Node } from "../../../equations/graph.js";
import { sampleKnown } from "../../../equations/known.js";
import { checkSamples } from "../../../fun/construct.js";
import { PAIR } from "../../../kernels/arena.js";
import type { RangeWork } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { evenlySpaced, lineTransform } from "../../../transforms/lines.js";
import type { SpectralLayout } from "./layout.js";
import { passage } from "./passage.js";
import type { Route } from "./passage.js";
import { Program } from "./program.js";
import type { Tiling } from "./tiling.js";

/** Where a field is kept: as a spectrum, with sines along the axes of `odd`, or as a whole tiled grid. */
export type Store =
  | { readonly kind: "spectrum"; readonly spectrum: Address; readonly odd: number }
  | { readonly kind: "grid"; readonly grid: Address };

/** Where a sweep gets a node's values, if it does not compute them. */
export type Supply =
  | Store
  /** A fixed function of position, sampled once. */
  | { readonly kind: "static" }
  /** A function of time alone, sampled once a sweep. */
  | { readonly kind: "uniform" };

export type Output = Store & { readonly node: Node };

/** A register, and where its blocks come from or go to. */
interface Link {
  readonly register: Address;
  readonly array: Address;
}

/** Prepares to compute some nodes on the grid of a tiling. */
export function sweep(
  d: SpectralLayout,
  tiling: Tiling,
  outputs: readonly Output[],
  supply: (node: Node) => Supply | undefined,
): (time: number) => void {
  const { arena, space, isComplex } = d;
  const { first, ownGrids: grids, lines, blockLines, blocks, planeBytes, registerBytes } = tiling;
  const { fill, scale } = arena.kernels;

  const routes: Record<"backward" | "forward", Route[]> = { backward: [], forward: [] };
  const route = (
    list: Route[],
    { spectrum, odd }: Store & { kind: "spectrum" },
    reused?: Address,
  ): Address => {
    const own = tiling.rest.length === 0 ? spectrum : (reused ?? arena.allocate(first.modes * lines * PAIR));
    list.push({ spectrum, odd, lines: own });
    return own;
  };
  const storeStatic = (node: Node): Address => {
    const grid = tiling.allocate();
    d.ranks.together(() => {
      if (lines === 0) return;
      const values = sampleKnown(space, node, grids, 0);
      if (firstNonFinite(values) >= 0)
        checkSamples("An expression", space, grids, broadcast(values, tiling.share.shape));
      tiling.storeShare(grid, values);
    });
    return grid;
  };

  const uniforms: { readonly node: Node; re: number; im: number }[] = [];
  /** What all threads read a node from: lines of coefficients, a tiled grid, or one number. */
  const sourceOf = memoised((node) => {
    const source = supply(node);
    if (source === undefined) return { kind: "computed" } as const;
    if (source.kind === "uniform")
      return { kind: "uniform", value: uniforms[uniforms.push({ node, re: 0, im: 0 }) - 1] } as const;
    if (source.kind === "spectrum") return { kind: "lines", array: route(routes.backward, source) } as const;
    return { kind: "grid", array: source.kind === "grid" ? source.grid : storeStatic(node) } as const;
  });
  let targets: readonly Address[] | undefined;

  const threads = arena.perThread(() => {
    const transform = lineTransform(arena, first, tiling.layout, evenlySpaced(lines * PAIR, PAIR, 8));
    const [inputs, reads]: Link[][] = [[], []];
    const fills: { register: Address; value: Complex }[] = [];
    const program = new Program(arena, isComplex, planeBytes, (node) => {
      const source = sourceOf(node);
      if (source.kind === "computed") return undefined;
      const register = arena.allocate(registerBytes);
      if (source.kind === "uniform") fills.push({ register, value: source.value });
      else (source.kind === "lines" ? inputs : reads).push({ register, array: source.array });
      return register;
    });
    const registers = outputs.map(({ node }) => program.compile(node));
    // A block's inputs have been read by the time its outputs are written, so they can share their lines.
    const arrays = (targets ??= outputs.map((output) =>
      output.kind === "grid"
        ? output.grid
        : route(routes.forward, output, inputs[routes.forward.length]?.array),
    ));
    const [writes, results] = ["grid", "spectrum"].map((kind) =>
      outputs.flatMap((output, k) =>
        output.kind === kind ? [{ register: registers[k], array: arrays[k] }] : [],
      ),
    );
    const run = (from: number, to: number): void => {
      for (const { register, value } of fills) {
        fill(register, value.re, planeBytes);
        if (isComplex) fill(register + planeBytes, value.im, planeBytes);
      }
      for (let block = from; block < to; block++) {
        const [offset, count] = [block * blockLines * PAIR, Math.min(blockLines, lines - block * blockLines)];
        for (const { register, array } of inputs) transform.backward(register, array + offset, count);
        for (const { register, array } of reads)
          scale(register, 1, array + block * registerBytes, registerBytes);
        for (const instruction of program.instructions) instruction();
        for (const { register, array } of writes)
          scale(array + block * registerBytes, 1, register, registerBytes);
        for (const { register, array } of results) transform.forward(register, array + offset, count);
      }
    };
    return { run, usesJavaScript: program.usesJavaScript };
  });

  const { backward, forward } = passage(d, tiling, routes);
  const runBlocks: RangeWork = (from, to, thread) => threads[thread].run(from, to);
  return (time) => {
    for (const uniform of uniforms)
      Object.assign(uniform, toComplex(entryAt(sampleKnown(space, uniform.node, tiling.grids, time), 0)));
    backward();
    if (threads[0].usesJavaScript) runBlocks(0, blocks, 0);
    else arena.spread(blocks, runBlocks);
    forward();
  };
}
