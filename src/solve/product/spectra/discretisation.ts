/** A problem on a product of intervals at one resolution. */
import type { Box } from "../../../core/boxes.js";
import { fail } from "../../../core/errors.js";
import type { NdArray } from "../../../core/ndarray.js";
import type { Node } from "../../../equations/graph.js";
import type { Model } from "../../../equations/problem.js";
import { componentFields, type Symbols } from "../../../equations/symbols.js";
import { type Arena, PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import type { Space } from "../../../spaces/space.js";
import {
  type Clock,
  type Discretisation,
  fourierAxis,
  type HarmonicAxis,
  type ModeLabels,
  type Quantity,
  type QuantitySource,
} from "../../discrete/discretisation.js";
import type { MatrixPencil } from "../../discrete/matrix-pencil.js";
import type { Ranks } from "../../discrete/ranks.js";
import type { FieldValueNodes } from "../../discrete/values.js";
import { BoxPencil } from "./box-pencil.js";
import { inverseSpacingOf } from "./directions.js";
import { basisOf, type ImplicitEquation, separatedEquations } from "./equations.js";
import type { SpectralLayout } from "./layout.js";
import { LinePencil } from "./line-pencil.js";
import { compilePlan } from "./plan.js";
import { productQuantity } from "./quantity.js";
import { interpolatesWell } from "./screening.js";

export class ProductDiscretisation implements Discretisation {
  readonly space: Space;
  readonly counts: readonly number[];
  readonly symbols: Symbols;
  readonly arena: Arena;
  readonly clock: Clock;
  readonly ranks: Ranks;
  readonly sharing: Ranks;
  readonly state: Address;
  readonly spectrumBytes: number;
  readonly spectrumShape: readonly number[];
  readonly held: Box;
  readonly share: Box;
  readonly isPaired: boolean;
  readonly pencil: MatrixPencil;

  constructor(
    readonly layout: SpectralLayout,
    model: Model,
    equations: readonly ImplicitEquation[],
  ) {
    ({
      space: this.space,
      counts: this.counts,
      arena: this.arena,
      clock: this.clock,
      job: this.ranks,
      ranks: this.sharing,
      spectrumBytes: this.spectrumBytes,
    } = layout);
    [this.symbols, this.held, this.share, this.isPaired] = [
      model.symbols,
      layout.box,
      layout.box,
      !layout.isComplex,
    ];
    this.spectrumShape = layout.directions.map(({ modes }) => modes);
    this.state = layout.allocateSpectra(componentFields(model.symbols).length);
    const Pencil = layout.across.some(({ role }) => role === "bounded") ? BoxPencil : LinePencil;
    this.pencil = new Pencil(layout, model, separatedEquations(layout, model.symbols, equations), this.state);
  }

  labels(): ModeLabels[] {
    const { layout } = this;
    return layout.positions.map((position) => {
      const direction = layout.directions[position];
      const { role, kind, modes, pieces } = direction;
      const line = (re: Float64Array): NdArray => ({
        shape: layout.shape.map((length, k) => (k === position ? length : 1)),
        re,
        im: null,
      });
      const harmonics = layout.harmonics(direction);
      return {
        mode: line(role === "bounded" ? harmonics : layout.wavenumbers(direction)),
        isSigned: role === "periodic",
        degree: line(harmonics.map(Math.abs)),
        count: kind === "complex" ? (modes + 1) / 2 : modes / pieces,
      };
    });
  }

  scoped<T>(work: () => T): T {
    return this.arena.scoped(work);
  }

  allocate(bytes: number): Address {
    return this.arena.allocate(bytes);
  }

  assign({ field, what, graph, nodes }: FieldValueNodes): void {
    const { layout, arena, state, spectrumBytes } = this;
    const { first, axes, odd } = this.symbols.fields[field];
    const { bounded, stride, length } = layout;
    arena.scoped(() => {
      const plan = compilePlan(
        layout,
        graph,
        state,
        nodes,
        odd.map((bits) => basisOf(layout, { axes, odd: bits })),
      );
      plan.run(0);
      plan.spectra.forEach((spectrum, k) => {
        if (!arena.kernels.allFinite(spectrum, spectrumBytes)) fail("non-finite", `${what} is not finite.`);
        const kept = bounded
          ? bounded.pieces * (this.pencil.kept(first + k, bounded.axis) ?? length)
          : length;
        for (let at = 0; at < spectrumBytes; at += stride)
          arena.kernels.scale(state + (first + k) * spectrumBytes + at, 1, spectrum + at, kept * PAIR);
      });
    });
  }

  plainlyHolds(node: Node, grids: readonly Float64Array[], error: number): boolean {
    return interpolatesWell(this.space, this.counts, node, grids, error);
  }

  quantity(source: QuantitySource): Quantity {
    return productQuantity(this.layout, this.state, source);
  }

  points(axis: number, count: number): Float64Array {
    return this.layout.points(axis, count);
  }

  inverseSpacing(axis: number): NdArray {
    const { directions, positions } = this.layout;
    const re = inverseSpacingOf(directions[positions[axis]], this.points(axis, this.counts[axis]));
    return { shape: this.counts.map((_, k) => (k === axis ? re.length : 1)), re, im: null };
  }

  harmonicAxes(named: readonly number[] | undefined): HarmonicAxis[] {
    const { axes } = this.space;
    return (named ?? [...axes.keys()].filter((axis) => axes[axis].domain.isPeriodic)).map((axis) =>
      fourierAxis(this.space, axis),
    );
  }
}
