/** Expressions of a simulation's present state, compiled once and computed on demand. */
import { checkChoice } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import { firstNonFinite } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { descendants } from "../../equations/graph.js";
import type { Graph, Node } from "../../equations/graph.js";
import { Lowering } from "../../equations/lower.js";
import { parseExpression } from "../../equations/parser.js";
import type { Symbols } from "../../equations/symbols.js";
import type { Tensor } from "../../equations/tensors.js";
import type { Space } from "../../spaces/space.js";
import type { Discretisation, Quantity } from "../discrete/discretisation.js";
import type { Ranks } from "../discrete/ranks.js";

/** Builds a quantity's graph, from any expressions that it lowers. */
export type Recipe = (lower: (text: string) => Tensor, g: Graph) => Tensor;

/** What an observer needs of a simulation. */
export interface Observed {
  readonly d: Discretisation;
  readonly time: number;
  /** Makes sure that the unknowns in some expressions have their values. */
  reveal(nodes: readonly Node[]): void;
}

export class Observer {
  readonly d: Discretisation;
  readonly space: Space;
  readonly modes: readonly number[];
  readonly symbols: Symbols;
  readonly ranks: Ranks;
  readonly #observed: Observed;
  /** A plan keeps its memory for good, so each is made once however many outputs come and go. */
  #compiled = new Map<string, Quantity>();

  constructor(observed: Observed) {
    this.#observed = observed;
    this.d = observed.d;
    ({ space: this.space, counts: this.modes, ranks: this.ranks, symbols: this.symbols } = this.d);
  }

  get time(): number {
    return this.#observed.time;
  }

  /** The size of the step that is about to be taken, or else of the last one. It is 0 before the first. */
  get step(): number {
    return this.d.clock.step;
  }

  /** The position of an axis that a user has named. */
  axis(name: unknown): number {
    return this.space.names.indexOf(checkChoice("An axis", name, this.space.names));
  }

  /** An expression; or what a recipe builds, in which case the text only names it. */
  compile(text: string, recipe?: Recipe): Quantity {
    return remembered(this.#compiled, `${recipe ? "recipe" : "expression"} ${text}`, () =>
      this.#build(text, recipe),
    );
  }

  #build(name: string, recipe: Recipe = (lower) => lower(name)): Quantity {
    const lowering = new Lowering(this.symbols);
    const value = recipe((part) => lowering.lower(parseExpression(part)).value, lowering.graph);
    if (descendants(value.components).some(({ kind }) => kind === "rate"))
      fail(
        "invalid-argument",
        "dt can stand only on the left side of an equation. For the change from step to step, use Task.rate.",
      );
    this.#observed.reveal(value.components);
    return this.d.quantity({
      name,
      graph: lowering.graph,
      value,
      time: () => this.time,
      checked: (values) => this.checkFinite(name, values),
    });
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
      return this.d.scoped(work);
    } finally {
      this.#compiled = kept;
    }
  }
}
