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
import type { Basis } from "./basis.js";
import { unitRule } from "./jacobi.js";
import type { Kind } from "./operators.js";
import { harmonicTable } from "./spin.js";

/** Coefficients in an arena. */
export interface Spectrum extends Kind {
  readonly address: Address;
}

/** A complex matrix in memory: its address, and its strides along rows and columns. */
type Strided = readonly [Address, number, number];

export class Grid {
  readonly size: number;
  /** The bytes of one array of values, in whole pairs. */
  readonly bytes: number;
  readonly #points: readonly [Float64Array, Float64Array, Float64Array];
  readonly #tables = new Map<string, Address>();
  readonly #lists = new Map<string, Address[]>();
  readonly #lines = new Map<number, LineTransform>();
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

  /** values = Tᵀ coefficients or, forward, coefficients = T values, for a real table T with a row for each function. */
  #apply(
    isForward: boolean,
    table: Address,
    [functions, points, columns]: readonly number[],
    coefficients: Strided,
    values: Strided,
  ): void {
    const { realTimesComplex } = this.arena.kernels;
    const [[c, cRow, cColumn], [v, vRow, vColumn]] = [coefficients, values];
    if (isForward)
      realTimesComplex(functions, points, columns, table, 8 * points, 8, v, vRow, vColumn, c, cRow, cColumn);
    else
      realTimesComplex(points, functions, columns, table, 8, 8 * points, c, cRow, cColumn, v, vRow, vColumn);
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
    const stored = space.isSpherical && !isFlat ? this.#buffer(0, count * radii * row) : 0;
    for (let key = 0; key < keys; key++) {
      const width = basis.width(key);
      const start = (k: number): Address => spectrum.address + 8 * basis.at(k, key, 0);
      const mix = (from: Strided, r: number): void =>
        this.#apply(isForward, mixings[key], [count, count, width], from, [
          spins + key * line + r * PAIR,
          whole,
          keys * line,
        ]);
      const alongRadius = (): void =>
        tables.forEach((table, k) => {
          const values: Strided = stored
            ? [stored + k * radii * row, row, PAIR]
            : [spins + k * whole + key * orders * line, PAIR, line];
          if (!isFlat)
            this.#apply(
              isForward,
              table[key],
              [basis.depth(key), radii, width],
              [start(k), row, PAIR],
              values,
            );
          else
            for (let j = 0; j < width; j++)
              arena.kernels.scale(start(k) + j * PAIR, 1, values[0] + j * line, PAIR);
        });
      if (!space.isSpherical) alongRadius();
      else if (isFlat) mix([start(0), 8 * basis.length(0), PAIR], 0);
      else {
        if (!isForward) alongRadius();
        for (let r = 0; r < radii; r++) mix([stored + r * row, radii * row, PAIR], r);
        if (isForward) alongRadius();
      }
    }
  }

  /** The FFT along phi (0) or z (1), if the grid is even and fine enough for one. */
  #fft(axis: number): LineTransform | undefined {
    const [points, { basis }] = [this.#points[axis], this];
    const period = basis.space.axes[axis].domain.length;
    const modes = axis === 0 ? basis.azimuthal : basis.orders;
    const isEven = points.every((x, j) => x === (period * j) / points.length);
    if (!isEven || points.length < Math.max(2, axis === 0 ? 2 * modes - 1 : modes)) return undefined;
    const lines = this.#points[2].length * (axis === 0 ? this.#points[1].length : 1);
    const complex = evenlySpaced(PAIR * lines, PAIR, 8);
    const size = { kind: axis === 0 ? "real" : "complex", points: points.length, modes } as const;
    return remembered(this.#lines, axis, () =>
      lineTransform(this.arena, size, axis === 0 ? evenlySpaced(8 * lines, 8) : complex, complex),
    );
  }

  /** Along theta or z, for one spin component. */
  #middleStage(isForward: boolean, spin: number, coefficients: Address, values: Address): void {
    const [{ basis, arena }, [, points, radii]] = [this, this.#points];
    const { keys, orders, azimuthal, space } = basis;
    const line = PAIR * radii.length;
    const tables = this.#list(`harmonics ${spin}`, space.isSpherical ? azimuthal : 0, (m) =>
      arena.store(harmonicTable(spin, m, keys, points)),
    );
    const fft = space.extent.length ? this.#fft(1) : undefined;
    if (isForward && space.isSpherical) this.#weigh(values);
    for (let m = 0; m < azimuthal; m++) {
      const [c, v] = [
        coefficients + m * line * (space.isSpherical ? keys : orders),
        values + m * line * points.length,
      ];
      if (space.isSpherical)
        this.#apply(
          isForward,
          tables[m],
          [keys - m, points.length, radii.length],
          [c + m * line, line, PAIR],
          [v, line, PAIR],
        );
      else if (fft) fft[isForward ? "forward" : "backward"](v, c, radii.length);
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
    }
  }

  /** Multiplies by the weights of Gauss's rule in cos θ. */
  #weigh(values: Address): void {
    const [count, width] = [this.#points[1].length, 2 * this.#points[2].length];
    const weights = remembered(this.#tables, "weights", () => {
      const rule = unitRule(count, 0);
      return this.arena.store(
        Float64Array.from({ length: count * width }, (_, at) => rule.weights[Math.floor(at / width)]),
      );
    });
    const bytes = 8 * count * width;
    for (let m = 0; m < this.basis.azimuthal; m++)
      this.arena.kernels.product(values + m * bytes, 1, values + m * bytes, weights, bytes);
  }

  /** Along phi, for one real component. A grid that is too coarse for an FFT is one point on the way forward. */
  #azimuthalStage(isForward: boolean, coefficients: Address, values: Address): void {
    const [fft, [phi]] = [this.#fft(0), this.#points];
    const lines = this.size / phi.length;
    if (fft) return fft[isForward ? "forward" : "backward"](values, coefficients, lines);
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
    for (let k = 0, isStarted = false; k < count; k++) {
      const at = isForward ? target * count + k : k * count + target;
      const imaginary = (isForward ? 1 : -1) * (im?.[at] ?? 0);
      if (re[at] === 0 && imaginary === 0) continue;
      this.arena.kernels.scaleComplex(out, re[at], imaginary, parts + k * bytes, bytes, isStarted);
      isStarted = true;
    }
  }

  #stages(rank: number): {
    spins: Address;
    spinBytes: number;
    slabs: Address;
    slab: Address;
    slabBytes: number;
  } {
    const [{ basis }, [, middle, radii]] = [this, this.#points];
    const spinBytes = PAIR * basis.keys * basis.orders * radii.length;
    const slabBytes = PAIR * basis.azimuthal * middle.length * radii.length;
    const count = basis.components(rank);
    const [spins, slabs, slab] = [count * spinBytes, count * slabBytes, slabBytes].map((bytes, k) =>
      this.#buffer(k + 1, bytes),
    );
    return { spins, spinBytes, slabs, slab, slabBytes };
  }

  /** Writes the values of each component along the coordinates. */
  synthesise(spectrum: Spectrum, values: readonly Address[]): void {
    const { rank } = spectrum;
    const { spins, spinBytes, slabs, slab, slabBytes } = this.#stages(rank);
    this.#radialStage(false, spectrum, spins, false);
    values.forEach((_, k) =>
      this.#middleStage(false, this.basis.spin(rank, k), spins + k * spinBytes, slabs + k * slabBytes),
    );
    values.forEach((out, k) => {
      if (rank > 0) this.#turn(false, rank, k, slab, slabs, slabBytes);
      this.#azimuthalStage(false, rank > 0 ? slab : slabs, out);
    });
  }

  /** Writes the projection of values on the basis. That of a surface has the spin components at the first radius, as n = 0. */
  analyse(values: readonly Address[], spectrum: Spectrum, isSurface = false): void {
    const { rank } = spectrum;
    const { spins, spinBytes, slabs, slab, slabBytes } = this.#stages(rank);
    values.forEach((part, k) => this.#azimuthalStage(true, slabs + k * slabBytes, part));
    values.forEach((_, k) => {
      const turns = rank > 0 && (this.basis.space.isSpherical || !isSurface);
      if (turns) this.#turn(true, rank, k, slab, slabs, slabBytes);
      this.#middleStage(
        true,
        this.basis.spin(rank, k),
        spins + k * spinBytes,
        turns ? slab : slabs + k * slabBytes,
      );
    });
    this.arena.kernels.fill(spectrum.address, 0, 8 * this.basis.length(rank));
    this.#radialStage(true, spectrum, spins, isSurface);
  }
}
