/**
 * One round trip through the grid: spectra in, pointwise work, spectra out.
 *
 * All directions but the first are transformed whole. The first is transformed a few lines at a time,
 * with the pointwise work done while those are in the cache, so the full grid is never stored.
 */
import { broadcast, permute, sliceAlong } from "../../core/axes.js";
import { entryAt, planesOf, reshape, sizeOf } from "../../core/ndarray.js";
import { toComplex } from "../../core/complex.js";
import type { Node } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import { checkSamples } from "../../fun/construct.js";
import { PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { evenlySpaced, lineTransform } from "../../transforms/lines.js";
import type { LineTransform, TransformSize } from "../../transforms/lines.js";
import type { Direction, Discretisation } from "./discretisation.js";
import { Program } from "./program.js";

/** Where a sweep gets a node's values, if it does not compute them. */
export type Supply =
  | { readonly kind: "spectrum"; readonly spectrum: Address }
  /** A fixed function of position, sampled once. */
  | { readonly kind: "static" }
  /** A function of time alone, sampled once a sweep. */
  | { readonly kind: "uniform" };

/** Doubles in a register's plane: several registers then fit in the first-level cache. */
const BLOCK = 512;

/** The transform of a whole array along one direction. */
interface Stage {
  readonly valueBytes: number;
  readonly forward: (values: Address, coefficients: Address) => void;
  readonly backward: (values: Address, coefficients: Address) => void;
}

function boundedStage(d: Discretisation, size: TransformSize): Stage {
  // The real and imaginary parts of a pencil are the two lines of a pair.
  const [values, coefficients] = [size.points, d.length].map((n) => ({
    step: PAIR,
    lane: 8,
    pair: n * PAIR,
    imaginary: 0,
  }));
  const { forward, backward } = lineTransform(d.arena, size, values, coefficients);
  return {
    valueBytes: d.pencils * size.points * PAIR,
    forward: (v, c) => forward(v, c, 2 * d.pencils),
    backward: (v, c) => backward(v, c, 2 * d.pencils),
  };
}

function periodicStage(d: Discretisation, size: TransformSize, outer: number, inner: number): Stage {
  const [values, coefficients] = [size.points, size.modes].map((n) =>
    evenlySpaced(inner * PAIR, inner === 1 ? n * PAIR : PAIR, 8),
  );
  const transform = lineTransform(d.arena, size, values, coefficients);
  const [batches, lines] = inner === 1 ? [1, outer] : [outer, inner];
  const all = (run: LineTransform["forward"]) => (v: Address, c: Address) => {
    for (let b = 0; b < batches; b++)
      run(v + b * size.points * inner * PAIR, c + b * size.modes * inner * PAIR, lines);
  };
  return {
    valueBytes: outer * size.points * inner * PAIR,
    forward: all(transform.forward),
    backward: all(transform.backward),
  };
}

/**
 * Prepares to compute the spectra of some nodes. If none varies along the bounded axis, as in a
 * boundary condition, one grid point serves for that axis.
 */
export function sweep(
  d: Discretisation,
  outputs: readonly { readonly node: Node; readonly spectrum: Address }[],
  supply: (node: Node) => Supply | undefined,
): (time: number) => void {
  const { arena, space, isComplex } = d;
  const axes = outputs.reduce((bits, { node }) => bits | node.axes, 0);
  const directions = d.directions.map((direction): Direction =>
    direction === d.bounded && (axes & (1 << direction.axis)) === 0
      ? { ...direction, points: 1, modes: 1 }
      : direction,
  );
  const first: TransformSize = d.periodic[0] ?? { kind: isComplex ? "complex" : "real", points: 1, modes: 1 };
  const rest = directions.slice(Math.min(1, d.periodic.length));
  const lines = sizeOf(rest.map((direction) => direction.points));

  // From the spectrum outwards. Each stage but the last works into scratch that all fields share.
  const stages = rest
    .map((size, k) => {
      if (size.kind === "cosine") return boundedStage(d, size);
      const outer = first.modes * sizeOf(rest.slice(0, k).map((before) => before.modes));
      return periodicStage(d, size, outer, sizeOf(rest.slice(k + 1).map((after) => after.points)));
    })
    .reverse();
  const scratch = stages.slice(0, -1).map((stage) => arena.allocate(stage.valueBytes));
  /** The arrays that a field passes through, from its spectrum to its lines along the first direction. */
  const route = (spectrum: Address, reused?: Address): Address[] =>
    stages.length === 0
      ? [spectrum]
      : [spectrum, ...scratch, reused ?? arena.allocate(first.modes * lines * PAIR)];

  // A register's plane is [pairs of lines][points][2], or [points] if there is only one line.
  const lanes = Math.min(2, lines);
  const blockLines = lanes * Math.min(Math.ceil(lines / 2), Math.ceil(BLOCK / (2 * first.points)));
  const blocks = Math.ceil(lines / blockLines);
  const planeBytes = PAIR * Math.ceil((blockLines * first.points) / 2);
  const registerLayout = { step: 8 * lanes, lane: 8, pair: first.points * PAIR, imaginary: planeBytes };
  const transform = lineTransform(arena, first, registerLayout, evenlySpaced(lines * PAIR, PAIR, 8));

  const grids = space.axes.map((axis, k) =>
    axis.points(directions.find((direction) => direction.axis === k)?.points ?? 1),
  );
  const storeGrid = (node: Node): Address => {
    const sampled = broadcast(
      sampleKnown(space, node, grids, 0),
      grids.map((grid) => grid.length),
    );
    const values = permute(
      checkSamples("An expression", space, grids, sampled),
      directions.map(({ axis }) => axis),
    );
    const padded = sliceAlong(reshape(values, [first.points, lines]), 1, 0, blocks * blockLines);
    const tiled = permute(reshape(padded, [first.points, padded.shape[1] / lanes, lanes]), [1, 0, 2]);
    const address = arena.allocate(blocks * program.registerBytes);
    const size = blockLines * first.points;
    planesOf(tiled).forEach((plane, p) => {
      for (let b = 0; b < blocks; b++) {
        arena.doubles.set(
          plane.subarray(b * size, (b + 1) * size),
          (address + b * program.registerBytes + p * planeBytes) / 8,
        );
      }
    });
    return address;
  };

  const inputs: { register: Address; route: Address[] }[] = [];
  const statics: { register: Address; grid: Address }[] = [];
  const uniforms: { register: Address; node: Node }[] = [];
  const program: Program = new Program(arena, isComplex, planeBytes, (node) => {
    const source = supply(node);
    if (source === undefined) return undefined;
    const register = arena.allocate(program.registerBytes);
    if (source.kind === "spectrum") inputs.push({ register, route: route(source.spectrum) });
    else if (source.kind === "static") statics.push({ register, grid: storeGrid(node) });
    else uniforms.push({ register, node });
    return register;
  });
  const registers = outputs.map(({ node }) => program.compile(node));
  // A block's inputs have been read by the time its outputs are written, so they can share their lines.
  const results = outputs.map(({ spectrum }, k) => ({
    register: registers[k],
    route: route(spectrum, inputs[k]?.route.at(-1)),
  }));

  const { fill, scale } = arena.kernels;
  const last = stages.length;
  return (time) => {
    for (const { register, node } of uniforms) {
      const { re, im } = toComplex(entryAt(sampleKnown(space, node, grids, time), 0));
      fill(register, re, planeBytes);
      if (isComplex) fill(register + planeBytes, im, planeBytes);
    }
    for (const input of inputs)
      for (let s = 0; s < last; s++) stages[s].backward(input.route[s + 1], input.route[s]);
    for (let block = 0; block < blocks; block++) {
      const [offset, count] = [block * blockLines * PAIR, Math.min(blockLines, lines - block * blockLines)];
      for (const input of inputs) transform.backward(input.register, input.route[last] + offset, count);
      for (const { register, grid } of statics)
        scale(register, 1, grid + block * program.registerBytes, program.registerBytes);
      for (const instruction of program.instructions) instruction();
      for (const result of results) transform.forward(result.register, result.route[last] + offset, count);
    }
    for (const result of results)
      for (let s = last - 1; s >= 0; s--) stages[s].forward(result.route[s + 1], result.route[s]);
  };
}
