/** Warnings of what the modes of a simulation cannot hold. */
import { broadcast, unstack } from "../../core/axes.js";
import { format } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { largest, type NdArray, reshape } from "../../core/ndarray.js";
import { childrenOf, memoised, type Node, variesAlong } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import type { Discretisation } from "../discrete/discretisation.js";
import { tailsOfState } from "../discrete/tails.js";
import type { FieldValueNodes } from "../discrete/values.js";
import type { Observer } from "../tasks/observer.js";
import type { Evolution } from "./evolution.js";

/** A spectrum that ends above this fraction of its peak has about two correct digits at most. */
const UNRESOLVED = 1e-2;
/** A tail below this fraction of the largest field may be rounding error, as in the velocity of a fluid at rest. */
const NEGLIGIBLE = 1e-12;

/** Makes a check that gives a message for each field that has become under-resolved, once for each. */
export function resolutionCheck(evolution: Evolution): () => string[] {
  const named = new Set<string>();
  return () => {
    const tails = tailsOfState(evolution.d);
    const floor = NEGLIGIBLE * Math.max(...tails.map(({ size }) => size));
    const found = tails.filter(
      ({ field, ratio, size }) => ratio > UNRESOLVED && ratio * size > floor && !named.has(field),
    );
    for (const { field } of found) named.add(field);
    return found.map(
      ({ field, axis, ratio }) =>
        `The field ${field} is under-resolved along ${axis} at t = ${format(evolution.time)}: its highest modes are ` +
        `${format(ratio, 2)} of its largest. Use more modes along ${axis}, or more dissipation.`,
    );
  };
}

/** The error in an initial value, and the jump in a known function across a period, that earn a warning. They are relative. */
const [MISREPRESENTED, APERIODIC] = [1e-3, 1e-4];
/** About how many points a function is looked at in. */
const PROBES = 500;

/** Points between those of a coarse grid, so that they lie on none. */
function probesOf(d: Discretisation): Float64Array[] {
  const most = Math.ceil(PROBES ** (1 / d.counts.length));
  return d.counts.map((count, axis) => {
    const points = d.points(axis, Math.min(most, 2 * count + 1));
    return points.subarray(1).map((x, j) => x + 0.382 * (points[j] - x));
  });
}

/** A known expression on a grid, unless it has no values apart from a simulation, as noise has not, or none there. */
function valuesIfKnown(
  d: Discretisation,
  node: Node,
  grids: readonly Float64Array[],
  time = 0,
): NdArray | undefined {
  try {
    return sampleKnown(d.space, node, grids, time);
  } catch (error) {
    if (error instanceof FunspaceError) return undefined;
    throw error;
  }
}

/** A message for each initial value that its unknown misses between the points of the grid, where aliasing shows. */
export function initialWarnings(observer: Observer, values: readonly FieldValueNodes[]): string[] {
  const { d } = observer;
  const grids = values.length > 0 ? probesOf(d) : [];
  return values.flatMap(({ field, what, nodes }) => {
    const wanted = nodes.flatMap((node) => valuesIfKnown(d, node, grids) ?? []);
    const size = Math.max(0, ...wanted.map(largest));
    if (wanted.length < nodes.length || size === 0) return [];
    if (nodes.every((node) => d.plainlyHolds(node, grids, MISREPRESENTED * size))) return [];
    const { name, axes } = d.symbols.fields[field];
    const shape = grids.map(({ length }, axis) => (axes & (1 << axis) ? length : 1));
    const held = reshape(
      observer.briefly(() => observer.compile(name).prober([grids])()[0]),
      [nodes.length, ...shape],
    );
    const error =
      Math.max(...wanted.map((part, k) => largest(addScaled(unstack(held, k), -1, broadcast(part, shape))))) /
      size;
    if (!(error > MISREPRESENTED)) return [];
    return [
      `${what} is under-resolved by ${d.counts.join(" × ")} modes, which miss it by ${format(error, 2)} of its size. Use more, and check that it is smooth, and periodic along any Fourier axis.`,
    ];
  });
}

/** The largest parts of some expressions that are known functions of position. */
function knownParts(roots: readonly Node[]): Node[] {
  const isKnown = memoised(
    (node: Node): boolean =>
      !node.hasUnknown &&
      !["noise", "array", "covariant"].includes(node.kind) &&
      childrenOf(node).every(isKnown),
  );
  const seen = new Set(roots);
  for (const node of seen) if (!isKnown(node)) for (const child of childrenOf(node)) seen.add(child);
  return [...seen].filter(isKnown);
}

/** A message for each Fourier axis across whose period a known function on a right side jumps. */
export function periodicityWarnings(d: Discretisation): string[] {
  const parts = knownParts(d.pencil.equations.flatMap(({ right }) => right));
  return d.space.axes.flatMap(({ domain, parity }, axis) => {
    const varying =
      domain.isPeriodic && parity === undefined ? parts.filter((node) => variesAlong(node, axis)) : [];
    const grids = varying.length > 0 ? probesOf(d) : [];
    // A periodic Fun takes the right end of its period for the left, as it should.
    const jumps = varying.flatMap((node) =>
      (node.hasTime ? [0, Math.SQRT1_2] : [0]).map((time) => {
        const [inside, left, right] = [
          grids[axis],
          Float64Array.of(domain.left),
          Float64Array.of(domain.right),
        ].map((points) => valuesIfKnown(d, node, grids.with(axis, points), time));
        return inside && left && right
          ? largest(addScaled(right, -1, left)) / Math.max(largest(inside), largest(left)) || 0
          : 0;
      }),
    );
    const [jump, name] = [Math.max(0, ...jumps), d.space.names[axis]];
    if (jump <= APERIODIC) return [];
    return [
      `A known function in the equations is not periodic in ${name}: it jumps by ${format(jump, 2)} of its size from one end of the period to the other. Its Fourier series will ring. Make it periodic, or give ${name} a Chebyshev axis.`,
    ];
  });
}
