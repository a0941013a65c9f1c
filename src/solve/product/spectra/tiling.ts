/**
 * How a sweep cuts the grid into blocks. The grid is lines along the first direction, and a block is a few of
 * them. A register's plane holds a block as [pairs of lines][points][2], or as [points] if there is one line.
 */
import { stridesIn } from "../../../core/axes.js";
import { cut } from "../../../core/boxes.js";
import type { Box } from "../../../core/boxes.js";
import { planesOf, sizeOf, zeros } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { PAIR } from "../../../kernels/arena.js";
import type { Address } from "../../../kernels/module.js";
import type { Layout, TransformSize } from "../../../transforms/lines.js";
import { assemble } from "../../discrete/ranks.js";
import { gridOf } from "./directions.js";
import type { Direction } from "./directions.js";
import type { SpectralLayout } from "./layout.js";

/** Doubles in a register's plane: several registers then fit in the first-level cache. */
const BLOCK = 512;

export class Tiling {
  /** The transform along the lines. With no periodic axis, each line is one point. */
  readonly first: TransformSize;
  /** The directions that number the lines. */
  readonly rest: readonly Direction[];
  /** The points along each axis of the space. */
  readonly grids: readonly Float64Array[];
  /** This process's part of the grid along the directions, and the same along the axes of the space. */
  readonly box: Box;
  readonly share: Box;
  /** The points of that part along each axis. */
  readonly ownGrids: readonly Float64Array[];
  /** The lines in that part. Of a flat grid, a process may have none. */
  readonly lines: number;
  readonly blockLines: number;
  readonly blocks: number;
  readonly planeBytes: number;
  readonly registerBytes: number;
  readonly layout: Layout;
  readonly #lanes: number;
  readonly #d: SpectralLayout;

  /** The grid has the given number of points along each axis. A single point sees only the first coefficient. */
  constructor(d: SpectralLayout, counts: readonly number[]) {
    this.#d = d;
    const directions = d.directions.map((direction) => ({
      ...direction,
      points: counts[direction.axis],
      modes: Math.min(direction.modes, counts[direction.axis]),
    }));
    this.first =
      d.periodic.length > 0 ? directions[0] : { kind: d.isComplex ? "complex" : "real", points: 1, modes: 1 };
    this.rest = directions.slice(Math.min(1, d.periodic.length));
    this.grids = d.positions.map((position) => gridOf(directions[position]));
    const { points } = this.first;
    const box = (this.box = d.mesh.ofGrid(directions.map((direction) => direction.points)));
    const [start, shape] = [box.start, box.shape].map((list) =>
      d.positions.map((position) => list[position]),
    );
    this.share = { start, shape };
    this.ownGrids = this.grids.map((grid, axis) => grid.subarray(start[axis], start[axis] + shape[axis]));
    this.lines = sizeOf(box.shape.slice(directions.length - this.rest.length));
    this.#lanes = this.lines > 1 ? 2 : 1;
    const pairs = Math.max(1, Math.ceil(this.lines / 2));
    this.blockLines = this.#lanes * Math.min(pairs, Math.ceil(BLOCK / (2 * points)));
    this.blocks = Math.ceil(this.lines / this.blockLines);
    this.planeBytes = PAIR * Math.ceil((this.blockLines * points) / 2);
    this.registerBytes = (d.isComplex ? 2 : 1) * this.planeBytes;
    this.layout = { step: 8 * this.#lanes, lane: 8, pair: points * PAIR, imaginary: this.planeBytes };
  }

  /** Room for a whole grid, as one register for each block. */
  allocate(): Address {
    return this.#d.arena.allocate(this.blocks * this.registerBytes);
  }

  /**
   * Copies between a tiled grid and an array with the axes of the space. Along an axis of length 1 the array
   * serves every point.
   */
  #copy(grid: Address, array: NdArray, way: "store" | "load"): void {
    const [{ points }, lanes, memory] = [this.first, this.#lanes, this.#d.arena.doubles];
    const strides = stridesIn(array, this.share.shape);
    const step = this.#d.periodic.length > 0 ? strides[this.#d.directions[0].axis] : 0;
    const starts = this.rest.reduce(
      (outer, { axis }) =>
        outer.flatMap((start) =>
          Array.from({ length: this.share.shape[axis] }, (_, k) => start + k * strides[axis]),
        ),
      [0],
    );
    planesOf(array).forEach((plane, p) => {
      for (let line = 0; line < this.lines; line++) {
        const [block, lane] = [Math.floor(line / this.blockLines), line % lanes];
        const first = (grid + block * this.registerBytes + p * this.planeBytes) / 8;
        let [at, own] = [first + ((line % this.blockLines) - lane) * points + lane, starts[line]];
        for (let j = 0; j < points; j++, at += lanes, own += step) {
          if (way === "store") memory[at] = plane[own];
          else plane[own] = memory[at];
        }
      }
    });
  }

  /** Stores this process's part of a whole grid, which has the axes of the space. */
  store(grid: Address, values: NdArray): void {
    this.storeShare(grid, cut(values, this.share));
  }

  /** A whole grid, from the parts of all processes. */
  load(grid: Address, isReal: boolean): NdArray {
    const shape = this.grids.map(({ length }) => length);
    return assemble(this.#d.ranks, this.loadShare(grid, isReal), this.share.start, shape);
  }

  /** Stores values at the own points, with length 1 along any axes that they ignore. */
  storeShare(grid: Address, values: NdArray): void {
    this.#copy(grid, values, "store");
  }

  /** The inverse of `storeShare`. */
  loadShare(grid: Address, isReal: boolean): NdArray {
    const values = zeros(this.share.shape, !isReal);
    this.#copy(grid, values, "load");
    return values;
  }
}
