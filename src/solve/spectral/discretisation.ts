/**
 * How a simulation holds a scalar field: as a spectrum.
 *
 * A spectrum has one pencil of complex numbers for each combination of wavenumbers along the periodic
 * axes, in row-major order. A pencil holds the coefficients along the bounded axis, or one number if
 * there is none. Wavenumbers run 0, 1, ..., K, -K, ..., -1, with no Nyquist mode; a real field keeps only
 * k ≥ 0 along the first periodic axis.
 */
import { broadcast, concatenate, mapLines, permute, reverseAlong, sliceAlong } from "../../core/axes.js";
import { checkFinite, checkInteger, isList, refuse } from "../../core/checks.js";
import type { Complex } from "../../core/complex.js";
import { ELEMENTARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { realPart, reshape, singleton, sizeOf, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { counted } from "../../core/wording.js";
import { fromCanonicalSpace } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { Arena, checkMemory, PAIR } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { deinterleave, interleave } from "../../linalg/realify.js";
import type { CanonicalSpace, Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import type { TransformSize } from "../../transforms/lines.js";

/** One axis of a spectrum: the coefficients kept along it, and the size of its dealiased grid. */
export interface Direction extends TransformSize {
  /** Its position among the axes of the space. */
  readonly axis: number;
  readonly space: CanonicalSpace;
}

function directionsOf(
  space: Space,
  counts: readonly number[],
  dealias: number,
  isComplex: boolean,
): Direction[] {
  const all = space.axes.map(({ canonical }, axis) => ({
    axis,
    space: canonical,
    points: Math.ceil(dealias * counts[axis] - 1e-9),
  }));
  const periodic = all.filter((d) => d.space.spectrum.kind === "exponential");
  const bounded = all.filter((d) => !periodic.includes(d));
  if (bounded.length > 1)
    fail(
      "invalid-argument",
      `A Simulation can have one bounded axis, but ${String(space)} has ${bounded.length}.`,
    );
  return [
    ...periodic.map((d, k): Direction => {
      const highest = Math.floor((counts[d.axis] - 1) / 2);
      return k === 0 && !isComplex
        ? { ...d, kind: "real", modes: highest + 1 }
        : { ...d, kind: "complex", modes: 2 * highest + 1 };
    }),
    ...bounded.map((d): Direction => ({ ...d, kind: "cosine", modes: counts[d.axis] })),
  ];
}

export class Discretisation {
  readonly arena = new Arena();
  /** The user's number of modes along each axis of the space. */
  readonly counts: readonly number[];
  /** The periodic axes in order, then the bounded one. */
  readonly directions: readonly Direction[];
  readonly periodic: readonly Direction[];
  readonly bounded: Direction | undefined;
  /** The number of pencils, and of entries in each. */
  readonly pencils: number;
  readonly length: number;

  constructor(
    readonly space: Space,
    readonly isComplex: boolean,
    modes: unknown,
    dealias: unknown,
  ) {
    const given = isList(modes) ? Array.from(modes) : [modes];
    if (given.length !== space.axes.length)
      refuse("modes", `an array of ${counted(space.axes.length, "integer")}`, modes);
    this.counts = Object.freeze(given.map((count) => checkInteger("A number of modes", count, 1)));
    const padding = checkFinite("dealias", dealias);
    if (padding < 1 || padding > 16) refuse("dealias", "from 1 (none) to 16", dealias);
    this.directions = directionsOf(space, this.counts, padding, isComplex);
    this.periodic = this.directions.filter(({ kind }) => kind !== "cosine");
    this.bounded = this.directions.find(({ kind }) => kind === "cosine");
    this.pencils = sizeOf(this.periodic.map((d) => d.modes));
    this.length = this.bounded?.modes ?? 1;
    checkMemory(this.spectrumBytes);
  }

  /** Bytes from one pencil of a spectrum to the next. */
  get stride(): number {
    return this.length * PAIR;
  }

  get spectrumBytes(): number {
    return this.pencils * this.stride;
  }

  allocateSpectra(count = 1): Address {
    return this.arena.allocate(count * this.spectrumBytes);
  }

  /** For every pencil, a function of its wavenumber along one periodic direction. */
  symbol(direction: Direction, f: (wavenumber: number) => Complex): NdArray {
    const { kind, modes, space } = direction;
    const harmonic = (index: number): number =>
      kind === "complex" && 2 * index > modes ? index - modes : index;
    const values = Array.from({ length: modes }, (_, index) => f(harmonic(index) / space.domain.map.scale));
    const line = {
      shape: this.periodic.map((d) => (d === direction ? modes : 1)),
      re: tabulate(modes, (k) => values[k].re),
      im: tabulate(modes, (k) => values[k].im),
    };
    return reshape(
      broadcast(
        line,
        this.periodic.map((d) => d.modes),
      ),
      [this.pencils],
    );
  }

  /** The same factor for every pencil. */
  uniform(value: Complex): NdArray {
    return broadcast(singleton(value), [this.pencils]);
  }

  /** A copy of a spectrum, with one axis for each direction. */
  read(spectrum: Address): NdArray {
    return reshape(
      deinterleave(this.arena.view(spectrum, this.spectrumBytes / 8)),
      this.directions.map((d) => d.modes),
    );
  }

  write(spectrum: Address, array: NdArray): void {
    this.arena.doubles.set(interleave(array), spectrum / 8);
  }

  /** A real field's spectrum with the half that it leaves out, from c(-k) = conj c(k). Others are whole already. */
  whole(half: NdArray): NdArray {
    if (this.isComplex || this.periodic.length === 0) return half;
    let mirror = apply(ELEMENTARY.conj, reverseAlong(sliceAlong(half, 0, 1, half.shape[0] - 1), 0));
    for (let axis = 1; axis < this.periodic.length; axis++) {
      mirror = mapLines(mirror, axis, half.shape[axis], (line, out) =>
        line.forEach((c, k) => (out[(line.length - k) % line.length] = c)),
      );
    }
    return concatenate([half, mirror]);
  }

  /** A spectrum as a function of the axes whose bits are set. It must be constant along the others. */
  toExpansion(spectrum: Address, axes: number, isReal: boolean): Expansion {
    const varies = (axis: number): boolean => (axes & (1 << axis)) !== 0;
    const full = this.directions.reduce(
      (c, { axis, space: { spectrum: form } }, k) => {
        if (!varies(axis)) return sliceAlong(c, k, 0, 1);
        return form.kind === "exponential" ? form.toBasis(c, k) : c;
      },
      this.whole(this.read(spectrum)),
    );
    const ordered = permute(
      isReal ? realPart(full) : full,
      this.space.axes.map((_, axis) => this.directions.findIndex((d) => d.axis === axis)),
    );
    const kept = <T>(list: readonly T[]): T[] => list.filter((_, axis) => varies(axis));
    return fromCanonicalSpace(
      spaceOf(kept(this.space.axes), kept(this.space.names)),
      reshape(ordered, kept(ordered.shape)),
    );
  }
}
