/** Expressions of the state on a product of intervals, in the forms that tasks take. */
import { viewAlong } from "../../../core/axes.js";
import { widened } from "../../../core/boxes.js";
import { remembered } from "../../../core/memo.js";
import { planesOf, reshape, zeros } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { toValue } from "../../../core/values.js";
import { fromComponents, lengthsOf, valuesOnGrid } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { toFun } from "../../../fun/object.js";
import type { Address } from "../../../kernels/module.js";
import type { Quantity, QuantitySource, Sampler } from "../../discrete/discretisation.js";
import { assemble } from "../../discrete/ranks.js";
import { along } from "../../linearised/values.js";
import type { SpectralLayout } from "./layout.js";
import { Parities } from "./parity.js";
import { compileGrids, compilePlan } from "./plan.js";
import { momentsOf, orthogonalOf } from "./quadrature.js";

/** The values of components, on parts of grids in any order, as one array on ascending grids. */
function gathered(
  parts: readonly NdArray[],
  grids: readonly Float64Array[],
  shape: readonly number[],
): NdArray {
  const out = zeros(
    shape,
    parts.some(({ im }) => im !== null),
  );
  // Where each index along each axis comes from, padded to three axes.
  const offsets = grids.map((grid, axis) => {
    const { inner } = viewAlong(parts[0].shape, axis);
    return Int32Array.from(grid.keys())
      .sort((i, j) => grid[i] - grid[j])
      .map((j) => inner * j);
  });
  const [first, second, third] = [Int32Array.of(0), Int32Array.of(0), ...offsets].slice(-3);
  planesOf(out).forEach((target, p) =>
    parts.forEach((part, k) => {
      const source = planesOf(part)[p];
      let at = k * part.re.length;
      if (source === undefined) return;
      for (const i of first) {
        for (const j of second) {
          for (let l = 0; l < third.length; l++) target[at++] = source[i + j + third[l]];
        }
      }
    }),
  );
  return out;
}

/** Samples by the kernels, on a grid with some number of points along each axis. Each process has its own part. */
function transformed(
  d: SpectralLayout,
  state: Address,
  source: QuantitySource,
  points: readonly number[],
): Sampler {
  const {
    graph,
    value: { shape, components },
    time,
    checked,
  } = source;
  const { grids, share, run } = compileGrids(d, graph, state, components, points);
  const own = grids.map((grid, axis) =>
    grid.subarray(share.start[axis], share.start[axis] + share.shape[axis]),
  );
  const start = share.start.map((first, axis) =>
    grids[axis][0] > grids[axis][1] ? points[axis] - first - share.shape[axis] : first,
  );
  const box = widened({ start, shape: share.shape }, shape);
  const sample = (): NdArray => d.ranks.together(() => checked(gathered(run(time()), own, box.shape)));
  if (d.ranks.size === 1) return { sample };
  return {
    sample: () => assemble(d.ranks, sample(), box.start, [...shape, ...points]),
    share: { box, sample },
  };
}

export function productQuantity(d: SpectralLayout, state: Address, source: QuantitySource): Quantity {
  const {
    graph,
    value: { shape, components },
    time,
    checked,
  } = source;
  const bits = components.reduce((all, node) => all | node.axes, 0);
  const isReal = components.every((node) => node.isReal);
  const axes = along([...d.space.axes.keys()], bits);
  const parities = (): number[] => {
    const bases = new Parities(d);
    return components.map((node) => bases.basisOf(node) & ~(d.constantless & bits));
  };

  let expansion: (() => Expansion) | undefined;
  const expand = (): (() => Expansion) => {
    const plan = compilePlan(d, graph, state, components, parities());
    return () => {
      d.ranks.together(() => plan.run(time()));
      const f = fromComponents(
        shape,
        components.map((_, k) => plan.expansion(k, bits, isReal)),
      );
      checked(f.coefficients);
      return f;
    };
  };
  const expander = (): (() => Expansion) => (expansion ??= expand());

  /** The kernels transform whole fields to grids that can carry them. The rest is small, and is summed directly. */
  const sample = (counts: readonly number[]): Sampler => {
    const points = d.positions.map((k, axis) => counts[axis] * d.directions[k].pieces);
    // A process's part of interlaced pieces is no box of the ascending grid.
    const isBoxed = d.ranks.size === 1 || d.directions.every(({ pieces }) => pieces === 1);
    if (isBoxed && axes.length === counts.length && counts.every((count, axis) => count >= d.counts[axis]))
      return transformed(d, state, source, points);
    const [f, grids] = [expander(), axes.map((axis) => d.points(axis, counts[axis]))];
    return {
      sample: () =>
        reshape(valuesOnGrid(f(), grids), [
          ...shape,
          ...points.map((count, axis) => (axes.includes(axis) ? count : 1)),
        ]),
    };
  };
  const samplers = new Map<string, Sampler>();

  return {
    valueShape: shape,
    isComplex: !isReal,
    axes,
    parities,
    expander,
    value() {
      const f = expander()();
      return axes.length === 0 ? toValue(f.coefficients) : toFun(f);
    },
    sampler: (counts) => remembered(samplers, counts.join(), () => sample(counts)),
    prober(places) {
      const present = expander();
      return () => {
        const f = present();
        return places.map((grids) => valuesOnGrid(f, along(grids, bits)));
      };
    },
    coefficients() {
      const present = expander();
      const first = present();
      const lengths = d.counts.map((_, axis) => lengthsOf(first)[axes.indexOf(axis)] ?? 1);
      return {
        valueShape: shape,
        isComplex: !isReal,
        lengths,
        basis: first.space,
        sample: () => reshape(present().coefficients, [...shape, ...lengths]),
      };
    },
    orthogonal: () => orthogonalOf(d.space, expander()),
    moments: () => momentsOf(d.space, axes, expander()),
  };
}
