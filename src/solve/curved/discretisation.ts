/** A curved problem at one resolution, as the stepping of a simulation and its tasks see it. */
import type { Box } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import { planesOf, reshape, sameShape, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import { partsOfTensor } from "../../equations/curved/parts.js";
import { variesAlong } from "../../equations/graph.js";
import type { Graph } from "../../equations/graph.js";
import type { Model } from "../../equations/problem.js";
import type { Tensor } from "../../equations/tensors.js";
import { approximate } from "../../fun/construct.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { profilesOf, sizeOfField } from "../../fun/curved/field.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { spaceOf } from "../../spaces/tensor.js";
import { checkDealias } from "../product/spectra/directions.js";
import type { Tail } from "../product/spectra/fields.js";
import { ALONE, toHelpers } from "../discrete/ranks.js";
import type { Parallel } from "../discrete/ranks.js";
import { Engine } from "./engine.js";
import { Evaluator } from "./evaluator.js";
import { basisFor, checkCounts } from "./states.js";
import { CurvedSystem } from "./system.js";

export class CurvedDiscretisation extends Engine {
  readonly space: Geometry;
  readonly counts: readonly number[];
  readonly ranks = ALONE;
  /** The shape of a spectrum, all of which is this process's. */
  readonly shape: readonly number[];
  readonly box: Box;
  readonly system: CurvedSystem;
  /** The equations, component by component. */
  readonly model: Model;

  constructor(
    model: CurvedModel,
    options: { readonly modes: unknown; readonly dealias: unknown; readonly parallel?: Parallel },
  ) {
    const { space, symbols, graph } = model;
    const { engine, ranks = ALONE } = toHelpers(options.parallel);
    if (ranks.size > 1)
      fail(
        "invalid-argument",
        `A simulation on ${String(space)} runs in one process. Use threads instead of MPI.`,
      );
    const counts = checkCounts(space.names, options.modes);
    const factors = checkDealias(space, options.dealias).map((rule) =>
      rule === "2/3"
        ? fail("invalid-argument", "On a curved space, dealias must be a factor such as 1.5.")
        : rule,
    );
    super(basisFor(space, counts), symbols, factors, engine);
    [this.space, this.counts] = [space, Object.freeze(counts)];
    this.shape = [this.basis.keys, this.basis.radialSize, this.basis.orders];
    this.box = { start: [0, 0, 0], shape: this.shape };
    this.system = new CurvedSystem(this, model);
    const equations = model.equations.flatMap(({ left, right, span }) =>
      left.map((node, k) => ({
        left: { node, span, places: new Map() },
        right: { node: right[k], span, places: new Map() },
      })),
    );
    this.model = { symbols, graph, equations };
  }

  /** For each field, the axis along which its highest modes are largest. */
  tails(): Tail[] {
    return this.symbols.fields.map(({ name }, j) => {
      const f = this.read(this.unknown(this.system.state, j));
      const size = sizeOfField(f);
      // The last radial coefficients may be empty, to make room for the conditions.
      const ratios = profilesOf(f).map((profile, axis) => {
        const last = this.space.names[axis] === "r" ? 3 : 2;
        return profile.length < 4 * last ? 0 : Math.max(...profile.subarray(-last)) / size || 0;
      });
      const ratio = Math.max(...ratios);
      return { field: name, axis: this.space.names[ratios.indexOf(ratio)], ratio, size };
    });
  }

  #now<T>(graph: Graph, time: number, work: (evaluator: Evaluator) => T): T {
    const evaluator = new Evaluator(this, graph);
    try {
      return evaluator.at(this.system.state, time, () => work(evaluator));
    } finally {
      evaluator.forget();
    }
  }

  /** The present values, on a product of grids, of the parts of an expression. */
  sample(graph: Graph, parts: readonly Tensor[], time: number, points: readonly Float64Array[]): NdArray {
    const grid = this.gridOf(points);
    const out = zeros([...parts[0].shape, ...points.map(({ length }) => length)], parts.length > 1);
    this.#now(graph, time, (evaluator) =>
      planesOf(out).forEach((plane, p) =>
        parts[p].components.forEach((node, k) => plane.set(evaluator.view(node, grid).re, k * grid.size)),
      ),
    );
    return out;
  }

  /** An expression's present value: a field if it varies along every axis, and else an ordinary function of those that are left. */
  evaluate(graph: Graph, value: Tensor, time: number, name: string): Parts | Expansion {
    const [{ space }, { shape, components }] = [this, value];
    const parts = partsOfTensor(graph, this.symbols, value);
    const isLeft = (_: unknown, axis: number): boolean => components.some((node) => variesAlong(node, axis));
    if (space.axes.every(isLeft)) {
      if (!sameShape(shape, tensorShape(space.axes.length, shape.length)))
        fail(
          "incompatible",
          `${name} is no vector or tensor on ${String(space)}. Evaluate its entries one by one.`,
        );
      return this.#now(graph, time, (evaluator) =>
        parts.map((part) => this.read(evaluator.spectrum(part.components))),
      );
    }
    const own = spaceOf(space.axes.filter(isLeft), space.names.filter(isLeft), shape);
    const onGrid = (grids: readonly Float64Array[]): NdArray => {
      const points = space.names.map(
        (axis, k) => grids[own.names.indexOf(axis)] ?? this.grid.points[k].subarray(0, 1),
      );
      return reshape(this.sample(graph, parts, time, points), [
        ...shape,
        ...grids.map(({ length }) => length),
      ]);
    };
    // What is rounding error beside the state need not be resolved.
    const scale = this.arena
      .view(this.system.state, this.stateBytes / 8)
      .reduce((most, entry) => Math.max(most, Math.abs(entry)), Number.MIN_VALUE);
    return own.axes.length === 0
      ? { space: own, coefficients: onGrid([]) }
      : approximate({ name, onGrid }, own, { scale, tolerance: 1e-14 });
  }
}

/**
 * 1/Δx for the velocity along an axis. Around a pole or centre the grid crowds but the basis does not, so angular
 * spacings come from the highest harmonic: they are r/√(ℓ(ℓ + 1)) or r/m, with the outer radius in a solid.
 */
export function inverseCurvedSpacing(space: Geometry, modes: readonly number[], axis: number): NdArray {
  const last = modes.length - 1;
  const radii = space.radial ? space.rule(last, modes[last]).nodes : Float64Array.of(space.extent.outer);
  const waves = space.isSpherical ? Math.sqrt(modes[1] * (modes[1] - 1)) : Math.ceil(modes[0] / 2) - 1;
  const re = radii.map((r, j) => {
    if (space.names[axis] === "z") return modes[axis] / space.axes[axis].domain.length;
    if (space.names[axis] !== "r")
      return axis === 0 && modes[0] <= 2 ? 0 : waves / (space.radial?.hasCentre ? space.extent.outer : r);
    const [below, above] = [Math.max(0, j - 1), Math.min(radii.length - 1, j + 1)];
    return (above - below) / (radii[above] - radii[below]) || 0;
  });
  return { shape: modes.map((_, k) => (k === last ? radii.length : 1)), re, im: null };
}
