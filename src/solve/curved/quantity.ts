/** Expressions of the state on a curved space, in the forms that tasks take. */
import { broadcast, concatenate, contract, permute } from "../../core/axes.js";
import { BINARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { largest, planesOf, reshape, sameShape, scaled, sizeOf, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { toValue } from "../../core/values.js";
import type { Value } from "../../core/values.js";
import { positionOf } from "../../equations/curved/language.js";
import { partsOfTensor } from "../../equations/curved/parts.js";
import { variesAlong } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import type { Tensor } from "../../equations/tensors.js";
import { approximate, interpolate } from "../../fun/construct.js";
import type { Source } from "../../fun/construct.js";
import { pointsForLevels } from "../../fun/curved/algebra.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { toCurvedFun } from "../../fun/curved/object.js";
import { orthogonalForm } from "../../fun/curved/spectrum.js";
import type { CurvedFun } from "../../fun/curved/types.js";
import { withLengths } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { toFun } from "../../fun/object.js";
import type { Fun } from "../../fun/types.js";
import type { Address } from "../../kernels/module.js";
import { deinterleave } from "../../linalg/realify.js";
import { unitRule } from "../../spaces/curved/jacobi.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import type {
  Coefficients,
  Orthogonal,
  Quantity,
  QuantitySource,
  Sampler,
} from "../discrete/discretisation.js";
import { Evaluator } from "./evaluator.js";
import { spectrumShapeOf } from "./modes.js";
import type { Workspace } from "./workspace.js";

export class CurvedQuantity implements Quantity {
  readonly valueShape: readonly number[];
  readonly isComplex: boolean;
  readonly axes: readonly number[];
  readonly #space: Geometry;
  /** Its real part, and any imaginary part. */
  readonly #parts: readonly Tensor[];

  constructor(
    readonly workspace: Workspace,
    readonly state: Address,
    readonly source: QuantitySource,
  ) {
    const { graph, value } = source;
    this.#space = workspace.basis.space;
    this.#parts = partsOfTensor(graph, workspace.symbols, value);
    [this.valueShape, this.isComplex] = [value.shape, this.#parts.length > 1];
    this.axes = [...this.#space.axes.keys()].filter((axis) =>
      value.components.some((node) => variesAlong(node, axis)),
    );
  }

  #now<T>(work: (evaluator: Evaluator) => T): T {
    const evaluator = new Evaluator(this.workspace, this.source.graph);
    try {
      return this.workspace.ranks.together(() =>
        evaluator.at(this.state, this.source.time(), () => work(evaluator)),
      );
    } finally {
      evaluator.forget();
    }
  }

  /** The present values on a product of grids. Any point serves along an axis that it ignores. */
  #valuesOn(given: readonly (Float64Array | undefined)[]): NdArray {
    const points = this.#space.axes.map(
      (_, axis) => (this.axes.includes(axis) && given[axis]) || this.workspace.rule(axis, 1).nodes,
    );
    const grid = this.workspace.gridOf(points);
    const shape = [...this.valueShape, ...points.map(({ length }) => length)];
    const out = zeros(shape, this.isComplex);

    this.#now((evaluator) =>
      planesOf(out).forEach((plane, p) =>
        this.#parts[p].components.forEach((node, k) =>
          plane.set(evaluator.view(node, grid).re, k * grid.size),
        ),
      ),
    );
    return this.source.checked(out);
  }

  /** The present projection of each part, at a given level or else any. */
  #fields(level?: number): Parts {
    const { valueShape, workspace, source } = this;
    if (!sameShape(valueShape, tensorShape(this.#space.axes.length, valueShape.length)))
      fail(
        "incompatible",
        `${source.name} is no vector or tensor on ${String(this.#space)}. Evaluate its entries one by one.`,
      );
    const fields = this.#now((evaluator) =>
      this.#parts.map(({ components }) => workspace.read(evaluator.spectrum(components, level))),
    );
    for (const { data } of fields) source.checked(vector(data));
    return fields;
  }

  /** The coordinates that it varies along, as a space of series, and its values there. */
  #chart(): { space: Space; source: Source } {
    const [{ axes, names }, isOwn] = [
      this.#space,
      (_: unknown, axis: number): boolean => this.axes.includes(axis),
    ];
    const onGrid = (grids: readonly Float64Array[]): NdArray =>
      reshape(this.#valuesOn(axes.map((_, axis) => grids[this.axes.indexOf(axis)])), [
        ...this.valueShape,
        ...grids.map(({ length }) => length),
      ]);
    return {
      space: spaceOf(axes.filter(isOwn), names.filter(isOwn), this.valueShape),
      source: { name: this.source.name, onGrid },
    };
  }

  /** A curved Fun if it varies along every axis, and else an ordinary one of those that are left. */
  readonly value = (): Value | Fun | CurvedFun => {
    if (this.axes.length === this.#space.axes.length) return toCurvedFun<number>(this.#fields());
    const [{ space, source }, { arena, ranks, stateBytes }] = [this.#chart(), this.workspace];
    if (this.axes.length === 0) return toValue(source.onGrid([]));
    // What is rounding error beside the state need not be resolved.
    const [scale] = ranks.max(largest(vector(arena.view(this.state, stateBytes / 8))));
    return toFun(approximate(source, space, { scale: scale || Number.MIN_VALUE, tolerance: 1e-14 }));
  };

  /** A harmonic of degree ℓ is a series of about πℓ/2 terms in theta, and a radial function in a solid has twice its index as its degree. */
  readonly expander = (): (() => Expansion) => {
    const [{ space, source }, { points, basis }] = [this.#chart(), this.workspace];
    const lengths = this.axes.map((axis) => {
      const [name, { length }] = [this.#space.names[axis], points[axis]];
      if (name === "r")
        return this.#space.radial?.hasCentre ? 2 * length + 4 : length + pointsForLevels(this.#space);
      return name === "theta" ? Math.ceil(1.6 * length) + 24 : length | 1;
    });
    const kept = this.axes.map((axis, k) =>
      space.axes[k].domain.isPeriodic ? 2 * basis.sizes[axis] - 1 : lengths[k],
    );
    return () =>
      lengths.length === 0
        ? { space, coefficients: source.onGrid([]) }
        : withLengths(interpolate(source, space, lengths), kept);
  };

  readonly sampler = (counts: readonly number[]): Sampler => ({
    sample: () => this.#valuesOn(counts.map((count, axis) => this.workspace.rule(axis, count).nodes)),
  });

  readonly prober =
    (places: readonly (readonly Float64Array[])[]): (() => NdArray[]) =>
    () =>
      places.map((grids) => this.workspace.briefly(() => this.#valuesOn(grids)));

  /** By m, then ℓ or the wave along z, then the radial index. A complex field has those of its real part, and then of its imaginary part. */
  readonly coefficients = (): Coefficients => {
    const { whole } = this.workspace;
    const { space, keys, orders, radialSize } = whole;
    const valueShape = [...(this.isComplex ? [2] : []), ...this.valueShape];
    const lengths = space.gather(space.isSpherical ? [orders, keys, radialSize] : [keys, orders, radialSize]);
    const sample = (): NdArray => {
      const stored = reshape(concatenate(this.#fields(0).map(({ data }) => deinterleave(data))), [
        sizeOf(valueShape),
        ...spectrumShapeOf(whole),
      ]);
      return reshape(permute(stored, space.isSpherical ? [0, 3, 1, 2] : [0, 1, 3, 2]), [
        ...valueShape,
        ...lengths,
      ]);
    };
    return { valueShape, isComplex: true, lengths, sample };
  };

  readonly orthogonal = (): Orthogonal => {
    const { whole } = this.workspace;
    const { keys, orders, weights, entriesOf } = orthogonalForm(whole, this.valueShape.length);
    const angles = whole.space.isSpherical
      ? [orders, keys]
      : [keys, orders.map((order) => Math.abs(whole.waves(order)))];
    const entries = (): NdArray => {
      const [re, im] = this.#fields().map(entriesOf);
      return vector(re, im);
    };
    return { harmonics: whole.space.gather([...angles, undefined]), weights, entries };
  };

  readonly moments = (): ReturnType<Quantity["moments"]> => {
    const [space, { graph }] = [this.#space, this.source];
    const rules = this.workspace.points.map(({ length }, axis) => {
      if (space.names[axis] !== "z") return this.workspace.rule(axis, length + 2);
      // The coordinate is not periodic, so it needs Gauss's rule.
      const { nodes, weights } = unitRule(length + 24, 0);
      return { nodes: nodes.map((t) => t * space.axes[axis].domain.length), weights };
    });
    const [points, shape] = [rules.map(({ nodes }) => nodes), rules.map(({ nodes }) => nodes.length)];
    const factors = [graph.constant(1), ...positionOf(graph, space)].map((node) =>
      sampleKnown(space, node, points, 0),
    );
    const meanOf = (values: NdArray): number =>
      rules.reduce(
        (sum, { weights }) => scaled(contract(vector(weights), sum, 0), 1 / weights.reduce((a, b) => a + b)),
        values,
      ).re[0];
    return () => {
      const values = broadcast(this.#valuesOn(points), shape);
      return {
        means: factors.map((factor) => meanOf(apply(BINARY.mul, factor, values))),
        size: largest(values),
      };
    };
  };
}
