/** Expressions of a simulation's present state, compiled once and computed on demand. */
import { viewAlong } from "../../core/axes.js";
import { widened } from "../../core/boxes.js";
import { checkChoice } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { firstNonFinite, planesOf, reshape, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { partsOfTensor } from "../../equations/curved/parts.js";
import type { Graph } from "../../equations/graph.js";
import { Lowering } from "../../equations/lower.js";
import { parseExpression } from "../../equations/parser.js";
import type { Symbols } from "../../equations/symbols.js";
import type { Tensor } from "../../equations/tensors.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { fromComponents, valuesOnGrid } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Space } from "../../spaces/space.js";
import { CurvedDiscretisation } from "../curved/discretisation.js";
import { gridOf } from "../product/spectra/directions.js";
import { Parities } from "../product/spectra/parity.js";
import { compileGrids, compilePlan } from "../product/spectra/plan.js";
import { assemble } from "../discrete/ranks.js";
import type { Ranks } from "../discrete/ranks.js";
import type { Evolution } from "../stepping/evolution.js";
import type { Measurement } from "./task.js";

export type Sampler = Pick<Measurement, "sample" | "share">;

/** A field that is worked out from the state. */
export interface Quantity {
  readonly valueShape: readonly number[];
  readonly isComplex: boolean;
  /** The axes of the space that it varies along. */
  readonly axes: readonly number[];
  /** For each component, a bit for each sine or cosine axis along which it is odd. */
  readonly parities?: () => readonly number[];
  /** Prepares to take its present value as a function of those axes. */
  readonly expander: () => () => Expansion;
  /** Prepares to take its values on ascending grids, given a size for each axis of the space: 1 along the others. */
  readonly sampler: (counts: readonly number[]) => Sampler;
  /** Prepares to take its value at each of some points, which have a coordinate for every axis of the space. */
  readonly prober: (places: readonly (readonly number[])[]) => () => NdArray[];
}

/** Builds a quantity's graph, from any expressions that it lowers. */
export type Recipe = (lower: (text: string) => Tensor, g: Graph) => Tensor;

const descends = (grid: Float64Array): boolean => grid[0] > grid[1];

/** The values of components, on parts of grids that may descend, as one array on ascending grids. */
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
    const { length, inner } = viewAlong(parts[0].shape, axis);
    return Int32Array.from({ length }, (_, j) => inner * (descends(grid) ? length - 1 - j : j));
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

export class Observer {
  readonly space: Space;
  readonly modes: readonly number[];
  readonly symbols: Symbols;
  readonly ranks: Ranks;
  readonly #evolution: Evolution;
  /** A plan keeps its memory for good, so each is made once however many outputs come and go. */
  #compiled = new Map<string, Quantity>();

  constructor(evolution: Evolution) {
    this.#evolution = evolution;
    this.space = evolution.d.space;
    this.modes = evolution.d.counts;
    this.ranks = evolution.d.ranks;
    this.symbols = evolution.model.symbols;
  }

  get time(): number {
    return this.#evolution.time;
  }

  /** The size of the step that is about to be taken, or else of the last one. It is 0 before the first. */
  get step(): number {
    return this.#evolution.d.clock.step;
  }

  /** An ascending grid along an axis. That of sines or cosines covers half their period. */
  grid(axis: number, points: number): Float64Array {
    const { d } = this.#evolution;
    if (d instanceof CurvedDiscretisation) return d.space.rule(axis, points).nodes;
    const { directions, positions } = d;
    return gridOf({ ...directions[positions[axis]], points }).sort();
  }

  /** The position of an axis that a user has named. */
  axis(name: unknown): number {
    return this.space.names.indexOf(checkChoice("An axis", name, this.space.names));
  }

  /** An expression; or what a recipe builds, in which case the text only names it. */
  compile(text: string, recipe?: Recipe): Quantity {
    const key = `${recipe ? "recipe" : "expression"} ${text}`;
    const quantity = this.#compiled.get(key) ?? this.#build(text, recipe ?? ((lower) => lower(text)));
    this.#compiled.set(key, quantity);
    return quantity;
  }

  #build(text: string, recipe: Recipe): Quantity {
    const { d, system } = this.#evolution;
    const lowering = new Lowering(this.symbols);
    const { shape, components } = recipe(
      (part) => lowering.lower(parseExpression(part)).value,
      lowering.graph,
    );
    const bits = components.reduce((all, node) => all | node.axes, 0);
    const isReal = components.every((node) => node.isReal);
    const axes = this.space.axes.flatMap((_, axis) => ((bits >> axis) & 1 ? [axis] : []));
    if (d instanceof CurvedDiscretisation) {
      const parts = partsOfTensor(lowering.graph, this.symbols, { shape, components });
      const valuesOn = (grids: readonly Float64Array[]): NdArray =>
        this.checkFinite(text, d.sample(lowering.graph, parts, this.time, grids));
      const sampler = (counts: readonly number[]): Sampler => {
        const points = d.space.points(counts);
        return { sample: () => valuesOn(points) };
      };
      const prober: Quantity["prober"] = (places) => () =>
        places.map((place) => valuesOn(place.map((x) => Float64Array.of(x))));
      const expander = (): never =>
        fail(
          "invalid-argument",
          `This task of ${text} takes flat spaces only. Use values on a grid, probes, slices or means.`,
        );
      return { valueShape: shape, isComplex: !isReal, axes, expander, sampler, prober };
    }

    let expansion: (() => Expansion) | undefined;
    const expand = (): (() => Expansion) => {
      const plan = compilePlan(d, lowering.graph, system.state, components);
      return () => {
        d.ranks.together(() => plan.run(this.time));
        const f = fromComponents(
          shape,
          components.map((_, k) => plan.expansion(k, bits, isReal)),
        );
        this.checkFinite(text, f.coefficients);
        return f;
      };
    };
    const expander = (): (() => Expansion) => (expansion ??= expand());

    /** The kernels transform whole fields to grids that can carry them. The rest is small, and is summed directly. */
    const sample = (counts: readonly number[]): Sampler => {
      const full = [...shape, ...counts];
      if (axes.length === counts.length && counts.every((count, axis) => count >= this.modes[axis])) {
        const { grids, share, run } = compileGrids(d, lowering.graph, system.state, components, counts);
        const start = share.start.map((first, axis) =>
          descends(grids[axis]) ? counts[axis] - first - share.shape[axis] : first,
        );
        const box = widened({ start, shape: share.shape }, shape);
        const own = (): NdArray =>
          d.ranks.together(() => this.checkFinite(text, gathered(run(this.time), grids, box.shape)));
        if (d.ranks.size === 1) return { sample: own };
        return { sample: () => assemble(d.ranks, own(), box.start, full), share: { box, sample: own } };
      }
      const [f, grids] = [expander(), axes.map((axis) => this.grid(axis, counts[axis]))];
      return { sample: () => reshape(valuesOnGrid(f(), grids), full) };
    };
    const samplers = new Map<string, Sampler>();
    const sampler = (counts: readonly number[]): Sampler => {
      const values = samplers.get(counts.join()) ?? sample(counts);
      samplers.set(counts.join(), values);
      return values;
    };
    const prober: Quantity["prober"] = (places) => {
      const present = expander();
      return () => {
        const f = present();
        return places.map((place) =>
          valuesOnGrid(
            f,
            axes.map((axis) => [place[axis]]),
          ),
        );
      };
    };
    const parities = (): number[] => components.map((node) => new Parities(d).basisOf(node));
    return { valueShape: shape, isComplex: !isReal, axes, parities, expander, sampler, prober };
  }

  checkFinite(text: string, values: NdArray): NdArray {
    if (firstNonFinite(values) < 0) return values;
    return fail(
      "non-finite",
      `${text} is not finite at t = ${format(this.time, 10)}. Either it is undefined somewhere, or the run is blowing up: try a smaller step.`,
    );
  }

  /** Does some work, then takes back the memory of all that it compiled. */
  briefly<T>(work: () => T): T {
    const kept = this.#compiled;
    this.#compiled = new Map();
    try {
      const { d } = this.#evolution;
      return d instanceof CurvedDiscretisation ? work() : d.arena.scoped(work);
    } finally {
      this.#compiled = kept;
    }
  }

  /** An expression's present value, as a function of the axes that it varies along. */
  evaluate(text: string): Expansion | Parts {
    const { d } = this.#evolution;
    if (!(d instanceof CurvedDiscretisation)) return this.briefly(() => this.compile(text).expander()());
    const lowering = new Lowering(this.symbols);
    const f = d.evaluate(lowering.graph, lowering.lower(parseExpression(text)).value, this.time, text);
    for (const numbers of "space" in f ? [f.coefficients] : f.map(({ data }) => vector(data)))
      this.checkFinite(text, numbers);
    return f;
  }
}
