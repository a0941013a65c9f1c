/** Real tensor fields on a curved space, as coefficients: their values, calculus and adaptive construction. */
import { fail } from "../../core/errors.js";
import { checkLength, EPSILON } from "../../core/limits.js";
import { largest, sizeOf, vector } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { workspace } from "../../kernels/arena.js";
import { actionOf } from "../../spaces/curved/action.js";
import { Basis, MOST_DEGREE } from "../../spaces/curved/basis.js";
import { Grid } from "../../spaces/curved/grid.js";
import type { CurvedOperator, Kind } from "../../spaces/curved/operators.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { plateauCut } from "../../transforms/plateau.js";

export interface CurvedField extends Kind {
  readonly basis: Basis;
  readonly data: Float64Array;
}

/** The values of each component on a product of grids. */
export type FieldSampler = (grids: readonly Float64Array[]) => Float64Array;

/** The least size at which a plateau can be seen. */
export const FIRST_SIZE = 18;
/** The default bound on the product of the sizes. */
export const MOST_COEFFICIENTS = 2 ** 19;

export const zeroField = (basis: Basis, rank: number, level = 0): CurvedField => ({
  basis,
  rank,
  level,
  data: new Float64Array(checkLength(basis.length(rank))),
});

/** Runs some work on a grid, with room for the values of each component. */
function onGrid<T>(
  f: CurvedField,
  points: readonly Float64Array[],
  work: (grid: Grid, address: number, values: number[]) => T,
): T {
  const arena = workspace();
  return arena.scoped(() => {
    const grid = new Grid(arena, f.basis, points);
    const values = Array.from({ length: f.basis.components(f.rank) }, () => arena.allocate(grid.bytes));
    return work(grid, arena.store(f.data), values);
  });
}

/** The values on a product of grids, after the indices of the tensor. */
export const valuesOf = (f: CurvedField, points: readonly Float64Array[]): NdArray =>
  onGrid(f, points, (grid, address, values) => {
    grid.synthesise({ ...f, address }, values);
    const re = new Float64Array(checkLength(values.length * grid.size));
    values.forEach((part, k) => re.set(grid.arena.view(part, grid.size), k * grid.size));
    return {
      shape: [...tensorShape(f.basis.dimension, f.rank), ...points.map(({ length }) => length)],
      re,
      im: null,
    };
  });

/** The projection of a function on a basis. */
export function project(
  basis: Basis,
  rank: number,
  sample: FieldSampler,
  counts = basis.gridSizes(basis.sizes.map(() => 1)),
): CurvedField {
  const points = basis.space.points(counts);
  const [f, samples] = [zeroField(basis, rank), sample(points)];
  return onGrid(f, points, (grid, address, values) => {
    values.forEach((part, k) =>
      grid.arena.doubles.set(samples.subarray(k * grid.size, (k + 1) * grid.size), part / 8),
    );
    grid.analyse(values, { ...f, address });
    return { ...f, data: grid.arena.read(address, f.data.length) };
  });
}

export function applied(operator: CurvedOperator, f: CurvedField): CurvedField {
  const [arena, { basis }, result] = [workspace(), f, operator.result(f.basis, f)];
  const length = checkLength(basis.length(result.rank));
  return arena.scoped(() => {
    const out = arena.allocate(8 * length);
    actionOf(arena, basis, operator, f)(out, arena.store(f.data));
    return { ...result, basis, data: arena.read(out, length) };
  });
}

function forEachCoefficient(
  { basis, rank }: CurvedField,
  visit: (k: number, key: number, n: number, order: number) => void,
): void {
  for (let k = 0; k < basis.components(rank); k++) {
    for (let key = 0; key < basis.keys; key++) {
      for (let n = 0; n < basis.depth(key); n++)
        for (let order = 0; order < basis.width(key); order++) visit(k, key, n, order);
    }
  }
}

/** The same coefficients in another basis of the space, cut short or padded with zeros. */
export function resized(f: CurvedField, basis: Basis): CurvedField {
  const out = zeroField(basis, f.rank, f.level);
  forEachCoefficient(f, (k, key, n, order) => {
    const waves = basis.space.isSpherical ? order : f.basis.waves(order);
    const fits = basis.space.isSpherical ? order < basis.orders : 2 * Math.abs(waves) < basis.orders;
    if (!fits || key >= basis.keys || n >= basis.depth(key)) return;
    const [from, to] = [
      f.basis.at(k, key, n, order),
      basis.at(k, key, n, (waves + basis.orders) % basis.orders),
    ];
    out.data[to] = f.data[from];
    out.data[to + 1] = f.data[from + 1];
  });
  return out;
}

/** For each axis, the largest coefficient at each wavenumber or degree. In a solid, radial degrees are total degrees over two. */
export function profilesOf(f: CurvedField): Float64Array[] {
  const { basis, data } = f;
  const { space } = basis;
  const [phi, middle, radial] = space.spread(basis.sizes, 1).map((size) => new Float64Array(size));
  forEachCoefficient(f, (k, key, n, order) => {
    const at = basis.at(k, key, n, order);
    const size = Math.max(Math.abs(data[at]), Math.abs(data[at + 1]));
    const m = space.isSpherical ? order : key;
    const j = space.isSpherical ? key : Math.abs(basis.waves(order));
    const depth = Math.min(radial.length - 1, space.radial?.hasCentre ? n + (key >> 1) : n);
    phi[m] = Math.max(phi[m], size);
    middle[j] = Math.max(middle[j], size);
    radial[depth] = Math.max(radial[depth], size);
  });
  return space.gather([phi, middle, radial]);
}

export const sizeOfField = ({ data }: CurvedField): number => largest(vector(data));

/** For each axis, the size worth keeping, or undefined if the coefficients have not fallen to a plateau. */
export function cutsOf(f: CurvedField, tolerance: number, scale: number): (number | undefined)[] {
  const relative = tolerance * Math.max(1, scale / sizeOfField(f) || 1);
  const level = 8 * tolerance * Math.max(scale, sizeOfField(f));
  return profilesOf(f).map((profile) => {
    // A short series shows no plateau, but may end in rounding errors.
    const length = profile.findLastIndex((size) => size > level) + 1;
    return plateauCut(profile, relative) ?? (length + 4 <= profile.length ? Math.max(1, length) : undefined);
  });
}

/** The next sizes to try, in which the axes that lack a cut have grown. */
export function refined(
  what: string,
  { space, sizes }: Basis,
  cuts: readonly (number | undefined)[],
  most: number,
): number[] {
  const next = sizes.map((size, axis) =>
    cuts[axis] === undefined ? Math.min(MOST_DEGREE, Math.max(FIRST_SIZE, Math.ceil(1.5 * size))) : size,
  );
  if (space.isSpherical) next[1] = Math.max(next[0], next[1]);
  // The tables of harmonics, and of Zernike's functions, have an entry for each order, degree and point.
  const degrees = space.isSpherical ? next[1] : space.radial?.hasCentre ? next[next.length - 1] : 0;
  const cost = Math.max(sizeOf(next), (next[0] * degrees ** 2) / (space.isSpherical ? 64 : 32));
  if (cost <= most && sizeOf(next) > sizeOf(sizes)) return next;
  return fail(
    "unresolved",
    `${what} is not resolved along ${space.names.filter((_, axis) => cuts[axis] === undefined).join(" and ")} by ${sizes.join(" × ")} ` +
      `wavenumbers and degrees on ${String(space)}. It must be smooth as a function of Cartesian position, at any pole or ` +
      "centre too. If it is, loosen the tolerance or raise maxLength.",
  );
}

export interface FieldOptions {
  readonly tolerance?: number;
  /** The size against which errors are judged, if it exceeds the function's own. */
  readonly scale?: number;
  readonly maxLength?: number;
  /** Sizes that are known to be needed. */
  readonly least?: readonly number[];
}

/** Fractions of each axis that lie on no grid. */
const PROBES = [0.1372, 0.5923, 0.8847];

/** Grows the basis until the coefficients level off and the field is right off the grid too, where aliasing would show. */
export function approximateField(
  what: string,
  space: Geometry,
  rank: number,
  sample: FieldSampler,
  options: FieldOptions = {},
): CurvedField {
  const { tolerance = EPSILON, scale = 0, maxLength = MOST_COEFFICIENTS, least = [] } = options;
  const probes = space.axes.map(({ domain }) =>
    Float64Array.from(PROBES, (part) => domain.left + part * domain.length),
  );
  const expected = sample(probes);
  for (let sizes = space.axes.map((_, axis) => Math.max(FIRST_SIZE, least[axis] ?? 0)); ;) {
    const f = project(new Basis(space, sizes), rank, sample);
    const cuts = cutsOf(f, tolerance, scale);
    const isCut = cuts.every((cut) => cut !== undefined);
    if (isCut) {
      const short = resized(f, new Basis(space, cuts));
      const error = largest(vector(valuesOf(short, probes).re.map((value, k) => value - expected[k])));
      if (error <= 100 * tolerance ** (2 / 3) * Math.max(scale, sizeOfField(f))) return short;
    }
    sizes = refined(what, f.basis, isCut ? [] : cuts, maxLength);
  }
}

/** The integral of a scalar over the space, with some number of points along each axis. */
export function integralOver(space: Geometry, counts: readonly number[], sample: FieldSampler): number {
  const rules = counts.map((count, axis) => space.rule(axis, count));
  const [a, b, c] = space.spread(
    rules.map(({ weights }) => weights),
    Float64Array.of(1),
  );
  const values = sample(rules.map(({ nodes }) => nodes));
  const dot = (weights: Float64Array, term: (k: number) => number): number =>
    weights.reduce((total, w, k) => total + w * term(k), 0);
  return dot(a, (i) => dot(b, (j) => dot(c, (k) => values[(i * b.length + j) * c.length + k])));
}
