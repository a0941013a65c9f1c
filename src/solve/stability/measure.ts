/** Users' choices of what to force and what to observe: fields, with weights and a region. */
import { concatenate, sliceAlong } from "../../core/axes.js";
import { checkChoice, checkKeys, checkOptions, isList, isRecord, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { reshape, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { toInterval } from "../../domains/interval.js";
import type { Interval } from "../../domains/interval.js";
import { Graph } from "../../equations/graph.js";
import { fromInput } from "../../equations/inputs.js";
import type { Input } from "../../equations/inputs.js";
import { sampleKnown } from "../../equations/known.js";
import type { Unknowns } from "../../equations/problem.js";
import { asScalar } from "../../equations/tensors.js";
import type { Space } from "../../spaces/space.js";
import type { Modes, Perturbations, Share } from "../linearised/perturbations.js";
import type { Sampling } from "../linearised/quadrature.js";
import type { State } from "../linearised/system.js";
import { numberOf } from "../linearised/values.js";

/** The squared norm Σ ∫ weight · |field|² over a region. */
export interface NormDefinition<U extends Unknowns = Unknowns> {
  /** By default, the fields whose derivatives in time appear. */
  readonly fields?: readonly (keyof U & string)[];
  /** A positive number, Fun or function of the axes without wavenumbers, for any of the fields. The default is 1. */
  readonly weights?: { readonly [Name in keyof U]?: Input };
  /** An interval along any of those axes. The default is the whole domain. */
  readonly region?: Readonly<Record<string, readonly [number, number]>>;
}

/** The names of the fields in a plain L2 norm, or a weighted norm. */
export type Norm<U extends Unknowns = Unknowns> = readonly (keyof U & string)[] | NormDefinition<U>;

function readRegion(what: string, { axes, names }: Space, region: unknown = {}): (Interval | undefined)[] {
  checkKeys(`${what}.region`, "axis", region, names);
  return names.map((name, k) => {
    if (!isRecord(region) || region[name] === undefined) return undefined;
    const [part, { domain }] = [toInterval(region[name], false), axes[k]];
    if (!domain.contains(part.left) || !domain.contains(part.right) || part.length > domain.length)
      fail("outside-domain", `The region of ${what} must lie in ${String(domain)} along ${name}.`);
    return part;
  });
}

function readWeight(what: string, space: Space, given: unknown): Share["weight"] {
  const node = asScalar(what, fromInput(new Graph(space), what, given, true));
  return (grids) => {
    const values = sampleKnown(space, node, grids, 0);
    return values.im === null && values.re.every((value) => value > 0 && value < Infinity)
      ? values
      : fail("invalid-argument", `${what} must be positive everywhere. To leave a part out, give a region.`);
  };
}

/** A user's norm, as the value of an option. */
export function readNorm(p: Perturbations, what: string, given: Norm = {}): Share[] {
  const definition: NormDefinition = Array.isArray(given) ? { fields: given } : (given as NormDefinition);
  checkOptions(what, definition, ["fields", "weights", "region"]);
  const { names } = p;
  const { fields = p.prognostic.map((j) => names[j]), weights = {} } = definition;
  if (!isList(fields) || fields.length === 0)
    refuse(`The fields of ${what}`, "a non-empty array of names", fields);
  for (const name of fields) checkChoice(`A field of ${what}`, name, [...new Set(names)]);
  checkKeys(`${what}.weights`, "field", weights, fields);
  const region = readRegion(what, p.space, definition.region);
  return names.flatMap((name, component) => {
    if (!fields.includes(name)) return [];
    const [space, value] = [
      p.domainOf(component),
      (Object.hasOwn(weights, name) ? weights[name] : undefined) ?? 1,
    ];
    const own = space.names.map((axis) => region[p.space.names.indexOf(axis)]);
    const weight = readWeight(`The weight of ${name}`, space, value);
    const isUniform = typeof value === "number" && value > 0 && own.every((part) => part === undefined);
    return { component, region: own, weight, uniform: isUniform ? value : undefined };
  });
}

export const hasRegion = (shares: readonly Share[]): boolean =>
  shares.some(({ region }) => region.some((part) => part !== undefined));

/** A norm at one size, as the Euclidean norm of a vector of samples. */
export class Measure {
  readonly size: number;
  readonly #parts: readonly { component: number; space: Space; matrix: Sampling; start: number }[];
  readonly #count: number;

  /** The weights are raised to a power: 1 for the norm itself, and -1 for its dual. */
  constructor(p: Perturbations, shares: readonly Share[], modes: Modes, power = 1) {
    let size = 0;
    this.#parts = shares.map((share) => {
      const [{ component }, matrix, start] = [share, p.sampling(share, modes, power), size];
      size += sizeOf(matrix.shape);
      return { component, space: p.spaceOf(component), matrix, start };
    });
    [this.size, this.#count] = [size, p.names.length];
  }

  sample(state: State): NdArray {
    return concatenate(
      this.#parts.map(({ component, matrix }) =>
        reshape(matrix.apply(state[component].coefficients), [sizeOf(matrix.shape)]),
      ),
    );
  }

  /** The adjoint of `sample`, between vectors and coefficients. */
  sampleAdjoint(samples: NdArray): State {
    const state = Array.from({ length: this.#count }, () => numberOf(0));
    for (const { component, space, matrix, start } of this.#parts)
      state[component] = {
        space,
        coefficients: matrix.applyAdjoint(sliceAlong(samples, 0, start, sizeOf(matrix.shape))),
      };
    return state;
  }
}
