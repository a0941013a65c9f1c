/**
 * Orders the work of expressions on spectra. Linear operations act on coefficients, and everything
 * nonlinear is gathered into as few sweeps through the grid as its nesting allows, so that each
 * distinct field or derivative is transformed once. Running it allocates no arrays, unless it calls a GridFunction.
 */
import { isZero, ONE, ZERO } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import {
  childrenOf,
  constantOf,
  descendants,
  isStatic,
  memoised,
  variesAlong,
} from "../../../equations/graph.js";
import type { Graph, Node } from "../../../equations/graph.js";
import { callOnGrid } from "../../../equations/grid-function.js";
import type { Address } from "../../../kernels/module.js";
import type { Work } from "../../discrete/matrix-pencil.js";
import type { SpectralLayout } from "./layout.js";
import { noise } from "./noise.js";
import * as Operations from "./operations.js";
import { Parities } from "./parity.js";
import { sweep } from "./sweep.js";
import type { Output, Supply } from "./sweep.js";
import { Tiling } from "./tiling.js";

/** A spectrum, or a grid, that is ready once `level` rounds of sweeps have run. */
interface Result {
  readonly address: Address;
  readonly level: number;
}

type Step = (time: number) => void;

interface Round {
  /** What its sweeps compute. */
  readonly outputs: Output[];
  /** The work that follows them. */
  readonly after: Step[];
}

const isPointwise = ({ kind }: Node): boolean => kind === "product" || kind === "call" || kind === "time";

const isOnGrid = (node: Node): boolean => isPointwise(node) || node.kind === "array";

const isUniform = (node: Node): boolean =>
  descendants([node]).every((part) => part.kind === "sum" || isPointwise(part));

/** Whether a sweep should take a node as one spectrum. A sum of derivatives, such as a divergence, saves transforms so. */
const isSpectral = (node: Node): boolean =>
  node.kind === "sum"
    ? node.terms.length > 1 && node.terms.every((term) => term.node.kind === "derivative")
    : !isOnGrid(node);

export class Scheduler {
  readonly parities: Parities;
  readonly #rounds: Round[] = [];
  readonly #spectra = new Map<string, Result>();
  readonly #tilings: Tiling[] = [];

  /** `state` holds the spectra of the unknowns' components, one after another. */
  constructor(
    readonly d: SpectralLayout,
    readonly g: Graph,
    readonly state: Address,
  ) {
    this.parities = new Parities(d);
  }

  /** The dealiased grid. If it is flat, one point serves along the subproblems, as in a boundary condition. */
  tiling(isFlat = false): Tiling {
    const { d } = this;
    const counts = d.positions.map((k) =>
      isFlat && d.directions[k] === d.bounded ? 1 : d.directions[k].points,
    );
    return (this.#tilings[Number(isFlat)] ??= new Tiling(d, counts));
  }

  /** A node's spectrum in a basis. Parts without unknowns are projected onto it if they lack its symmetry. */
  spectrumOf(node: Node, odd = this.parities.basisOf(node)): Result {
    const key = `${node.id} ${odd}`;
    const result = this.#spectra.get(key) ?? this.#schedule(node, odd);
    this.#spectra.set(key, result);
    return result;
  }

  readonly gridOf = memoised((node): Result => {
    const address = this.tiling().allocate();
    if (node.kind === "array") return this.#callOnGrid(node, address);
    return { address, level: this.#throughGrid({ kind: "grid", grid: address, node }) };
  });

  /** The work of everything scheduled so far, in order. */
  finish(): Step {
    const steps = this.#rounds.flatMap(({ outputs, after }) => [...this.#sweeps(outputs), ...after]);
    return (time) => {
      for (const step of steps) step(time);
    };
  }

  #sweeps(outputs: readonly Output[]): Step[] {
    const { bounded } = this.d;
    const isFlat = (output: Output): boolean =>
      output.kind === "spectrum" &&
      bounded !== undefined &&
      !variesAlong(output.node, bounded.axis) &&
      !(this.d.constantless & ~output.odd & (1 << bounded.axis));
    return [false, true].flatMap((flat) => {
      const group = outputs.filter((output) => isFlat(output) === flat);
      return group.length > 0
        ? [sweep(this.d, this.tiling(flat), group, (node) => this.#source(node)?.supply)]
        : [];
    });
  }

  #round(level: number): Round {
    while (this.#rounds.length <= level) this.#rounds.push({ outputs: [], after: [] });
    return this.#rounds[level];
  }

  /** Where a sweep finds a node, and from which level on, unless it computes the node itself. */
  #source(node: Node): { supply: Supply; level: number } | undefined {
    if (isStatic(node)) return constantOf(node) ? undefined : { supply: { kind: "static" }, level: 0 };
    if (!node.hasUnknown && isUniform(node)) return { supply: { kind: "uniform" }, level: 0 };
    if (node.kind === "array") {
      const { address: grid, level } = this.gridOf(node);
      return { supply: { kind: "grid", grid }, level };
    }
    if (!isSpectral(node) || (node.kind === "sum" && !this.parities.hasBasis(node))) return undefined;
    const odd = this.parities.basisOf(node);
    const { address: spectrum, level } = this.spectrumOf(node, odd);
    return { supply: { kind: "spectrum", spectrum, odd }, level };
  }

  /** Puts an output in the first round after all that it reads, and returns that level. */
  #throughGrid(output: Output): number {
    const seen = new Set([output.node]);
    let level = 1;
    for (const node of seen) {
      const source = this.#source(node);
      if (source) level = Math.max(level, source.level + 1);
      else for (const child of childrenOf(node)) seen.add(child);
    }
    this.#round(level).outputs.push(output);
    return level;
  }

  #following(inputs: readonly Result[], address: Address, step: Step): Result {
    const level = Math.max(0, ...inputs.map((input) => input.level));
    this.#round(level).after.push(step);
    return { address, level };
  }

  #linear(inputs: readonly Result[], prepare: (out: Address) => Work): Result {
    const out = this.d.allocateSpectra();
    return this.#following(inputs, out, prepare(out));
  }

  #callOnGrid({ name, f, args }: Node & { kind: "array" }, out: Address): Result {
    const [tiling, inputs] = [this.tiling(), args.map(this.gridOf)];

    const grids = tiling.grids.map((grid) => grid.slice());
    return this.#following(inputs, out, (time) => {
      const arrays = inputs.map(({ address }) => tiling.load(address, true).re);
      tiling.store(out, callOnGrid(name, f, arrays, grids, { time, iteration: this.d.clock.iteration }));
    });
  }

  #transformed(node: Node, odd: number): Result {
    const spectrum = this.d.allocateSpectra();
    return { address: spectrum, level: this.#throughGrid({ kind: "spectrum", spectrum, odd, node }) };
  }

  #scheduleStatic(node: Node, odd: number): Result {
    const { d } = this;
    const [spectrum, value] = [d.allocateSpectra(), constantOf(node)];
    if (value && odd === this.parities.ofConstant) Operations.combination(d, spectrum, value, [])();
    else d.arena.scoped(() => this.#sweeps([{ kind: "spectrum", spectrum, odd, node }])[0](0));
    return { address: spectrum, level: 0 };
  }

  /** The nonlinear terms of a sum are added on the grid and come back in one transform, as do its static ones. */
  #scheduleSum(node: Node & { kind: "sum" }, odd: number): Result {
    const nonlinear = node.terms.filter((term) => !isStatic(term.node) && isOnGrid(term.node));
    for (const term of nonlinear) this.#checkParity(term.node, odd);
    if (nonlinear.length === node.terms.length) return this.#transformed(node, odd);
    const fixed = node.terms.filter((term) => isStatic(term.node));
    // A constant is one coefficient of a cosine series, but needs a whole sine series.
    const [constant, projected] =
      odd === this.parities.ofConstant ? [node.constant, ZERO] : [ZERO, node.constant];
    const groups = [this.g.sum(nonlinear), this.g.sum(fixed, projected)]
      .filter((group) => !isZero(constantOf(group) ?? ONE))
      .map((group) => ({ weight: ONE, node: group }));
    const others = node.terms.filter((term) => !nonlinear.includes(term) && !fixed.includes(term));
    const terms = [...groups, ...others].map((term) => ({
      weight: term.weight,
      ...this.spectrumOf(term.node, odd),
    }));
    return this.#linear(terms, (out) => Operations.combination(this.d, out, constant, terms));
  }

  #checkParity(node: Node, odd: number): void {
    const name = node.hasUnknown ? this.parities.conflict(node, odd) : undefined;
    if (name !== undefined)
      fail(
        "incompatible",
        `A term lacks the parity in ${name} of its equation's left side. Check the parity of the unknowns.`,
      );
  }

  #schedule(node: Node, odd: number): Result {
    const { d } = this;
    if (isStatic(node)) return this.#scheduleStatic(node, odd);
    if (node.kind === "rate")
      return fail("invalid-argument", "dt can stand only on the left side of an equation.");
    if (node.kind === "sum") return this.#scheduleSum(node, odd);
    this.#checkParity(node, odd);
    if (this.parities.conflict(node, odd) !== undefined || this.parities.spreads(node, odd))
      return this.#transformed(node, odd);
    if (node.kind === "unknown") return { address: this.state + node.index * d.spectrumBytes, level: 0 };
    if (node.kind === "noise") return this.#linear([], (out) => noise(d, out, node));
    if (!("operand" in node)) return this.#transformed(node, odd);

    const [direction, bit] = [d.directions[d.positions[node.axis]], 1 << node.axis];
    const isOdd = (this.parities.basisOf(node.operand) & bit) !== 0;
    const input = this.spectrumOf(node.operand, isOdd ? odd | bit : odd & ~bit);
    const along = { direction, isOdd, x: input.address };
    return this.#linear([input], (out) =>
      node.kind === "restriction"
        ? Operations.restriction(d, out, along, node.at)
        : Operations[node.kind](d, out, along),
    );
  }
}
