/**
 * One round trip through the grid: spectra in, pointwise work, spectra out.
 *
 * All directions but the first are transformed whole. The first is transformed a few lines at a time,
 * with the pointwise work done while those are in the cache, so the full grid is stored only on request.
 */
import { broadcast } from "../../core/axes.js";
import { toComplex } from "../../core/complex.js";
import { entryAt, sizeOf } from "../../core/ndarray.js";
import type { Node } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import { checkSamples } from "../../fun/construct.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { evenlySpaced, lineTransform } from "../../transforms/lines.js";
import type { Layout, LineTransform, TransformKind } from "../../transforms/lines.js";
import type { Discretisation } from "./discretisation.js";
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

type Pass = (values: Address, coefficients: Address) => void;

/** The transform of a whole array along one direction. */
interface Stage {
  readonly valueBytes: number;
  readonly of: (odd: number) => Readonly<Record<keyof LineTransform, Pass>>;
}

/** Direction k of the tiling's rest. Those before it are still coefficients, and those after are already values. */
function stageAlong(d: Discretisation, { first, rest }: Tiling, k: number): Stage {
  const direction = rest[k];
  const outer = first.modes * sizeOf(rest.slice(0, k).map(({ modes }) => modes));
  const inner = sizeOf(rest.slice(k + 1).map(({ points }) => points));
  const lengths = [direction.points, d.directions[d.positions[direction.axis]].modes];
  const isLast = inner === 1;
  // Sines and cosines are real, so the real and imaginary parts of a complex line are the two lines of a pair.
  const isSplit = direction.role !== "periodic";
  const [values, coefficients] = lengths.map((n): Layout => {
    const gap = isLast ? n * PAIR : PAIR;
    return isSplit
      ? { step: inner * PAIR, lane: 8, pair: gap, imaginary: 0 }
      : evenlySpaced(inner * PAIR, gap, 8);
  });
  const [batches, lines] = [isLast ? 1 : outer, (isLast ? outer : inner) * (isSplit ? 2 : 1)];
  const [valueStep, coefficientStep] = lengths.map((n) => n * inner * PAIR);
  const all =
    (run: LineTransform["forward"]): Pass =>
    (v, c) => {
      for (let b = 0; b < batches; b++) run(v + b * valueStep, c + b * coefficientStep, lines);
    };
  const prepare = (kind: TransformKind): ReturnType<Stage["of"]> => {
    const { forward, backward } = lineTransform(d.arena, { ...direction, kind }, values, coefficients);
    return { forward: all(forward), backward: all(backward) };
  };
  const plain = prepare(direction.kind);
  const sines = direction.role === "mirrored" ? prepare("sine") : plain;
  return { valueBytes: outer * valueStep, of: (odd) => (odd & (1 << direction.axis) ? sines : plain) };
}

/** A register, and the arrays that its field passes through from its spectrum to its lines along the first direction. */
interface Route {
  readonly register: Address;
  readonly arrays: readonly Address[];
  readonly passes: readonly ReturnType<Stage["of"]>[];
}

/** Prepares to compute some nodes on the grid of a tiling. */
export function sweep(
  d: Discretisation,
  tiling: Tiling,
  outputs: readonly Output[],
  supply: (node: Node) => Supply | undefined,
): (time: number) => void {
  const { arena, space, isComplex } = d;
  const { first, grids, lines, blockLines, blocks, planeBytes, registerBytes } = tiling;
  const transform = lineTransform(arena, first, tiling.layout, evenlySpaced(lines * PAIR, PAIR, 8));

  // From the spectrum outwards. Each stage but the last works into scratch that all fields share.
  const stages = tiling.rest.map((_, k) => stageAlong(d, tiling, k)).reverse();
  const last = stages.length;
  const scratch = stages.slice(0, -1).map((stage) => arena.allocate(stage.valueBytes));
  const route = (
    register: Address,
    { spectrum, odd }: Store & { kind: "spectrum" },
    reused?: Address,
  ): Route => ({
    register,
    arrays:
      last === 0 ? [spectrum] : [spectrum, ...scratch, reused ?? arena.allocate(first.modes * lines * PAIR)],
    passes: stages.map((stage) => stage.of(odd)),
  });

  const storeStatic = (node: Node): Address => {
    const values = broadcast(
      sampleKnown(space, node, grids, 0),
      grids.map(({ length }) => length),
    );
    const grid = tiling.allocate();
    tiling.store(grid, checkSamples("An expression", space, grids, values));
    return grid;
  };

  const [inputs, results]: Route[][] = [[], []];
  const [reads, writes]: { register: Address; grid: Address }[][] = [[], []];
  const uniforms: { register: Address; node: Node }[] = [];
  const program = new Program(arena, isComplex, planeBytes, (node) => {
    const source = supply(node);
    if (source === undefined) return undefined;
    const register = arena.allocate(registerBytes);
    if (source.kind === "spectrum") inputs.push(route(register, source));
    else if (source.kind === "uniform") uniforms.push({ register, node });
    else reads.push({ register, grid: source.kind === "grid" ? source.grid : storeStatic(node) });
    return register;
  });
  const registers = outputs.map(({ node }) => program.compile(node));
  outputs.forEach((output, k) => {
    if (output.kind === "grid") writes.push({ register: registers[k], grid: output.grid });
    // A block's inputs have been read by the time its outputs are written, so they can share their lines.
    else results.push(route(registers[k], output, inputs[results.length]?.arrays[last]));
  });

  const { fill, scale } = arena.kernels;
  return (time) => {
    for (const { register, node } of uniforms) {
      const { re, im } = toComplex(entryAt(sampleKnown(space, node, grids, time), 0));
      fill(register, re, planeBytes);
      if (isComplex) fill(register + planeBytes, im, planeBytes);
    }
    for (const { arrays, passes } of inputs)
      for (let s = 0; s < last; s++) passes[s].backward(arrays[s + 1], arrays[s]);
    for (let block = 0; block < blocks; block++) {
      const [offset, count] = [block * blockLines * PAIR, Math.min(blockLines, lines - block * blockLines)];
      for (const { register, arrays } of inputs) transform.backward(register, arrays[last] + offset, count);
      for (const { register, grid } of reads) scale(register, 1, grid + block * registerBytes, registerBytes);
      for (const instruction of program.instructions) instruction();
      for (const { register, grid } of writes)
        scale(grid + block * registerBytes, 1, register, registerBytes);
      for (const { register, arrays } of results) transform.forward(register, arrays[last] + offset, count);
    }
    for (const { arrays, passes } of results)
      for (let s = last - 1; s >= 0; s--) passes[s].forward(arrays[s + 1], arrays[s]);
  };
}
