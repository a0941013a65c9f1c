/**
 * Compiles expressions to work on spectra. Linear operations act on coefficients, and everything
 * nonlinear is gathered into as few sweeps through the grid as its nesting allows, so that each
 * distinct field or derivative is transformed once. Running a plan allocates no arrays.
 */
import { ONE } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import {
  childrenOf,
  constantOf,
  descendants,
  isStatic,
  memoised,
  variesAlong,
} from "../../equations/graph.js";
import type { Graph, Node } from "../../equations/graph.js";
import type { Address } from "../../kernels/module.js";
import type { Discretisation } from "./discretisation.js";
import * as Operations from "./operations.js";
import type { Work } from "./operations.js";
import { sweep } from "./sweep.js";
import type { Supply } from "./sweep.js";

export interface Plan {
  /** Where the spectrum of each expression lies after a run. It must not be written to. */
  readonly spectra: readonly Address[];
  readonly run: (time: number) => void;
}

/** A spectrum that is ready once `level` rounds of sweeps have run. */
interface Result {
  readonly spectrum: Address;
  readonly level: number;
}

interface Round {
  /** What its sweeps compute. */
  readonly outputs: { node: Node; spectrum: Address }[];
  /** The linear work that follows them. */
  readonly after: Work[];
}

const isPointwise = (node: Node): boolean =>
  node.kind === "product" || node.kind === "call" || node.kind === "time";

const isUniform = (node: Node): boolean =>
  descendants([node]).every((part) => part.kind === "sum" || isPointwise(part));

/** Whether a sweep should take a node as one spectrum. A sum of derivatives, such as a divergence, saves transforms so. */
const isSpectral = (node: Node): boolean =>
  node.kind === "sum"
    ? node.terms.length > 1 && node.terms.every((term) => term.node.kind === "derivative")
    : !isPointwise(node);

/** `state` holds the spectra of the unknowns' components, one after another. */
export function compilePlan(d: Discretisation, g: Graph, state: Address, roots: readonly Node[]): Plan {
  const rounds: Round[] = [];
  const round = (level: number): Round => {
    while (rounds.length <= level) rounds.push({ outputs: [], after: [] });
    return rounds[level];
  };
  const resultOf = memoised((node) => schedule(node));

  const supply = (node: Node): Supply | undefined => {
    if (isStatic(node)) return constantOf(node) ? undefined : { kind: "static" };
    if (!node.hasUnknown && isUniform(node)) return { kind: "uniform" };
    return isSpectral(node) ? { kind: "spectrum", spectrum: resultOf(node).spectrum } : undefined;
  };

  /** The level of the latest spectrum that a pointwise node reads. */
  const readsUpTo = (root: Node): number => {
    const seen = new Set([root]);
    let level = 0;
    for (const node of seen) {
      const source = supply(node);
      if (source?.kind === "spectrum") level = Math.max(level, resultOf(node).level);
      else if (source === undefined) for (const child of childrenOf(node)) seen.add(child);
    }
    return level;
  };

  const linear = (inputs: readonly Result[], prepare: (out: Address) => Work): Result => {
    const [spectrum, level] = [d.allocateSpectra(), Math.max(0, ...inputs.map((input) => input.level))];
    round(level).after.push(prepare(spectrum));
    return { spectrum, level };
  };

  const throughGrid = (node: Node): Result => {
    const [level, spectrum] = [readsUpTo(node) + 1, d.allocateSpectra()];
    round(level).outputs.push({ node, spectrum });
    return { spectrum, level };
  };

  const scheduleStatic = (node: Node): Result => {
    const [spectrum, value] = [d.allocateSpectra(), constantOf(node)];
    if (value) Operations.combination(d, spectrum, value, [])();
    else d.arena.scoped(() => sweep(d, [{ node, spectrum }], supply)(0));
    return { spectrum, level: 0 };
  };

  /** The nonlinear terms of a sum are added on the grid and come back in one transform, as do its static ones. */
  const scheduleSum = (node: Node & { kind: "sum" }): Result => {
    const nonlinear = node.terms.filter((term) => !isStatic(term.node) && isPointwise(term.node));
    if (nonlinear.length === node.terms.length) return throughGrid(node);
    const fixed = node.terms.filter((term) => isStatic(term.node));
    const groups = [nonlinear, fixed].flatMap((group) =>
      group.length > 0 ? [{ weight: ONE, node: g.sum(group) }] : [],
    );
    const others = node.terms.filter((term) => !nonlinear.includes(term) && !fixed.includes(term));
    const terms = [...groups, ...others].map((term) => ({ weight: term.weight, ...resultOf(term.node) }));
    return linear(terms, (out) => Operations.combination(d, out, node.constant, terms));
  };

  const schedule = (node: Node): Result => {
    if (isStatic(node)) return scheduleStatic(node);
    if (node.kind === "unknown") return { spectrum: state + node.index * d.spectrumBytes, level: 0 };
    if (node.kind === "sum") return scheduleSum(node);
    if (node.kind === "rate")
      return fail("invalid-argument", "dt can stand only on the left side of an equation.");
    if (!("operand" in node)) return throughGrid(node);
    const input = resultOf(node.operand);
    const [direction] = d.directions.filter(({ axis }) => axis === node.axis);
    return linear([input], (out) => {
      if (node.kind === "restriction")
        return Operations.restriction(d, out, direction, node.at, input.spectrum);
      return (node.kind === "integral" ? Operations.integration : Operations.derivative)(
        d,
        out,
        direction,
        input.spectrum,
      );
    });
  };

  const spectra = roots.map((node) => resultOf(node).spectrum);
  const isDeep = ({ node }: { node: Node }): boolean =>
    d.bounded !== undefined && variesAlong(node, d.bounded.axis);
  const steps = rounds.flatMap(({ outputs, after }): ((time: number) => void)[] => {
    const groups = [outputs.filter(isDeep), outputs.filter((output) => !isDeep(output))];
    return [...groups.filter((group) => group.length > 0).map((group) => sweep(d, group, supply)), ...after];
  });
  return {
    spectra,
    run(time) {
      for (const step of steps) step(time);
    },
  };
}
