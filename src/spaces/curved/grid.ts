/**
 * Transforms between the coefficients of a curved basis and values on a product of grids, laid out as
 * [phi][theta or z][r]. They go in stages: along the radius, to spin components, along theta or z, to components
 * along the coordinates, and along phi.
 */
import { remembered } from "../../core/memo.js";
import { sizeOf } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { evenlySpaced, lineTransform } from "../../transforms/lines.js";
import type { LineTransform } from "../../transforms/lines.js";
import { applyTable, spreadEvenly } from "../../transforms/tables.js";
import type { Strided } from "../../transforms/tables.js";
import type { Basis } from "./basis.js";
import { Latitudes } from "./latitude.js";
import type { Kind } from "./operators.js";

/** Coefficients in an arena. */
export interface Spectrum extends Kind {
  readonly address: Address;
}

/** Points at which fields can be evaluated. */
export interface FieldGrid {
  readonly points: readonly Float64Array[];
  readonly size: number;
  readonly bytes: number;
  /** Writes the values of each component along the coordinates. */
  synthesise(spectrum: Spectrum, values: readonly Address[]): void;
}

export class Grid implements FieldGrid {
  readonly size: number;
  /** The bytes of one array of values, in whole pairs. */
  readonly bytes: number;
  readonly #points: readonly [Float64Array, Float64Array, Float64Array];
  readonly #tables = new Map<string, Address>();
  readonly #lists = new Map<string, Address[]>();
  readonly #lines = new Map<number, LineTransform[]>();
  #latitudes: Latitudes | undefined;
  readonly #buffers: { address: Address; bytes: number }[] = [];

  /** Any points will do for `synthesise`. For `analyse` they must be the space's own, and enough for the basis. */
  constructor(
    readonly arena: Arena,
    readonly basis: Basis,
    readonly points: readonly Float64Array[],
  ) {
    this.#points = basis.space.spread(points, Float64Array.of(0));
    this.size = sizeOf(points.map(({ length }) => length));
    this.bytes = PAIR * Math.ceil(this.size / 2);
  }

  #buffer(index: number, bytes: number): Address {
    if (!(this.#buffers[index]?.bytes >= bytes))
      this.#buffers[index] = { address: this.arena.allocate(bytes), bytes };
    return this.#buffers[index].address;
  }

  #list(name: string, length: number, make: (index: number) => Address): Address[] {
    return remembered(this.#lists, name, () => Array.from({ length }, (_, index) => make(index)));
  }

  /** The radial table for each key of a component. */
  #radialTables(isForward: boolean, { rank, level }: Kind, component: number): Address[] {
    const [{ basis, arena }, radii] = [this, this.#points[2]];
    const { radial } = basis.space;
    let weights: Float64Array | undefined;
    return this.#list(`radial ${isForward} ${level} ${basis.spin(rank, component)}`, basis.keys, (key) => {
      const degree = radial?.hasCentre ? basis.degree(rank, component, key) : 0;
      return remembered(this.#tables, `${isForward} ${level} ${degree}`, () => {
        const table = radial?.table(level, degree, basis.radialSize, radii) ?? Float64Array.of(1);
        const w = isForward ? (weights ??= radial?.rule(radii.length).weights(level)) : undefined;
        return arena.store(w ? table.map((value, at) => value * w[at % w.length]) : table);
      });
    });
  }

  /** Between a spectrum and spin components laid out as [component][m][ℓ or wavenumber][r]. */
  #radialStage(isForward: boolean, spectrum: Spectrum, spins: Address, isSurface: boolean): void {
    const { basis, arena } = this;
    const { keys, orders, space } = basis;
    const { rank } = spectrum;
    const [count, radii] = [basis.components(rank), this.#points[2].length];
    const [line, row, whole] = [PAIR * radii, PAIR * orders, PAIR * radii * keys * orders];
    const isFlat = isSurface || !space.radial;
    const tables = Array.from({ length: count }, (_, k) =>
      isFlat ? [] : this.#radialTables(isForward, spectrum, k),
    );
    const mixings = this.#list(`mixing ${rank} ${isSurface}`, space.isSpherical ? keys : 0, (key) => {
      const { re } = basis.mixing(rank, key, isSurface);
      return arena.store(re.map((_, at) => re[(at % count) * count + Math.floor(at / count)]));
    });
    const scratch = space.isSpherical && !isFlat ? count * radii * row : 0;
    const shared = this.#buffer(0, scratch * arena.perThread(() => 0).length);
    spreadEvenly(arena, keys, (key, thread) => {
      const { first, count: width } = basis.runOf(key);
      if (width === 0) return;
      const [stored, at] = [shared + thread * scratch, spins + (first * keys + key) * line];
      const start = (k: number): Address => spectrum.address + 8 * basis.at(k, key, 0, first);
      const mix = (lines: number, from: Strided, to: Strided): void =>
        applyTable(arena, isForward, [count, count, lines], [mixings[key], 8 * count, 8], from, to);
      const alongRadius = (table: readonly Address[], k: number): void => {
        const slab = spins + k * whole + key * orders * line;
        const values: Strided = scratch ? [stored + k * radii * row, row, PAIR] : [slab, PAIR, line];
        const extents = [basis.depth(key), radii, width] as const;
        if (!isFlat)
          applyTable(arena, isForward, extents, [table[key], 8 * radii, 8], [start(k), row, PAIR], values);
        else
          for (let j = 0; j < width; j++) arena.kernels.scale(start(k) + j * PAIR, 1, slab + j * line, PAIR);
      };
      if (!space.isSpherical) return tables.forEach(alongRadius);
      if (isFlat) return mix(width, [start(0), 8 * basis.length(0), PAIR], [at, whole, keys * line]);
      if (!isForward) tables.forEach(alongRadius);
      for (let m = 0; m < width; m++)
        mix(radii, [stored + m * PAIR, radii * row, row], [at + m * keys * line, whole, PAIR]);
      if (isForward) tables.forEach(alongRadius);
    });
  }

  /** The FFT along phi (0) or z (1) for each thread, if the grid is even and fine enough for one. */
  #fft(axis: number): LineTransform[] | undefined {
    const [points, { basis }] = [this.#points[axis], this];
    const period = basis.space.axes[axis].domain.length;
    const modes = axis === 0 ? basis.azimuthal : basis.orders;
    const isEven = points.every((x, j) => x === (period * j) / points.length);
    if (!isEven || points.length < Math.max(2, axis === 0 ? 2 * modes - 1 : modes)) return undefined;
    const lines = this.#points[2].length * (axis === 0 ? this.#points[1].length : 1);
    const complex = evenlySpaced(PAIR * lines, PAIR, 8);
    const size = { kind: axis === 0 ? "real" : "complex", points: points.length, modes } as const;
    return remembered(this.#lines, axis, () =>
      this.arena.perThread(() =>
        lineTransform(this.arena, size, axis === 0 ? evenlySpaced(8 * lines, 8) : complex, complex),
      ),
    );
  }

  /** Along theta or z, for all the spin components of a tensor. */
  #middleStage(isForward: boolean, rank: number, coefficients: Address, values: Address): void {
    const [{ basis, arena }, [, points, radii]] = [this, this.#points];
    const [{ orders, space }, line] = [basis, PAIR * radii.length];
    if (space.isSpherical)
      return (this.#latitudes ??= new Latitudes(arena, basis, points, radii.length)).transform(
        isForward,
        rank,
        coefficients,
        values,
      );
    const fft = space.extent.length ? this.#fft(1) : undefined;
    spreadEvenly(arena, basis.components(rank) * basis.azimuthal, (slab, thread) => {
      if (basis.runOf(slab % basis.azimuthal).count === 0) return;
      const [c, v] = [coefficients + slab * line * orders, values + slab * line * points.length];
      if (fft) fft[thread][isForward ? "forward" : "backward"](v, c, radii.length);
      else if (isForward) arena.kernels.scale(c, 1, v, line);
      else {
        points.forEach((z, j) => {
          for (let k = 0; k < orders; k++) {
            const angle = (2 * Math.PI * basis.waves(k) * z) / (space.extent.length ?? 1);
            arena.kernels.scaleComplex(
              v + j * line,
              Math.cos(angle),
              Math.sin(angle),
              c + k * line,
              line,
              k > 0,
            );
          }
        });
      }
    });
  }

  /** Along phi, for one real component. A grid that is too coarse for an FFT is one point on the way forward. */
  azimuthalStage(isForward: boolean, coefficients: Address, values: Address): void {
    const [fft, [phi]] = [this.#fft(0), this.#points];
    const lines = this.size / phi.length;
    if (fft) {
      this.arena.spread(Math.ceil(lines / 2), (first, end, thread) => {
        const transform = fft[thread][isForward ? "forward" : "backward"];
        transform(
          values + first * PAIR,
          coefficients + 2 * first * PAIR,
          Math.min(lines, 2 * end) - 2 * first,
        );
      });
      return;
    }
    const [memory, c, v] = [this.arena.doubles, coefficients / 8, values / 8];
    if (isForward) {
      for (let l = 0; l < lines; l++) [memory[c + 2 * l], memory[c + 2 * l + 1]] = [memory[v + l], 0];
      return;
    }
    memory.fill(0, v, v + this.size);
    phi.forEach((angle, j) => {
      for (let m = 0, at = c; m < this.basis.azimuthal; m++) {
        const [cos, sin] = m === 0 ? [1, 0] : [2 * Math.cos(m * angle), 2 * Math.sin(m * angle)];
        for (let l = 0; l < lines; l++, at += 2)
          memory[v + j * lines + l] += cos * memory[at] - sin * memory[at + 1];
      }
    });
  }

  /** One spin component from those along the coordinates or, backward, the reverse. */
  #turn(isForward: boolean, rank: number, target: number, out: Address, parts: Address, bytes: number): void {
    const {
      re,
      im,
      shape: [count],
    } = this.basis.toSpin(rank);
    const [start, end] = this.basis.range.map((m) => (m * bytes) / this.basis.azimuthal);
    for (let k = 0, isStarted = false; k < count; k++) {
      const at = isForward ? target * count + k : k * count + target;
      const imaginary = (isForward ? 1 : -1) * (im?.[at] ?? 0);
      if (re[at] === 0 && imaginary === 0) continue;
      this.arena.kernels.scaleComplex(
        out + start,
        re[at],
        imaginary,
        parts + k * bytes + start,
        end - start,
        isStarted,
      );
      isStarted = true;
    }
  }

  /** Room for spin components before and after the middle stage, and for `extra` components along the coordinates. */
  #stages(rank: number, extra: number): [spins: Address, slabs: Address, turned: Address, slabBytes: number] {
    const [{ basis }, [, middle, radii]] = [this, this.#points];
    const [count, line] = [basis.components(rank), PAIR * radii.length];
    const slab = basis.azimuthal * middle.length * line;
    return [
      this.#buffer(1, count * basis.keys * basis.orders * line),
      this.#buffer(2, count * slab),
      this.#buffer(3, extra * slab),
      slab,
    ];
  }

  /** All stages but the last. It visits each component along the coordinates, laid out as [m][theta or z][r]. */
  toWaves(spectrum: Spectrum, visit: (component: number, waves: Address) => void): void {
    const { rank } = spectrum;
    const [spins, slabs, turned, slabBytes] = this.#stages(rank, 1);
    this.#radialStage(false, spectrum, spins, false);
    this.#middleStage(false, rank, spins, slabs);
    for (let k = 0; k < this.basis.components(rank); k++) {
      if (rank > 0) this.#turn(false, rank, k, turned, slabs, slabBytes);
      visit(k, rank > 0 ? turned : slabs);
    }
  }

  /** The reverse of `toWaves`. A surface has the components at the first radius, as n = 0. */
  fromWaves(fill: (component: number, waves: Address) => void, spectrum: Spectrum, isSurface: boolean): void {
    const { rank } = spectrum;
    const count = this.basis.components(rank);
    const [spins, slabs, turned, slabBytes] = this.#stages(rank, count);
    const turns = rank > 0 && (this.basis.space.isSpherical || !isSurface);
    for (let k = 0; k < count; k++) fill(k, (turns ? turned : slabs) + k * slabBytes);
    for (let k = 0; turns && k < count; k++)
      this.#turn(true, rank, k, slabs + k * slabBytes, turned, slabBytes);
    this.#middleStage(true, rank, spins, slabs);
    this.arena.kernels.fill(spectrum.address, 0, 8 * this.basis.length(rank));
    this.#radialStage(true, spectrum, spins, isSurface);
  }

  synthesise(spectrum: Spectrum, values: readonly Address[]): void {
    this.toWaves(spectrum, (k, waves) => this.azimuthalStage(false, waves, values[k]));
  }

  /** Writes the projection of values on the basis. */
  analyse(values: readonly Address[], spectrum: Spectrum, isSurface = false): void {
    this.fromWaves((k, waves) => this.azimuthalStage(true, waves, values[k]), spectrum, isSurface);
  }
}
