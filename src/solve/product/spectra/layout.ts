/**
 * How a simulation on a product of intervals holds a scalar field: as a spectrum.
 *
 * A spectrum is a row-major array of complex numbers with one axis for each direction. Each of its lines along the last
 * bounded axis belongs to one subproblem; with no bounded axis, each number does. Wavenumbers run 0, 1, ..., K, -K, ..., -1,
 * with no Nyquist mode, and a real field keeps only k ≥ 0 along the first periodic axis. Along a mirrored axis, entry k
 * multiplies cos kθ or sin kθ, according to the field's parity. A field that is uniform along an axis has its value in
 * the first entry. Of several processes, each holds one box of every spectrum, and counts only the subproblems in that.
 */
import {
  broadcast,
  concatenate,
  mapLines,
  permute,
  resize,
  reverseAlong,
  sliceAlong,
} from "../../../core/axes.js";
import type { Box } from "../../../core/boxes.js";
import type { Complex } from "../../../core/complex.js";
import { BINARY, ELEMENTARY } from "../../../core/elementary.js";
import { realPart, reshape, singleton, sizeOf, tabulate } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { apply } from "../../../core/pointwise.js";
import { fromCanonicalSpace } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { Arena, PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import { deinterleave, interleave } from "../../../linalg/realify.js";
import type { Space } from "../../../spaces/space.js";
import { spaceOf } from "../../../spaces/tensor.js";
import type { Clock } from "../../discrete/discretisation.js";
import { checkModes } from "../../discrete/modes.js";
import { ALONE, assemble, replicaOf } from "../../discrete/ranks.js";
import type { Helpers, Ranks } from "../../discrete/ranks.js";
import { factorAlong } from "../../linearised/wavenumbers.js";
import type { WaveSymbol } from "../../linearised/wavenumbers.js";
import { directionsOf, gridOf, harmonicAt } from "./directions.js";
import type { Direction } from "./directions.js";
import { Mesh } from "./mesh.js";

/** Sines or cosines as a Fourier series, in the order 1, sin θ, cos θ, sin 2θ, ... */
const unfolded = (series: NdArray, axis: number, isOdd: boolean): NdArray =>
  mapLines(series, axis, 2 * series.shape[axis] - 1, (line, out) => {
    for (let k = Number(isOdd); k < line.length; k++) out[2 * k - Number(isOdd)] = line[k];
  });

export class SpectralLayout {
  readonly arena: Arena;
  /** The processes of the job, and those that share each spectrum. With no Fourier axis to cut, each holds all of it. */
  readonly job: Ranks;
  readonly ranks: Ranks;
  readonly mesh: Mesh;
  /** This process's part of a spectrum, and the shape of that. */
  readonly box: Box;
  readonly shape: readonly number[];
  /** The step in hand, which the stepper keeps up to date and noise depends on. */
  readonly clock: Clock = { iteration: 0, step: 0 };
  /** The user's number of modes along each axis of the space. */
  readonly counts: readonly number[];
  readonly directions: readonly Direction[];
  /** For each axis of the space, its place among the directions. */
  readonly positions: readonly number[];
  readonly periodic: readonly Direction[];
  readonly mirrored: readonly Direction[];
  /** The direction of the subproblems, and the others, which number them. */
  readonly bounded: Direction | undefined;
  readonly across: readonly Direction[];
  /** A bit for each axis whose first basis function is not constant, as on pieces and for Hermite's functions. */
  readonly constantless: number;
  /** The number of subproblems, and of entries in each. */
  readonly subproblems: number;
  readonly length: number;

  constructor(
    readonly space: Space,
    readonly isComplex: boolean,
    modes: unknown,
    dealias: unknown,
    { engine, ranks = ALONE }: Helpers = {},
  ) {
    [this.arena, this.job] = [new Arena(engine), ranks];
    this.counts = checkModes(space.names, modes);
    const directions = (this.directions = directionsOf(space, this.counts, dealias, isComplex));
    this.positions = space.axes.map((_, axis) => directions.findIndex((d) => d.axis === axis));
    this.periodic = directions.filter(({ role }) => role === "periodic");
    this.mirrored = directions.filter(({ role }) => role === "mirrored");
    this.bounded = directions.findLast(({ role }) => role === "bounded");
    this.across = directions.filter((d) => d !== this.bounded);
    this.ranks =
      this.periodic.length === 0 && this.across.some(({ role }) => role === "bounded")
        ? replicaOf(ranks)
        : ranks;
    this.mesh = new Mesh(this.ranks, directions);
    this.constantless = directions.reduce(
      (bits, own) => bits | (Number(!own.space.startsWithConstant) << own.axis),
      0,
    );
    this.box = this.mesh.ofSpectrum(directions.map((d) => d.modes));
    this.shape = this.box.shape;
    this.subproblems = sizeOf(this.shape.slice(0, this.across.length));
    this.length = this.bounded?.modes ?? 1;
  }

  /** Whether the first subproblem here is that of the mean. */
  get holdsMean(): boolean {
    return this.ranks.rank === 0;
  }

  /** Bytes from one subproblem of a spectrum to the next. */
  get stride(): number {
    return this.length * PAIR;
  }

  get spectrumBytes(): number {
    return this.subproblems * this.stride;
  }

  allocateSpectra(count = 1): Address {
    return this.arena.allocate(count * this.spectrumBytes);
  }

  /** An ascending grid along an axis, with some points on each piece. */
  points(axis: number, count: number): Float64Array {
    const direction = this.directions[this.positions[axis]];
    return gridOf({ ...direction, points: count * direction.pieces }).sort();
  }

  /** The multiple of the lowest wavenumber, or the degree, at each index along a direction. */
  harmonics(direction: Direction): Float64Array {
    const k = this.positions[direction.axis];
    return tabulate(this.shape[k], (index) => harmonicAt(direction, this.box.start[k] + index));
  }

  /** The wavenumber of each index along a periodic or mirrored direction. */
  wavenumbers(direction: Direction): Float64Array {
    return this.harmonics(direction).map((harmonic) => harmonic / direction.space.domain.scale);
  }

  /** For every subproblem, a function of its wavenumber along one periodic or mirrored direction. */
  symbol(direction: Direction, f: (wavenumber: number) => Complex): NdArray {
    const values = Array.from(this.wavenumbers(direction), f);
    const line = {
      shape: this.across.map((d) => (d === direction ? values.length : 1)),
      re: tabulate(values.length, (k) => values[k].re),
      im: tabulate(values.length, (k) => values[k].im),
    };
    return reshape(broadcast(line, this.shape.slice(0, this.across.length)), [this.subproblems]);
  }

  /** The value of a symbol in every subproblem. */
  factorsOf(symbol: WaveSymbol): NdArray {
    return this.across
      .filter(({ axis }) => symbol.powers[axis] > 0 || symbol.means & (1 << axis))
      .reduce(
        (product, direction) =>
          apply(
            BINARY.mul,
            product,
            this.symbol(direction, (k) => ({ re: factorAlong(symbol, direction.axis, k), im: 0 })),
          ),
        this.uniform(symbol.weight),
      );
  }

  /** The same factor for every subproblem. */
  uniform(value: Complex): NdArray {
    return broadcast(singleton(value), [this.subproblems]);
  }

  /** A copy of a spectrum, with one axis for each direction. */
  read(spectrum: Address): NdArray {
    return reshape(deinterleave(this.arena.view(spectrum, this.spectrumBytes / 8)), this.shape);
  }

  write(spectrum: Address, array: NdArray): void {
    this.arena.doubles.set(interleave(array), spectrum / 8);
  }

  /** conj c(-k) in place of c(k), along all periodic directions but the first. */
  reflected(c: NdArray): NdArray {
    let mirror = apply(ELEMENTARY.conj, c);
    for (let axis = 1; axis < this.periodic.length; axis++) {
      mirror = mapLines(mirror, axis, c.shape[axis], (line, out) =>
        line.forEach((entry, k) => (out[(line.length - k) % line.length] = entry)),
      );
    }
    return mirror;
  }

  /** A real field's spectrum with the half that it leaves out, from c(-k) = conj c(k). Others are whole already. */
  whole(half: NdArray): NdArray {
    if (this.isComplex || this.periodic.length === 0) return half;
    return concatenate([half, this.reflected(reverseAlong(sliceAlong(half, 0, 1, half.shape[0] - 1), 0))]);
  }

  /**
   * A spectrum as a function of the axes whose bits are set. It must be constant along the others.
   * Mirrored axes become Fourier's, which holds components of either parity.
   */
  toExpansion(spectrum: Address, axes: number, isReal: boolean, odd = 0): Expansion {
    const varies = (axis: number): boolean => (axes & (1 << axis)) !== 0;
    const wanted = this.directions.map(({ axis, modes }) => (varies(axis) ? modes : 1));
    const { start } = this.box;
    const own = resize(
      this.read(spectrum),
      wanted.map((count, k) => Math.max(0, Math.min(this.shape[k], count - start[k]))),
    );
    const full = this.directions.reduce(
      (c, { axis, role, space: { spectrum: form } }, k) => {
        if (!varies(axis)) return c;
        if (role === "mirrored") return unfolded(c, k, (odd & (1 << axis)) !== 0);
        return form.kind === "exponential" ? form.toBasis(c, k) : c;
      },
      this.whole(assemble(this.ranks, own, start, wanted)),
    );
    const ordered = permute(isReal ? realPart(full) : full, this.positions);
    const bases = this.space.axes.map((axis, k) =>
      this.mirrored.some((d) => d.axis === k) ? axis.canonical : axis,
    );
    const kept = <T>(list: readonly T[]): T[] => list.filter((_, axis) => varies(axis));
    return fromCanonicalSpace(
      spaceOf(kept(bases), kept(this.space.names)),
      reshape(ordered, kept(ordered.shape)),
    );
  }
}
