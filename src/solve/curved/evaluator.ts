/** The values and spectra of expressions on a curved space. Each distinct field or derivative is transformed once. */
import { broadcast, contract, sliceAlong } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { remembered } from "../../core/memo.js";
import { reshape, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { applyInto } from "../../core/pointwise.js";
import { isStatic, isZero } from "../../equations/graph.js";
import type { Graph, Node, Term } from "../../equations/graph.js";
import { callOnGrid } from "../../equations/grid-function.js";
import { componentFields } from "../../equations/symbols.js";
import type { Address } from "../../kernels/module.js";
import type { FieldGrid, Spectrum } from "../../spaces/curved/grid.js";
import { conversion } from "../../spaces/curved/operators.js";
import { rankOf } from "../../spaces/curved/space.js";
import { noiseSource } from "../discrete/noise.js";
import type { NoiseMode } from "../discrete/noise.js";
import { noiseModesOf } from "./modes.js";
import type { Workspace } from "./workspace.js";

/** A tensor whose spectrum is known without a transform, and one of its components. */
interface Source {
  readonly key: string;
  readonly index: number;
  readonly isStatic: boolean;
  readonly spectrum: () => Spectrum;
}

/** Results, and the memory that holds them. */
class Store {
  readonly spectra = new Map<string, Spectrum>();
  readonly #values = new Map<FieldGrid, Map<string | Node, readonly Address[]>>();
  #held: (readonly [Address, number])[] = [];

  constructor(readonly workspace: Workspace) {}

  on(grid: FieldGrid): Map<string | Node, readonly Address[]> {
    return remembered(this.#values, grid, () => new Map());
  }

  take(bytes: number): Address {
    const address = this.workspace.take(bytes);
    this.#held.push([address, bytes]);
    return address;
  }

  clear(): void {
    for (const [address, bytes] of this.#held.reverse()) this.workspace.giveBack(address, bytes);
    this.#held = [];
    this.#values.clear();
    this.spectra.clear();
  }
}

const termsOf = (node: Node): readonly Term[] =>
  node.kind === "sum" ? node.terms : [{ weight: { re: 1, im: 0 }, node }];

/** A base state, and the unknown whose base value a node stands for. */
export interface BaseState {
  readonly state: Address;
  readonly indexOf: (node: Node) => number | undefined;
}

export class Evaluator {
  /** What depends on neither the time nor the unknowns is kept from one state to the next. */
  readonly #lasting: Store;
  readonly #passing: Store;
  #state: Address = 0;
  #time = 0;
  #noiseModes: readonly (NoiseMode | undefined)[] | undefined;

  constructor(
    readonly workspace: Workspace,
    readonly graph: Graph,
    readonly base?: BaseState,
  ) {
    [this.#lasting, this.#passing] = [new Store(workspace), new Store(workspace)];
  }

  /** Does some work at a state. The addresses that it gets last only as long. */
  at<T>(state: Address, time: number, work: () => T): T {
    [this.#state, this.#time] = [state, time];
    try {
      return work();
    } finally {
      this.#passing.clear();
    }
  }

  /** Gives back all memory, as must be done when the base state changes. */
  forget(): void {
    this.#lasting.clear();
  }

  #store(isLasting: boolean): Store {
    return isLasting ? this.#lasting : this.#passing;
  }

  #sourceOf(node: Node): Source | undefined {
    const { workspace, base } = this;
    if (node.kind === "noise" || node.kind === "array") {
      const key = `${node.kind} ${node.id}`;
      const make = (): Spectrum =>
        node.kind === "noise" ? this.#noise(node) : this.#projection([node], 0, false);
      return { key, index: 0, isStatic: false, spectrum: () => remembered(this.#passing.spectra, key, make) };
    }
    if (node.kind === "covariant") {
      const { operator, args, index } = node;
      const [key, store] = [
        `${operator.name}(${args.map(({ id }) => id).join()})`,
        this.#store(isStatic(node)),
      ];
      const make = (): Spectrum => {
        const x = this.spectrum(args);
        return workspace.apply(
          operator,
          x,
          store.take(8 * workspace.basis.length(operator.result(workspace.basis, x).rank)),
        );
      };
      return { key, index, isStatic: isStatic(node), spectrum: () => remembered(store.spectra, key, make) };
    }
    const index = node.kind === "unknown" ? node.index : base?.indexOf(node);
    if (index === undefined) return undefined;
    const field = componentFields(workspace.symbols)[index];
    const state = base && node.kind !== "unknown" ? base.state : this.#state;
    const spectrum = (): Spectrum => workspace.unknown(state, workspace.symbols.fields.indexOf(field));
    return {
      key: `${node.kind} ${field.name}`,
      index: index - field.first,
      isStatic: isStatic(node),
      spectrum,
    };
  }

  #noise(node: Node & { kind: "noise" }): Spectrum {
    const { workspace } = this;
    const address = this.#passing.take(workspace.spectrumBytes);
    noiseSource(
      workspace,
      (this.#noiseModes ??= noiseModesOf(workspace.basis)),
      Float64Array.of(1),
      node,
      address,
    )();
    return { address, rank: 0, level: 0 };
  }

  /** The projection of a tensor's values on the grid. */
  #projection(nodes: readonly Node[], level: number, isOnWall: boolean): Spectrum {
    const { grid, basis } = this.workspace;
    const rank = rankOf(basis.space, nodes);
    const out = { rank, level, address: this.#passing.take(8 * basis.length(rank)) };
    grid.analyse(
      nodes.map((node) => this.values(node, grid)),
      out,
      isOnWall,
    );
    return out;
  }

  /** The projection of a tensor, at a given level or else any. Whole tensors in a sum skip the grid. */
  spectrum(nodes: readonly Node[], wanted?: number, isOnWall = false): Spectrum {
    const { workspace, graph: g } = this;
    const [{ basis, arena }, rank] = [workspace, rankOf(workspace.basis.space, nodes)];
    const wholes = (isOnWall ? [] : termsOf(nodes[0])).flatMap(({ weight, node }) => {
      const source = node.kind === "array" ? undefined : this.#sourceOf(node);
      const parts = nodes.flatMap((part, k) =>
        termsOf(part).filter((term) => {
          const own = term.weight.re === weight.re ? this.#sourceOf(term.node) : undefined;
          return own?.index === k && own.key === source?.key;
        }),
      );
      const x = parts.length === nodes.length ? source?.spectrum() : undefined;
      return x?.rank === rank && x.level <= (wanted ?? Infinity) ? [{ weight: weight.re, x, parts }] : [];
    });
    const rest = nodes.map((node, k) =>
      g.add(node, ...wholes.map(({ weight, parts }) => g.scale(-weight, parts[k].node))),
    );
    const level = wanted ?? Math.max(0, ...wholes.map(({ x }) => x.level));
    const [isWhole, bytes] = [rest.every(isZero), 8 * basis.length(rank)];
    if (isWhole && wholes.length === 1 && wholes[0].weight === 1 && wholes[0].x.level === level)
      return wholes[0].x;
    const out = isWhole
      ? { rank, level, address: this.#passing.take(bytes) }
      : this.#projection(rest, level, isOnWall);
    if (isWhole) arena.kernels.fill(out.address, 0, bytes);
    for (const { weight, x } of wholes) {
      let raised = x;
      while (basis.space.radial && raised.level < level)
        raised = workspace.apply(conversion, raised, this.#passing.take(bytes));
      arena.kernels.addScaled(out.address, weight, raised.address, bytes);
    }
    return out;
  }

  /** The address of a scalar's values on a grid. */
  values(node: Node, grid: FieldGrid): Address {
    const store = this.#store(isStatic(node));
    const known = store.on(grid).get(node);
    if (known) return known[0];
    // A GridFunction has values only on the grid that it is called on. Elsewhere its projection stands for it.
    const source = node.kind === "array" && grid === this.workspace.grid ? undefined : this.#sourceOf(node);
    if (!source)
      return remembered(store.on(grid), node, () => [this.#compute(node, grid, store.take(grid.bytes))])[0];
    return remembered(store.on(grid), source.key, () => {
      const x = source.spectrum();
      const values = Array.from({ length: this.workspace.basis.components(x.rank) }, () =>
        store.take(grid.bytes),
      );
      grid.synthesise(x, values);
      return values;
    })[source.index];
  }

  /** A window on a scalar's values, which any further work may invalidate. */
  view(node: Node, grid: FieldGrid): NdArray {
    const address = this.values(node, grid);
    return {
      ...vector(this.workspace.arena.view(address, grid.size)),
      shape: grid.points.map(({ length }) => length),
    };
  }

  #compute(node: Node, grid: FieldGrid, out: Address): Address {
    const { arena } = this.workspace;
    const [{ kernels }, { bytes }] = [arena, grid];
    if (node.kind === "sum" || node.kind === "product") {
      kernels.fill(out, node.kind === "sum" ? node.constant.re : 0, bytes);
      for (const { weight, node: term } of termsOf(node)) {
        const factors = term.kind === "product" && (term === node || !isStatic(term)) ? term.factors : [term];
        const [a, b] = factors.map((factor) => this.values(factor, grid));
        if (factors.length === 2) kernels.addProduct(out, weight.re, a, b, bytes);
        else kernels.addScaled(out, weight.re, a, bytes);
      }
    } else if (node.kind === "call") {
      const addresses = node.args.map((arg) => this.values(arg, grid));
      const [target, ...args] = [out, ...addresses].map((address) => vector(arena.view(address, grid.size)));
      applyInto(target, node.f, args);
    } else {
      const { re } = broadcast(
        this.#compact(node, grid),
        grid.points.map(({ length }) => length),
      );
      arena.doubles.set(re, out / 8);
    }
    return out;
  }

  /** The values of a node that is no arithmetic, with length 1 along axes that it ignores. */
  #compact(node: Node, grid: FieldGrid): NdArray {
    const { workspace } = this;
    const { points } = grid;
    const [shape, single] = [points.map(({ length }) => length), points.map(() => 1)];
    switch (node.kind) {
      case "coordinate":
        return reshape(vector(points[node.axis]), single.with(node.axis, shape[node.axis]));
      case "time":
        return reshape(vector(Float64Array.of(this.#time)), single);
      case "data":
        return node.sample(points);
      case "array": {
        const whole = workspace.gridOf(workspace.points);
        const inputs = node.args.map((arg) => this.view(arg, whole).re.slice());
        const values = callOnGrid(
          node.name,
          node.f,
          inputs,
          whole.points.map((own) => own.slice()),
          { time: this.#time, iteration: workspace.clock.iteration },
        );
        return sliceAlong(values, 1, whole.points[1].indexOf(points[1][0]), shape[1]);
      }
      case "restriction":
        return this.view(node.operand, workspace.gridOf(points.with(node.axis, Float64Array.of(node.at))));
      case "integral": {
        const { nodes, weights } = workspace.rule(node.axis, workspace.points[node.axis].length);
        const values = this.view(node.operand, workspace.gridOf(points.with(node.axis, nodes)));
        return reshape(contract(vector(weights), values, node.axis), shape.with(node.axis, 1));
      }
      default:
        return fail("invalid-argument", "dt can stand only on the left side of an equation.");
    }
  }
}
